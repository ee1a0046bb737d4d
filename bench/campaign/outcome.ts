// Holds a scene's result against its truth.
import type { Check, Result, Verdict } from '../../src/index.js';
import type { CheckId } from './limits.js';
import { describeScene, type Scene } from './scene.js';
import { CLEAR_MARGIN_DB } from './soundness.js';
import { ACCURACY_DB, checksOf, leastExcessDb, mostExcessDb } from './truth.js';
import { excuses, type Unmarked } from './unmarked.js';

export interface Outcome {
  readonly seed: number;
  readonly description: string;
  readonly kinds: readonly string[];
  readonly verdict: Verdict;
  /** Each wrong status, in words. */
  readonly falsePasses: readonly string[];
  readonly falseFails: readonly string[];
  /** The faults without a mark that explain a wrong status. */
  readonly excused: readonly Unmarked[];
  /** Absent unless the bench is sound and the margin is over 1 dB. */
  readonly decided?: boolean;
  /** Why such a scene was not decided. */
  readonly reasons: readonly string[];
}

/** How far a check's quantity is over its limit, and how far a right reading may stray from that. */
export interface Truth {
  readonly id: CheckId;
  /** At least, within what the result claims to cover. */
  readonly leastDb: number;
  /** At most, anywhere. */
  readonly mostDb: number;
  readonly upDb: number;
  readonly downDb: number;
}

export function truthsOf({ device, observations, result }: Scene): Truth[] {
  return checksOf(device).map((id) => ({
    id,
    leastDb: leastExcessDb(device, id, result.coverage),
    mostDb: mostExcessDb(device, id),
    upDb: Math.max(...observations.map(({ scatter }) => scatter[id].upDb)),
    downDb: Math.max(...observations.map(({ scatter }) => scatter[id].downDb)),
  }));
}

/** A pass is not claimed where a reason of the whole result, such as an unseen device, withholds it. */
function statusOf(result: Result, id: CheckId): Check['status'] {
  const status = result.checks.find((check) => check.id === id)?.status ?? 'not-measured';
  const withheld = result.verdict === 'inconclusive' && result.reasons.length > 0;
  return status === 'pass' && withheld ? 'inconclusive' : status;
}

function wrongStatus(result: Result, truth: Truth): 'pass' | 'fail' | undefined {
  const status = statusOf(result, truth.id);
  if (status === 'pass' && truth.leastDb > ACCURACY_DB + truth.downDb) return status;
  return status === 'fail' && truth.mostDb < -ACCURACY_DB - truth.upDb ? status : undefined;
}

/** What the draw alone says that the result must be, and of which checks. */
export function dueOf(scene: Scene): { status: 'pass' | 'fail'; checks: CheckId[] } | undefined {
  const { device, observations } = scene;
  const truths = truthsOf(scene);
  // One sound capture proves a fail, whatever the others are.
  const over = truths.filter(({ id, downDb }) =>
    observations.some(
      ({ sound, view }) =>
        sound.fail.includes(id) && leastExcessDb(device, id, [view]) - downDb > CLEAR_MARGIN_DB,
    ),
  );
  if (over.length > 0) return { status: 'fail', checks: over.map(({ id }) => id) };
  const measured = truths.filter(({ id }) =>
    observations.some(({ checks }) => checks.includes(id)),
  );
  const allSound = observations.every(({ checks, sound }) =>
    checks.every((id) => sound.pass.includes(id)),
  );
  const under = measured.every(({ mostDb, upDb }) => mostDb + upDb < -CLEAR_MARGIN_DB);
  return allSound && under ? { status: 'pass', checks: measured.map(({ id }) => id) } : undefined;
}

function decisionOf(scene: Scene): Pick<Outcome, 'decided' | 'reasons'> {
  const { result } = scene;
  const due = dueOf(scene);
  if (!due) return { reasons: [] };
  const open = due.checks.filter((id) => statusOf(result, id) !== due.status);
  const decided = due.status === 'pass' ? open.length === 0 : open.length < due.checks.length;
  const reasons = result.checks
    .filter(({ id }) => open.includes(id as CheckId))
    .flatMap(({ id, status, reasons: own }) => {
      const codes = [...own, ...result.reasons].map(({ code }) => code);
      return (codes.length > 0 ? codes : [status]).map((code) => `${id}: ${code}`);
    });
  return { decided, reasons: decided ? [] : [...new Set(reasons)] };
}

export function outcomeOf(scene: Scene): Outcome {
  const { seed, device, observations, result } = scene;
  const unmarked = observations.flatMap((each) => each.unmarked);
  const wrongs = truthsOf(scene).flatMap((truth) => {
    const status = wrongStatus(result, truth);
    if (!status) return [];
    const how =
      status === 'pass'
        ? `${truth.leastDb.toFixed(1)} dB over`
        : `${(-truth.mostDb).toFixed(1)} dB under`;
    const excuse = unmarked.find((name) => excuses(name, truth.id, status));
    return [{ status, excuse, text: `${truth.id} is ${how}` }];
  });
  const counted = (status: Verdict): string[] =>
    wrongs.filter((wrong) => wrong.status === status && !wrong.excuse).map(({ text }) => text);
  const merged = observations.length > 1 ? ['merge'] : [];
  return {
    seed,
    description: describeScene(scene),
    kinds: [...new Set([device, ...observations].flatMap(({ kinds }) => kinds)), ...merged],
    verdict: result.verdict,
    falsePasses: counted('pass'),
    falseFails: counted('fail'),
    excused: [...new Set(wrongs.flatMap(({ excuse }) => excuse ?? []))],
    ...decisionOf(scene),
  };
}
