import type { Check, Result } from '../../src/model/result.js';

export type Violation = Pick<Check, 'id' | 'frequencyHz' | 'rbwHz' | 'level' | 'limit'>;

/** An excess that has grown by this much since it was recorded is another event. */
const WORSE_BY_DB = 3;
/** Ranking the emissions is dear, so it is asked for no more often than this. */
const RANK_EVERY_MS = 100;

interface Known {
  marginDb: number;
  /** One for each emission over the limit. */
  frequenciesHz: number[];
}

/** Tells a new violation from one that the hold merely goes on showing. */
export class ViolationFinder {
  private readonly known = new Map<string, Known>();
  private rankedAtMs = -Infinity;

  /** With `recording`, any growth counts: an excess takes a moment to reach its height. */
  find(result: Result, recording: ReadonlySet<string>): Violation[] {
    const found: Violation[] = [];
    for (const check of result.checks) {
      const known = this.known.get(check.id);
      const marginDb = check.marginDb ?? 0;
      const stepDb = recording.has(check.id) ? 0 : WORSE_BY_DB;
      if (check.status !== 'fail') {
        this.known.delete(check.id);
      } else if (!known || marginDb < known.marginDb - stepDb) {
        const frequenciesHz = known?.frequenciesHz ?? [check.frequencyHz ?? 0];
        this.known.set(check.id, { marginDb, frequenciesHz });
        found.push(check);
      }
    }
    return [...found, ...this.otherEmissions(result)];
  }

  /** The worst point of a wide emission wanders, so emissions are counted and not matched. */
  private otherEmissions(result: Result): Violation[] {
    if (this.known.size === 0 || performance.now() - this.rankedAtMs < RANK_EVERY_MS) return [];
    this.rankedAtMs = performance.now();
    return [...this.known].flatMap(([id, { frequenciesHz }]) => {
      const over = result.rankedEmissions.filter(
        (e) => e.check === id && e.marginDb < 0 && !e.ambient,
      );
      const novelty = (hz: number): number =>
        Math.min(...frequenciesHz.map((old) => Math.abs(old - hz)));
      const fresh = over
        .sort((a, b) => novelty(b.frequencyHz) - novelty(a.frequencyHz))
        .slice(0, Math.max(0, over.length - frequenciesHz.length));
      frequenciesHz.push(...fresh.map(({ frequencyHz }) => frequencyHz));
      return fresh.map((emission) => ({ ...emission, id }));
    });
  }
}
