import { rulesOf } from '../limits/class-set.js';
import { labelWith } from '../model/azimuth.js';
import type { HeldCapture } from '../model/hold.js';
import type { Check, Result } from '../model/result.js';
import { formatSeconds } from '../units.js';

const gives = ({ reasons }: Check, code: string): boolean => reasons.some((r) => r.code === code);

/** Not a fail that rests on traffic that may be link set-up. */
function hasProvenFail({ checks }: Result): boolean {
  return checks.some((check) => check.status === 'fail' && !gives(check, 'link-setup'));
}

/**
 * A higher reading can take a fail away, as when f_M moves to another emission. The hold that failed
 * then stays as a capture of its own, so that the fail also survives saving and merging.
 */
export class KeptFails {
  private readonly kept = new Set<HeldCapture>();
  /** By class: the capture as it stood when it last failed. */
  private readonly failed = new Map<string, HeldCapture>();

  /** Judges `running`, which has come as far as `seconds`, with whatever has to stay beside it. */
  judge(
    running: HeldCapture,
    seconds: number,
    judgeWith: (kept: HeldCapture[]) => Result[],
  ): Result[] {
    let results = judgeWith([...this.kept]);
    const lost = results.flatMap(({ verdict, checks, limits }) => {
      if (verdict === 'fail' || this.failed.size === 0) return [];
      const wasTheRadio = checks.some((check) => gives(check, 'moves-with-tuning'));
      return (!wasTheRadio && this.failed.get(rulesOf(limits))) || [];
    });
    for (const capture of lost) this.kept.add(capture);
    if (lost.length > 0) results = judgeWith([...this.kept]);

    const label = labelWith(running, `until ${formatSeconds(seconds)}`);
    const asFailed: HeldCapture = { ...running, label, phase: running.phase && 'kept' };
    for (const { limits } of results.filter(hasProvenFail))
      this.failed.set(rulesOf(limits), asFailed);
    return results;
  }
}
