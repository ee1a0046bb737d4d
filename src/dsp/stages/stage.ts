import type { Engine } from '../../engines/engine.js';
import type { Band, Grid } from '../../engines/plans.js';
import type { Trace } from '../../model/trace.js';
import type { SampleQueue } from '../sample-queue.js';

/** A trace as a stage knows it. Its time counts from the start of the record. */
export type Reading = Omit<Trace, 'unit' | 'health' | 'centerHz' | 'scopeRateHz' | 'origin'>;

/** With the count of its channels, which it has even where nothing was measured. */
export type StageReading = Reading & Pick<Grid, 'count'>;

export interface StageContext {
  readonly engine: Engine;
  readonly band: Band;
  readonly updateSeconds: number;
  /** Only the highest readings of each record matter. */
  readonly heldOnly: boolean;
  readonly emit: (reading: StageReading) => void;
}

/**
 * Something that consumes records. It works in batches whose edges depend only on the count of
 * samples, which is why the cutting of a stream into blocks cannot change a reading.
 */
export interface Stage {
  /** The first sample of the record that it still needs. */
  readonly position: number;
  /** How long a record must be for its readings to be final. */
  readonly settleSeconds: number;
  /** Works through every whole batch in the queue. */
  advance(queue: SampleQueue): void;
  /** Works through the rest, always reports, and is then ready for another record. */
  finish(queue: SampleQueue): void;
  close(): void;
}

/** Large enough to keep the threads busy between two forks, and small enough for the caches. */
const BATCH_SAMPLES = 2 ** 18;

/** How many units of `unitSamples` make a batch: at least `fewest`, unless that delays an update. */
export function unitsPerBatch(
  { band, updateSeconds }: StageContext,
  unitSamples: number,
  fewest: number,
): number {
  const perUpdate = Math.floor((updateSeconds * band.sampleRateHz) / unitSamples);
  const units = Math.max(
    1,
    Math.min(perUpdate, Math.max(fewest, Math.round(BATCH_SAMPLES / unitSamples))),
  );
  // An even number divides between two threads.
  return units > 2 ? units - (units % 2) : units;
}

/** The time from one report of a stage to its next. */
export class Cadence {
  private reportedSamples = 0;

  constructor(private readonly context: StageContext) {}

  /** True when another batch of `batchSamples` would make the report late by more than half of it. */
  isDue(position: number, batchSamples: number): boolean {
    const { band, updateSeconds } = this.context;
    return position - this.reportedSamples + batchSamples / 2 >= updateSeconds * band.sampleRateHz;
  }

  /** Closes the stretch that ends at `position`. */
  report(position: number): Pick<Reading, 'startSeconds' | 'watchedSeconds'> {
    const { sampleRateHz } = this.context.band;
    const startSeconds = this.reportedSamples / sampleRateHz;
    const watchedSeconds = (position - this.reportedSamples) / sampleRateHz;
    this.reportedSamples = position;
    return { startSeconds, watchedSeconds };
  }

  reset(): void {
    this.reportedSamples = 0;
  }
}

export const NOT_MEASURED = new Float32Array(0);

export function placeOf({ fromHz, toHz, startHz, stepHz, count }: Grid): Grid {
  return { fromHz, toHz, startHz, stepHz, count };
}
