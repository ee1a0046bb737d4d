import { memo } from '../../memo.js';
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
    words(`spectra bins rows frames length twiddles weights firstBin spacing run margin hop outputs
    detectors tick phase last charge0:f charge1:f charge2:f halfCharge0:f halfCharge1:f halfCharge2:f
    discharge:f pole:f quasiPeakGain:f averageGain:f whole fraction:f state envelopes`),
  peaks: words(`${SAMPLES} valid length twiddles wrap longest hop firstFrame frames framesPerTask
    windows table sieves sievePad longestSieve sieveTable rows lastRows lastRowCount mostGain:f`),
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

/** Each field's word in its job, negated for a float. */
const PLACES = new Map(
  JOB_KINDS.map((kind) => [
    kind,
    new Map(
      LAYOUTS[kind].map((field, i) => [
        field.replace(':f', ''),
        field.endsWith(':f') ? -1 - i : 1 + i,
      ]),
    ),
  ]),
);

/** Room for one job in the heap. */
export interface JobSlot {
  readonly at: number;
  readonly integers: Int32Array;
  readonly floats: Float32Array;
}

/** One after another. */
export function newJobSlots(heap: Heap, count: number): JobSlot[] {
  const { buffer, byteOffset } = heap.allocate(Float32Array, count * JOB_WORDS);
  return Array.from({ length: count }, (_, slot) => {
    const at = byteOffset + 4 * JOB_WORDS * slot;
    return {
      at,
      integers: new Int32Array(buffer, at, JOB_WORDS),
      floats: new Float32Array(buffer, at, JOB_WORDS),
    };
  });
}

function writeFields(
  kind: JobKind,
  fields: Fields,
  { integers, floats }: Omit<JobSlot, 'at'>,
): void {
  const places = PLACES.get(kind);
  for (const name in fields) {
    const place = places?.get(name) ?? 0;
    if (place > 0) integers[place] = fields[name];
    else if (place < 0) floats[-place] = fields[name];
  }
}

/** The words of each `fixed`, by kind of job. */
const templatesOf = memo<Fields, Map<JobKind, Int32Array>>(() => new Map());

function newTemplate({ kind, fixed, batch }: Job): Int32Array {
  for (const name of PLACES.get(kind)?.keys() ?? []) {
    if ((batch[name] ?? fixed[name]) === undefined)
      throw new Error(`the ${kind} job lacks ${name}`);
  }
  const integers = new Int32Array(JOB_WORDS);
  integers[0] = JOB_KINDS.indexOf(kind);
  writeFields(kind, fixed, { integers, floats: new Float32Array(integers.buffer) });
  templatesOf(fixed).set(kind, integers);
  return integers;
}

export function writeJob(job: Job, slot: JobSlot): void {
  slot.integers.set(templatesOf(job.fixed).get(job.kind) ?? newTemplate(job));
  writeFields(job.kind, job.batch, slot);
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
