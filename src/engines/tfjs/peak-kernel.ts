import type { PeakKernel } from '../engine.js';
import type { PeakPlan, PeakWindow } from '../plans.js';
import { scoped } from './backend.js';
import { CrestHold } from './crest-hold.js';
import { binRowsOf } from './envelopes.js';
import { framesOf } from './frames.js';
import { piecesOf } from './pieces.js';

/** Neighbouring windows that are sampled alike, and so can share tensors. */
function alike(windows: readonly PeakWindow[]): PeakWindow[][] {
  const groups: PeakWindow[][] = [];
  windows.forEach((window, i) => {
    const before = windows[i - 1];
    if (before?.length !== window.length || before.margin !== window.margin) groups.push([]);
    groups[groups.length - 1].push(window);
  });
  return groups;
}

/** Every window of every frame, each on its own: none is judged by its neighbours. */
export function peakKernel({ frameLength, hop, windows }: PeakPlan): PeakKernel {
  const groups = alike(windows).map((group) => {
    const [{ length, margin }] = group;
    const filters = group.map(({ taps }) => taps);
    return { length, margin, crests: new CrestHold(filters, length) };
  });
  const frameValues = Math.max(frameLength, ...groups.map(({ length }) => 2 * length));
  return {
    run(input, { frames, valid }) {
      const lastStart = Math.max(0, valid - frameLength);
      for (const { first, count } of piecesOf(frames, frameValues)) {
        const startOf = (frame: number): number => Math.min((first + frame) * hop, lastStart);
        scoped(() => {
          const binRows = binRowsOf(framesOf(input, count, frameLength, startOf), frameLength);
          for (const { length, margin, crests } of groups) {
            const inside = Math.floor(Math.min(length, (valid * length) / frameLength));
            crests.add(binRows, margin, inside - margin + 1);
          }
        });
      }
    },
    take: () => Float32Array.from(groups.flatMap(({ crests }) => [...crests.take()])),
    close() {},
  };
}
