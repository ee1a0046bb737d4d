import { LimitlineError } from '../../../src/errors.js';
import { parseNumber } from '../../text/numbers.js';
import type { ByteRange } from '../containers/byte-source.js';
import { chosenChannel, damaged, MAX_CHANNELS } from '../containers/checks.js';
import type { FileFormat, OpenFile } from '../format.js';
import { binarySamples } from '../samples/binary-samples.js';
import { findSampleType, type SampleType } from '../samples/sample-type.js';
import { ENVELOPE, notSamples, rateFromStep, requireTimeAxis } from '../samples/volts.js';
import { scopeCalibrationOf } from './front-end.js';
import { parseBlockHeader } from './ieee-block.js';
import { tektronixRails } from './tektronix-rails.js';

/** The settings as text, and the block that follows them. */
interface Curve {
  readonly preamble: string;
  readonly data: ByteRange;
}

const MAX_PREAMBLE_BYTES = 4096;
const KINDS: Partial<Record<string, string>> = { RI: 'i', RP: 'u', FP: 'f' };

async function curveAt(file: OpenFile, at: number): Promise<Curve | undefined> {
  const bytes = await file.read(at, Math.min(MAX_PREAMBLE_BYTES, file.size - at));
  const text = bytes.toString('latin1');
  const mark = /:CURVE?\s(?=#)/i.exec(text);
  const block = mark && parseBlockHeader(bytes, mark.index + mark[0].length);
  if (!block) return undefined;
  return { preamble: text.slice(0, mark.index), data: { ...block, offset: at + block.offset } };
}

/** A file of several channels is their curves, one after another. */
async function curvesOf(file: OpenFile): Promise<Curve[]> {
  const curves: Curve[] = [];
  for (let at = 0; at < file.size && curves.length < MAX_CHANNELS;) {
    const curve = await curveAt(file, at);
    if (!curve) break;
    curves.push(curve);
    at = curve.data.offset + curve.data.length;
  }
  if (curves.length > 0) return curves;
  throw new LimitlineError(
    `${file.name} has no binary :CURVE block. Save it again as .isf, in a binary encoding.`,
  );
}

/** A setting by its short name, which the long one starts with: YMU finds YMULT. */
function setting({ preamble }: Curve, shortName: string): string {
  const pattern = new RegExp(`(?:^|[;:])${shortName}\\w* +("[^"]*"|[^;]*)`, 'i');
  return (pattern.exec(preamble)?.[1] ?? '').replaceAll('"', '').trim();
}

function sampleTypeOf(file: OpenFile, curve: Curve): SampleType {
  const kind = KINDS[setting(curve, 'BN_F').toUpperCase()];
  const order = /^LSB/i.test(setting(curve, 'BYT_O')) ? 'le' : 'be';
  const type = findSampleType(`r${kind}${8 * Number(setting(curve, 'BYT_N'))}_${order}`);
  if (type) return type;
  throw damaged(file, 'its BYT_NR and BN_FMT name no sample type');
}

export const tektronixIsf: FileFormat = {
  name: 'Tektronix .isf',
  matches: ({ head }) => /^\s*:WFM(P|O)\w*:/i.test(head.toString('latin1', 0, 32)),
  async open(file, options) {
    const curves = await curvesOf(file);
    const curve = curves[chosenChannel(file, curves.length, options)];
    if (/^ENV/i.test(setting(curve, 'PT_F'))) throw notSamples(file, ENVELOPE);
    requireTimeAxis(file, setting(curve, 'XUN'));
    const [scale, zeroCode, zeroLevel, stepSeconds] = ['YMU', 'YOF', 'YZE', 'XIN'].map((name) =>
      parseNumber(setting(curve, name)),
    );
    const type = sampleTypeOf(file, curve);
    const layout = {
      type,
      scaling: { scale, offset: zeroLevel - zeroCode * scale },
      railCodes: tektronixRails(type.number),
      extents: [curve.data],
    };
    return {
      ...binarySamples(file, layout, options),
      ...scopeCalibrationOf(file, { unit: setting(curve, 'YUN') }),
      averaged: /average/i.test(setting(curve, 'WFI')),
      channels: curves.length,
      sampleRateHz: rateFromStep(file, stepSeconds),
    };
  },
};
