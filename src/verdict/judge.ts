import { checkOf, gravest } from '../checks/finding.js';
import { CHECKS } from '../checks/list.js';
import { firstEmission } from '../checks/main-emission.js';
import type { Checker } from '../checks/outcome.js';
import { tracesIn, type Evidence } from '../evidence/evidence.js';
import { isStable } from '../hold/stability.js';
import { today } from '../limits/limit-at.js';
import { limitLinesOf } from '../limits/limit-lines.js';
import { withSafetyMargin } from '../limits/safety-margin.js';
import { once, withLazy } from '../memo.js';
import { distinctWarnings, type HeldCapture } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { unite } from '../model/range.js';
import type { Conditions, LimitLine, Reason, Result } from '../model/result.js';
import { withdrawn, worstVerdict } from '../model/status.js';
import { packageVersion } from '../package-root.js';
import { storeCaptures, storeTraces } from '../stored/stored-captures.js';
import { calibrationsOf, commonUnit, inOrder } from './captures.js';
import { measuredRanges, missingFrom, requiredRange, watchedBy } from './completeness.js';
import { declarationsOf, deviceOf } from './declarations.js';
import { headroomOf, INCOMPLETE, NOT_YET, nothingMeasured, UNWATCHED } from './overall.js';
import { rankEmissions } from './ranking.js';
import {
  ambientWarnings,
  declarationWarnings,
  farFieldWarnings,
  idleWarnings,
  noiseWarnings,
  overrideWarnings,
} from './warnings.js';

const softwareVersion = once(packageVersion);

/** Judges captures under one class. Between calls it remembers what did not change. */
export class Judge {
  private readonly limitClass: LimitClass;
  private readonly checkers: Checker[];
  private readonly limitLines: () => LimitLine[];

  constructor(
    limitClass: LimitClass,
    private readonly conditions: Conditions = {},
  ) {
    const day = conditions.certified ?? today();
    this.limitClass = withSafetyMargin(limitClass, conditions.safetyMarginDb);
    this.checkers = CHECKS.flatMap((kind) => kind(this.limitClass, day));
    this.limitLines = once(() => limitLinesOf(this.limitClass, day));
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
    const unwatched = reasonIn(UNWATCHED);
    const checks = outcomes
      .map((outcome) => checkOf(outcome, outcome.findings))
      .map((check) => (unwatched ? withdrawn(check, unwatched) : check));
    const findings = outcomes.flatMap((outcome) => (outcome.levels ? [] : outcome.findings));
    const shape = gravest(findings.filter(({ emission }) => emission));
    const emission = shape?.emission ?? firstEmission(evidence) ?? null;
    const isMain = outcomes.some(
      ({ findings }, i) => checks[i].status === 'pass' && findings[0].emission,
    );
    const required = requiredRange(limitClass, isMain ? emission : null, conditions);
    const missing = once(() => missingFrom(checks, outcomes, required));

    const statuses = checks.map(({ status }) => status);
    const verdict = worstVerdict(statuses);
    const unmeasured = statuses.every((status) => status === 'not-measured');
    const notYet = reasonIn(NOT_YET);
    const incomplete = verdict === 'pass' && conditions.requireComplete && missing().length > 0;
    const obstacle =
      (verdict === 'pass' || unmeasured ? notYet : undefined) ??
      (incomplete ? INCOMPLETE : unmeasured ? nothingMeasured(limitClass, traces) : undefined);
    const uncertainties = calibrations.map(({ uncertaintyDb = 0 }) => uncertaintyDb);
    const headroomDb = headroomOf(checks, Math.max(evidence.uncertaintyDb, ...uncertainties));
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
      headroomDb: notYet ? null : headroomDb,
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
      coverage: () => unite(masks.flatMap((outcome) => measuredRanges(outcome))),
      missing,
      watched: () => masks.flatMap(watchedBy),
      rankedEmissions: () => rankEmissions(masks, evidence),
      warnings: () => [
        ...distinctWarnings([...all, ...calibrations].flatMap(({ warnings = [] }) => warnings)),
        ...masks.flatMap((outcome) => noiseWarnings(outcome, evidence, emission)),
        ...masks.flatMap(({ judge }) => ambientWarnings(judge, ambient)),
        ...farFieldWarnings(traces),
        ...idleWarnings(masks, evidence),
        ...overrideWarnings(calibrations),
        ...declarationWarnings(declarations),
      ],
      notes: () => [
        ...new Set([...all, ...calibrations, limitClass].flatMap((s) => s.notes ?? [])),
      ],
      limits: () => limitClass,
      limitLines: () => (unit === 'dBFS' ? [] : this.limitLines()),
      captures: () => storeCaptures(all, conditions),
      calibrations: () => calibrations,
      traces: () => storeTraces(all, calibrations, false),
      ambientTraces: () => storeTraces(all, calibrations, true),
    });
  }
}
