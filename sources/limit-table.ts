import { LimitlineError } from '../src/errors.js';
import { averageMask, LIMITS_FORMAT, shifted } from '../src/limits/segments.js';
import { meterIn, type Detector } from '../src/model/detectors/table.js';
import { fieldStrengthOffsetDb } from '../src/model/field.js';
import type { LimitClass, Mask, Segment } from '../src/model/limit-class.js';
import { parseTable, type ParsedTable } from './setup/parse-table.js';
import { excerpt } from './text/decode.js';

/** How a heading names a detector that is no meter; the first that matches counts. */
const DETECTOR_NAMES: [RegExp, Detector][] = [
  [/\bpeak\b|\bpk\b/i, 'peak'],
  [/\brms\b|\/ ?mhz/i, 'rms'],
];

const EXAMPLES = '"RMS (dBm)", "Quasi-peak (dBuV/m at 3 m)" or "CISPR average (dBuV)"';

function unitOf(heading: string): { unit: LimitClass['unit']; offsetDb: number } | undefined {
  if (/dbm/i.test(heading)) return { unit: 'dBm EIRP', offsetDb: 0 };
  if (!/db ?\(?[uµμ]v/i.test(heading)) return undefined;
  if (!/v\)? ?\/ ?m/i.test(heading)) return { unit: 'dBuV', offsetDb: 0 };
  const distanceM = Number(/(\d+(?:[.,]\d+)?) ?m\b/i.exec(heading)?.[1].replace(',', '.'));
  return distanceM > 0
    ? { unit: 'dBm EIRP', offsetDb: -fieldStrengthOffsetDb(distanceM) }
    : undefined;
}

/** Rows are corners. Between them the line is straight against log f; a repeated frequency is a step. */
function segmentsOf({ frequenciesHz, valuesDb }: ParsedTable): Segment[] {
  return frequenciesHz.slice(1).flatMap((toHz, i) => {
    const [fromHz, level, toLevel] = [frequenciesHz[i], valuesDb[i], valuesDb[i + 1]];
    return fromHz === toHz ? [] : [{ fromHz, toHz, level, ...(toLevel !== level && { toLevel }) }];
  });
}

/** A limit line as two columns: frequency, and a level whose heading names detector and unit. */
export function parseLimitTable(text: string, name: string): LimitClass {
  const table = parseTable(text, name);
  const detector =
    meterIn(table.heading) ?? DETECTOR_NAMES.find(([pattern]) => pattern.test(table.heading))?.[1];
  const scale = unitOf(table.heading);
  if (!detector || !scale) {
    const lacking = detector ? 'its unit (and the distance, for a field)' : 'its detector';
    throw new LimitlineError(
      `${name}: the heading ${excerpt(table.heading)} does not say ${lacking}. Write it as ${EXAMPLES}.`,
    );
  }
  const bandwidth = /[\d.]* ?[kmg]hz/i.exec(table.heading)?.[0].trim();
  if (bandwidth && !(detector === 'rms' && /^1? ?mhz$/i.test(bandwidth))) {
    throw new LimitlineError(
      `${name}: a table is for RMS in 1 MHz or for the CISPR bandwidths. For another, write a limit file.`,
    );
  }
  const segments = shifted(segmentsOf(table), scale.offsetDb);
  if (segments.length === 0 || (segments[0].fromHz === 0 && segments[0].toLevel !== undefined)) {
    throw new LimitlineError(
      `${name}: a limit line needs two frequencies or more, and cannot slope from 0 Hz.`,
    );
  }
  const mask: Mask =
    detector === 'rms'
      ? averageMask('–', segments)
      : { id: detector, title: detector, clause: '–', detector, segments };
  const standard = "The user's own limit table";
  return {
    ...LIMITS_FORMAT,
    id: name,
    title: table.heading,
    standard,
    unit: scale.unit,
    masks: [mask],
  };
}
