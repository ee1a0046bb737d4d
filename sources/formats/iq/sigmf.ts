import { existsSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { LimitlineError } from '../../../src/errors.js';
import { excerpt } from '../../text/decode.js';
import {
  openByteSource,
  readWhole,
  type ByteRange,
  type ByteSource,
} from '../containers/byte-source.js';
import { chosenChannel } from '../containers/checks.js';
import { isTar, listTar } from '../containers/tar.js';
import { fact, type FileFormat, type FileOptions, type Recording } from '../format.js';
import { binarySamples } from '../samples/binary-samples.js';
import { bytesPerSample, parseSampleType } from '../samples/sample-type.js';
import { captureExtents, firstFrequencyHz } from './sigmf-captures.js';
import type { SigmfMetadata } from './sigmf-metadata.js';

const META = /\.sigmf-meta(\.gz)?$/i;
const DATA = /\.sigmf-data(\.gz)?$/i;

function recordingOf(
  metadata: SigmfMetadata,
  source: ByteSource,
  dataset: ByteRange,
  options: FileOptions,
): Recording {
  const { global } = metadata;
  const type = parseSampleType(options.format ?? global['core:datatype']);
  const channels = global['core:num_channels'];
  const samples = { ...dataset, length: dataset.length - global['core:trailing_bytes'] };
  const layout = {
    type,
    typeFrom: options.format ? 'option' : 'header',
    interleaved: { channels, index: chosenChannel(source, channels, options) },
    extents: captureExtents(source, metadata, samples, bytesPerSample(type) * channels),
    railCodes: global['limitline:rails'],
    overrange: global['limitline:overrange'],
    end: samples.offset + samples.length,
  } as const;
  return {
    ...binarySamples(source, layout, options),
    channels,
    passbandHz: global['limitline:passband_hz'],
    sampleRateHz: fact(global['core:sample_rate'], 'header'),
    centerHz: fact(firstFrequencyHz(metadata), 'header'),
    origin: {
      simulated: global['limitline:simulated'],
      fullScaleDbm: global['limitline:full_scale_dbm'],
      gainDb: global['limitline:gain_db'],
      mixer: global['limitline:mixer'],
      inverted: global['limitline:inverted'],
      skippedSeconds: global['limitline:skipped_seconds'],
    },
  };
}

/** The other file of a pair, packed or not, in either letter case. */
function sibling(path: string, extension: string): string {
  const stem = path.replace(/(\.[^./\\]*)?$/, '').replace(/\.sigmf-(meta|data)$/i, '');
  const names = [extension, `${extension}.gz`, extension.toUpperCase()].map((end) => stem + end);
  return names.find((name) => existsSync(name)) ?? names[0];
}

/** The schema library takes 0.1 s to load, which other formats need not wait for. */
async function metadataOf(bytes: Buffer, name: string): Promise<SigmfMetadata> {
  const { parseSigmfMetadata } = await import('./sigmf-metadata.js');
  return parseSigmfMetadata(bytes, name);
}

function datasetPath(meta: ByteSource, { global }: SigmfMetadata): string {
  const name = global['core:dataset'];
  if (name && /[/\\\p{Cc}]/u.test(name)) {
    throw new LimitlineError(
      `${meta.name} names the dataset ${excerpt(name)}. core:dataset must be a bare file name in the same folder.`,
    );
  }
  const path = name ? join(dirname(meta.path), name) : sibling(meta.path, '.sigmf-data');
  if (existsSync(path)) return path;
  const cause = global['core:metadata_only'] ? 'is metadata only' : 'has lost its samples';
  throw new LimitlineError(`${meta.name} ${cause}: there is no ${path}. Put that file beside it.`);
}

/** A `.sigmf-meta` and its dataset; either may be named. */
export const sigmf: FileFormat = {
  name: 'SigMF',
  matches: ({ path, text = '' }) =>
    DATA.test(path)
      ? existsSync(sibling(path, '.sigmf-meta'))
      : META.test(path) || (/^\s*\{/.test(text) && text.includes('"core:')),
  names: DATA,
  async open(file, options) {
    const metaPath = DATA.test(file.path) ? sibling(file.path, '.sigmf-meta') : file.path;
    if (!existsSync(metaPath)) {
      throw new LimitlineError(
        `There is no ${metaPath} to describe ${file.name}. Put it there, or give --format, --rate and --center.`,
      );
    }
    const open = async (path: string): Promise<ByteSource> =>
      path === file.path ? file : openByteSource(path, options);
    const meta = await open(metaPath);
    const metadata = await metadataOf(await readWhole(meta), meta.name);
    const data = await open(datasetPath(meta, metadata));
    const recording = recordingOf(metadata, data, { offset: 0, length: data.size }, options);
    return { ...recording, files: [meta.path, data.path] };
  },
};

/** A tar of one such pair, read in place. */
export const sigmfArchive: FileFormat = {
  name: 'SigMF archive',
  matches: ({ head, name }) =>
    isTar(head) && (head.includes('.sigmf-') || /\.sigmf(\.gz)?$/i.test(name)),
  async open(file, options) {
    const members = await listTar(file);
    const metas = members.filter(({ path }) => META.test(path));
    if (metas.length !== 1) {
      throw new LimitlineError(
        `${file.name} holds ${metas.length} SigMF recordings, not one. Unpack it with tar and name the .sigmf-meta files.`,
      );
    }
    const [meta] = metas;
    const metadata = await metadataOf(await file.read(meta.offset, meta.length), file.name);
    const dataset = metadata.global['core:dataset'];
    const wanted = posix.normalize(
      dataset
        ? posix.join(posix.dirname(meta.path), dataset)
        : meta.path.replace(META, '.sigmf-data'),
    );
    const data = members.find(({ path }) => posix.normalize(path) === wanted);
    if (data) return recordingOf(metadata, file, data, options);
    throw new LimitlineError(`${file.name} lacks its samples, ${excerpt(wanted)}. Pack it again.`);
  },
};
