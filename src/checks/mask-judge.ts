import { Bounds, causesOf } from '../evidence/bounds.js';
import { showsSignal } from '../evidence/device-seen.js';
import { stateOf, surroundingsOf, type Evidence } from '../evidence/evidence.js';
import type { Lower } from '../evidence/limitation.js';
import { passesExactly, Witnesses } from '../evidence/narrowing.js';
import type { Sending } from '../evidence/sending.js';
import { viewsOf, type View } from '../evidence/view.js';
import type { Witness } from '../evidence/witness.js';
import { atDistance, scalesIn } from '../limits/distance.js';
import { segmentsOn } from '../limits/limit-at.js';
import { groupBy, memo } from '../memo.js';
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

/** Quicker than `flat`, for a sweep's thousands. */
function joined<T>(lists: readonly T[][]): T[] {
  return ([] as T[]).concat(...lists);
}

/** Judges one mask again and again, and looks only at the traces that changed in between. */
export class MaskJudge {
  readonly segments: readonly Segment[];
  private readonly viewsOf = memo((trace: HeldTrace) =>
    viewsOf(trace, this.mask, atDistance(this.mask, this.segments, trace.calibration?.distanceM)),
  );
  private readonly known = new WeakMap<View, Bounds<View>>();
  /** These rest on their own trace alone, so no other trace can change them. */
  private readonly plainPasses = new WeakMap<Bounds, { finding: Finding; isExact: boolean }>();

  constructor(
    readonly mask: Mask,
    day: string,
  ) {
    this.segments = segmentsOn(mask, day);
  }

  judge(evidence: Evidence): MaskOutcome {
    const { mask } = this;
    const captures = [...evidence.captures.keys()].filter((i) =>
      this.appliesAt(evidence.captures[i].elevationDeg),
    );
    const states = groupBy(captures, (i) => stateOf(evidence.captures[i]));
    const groups = [...states.values()].map((state) =>
      joined(state.map((capture) => this.witnessesOf(capture, evidence))),
    );
    const findings = joined(groups.map((peers) => this.findingsOf(peers)));
    return { mask, witnesses: joined(groups), findings };
  }

  private appliesAt(elevationDeg?: number): boolean {
    const { minElevationDeg } = this.mask;
    return minElevationDeg === undefined || Number(elevationDeg) >= minElevationDeg;
  }

  /** `doubt` is the check's own reason to think that an excess does not count. */
  witnessesOf(
    capture: number,
    evidence: Evidence,
    views = this.viewsIn(evidence.captures[capture].traces),
    doubt?: Lower,
  ): Witness[] {
    const held = evidence.captures[capture];
    const around = surroundingsOf(held);
    const ownDb = held.uncertaintyDb ?? evidence.uncertaintyDb;
    const hasSignal = (): boolean => showsSignal(held);
    return views.map((view) => {
      const benchDb = view.trace.calibration?.uncertaintyDb ?? 0;
      let causes: Lower[] | undefined;
      return {
        bounds: this.boundsOf(view, around.sending),
        capture,
        causes: () => (causes ??= [...(doubt ? [doubt] : []), ...causesOf(view, around)]),
        showsSignal: hasSignal,
        uncertaintyDb: Math.max(benchDb, evidence.uncertaintyDb),
        failUncertaintyDb: Math.max(benchDb, ownDb),
      };
    });
  }

  viewsIn(traces: readonly HeldTrace[]): View[] {
    const { detector } = this.mask;
    const views: View[] = [];
    for (const trace of traces)
      if (trace.analyser || trace.detector === detector) views.push(...this.viewsOf(trace));
    return views;
  }

  /** Of the witnesses of one state. */
  findingsOf(all: readonly Witness[]): Finding[] {
    const scales = groupBy(all, ({ bounds }) => this.scaleOf(bounds.view));
    return joined([...scales.values()].map((peers) => this.findingsAmong(peers)));
  }

  /**
   * Only levels on one scale narrow each other. An estimate says nothing of what an antenna reads,
   * and where the field does not fall as 1/d, one distance says nothing of another.
   */
  private scaleOf(view: View): string | number | undefined {
    const { estimate, distanceM } = view.trace.calibration ?? {};
    if (estimate || !distanceM || !this.mask.distanceRule) return estimate?.from;
    return this.segments.some((segment) => scalesIn(segment, view)) ? distanceM : undefined;
  }

  private findingsAmong(all: readonly Witness[]): Finding[] {
    const peers = new Witnesses(all);
    const findings: Finding[] = [];
    for (const witness of all) {
      const known = this.plainPasses.get(witness.bounds);
      const holds = known?.finding.capture === witness.capture;
      if (holds && (known.isExact || peers.isAlone(witness))) {
        findings.push(known.finding);
        continue;
      }
      const finding = decide(witness, peers);
      if (finding) findings.push(finding);
      if (finding?.status === 'pass' && peers.isAlone(witness))
        this.plainPasses.set(witness.bounds, { finding, isExact: passesExactly(witness) });
    }
    return findings;
  }

  private boundsOf(view: View, sending: Sending): Bounds<View> {
    const known = this.known.get(view);
    if (known && isSame(known.sending, sending)) return known;
    const bounds = new Bounds(view, sending);
    this.known.set(view, bounds);
    return bounds;
  }
}
