import { checkOf } from '../checks/finding.js';
import { levels } from '../checks/levels.js';
import { showsSignal } from '../evidence/device-seen.js';
import { stateOf, tracesIn, type Evidence } from '../evidence/evidence.js';
import { defined, groupBy } from '../memo.js';
import { formatAngles, givenLabelOf, isPending } from '../model/azimuth.js';
import type { HeldCapture } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import type { AngleLevel, Azimuths, Check, Reason } from '../model/result.js';
import { worstVerdict } from '../model/status.js';

/** The captures of one label at one azimuth. */
type Angle = readonly HeldCapture[];

export const ANGLES_LEFT = 'angles-left';

function anglesIn(captures: readonly HeldCapture[]): Angle[] {
  const turned = captures.filter(({ azimuthDeg }) => azimuthDeg !== undefined);
  return [...groupBy(turned, stateOf).values()];
}

const degreesOf = ([{ azimuthDeg }]: Angle): number => Number(azimuthDeg);

function listed(angles: readonly Angle[]): string {
  return [...groupBy(angles, ([first]) => givenLabelOf(first))]
    .map(([label, own]) => formatAngles(own.map(degreesOf)) + (label ? ` in "${label}"` : ''))
    .join('; ');
}

/** Why a turn cannot pass yet, if it cannot. */
export function anglesLeft(captures: readonly HeldCapture[]): Reason | undefined {
  const left = anglesIn(captures.filter(isPending));
  if (left.length === 0) return undefined;
  return {
    code: ANGLES_LEFT,
    message: `The turntable has not finished ${listed(left)}. It passes only after the last angle; if it was stopped, go on with --resume.`,
  };
}

/** A null and a device that fell asleep look alike, so the user is told. */
export function nullWarnings(captures: readonly HeldCapture[]): Reason[] {
  const finished = anglesIn(captures).filter(
    (angle) => !angle.some(isPending) && !angle.every(({ spurious }) => spurious),
  );
  const empty = [...groupBy(finished, ([first]) => givenLabelOf(first)).values()].flatMap(
    (turn) => {
      const own = turn.filter((angle) => !angle.some(showsSignal));
      return own.length < turn.length ? own : [];
    },
  );
  const message = `The device was not seen at ${listed(empty)}. That is taken for a null of its antenna: check that it went on sending.`;
  return empty.length > 0 ? [{ code: 'antenna-null', message }] : [];
}

/** Of the failed ones if there are any, the one with the least margin; uncalibrated, the highest. */
function worstAmong(angles: readonly AngleLevel[]): AngleLevel | undefined {
  const read = angles.filter(({ level }) => level !== null);
  const failed = read.filter(({ status }) => status === 'fail');
  const marginOf = ({ marginDb, level }: AngleLevel): number => marginDb ?? -Number(level);
  return (failed.length > 0 ? failed : read).sort((a, b) => marginOf(a) - marginOf(b))[0];
}

/** Judges the levels of each angle by itself, and remembers the angles that did not change. */
export class AngleJudge {
  private readonly known = new WeakMap<HeldCapture, { angle: Angle; checks: Check[] }>();

  constructor(
    private readonly limitClass: LimitClass,
    private readonly day: string,
  ) {}

  /** `mayPass` is false where the whole result has a doubt that withdraws every pass. */
  azimuthsOf(evidence: Evidence, mayPass: boolean): Azimuths {
    const angles = anglesIn(evidence.captures);
    const checks = this.limitClass.masks.flatMap(({ id }, mask) => {
      const all = angles.map((angle): AngleLevel => {
        const check = this.checksOf(angle, evidence)[mask];
        const { status, frequencyHz, rbwHz, level, limit, marginDb, bounds, levelBound } = check;
        // The rest of an angle that is not finished may read higher.
        const isOpen = level !== null && angle.some(isPending);
        const openBound = levelBound === 'upper' ? undefined : 'lower';
        return {
          azimuthDeg: degreesOf(angle),
          ...defined({ label: givenLabelOf(angle[0]) }),
          status:
            isOpen || (!mayPass && status === 'pass')
              ? worstVerdict([status, 'inconclusive'])
              : status,
          ...{ frequencyHz, rbwHz, level, limit, marginDb },
          ...defined(isOpen ? ({ levelBound: openBound } as const) : { bounds, levelBound }),
          capture: evidence.captures.indexOf(angle[check.capture ?? 0]),
        };
      });
      const worst = worstAmong(all);
      return worst ? [{ id, worst, angles: all }] : [];
    });
    const worst = worstAmong(checks.map((check) => check.worst));
    const check = checks.find((each) => each.worst === worst)?.id;
    return { worst: worst && check ? { check, ...worst } : null, checks };
  }

  private checksOf(angle: Angle, { uncertaintyDb }: Evidence): Check[] {
    const known = this.known.get(angle[0]);
    if (known?.angle.length === angle.length && known.angle.every((c, i) => c === angle[i]))
      return known.checks;
    const ambient = tracesIn(angle.flatMap(({ ambients = [] }) => ambients));
    const checks = levels(this.limitClass, this.day)
      .map((checker) => checker({ captures: angle, ambient, uncertaintyDb }))
      .map((outcome) => checkOf(outcome, outcome.findings));
    this.known.set(angle[0], { angle, checks });
    return checks;
  }
}
