import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { canonical } from '../memo.js';
import { benchKeyOf, type Calibration } from '../model/calibration.js';
import { DETECTORS } from '../model/detectors/table.js';
import type { Hold } from '../model/hold.js';
import type { TimedLevel } from '../model/result.js';
import { traceKey, type CalibratedTrace } from '../model/trace.js';
import { withLevel } from './level-over-time.js';
import { floorLevel } from './reading.js';
import { highest, Slot } from './slot.js';
import { levelBesideSpike } from './spike.js';

/** Max hold over the traces of one input. Each tuning and gain is held apart. */
export class MaxHold {
  private readonly slots = new Map<string, Slot>();
  /** In an order that does not depend on which detector happened to report first. */
  private readonly ordered: { readonly rank: readonly number[]; readonly slot: Slot }[] = [];
  private readonly benches = new Map<string, number>();
  private levelOverTime: readonly TimedLevel[] = [];

  add(trace: CalibratedTrace): void {
    const { centerHz, unit, origin, analyser, calibration } = trace;
    const source = analyser
      ? `${canonical(analyser)} ${calibration && this.benchOf(calibration)}`
      : origin?.gainDb;
    const key = `${traceKey(trace)} ${centerHz} ${unit} ${source} ${calibration?.conflict?.ownDbm}`;
    (this.slots.get(key) ?? this.newSlot(key, trace)).add(trace);
    if (!analyser && trace.detector === 'rms' && trace.rbwHz === SURVEY_RBW_HZ)
      this.addToSeries(trace);
  }

  snapshot(): Hold {
    // Not flatMap, which is slow for a sweep's thousands.
    const traces = this.ordered
      .map(({ slot }) => slot.shown)
      .filter((shown) => shown !== undefined);
    return { traces, levelOverTime: this.levelOverTime };
  }

  /** A short name for a calibration, whose tables may be long. */
  private benchOf(calibration: Calibration): number {
    const key = benchKeyOf(calibration);
    if (!this.benches.has(key)) this.benches.set(key, this.benches.size);
    return Number(this.benches.get(key));
  }

  private newSlot(
    key: string,
    { startSeconds, detector, rbwHz, fromHz, analyser }: CalibratedTrace,
  ): Slot {
    const rank = analyser ? [] : [startSeconds, DETECTORS.indexOf(detector), -rbwHz, fromHz];
    const follows = (other: readonly number[]): boolean =>
      (rank.map((value, i) => value - other[i]).find(Boolean) ?? 0) >= 0;
    const slot = new Slot();
    this.slots.set(key, slot);
    this.ordered.splice(this.ordered.findLastIndex((each) => follows(each.rank)) + 1, 0, {
      rank,
      slot,
    });
    return slot;
  }

  private addToSeries(trace: CalibratedTrace): void {
    const { levels, startSeconds, watchedSeconds } = trace;
    const level = highest(levels);
    if (!Number.isFinite(level)) return;
    const floor = floorLevel(trace, trace);
    const restLevel = levelBesideSpike(trace, level);
    this.levelOverTime = withLevel(this.levelOverTime, {
      fromSeconds: startSeconds,
      toSeconds: startSeconds + watchedSeconds,
      level,
      ...(Number.isFinite(floor) && { floorLevel: floor }),
      ...(restLevel < level && { restLevel }),
    });
  }
}
