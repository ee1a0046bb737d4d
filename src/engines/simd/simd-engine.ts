import type { Samples } from '../../model/block.js';
import type { Detector } from '../../model/detectors/table.js';
import type {
  ChannelKernel,
  Engine,
  Extremes,
  KernelInput,
  PeakKernel,
  SampleType,
  SpectrumKernel,
  ZoomKernel,
} from '../engine.js';
import type { ChannelPlan, PeakPlan, SpectrumPlan, ZoomPlan } from '../plans.js';
import { copierOf, type Backend } from './backend.js';
import { SimdChannelKernel } from './channel-kernel.js';
import { withInput, type Fields } from './jobs.js';
import { SimdPeakKernel } from './peak-kernel.js';
import { Pool } from './pool.js';
import { SimdIntake } from './simd-intake.js';
import { SimdSpectrumKernel } from './spectrum-kernel.js';
import { SimdZoomKernel } from './zoom-kernel.js';

/** The C kernels, as WebAssembly or as the native addon. */
export class SimdEngine implements Engine {
  readonly runsOn: string;
  readonly pool: Pool;
  readonly copy: Engine['copy'];
  readonly intake: SimdIntake;
  private readonly scanned: Float32Array;
  private readonly scanFields: Fields;
  private sliced: Float32Array;

  constructor(backend: Backend, threads: number) {
    this.runsOn = backend.kind === 'native' ? backend.instructionSet : 'simd128';
    this.pool = new Pool(backend, threads);
    this.copy = copierOf(backend);
    this.intake = new SimdIntake(this.pool, this.copy);
    this.scanned = this.allocate(Float32Array, 5);
    this.scanFields = { result: this.scanned.byteOffset };
    this.sliced = this.allocate(Float32Array, 0);
  }

  allocate<T extends Samples>(type: SampleType<T>, length: number): T {
    return this.pool.heap.allocate(type, length);
  }

  release(samples: Samples): void {
    if (!this.intake.giveBack(samples)) this.pool.release(samples);
  }

  extremes(input: KernelInput): Extremes {
    const [lowI, highI, lowQ, highQ, notFinite] = this.scan(input, 0, 0, 0);
    return { lowI, highI, lowQ, highQ, finite: !notFinite };
  }

  countBeyond(input: KernelInput, low: number, high: number): [number, number] {
    const [below, above] = this.scan(input, 1, low, high);
    return [below, above];
  }

  moments(input: KernelInput, slice: number): Float32Array {
    const length = 4 * Math.ceil(input.samples.length / (input.complex ? 2 : 1) / slice);
    if (length > this.sliced.length) {
      this.release(this.sliced);
      this.sliced = this.allocate(Float32Array, length);
    }
    const batch = withInput(input, { slice, result: this.sliced.byteOffset });
    this.pool.runHere({ kind: 'moments', fixed: this.scanFields, batch }, 1);
    return this.sliced.subarray(0, length);
  }

  channels(plan: ChannelPlan, detectors: ReadonlySet<Detector>): ChannelKernel {
    return new SimdChannelKernel(this.pool, plan, detectors);
  }

  spectrum(plan: SpectrumPlan): SpectrumKernel {
    return new SimdSpectrumKernel(this.pool, plan);
  }

  peaks(plan: PeakPlan): PeakKernel {
    return new SimdPeakKernel(this.pool, plan);
  }

  zoom(plan: ZoomPlan): ZoomKernel {
    return new SimdZoomKernel(this.pool, plan);
  }

  private scan(input: KernelInput, counting: number, low: number, high: number): Float32Array {
    this.pool.runHere(
      { kind: 'scan', fixed: this.scanFields, batch: withInput(input, { counting, low, high }) },
      1,
    );
    return this.scanned;
  }
}
