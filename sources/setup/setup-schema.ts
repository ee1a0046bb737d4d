import { z } from 'zod';
import { isMixer, MAX_IMAGE_REJECTION_DB } from '../../src/calibration/conversion.js';
import { CABLE_LENGTH_RANGE_M } from '../../src/calibration/current-probe.js';
import { TEM_CELL_RANGES } from '../../src/calibration/tem-cell.js';
import { MAX_FREQUENCY_HZ } from '../../src/model/block.js';
import { SIDEBANDS } from '../../src/model/mixer.js';
import { parseHz } from '../../src/units.js';
import { excerpt } from '../text/decode.js';
import { MAX_LEVEL_DB } from './max-level.js';
import { parseYaml } from './parse-yaml.js';

const MAX_LIST_LENGTH = 128;

const between = (low: number, high: number): z.ZodNumber => {
  const error = `must be a number from ${low} to ${high}`;
  return z.number({ error }).min(low, { error }).max(high, { error });
};

const level = z.union(
  [
    between(-MAX_LEVEL_DB, MAX_LEVEL_DB),
    // Anything like "30 dB" or "4,5" was meant as a number.
    z.string().regex(/^(?![\d\s.,+−-]*(db\S*)?$)/i, {
      error:
        'must be a bare number, such as -4.5, without quotes or a unit, or the path of a table',
    }),
  ],
  { error: 'must be a number or the path of a table' },
);

function hertzOf(value: unknown): unknown {
  try {
    return typeof value === 'string' ? parseHz(value) : value;
  } catch {
    return value;
  }
}

const NO_FREQUENCY = { error: 'must be a frequency, such as 2.5GHz or 2.5e9' };
const frequency = z.preprocess(
  hertzOf,
  z.number(NO_FREQUENCY).min(1, NO_FREQUENCY).max(MAX_FREQUENCY_HZ, NO_FREQUENCY),
);

const text = z
  .string({ error: 'must be text' })
  .trim()
  .max(10_000, { error: 'is too long' })
  .optional();
const flag = z.boolean({ error: 'must be true or false' }).optional();

function section<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  const keys = Object.keys(shape);
  const remedy = (key: string): string => {
    const start = key.replace(/[^a-z]/gi, '').toLowerCase();
    const like = keys.filter((known) => start && known.toLowerCase().startsWith(start));
    return like.length ? `Did you mean ${like.join(' or ')}?` : `It takes ${keys.join(', ')}.`;
  };
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? `has the unknown key ${excerpt(issue.keys[0])}. ${remedy(issue.keys[0])}`
        : `must be a section, with keys such as ${keys.slice(1, 3).join(' or ')}`,
  });
}

/** The arguments of a refinement that wants from `least` to one of `keys`. */
function oneOf(least: 0 | 1, ...keys: string[]): [(value: object) => boolean, string] {
  const count = (value: object): number => keys.filter((key) => key in value).length;
  return [
    (value) => count(value) >= least && count(value) <= 1,
    `${least ? 'needs exactly' : 'takes only'} one of ${keys.join(', ')}`,
  ];
}

function list<Item extends z.ZodType>(item: Item): z.ZodOptional<z.ZodArray<Item>> {
  const error = `must be a list of at most ${MAX_LIST_LENGTH} entries`;
  return z.array(item, { error }).max(MAX_LIST_LENGTH, { error }).optional();
}

const [hasOneLevel, ONE_LEVEL] = oneOf(1, 'gainDb', 'lossDb', 'touchstone');

export const SETUP_FILE = section({
  version: z.literal(1, { error: 'must be 1; a later one needs a newer limitline' }).optional(),
  receiver: section({
    name: text,
    fullScaleDbm: level.optional(),
    gains: list(section({ gainDb: between(-200, 200), fullScaleDbm: level })).refine(
      (gains = []) => new Set(gains.map(({ gainDb }) => gainDb)).size === gains.length,
      'lists a gain twice',
    ),
    bandwidthHz: frequency.optional(),
  })
    .refine(...oneOf(0, 'fullScaleDbm', 'gains'))
    .optional(),
  path: list(
    section({
      name: text,
      gainDb: level.optional(),
      lossDb: level.optional(),
      touchstone: z.string({ error: 'must be the path of a file' }).optional(),
      loHz: frequency.optional(),
      sideband: z.enum(SIDEBANDS, { error: 'must be upper or lower' }).optional(),
      upconverterLoHz: frequency.optional(),
      imageRejectionDb: between(0, MAX_IMAGE_REJECTION_DB).optional(),
    })
      .refine((part) => isMixer(part) || hasOneLevel(part), ONE_LEVEL)
      .refine(...oneOf(0, 'gainDb', 'lossDb'))
      .refine(
        (part) => !isMixer(part) || part.touchstone === undefined,
        'is a mixer, and S21 holds no conversion loss. Give lossDb or gainDb',
      ),
  ),
  antenna: section({
    name: text,
    factorDbPerM: level.optional(),
    gainDbi: level.optional(),
    sizeM: between(0.001, 100).optional(),
    magneticFactorDbSPerM: level.optional(),
  })
    .refine(...oneOf(1, 'factorDbPerM', 'gainDbi', 'magneticFactorDbSPerM'))
    .optional(),
  distanceM: between(0.01, 1000).optional(),
  deviceAntennaGainDbi: level.optional(),
  lisn: section({ name: text, factorDb: level }).optional(),
  currentProbe: section({
    name: text,
    transferImpedanceDbOhm: level.optional(),
    cableLengthM: between(...CABLE_LENGTH_RANGE_M),
    transferAdmittanceDbS: level.optional(),
  })
    .refine(...oneOf(1, 'transferImpedanceDbOhm', 'transferAdmittanceDbS'))
    .optional(),
  temCell: section({
    name: text,
    septumHeightM: between(...TEM_CELL_RANGES.septumHeightM),
    highestHz: frequency,
    deviceSizeM: between(...TEM_CELL_RANGES.deviceSizeM),
    impedanceOhm: between(...TEM_CELL_RANGES.impedanceOhm).optional(),
    directivity: between(...TEM_CELL_RANGES.directivity).optional(),
    strongestOrientation: flag,
  }).optional(),
  uncertaintyDb: between(0, 30).optional(),
  device: section({
    name: text,
    maker: text,
    model: text,
    serial: text,
    firmware: text,
    description: text,
    subclass: text,
    dataPort: flag,
    frequencyControls: z
      .enum(['none', 'preset', 'open'], { error: 'must be none, preset or open' })
      .optional(),
    fixedAntenna: flag,
    indoorOnly: flag,
    noOutdoorAntenna: flag,
    imagingOnly: flag,
    operatorSwitch: flag,
    manualStatements: flag,
    peakMethod: text,
  }).optional(),
});

/** A set-up as it is written, with the paths of its tables. */
export type SetupFile = z.infer<typeof SETUP_FILE>;

const TEXT_KEYS = ['name', 'maker', 'model', 'serial', 'firmware', 'description'];

export function parseSetupFile(source: string): SetupFile {
  return parseYaml(source, SETUP_FILE, 'the set-up', TEXT_KEYS);
}
