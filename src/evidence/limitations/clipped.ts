import { levelIn } from '../../hold/reading.js';
import { isWindow, topOf } from '../../hold/survey.js';
import { memo } from '../../memo.js';
import { clippedCount } from '../../model/health.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { noUpper, SAME_SOURCE_DB, type Limitation } from '../limitation.js';

function reasonOf({ health }: HeldTrace): Reason {
  return {
    code: 'clipped',
    message: `${clippedCount(health)} values sit at the converter's rails, which hides peaks and makes spurs. Lower the gain or add attenuation.`,
  };
}

/** By tuning. */
const strongestLevels = memo((traces: readonly HeldTrace[]) => {
  const levels = new Map<number, number>();
  for (const trace of traces.filter((each) => !isWindow(each))) {
    const all = [topOf(trace)?.level, levels.get(trace.centerHz)];
    levels.set(trace.centerHz, Math.max(...all.map((level) => level ?? -Infinity)));
  }
  return levels;
});

/** Clipping makes spurs, but it only ever lowers the signal that caused it. */
export const clipped: Limitation = {
  upper: ({ trace }) =>
    clippedCount(trace.health) > 0 ? noUpper(reasonOf(trace), true) : undefined,

  cause({ trace }, { siblings }) {
    const { health, centerHz, unclippedLevels } = trace;
    if (clippedCount(health) === 0) return undefined;
    const strongest = strongestLevels(siblings).get(centerHz) ?? topOf(trace)?.level;
    const causeLevel = health.clippedOutOfView ? Infinity : Number(strongest) - SAME_SOURCE_DB;
    return {
      reason: () => reasonOf(trace),
      at({ frequencyHz, level }) {
        if (level >= causeLevel) return level;
        const before = unclippedLevels ? levelIn(trace, frequencyHz, unclippedLevels) : NaN;
        return Number.isNaN(before) ? -Infinity : before;
      },
    };
  },
};
