import type { Check, CheckStatus, Result } from '../../src/model/result.js';
import type { InputHealth, Progress } from '../../src/protocol/messages.js';
import { formatHz, formatRate } from '../../src/units.js';
import { boundsWording } from '../bounds-wording.js';
import {
  boundsSentence,
  frequencyText,
  isUnseen,
  rangesText,
  verdictWord,
  worstCheck,
} from '../wording.js';
import { textPlot } from './live-view-plot.js';
import { padCells, plainText, wrap } from './text.js';

/** A line of the view, and the status whose colour it takes. */
export type ViewLine = readonly [text: string, status?: CheckStatus];

const SIGNS: Record<CheckStatus, string> = {
  pass: '✓',
  fail: '✗',
  inconclusive: '?',
  'not-measured': '-',
};
const MAX_REASONS = 3;

function marginText(check: Check, { unit }: Result): string {
  const [{ marginDb }, { marginPrefix }] = [check, boundsWording(check, unit)];
  return marginDb === null
    ? ''
    : `${marginPrefix}${marginDb < 0 ? '' : '+'}${marginDb.toFixed(1)} dB`;
}

function doubtsOf({ checks, reasons }: Result): Result['reasons'] {
  const doubted = checks.filter(({ status }) => status === 'inconclusive' || status === 'fail');
  const all = [...reasons, ...doubted.flatMap((check) => check.reasons)];
  return all.filter(({ code }, i) => all.findIndex((other) => other.code === code) === i);
}

/** The verdict, the worst margin, the failed checks, the doubts, and what a pass covers. */
export function statusLine(result: Result): string {
  const { verdict, checks, complete, coverage, simulated } = result;
  const worst = worstCheck(result);
  const failed = checks.filter((check) => check.status === 'fail' && check !== worst);
  return [
    verdictWord(result),
    worst && `${marginText(worst, result)} ${worst.id} at ${frequencyText(worst.frequencyHz)}`,
    failed.length > 0 && `fails ${failed.map(({ id }) => id).join(', ')}`,
    ...new Set([
      ...doubtsOf(result).map(({ code }) => code),
      isUnseen(result) && 'device-not-seen',
    ]),
    simulated && 'simulated',
    result.class,
    verdict === 'pass' && !complete && rangesText(coverage, 2),
  ]
    .filter(Boolean)
    .join('  ');
}

function checkLines(result: Result): ViewLine[] {
  const { checks, unit } = result;
  const measured = checks.filter(({ status }) => status !== 'not-measured');
  if (measured.length === 0) return [];
  const cells = measured.map((check) => [
    `${SIGNS[check.status]} ${check.id}`,
    marginText(check, result),
    check.level === null
      ? ''
      : `${boundsWording(check, unit).levelPrefix}${check.level.toFixed(1)} ${unit}`,
    check.limit === null ? '' : `limit ${check.limit.toFixed(1)}`,
    check.frequencyHz === null ? '' : formatHz(check.frequencyHz, 6),
  ]);
  return padCells(cells, [1, 2]).flatMap((row, i) => {
    const bounds = boundsSentence(measured[i], result);
    const lines = [` ${row.join('   ')}`, ...(bounds ? [`   ${bounds}`] : [])];
    return lines.map((text): ViewLine => [text, measured[i].status]);
  });
}

function progressText({ fraction, remainingSeconds, label }: Progress): string {
  const bar = '█'.repeat(Math.floor(24 * Math.min(1, fraction))).padEnd(24, '░');
  const left = remainingSeconds ? `${Math.ceil(remainingSeconds)} s left` : '';
  return [bar, `${Math.floor(100 * fraction)}%`, left, label].filter(Boolean).join('  ');
}

function healthText({ state, inputRateHz, load, gaps, clipping, recordings }: InputHealth): string {
  return [
    state,
    inputRateHz !== undefined && formatRate(Number(inputRateHz.toPrecision(3))),
    load !== undefined && `load ${Math.round(100 * load)}%`,
    gaps !== undefined && `gaps ${gaps}`,
    clipping && 'CLIPPING',
    recordings && `recordings ${recordings.written}`,
  ]
    .filter(Boolean)
    .join(' · ');
}

/** All of the terminal's view under its headline. */
export function viewBody(
  result: Result | undefined,
  health: InputHealth,
  width: number,
): ViewLine[] {
  const doubts = result ? doubtsOf(result).slice(0, MAX_REASONS) : [];
  const troubles = [health.message ?? [], ...doubts.map(({ message }) => message)].flat();
  return [
    ...(result ? ['', ...textPlot(result, Math.min(width, 100)), ''] : []).map((text): ViewLine => [
      text,
    ]),
    ...(result ? checkLines(result) : []),
    ...troubles
      .flatMap((text) => wrap(' ! ', text, width))
      .map((text): ViewLine => [text, 'inconclusive']),
    ...(health.progress ? [[` ${plainText(progressText(health.progress))}`] as const] : []),
    [` ${healthText(health)}`, 'not-measured'],
  ];
}
