import { BehaviorSubject, Observable, tap } from 'rxjs';
import type { Measurable, MeasureOptions } from '../../operators/measure.js';
import { pacedWork } from '../../operators/support/paced-work.js';
import { TableFault } from '../../sources/turntable/rotator.js';
import type { Angle, Turn } from '../../sources/turntable/turn.js';
import type { Turntable } from '../../sources/turntable/turntable.js';
import { formatAngles, formatDegrees } from '../../src/model/azimuth.js';
import type { Result } from '../../src/model/result.js';
import type { Progress } from '../../src/protocol/messages.js';
import { tell, type Served } from './serve.js';

/** What is measured at each angle. */
export interface AtEachAngle {
  take(steering: {
    readonly resume: Result;
    readonly results$: Observable<readonly Result[]>;
    readonly onProgress: (progress: Progress) => void;
  }): Observable<Measurable>;
  readonly options?: Pick<MeasureOptions, 'pace' | 'live' | 'updateSeconds'>;
  /** An angle that is too short for the device's period can be taken again for longer. */
  readonly sharesTiming?: boolean;
}

/** Turns to each angle that is left, measures there, and shows the result of the whole turn. */
export class TurnRun {
  /** What the last angle took, with the move to it. */
  private angleSeconds?: number;

  constructor(
    private readonly table: Turntable,
    private readonly turn: Turn,
    private readonly served: Served,
    private readonly each: AtEachAngle,
  ) {}

  /** It ends after the last angle, or when `served` is stopped. */
  results$(): Observable<Result[]> {
    return new Observable<undefined>((subscriber) => {
      this.run(() => subscriber.next(undefined)).then(
        () => subscriber.complete(),
        (error: unknown) => subscriber.error(error),
      );
    }).pipe(pacedWork(() => this.turn.results(), 'affordable'));
  }

  private async run(changed: () => void): Promise<void> {
    const { table, turn, served } = this;
    const { signal } = served;
    changed();
    for (let angle; !signal.aborted && (angle = turn.left.at(0));) {
      const startMs = performance.now();
      const to = formatDegrees(angle.wantedDeg);
      tell(`${this.nameOf(angle)}: ${to}`);
      served.showHealth({ inputRateHz: undefined, load: undefined });
      this.showProgress(angle, { fraction: 0, label: `turning to ${to}` });
      const azimuthDeg = await table.turnTo(angle.wantedDeg, signal).catch((error: unknown) => {
        if (!signal.aborted) throw error;
      });
      if (azimuthDeg === undefined) return;
      await this.measure(angle, azimuthDeg, changed).finally(changed);
      this.angleSeconds = (performance.now() - startMs) / 1000;
    }
  }

  private async measure(angle: Angle, azimuthDeg: number, changed: () => void): Promise<void> {
    const { table, turn, served, each } = this;
    const hold = turn.begin(angle, azimuthDeg);
    const resume = turn.seedOf(angle);
    const results$ = new BehaviorSubject<readonly Result[]>([]);
    const onProgress = ({ label, ...progress }: Progress): void => {
      const at = [formatDegrees(azimuthDeg), label ?? []].flat().join(', ');
      this.showProgress(angle, { ...progress, label: at });
    };
    onProgress({ fraction: 0 });
    let isWhole = false;
    const input$ = each
      .take({ resume, results$, onProgress })
      .pipe(table.whileStill(), tap({ complete: () => (isWhole = true) }));
    try {
      await served.measured(input$, { ...each.options, resume }).forEach((results) => {
        results$.next(results);
        hold(results[0]);
        changed();
      });
    } catch (error) {
      if (error instanceof TableFault) turn.doubt(angle);
      throw error;
    }
    if (!isWhole) return;
    turn.finish(angle);
    const again = each.sharesTiming ? turn.shareTiming(angle) : [];
    if (again.length === 0) return;
    const angles = formatAngles(again.map(({ wantedDeg }) => wantedDeg));
    tell(`The device's period is known now, so the table goes back to ${angles} for longer.`);
  }

  private nameOf(angle: Angle): string {
    const { angles } = this.turn;
    return `Angle ${angles.indexOf(angle) + 1} of ${angles.length}`;
  }

  /** Of the whole turn, from that of one angle. The time left is known once an angle has been timed. */
  private showProgress(angle: Angle, { fraction, label }: Progress): void {
    const { angles, left } = this.turn;
    const anglesLeft = left.length - fraction;
    this.served.showHealth({
      progress: {
        fraction: 1 - anglesLeft / angles.length,
        remainingSeconds: this.angleSeconds && this.angleSeconds * anglesLeft,
        label: `${this.nameOf(angle)}: ${label}`,
      },
    });
  }
}
