import { posix } from 'node:path';
import { LimitlineError } from '../../../src/errors.js';
import { decodeText, excerpt } from '../../text/decode.js';
import { parseNumber } from '../../text/numbers.js';
import { chosenChannel, damaged, MAX_CHANNELS, requireCount } from '../containers/checks.js';
import { isTar, listTar, type TarMember } from '../containers/tar.js';
import { fact, type FileFormat, type OpenFile, type Piece } from '../format.js';
import { binarySamples } from '../samples/binary-samples.js';
import { bytesPerSample, findSampleType, type SampleType } from '../samples/sample-type.js';
import { calibrationOf, NO_RAILS } from '../samples/volts.js';

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The text of the first element with this name. The description is flat, so that is enough. */
function element(xml: string, name: string): string | undefined {
  const text = new RegExp(`<${name}(?:\\s[^<>]*)?>([^<]*)<`).exec(xml)?.[1];
  return text?.trim().replace(/&(amp|lt|gt|quot|apos);/g, (_, entity: string) => ENTITIES[entity]);
}

function numberIn(xml: string, name: string): number | undefined {
  const text = element(xml, name);
  return text ? parseNumber(text) : undefined;
}

/** Newer analysers give it as a key among the user data, in place of an element. */
function centerHzOf(xml: string): number | undefined {
  const key = /<Key name="Ch\d+_CenterFrequency\[Hz\]">([^<]+)</.exec(xml)?.[1];
  return numberIn(xml, 'CenterFrequency') ?? (key ? parseNumber(key) : undefined);
}

/** The bandwidth that a channel was taken in, where the user data has it. Channels count from 1. */
function passbandHzOf(xml: string, index: number): number | undefined {
  const keys = [...xml.matchAll(/<Key name="Ch(\d+)_MeasBandwidth\[Hz\]">([^<]+)</g)];
  const key = keys.find(([, channel]) => Number(channel) === index + 1) ?? keys.at(0);
  const hz = key && parseNumber(key[2].trim());
  return hz !== undefined && hz > 0 && hz < Infinity ? hz : undefined;
}

async function descriptionOf(file: OpenFile, members: readonly TarMember[]): Promise<string> {
  const member = members.find(({ path }) => /\.xml$/i.test(path));
  const xml = member ? decodeText(await file.read(member.offset, member.length)) : '';
  if (xml.includes('<RS_IQ_TAR_FileFormat')) return xml.replace(/<!--.*?(?:-->|$)/gs, '');
  throw new LimitlineError(
    `${file.name} is a tar archive with no iq.tar description or SigMF recording in it. If it is whole, unpack it and name the capture.`,
  );
}

function sampleTypeOf(file: OpenFile, format: string, dataType: string): SampleType {
  const number = dataType.replace(/^(i)nt|^(f)loat/, '$1$2');
  const type = findSampleType((format === 'real' ? 'r' : 'c') + number);
  const known = ['real', 'complex'].includes(format) || (format === 'polar' && number[0] === 'f');
  if (type && known) return type;
  throw damaged(
    file,
    `its samples are ${excerpt(`${format} ${dataType}`)}, which is no known type`,
  );
}

async function* cartesian(polar: AsyncIterable<Piece>, scale: number): AsyncGenerator<Piece> {
  for await (const piece of polar) {
    const { samples } = piece;
    for (let i = 0; i < samples.length; i += 2) {
      const [magnitude, phase] = [samples[i] * scale, samples[i + 1]];
      samples[i] = magnitude * Math.cos(phase);
      samples[i + 1] = magnitude * Math.sin(phase);
    }
    yield piece;
  }
}

export const iqTar: FileFormat = {
  name: 'Rohde & Schwarz iq.tar',
  matches: ({ head }) => isTar(head),
  async open(file, options) {
    const members = await listTar(file);
    const xml = await descriptionOf(file, members);
    const dataName = element(xml, 'DataFilename') ?? '';
    const data = members.find(({ path }) => posix.basename(path) === dataName);
    if (!data) throw damaged(file, `it lacks its data file ${excerpt(dataName)}`);

    const format = element(xml, 'Format') ?? '';
    const type = sampleTypeOf(file, format, element(xml, 'DataType') ?? '');
    const channels = requireCount(
      file,
      'NumberOfChannels',
      numberIn(xml, 'NumberOfChannels') ?? 1,
      [1, MAX_CHANNELS],
    );
    const count = requireCount(file, 'Samples', numberIn(xml, 'Samples') ?? NaN);
    const scale = numberIn(xml, 'ScalingFactor') ?? 1;
    if (!(scale > 0)) throw damaged(file, `its ScalingFactor is ${scale}`);
    const layout = {
      type,
      interleaved: { channels, index: chosenChannel(file, channels, options) },
      // In polar form the factor applies to the magnitude alone.
      scaling: { scale: format === 'polar' ? 1 : scale, offset: 0 },
      railCodes: type.number.startsWith('f') ? NO_RAILS : undefined,
      extents: [{ offset: data.offset, length: count * channels * bytesPerSample(type) }],
      end: data.offset + data.length,
    };
    const samples = binarySamples(file, layout, options);
    return {
      ...samples,
      ...calibrationOf(file, { unit: 'V', magnitude: type.complex ? 'RMS' : undefined }),
      read: format === 'polar' ? () => cartesian(samples.read(), scale) : samples.read,
      channels,
      passbandHz: passbandHzOf(xml, layout.interleaved.index),
      sampleRateHz: fact(numberIn(xml, 'Clock'), 'header'),
      centerHz: type.complex ? fact(centerHzOf(xml), 'header') : undefined,
    };
  },
};
