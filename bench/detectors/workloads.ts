import { int16Noise } from '../../cli/actions/engine-speed.js';
import type { Samples, Stream } from '../../src/model/block.js';
import type { DetectorRequest } from '../../src/model/trace.js';

export interface Work {
  readonly centerHz: number;
  readonly requests: readonly DetectorRequest[];
  /** Of signal before the clock starts. Until a meter has settled, the peak runs beside it. */
  readonly warmUpSeconds: number;
}

export const WORK = {
  'RMS and peak': {
    centerHz: 6489.6e6,
    requests: [{ detector: 'rms' }, { detector: 'peak' }],
    warmUpSeconds: 0.1,
  },
  RMS: { centerHz: 6489.6e6, requests: [{ detector: 'rms' }], warmUpSeconds: 0.1 },
  Peak: { centerHz: 6489.6e6, requests: [{ detector: 'peak' }], warmUpSeconds: 0.1 },
  'Quasi-peak': { centerHz: 500e6, requests: [{ detector: 'quasi-peak' }], warmUpSeconds: 1.05 },
  'Quasi-peak, unsettled': {
    centerHz: 500e6,
    requests: [{ detector: 'quasi-peak' }],
    warmUpSeconds: 0.05,
  },
  GNSS: { centerHz: 1585e6, requests: [{ detector: 'rms', rbwHz: 1e3 }], warmUpSeconds: 0.1 },
} satisfies Record<string, Work>;

export type WorkName = keyof typeof WORK;

export function streamOf(work: WorkName, sampleRateHz: number): Stream {
  return { sampleRateHz, centerHz: WORK[work].centerHz, complex: true };
}

/** As a file source cuts them: 1 MB of int16. */
export const BLOCK_SAMPLES = 2 ** 18;

/** More than any trace spans at 122.88 MS/s, and more than the caches hold. */
const SAMPLES = 32 * BLOCK_SAMPLES;

export const INPUTS = {
  noise: (): Samples => int16Noise(SAMPLES),
  silence: (): Samples => new Int16Array(2 * SAMPLES),
  'float noise': (): Samples => Float32Array.from(int16Noise(SAMPLES / 4), (code) => code / 32768),
  /** Its squares are denormal. */
  'faint floats': (): Samples => Float32Array.from(int16Noise(SAMPLES / 4), (code) => code * 1e-27),
  /** The peak detector's worst case: every frame holds a crest as high as any. */
  'even pulses': (): Samples =>
    Int16Array.from({ length: 2 * SAMPLES }, (_, i) => (i % 128 ? 0 : 16000)),
};

export type InputName = keyof typeof INPUTS;
