import { SampleClock } from '../sample-clock.js';

/** Less than this cannot be told from the way that reads fall across a driver's buffers. */
const LEAST_LOSS_SECONDS = 0.015;
const WINDOW_SECONDS = 0.25;
const LEAST_STRETCH_SECONDS = 0.01;
/** Three such rises are more than one buffer, which is all that buffering can explain. */
const RISE_SHARE = 0.35;
const RISES = 3;
const AHEAD_SHARE = 0.05;
const AHEAD_SECONDS = 0.1;

/**
 * Holds a radio's samples against the clock, for drivers that neither report a loss nor stamp the
 * time. The lag is the clock less the length of the samples so far. `SampleClock` sees one lost
 * buffer, but needs longer than a sweep stays at a step. So this also watches for a lag that rises
 * in stretch after stretch of samples, over retunes too. After a mere stall, it falls again.
 */
export class Pace {
  private clock: SampleClock;
  private startSeconds = 0;
  private streamSeconds = 0;
  private aheadSeconds = 0;
  private stretch = { fromSeconds: 0, leastLag: Infinity, earlierLag: Infinity };
  private rises = 0;

  /** `bufferSeconds` is how much the driver takes from the radio at a time. */
  constructor(private readonly bufferSeconds: number) {
    this.clock = this.clockFrom(0);
  }

  private clockFrom(nowSeconds: number): SampleClock {
    const lossSeconds = Math.max(LEAST_LOSS_SECONDS, this.bufferSeconds);
    return new SampleClock(nowSeconds, lossSeconds, Math.max(WINDOW_SECONDS, 4 * lossSeconds));
  }

  /** Call just before the stream starts. */
  restart(nowSeconds: number): void {
    this.startSeconds = nowSeconds;
    this.streamSeconds = this.aheadSeconds = 0;
    this.stretch = { fromSeconds: 0, leastLag: Infinity, earlierLag: Infinity };
  }

  /** Notes that `seconds` more of samples have come. True if some went missing. */
  observe(nowSeconds: number, seconds: number): boolean {
    // A radio may take long to start, which is no loss.
    if (this.streamSeconds === 0) this.clock = this.clockFrom(nowSeconds);
    this.streamSeconds += seconds;
    this.aheadSeconds = this.streamSeconds - (1 + AHEAD_SHARE) * (nowSeconds - this.startSeconds);
    this.followLag(nowSeconds - this.streamSeconds);
    return this.clock.observe(nowSeconds, this.streamSeconds) || this.rises >= RISES;
  }

  private followLag(lag: number): void {
    const { stretch, streamSeconds } = this;
    stretch.leastLag = Math.min(stretch.leastLag, lag);
    const seconds = streamSeconds - stretch.fromSeconds;
    if (seconds < Math.max(LEAST_STRETCH_SECONDS, this.bufferSeconds)) return;
    const rise = stretch.leastLag - stretch.earlierLag;
    if (Number.isFinite(rise)) this.rises = rise > RISE_SHARE * seconds ? this.rises + 1 : 0;
    this.stretch = { fromSeconds: streamSeconds, leastLag: Infinity, earlierLag: stretch.leastLag };
  }

  /** More has come than there was time to sample, so the rate is not what the driver says. */
  get tooFast(): boolean {
    return this.aheadSeconds > Math.max(AHEAD_SECONDS, 4 * this.bufferSeconds);
  }
}
