import { formatDegrees } from '../src/model/azimuth.js';
import { descriptionOf } from '../src/model/detectors/table.js';
import type { FrequencyRange } from '../src/model/range.js';
import type {
  AngleLevel,
  Capture,
  Check,
  CheckStatus,
  RankedEmission,
  Result,
  ResultTrace,
} from '../src/model/result.js';
import type { LevelUnit } from '../src/model/trace.js';
import { formatHz, formatSeconds } from '../src/units.js';
import { boundsWording, marginBound } from './bounds-wording.js';

export const SIMULATED = 'Simulated input: this says nothing about a real device.';

export function detectorName({ detector, analyser }: ResultTrace): string {
  return analyser ? `Analyser's ${analyser.detector ?? 'trace'}` : descriptionOf(detector).title;
}

export function statusWord(status: CheckStatus): string {
  return status === 'not-measured' ? 'not measured' : status.toUpperCase();
}

/** A pass never stands alone unless it is complete. */
export function verdictWord({ verdict, complete }: Result): string {
  return verdict === 'pass' && !complete ? 'PASS (partial)' : statusWord(verdict);
}

export function unitName(unit: LevelUnit): string {
  return unit === 'dBuV' ? 'dBµV' : unit;
}

/** Two decimals, as on a test report. A margin just under zero keeps its sign. */
export function decibels(db: number | null | undefined): string {
  return db === null || db === undefined ? '' : db.toFixed(2);
}

export function signedDecibels(db: number | null | undefined): string {
  return (db ?? -1) >= 0 ? `+${decibels(db)}` : decibels(db);
}

/** With ≥ or ≤ where it is only a bound, as is `marginText`. */
export function levelText(check: Check, { unit }: Result): string {
  return boundsWording(check, unit).levelPrefix + decibels(check.level);
}

export function marginText(check: Check | undefined, { unit }: Result): string {
  return check ? boundsWording(check, unit).marginPrefix + signedDecibels(check.marginDb) : '';
}

/** Only a check has bounds, so only the emission that it was judged by gets their signs. */
export function emissionFigures(
  { check: id, frequencyHz, level, marginDb }: RankedEmission,
  result: Result,
): { level: string; margin: string } {
  const check = result.checks.find(
    (each) => each.id === id && each.frequencyHz === frequencyHz && each.level === level,
  );
  return check
    ? { level: levelText(check, result), margin: marginText(check, result) }
    : { level: decibels(level), margin: signedDecibels(marginDb) };
}

/** Empty where the check's own figures say it all. */
export function boundsSentence(check: Check, { unit }: Result): string {
  const { range } = boundsWording(check, unit);
  return range && `The true level is ${range}.`;
}

export function frequencyText(hz: number | null): string {
  return hz === null ? '' : formatHz(hz);
}

export function rangeText({ fromHz, toHz }: FrequencyRange): string {
  const [from, to] = [formatHz(fromHz), formatHz(toHz)];
  return from === to ? from : `${from} to ${to}`;
}

export function rangesText(ranges: readonly FrequencyRange[], most = 4): string {
  const more = ranges.length > most ? ` and ${ranges.length - most} more` : '';
  return ranges.slice(0, most).map(rangeText).join(', ') + more;
}

export function captureName({ name, label }: Capture): string {
  return label ? `${label} (${name})` : name;
}

/** The check with the least margin, among the failed ones if any of those has a margin. */
export function worstCheck({ checks }: Result): (Check & { marginDb: number }) | undefined {
  const measured = checks.filter((check): check is Check & { marginDb: number } => {
    return check.marginDb !== null;
  });
  const failed = measured.filter(({ status }) => status === 'fail');
  return (failed.length > 0 ? failed : measured).sort((a, b) => a.marginDb - b.marginDb)[0];
}

function marginSentences(result: Result): string[] {
  const worst = worstCheck(result);
  if (!worst) return [];
  const [bound, isOver] = [marginBound(worst), worst.marginDb < 0];
  const hedge = bound ? ((bound === 'upper') === isOver ? 'at least ' : 'at most ') : '';
  const side = `${hedge}${decibels(Math.abs(worst.marginDb))} dB ${isOver ? 'over' : 'under'}`;
  return [
    `Worst margin${!bound && worst.bounds ? ', as read' : ''}: ${side} the limit at ${frequencyText(worst.frequencyHz)} (${worst.title}, ${worst.clause}).`,
  ];
}

