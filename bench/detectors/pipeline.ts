import { sample, Subject } from 'rxjs';
import { calibrate, compareTo, detect, maxHold } from '../../operators/index.js';
import type { EngineName } from '../../src/engines/engine.js';
import { rss220, type SampleBlock, type Samples } from '../../src/index.js';
import { figureOf, perSecond, type Figure } from '../support/statistics.js';
import {
  BLOCK_SAMPLES,
  INPUTS,
  streamOf,
  WORK,
  type InputName,
  type WorkName,
} from './workloads.js';

export interface Setting {
  readonly work: WorkName;
  readonly engine: EngineName;
  readonly threads: number;
  readonly sampleRateHz: number;
  readonly input: InputName;
}

export interface Row extends Setting {
  readonly rateHz: Figure;
}

const inputs = new Map<InputName, Samples>();

/** Samples to verdicts. `push` feeds one block; as in `monitor`, a verdict follows any new trace. */
export function startPipeline({ work, engine, threads, sampleRateHz, input }: Setting): {
  push(): number;
  stop(): void;
} {
  const all = inputs.get(input) ?? INPUTS[input]();
  inputs.set(input, all);
  const stream = streamOf(work, sampleRateHz);
  const blocks$ = new Subject<SampleBlock>();
  const blockDone$ = new Subject<void>();
  let verdict: string | undefined;
  const subscription = blocks$
    .pipe(
      detect(WORK[work].requests, { engine, threads }),
      calibrate({ fullScaleDbm: -40 }),
      maxHold(),
      sample(blockDone$),
      compareTo(rss220.indoor),
    )
    .subscribe((result) => (verdict = result.verdict));
  let firstIndex = 0;
  return {
    push() {
      const at = (2 * firstIndex) % all.length;
      blocks$.next({ stream, samples: all.subarray(at, at + 2 * BLOCK_SAMPLES), firstIndex });
      blockDone$.next();
      firstIndex += BLOCK_SAMPLES;
      return BLOCK_SAMPLES;
    },
    stop() {
      subscription.unsubscribe();
      if (!verdict) throw new Error(`${work} gave no verdict`);
    },
  };
}

function warmPipeline(setting: Setting): ReturnType<typeof startPipeline> {
  const pipeline = startPipeline(setting);
  const warmUpSamples = WORK[setting.work].warmUpSeconds * setting.sampleRateHz;
  for (let fed = 0; fed < warmUpSamples;) fed += pipeline.push();
  return pipeline;
}

/** The speed of `a` over that of `b`. They take turns, so that the machine's own drift cancels. */
export function measureRatio(a: Setting, b: Setting, trials: number, trialSeconds: number): Figure {
  const pipelines = [a, b].map(warmPipeline);
  const ratios = Array.from({ length: trials }, () => {
    const [over, under] = pipelines.map(({ push }) => perSecond(trialSeconds, push));
    return over / under;
  });
  for (const { stop } of pipelines) stop();
  return figureOf(ratios);
}

export function measureRow(setting: Setting, trials: number, trialSeconds: number): Row {
  const { work, sampleRateHz } = setting;
  const pipeline = warmPipeline(setting);
  // An unsettled meter must stay so, which leaves under a second of signal for all the trials.
  const seconds =
    work === 'Quasi-peak, unsettled'
      ? Math.min(trialSeconds, sampleRateHz / 1e9 / trials)
      : trialSeconds;
  perSecond(seconds / 2, pipeline.push);

  const rateHz = figureOf(Array.from({ length: trials }, () => perSecond(seconds, pipeline.push)));
  pipeline.stop();
  return { ...setting, rateHz };
}
