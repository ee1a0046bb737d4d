import type { KernelInput, ZoomKernel } from '../engine.js';
import { wrapBin, type ZoomPlan } from '../plans.js';
import { Arena } from './arena.js';
import { KERNEL_FULL_SCALE, withInput, type Fields } from './jobs.js';
import type { Pool } from './pool.js';
import { storeWideFft } from './twiddles.js';

export class SimdZoomKernel implements ZoomKernel {
  private readonly arena: Arena;
  private readonly fixed: Fields;
  private readonly scratchBytes: number;

  constructor(
    private readonly pool: Pool,
    { frameLength, length, margin, centerBin, weights }: ZoomPlan,
  ) {
    const arena = (this.arena = new Arena(pool));
    const forward = storeWideFft(arena, frameLength, pool.lanes);
    const inverse = storeWideFft(arena, length, pool.lanes);
    this.scratchBytes = forward.scratchBytes + inverse.scratchBytes + 8 * (frameLength + length);
    this.fixed = {
      ...forward.fields,
      ...Object.fromEntries(
        Object.entries(inverse.fields).map(([name, value]) => [`inverse.${name}`, value]),
      ),
      centerBin: wrapBin(centerBin, frameLength),
      // Both transforms read their input at the kernels' scale.
      weights: arena.store(weights, KERNEL_FULL_SCALE ** -2),
      margin,
    };
  }

  run(input: KernelInput, frames: number, output: Float32Array): void {
    const batch = withInput(input, { output: output.byteOffset });
    const { pool, fixed } = this;
    pool.join(pool.fork({ kind: 'zoom', fixed, batch }, frames, this.scratchBytes));
  }

  close(): void {
    this.arena.close();
  }
}
