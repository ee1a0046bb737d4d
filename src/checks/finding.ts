import { correctionAt } from '../calibration/correction.js';
import { marginOf, type Reading } from '../hold/reading.js';
import { distanceShiftDb, slopeOf } from '../limits/distance.js';
import { segmentLevel } from '../limits/limit-at.js';
import type { Correction } from '../model/calibration.js';
import type { HeldTrace } from '../model/hold.js';
import type { Mask } from '../model/limit-class.js';
import { contains } from '../model/range.js';
import type { Cessation, Check, CheckStatus, Emission, Reason } from '../model/result.js';
import { distinctReasons } from '../model/status.js';

/** What one trace or one capture says about one check. */
export interface Finding {
  readonly status: CheckStatus;
  readonly reasons: readonly Reason[];
  readonly capture?: number;
  readonly trace?: HeldTrace;
  readonly reading?: Reading;
  /** Infinite where there is none. */
  readonly bounds?: { readonly lower: number; readonly upper: number; readonly limit: number };
  readonly levelBound?: Check['levelBound'];
  /** Another trace's bound, read at this one's frequency. */
  readonly borrowed?: boolean;
  /** For a check that judges no level. */
  readonly words?: string;
  /** What the result shows of it, if it is the gravest that has one. */
  readonly emission?: Emission;
  readonly cessation?: Cessation;
}

const GRAVITY: Record<CheckStatus, number> = {
  fail: 0,
  inconclusive: 1,
  pass: 2,
  'not-measured': 3,
};

const marginOrMost = ({ reading }: Finding): number =>
  reading ? marginOf(reading) : Number.MAX_VALUE;

function lowerOf({ bounds, reading }: Finding): number {
  return Math.max(-Number.MAX_VALUE, bounds?.lower ?? reading?.level ?? 0);
}

/** The gravest finding; of those the one with the least margin, and then the closest bounds. */
export function gravest<T extends Finding>(findings: readonly T[]): T | undefined {
  let worst: T | undefined;
  for (const finding of findings) {
    const order = worst
      ? GRAVITY[finding.status] - GRAVITY[worst.status] ||
        marginOrMost(finding) - marginOrMost(worst) ||
        lowerOf(worst) - lowerOf(finding) ||
        Number(Boolean(finding.borrowed)) - Number(Boolean(worst.borrowed))
      : -1;
    if (order < 0) worst = finding;
  }
  return worst;
}

/** Turns a pass into inconclusive if there is any fault. */
export function despite<T extends Finding>(finding: T, faults: readonly Reason[]): T {
  if (faults.length === 0) return finding;
  const status = finding.status === 'fail' ? 'fail' : 'inconclusive';
  return { ...finding, status, reasons: [...faults, ...finding.reasons] };
}

/** How the limit at a frequency was taken to the bench's distance. On an edge, the lower one counts. */
export function scalingOf(
  mask: Mask,
  hz: number,
  measuredM?: number,
): Pick<Correction, 'limitScaling'> {
  const { distanceRule: rule } = mask;
  if (!rule || !measuredM) return {};
  const [segment] = mask.segments
    .filter((each) => contains(each, hz))
    .map((each) => ({ ...each, db: distanceShiftDb(mask, each, measuredM) }))
    .sort((a, b) => segmentLevel(a, hz) + a.db - segmentLevel(b, hz) - b.db);
  if (!segment?.distanceM || segment.distanceM === measuredM) return {};
  const { distanceM: writtenForM, db } = segment;
  const dbPerDecade = slopeOf(rule, writtenForM, measuredM);
  return { limitScaling: { clause: rule.clause, writtenForM, dbPerDecade, db } };
}

export function correctionOf(
  { calibration, unit }: HeldTrace,
  { frequencyHz, level }: Reading,
  mask?: Mask,
): Correction | null {
  if (!calibration || unit === 'dBFS') return null;
  const correction = correctionAt(calibration, frequencyHz, level);
  if (!correction || !mask) return correction;
  return { ...correction, ...scalingOf(mask, frequencyHz, calibration.distanceM) };
}

function boundsIn({ bounds, levelBound }: Finding): Pick<Check, 'bounds' | 'levelBound'> {
  const stored = (level: number): number | null => (Number.isFinite(level) ? level : null);
  return {
    ...(bounds && {
      bounds: { ...bounds, lower: stored(bounds.lower), upper: stored(bounds.upper) },
    }),
    ...(levelBound && { levelBound }),
  };
}

/** One check from all that bears on it: the gravest status, and every reason that is in play. */
export function checkOf(
  {
    id,
    title,
    clause,
    levels,
  }: Pick<Check, 'id' | 'title' | 'clause'> & { readonly levels?: { readonly mask: Mask } },
  findings: readonly Finding[],
): Check {
  const worst = gravest(findings);
  const shown = worst?.reading || worst?.words ? worst : gravest(findings.filter((f) => f.reading));
  const { trace, reading } = shown ?? {};
  const judged = reading && trace?.unit !== 'dBFS' ? reading : undefined;
  // What explains another trace's pass says nothing about the figures shown.
  const others = findings.filter(({ status }) => status !== 'pass');
  return {
    id,
    title,
    clause,
    status: worst?.status ?? 'not-measured',
    frequencyHz: reading?.frequencyHz ?? null,
    rbwHz: !trace || !reading ? null : trace.analyser ? trace.analyser.rbwHz : trace.rbwHz,
    level: reading?.level ?? null,
    limit: judged?.limit ?? null,
    marginDb: judged ? marginOf(judged) : null,
    ...(shown && judged && boundsIn(shown)),
    finding: shown?.words ?? null,
    capture: shown?.capture ?? null,
    correction: trace && reading ? correctionOf(trace, reading, levels?.mask) : null,
    reasons: distinctReasons(
      [worst, shown, ...others].flatMap((finding) => finding?.reasons ?? []),
    ),
  };
}
