import { LimitlineError } from '../../../src/errors.js';
import { excerpt } from '../../text/decode.js';
import {
  chosenChannel,
  damaged,
  MAX_CHANNELS,
  MAX_SEGMENTS,
  requireCount,
} from '../containers/checks.js';
import type { FileFormat, FileOptions, OpenFile } from '../format.js';
import { binarySamples, segments, type BinaryLayout } from '../samples/binary-samples.js';
import { bytesPerSample, findSampleType, type SampleType } from '../samples/sample-type.js';

interface NumpyArray {
  readonly type: SampleType;
  /** As NumPy shows it. */
  readonly shape: readonly number[];
  /** The axes longer than 1, in the order of storage: the last runs fastest. */
  readonly axes: readonly number[];
  readonly offset: number;
}

type Arrangement = BinaryLayout & { readonly channels: number; readonly tookLayout?: boolean };

function sampleTypeOf(file: OpenFile, descr: string): SampleType {
  const [, order, kind, bytes] = /^([<>|=]?)([iufc])(\d+)$/.exec(descr) ?? [];
  const name = kind === 'c' ? `cf${4 * Number(bytes)}` : `r${kind}${8 * Number(bytes)}`;
  const type = findSampleType(`${name}_${order === '>' ? 'be' : 'le'}`);
  if (type) return type;
  throw new LimitlineError(
    `${file.name} has the dtype ${excerpt(descr)}. Save it as float32 or complex64, as with x.astype('float32').`,
  );
}

async function readHeader(file: OpenFile): Promise<NumpyArray> {
  const start = await file.read(0, 12);
  const [at, length] = start[6] === 1 ? [10, start.readUInt16LE(8)] : [12, start.readUInt32LE(8)];
  const text = (
    await file.read(at, requireCount(file, 'header size', length, [1, 65535]))
  ).toString('latin1');
  const descr = /'descr': *(?:'([^']*)'|(\[))/.exec(text);
  const sizes = /'shape': *\(([\d, L]*)\)/.exec(text)?.[1];
  if (!descr || sizes === undefined) throw damaged(file, 'its header lacks descr or shape');
  const shape = (sizes.match(/\d+/g) ?? []).map((size) =>
    requireCount(file, 'shape', Number(size)),
  );
  const axes = shape.filter((size) => size !== 1);
  return {
    type: sampleTypeOf(file, descr[1] ?? 'structured'),
    shape,
    axes: /'fortran_order': *True/.test(text) ? axes.reverse() : axes,
    offset: at + length,
  };
}

function arrange(
  file: OpenFile,
  { type, shape, axes, offset }: NumpyArray,
  options: FileOptions,
): Arrangement {
  const refuse = (remedy: string): LimitlineError =>
    new LimitlineError(
      `${file.name} is an array of shape (${shape.slice(0, 8).join(', ')}). ${remedy}`,
    );
  if (axes.length > 2) throw refuse('Save the one record that you mean as an array of one axis.');
  const [rows, columns] = axes.length === 2 ? axes : [1, axes[0] ?? 1];
  const rowBytes = columns * bytesPerSample(type);
  const all = [{ offset, length: requireCount(file, 'size in bytes', rows * rowBytes) }];

  if (options.layout === 'iq' && !type.complex) {
    if (rows > 1 && columns !== 2) throw refuse('For I/Q, save it as complex64: I + 1j * Q.');
    return { type: { ...type, complex: true }, extents: all, channels: 1, tookLayout: true };
  }
  if (axes.length < 2) return { type, extents: all, channels: 1 };
  if (options.layout === 'segments') {
    if (rows > columns || rows > MAX_SEGMENTS) {
      throw refuse(
        'Segments must be its rows, stored one after another: save np.ascontiguousarray of them.',
      );
    }
    return {
      type,
      extents: segments({ offset, length: rowBytes }, rows),
      channels: 1,
      tookLayout: true,
    };
  }
  const channels = Math.min(rows, columns);
  if (options.channel === undefined || channels > MAX_CHANNELS) {
    throw refuse(
      `That could be ${channels} channels, segments or I and Q. Give --channel N, --layout segments or --layout iq.`,
    );
  }
  const index = chosenChannel(file, channels, options);
  return rows > columns
    ? { type, extents: all, interleaved: { channels, index }, channels }
    : { type, extents: [{ offset: offset + index * rowBytes, length: rowBytes }], channels };
}

/** An array says neither its rate nor its unit, so its values are shares of full scale. */
export const npy: FileFormat = {
  name: 'NumPy .npy',
  matches: ({ head }) => head.toString('latin1', 0, 6) === '\x93NUMPY',
  async open(file, options) {
    const layout = arrange(file, await readHeader(file), options);
    if (layout.channels === 1) chosenChannel(file, 1, options);
    const { channels, tookLayout } = layout;
    return { ...binarySamples(file, layout, options), channels, tookLayout };
  },
};