/** An angle's figures in the place of its check's, so that they are worded in the same way. */
export function angleCheck(angle: AngleLevel): Check {
  return { id: '', title: '', clause: '', finding: null, correction: null, reasons: [], ...angle };
}

export function angleName({ azimuthDeg, label }: AngleLevel): string {
  return formatDegrees(azimuthDeg) + (label ? ` (${label})` : '');
}

function angleSentences({ azimuths }: Result): string[] {
  if (!azimuths?.worst) return [];
  const { worst, checks } = azimuths;
  const angles = checks.find(({ id }) => id === worst.check)?.angles ?? [];
  const count = angles.filter(({ level }) => level !== null).length;
  return [
    count > 1
      ? `Worst angle: ${angleName(worst)}, of ${count} measured.`
      : `Measured at one angle: ${angleName(worst)}.`,
  ];
}

/** Names what decided the verdict, where the worst margin does not. */
function causeSentences(result: Result): string[] {
  const { verdict, checks, reasons } = result;
  const worst = worstCheck(result);
  const deciding = checks.filter(({ status }) => status === verdict && verdict !== 'pass');
  const failed = deciding.filter((check) => check !== worst).map(({ title }) => title);
  const codes = new Set(deciding.flatMap((check) => check.reasons.map(({ code }) => code)));
  const lead = worst?.status === 'fail' ? 'Also failed' : 'Failed';
  return [
    ...(verdict === 'fail' && failed.length > 0 ? [`${lead}: ${failed.join('; ')}.`] : []),
    ...(verdict === 'inconclusive' && codes.size > 0 ? [`Cause: ${[...codes].join(', ')}.`] : []),
    ...reasons.map(({ message }) => message),
  ];
}

/** Something was measured, and the device was not in it. */
export function isUnseen({ deviceSeen, coverage }: Result): boolean {
  return deviceSeen === false && coverage.length > 0;
}

/** Unless the result gives that as its own reason. */
function deviceSentences(result: Result): string[] {
  const isSaid = result.reasons.some(({ code }) => code === 'device-not-seen');
  return isUnseen(result) && !isSaid ? ['The device was not seen.'] : [];
}

function coverageSentence({ coverage, complete }: Result): string {
  if (coverage.length === 0) return 'Covered: no range of the limits.';
  const rest = complete ? 'That is all that the class requires.' : 'That is not a complete test.';
  return `Covered: ${rangesText(coverage)}. ${rest}`;
}

/** What must be read with the verdict: its cause, the worst margin and what was covered. */
export function headline(result: Result): string[] {
  return [
    ...deviceSentences(result),
    ...marginSentences(result),
    ...angleSentences(result),
    ...causeSentences(result),
    coverageSentence(result),
  ];
}

/** Rounds the margin as it is printed towards less power. Mains noise does not follow the power. */
export function powerText({ headroomDb, unit }: Result): string {
  if (headroomDb === null || unit === 'dBuV') return '';
  const db = Math.abs(Math.floor(headroomDb * 10 + 0.05) / 10).toFixed(1);
  if (headroomDb < 0) return `${db === '0.0' ? '0.1' : db} dB less would just pass`;
  return `${db} dB more is still free`;
}

/** Each reason once, with the checks that give it. */
export function distinctReasons(
  checks: readonly Check[],
): { code: string; message: string; checks: Check[] }[] {
  const byMessage = new Map<string, { code: string; message: string; checks: Check[] }>();
  for (const check of checks) {
    for (const reason of check.reasons) {
      const earlier = byMessage.get(reason.message)?.checks ?? [];
      byMessage.set(reason.message, { ...reason, checks: [...earlier, check] });
    }
  }
  return [...byMessage.values()];
}

export function emissionText({ emission }: Result): string {
  if (!emission) return '';
  const { bandwidthHz, lowHz, highHz, maxHz } = emission;
  const edges = rangeText({ fromHz: lowHz, toHz: highHz });
  return `${formatHz(bandwidthHz, 4)} wide at -10 dB, ${edges}, highest at ${formatHz(maxHz)}`;
}

/** The ranges in which a check is still to be measured. */
export function missingRanges({ missing }: Result, id: string): FrequencyRange[] {
  return missing.flatMap(({ check, fromHz, toHz }) =>
    check === id && fromHz !== null && toHz !== null ? [{ fromHz, toHz }] : [],
  );
}

/** The shortest and the longest of some times. */
export function timesText(seconds: readonly number[]): string {
  const rising = seconds.toSorted((a, b) => a - b);
  return [...new Set([rising[0], rising[rising.length - 1]].map(formatSeconds))].join(' to ');
}
