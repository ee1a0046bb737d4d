import type { Samples } from '../../model/block.js';
import {
  LARGEST_VALUE,
  type Engine,
  type Extremes,
  type KernelInput,
  type SampleType,
} from '../engine.js';
import { tensorflow } from './fft.js';
import { channelKernel, peakKernel, spectrumKernel, zoomKernel } from './kernels.js';

/** The reference: the same plans in plain TypeScript over TensorFlow.js FFTs, with no shortcuts. */
export class TfjsEngine implements Engine {
  readonly runsOn = tensorflow().findBackend('tensorflow') ? 'tfjs-node' : 'JavaScript';
  readonly channels = channelKernel;
  readonly spectrum = spectrumKernel;
  readonly peaks = peakKernel;
  readonly zoom = zoomKernel;

  allocate<T extends Samples>(type: SampleType<T>, length: number): T {
    return new type(new ArrayBuffer(length * type.BYTES_PER_ELEMENT));
  }

  release(): void {}

  wait(): void {}

  copy(to: Samples, from: Samples): void {
    to.set(from);
  }

  extremes({ samples, complex }: KernelInput): Extremes {
    const low = [Infinity, complex ? Infinity : 0];
    const high = low.map((value) => -value);
    samples.forEach((value, at) => {
      const part = complex ? at % 2 : 0;
      low[part] = Math.min(low[part], value);
      high[part] = Math.max(high[part], value);
    });
    const finite = [...low, ...high].every((value) => Math.abs(value) <= LARGEST_VALUE);
    return { lowI: low[0], highI: high[0], lowQ: low[1], highQ: high[1], finite };
  }

  countBeyond({ samples }: KernelInput, low: number, high: number): [number, number] {
    return [
      samples.filter((value) => value <= low).length,
      samples.filter((value) => value >= high).length,
    ];
  }

  moments({ samples, complex }: KernelInput, sliceSamples: number): Float32Array {
    const width = complex ? 2 : 1;
    const result = new Float32Array(4 * Math.ceil(samples.length / width / sliceSamples));
    for (let slice = 0; slice < result.length / 4; slice++) {
      const own = samples.subarray(
        slice * sliceSamples * width,
        (slice + 1) * sliceSamples * width,
      );
      const count = own.length / width;
      for (let part = 0; part < width; part++) {
        let [sum, squares] = [0, 0];
        for (let at = part; at < own.length; at += width) sum += own[at];
        for (let at = part; at < own.length; at += width) squares += (own[at] - sum / count) ** 2;
        result[4 * slice + part] = sum / count;
        result[4 * slice + 2 + part] = squares / count;
      }
    }
    return result;
  }
}
