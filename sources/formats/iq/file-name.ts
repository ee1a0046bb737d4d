import { parseHz } from '../../../src/units.js';
import { findSampleType } from '../samples/sample-type.js';

/** What SDR programs write into a recording's name. */
export interface NameFacts {
  readonly format?: string;
  readonly sampleRateHz?: number;
  readonly centerHz?: number;
}

/** Extensions that are not datatypes themselves. URH counts the bits of I and Q together. */
const FORMATS = new Map([
  ['cfile', 'cf32'],
  ['complex', 'cf32'],
  ['complex16s', 'cs8'],
  ['complex16u', 'cu8'],
  ['complex32s', 'cs16'],
  ['complex32u', 'cu16'],
  ['fc32', 'cf32'],
  ['fc64', 'cf64'],
  ['sc16', 'cs16'],
  ['sc8', 'cs8'],
]);

/** gqrx_20260102_030405_CENTRE_RATE_fc.raw */
const GQRX = /gqrx_\d{8}_\d{6}_(\d+)_(\d+)_fc/i;
/** URH: HackRF-20260102_030405-433_92MHz-2MSps-2MHz, with _ for the point and the bandwidth last. */
const URH = /-(\d+(?:[_,]\d+)?[kmg]?)Hz-(\d+(?:[_,]\d+)?[kmg]?)Sps/i;
/** rtl_433, SDR#, SDR++ and HDSDR: a number and its unit, set off from the rest. */
const QUANTITY = /(?<![a-z\d.,])(\d+(?:\.\d+)?)([a-z]+)(?![a-z\d])/gi;

/** The one value that the name gives in these units. Two different ones settle nothing. */
function onlyValue(name: string, isUnit: (unit: string) => boolean): number | undefined {
  const found = [...name.matchAll(QUANTITY)].filter(([, , unit]) => isUnit(unit));
  const values = new Set(found.map(([text]) => parseHz(text)));
  return values.size === 1 ? [...values][0] : undefined;
}

export function factsFromName(fileName: string): NameFacts {
  const name = fileName.replace(/\.gz$/i, '');
  const extension = /\.(\w+)$/.exec(name)?.[1].toLowerCase() ?? '';
  const format = findSampleType(extension) ? extension : FORMATS.get(extension);
  const gqrx = GQRX.exec(name);
  const both = gqrx ?? URH.exec(name);
  if (both) {
    const [centerHz, sampleRateHz] = both
      .slice(1)
      .map((text) => parseHz(text.replace(/[_,]/, '.')));
    return { format: format ?? (gqrx ? 'cf32' : undefined), centerHz, sampleRateHz };
  }
  return {
    format,
    // A small m is more likely the distance in metres.
    centerHz: onlyValue(name, (unit) => unit === 'M' || /^[kmg]?hz$/i.test(unit)),
    sampleRateHz: onlyValue(name, (unit) => /^(k|[kmg]?sps)$/i.test(unit)),
  };
}
