import { levelIn } from '../../hold/reading.js';
import { isWindow, topOf } from '../../hold/survey.js';
import { tunedAlike } from '../../hold/trace-index.js';
import { clippedCount } from '../../model/health.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { noUpper, SAME_SOURCE_DB, type Limitation } from '../limitation.js';

const OVERLOADED = {
  code: 'clipped',
  message:
    'The analyser was overloaded, so levels may read low, also from an amplifier ahead of it. Filter out the strong signal, or raise ?attenuation=, and measure anew.',
};

function reasonOf({ health, analyser }: HeldTrace): Reason {
  if (analyser) return OVERLOADED;
  return {
    code: 'clipped',
    message: `${clippedCount(health)} values sit at the converter's rails, which hides peaks and makes spurs. Lower the gain or add attenuation.`,
  };
}

function strongestLevel(trace: HeldTrace, siblings: readonly HeldTrace[]): number {
  const fine = tunedAlike(trace, siblings).filter((each) => !isWindow(each));
  return Math.max(...(fine.length > 0 ? fine : [trace]).map((t) => topOf(t)?.level ?? -Infinity));
}

/** Clipping makes spurs, but it only ever lowers the signal that caused it. */
export const clipped: Limitation = {
  upper: ({ trace }) =>
    clippedCount(trace.health) > 0 ? noUpper(reasonOf(trace), true) : undefined,

  cause({ trace }, { siblings }) {
    const { health, unclippedLevels } = trace;
    // An analyser that added attenuation until its overload went has made no spurs.
    if (clippedCount(health) === 0 || (trace.analyser && !health.clippedOutOfView))
      return undefined;
    const causeLevel = health.clippedOutOfView
      ? Infinity
      : strongestLevel(trace, siblings) - SAME_SOURCE_DB;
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
