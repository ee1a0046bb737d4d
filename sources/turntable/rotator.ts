import { setTimeout as sleep } from 'node:timers/promises';
import {
  concatWith,
  defer,
  exhaustMap,
  ignoreElements,
  interval,
  type MonoTypeOperatorFunction,
  Observable,
} from 'rxjs';
import { LimitlineError, messageOf, requireInRange } from '../../src/errors.js';
import { formatDegrees, turnDeg } from '../../src/model/azimuth.js';
import { CONDITION_RANGES } from '../../src/model/conditions.js';
import { formatSeconds } from '../../src/units.js';
import { nowSeconds } from '../instruments/sample-clock.js';
import { outOfReach, positionOf, type Arc } from './angles.js';
import { Refusal, RotctldLink, type LinkOptions } from './rotctld.js';

const POLL_MS = 100;
const WATCH_MS = 500;
/** A controller on a serial line misses a query now and then, above all while its motor starts. */
const TRIES = 3;
const STOP_SECONDS = 2;
/** Some controllers go the long way round, so any move may take this many times a whole turn's time. */
const LONGEST_TURNS = 3;

export interface RotatorSettings extends LinkOptions {
  readonly toleranceDeg: number;
  readonly settleSeconds: number;
  readonly degreesPerSecond: number;
  readonly onWarning?: (message: string) => void;
}

/** The table left its angle, or could not say that it had not, while something was being measured. */
export class TableFault extends LimitlineError {}

/** Moves a rotator, and knows when it is there. */
export class Rotator {
  /** As it was last read when at rest. */
  restDeg = 0;
  private elevationDeg = 0;
  private hasTurned = false;
  /** The process is ending in a crash, and nothing can be awaited. */
  private readonly lastStop = (): void => this.link.send('S');

  private constructor(
    private readonly link: RotctldLink,
    private readonly settings: RotatorSettings,
    readonly range: Arc,
  ) {}

  static async open(settings: RotatorSettings): Promise<Rotator> {
    const link = await RotctldLink.open(settings);
    try {
      const state = await link.ask('\\dump_state');
      const [range, elevations] = ['Azimuth', 'Elevation'].map((axis): Arc => [
        state.number(`Minimum ${axis}`),
        state.number(`Maximum ${axis}`),
      ]);
      settings.transcript?.('fact', `Rotator: Hamlib model ${state.text('Rotor Model')}`);
      settings.transcript?.('fact', `Azimuth: ${range.map(formatDegrees).join(' to ')}`);
      const rotator = new Rotator(link, settings, range);
      const { azimuthDeg, elevationDeg } = await rotator.read();
      rotator.restDeg = azimuthDeg;
      // Every move names an elevation too, and that must stay as it is.
      rotator.elevationDeg = Math.min(elevations[1], Math.max(elevations[0], elevationDeg));
      return rotator;
    } catch (error) {
      link.close();
      throw error;
    }
  }

  async turnTo(azimuthDeg: number, signal?: AbortSignal): Promise<number> {
    const { name, toleranceDeg } = this.settings;
    requireInRange('azimuthDeg', azimuthDeg, ...CONDITION_RANGES.azimuthDeg);
    const targetDeg = positionOf(azimuthDeg, this.range);
    if (targetDeg === undefined)
      throw new LimitlineError(`${outOfReach(name, this.range, [azimuthDeg])} Give another angle.`);
    signal?.throwIfAborted();
    const startDeg = (await this.read()).azimuthDeg;
    // A whole turn would begin by looking like an arrival, and end where it began.
    const isTurnAway =
      Math.abs(targetDeg - startDeg) > 180 &&
      Math.abs(turnDeg(startDeg, targetDeg)) <= toleranceDeg;
    this.hasTurned = true;
    process.once('exit', this.lastStop);
    try {
      if (!isTurnAway)
        await this.link.ask(`P ${targetDeg.toFixed(2)} ${this.elevationDeg.toFixed(2)}`);
      this.restDeg = await this.rest(azimuthDeg, signal);
    } catch (error) {
      await this.stop();
      throw error;
    } finally {
      process.off('exit', this.lastStop);
    }
    return Number((azimuthDeg + turnDeg(azimuthDeg, this.restDeg)).toFixed(2));
  }

