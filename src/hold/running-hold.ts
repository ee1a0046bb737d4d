import type { SweepLink } from '../model/block.js';
import { isLiveAnalyser, type Hold } from '../model/hold.js';
import type { Phase, Result } from '../model/result.js';
import type { CalibratedTrace, Round } from '../model/trace.js';
import { continuedCapture } from '../stored/stored-captures.js';
import { MaxHold } from './max-hold.js';

let runs = 0;

/** A max hold that follows a running input, and shows itself whenever a round of traces is whole. */
export class RunningHold {
  private hold = new MaxHold();
  private run = ++runs;
  private resumed: readonly Result[] = [];
  private sweep?: SweepLink;
  private seconds = 0;
  private resetAtSeconds?: number;
  private round?: Round;
  /** Rounds since the start or the reset, and the traces that the last still owes. */
  private rounds = 0;
  private owed = 0;
  private shownPhase?: Phase;

  constructor(
    private readonly show: (hold: Hold) => void,
    resume?: Result,
  ) {
    this.adopt(resume);
  }

  add(trace: CalibratedTrace): void {
    const { round, origin, startSeconds, watchedSeconds } = trace;
    // A saved fail is shown first, so that it stays. A sweep goes back to it, and may excuse it.
    if (this.isOnlyResumed && !origin?.sweep) this.showAs('starting');
    if (!round || round !== this.round) {
      // A program may filter traces, and so leave a round short.
      this.flush();
      [this.round, this.owed] = [round, round?.traces ?? 1];
      this.rounds++;
    }
    if (origin?.sweep && origin.sweep !== this.sweep) {
      origin.sweep.onAsk.add(() => this.flush());
      this.adopt(origin.sweep.resume);
    }
    this.sweep = origin?.sweep;
    this.hold.add(trace);
    this.seconds = Math.max(this.seconds, startSeconds + watchedSeconds);
    if (--this.owed <= 0) this.showAs(this.phase);
  }

  reset(): void {
    [this.hold, this.run, this.resumed] = [new MaxHold(), ++runs, []];
    [this.round, this.rounds, this.resetAtSeconds] = [undefined, 0, this.seconds];
    this.showAs('starting');
  }

  /** The input ended in good order. */
  end(): void {
    const hasNews = this.owed > 0 || this.shownPhase || this.isOnlyResumed;
    if (hasNews) this.showAs(this.isStarting ? 'starting' : undefined);
  }

  /** The source failed. */
  cut(cause: string): void {
    if (this.rounds > 0 || this.shownPhase || this.isOnlyResumed) this.showAs('cut', cause);
  }

  private get isOnlyResumed(): boolean {
    return this.rounds === 0 && this.resumed.length > 0;
  }

  private get isStarting(): boolean {
    return this.round !== undefined && (this.round.span ?? Infinity) > this.rounds;
  }

  private get phase(): Phase | undefined {
    if (this.sweep) return 'sweeping';
    return this.isStarting ? 'starting' : this.round && 'measuring';
  }

  private adopt(result?: Result): void {
    if (!result || this.resumed.includes(result)) return;
    const isFirst = !continuedCapture(this.resumed);
    this.resumed = [...this.resumed, result];
    // An analyser's sweeps add up, so its hold goes on from where it stood.
    const earlier = isFirst ? (continuedCapture(this.resumed)?.traces ?? []) : [];
    for (const trace of earlier.filter(isLiveAnalyser))
      this.hold.add({ ...trace, startSeconds: 0 });
  }

  private flush(): void {
    if (this.owed > 0) this.showAs(this.phase);
  }

  private showAs(phase?: Phase, cause?: string): void {
    const { run, seconds, resetAtSeconds, sweep, resumed } = this;
    const { traces, levelOverTime } = this.hold.snapshot();
    [this.owed, this.shownPhase] = [0, phase];
    const earlier = continuedCapture(resumed)?.traces.filter((each) => !isLiveAnalyser(each));
    this.show({
      traces: [...(earlier ?? []), ...traces],
      levelOverTime,
      state: { run, phase, cause, seconds, resetAtSeconds, sweep, resumed },
    });
  }
}
