import { LimitlineError } from '../../src/errors.js';
import { timingOf } from '../../src/hold/timing.js';
import { canonical } from '../../src/memo.js';
import {
  formatAngles,
  givenLabelOf,
  isPending,
  labelWith,
  turnDeg,
} from '../../src/model/azimuth.js';
import { captureConditionsIn } from '../../src/model/conditions.js';
import type { HeldCapture } from '../../src/model/hold.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { Provenance, Result } from '../../src/model/result.js';
import { ambientsOf, capturesOf } from '../../src/stored/stored-captures.js';
import { formatSeconds } from '../../src/units.js';
import { conditionsOver } from '../../src/verdict/conditions.js';
import { Judge } from '../../src/verdict/judge.js';
import type { JudgeOptions } from '../../src/verdict/merge.js';
import type { Turntable } from './turntable.js';

/** An angle that was finished with other values of these has not covered what is asked for now. */
const RANGE_FLAGS = ['--from', '--to', '--center', '--rate', '--usable', '--detector'];

/** Fainter frames may be broken up by noise, and then seem to come more often than they do. */
const CLEAR_FRAME_DB = 10;

export interface TurnOptions extends JudgeOptions, Pick<Provenance, 'options'> {
  /** The instrument's. */
  readonly name: string;
  readonly limits: readonly LimitClass[];
  /** Of an earlier turn, to go on from. */
  readonly saved?: readonly Result[];
  readonly onWarning?: (message: string) => void;
}

export interface Angle {
  /** What the table is sent to. */
  readonly wantedDeg: number;
  /** What has been measured there. */
  captures: readonly HeldCapture[];
  /** It stays among the captures until the angle is finished. */
  pending?: HeldCapture;
}

const hasTraces = ({ traces }: HeldCapture): boolean => traces.length > 0;

function rangeKeyOf({ options = {} }: Provenance): string {
  return canonical(RANGE_FLAGS.map((flag) => options[flag] ?? null));
}

/** The one that its sweep found and stated, or else that of its clearest frames. */
function periodShownBy({ periodSeconds, traces }: HeldCapture): number | undefined {
  const timing = timingOf(traces);
  const isClear = timing && timing.frameOverQuietDb >= CLEAR_FRAME_DB;
  return periodSeconds ?? (isClear ? timing.periodSeconds : undefined);
}

function isTooShort({ checks }: Result): boolean {
  return checks.some(({ reasons }) => reasons.some(({ code }) => code === 'intermittent'));
}

/** With no label given, a turn goes on under the one that was left unfinished. */
function labelToResume(earlier: readonly HeldCapture[]): string | undefined {
  const unfinished = earlier.some(isPending) ? earlier.filter(isPending) : earlier;
  const turned = unfinished.filter(
    ({ azimuthDeg, phase }) => azimuthDeg !== undefined && phase !== 'kept',
  );
  const labels = [...new Set(turned.map(givenLabelOf))];
  if (labels.length <= 1 || labels.includes(undefined))
    return labels.length === 1 ? labels[0] : undefined;
  throw new LimitlineError(
    `The result to resume has the labels ${labels.join(' and ')}. Say which one this turn is with --label.`,
  );
}

/** The record of one turn: which angles are finished, what each holds, and the result of them all. */
export class Turn {
  readonly angles: readonly Angle[];
  /** Of other labels and angles, from the saved result. */
  private others: readonly HeldCapture[];
  private readonly judges: readonly Judge[];
  /** What is said of every angle. */
  private blank: HeldCapture;

