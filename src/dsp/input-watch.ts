import type { Engine, Extremes, KernelInput } from '../engines/engine.js';
import { scalingOf, type Stream } from '../model/block.js';
import { type Extreme, type Health } from '../model/health.js';
import { declaredRails, isCommonRail } from './rails.js';

/** An input is stalled once it holds one value through a second's worth of whole cells. */
const CELLS_PER_SECOND = 4;

/** Judges the health of one stream's samples, piece by piece. */
export class InputWatch {
  private readonly cellSamples: number;
  private seen = 0;
  /** The last piece's one value if it had only one, and the first cell wholly at that value. */
  private constant?: { i: number; q: number; sinceCell: number };

  constructor(
    private readonly engine: Engine,
    private readonly stream: Stream,
  ) {
    this.cellSamples = Math.ceil(stream.sampleRateHz / CELLS_PER_SECOND);
  }

  /** The next piece may not be longer: a piece within one cell makes `stalled` independent of blocks. */
  get room(): number {
    return this.cellSamples - (this.seen % this.cellSamples);
  }

  inspect(input: KernelInput, extremes: Extremes, count: number): Health {
    const { clippedValues, lowest, highest } = this.clipping(input, extremes);
    const { varied, stalled } = this.movement(extremes, count);
    // Written out, since spreads here would cost as much as scanning the samples.
    return {
      clippedValues,
      notFiniteSamples: 0,
      gaps: 0,
      lostSamples: 0,
      restarts: 0,
      varied,
      stalled,
      lowest,
      highest,
    };
  }

  private clipping(
    input: KernelInput,
    { lowI, highI, lowQ, highQ }: Extremes,
  ): Pick<Health, 'clippedValues' | 'lowest' | 'highest'> {
    const [low, high] = input.complex
      ? [Math.min(lowI, lowQ), Math.max(highI, highQ)]
      : [lowI, highI];
    const rails = declaredRails(this.stream, input.samples);
    const [lowRail, highRail] = [Math.fround(rails.low), Math.fround(rails.high)];
    const [below, above] =
      low <= lowRail || high >= highRail
        ? this.engine.countBeyond(input, lowRail, highRail)
        : [0, 0];

    const { zero, scale } = scalingOf(input.samples);
    const extreme = (code: number, side: 0 | 1): Extreme => {
      const value = (code - zero) * scale;
      const outward = side ? value > 0.003 : value < -0.003;
      // In eight bits, what looks like a narrower converter's rail is just a small signal.
      const plausible = input.samples.BYTES_PER_ELEMENT > 1 || code === -127;
      const inferred =
        !this.stream.rails &&
        code > lowRail &&
        code < highRail &&
        outward &&
        plausible &&
        isCommonRail(value);
      return { value, railHits: inferred ? this.engine.countBeyond(input, code, code)[side] : 0 };
    };
    return { clippedValues: below + above, lowest: extreme(low, 0), highest: extreme(high, 1) };
  }

  private movement(
    { lowI, highI, lowQ, highQ }: Extremes,
    count: number,
  ): Pick<Health, 'varied' | 'stalled'> {
    const flat = lowI === highI && lowQ === highQ;
    const holds = flat && this.constant?.i === lowI && this.constant.q === lowQ;
    const varied = !flat || (!holds && this.seen > 0);
    if (!holds)
      this.constant = flat
        ? { i: lowI, q: lowQ, sinceCell: Math.ceil(this.seen / this.cellSamples) }
        : undefined;
    this.seen += count;
    const cells = this.constant
      ? Math.floor(this.seen / this.cellSamples) - this.constant.sinceCell
      : 0;
    return { varied, stalled: cells >= CELLS_PER_SECOND };
  }
}
