// A narrow radio that `sweep` steps across the device.
import { lastValueFrom, Observable, ReplaySubject, tap } from 'rxjs';
import { measure } from '../../operators/index.js';
import { sweep, type Tuner } from '../../sources/index.js';
import { requestsFor, type Result, type SampleBlock } from '../../src/index.js';
import { formatRange, formatSeconds } from '../../src/units.js';
import { dB } from '../../test/support/signal.js';
import { drawBackground, unmarkedIn, type Background } from './background.js';
import type { Device } from './device.js';
import type { Draw } from './draw.js';
import type { Stretch } from './frames.js';
import { drawRadioFaults, withFaults } from './instruments.js';
import { AVERAGE_RBW_HZ, AVERAGE_SECONDS } from './limits.js';
import { lookAt } from './look.js';
import { LIMITS, named, OPTIONS, type Observation } from './observation.js';
import { radioAt, samplesOf, type Receiver } from './receiver.js';
import { scatterOf } from './scatter.js';
import { widthHzOf } from './signal.js';
import { missesDevice, soundnessOf, standsOut, UNSOUND } from './soundness.js';
import { checksOf, type Emitter } from './truth.js';
import type { Unmarked } from './unmarked.js';

const RATE_HZ = 6e6;
const BLOCK_SAMPLES = 8192;
/** Far above any scene's crest, so nothing clips. */
const FULL_SCALE_AMPLITUDE = 16;
/** What a sweep stays for while it knows no period. */
const SCAN_SECONDS = 0.02;

/** The device's clock runs on through every retune. */
class SceneTuner implements Tuner {
  readonly name = 'swept radio';
  readonly sampleRateHz = RATE_HZ;
  readonly ranges = [{ fromHz: 1e9, toHz: 10e9 }];
  readonly gainsDb = [];
  readonly settleSeconds = 1e-3;
  readonly records: Stretch[] = [];
  private seconds = 0;

  constructor(
    private readonly draw: Draw,
    private readonly faults: Pick<Receiver, 'spike' | 'image'>,
    private readonly background: Background,
    private readonly emitter?: Emitter,
  ) {}

  tune({ centerHz }: { centerHz: number }): Observable<SampleBlock> {
    return new Observable((subscriber) => {
      const radio = withFaults(radioAt(centerHz, RATE_HZ), this.faults);
      const take = samplesOf(radio, this.background, this.draw, this.emitter);
      const stream = { sampleRateHz: RATE_HZ, centerHz, complex: true };
      const startSeconds = (this.seconds += this.draw.spanning(this.settleSeconds, 0.1));
      for (let firstIndex = 0; !subscriber.closed; firstIndex += BLOCK_SAMPLES) {
        const samples = take(this.seconds, BLOCK_SAMPLES);
        for (let i = 0; i < samples.length; i++) samples[i] /= FULL_SCALE_AMPLITUDE;
        this.seconds += BLOCK_SAMPLES / RATE_HZ;
        subscriber.next({ stream, samples, firstIndex });
      }
      this.records.push([startSeconds, this.seconds]);
    });
  }

  close(): Promise<void> {
    return Promise.resolve();
  }
}

export async function observeSweep(draw: Draw, device: Device): Promise<Observation> {
  const { signal, frames, said } = device;
  const fromHz = Math.round(signal.hz - draw.between(1.2e6, 6e6));
  const view = { fromHz, toHz: fromHz + 7.5e6 };
  const background = drawBackground(draw, device, view);
  const faults = drawRadioFaults(draw, device);
  // Left to itself and told no period, it listens for seconds, so that is rare.
  const dwellSeconds = draw.chance(said.periodSeconds ? 0.15 : frames ? 0.04 : 0.01)
    ? undefined
    : draw.spanning(1.2e-3, 6e-3);

  const run = (tuner: Tuner, given: Device['said'] & { ambient?: Result }): Promise<Result> => {
    const results$ = new ReplaySubject<Result>(1);
    const plan = { ...view, ...given, requests: requestsFor([LIMITS]), results$ };
    const setup = { fullScaleDbm: 2 * dB(FULL_SCALE_AMPLITUDE) };
    const dwell = tuner === swept ? dwellSeconds : (dwellSeconds ?? SCAN_SECONDS);
    return lastValueFrom(
      sweep(tuner, { ...plan, dwellSeconds: dwell }).pipe(
        measure({ ...OPTIONS, ...given, setup }),
        tap((result) => results$.next(result)),
      ),
    );
  };
  const swept = new SceneTuner(draw, faults, background, device);
  const ambient = background.recorded
    ? await run(new SceneTuner(draw, faults, background), {})
    : undefined;
  const result = await run(swept, { ...said, ambient });

  const { periodSeconds = 0, lengthSeconds = 0 } = frames ?? {};
  const seconds = dwellSeconds ?? SCAN_SECONDS;
  const holdsFrame = seconds > 1.05 * (periodSeconds + lengthSeconds);
  const holdsWorst = seconds > periodSeconds + Math.max(lengthSeconds, 1.05 * AVERAGE_SECONDS);
  // Wherever the sweep listens, it hears a signal that is wider than its range.
  const heard = widthHzOf(signal) > 20e6 && standsOut(device, background);
  const lengthened = !dwellSeconds && (said.periodSeconds || heard);
  const unseen = swept.records.every((record) => lookAt(device, record).silent);
  const foundOut =
    said.periodSeconds || lengthened || (unseen && missesDevice(device, view, background));
  const scatter = scatterOf(device, background.floorMilliwatts, seconds);
  const faultNames = named({ 'DC spike': faults.spike, image: faults.image });
  const sight = { view, windowHz: AVERAGE_RBW_HZ, featureless: signal.kind === 'noise' && !frames };
  const timely = !frames || (holdsFrame && holdsWorst) || lengthened;
  return {
    kinds: [
      'sweep',
      ...faultNames,
      ...background.kinds,
      ...named({ 'dwell under the period': !holdsFrame, 'own dwell': !dwellSeconds }),
    ],
    description: `${formatRange(view)}, dwell ${dwellSeconds ? formatSeconds(dwellSeconds) : 'its own'}, ${background.description}`,
    view,
    checks: checksOf(device),
    sound: timely && faultNames.length === 0 ? soundnessOf(device, background, sight) : UNSOUND,
    unmarked: [
      ...unmarkedIn(background, device, scatter),
      ...named<Unmarked>({
        'missed-frames': !holdsFrame && !foundOut,
        'missed-worst-millisecond': frames && periodSeconds < AVERAGE_SECONDS && !holdsWorst,
      }),
    ],
    scatter,
    results: [result],
  };
}
