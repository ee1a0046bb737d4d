import { Bounds, causesOf } from '../evidence/bounds.js';
import { stateOf, surroundingsOf, type Evidence } from '../evidence/evidence.js';
import type { Lower } from '../evidence/limitation.js';
import { Witnesses, type Witness } from '../evidence/narrowing.js';
import type { Sending } from '../evidence/sending.js';
import { viewsOf, type View } from '../evidence/view.js';
import { segmentsOn } from '../limits/limit-at.js';
import { groupBy, memo, once } from '../memo.js';
import type { HeldTrace } from '../model/hold.js';
import type { Mask, Segment } from '../model/limit-class.js';
import { decide } from './decide.js';
import type { Finding } from './finding.js';

export interface MaskOutcome {
  readonly mask: Mask;
  readonly findings: readonly Finding[];
  /** The readings that were judged. */
  readonly witnesses: readonly Witness[];
}

function isSame(a: Sending, b: Sending): boolean {
  return (
    a.periodSeconds === b.periodSeconds &&
    a.frameLengthSeconds === b.frameLengthSeconds &&
    a.stepped === b.stepped
  );
}

/** Judges one mask again and again, and looks only at the traces that changed in between. */
export class MaskJudge {
  readonly segments: readonly Segment[];
  readonly viewsOf = memo((trace: HeldTrace) => viewsOf(trace, this.mask, this.segments));
  private readonly known = new WeakMap<View, { sending: Sending; bounds: Bounds<View> }>();
  /** These rest on their own trace alone, so no other trace can change them. */
  private readonly plainPasses = new WeakMap<Bounds, Finding>();

  constructor(
    readonly mask: Mask,
    day: string,
  ) {
    this.segments = segmentsOn(mask, day);
  }

  judge(evidence: Evidence): MaskOutcome {
    const { mask } = this;
    const witnesses = evidence.captures.flatMap(({ traces, elevationDeg }, capture) => {
      if (!this.appliesAt(elevationDeg)) return [];
      return traces.flatMap(this.viewsOf).map((view) => this.witness(view, capture, evidence));
    });
    const states = groupBy(witnesses, ({ capture }) => stateOf(evidence.captures[capture]));
    const findings = [...states.values()].flatMap((peers) => this.findingsOf(peers));
    return { mask, witnesses, findings };
  }

  appliesAt(elevationDeg?: number): boolean {
    const { minElevationDeg } = this.mask;
    return minElevationDeg === undefined || Number(elevationDeg) >= minElevationDeg;
  }

  /** `doubt` is the check's own reason to think that an excess does not count. */
  witness(view: View, capture: number, evidence: Evidence, doubt?: Lower): Witness {
    const held = evidence.captures[capture];
    const around = surroundingsOf(held);
    const benchDb = view.trace.calibration?.uncertaintyDb ?? 0;
    return {
      bounds: this.boundsOf(view, around.sending),
      capture,
      causes: once(() => [...(doubt ? [doubt] : []), ...causesOf(view, around)]),
      uncertaintyDb: Math.max(benchDb, evidence.uncertaintyDb),
      failUncertaintyDb: Math.max(benchDb, held.uncertaintyDb ?? evidence.uncertaintyDb),
    };
  }

  /** Of the witnesses of one state. */
  findingsOf(all: readonly Witness[]): Finding[] {
    const peers = new Witnesses(all);
    return all.flatMap((witness) => {
      const { bounds, capture } = witness;
      const known = this.plainPasses.get(bounds);
      if (known?.capture === capture && peers.isAlone(witness)) return known;
      const findings = decide(witness, peers);
      if (findings[0]?.status === 'pass' && peers.isAlone(witness))
        this.plainPasses.set(bounds, findings[0]);
      return findings;
    });
  }

  private boundsOf(view: View, sending: Sending): Bounds<View> {
    const known = this.known.get(view);
    if (known && isSame(known.sending, sending)) return known.bounds;
    const bounds = new Bounds(view, sending);
    this.known.set(view, { sending, bounds });
    return bounds;
  }
}
