import { judgeAtMaximum } from '../checks/at-maximum.js';
import { judgeCease } from '../checks/cease.js';
import { judgeEmission } from '../checks/emission-checks.js';
import { checkOf } from '../checks/finding.js';
import { MaskJudge } from '../checks/mask-judge.js';
import type { Evidence } from '../evidence/evidence.js';
import type { HeldCapture, HeldTrace } from '../hold/held-trace.js';
import { isStable } from '../hold/max-hold.js';
import { today } from '../limits/limit-at.js';
import { limitLinesOf } from '../limits/limit-lines.js';
import { once, withLazy } from '../memo.js';
import { benchKeyOf, type Calibration } from '../model/calibration.js';
import type { LimitClass } from '../model/limit-class.js';
import { unite } from '../model/range.js';
import type { Conditions, LimitLine, Result, ResultTrace } from '../model/result.js';
import { packageVersion } from '../package-root.js';
import { storeTrace } from '../stored/stored-traces.js';
import { calibrationsOf, commonUnit, inOrder } from './captures.js';
import { measuredRanges, missingFrom, requiredRange, watchedBy } from './completeness.js';
import { declarationsOf, deviceOf } from './declarations.js';
import { headroomOf, INCOMPLETE, nothingMeasured, worstVerdict } from './overall.js';
import { rankEmissions } from './ranking.js';
import {
  ambientWarnings,
  declarationWarnings,
  farFieldWarnings,
  idleWarnings,
  noiseWarnings,
} from './warnings.js';

const softwareVersion = once(packageVersion);

/** The same array while the ambient stays the same, so that its index is built once. */
const ambientTracesOf = (captures: readonly HeldCapture[]): readonly HeldTrace[] =>
  captures.length === 1 ? captures[0].traces : captures.flatMap(({ traces }) => traces);

function storedTraces(
  all: readonly HeldCapture[],
  calibrations: readonly Calibration[],
  ambient: boolean,
): ResultTrace[] {
  const indexes = new Map(calibrations.map((calibration, i) => [benchKeyOf(calibration), i]));
  const benchOf = ({ calibration }: HeldTrace): number | null =>
    (calibration && indexes.get(benchKeyOf(calibration))) ?? null;
  return all.flatMap((capture, index) =>
    Boolean(capture.ambient) === ambient
      ? capture.traces.map((trace) => storeTrace(trace, index, benchOf(trace)))
      : [],
  );
}

/** Judges captures under one class. Between calls it remembers what did not change. */
export class Judge {
  private readonly masks: MaskJudge[];
  private readonly limitLines: LimitLine[];

  constructor(
    readonly limitClass: LimitClass,
    private readonly conditions: Conditions = {},
  ) {
    const day = conditions.certified ?? today();
    this.masks = limitClass.masks.map((mask) => new MaskJudge(mask, day));
    this.limitLines = limitLinesOf(limitClass, day);
  }

  /** The order of the captures does not matter. */
  judge(given: readonly HeldCapture[], { sweeping }: Pick<Evidence, 'sweeping'> = {}): Result {
    const { limitClass, conditions } = this;
    const all = inOrder(given);
    const unit = commonUnit(all, limitClass);
    const calibrations = calibrationsOf(all);
    const device = deviceOf(calibrations.map((calibration) => calibration.device));
    const declarations = declarationsOf(limitClass, device);
    const evidence: Evidence = {
      captures: all.filter(({ ambient }) => !ambient),
      ambient: ambientTracesOf(all.filter(({ ambient }) => ambient)),
      uncertaintyDb: conditions.uncertaintyDb ?? 0,
      sweeping,
    };
    const traces = evidence.captures.flatMap((capture) => capture.traces);

    const outcomes = this.masks.map((mask) =>
      mask.mask.atMaximum
        ? judgeAtMaximum(mask, evidence, limitClass.edgeRule)
        : mask.judge(evidence),
    );
    const shape = judgeEmission(limitClass, evidence);
    const ending = limitClass.cease && judgeCease(limitClass.cease, evidence);
    const checks = [
      ...outcomes.map(({ mask, findings }) => checkOf(mask, findings)),
      ...shape.checks,
      ...(ending ? [ending.check] : []),
    ];

    const isMain = shape.checks.some(({ status }) => status === 'pass');
    const required = requiredRange(limitClass, isMain ? shape.emission : null, conditions);
    const missing = once(() => missingFrom(checks, outcomes, required));
    const statuses = checks.map(({ status }) => status);
    const verdict = worstVerdict(statuses);
    const heldBack = verdict === 'pass' && conditions.requireComplete && missing().length > 0;
    const unmeasured = statuses.every((status) => status === 'not-measured');
    const uncertainties = calibrations.map(({ uncertaintyDb = 0 }) => uncertaintyDb);
    const head = {
      format: 'limitline-result',
      version: 1,
      class: limitClass.id,
      verdict: heldBack ? 'inconclusive' : verdict,
      reasons: heldBack ? [INCOMPLETE] : unmeasured ? [nothingMeasured(limitClass, traces)] : [],
      unit,
      simulated: all.some(({ simulated }) => simulated),
      emission: shape.emission,
      checks,
      headroomDb: headroomOf(checks, Math.max(evidence.uncertaintyDb, ...uncertainties)),
      stable: isStable(traces),
      requiredRange: required,
      cessation: ending?.cessation ?? null,
      device,
      declarations,
      conditions,
      softwareVersion: softwareVersion(),
    } as const;
    return withLazy<typeof head, Omit<Result, keyof typeof head>>(head, {
      complete: () => missing().length === 0,
      coverage: () => unite(outcomes.flatMap((outcome) => measuredRanges(outcome))),
      missing,
      watched: () => outcomes.flatMap(watchedBy),
      rankedEmissions: () => rankEmissions(outcomes, evidence.ambient),
      warnings: () => [
        ...outcomes.flatMap((outcome) => noiseWarnings(outcome, evidence, shape.emission)),
        ...this.masks.flatMap((mask) => ambientWarnings(mask, evidence.ambient)),
        ...farFieldWarnings(traces),
        ...idleWarnings(outcomes, evidence),
        ...declarationWarnings(declarations),
      ],
      notes: () => [
        ...new Set([...all, ...calibrations, limitClass].flatMap((s) => s.notes ?? [])),
      ],
      limits: () => limitClass,
      limitLines: () => (unit === 'dBFS' ? [] : this.limitLines),
      captures: () => all.map(({ traces, ...capture }) => capture),
      calibrations: () => calibrations,
      traces: () => storedTraces(all, calibrations, false),
      ambientTraces: () => storedTraces(all, calibrations, true),
    });
  }
}
