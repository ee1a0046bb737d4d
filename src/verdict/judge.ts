import { allRound } from '../checks/all-round.js';
import { firstEmission } from '../checks/candidates.js';
import { checkOf, gravest } from '../checks/finding.js';
import { CHECKS } from '../checks/list.js';
import type { Checker } from '../checks/outcome.js';
import { tracesIn, type Evidence } from '../evidence/evidence.js';
import { isStable } from '../hold/stability.js';
import { today } from '../limits/limit-at.js';
import { limitLinesOf } from '../limits/limit-lines.js';
import { withSafetyMargin } from '../limits/safety-margin.js';
import { once, withLazy } from '../memo.js';
import { isPending } from '../model/azimuth.js';
import { distinctWarnings, type HeldCapture } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { unite } from '../model/range.js';
import type { CheckStatus, Conditions, Reason, Result } from '../model/result.js';
import { withdrawn, worstVerdict } from '../model/status.js';
import { packageVersion } from '../package-root.js';
import { storeCaptures, storeTraces } from '../stored/stored-captures.js';
import { AngleJudge, anglesLeft, nullWarnings } from './azimuths.js';
import { bestViews } from './best-views.js';
import { calibrationsOf, commonUnit, inOrder } from './captures.js';
import {
  blindSpotsIn,
  measuredRanges,
  missingFrom,
  requiredRange,
  watchedBy,
} from './completeness.js';
import { declarationsOf, deviceOf } from './declarations.js';
import { distanceWarnings } from './distance-warnings.js';
import { headroomOf } from './headroom.js';
import {
  idleWarnings,
  mismatchWarnings,
  optionWarnings,
  overrideWarnings,
  unsaidWarnings,
} from './input-warnings.js';
import { INCOMPLETE, NOT_YET, nothingMeasured, UNWATCHED } from './overall.js';
import { Presence } from './presence.js';
import { rankEmissions } from './ranking.js';
import {
  ambientWarnings,
  declarationWarnings,
  farFieldWarnings,
  imageBandWarnings,
  noiseWarnings,
} from './warnings.js';

const softwareVersion = once(packageVersion);

/** Without the angles still to come. The others keep their indexes, so the list has holes. */
function begun(evidence: Evidence): Evidence {
  const captures: HeldCapture[] = [];
  for (const [i, capture] of evidence.captures.entries())
    if (!isPending(capture)) captures[i] = capture;
  return { ...evidence, captures };
}

/** Judges captures under one class. Between calls it remembers what did not change. */
export class Judge {
  private readonly limitClass: LimitClass;
  private readonly checkers: Checker[];
  private readonly angles: AngleJudge;
  private readonly day: string;

  constructor(
    limitClass: LimitClass,
    private readonly conditions: Conditions = {},
  ) {
    this.day = conditions.certified ?? today();
    this.limitClass = withSafetyMargin(limitClass, conditions.safetyMarginDb);
    this.checkers = CHECKS.flatMap((kind) => kind(this.limitClass, this.day));
    this.angles = new AngleJudge(this.limitClass, this.day);
  }

