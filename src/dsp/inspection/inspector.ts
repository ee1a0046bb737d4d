import type { Engine, Extremes } from '../../engines/engine.js';
import type { Activity } from '../../model/activity.js';
import type { Samples, Stream } from '../../model/block.js';
import { clippedCount, mergeHealth, NO_SAMPLES, type Health } from '../../model/health.js';
import type { FrequencyRange } from '../../model/range.js';
import { declaredRails } from '../rails.js';
import type { SampleQueue } from '../sample-queue.js';
import { ActivityWatch, FEWEST_SLICE_VALUES } from './activity-watch.js';
import { endsOf, HISTORY_SAMPLES, isDue, type Cell, type RecordState } from './cell.js';
import { DeadChannel } from './dead-channel.js';
import { isDrivenOutOfView } from './out-of-view.js';
import { PileUp } from './pile-up.js';
import { ZeroRuns } from './zero-runs.js';

const SLICE_SECONDS = 16e-6;

/** Traces wait for a cell, so it is half the time between updates. Each costs some microseconds. */
const CELL_SECONDS = { shortest: 0.5e-3, longest: 16e-3 };

/** As long as a batch of the stages. */
const LONGEST_CELL = 2 ** 18;
const LONGEST_SLICE = 2 ** 16;

/** Of eight bits at the top of sixteen. */
const WIDEST_STEP = 256;

const NO_EXTREMES: Extremes = {
  lowI: Infinity,
  highI: -Infinity,
  lowQ: Infinity,
  highQ: -Infinity,
  finite: true,
};

/** What is remembered from cell to cell of one record. */
interface Watches {
  readonly activity: ActivityWatch;
  readonly zeros: ZeroRuns;
  readonly dead: DeadChannel;
  readonly piles: readonly [low: PileUp, high: PileUp];
  clippedCells: number;
  outOfView: boolean;
}

/** Cuts each record into cells from its start, and finds the faults and the activity in each. */
export class Inspector {
  /** For a trace that no new cell lies behind. Merging it again changes nothing. */
  standingActivity?: Activity;
  private readonly sliceSamples: number;
  private readonly cellSamples: number;
  private watches: Watches;
  /** Every bit that was set in an extreme. */
  private bits = WIDEST_STEP;
  // The cell in progress.
  private from = 0;
  private extremes = NO_EXTREMES;
  private health = NO_SAMPLES;
  private overrange = false;

  /** `view` is what is measured of the stream. */
  constructor(
    private readonly engine: Engine,
    private readonly stream: Stream,
    private readonly queue: SampleQueue,
    private readonly view: readonly FrequencyRange[],
    updateSeconds: number,
  ) {
    const { sampleRateHz, complex } = stream;
    const within = (low: number, samples: number): number =>
      Math.min(LONGEST_CELL, Math.max(low, samples));
    // Whole vectors.
    const slice = 16 * Math.round((SLICE_SECONDS * sampleRateHz) / 16);
    this.sliceSamples = Math.min(
      LONGEST_SLICE,
      within(FEWEST_SLICE_VALUES / (complex ? 2 : 1), slice),
    );
    const seconds = Math.max(
      CELL_SECONDS.shortest,
      Math.min(CELL_SECONDS.longest, updateSeconds / 2),
    );
    const cell = within(HISTORY_SAMPLES, seconds * sampleRateHz);
    this.cellSamples = this.sliceSamples * Math.floor(cell / this.sliceSamples);
    this.watches = this.newWatches();
  }

  /** How many more samples complete the cell. */
  get room(): number {
    return this.from + this.cellSamples - this.queue.length;
  }

  /** Takes what is known of the next piece of the cell. */
  add({ lowI, highI, lowQ, highQ }: Extremes, health: Health): void {
    const known = this.extremes;
    this.extremes = {
      lowI: Math.min(known.lowI, lowI),
      highI: Math.max(known.highI, highI),
      lowQ: Math.min(known.lowQ, lowQ),
      highQ: Math.max(known.highQ, highQ),
      finite: true,
    };
    this.health = this.health === NO_SAMPLES ? health : mergeHealth(this.health, health);
  }

