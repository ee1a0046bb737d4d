import { setImmediate } from 'node:timers/promises';
import { defer, type Observable } from 'rxjs';
import type { SampleBlock, Stream } from '../../../src/model/block.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import { ONE_VOLT_PEAK_DBM } from '../../../src/units.js';
import type { InputOptions } from '../../input.js';
import type { Tuner, Tuning } from '../../tuner.js';
import type { Address } from '../address.js';
import { chooseGain } from '../gain.js';
import type { TunerDriver } from '../instrument.js';
import { skipSeconds } from '../length.js';
import { requireTunable } from '../live-input.js';
import { amplitudeOf } from './emitter.js';
import { HIGHEST_IF_HZ } from './mixer.js';
import { blockLength, Simulation } from './simulation.js';

/** As with a HackRF, the outer quarter of the band rolls off. */
const FLAT_SHARE = 0.38;
const FULL_SCALE = 32_768;

/** A direct-conversion radio with the faults of a real one. Each tuning sees the scene from its start. */
export class SimulatedTuner implements Tuner {
  readonly name: string;
  readonly sampleRateHz: number;
  readonly ranges: readonly FrequencyRange[];
  readonly gainsDb = [0, 5, 10, 15, 20, 25, 30, 35, 40];
  readonly gainDb?: number;
  readonly settleSeconds: number;
  readonly simulation: Simulation;
  private readonly spike: number;
  private readonly image: number;
  /** What its buffers still hold from the tuning before. */
  private stale: Int16Array;

  constructor(address: Address, options: InputOptions) {
    const { name, parameters } = address;
    this.name = name;
    this.simulation = new Simulation(address);
    const rateHz = parameters.hz('rate', 1e3, 2e9);
    this.sampleRateHz = options.sampleRateHz ?? rateHz ?? 20e6;
    const fromHz = parameters.hz('lowest', 1) ?? 1e3;
    const usualHz = this.simulation.mixer ? HIGHEST_IF_HZ : 40e9;
    this.ranges = [{ fromHz, toHz: parameters.hz('highest', fromHz) ?? usualHz }];
    this.gainDb = chooseGain(name, this.gainsDb, options);
    this.spike = amplitudeOf(parameters.number('spike', -200, -6) ?? -35);
    this.image = amplitudeOf(parameters.number('image', -200, -6) ?? -40);
    const staleSeconds = parameters.number('stale', 0, 0.1) ?? 1e-3;
    this.stale = new Int16Array(2 * Math.ceil(staleSeconds * Math.min(this.sampleRateHz, 1e8)));
    this.settleSeconds = parameters.number('settle', 0, 10) ?? staleSeconds;
  }

  /** Unequal gains in I and Q give y = x + ε x*, which is the image. An offset in each is the spike. */
  private convert(volts: Float32Array, gainDb: number): Int16Array {
    const scale = FULL_SCALE * amplitudeOf(gainDb);
    const [scaleI, scaleQ] = [scale * (1 + this.image), scale * (1 - this.image)];
    // Storing cuts off the fraction, which rounds to the nearest once all is made positive.
    const offset = FULL_SCALE * this.spike * Math.SQRT1_2 + FULL_SCALE + 0.5;
    const codes = new Int16Array(volts.length);
    for (let i = 0; i < volts.length; i++) {
      const code = volts[i] * (i & 1 ? scaleQ : scaleI) + offset;
      codes[i] = ((code < 0 ? 0 : code > 65_535 ? 65_535 : code) | 0) - FULL_SCALE;
    }
    return codes;
  }

  private async *receive(centerHz: number, gainDb: number): AsyncGenerator<SampleBlock> {
    requireTunable(this, centerHz);
    const { name, sampleRateHz, stale } = this;
    const render = this.simulation.through({ sampleRateHz, centerHz, flatShare: FLAT_SHARE });
    const origin = { name, simulated: true, gainDb, fullScaleDbm: ONE_VOLT_PEAK_DBM - gainDb };
    const stream: Stream = { sampleRateHz, centerHz, complex: true, origin };
    const staleCount = stale.length / 2;
    this.stale = this.convert(render(0, staleCount), gainDb);
    yield { stream, samples: stale, firstIndex: 0 };
    const length = blockLength(sampleRateHz);
    for (let index = 0; ; index += length) {
      await setImmediate();
      const samples = this.convert(render(index, length), gainDb);
      yield { stream, samples, firstIndex: staleCount + index };
    }
  }

  tune({ centerHz, gainDb = this.gainDb ?? 0 }: Tuning): Observable<SampleBlock> {
    return defer(() => this.receive(centerHz, gainDb)).pipe(skipSeconds(this.settleSeconds));
  }

  async close(): Promise<void> {}
}

export const simulatedTuner: TunerDriver = (address, options) => {
  const tuner = new SimulatedTuner(address, options);
  return async () => tuner;
};