  /** The order of the captures does not matter. */
  judge(given: readonly HeldCapture[]): Result {
    const { limitClass, conditions } = this;
    const { on, off } = inOrder(given);
    const all = [...on, ...off];
    const unit = commonUnit(all, limitClass);
    const calibrations = calibrationsOf(all);
    const device = deviceOf(calibrations.map((calibration) => calibration.device));
    const declarations = declarationsOf(limitClass, device);
    const [traces, ambient] = [on, off].map(tracesIn);
    const evidence: Evidence = {
      captures: on,
      ambient,
      uncertaintyDb: conditions.uncertaintyDb ?? 0,
    };
    const reasonIn = (table: typeof NOT_YET): Reason | undefined =>
      on.map(({ phase }) => phase && table[phase]).find(Boolean);

    const outcomes = this.checkers.map((checker) => checker(evidence));
    const masks = outcomes.flatMap(({ levels }) => levels ?? []);
    const found = outcomes.map((outcome) => checkOf(outcome, outcome.findings));
    const has = (wanted: CheckStatus): boolean => found.some(({ status }) => status === wanted);
    const unturned = anglesLeft(on);
    const notYet = unturned ?? reasonIn(NOT_YET);
    const presence = new Presence(allRound(evidence), limitClass);
    // What fails is the device's, and so was seen.
    const deviceSeen = (): boolean => has('fail') || presence.seen();
    const unseen = notYet || has('fail') || !has('pass') ? undefined : presence.obstacle();
    const doubt = reasonIn(UNWATCHED) ?? unseen;
    const checks = found.map((check) => (doubt ? withdrawn(check, doubt) : check));
    const findings = outcomes.flatMap((outcome) => (outcome.levels ? [] : outcome.findings));
    const shape = gravest(findings.filter(({ emission }) => emission));
    const emission = shape?.emission ?? firstEmission(allRound(evidence)) ?? null;
    const isMain = outcomes.some(
      ({ findings }, i) => checks[i].status === 'pass' && findings[0].emission,
    );
    const required = requiredRange(limitClass, isMain ? emission : null, conditions);
    const inputWarnings = once(() => [
      ...distinctWarnings([...all, ...calibrations].flatMap(({ warnings = [] }) => warnings)),
      ...unsaidWarnings(traces),
      ...(unturned ? [unturned] : []),
      ...(has('fail') ? [] : presence.warnings()),
    ]);
    const missing = once(() => [
      ...missingFrom(checks, outcomes, required),
      ...blindSpotsIn(inputWarnings()),
    ]);
    const shown = once(() => masks.map((m) => ({ mask: m.mask, views: bestViews(m, evidence) })));

    const statuses = checks.map(({ status }) => status);
    const verdict = worstVerdict(statuses);
    const unmeasured = statuses.every((status) => status === 'not-measured');
    const incomplete = verdict === 'pass' && conditions.requireComplete && missing().length > 0;
    const obstacle =
      (verdict === 'pass' || unmeasured ? notYet : undefined) ??
      (incomplete ? INCOMPLETE : unmeasured ? nothingMeasured(limitClass, traces) : undefined);
    const uncertainties = calibrations.map(({ uncertaintyDb = 0 }) => uncertaintyDb);
    const uncertaintyDb = Math.max(evidence.uncertaintyDb, ...uncertainties);
    const head = {
      format: 'limitline-result',
      version: 1,
      class: limitClass.id,
      verdict: obstacle ? 'inconclusive' : verdict,
      reasons: obstacle ? [obstacle] : [],
      unit,
      simulated: all.some(({ simulated }) => simulated),
      emission,
      checks,
      stable: !notYet && isStable(tracesIn(on.filter(({ phase }) => phase !== 'kept'))),
      requiredRange: required,
      cessation: gravest(findings.filter(({ cessation }) => cessation))?.cessation ?? null,
      device,
      declarations,
      conditions,
      softwareVersion: softwareVersion(),
    } as const;
    return withLazy<typeof head, Omit<Result, keyof typeof head>>(head, {
      complete: () => missing().length === 0,
      deviceSeen,
      headroomDb: () =>
        notYet || !deviceSeen() ? null : headroomOf(checks, outcomes, unite(traces), uncertaintyDb),
      coverage: () => unite(masks.flatMap((outcome) => measuredRanges(outcome))),
      missing,
      watched: () => shown().flatMap(({ mask, views }) => watchedBy(mask, views)),
      rankedEmissions: () => rankEmissions(shown(), evidence),
      ...(on.some(({ azimuthDeg }) => azimuthDeg !== undefined) && {
        azimuths: () => this.angles.azimuthsOf(evidence, !doubt),
      }),
      warnings: () => [
        ...inputWarnings().filter(({ code }) => code !== unseen?.code && code !== obstacle?.code),
        ...nullWarnings(on),
        ...optionWarnings(limitClass, conditions, on),
        ...shown().flatMap(({ mask, views }) => noiseWarnings(mask, views, evidence, emission)),
        ...mismatchWarnings(on),
        ...masks.flatMap(({ judge }) => ambientWarnings(judge, ambient)),
        ...imageBandWarnings(checks, evidence),
        ...farFieldWarnings(traces),
        ...distanceWarnings(masks),
        ...idleWarnings(masks, begun(evidence)),
        ...overrideWarnings(calibrations),
        ...declarationWarnings(declarations),
      ],
      notes: () => [
        ...new Set([...all, ...calibrations, limitClass].flatMap((s) => s.notes ?? [])),
      ],
      limits: () => limitClass,
      limitLines: () => (unit === 'dBFS' ? [] : limitLinesOf(limitClass, this.day, traces)),
      captures: () => storeCaptures(all, conditions),
      calibrations: () => calibrations,
      traces: () => storeTraces(all, calibrations, false),
      ambientTraces: () => storeTraces(all, calibrations, true),
    });
  }
}