  constructor({ anglesDeg, settings }: Turntable, options: TurnOptions) {
    const { name, limits, saved = [], onWarning } = options;
    const conditions = conditionsOver(saved, options, limits);
    this.judges = limits.map((limitClass) => new Judge(limitClass, conditions));
    const rooms = ambientsOf(options.ambient);
    const earlier = saved
      .slice(0, 1)
      .flatMap(capturesOf)
      // What was kept beside an angle has done its work, unless it holds a fail.
      .filter((c) => c.phase !== 'kept' || this.judges.some((j) => j.judge([c]).verdict === 'fail'))
      .map((capture) => ({
        ...capture,
        ambients: [...(capture.ambients ?? []), ...rooms],
        uncertaintyDb: options.uncertaintyDb ?? capture.uncertaintyDb,
      }));
    const label = options.label ?? labelToResume(earlier);
    const own = earlier.filter((c) => c.azimuthDeg !== undefined && givenLabelOf(c) === label);
    const before = own.find(isPending) ?? own.at(0);
    this.blank = {
      ...(before && captureConditionsIn(before)),
      ...(options.spurious && { fundamental: undefined }),
      ...(options.fundamental && { spurious: undefined }),
      ...captureConditionsIn(options),
      ...{ name, label, simulated: false, notes: before && isPending(before) ? before.notes : [] },
      ...{ traces: [], levelOverTime: [], ambients: before?.ambients ?? rooms, phase: 'sweeping' },
    };

    const isAt = (deg: number, { azimuthDeg }: HeldCapture): boolean =>
      Math.abs(turnDeg(deg, Number(azimuthDeg))) <= settings.toleranceDeg + 0.01;
    const isDone = (capture: HeldCapture): boolean =>
      !capture.phase && rangeKeyOf(capture) === rangeKeyOf(options);
    this.angles = anglesDeg.map((wantedDeg) => {
      const there = own.filter((capture) => isAt(wantedDeg, capture));
      const captures = there.filter(hasTraces);
      const isFinished = there.some(isDone) && there.every(({ phase }) => !phase);
      const pending = isFinished ? undefined : this.pendingAt(captures[0]?.azimuthDeg ?? wantedDeg);
      return { wantedDeg, captures, pending };
    });
    const isPlanned = (capture: HeldCapture): boolean =>
      own.some((each) => each === capture) && anglesDeg.some((deg) => isAt(deg, capture));
    const unplanned = earlier.filter((capture) => !isPlanned(capture));
    const dropped = unplanned.filter((capture) => isPending(capture) && own.includes(capture));
    this.others = unplanned.filter((capture) => !dropped.includes(capture));
    if (dropped.length > 0) {
      onWarning?.(
        `The earlier turn did not finish ${formatAngles(dropped.map(({ azimuthDeg }) => Number(azimuthDeg)))}, which this step and arc leave out.`,
      );
    }
  }

  get left(): Angle[] {
    return this.angles.filter(({ pending }) => pending);
  }

  /** One for each class. */
  results(): Result[] {
    const own = this.angles.flatMap(({ captures, pending }) => [
      ...captures,
      ...(pending ? [pending] : []),
    ]);
    return this.judges.map((judge) => judge.judge([...own, ...this.others]));
  }

  /** What an angle's measurement resumes: one capture, with what is said of it and any traces that it has. */
  seedOf({ captures: [capture], pending = this.blank }: Angle): Result {
    const said = captureConditionsIn(pending);
    return this.judges[0].judge([{ ...(capture ?? pending), ...said, phase: undefined }]);
  }

  /** The table stands at the angle, and reads `azimuthDeg`. Gives what takes the angle's results as they come. */
  begin(angle: Angle, azimuthDeg: number): (result: Result) => void {
    angle.pending = this.pendingAt(azimuthDeg);
    const rest = angle.captures.slice(1);
    return (result) => {
      const measured = capturesOf(result).filter(hasTraces);
      if (measured.length > 0) angle.captures = [...measured, ...rest];
    };
  }

  finish(angle: Angle): void {
    // An angle at which no detector had a reading is still one of the turn.
    if (angle.pending && angle.captures.length === 0)
      angle.captures = [{ ...angle.pending, phase: undefined }];
    angle.pending = undefined;
  }

  /** Some of the angle may have been measured at another. Its levels still count, but it must be taken anew. */
  doubt(angle: Angle): void {
    const strays = angle.captures.map((capture): HeldCapture => ({
      ...capture,
      ...{ label: labelWith(capture, 'angle in doubt'), phase: 'kept' },
      ...{ fundamental: undefined, spurious: true },
    }));
    [this.others, angle.captures] = [[...this.others, ...strays], []];
  }

  /**
   * If a finished angle showed the device's period, it holds for all, and none listens for it again.
   * Those that were watched for less are opened again; this gives them.
   */
  shareTiming({ captures: [source] }: Angle): Angle[] {
    const seenSeconds = this.blank.periodSeconds === undefined ? periodShownBy(source) : undefined;
    if (seenSeconds === undefined) return [];
    const [judge] = this.judges;
    const result = judge.judge([source]);
    if (!result.deviceSeen || isTooShort(result)) return [];
    const periodSeconds = Math.max(seenSeconds, this.blank.frameLengthSeconds ?? 0);
    const note = `The period of ${formatSeconds(periodSeconds)} that one angle showed is taken for all.`;
    const timed = (capture: HeldCapture): HeldCapture => ({
      ...capture,
      periodSeconds: capture.periodSeconds ?? periodSeconds,
      notes: [...capture.notes, note],
    });
    this.blank = timed(this.blank);
    return this.angles.filter((angle) => {
      const wasFinished = !angle.pending;
      angle.captures = angle.captures.map(timed);
      const isOpen = !wasFinished || isTooShort(judge.judge(angle.captures));
      if (isOpen) angle.pending = this.pendingAt(angle.captures[0]?.azimuthDeg ?? angle.wantedDeg);
      return wasFinished && isOpen;
    });
  }

  private pendingAt(azimuthDeg: number): HeldCapture {
    return { ...this.blank, azimuthDeg };
  }
}
