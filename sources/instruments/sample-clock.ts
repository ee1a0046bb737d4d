/** How far the radio's crystal and this computer's clock may run apart. */
const DRIFT = 200e-6;

export const nowSeconds = (): number => performance.now() / 1000;

/**
 * Ties an unframed stream to the clock, which is the only way to tell how old its samples are and
 * whether any are missing. The lag is the clock less the length of the samples so far. Bursts and
 * queues raise it for a moment; only a loss raises its least value.
 */
export class SampleClock {
  /** The lag of a sample that met no queue, erring low. */
  private leastLag: number;
  private lastSeconds: number;
  private windowEnd: number;
  private windowLag = Infinity;
  private earlierWindowLag = Infinity;

  /** `lossSeconds` is the least that can go missing: one block of the server's. No stall outlasts a window. */
  constructor(
    private readonly startSeconds: number,
    private readonly lossSeconds: number,
    private readonly windowSeconds = 2,
  ) {
    this.leastLag = this.lastSeconds = startSeconds;
    this.windowEnd = startSeconds + windowSeconds;
  }

  /** Notes that `streamSeconds` of samples have come by `nowSeconds`. True if some went missing. */
  observe(nowSeconds: number, streamSeconds: number): boolean {
    const lag = nowSeconds - streamSeconds;
    this.leastLag = Math.min(lag, this.leastLag + DRIFT * (nowSeconds - this.lastSeconds));
    this.lastSeconds = nowSeconds;
    this.windowLag = Math.min(lag, this.windowLag);
    if (nowSeconds < this.windowEnd) return false;
    const lost = this.windowLag - this.earlierWindowLag > 0.75 * this.lossSeconds;
    this.earlierWindowLag = this.windowLag;
    this.windowLag = Infinity;
    this.windowEnd = nowSeconds + this.windowSeconds;
    return lost;
  }

  /** The place in the stream of what the radio hears at `nowSeconds`, whatever waits in queues. */
  streamSecondsAt(nowSeconds: number): number {
    return nowSeconds - this.leastLag;
  }

  /** Far more has come than the rate explains, so the samples are not what we take them for. */
  get tooFast(): boolean {
    const elapsed = this.lastSeconds - this.startSeconds;
    return this.startSeconds - this.leastLag > 0.25 * elapsed + 10 * this.lossSeconds;
  }

  /** How far the stream has stayed behind for a whole window. */
  get behindSeconds(): number {
    return Number.isFinite(this.earlierWindowLag) ? this.earlierWindowLag - this.leastLag : 0;
  }
}
