import { WHOLE_HOLD } from '../../../src/hold/sweeps.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import { formatHz } from '../../../src/units.js';
import { stageClock, type SweepProgress } from '../steering.js';
import type { AnalyserPlan, Look } from './plan.js';
import type { Scanner } from './scanner.js';

/** By the clock. What a run has seen is lost if it is broken off. */
const RUN_SECONDS = 3;
/** An analyser that dwells less than it was asked to gets this many times the planned sweeps. */
const MOST_OVERTIME = 4;

/** Watches looks in runs that are short enough to be seen growing, and tells of the progress. */
export class Runner {
  /** Seconds by the clock for each second of sweep time. */
  private pace = 1;
  private tell: (look: Look, seconds: number) => void = () => {};

  constructor(
    /** It changes when the period is found. */
    public plan: AnalyserPlan,
    private readonly scanner: Scanner,
    private readonly handOn: (spectrum: Spectrum) => void,
    private readonly onProgress?: (progress: SweepProgress) => void,
  ) {}

  /** Starts a stage's progress, and gives the time that it should take by the clock. */
  begin(name: string, looks: readonly Look[]): number {
    const totalSeconds = this.plan.secondsOf(looks);
    const clock = stageClock(totalSeconds);
    let doneSeconds = 0;
    this.tell = ({ fromHz }, seconds) => {
      doneSeconds += seconds;
      this.onProgress?.(clock(doneSeconds, `${name} at ${formatHz(fromHz, 5)}`));
    };
    return this.pace * totalSeconds;
  }

  /** A stage of one sweep of each. */
  async pass(name: string, looks: readonly Look[]): Promise<void> {
    const once = looks.map((look) => ({ ...look, watchSeconds: look.dwellSeconds }));
    this.begin(name, once);
    for (const look of looks) await this.take(look, look.dwellSeconds);
  }

  /** Only its first run shows how long the analyser really dwells, and so what the hold needs. */
  async hold(look: Look, seconds = look.watchSeconds): Promise<void> {
    const dwellSeconds = await this.watch(look, seconds);
    if (seconds === look.watchSeconds)
      await this.watch(look, this.plan.neededSeconds(look, dwellSeconds) - seconds);
  }

  /** So much more at each point. It gives the dwell as read back. */
  async watch(look: Look, seconds: number): Promise<number | undefined> {
    const sweepSeconds = this.plan.secondsOf([{ ...look, watchSeconds: look.dwellSeconds }]);
    const mostSeconds = (this.plan.canPass ? MOST_OVERTIME : WHOLE_HOLD) * seconds;
    let spectrum: Spectrum | undefined;
    for (let watched = 0, asked = 0; watched < WHOLE_HOLD * seconds && asked < mostSeconds;) {
      const sweeps = Math.max(1, Math.floor(RUN_SECONDS / (this.pace * sweepSeconds)));
      spectrum = await this.take(look, Math.min(seconds - watched, sweeps * look.dwellSeconds));
      const { watchedSeconds = seconds } = spectrum ?? {};
      watched += watchedSeconds;
      asked += Math.max(watchedSeconds, look.dwellSeconds);
    }
    return spectrum?.dwellSeconds;
  }

  private async take(look: Look, seconds: number): Promise<Spectrum | undefined> {
    this.tell(look, 0);
    const startMs = performance.now();
    const spectrum = await this.scanner.take(look, seconds);
    if (!spectrum) return undefined;
    const watchSeconds = Math.max(look.dwellSeconds, spectrum.watchedSeconds ?? 0);
    const sweptSeconds = this.plan.secondsOf([{ ...look, watchSeconds }]);
    this.pace = (performance.now() - startMs) / 1000 / sweptSeconds;
    this.handOn(spectrum);
    this.tell(look, sweptSeconds);
    return spectrum;
  }
}
