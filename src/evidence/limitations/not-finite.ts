import { channelsIn } from '../../hold/reading.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Segment } from '../../model/limit-class.js';
import { noUpper, type Limitation } from '../limitation.js';
import { countNan } from '../view.js';

function lacksReadings(trace: HeldTrace, piece: Segment): boolean {
  const { levels, stepHz } = trace;
  if (countNan(levels) === 0) return false;
  // A channel beside the end of a calibration table may lie beyond it.
  const [low, high] = [piece.fromHz > trace.fromHz, piece.toHz < trace.toHz].map((isInner) =>
    isInner || !trace.analyser ? stepHz / 1e3 : -stepHz / 1e3,
  );
  const inside = { fromHz: piece.fromHz + low, toHz: piece.toHz - high };
  const [first, last] = channelsIn(trace, levels.length, inside);
  return levels.subarray(first, last + 1).some(Number.isNaN);
}

export const notFinite: Limitation = {
  upper({ trace, pieces }) {
    const count = trace.health.notFiniteSamples;
    if (count === 0 && !pieces?.some((piece) => lacksReadings(trace, piece))) return undefined;
    const what = count > 0 ? `${count} samples` : 'Some readings';
    const message = `${what} are missing, NaN or infinite, and an emission could hide there. Check the format and the program that wrote them.`;
    return noUpper({ code: 'not-finite', message }, true);
  },
};
