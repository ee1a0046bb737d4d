// The instrument behind the socket: its runs of sweeps, its trace, its status and its errors.

import { seeded } from '../../../../support/signal.js';
import { couple, offsetOf, PRESET, spanOf, viewOf, type Model, type Panel } from './panel.js';
import { dwellOf, fromDb, Sweeper, type Scene, type View } from './scene.js';
import type { ScpiError } from './scpi.js';

export type Condition = 'mixer' | 'if' | 'too-fast';

export interface Run extends View {
  sweeps: number;
  dwellSeconds: number;
  settings: Panel;
  state: 'running' | 'done' | 'aborted';
  /** The truth, whether or not the model reports it. */
  overloaded: boolean;
}

/** Faults, by the number of the run. The first run is 1. */
export interface RunQuirks {
  seed?: number;
  /** The real time that a run takes, however long it is on the instrument's own clock. */
  runMilliseconds?: number;
  /** This run never ends until it is aborted. */
  endlessRun?: number;
  errorInRun?: { run: number; code: number; text: string };
  /** From then on a run ends with no new trace, as Spike's does when its receiver is unplugged. */
  unplugAfterRuns?: number;
}

const BLANK_MILLIWATTS = fromDb(-200);
/** What trace maths does here, whichever function is chosen. */
const MATHS_DB = -10;

/** A table is frequencies and decibels in turn. It is linear between them, and level beyond. */
function tableDb(table: number[], hz: number) {
  let n = 0;
  while (n < table.length && table[n] < hz) n += 2;
  if (n === 0 || n === table.length) return table[Math.max(1, n - 1)] ?? 0;
  const along = (hz - table[n - 2]) / (table[n] - table[n - 2]);
  return table[n - 1] + along * (table[n + 1] - table[n - 1]);
}

export class Machine {
  panel!: Panel;
  /** Trace 1 in milliwatts, with the corrections that were on when it was taken. */
  trace = new Float64Array();
  readonly runs: Run[] = [];
  /** Every error so far with its cause, even on a model that has no queue to read them from. */
  readonly errors: string[] = [];
  readonly queue: ScpiError[] = [];
  readonly conditions = new Set<Condition>();
  /** As in IEEE 488.2, a condition is latched when it begins, and not while it lasts. */
  readonly events = new Set<Condition>();
  eventStatus = 0;
  sweepsDone = 0;
  /** State that the panel does not show. */
  readonly hidden: Record<string, any> = {};
  /** Called as each run begins, with its number. */
  onRun = (run: number): void => void run;

  private run?: Run;
  private timer?: NodeJS.Timeout;
  private waiting: (() => void)[] = [];
  private held = { sweeps: 0, view: '' };
  private sweptAt = 0;
  private readonly random: () => number;

  constructor(
    readonly model: Model,
    private readonly scene: Scene,
    private readonly quirks: RunQuirks,
  ) {
    this.random = seeded(quirks.seed ?? 1);
    this.preset();
  }

  get sweeping() {
    return this.run !== undefined || this.panel.continuous;
  }

  get plugged() {
    return this.runs.length <= (this.quirks.unplugAfterRuns ?? Infinity);
  }

  get inSpectrumMode() {
    return this.panel.mode === (this.model.preset.mode ?? PRESET.mode);
  }

  preset() {
    this.abort();
    const kept = Object.entries(this.panel ?? {}).filter(([key]) => this.model.kept?.test(key));
    const preset = { ...PRESET, stopHz: this.model.topHz, ...this.model.preset };
    this.panel = structuredClone({ ...preset, ...Object.fromEntries(kept) });
    this.hidden.otherTime = { sweepSeconds: 1e-3, sweepSecondsAuto: false };
    this.changed();
  }

  setRange(startHz: number, stopHz: number) {
    const { panel, hidden } = this;
    if (this.model.ownZeroSpanTime && (spanOf(panel) === 0) !== (startHz === stopHz)) {
      const { sweepSeconds, sweepSecondsAuto } = panel;
      Object.assign(panel, hidden.otherTime);
      hidden.otherTime = { sweepSeconds, sweepSecondsAuto };
    }
    Object.assign(panel, { startHz, stopHz });
  }

  /** To be called after every command that is not a query. */
  changed() {
    couple(this.panel, this.model);
    this.flag('too-fast', viewOf(this.panel, this.model).tooFast);
    this.sweptAt = performance.now();
    if (!this.run || this.timer || this.runs.length === this.quirks.endlessRun) return;
    // No trigger or gate signal ever comes.
    if (this.panel.trigger !== 'IMM' || this.panel.gate) return;
    this.timer = setTimeout(() => this.finish(), this.quirks.runMilliseconds ?? 2);
  }

  fail(error: ScpiError, cause: string) {
    this.errors.push(`${error.code},"${error.message}" from ${cause}`);
    this.queue.push(error);
    this.eventStatus |= error.code <= -300 || error.code > 0 ? 8 : error.code <= -200 ? 16 : 32;
  }

