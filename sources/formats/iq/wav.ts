import { LimitlineError } from '../../../src/errors.js';
import { formatHz } from '../../../src/units.js';
import { decodeText } from '../../text/decode.js';
import type { ByteRange } from '../containers/byte-source.js';
import { chosenChannel, damaged, MAX_CHANNELS, requireCount } from '../containers/checks.js';
import { listChunks } from '../containers/riff.js';
import { fact, type Fact, type FileFormat, type FileOptions, type OpenFile } from '../format.js';
import { binarySamples } from '../samples/binary-samples.js';
import type { Encoding } from '../samples/decoder.js';
import { Fields } from '../samples/fields.js';
import { parseSampleType, type NumberType } from '../samples/sample-type.js';
import { factsFromName } from './file-name.js';

const [PCM, FLOAT, EXTENSIBLE] = [1, 3, 0xfffe];

/** By format tag, then by bits. */
const NUMBER_TYPES: Partial<Record<number, Partial<Record<number, NumberType>>>> = {
  [PCM]: { 8: 'u8', 16: 'i16', 24: 'i24', 32: 'i32' },
  [FLOAT]: { 32: 'f32', 64: 'f64' },
};

/** After two Windows time stamps. */
const AUXI_CENTER_AT = 32;

export const RIFF_HEADER_BYTES = 12;

export function startsAsWav(head: Buffer): boolean {
  return /^(RIFF|RF64|BW64).{4}WAVE/s.test(head.toString('latin1', 0, RIFF_HEADER_BYTES));
}

/** From the bytes of the fmt chunk. */
export function encodingOf(
  file: Pick<OpenFile, 'name'>,
  bytes: Buffer,
  options: FileOptions,
): Required<Pick<Encoding, 'type' | 'interleaved'>> {
  const format = new Fields(bytes);
  const extensible = format.u16(0) === EXTENSIBLE && bytes.length >= 26;
  const tag = format.u16(extensible ? 24 : 0);
  const tracks = requireCount(file, 'number of channels', format.u16(2), [1, MAX_CHANNELS]);
  const bits = 8 * Math.ceil(format.u16(14) / 8);
  const number = NUMBER_TYPES[tag]?.[bits];
  if (!number) {
    throw new LimitlineError(
      `${file.name} is a WAV of format ${tag} with ${bits} bits. Save it as plain PCM of 8 to 32 bits, or as float.`,
    );
  }
  const type = options.format ? parseSampleType(options.format) : { number, complex: tracks === 2 };
  const channels = type.complex ? Math.ceil(tracks / 2) : tracks;
  return { type, interleaved: { channels, index: chosenChannel(file, channels, options) } };
}

/** XML from SDR Console; a binary record from SDR#, HDSDR, SDRuno and SpectraVue. */
export function auxiCenterHz(auxi: Buffer): number | undefined {
  const text = decodeText(auxi);
  if (/^\s*</.test(text)) return Number(/RadioCenterFreq="([\d.]+)"/.exec(text)?.[1]) || undefined;
  return (auxi.length >= AUXI_CENTER_AT + 4 && auxi.readUInt32LE(AUXI_CENTER_AT)) || undefined;
}

async function centerOf(
  file: OpenFile,
  auxi: ByteRange | undefined,
  options: FileOptions,
): Promise<Fact<number> | undefined> {
  // SDR++ and SDR# name their demodulated audio after the tuning too.
  const isAudio = /^audio_\d+Hz|Hz_AF\./.test(file.name);
  const named = isAudio ? undefined : factsFromName(file.name).centerHz;
  const stated = auxi && auxiCenterHz(await file.read(auxi.offset, auxi.length));
  // The binary record has only 32 bits for it.
  if (!stated || (named && named >= 2 ** 32 && stated < 2 ** 32)) return fact(named, 'name');
  if (named && Math.abs(named - stated) >= 1e3 && options.centerHz === undefined) {
    options.onWarning?.(
      `${file.name} is named for ${formatHz(named)}, but its header says ${formatHz(stated)}, which is used. Give --center if that is wrong.`,
    );
  }
  return fact(stated, 'header');
}

/** Two channels are I and Q; any other number are real. */
export const wav: FileFormat = {
  name: 'WAV',
  matches: ({ head }) => startsAsWav(head),
  async open(file, options) {
    const { chunks, warnings } = await listChunks(file);
    const [fmt, data] = [chunks.get('fmt '), chunks.get('data')];
    if (!fmt || fmt.length < 16 || !data) throw damaged(file, 'it lacks its fmt or data chunk');
    const format = await file.read(fmt.offset, fmt.length);
    const encoding = encodingOf(file, format, options);
    const typeFrom = options.format ? 'option' : 'header';
    return {
      ...binarySamples(file, { ...encoding, typeFrom, extents: [data] }, options),
      origin: warnings.length > 0 ? { warnings } : undefined,
      channels: encoding.interleaved.channels,
      sampleRateHz: fact(format.readUInt32LE(4), 'header'),
      centerHz: encoding.type.complex
        ? await centerOf(file, chunks.get('auxi'), options)
        : undefined,
    };
  },
};
