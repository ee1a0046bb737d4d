import { ALL_AZIMUTHS } from '../checks/all-round.js';
import { candidatesOf, SHARED_HZ, SPUR_ONLY, whyNotMain } from '../checks/candidates.js';
import { showsSignal } from '../evidence/device-seen.js';
import { stateOf, type Evidence } from '../evidence/evidence.js';
import { passedPartOf } from '../evidence/passband.js';
import { bandOf } from '../limits/spans.js';
import { groupBy, once } from '../memo.js';
import type { HeldCapture } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import { intersect, unite } from '../model/range.js';
import type { Reason } from '../model/result.js';

const code = 'device-not-seen';

const NOTHING = 'Nothing stands 6 dB above the floor and the ambient';

/** The captures of one state of the device, at all its azimuths. */
type State = readonly HeldCapture[];

function nameOf([{ label }]: State): string {
  if (label === ALL_AZIMUTHS) return ' at any azimuth';
  return label === undefined ? '' : ` in "${label}"`;
}

/** Whether each state of the device was seen, and what follows where it was not. */
export class Presence {
  private readonly states: State[];

  /** In some state, something was seen that is more than a spur. */
  readonly seen = once((): boolean => this.states.some((state) => this.showsEmission(state)));

  constructor(
    private readonly evidence: Evidence,
    private readonly limitClass: LimitClass,
  ) {
    // A capture that was kept for its fail is no state of its own.
    const captures = evidence.captures.filter(({ phase }) => phase !== 'kept');
    this.states = [...groupBy(captures, stateOf).values()];
  }

  /** Why nothing can pass: captures that ought to show the device do not. */
  obstacle(): Reason | undefined {
    const empty = this.states.find((state) => {
      const marked = state.filter(({ fundamental }) => fundamental);
      if (marked.length > 0) return !marked.some(showsSignal);
      return (this.coversBand(state) || this.isVainTurn(state)) && !this.isSeen(state);
    });
    if (!empty) return undefined;
    const found = empty.some(showsSignal) ? 'No more than a narrow line stands out' : NOTHING;
    const or = empty.some(({ fundamental }) => fundamental)
      ? ''
      : ' Give --spurious if this range is meant to be empty.';
    return {
      code,
      message: `${found}${nameOf(empty)}, where the device should be. Check that it sends, and watch for a whole period.${or}`,
    };
  }

  /** For each state in which the device was not seen, unless another was and this one is not meant to. */
  warnings(): Reason[] {
    return this.states
      .filter((state) => !this.isSeen(state))
      .filter((state) => !this.seen() || !state.every(({ spurious }) => spurious))
      .map((state) => ({
        code,
        message: `The device was not seen${nameOf(state)}, so a pass there says nothing of it. Add a capture of its main emission.`,
      }));
  }

  /** A turn looks for the device's worst side, so in any range it must find the device, or be told not to. */
  private isVainTurn(state: State): boolean {
    const isLook = ({ azimuthDeg, spurious }: HeldCapture): boolean =>
      azimuthDeg !== undefined && !spurious;
    return state.some(isLook) && !this.seen();
  }

  /** Beside a state that shows the emission, a spur is enough to show that the device was on. */
  private isSeen(state: State): boolean {
    return this.showsEmission(state) || (state.some(showsSignal) && this.seen());
  }

  private showsEmission(state: State): boolean {
    if (!state.some(showsSignal)) return false;
    const band = bandOf(this.limitClass);
    if (!band) return true;
    const own = candidatesOf(this.evidence).filter(({ captures }) => state.includes(captures[0]));
    return own.length === 0 || own.some((candidate) => whyNotMain(candidate, band) !== SPUR_ONLY);
  }

  private coversBand(state: State): boolean {
    const band = bandOf(this.limitClass);
    const ranges = state
      .flatMap(({ spurious, traces }) => (spurious ? [] : traces))
      .filter(({ levels }) => levels.length > 0)
      .map(passedPartOf);
    const shared = unite(ranges.flatMap((range) => (band && intersect(range, band)) ?? []));
    return shared.reduce((sum, { fromHz, toHz }) => sum + toHz - fromHz, 0) >= SHARED_HZ;
  }
}
