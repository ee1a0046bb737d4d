import { levelAt } from '../../hold/reading.js';
import { skirtDb } from '../../hold/spike.js';
import { memo } from '../../memo.js';
import type { HeldTrace } from '../../model/hold.js';
import type { Reason } from '../../model/result.js';
import { formatHz } from '../../units.js';
import type { Limitation, Upper } from '../limitation.js';

const code = 'sparse-points';

/** Files round their frequencies. */
const ROUNDING = 1.001;

/** A scan's top may lie this far above its level at the final reading, which then rises as much. */
const RISE_DB = 1;

/** Noise on a smooth trace falls less than this, however coarse the steps. */
const LINE_DB = 3;

/** As from steps of an eighth of the RBW. */
const NO_LOSS_DB = 0.05;

function pointHzOf({ startHz, stepHz, levels }: HeldTrace, hz: number): number {
  const index = Math.min(levels.length - 1, Math.max(0, Math.round((hz - startHz) / stepHz)));
  return startHz + index * stepHz;
}

/**
 * Readings that stand apart bound a scan within one RBW, where the scan is no higher than at them.
 * A scan with a wider filter or coarser steps does not show where its emissions lie.
 */
function apart(trace: HeldTrace): Upper {
  const { levels, stepHz, rbwHz } = trace;
  const spacing = levels.length > 1 ? `are ${formatHz(stepHz, 3)} apart` : 'stand alone';
  const message = `The readings ${spacing}, so an emission could hide between them. Add a peak scan of the range, or use more points.`;
  return {
    aboveDb: Infinity,
    reason: () => ({ code, message }),
    near(hz, asker) {
      if (asker !== trace && Math.max(asker.rbwHz, asker.stepHz) > ROUNDING * rbwHz)
        return Infinity;
      const pointHz = pointHzOf(trace, hz);
      const [here, there] = [hz, pointHz].map((at) => levelAt(asker, asker.levels, at));
      if (Math.abs(hz - pointHz) > rbwHz || !(here - there <= RISE_DB)) return Infinity;
      return levelAt(trace, levels, pointHz) + Math.max(0, here - there);
    },
  };
}

/** Each summit that falls on both sides as a line does, raised by the loss at half a step. */
const withLines = memo((trace: HeldTrace): Float32Array | undefined => {
  const { levels, stepHz } = trace;
  const lossDb = skirtDb(trace, stepHz / 2);
  if (lossDb < NO_LOSS_DB) return undefined;
  const fallDb = Math.min(lossDb / 2, LINE_DB);
  const falls = (i: number, way: number): boolean =>
    !(levels[i + way] > levels[i]) &&
    !(Math.min(levels[i + way], levels[i + 2 * way]) > levels[i] - fallDb);
  // At an end of the trace, only the side in view has to fall.
  const raised = levels.map((level, i) => (falls(i, -1) && falls(i, 1) ? level + lossDb : level));
  return raised.some((level, i) => level > levels[i]) ? raised : undefined;
});

/** A saved trace reads only at its points, unless a peak detector holds what lies between. */
export const sparsePoints: Limitation = {
  upper({ trace }) {
    const { analyser, stepHz, levels: read } = trace;
    if (!analyser?.rbwHz || analyser.detector === 'peak') return undefined;
    if (analyser.spacingHz > ROUNDING * analyser.rbwHz || read.length === 1) return apart(trace);
    const levels = withLines(trace);
    const reason = (hz: number): Reason => ({
      code,
      message: `The line at ${formatHz(hz)} may lie between two points, which are ${formatHz(stepHz, 3)} apart, and then reads low. Measure there in finer steps.`,
    });
    return levels && { levels, reason, isRemote: true };
  },

  lower({ trace }) {
    if (!trace.analyser) return undefined;
    return {
      reason: (hz) => ({
        code,
        message: `The limit steps at ${formatHz(hz)}, between two points of the spectrum, and the nearer one is over the tighter side. Measure there with more points.`,
      }),
      at: ({ frequencyHz: hz, level }) =>
        Math.abs(hz - pointHzOf(trace, hz)) > trace.rbwHz / 4 ? -Infinity : level,
    };
  },
};