  start(keepHold = this.model.holdSurvivesRuns) {
    this.abort();
    if (!keepHold) this.held.sweeps = 0;
    this.sweepsDone = 0;
    this.run = { ...this.describeRun(), state: 'running', overloaded: false };
    this.onRun(this.runs.push(this.run));
  }

  abort() {
    this.end('aborted');
  }

  /** Calls back at once unless a run is under way. */
  whenIdle(callback: () => void) {
    if (this.run) this.waiting.push(callback);
    else callback();
  }

  clearTrace() {
    this.trace = new Float64Array(this.panel.points).fill(BLANK_MILLIWATTS);
    this.held.sweeps = 0;
  }

  /** While it sweeps continuously, a new trace comes a run's time after the last command. */
  readTrace() {
    const due = performance.now() - this.sweptAt >= (this.quirks.runMilliseconds ?? 2);
    if (this.panel.continuous && due) this.sweep(1);
    return this.trace;
  }

  /** Takes sweeps into the trace, and says whether they were overloaded. */
  sweep(count: number) {
    const { panel, model, held } = this;
    const measuring = this.inSpectrumMode && ['SAN', 'OFF'].includes(panel.measurement);
    if (!measuring || !this.plugged) return false;
    const view = viewOf(panel, model);
    const sweeper = new Sweeper(this.scene, view);
    this.flag('mixer', model.flagsOverload && sweeper.mixerOverload);
    this.flag('if', model.flagsOverload && sweeper.ifOverload);
    this.sweptAt = performance.now();

    const mode = panel.traceMode1;
    if (panel.update1 && !['VIEW', 'BLAN', 'OFF'].includes(mode)) {
      const key = JSON.stringify([view, mode]);
      if (key !== held.view) Object.assign(held, { sweeps: 0, view: key });
      if (held.sweeps === 0) this.trace = new Float64Array(view.points);
      const gains = this.corrections(view);
      const levels = new Float64Array(view.points);
      for (let left = sweeper.varies && mode !== 'WRIT' ? count : 1; left > 0; left--) {
        sweeper.sweep(levels, this.random);
        this.hold(levels, gains, mode);
      }
    }
    return sweeper.mixerOverload || sweeper.ifOverload;
  }

  private hold(levels: Float64Array, gains: Float64Array, mode: string) {
    const { trace } = this;
    const weight = 1 / ++this.held.sweeps;
    const fresh = weight === 1 || mode === 'WRIT';
    const highest = mode === 'MAXH' || mode === 'MINMAX';
    for (let n = 0; n < trace.length; n++) {
      const level = levels[n] * gains[n];
      if (fresh) trace[n] = level;
      else if (highest) trace[n] = Math.max(trace[n], level);
      else if (mode === 'MINH') trace[n] = Math.min(trace[n], level);
      else trace[n] += (level - trace[n]) * weight;
    }
  }

  private corrections({ startHz, stopHz, points }: View) {
    const { panel } = this;
    const tables = this.model.tables?.(panel) ?? [];
    for (let n = 1; panel.tablesOn && `table${n}` in panel; n++) {
      if (panel[`tableOn${n}`]) tables.push(panel[`table${n}`]);
    }
    const flatDb = offsetOf(panel) - panel.externalGainDb + (panel.maths === 'OFF' ? 0 : MATHS_DB);
    const gains = new Float64Array(points).fill(fromDb(flatDb));
    const stepHz = (stopHz - startHz) / Math.max(1, points - 1);
    for (const table of tables) {
      for (let n = 0; n < points; n++) gains[n] *= fromDb(tableDb(table, startHz + n * stepHz));
    }
    return gains;
  }

  private describeRun() {
    const view = viewOf(this.panel, this.model);
    const sweeps = this.model.sweeps(this.panel);
    return { ...view, sweeps, dwellSeconds: dwellOf(view), settings: structuredClone(this.panel) };
  }

  private finish() {
    // A setting that changed on the way restarted the run.
    const run = Object.assign(this.run!, this.describeRun());
    run.overloaded = this.sweep(run.sweeps);
    this.sweepsDone = run.sweeps;
    const fault = this.quirks.errorInRun;
    if (fault?.run === this.runs.length) {
      this.fail(Object.assign(new Error(fault.text), { code: fault.code }), 'a sweep');
    }
    this.end('done');
  }

  private end(state: Run['state']) {
    clearTimeout(this.timer);
    if (this.run) this.run.state = state;
    this.run = this.timer = undefined;
    for (const callback of this.waiting.splice(0)) callback();
  }

  private flag(condition: Condition, present: boolean) {
    if (present && !this.conditions.has(condition)) this.events.add(condition);
    if (present) this.conditions.add(condition);
    else this.conditions.delete(condition);
  }
}
