import { isDeepStrictEqual } from 'node:util';
import type { Engine, SampleType } from '../engines/engine.js';
import { checkEngineOptions, selectEngine } from '../engines/select.js';
import { LimitlineError } from '../errors.js';
import { checkStream, sampleCount, type SampleBlock, type Samples } from '../model/block.js';
import type { Mixer } from '../model/mixer.js';
import type { DetectorRequest, Trace } from '../model/trace.js';
import {
  checkRequest,
  settingsOf,
  type ReceiverOptions,
  type Settings,
} from './receiver-options.js';
import { Skipper } from './skipper.js';
import { Tuning } from './tuning.js';

const SAMPLE_TYPES: readonly SampleType[] = [Int16Array, Float32Array, Uint8Array, Int8Array];

function typeOf(samples: Samples): SampleType {
  const type = SAMPLE_TYPES.find((option) => samples instanceof option);
  if (type) return type;
  throw new LimitlineError(
    "A block's samples must be an Int8Array, Uint8Array, Int16Array or Float32Array.",
  );
}

function inRound(traces: readonly Trace[], span?: number): Trace[] {
  const round = { traces: traces.length, span };
  return traces.map((trace) => ({ ...trace, round }));
}

/** Turns blocks into traces. It follows the stream through its gaps and retunes. */
export class Receiver {
  private readonly settings: Settings;
  private readonly skipper: Skipper;
  private tuning?: Tuning;
  private nextIndex = 0;
  /** When the next sample is due. */
  private seconds = 0;

  constructor(
    private readonly requests: readonly DetectorRequest[],
    private readonly options: ReceiverOptions & { readonly mixer?: Mixer } = {},
    private engine?: Engine,
  ) {
    checkEngineOptions(options);
    requests.forEach(checkRequest);
    this.settings = settingsOf(options, options.mixer);
    this.skipper = new Skipper(this.settings.skipSeconds);
  }

  push(whole: SampleBlock): Trace[] {
    const type = typeOf(whole.samples);
    if (whole.stream.complex && whole.samples.length % 2) {
      throw new LimitlineError('A block of I/Q samples must hold whole pairs.');
    }
    const block = this.skipper.trim(whole);
    if (!block) return [];
    const { stream, samples, firstIndex, breakBefore, samplesSkipped = 0 } = block;
    const before = this.tuning;
    const same =
      before?.type === type &&
      (before.stream === stream || isDeepStrictEqual(before.stream, stream));
    const restart =
      before !== undefined && breakBefore !== 'gap' && (breakBefore === 'restart' || !same);
    // An index that jumps is a gap, whether or not the source marked it.
    const jump = same && !restart ? firstIndex - samplesSkipped - this.nextIndex : 0;
    const gap = breakBefore === 'gap' || jump !== 0;

    // The record that a gap ends tells of it at once, and may be the only one that a limit applies to.
    const lostSamples = Math.max(0, jump);
    if (gap) before?.note({ gaps: 1, lostSamples });
    if (gap || restart) before?.endRecord(restart);
    const traces = same ? [] : (before?.drain() ?? []);
    const tuning = same ? before : this.retune(block, type);
    if (!before) this.seconds = (firstIndex - samplesSkipped) / stream.sampleRateHz;
    if (gap && !same) {
      tuning.note({ gaps: 1 });
      tuning.endRecord(false);
    }
    this.seconds += (lostSamples + samplesSkipped) / stream.sampleRateHz;
    if (restart && samples.length > 0) tuning.note({ restarts: 1 });
    if (block.overrange) tuning.note({ clippedValues: 1 });

    tuning.write(block, this.seconds);
    this.seconds += sampleCount(block) / stream.sampleRateHz;
    this.nextIndex = firstIndex + sampleCount(block);
    const own = tuning.drain();
    if (own.length === 0) return inRound(traces, 1);
    return inRound(traces.concat(own), tuning.endRound());
  }

  /** Flushes the last record. */
  end(): Trace[] {
    this.tuning?.endRecord(true);
    return inRound(this.tuning?.drain() ?? [], 1);
  }

  /** Why an input that has ended in good order still cannot be judged, if it cannot. */
  refusal(): LimitlineError | undefined {
    return this.skipper.refusalAtEnd();
  }

  close(): void {
    this.tuning?.close();
    this.tuning = undefined;
  }

  private retune({ stream }: SampleBlock, type: SampleType): Tuning {
    checkStream(stream);
    this.close();
    // Not before the first block: an input of spectra has none, and needs no engine.
    this.engine ??= selectEngine(this.options);
    this.tuning = new Tuning(this.engine, stream, type, this.requests, this.settings);
    return this.tuning;
  }
}
