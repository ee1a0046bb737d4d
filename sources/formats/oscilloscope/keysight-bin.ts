import type { ByteRange } from '../containers/byte-source.js';
import { chosenChannel, damaged, MAX_SEGMENTS, requireCount } from '../containers/checks.js';
import type { FileFormat, FileOptions, OpenFile } from '../format.js';
import { binarySamples, type Extent } from '../samples/binary-samples.js';
import { Fields } from '../samples/fields.js';
import { ENVELOPE, NO_RAILS, notSamples, rateFromStep, requireTimeAxis } from '../samples/volts.js';
import { scopeCalibrationOf } from './front-end.js';

/** One channel, or one segment of a channel. */
interface Waveform {
  readonly label: string;
  readonly segment: number;
  readonly stepSeconds: number;
  readonly horizontalUnit: string;
  readonly verticalUnit: string;
  readonly averaged: boolean;
  /** What it holds, if not samples. */
  readonly other?: string;
  /** Its last buffer, after which the next waveform starts. */
  readonly data: ByteRange;
}

const WAVEFORM_HEADER_BYTES = 140;
const UNITS = ['', 'V', 's', 'constant', 'A', 'dB', 'Hz'];
const AVERAGE_WAVEFORM = 3;
const ENVELOPE_BUFFERS = [2, 3];
const FLOAT_BUFFERS = [0, 1];

/** Version 03 has 64-bit sizes, which make the file's and the buffers' headers longer. */
function smallHeaderBytes({ head }: OpenFile): number {
  return head.toString('latin1', 2, 4) === '03' ? 16 : 12;
}

function otherContent(buffer: Fields): string | undefined {
  if (ENVELOPE_BUFFERS.includes(buffer.u16(4))) return ENVELOPE;
  const analog = FLOAT_BUFFERS.includes(buffer.u16(4)) && buffer.u16(6) === 4;
  return analog ? undefined : 'digital lines or a histogram on that channel';
}

/** Undefined if the file ends before the waveform's samples begin. */
async function waveformAt(file: OpenFile, at: number): Promise<Waveform | undefined> {
  if (at + WAVEFORM_HEADER_BYTES > file.size) return undefined;
  const header = new Fields(await file.read(at, WAVEFORM_HEADER_BYTES));
  const size = requireCount(file, 'header size', header.u32(0), [WAVEFORM_HEADER_BYTES, 4096]);
  const buffers = requireCount(file, 'number of buffers', header.u32(8), [1, 64]);
  const small = smallHeaderBytes(file);
  let data = { offset: at, length: size };
  let other: string | undefined;
  for (let i = 0; i < buffers; i++) {
    const start = data.offset + data.length;
    if (start + small > file.size) return undefined;
    const buffer = new Fields(await file.read(start, small));
    data = {
      offset: start + requireCount(file, 'buffer header size', buffer.u32(0), [small, 4096]),
      length: requireCount(file, 'buffer size', small === 16 ? buffer.u64(8) : buffer.u32(8)),
    };
    other ??= otherContent(buffer) ?? (i > 0 ? ENVELOPE : undefined);
  }
  return {
    label: header.text(112, 16),
    segment: header.u32(136),
    stepSeconds: header.f64(32),
    horizontalUnit: UNITS[header.u32(48)] ?? '',
    verticalUnit: UNITS[header.u32(52)] ?? '',
    averaged: header.u32(4) === AVERAGE_WAVEFORM,
    other,
    data,
  };
}

/** A waveform continues the channel that has its label and the segment before it. */
async function channelsOf(file: OpenFile, { onWarning }: FileOptions): Promise<Waveform[][]> {
  let at = smallHeaderBytes(file);
  const claimed = new Fields(await file.read(0, at)).u32(at - 4);
  requireCount(file, 'number of waveforms', claimed, [1, MAX_SEGMENTS]);
  const channels: Waveform[][] = [];
  const awaiting = new Map<string, Waveform[]>();
  for (let count = 0; count < claimed; count++) {
    const waveform = await waveformAt(file, at);
    if (!waveform) {
      if (count === 0) throw damaged(file, 'it ends inside its first header');
      onWarning?.(`${file.name} is cut short: it holds ${count} of ${claimed} waveforms.`);
      break;
    }
    const { label, segment, data } = waveform;
    const channel = awaiting.get(`${segment} ${label}`) ?? [];
    if (channel.push(waveform) === 1) channels.push(channel);
    awaiting.delete(`${segment} ${label}`);
    awaiting.set(`${segment + 1} ${label}`, channel);
    at = data.offset + data.length;
  }
  return channels;
}

/** Samples are float volts, with the probe's factor already in them. */
export const keysightBin: FileFormat = {
  name: 'Keysight or Rigol .bin',
  matches: ({ head }) => /^[AR]G(01|03|10)/.test(head.toString('latin1', 0, 4)),
  async open(file, options) {
    const channels = await channelsOf(file, options);
    const waveforms = channels[chosenChannel(file, channels.length, options)];
    const [{ stepSeconds, horizontalUnit, verticalUnit, averaged }] = waveforms;
    const other = waveforms.find((waveform) => waveform.other)?.other;
    if (other) throw notSamples(file, other);
    requireTimeAxis(file, horizontalUnit);
    const extents = waveforms.map(({ data }, i): Extent => ({
      ...data,
      breakBefore: i ? 'gap' : undefined,
    }));
    const layout = {
      type: { number: 'f32', complex: false },
      railCodes: NO_RAILS,
      extents,
    } as const;
    return {
      ...binarySamples(file, layout, options),
      ...scopeCalibrationOf(file, { unit: verticalUnit }),
      averaged,
      channels: channels.length,
      sampleRateHz: rateFromStep(file, stepSeconds),
    };
  },
};