  whileStill<T>(): MonoTypeOperatorFunction<T> {
    const check$ = defer(() => this.requireStill()).pipe(ignoreElements());
    return (values$) =>
      new Observable((subscriber) => {
        subscriber.add(
          interval(WATCH_MS)
            .pipe(exhaustMap(() => check$))
            .subscribe({ error: (error: unknown) => subscriber.error(error) }),
        );
        return values$.pipe(concatWith(check$)).subscribe(subscriber);
      });
  }

  async close(): Promise<void> {
    await this.stop();
    this.link.close();
  }

  private async read(tries = TRIES): Promise<{ azimuthDeg: number; elevationDeg: number }> {
    try {
      const reply = await this.link.ask('p');
      return { azimuthDeg: reply.number('Azimuth'), elevationDeg: reply.number('Elevation') };
    } catch (error) {
      if (!(error instanceof Refusal) || tries <= 1) throw error;
      await sleep(POLL_MS);
      return this.read(tries - 1);
    }
  }

  /**
   * Waits until the table is within the tolerance and has shown no new reading, to 0.1°, for the
   * time to settle. A table that creeps always shows new ones, and a last digit that flickers does not.
   */
  private async rest(targetDeg: number, signal?: AbortSignal): Promise<number> {
    const { name, toleranceDeg, settleSeconds, timeoutSeconds, degreesPerSecond } = this.settings;
    const longestSeconds =
      timeoutSeconds + settleSeconds + (LONGEST_TURNS * 360) / degreesPerSecond;
    const [near, far] = [new Set<number>(), new Set<number>()];
    const start = nowSeconds();
    let [movedAt, strayedAt] = [start, start];
    for (;;) {
      // A reply that was slow to come tells only of the time when it was asked for.
      const askedAt = nowSeconds();
      const { azimuthDeg } = await this.read();
      const isNear = Math.abs(turnDeg(azimuthDeg, targetDeg)) <= toleranceDeg;
      const [seen, tenths] = [isNear ? near : far, Math.round(10 * azimuthDeg)];
      if (!seen.has(tenths)) movedAt = nowSeconds();
      seen.add(tenths);
      if (!isNear) strayedAt = nowSeconds();
      if (isNear && askedAt - Math.max(movedAt, strayedAt) >= settleSeconds) return azimuthDeg;
      const [at, to] = [azimuthDeg, targetDeg].map(formatDegrees);
      if (!isNear && askedAt - movedAt > timeoutSeconds) {
        throw new LimitlineError(
          `${name} stays at ${at}, and has not reached ${to}. Check that it is free to turn, or raise ?tolerance= from ${formatDegrees(toleranceDeg)}.`,
        );
      }
      if (askedAt - start > longestSeconds) {
        throw new LimitlineError(
          `${name} is at ${at}, and has not come to rest at ${to} in ${formatSeconds(longestSeconds)}. If it is that slow, give its degrees a second as ?speed=.`,
        );
      }
      await sleep(POLL_MS, undefined, { signal });
    }
  }

  private async requireStill(): Promise<void> {
    const { name, toleranceDeg } = this.settings;
    const { restDeg } = this;
    const { azimuthDeg } = await this.read().catch((cause: unknown) => {
      throw new TableFault(messageOf(cause), { cause });
    });
    if (Math.abs(turnDeg(restDeg, azimuthDeg)) <= toleranceDeg) return;
    throw new TableFault(
      `${name} moved from ${formatDegrees(restDeg)} to ${formatDegrees(azimuthDeg)} during a measurement. Check that nothing else drives it.`,
    );
  }

  /** Never throws. A table that only was read is left alone: it may be turning for someone else. */
  private async stop(): Promise<void> {
    if (!this.hasTurned) return;
    this.hasTurned = false;
    const { name, timeoutSeconds, onWarning } = this.settings;
    // The rotator goes on turning when the link is lost, so a new one is tried.
    const again = async (): Promise<void> => {
      const patience = { timeoutSeconds: Math.min(STOP_SECONDS, timeoutSeconds) };
      const link = await RotctldLink.open({ ...this.settings, ...patience });
      await link.ask('S').finally(() => link.close());
    };
    await this.link
      .ask('S')
      .catch(again)
      .catch(() =>
        onWarning?.(`${name} could not be told to stop. Check that the table stands still.`),
      );
  }
}
