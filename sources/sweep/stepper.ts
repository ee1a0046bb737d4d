import {
  identity,
  lastValueFrom,
  takeUntil,
  takeWhile,
  tap,
  type Observable,
  type Observer,
} from 'rxjs';
import { LimitlineError } from '../../src/errors.js';
import { defined } from '../../src/memo.js';
import { sampleCount, type Origin, type SampleBlock, type Stream } from '../../src/model/block.js';
import { receiverHz, receiverRange } from '../../src/model/mixer.js';
import type { FrequencyRange } from '../../src/model/range.js';
import { dbToPower } from '../../src/units.js';
import { skipSeconds, takeSeconds } from '../instruments/length.js';
import type { Tuner } from '../tuner.js';
import { removeOffset } from './offset.js';
import type { Step } from './plan.js';
import { TUNING_TOLERANCE } from './slices.js';

/** A smaller cut would seldom be enough. */
const GAIN_CUT_DB = 5;
/** A radio's gain steps are not quite what their labels say. */
const GAIN_ERROR_DB = 6;
const TRIES_AFTER_LOSS = 2;

/** Why a step was broken off. The block that showed it was not handed on. */
type Trouble =
  | { readonly kind: 'clipped'; readonly block: SampleBlock; readonly lowerGainDb: number }
  | { readonly kind: 'lost' | 'mistuned' };

/** One go at a step. */
interface Attempt {
  readonly step: Step;
  readonly gainDb?: number;
  readonly losses: number;
  /** The record ends where samples are first lost. */
  readonly untilLoss: boolean;
  /** What clipped in the attempt before, and the amplitude that it must at least have in this one. */
  readonly overload?: { readonly block: SampleBlock; readonly amplitude: number };
}

/** Takes steps with a radio, and hands on each as one record. */
export class Stepper {
  /** Of the steps where the radio went to another frequency than it was asked for. */
  readonly mistuned: FrequencyRange[] = [];
  private nextIndex = 0;
  /** Of the record that is open. */
  private stream?: Stream;

  /** `stop$` must also tell those who subscribe after it has fired. Each record's origin gets `facts`. */
  constructor(
    private readonly tuner: Tuner,
    private readonly output: Pick<Observer<SampleBlock>, 'next'>,
    private readonly stop$: Observable<unknown>,
    private readonly facts: Pick<Origin, 'sweep' | 'mixer' | 'skippedSeconds'>,
    private readonly gainsDb?: readonly number[],
  ) {}

  get hasHandedOn(): boolean {
    return this.nextIndex > 0;
  }

  /** A clipped or broken record is taken again while that can help. After that, the verdict tells of it. */
  async take(step: Step, { untilLoss = false } = {}): Promise<void> {
    let attempt: Attempt = { step, gainDb: this.tuner.gainDb, losses: 0, untilLoss };
    for (let trouble; (trouble = await this.record(attempt));) {
      if (trouble.kind === 'mistuned') return void this.mistuned.push(...step.slices);
      if (trouble.kind === 'clipped') {
        const { block, lowerGainDb } = trouble;
        const amplitude = Math.sqrt(
          dbToPower(lowerGainDb - Number(attempt.gainDb) - GAIN_ERROR_DB),
        );
        attempt = { ...attempt, gainDb: lowerGainDb, overload: { block, amplitude } };
      } else {
        attempt = { ...attempt, losses: attempt.losses + 1 };
      }
    }
  }

  private async record(attempt: Attempt): Promise<Trouble | undefined> {
    const { step, gainDb } = attempt;
    let { overload } = attempt;
    let trouble: Trouble | undefined;
    const stopped = (): never => {
      throw new LimitlineError(
        `${this.tuner.name} stopped in the middle of a step. Check its cable and power.`,
      );
    };
    const { mixer, skippedSeconds } = this.facts;
    const record$ = this.tuner.tune({ centerHz: receiverHz(mixer, step.centerHz), gainDb }).pipe(
      tap({ complete: stopped }),
      skippedSeconds ? skipSeconds(skippedSeconds) : identity,
      takeSeconds(step.dwellSeconds),
      takeWhile(({ breakBefore }) => !(attempt.untilLoss && breakBefore === 'gap')),
      removeOffset(),
      takeWhile((block) => !(trouble = this.troubleIn(block, attempt))),
      tap((block) => {
        if (overload && reaches(block, overload.amplitude)) overload = undefined;
        this.handOn(block, step);
      }),
      takeUntil(this.stop$),
    );
    await lastValueFrom(record$, { defaultValue: undefined });
    this.endRecord();
    // A burst that clipped and did not come again was never measured, so the step must not pass.
    if (overload && !trouble) this.handOn(overload.block, step);
    this.endRecord();
    return trouble;
  }

  private troubleIn(block: SampleBlock, { step, gainDb, losses }: Attempt): Trouble | undefined {
    const { centerHz, sampleRateHz } = block.stream;
    const askedHz = receiverHz(this.facts.mixer, step.centerHz);
    const tuned = Math.abs(centerHz - askedHz) <= TUNING_TOLERANCE * sampleRateHz;
    if (!tuned) return { kind: 'mistuned' };
    const lowerGainDb = block.overrange ? this.gainBelow(gainDb, block.stream) : undefined;
    if (lowerGainDb !== undefined) return { kind: 'clipped', block, lowerGainDb };
    return block.breakBefore === 'gap' && losses < TRIES_AFTER_LOSS ? { kind: 'lost' } : undefined;
  }

  /** Only among gains whose level is known, or the joins would not match. */
  private gainBelow(gainDb: number | undefined, { origin }: Stream): number | undefined {
    if (gainDb === undefined) return undefined;
    const known = this.gainsDb ?? (origin?.fullScaleDbm === undefined ? [] : this.tuner.gainsDb);
    const lower = known.filter((db) => db < gainDb);
    return lower.findLast((db) => db <= gainDb - GAIN_CUT_DB) ?? lower[0];
  }

  /** The sweep is one stream, whatever the radio counts from at each tuning. */
  private handOn(block: SampleBlock, { slices }: Step): void {
    const breakBefore = this.stream ? block.breakBefore : 'restart';
    const stream = (this.stream ??= {
      ...block.stream,
      origin: { name: this.tuner.name, ...block.stream.origin, ...defined(this.facts) },
      ranges: slices.map((slice) => receiverRange(this.facts.mixer, slice)),
    });
    const firstIndex = this.nextIndex;
    this.nextIndex += sampleCount(block);
    this.output.next({ ...block, stream, firstIndex, breakBefore });
  }

  /** An empty block ends a record at once, so the results are whole before they are looked at. */
  private endRecord(): void {
    const { stream, nextIndex: firstIndex } = this;
    this.stream = undefined;
    if (stream)
      this.output.next({ stream, samples: new Float32Array(), firstIndex, breakBefore: 'restart' });
  }
}

function reaches({ samples }: SampleBlock, amplitude: number): boolean {
  return samples.some((value) => Math.abs(value) >= amplitude);
}