  markOverrange(): void {
    this.overrange = true;
  }

  /** Closes the cell at the queue's end, and gives all of its health. */
  inspect(record: RecordState): Health {
    const cell = this.cell();
    const zeros = this.watches.zeros.find(cell);
    const activity = this.watches.activity.inspect(cell, zeros.filled, record);
    const health = mergeHealth(this.health, this.findingsIn(cell, zeros.count, activity));
    if (activity) this.standingActivity = activity.frames ? { ...activity, frames: 0 } : activity;
    if (record.ended) this.watches = this.newWatches();
    this.from = record.ended ? 0 : cell.to;
    this.extremes = NO_EXTREMES;
    this.health = NO_SAMPLES;
    this.overrange = false;
    return health;
  }

  private newWatches(): Watches {
    return {
      activity: new ActivityWatch(this.stream, this.sliceSamples),
      zeros: new ZeroRuns(this.queue),
      dead: new DeadChannel(),
      piles: [new PileUp(-1), new PileUp(1)],
      clippedCells: 0,
      outOfView: false,
    };
  }

  private cell(): Cell {
    const { from, extremes, sliceSamples, queue } = this;
    const to = queue.length;
    const input = queue.read(from, to - from);
    const { samples, complex } = input;
    const moments = to > from ? this.engine.moments(input, sliceSamples) : new Float32Array(0);
    return {
      samples,
      complex,
      from,
      to,
      extremes,
      sliceSamples,
      moments,
      step: this.stepOf(samples),
    };
  }

  /** A narrow converter's codes at the top of sixteen bits leave the low bits clear. */
  private stepOf(samples: Samples): number {
    if (!(samples instanceof Int16Array)) return samples instanceof Float32Array ? 0 : 1;
    const { lowI, highI, lowQ, highQ } = this.extremes;
    this.bits |= lowI | highI | lowQ | highQ;
    for (let at = Math.min(16, samples.length) - 1; at >= 0; at--) this.bits |= samples[at];
    return this.bits & -this.bits;
  }

  /** What the cell shows that its pieces did not. */
  private findingsIn(cell: Cell, zeroRuns: number, activity?: Activity): Health {
    if (cell.to === cell.from) return { ...NO_SAMPLES, zeroRuns, activity };
    const { watches, health } = this;
    const piled = this.piledUp(cell);
    const clipped = this.overrange || piled + clippedCount(health) > 0;
    if (clipped && isDue(++watches.clippedCells))
      watches.outOfView = isDrivenOutOfView(cell, this.stream, this.view);
    return {
      clippedValues: piled,
      notFiniteSamples: 0,
      gaps: 0,
      lostSamples: 0,
      restarts: 0,
      varied: false,
      stalled: false,
      zeroRuns,
      activity,
      clippedOutOfView: clipped && watches.outOfView,
      deadChannel: watches.dead.isIn(cell),
    };
  }

  /** Values on a rail that is neither declared nor a common converter's, and so not yet counted. */
  private piledUp(cell: Cell): number {
    const { piles } = this.watches;
    const [low, high] = endsOf(cell);
    const rails = declaredRails(this.stream, cell.samples);
    const open = [
      piles[0].reaches(low) && low > Math.fround(rails.low),
      piles[1].reaches(high) && high < Math.fround(rails.high),
    ];
    if (low === high || !open.includes(true)) return 0;
    const { lowest, highest } = this.health;
    const common = clippedCount(this.health) > this.health.clippedValues;
    return this.engine.countBeyond(cell, low, high).reduce((sum, hits, side) => {
      const counted = common && (side ? highest : lowest)?.railHits;
      return open[side] && !counted ? sum + piles[side].clipped(cell, hits) : sum;
    }, 0);
  }
}
