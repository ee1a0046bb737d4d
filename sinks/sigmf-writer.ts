import { LimitlineError } from '../src/errors.js';
import { sampleCount, type SampleBlock, type Samples } from '../src/model/block.js';
import type { FrequencyRange } from '../src/model/range.js';
import { packageVersion } from '../src/package-root.js';
import { writeAtomically } from './atomic-write.js';

export interface SigmfAnnotation extends Partial<FrequencyRange> {
  /** From the start of the file. */
  readonly firstSample: number;
  readonly samples: number;
  readonly label: string;
  readonly comment?: string;
}

export interface SigmfDetails {
  readonly description?: string;
  readonly startedAt?: Date;
  readonly annotations?: readonly SigmfAnnotation[];
}

export interface SigmfPair {
  readonly metaPath: string;
  readonly dataPath: string;
  readonly samples: number;
}

/** A run of samples at one tuning with none lost: SigMF's capture segment. */
interface Capture {
  readonly firstSample: number;
  readonly block: Omit<SampleBlock, 'samples'>;
}

function numberType(samples: Samples): string {
  if (samples instanceof Uint8Array) return 'u8';
  if (samples instanceof Int8Array) return 'i8';
  return samples instanceof Int16Array ? 'i16_le' : 'f32_le';
}

function datatypeOf({ stream, samples }: SampleBlock): string {
  return (stream.complex ? 'c' : 'r') + numberType(samples);
}

/** One SigMF file has one sample type and one rate. */
export function fitInOneFile(a: SampleBlock, b: SampleBlock): boolean {
  return datatypeOf(a) === datatypeOf(b) && a.stream.sampleRateHz === b.stream.sampleRateHz;
}

function globalOf(first: SampleBlock, overrange: boolean, { description }: SigmfDetails): object {
  const { sampleRateHz, origin, rails } = first.stream;
  return {
    'core:version': '1.2.0',
    'core:datatype': datatypeOf(first),
    'core:sample_rate': sampleRateHz,
    'core:description': description,
    'core:hw': origin?.name,
    'core:recorder': `limitline ${packageVersion()}`,
    'core:extensions': [{ name: 'limitline', version: '1.0.0', optional: true }],
    'limitline:passband_hz': first.stream.passbandHz,
    'limitline:full_scale_dbm': origin?.fullScaleDbm,
    'limitline:gain_db': origin?.gainDb,
    'limitline:simulated': origin?.simulated,
    'limitline:mixer': origin?.mixer && {
      lo_hz: origin.mixer.loHz,
      sideband: origin.mixer.sideband,
      image_rejection_db: origin.mixer.imageRejectionDb,
    },
    'limitline:inverted': origin?.inverted || undefined,
    'limitline:skipped_seconds': origin?.skippedSeconds,
    'limitline:rails': rails,
    'limitline:overrange': overrange || undefined,
  };
}

function captureOf({ firstSample, block }: Capture, { startedAt }: SigmfDetails): object {
  const isFirst = firstSample === 0;
  return {
    'core:sample_start': firstSample,
    'core:global_index': block.firstIndex,
    'core:frequency': block.stream.complex ? block.stream.centerHz : undefined,
    'core:datetime': isFirst ? startedAt?.toISOString() : undefined,
    'limitline:break': isFirst ? undefined : block.breakBefore,
  };
}

function annotationOf(annotation: SigmfAnnotation): object {
  return {
    'core:sample_start': annotation.firstSample,
    'core:sample_count': annotation.samples,
    'core:freq_lower_edge': annotation.fromHz,
    'core:freq_upper_edge': annotation.toHz,
    'core:label': annotation.label,
    'core:comment': annotation.comment,
  };
}

/**
 * Writes blocks as a SigMF pair, in their own sample type and in flat memory: the next block is
 * taken only when the last is on disk. `path` may name either file of the pair, or neither.
 * The metadata appears last, so a pair that has it is whole.
 */
export async function writeSigmf(
  path: string,
  blocks: Iterable<SampleBlock> | AsyncIterable<SampleBlock>,
  details: SigmfDetails = {},
): Promise<SigmfPair> {
  const base = path.replace(/\.sigmf(-meta|-data)?$/i, '');
  const [metaPath, dataPath] = [`${base}.sigmf-meta`, `${base}.sigmf-data`];
  const captures: Capture[] = [];
  let first: SampleBlock | undefined;
  let samples = 0;
  let overrange = false;

  async function* bytes(): AsyncGenerator<Uint8Array> {
    for await (const block of blocks) {
      if (!fitInOneFile((first ??= block), block)) {
        throw new LimitlineError(
          `The rate or sample type changed while ${dataPath} was written. Write each part to a file of its own.`,
        );
      }
      const { samples: values, ...facts } = block;
      if (block.breakBefore || block.stream.centerHz !== captures.at(-1)?.block.stream.centerHz) {
        captures.push({ firstSample: samples, block: facts });
      }
      samples += sampleCount(block);
      overrange ||= block.overrange === true;
      yield new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    }
    if (!first)
      throw new LimitlineError(`There are no samples for ${dataPath}. Give it more time.`);
  }

  await writeAtomically(dataPath, bytes());
  const meta = {
    global: first && globalOf(first, overrange, details),
    captures: captures.map((capture) => captureOf(capture, details)),
    annotations: (details.annotations ?? [])
      .toSorted((a, b) => a.firstSample - b.firstSample)
      .map(annotationOf),
  };
  await writeAtomically(metaPath, `${JSON.stringify(meta, null, 2)}\n`);
  return { metaPath, dataPath, samples };
}
