import type { Samples } from '../../model/block.js';
import type { Detector } from '../../model/detectors/table.js';
import type { ChannelKernel, Engine, SampleType } from '../engine.js';
import type { ChannelPlan } from '../plans.js';
import { tensorBackend } from './backend.js';
import { TensorChannelKernel } from './channel-kernel.js';
import { peakKernel } from './peak-kernel.js';
import { spectrumKernel } from './spectrum-kernel.js';
import { countBeyond, extremes, moments } from './statistics.js';
import { zoomKernel } from './zoom-kernel.js';

/**
 * The reference: the same plans as whole-batch tensor operations, with no shortcuts.
 * No tensor outlives the call that made it.
 */
export class TfjsEngine implements Engine {
  readonly runsOn: string;
  readonly extremes = extremes;
  readonly countBeyond = countBeyond;
  readonly moments = moments;
  readonly spectrum = spectrumKernel;
  readonly peaks = peakKernel;
  readonly zoom = zoomKernel;

  constructor(threads?: number) {
    this.runsOn = tensorBackend(threads).name;
  }

  channels(plan: ChannelPlan, detectors: ReadonlySet<Detector>): ChannelKernel {
    return new TensorChannelKernel(plan, detectors);
  }

  allocate<T extends Samples>(type: SampleType<T>, length: number): T {
    return new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT));
  }

  release(): void {}

  copy(to: Samples, from: Samples): void {
    to.set(from);
  }
}
