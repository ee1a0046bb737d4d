import { LimitlineError } from '../errors.js';
import { classSet } from '../limits/class-set.js';
import { captureConditionsIn } from '../model/conditions.js';
import { captureOf, type HeldCapture, type Hold } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Capture, Provenance, Result } from '../model/result.js';
import { ambientsOf, capturesOf, continuedCapture } from '../stored/stored-captures.js';
import { conditionsOver } from './conditions.js';
import { Judge } from './judge.js';
import { KeptFails } from './kept-fails.js';
import type { JudgeOptions } from './merge.js';

/** What a result records of its input. Notes and warnings add up; anything else replaces what was known. */
export type InputFacts = Provenance & Partial<Pick<Capture, 'name' | 'notes' | 'warnings'>>;

/** A source that reconnects for days must not fill the result with its warnings. */
const MAX_NOTES = 24;

const NOT_HELD =
  'compareTo judges held traces. Put maxHold() before it: pipe(calibrate(setup), maxHold(), compareTo(limits)).';

/** Judges the holds of a running input under several classes, and keeps a fail until the hold is reset. */
export class RunningJudge {
  silent = false;
  private hold: Hold = {
    traces: [],
    levelOverTime: [],
    state: { run: 0, phase: 'starting', seconds: 0, resumed: [] },
  };
  private classes: readonly LimitClass[];
  private judges?: Judge[];
  private readonly ambients: readonly HeldCapture[];
  /** Their conditions and ambients outlast a reset. */
  private resumed: readonly Result[] = [];
  private releasedAtSeconds?: number;
  private facts: InputFacts = {};
  private fails = new KeptFails();

  constructor(
    private readonly ownClasses: readonly LimitClass[],
    private readonly options: JudgeOptions,
  ) {
    this.classes = ownClasses;
    this.ambients = ambientsOf(options.ambient);
    this.releasedAtSeconds = options.releasedAtSeconds ?? undefined;
  }

  setHold(hold: Hold): void {
    if (!Array.isArray(hold.traces)) throw new LimitlineError(NOT_HELD);
    const { run, resetAtSeconds = NaN, resumed = [] } = hold.state ?? {};
    if (run === undefined || run !== this.hold.state?.run) {
      this.fails = new KeptFails();
      if (Number(this.releasedAtSeconds) <= resetAtSeconds) this.releasedAtSeconds = undefined;
    }
    if (resumed.length > 0 && resumed !== this.resumed)
      [this.resumed, this.judges] = [resumed, undefined];
    this.hold = hold;
  }

  /** It takes the place of a single class. Several stay, behind it. */
  setClass(chosen: LimitClass): void {
    this.classes = classSet([chosen, ...(this.ownClasses.length > 1 ? this.ownClasses : [])]);
    this.judges = undefined;
  }

  /** The switch was released at the last sample that has been measured. */
  release(): void {
    const { state, levelOverTime } = this.hold;
    this.releasedAtSeconds = state?.seconds ?? levelOverTime.at(-1)?.toSeconds ?? 0;
  }

  note(facts: InputFacts): void {
    const notes = new Set([...(this.facts.notes ?? []), ...(facts.notes ?? [])]);
    const warnings = [this.facts, facts].flatMap((each) => each.warnings ?? []).slice(0, MAX_NOTES);
    this.facts = { ...this.facts, ...facts, notes: [...notes].slice(0, MAX_NOTES), warnings };
  }

  /** One for each class. */
  results(): Result[] {
    const judges = (this.judges ??= this.newJudges());
    const captures = this.captures();
    const judgeWith = (kept: HeldCapture[]): Result[] =>
      judges.map((judge) => judge.judge([...captures, ...kept]));
    const { sweep, seconds = 0 } = this.hold.state ?? {};
    // A sweep shows no fail until a second tuning has confirmed it.
    return sweep ? judgeWith([]) : this.fails.judge(captures[0], seconds, judgeWith);
  }

  private newJudges(): Judge[] {
    const { classes, ownClasses, resumed, options } = this;
    const conditions = conditionsOver(resumed, options, [...classes, ...ownClasses]);
    return classes.map((limitClass) => new Judge(limitClass, conditions));
  }

  /** The running capture first. */
  private captures(): HeldCapture[] {
    const { hold, facts, options, releasedAtSeconds } = this;
    const { phase, cause, resumed = [] } = hold.state ?? {};
    const stopped =
      cause === undefined ? [] : [`${facts.name ?? 'The input'} stopped early: ${cause}`];
    const continued = continuedCapture(resumed);
    const own = captureOf(hold, {
      ...(continued && {
        ...captureConditionsIn(continued),
        name: continued.name,
        simulated: continued.simulated,
      }),
      ...captureConditionsIn(options),
      ...facts,
      notes: [...(continued?.notes ?? []), ...(facts.notes ?? []), ...stopped],
      warnings: [...(continued?.warnings ?? []), ...(facts.warnings ?? [])],
      ambients: continuedCapture(this.resumed)?.ambients,
      releasedAtSeconds,
      phase: phase === 'measuring' && this.silent ? 'silent' : phase,
    });
    const others = resumed.flatMap(capturesOf).filter((capture) => capture !== continued);
    return [own, ...others, ...this.ambients];
  }
}
