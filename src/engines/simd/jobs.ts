import type { Samples } from '../../model/block.js';
import type { KernelInput } from '../engine.js';
import type { Heap } from './heap.js';

const words = (text: string): string[] => text.trim().split(/\s+/);
const SAMPLES = 'samplesAt sampleType complex sampleCount';
const FFT = 'rows columns rowTwiddles columnTwiddles stripTwiddles laneTwiddles';

/** Each job's fields, in the order of its struct in src/kernels. A name that ends in `:f` is a float. */
const LAYOUTS = {
  scan: words(`${SAMPLES} counting low:f high:f result`),
  transform: words(`${SAMPLES} ${FFT} hop spectra`),
  channels:
    words(`spectra bins frames length twiddles weights firstBin spacing run margin hop outputs
    detectors tick phase last charge0:f charge1:f charge2:f discharge:f pole:f quasiPeakGain:f
    averageGain:f whole fraction:f state envelopes`),
  peaks: words(
    `${SAMPLES} valid length twiddles wrap longest hop firstFrame frames framesPerTask windows table held levels mostGain:f`,
  ),
  spectrum: words(`${SAMPLES} ${FFT} first hop framesPerStep frames window begin end fadeLength fade
    firstBin spacing taps channels weights steps`),
  slide: words('steps count channels channelsPerTask whole fraction:f state'),
  zoom: words(
    `${SAMPLES} ${FFT} ${FFT.replaceAll(/\w+/g, 'inverse.$&')} centerBin weights margin output`,
  ),
  moments: words(`${SAMPLES} slice result`),
};

export type JobKind = keyof typeof LAYOUTS;

/** In the order of the enum in src/kernels/kernels.c. */
export const JOB_KINDS = Object.keys(LAYOUTS) as JobKind[];

export const JOB_WORDS = 32;

export type Fields = Readonly<Record<string, number>>;

/** `fixed` is made once for a kernel, and `batch` for each call. */
export interface Job {
  readonly kind: JobKind;
  readonly fixed: Fields;
  readonly batch: Fields;
}

const FIELDS = new Map(
  JOB_KINDS.map((kind) => [
    kind,
    LAYOUTS[kind].map((field) => ({ name: field.replace(':f', ''), float: field.endsWith(':f') })),
  ]),
);

/** Room for one job in the heap. */
export interface JobSlot {
  readonly at: number;
  readonly integers: Int32Array;
  readonly floats: Float32Array;
}

export function newJobSlot(heap: Heap): JobSlot {
  const floats = heap.allocate(Float32Array, JOB_WORDS);
  const at = floats.byteOffset;
  return { at, integers: new Int32Array(floats.buffer, at, JOB_WORDS), floats };
}

export function writeJob({ kind, fixed, batch }: Job, { integers, floats }: JobSlot): void {
  let at = 0;
  integers[at++] = JOB_KINDS.indexOf(kind);
  for (const { name, float } of FIELDS.get(kind) ?? []) {
    const value = batch[name] ?? fixed[name];
    if (value === undefined) throw new Error(`the ${kind} job lacks ${name}`);
    (float ? floats : integers)[at++] = value;
  }
}

/** The kernels read every sample type so that full scale is this. */
export const KERNEL_FULL_SCALE = 32768;

function typeCode(samples: Samples): number {
  if (samples instanceof Int16Array) return 2;
  return samples instanceof Float32Array ? 3 : samples instanceof Uint8Array ? 1 : 0;
}

/** Adds the fields that name `input` to a batch's own. */
export function withInput(
  { samples, complex }: KernelInput,
  batch: Record<string, number>,
): Fields {
  batch.samplesAt = samples.byteOffset;
  batch.sampleType = typeCode(samples);
  batch.complex = Number(complex);
  batch.sampleCount = complex ? samples.length / 2 : samples.length;
  return batch;
}
