import { setImmediate } from 'node:timers/promises';
import { defer } from 'rxjs';
import { MAX_FREQUENCY_HZ, type SampleBlock, type Stream } from '../../../src/model/block.js';
import { ONE_VOLT_PEAK_DBM } from '../../../src/units.js';
import type { SampleInput } from '../../input.js';
import type { Address } from '../address.js';
import type { InstrumentOptions } from '../instrument.js';
import { requireTunable } from '../live-input.js';
import { amplitudeOf } from './emitter.js';
import { HIGHEST_IF_HZ } from './mixer.js';
import { blockLength, Simulation } from './simulation.js';

export interface SimulatedInput extends SampleInput {
  readonly description: string;
  readonly stream: Stream;
  readonly read: () => AsyncIterable<SampleBlock>;
}

/** A scene through a perfect receiver. It is not paced: blocks come as fast as they are taken. */
export function simulatedInput(
  address: Address,
  options: InstrumentOptions & { readonly seconds?: number },
): SimulatedInput {
  const { name, parameters } = address;
  const simulation = new Simulation(address);
  const { scene, mixer } = simulation;
  const [rateHz, tunedHz] = [parameters.hz('rate'), parameters.hz('center')];
  const ownSeconds = parameters.number('seconds', 1e-9, 1e6);
  const seconds = options.seconds ?? ownSeconds ?? (options.endless ? Infinity : scene.seconds);
  const highestHz = parameters.hz('highest', 1) ?? (mixer ? HIGHEST_IF_HZ : MAX_FREQUENCY_HZ);
  parameters.refuseUnknown();

  const sampleRateHz = options.sampleRateHz ?? rateHz ?? scene.sampleRateHz;
  const centerHz =
    options.centerHz ?? tunedHz ?? mixer?.tuningFor(scene.centerHz) ?? scene.centerHz;
  const render = simulation.through({ sampleRateHz, centerHz, flatShare: 0.42 });
  requireTunable({ name, ranges: [{ fromHz: 0, toHz: highestHz }] }, centerHz);
  const { gainDb } = options;
  const gain = amplitudeOf(gainDb ?? 0);
  const origin = { name, simulated: true, gainDb, fullScaleDbm: ONE_VOLT_PEAK_DBM - (gainDb ?? 0) };
  const stream: Stream = { sampleRateHz, centerHz, complex: centerHz !== 0, origin };
  const total = Math.max(1, Math.round(seconds * sampleRateHz));
  const length = blockLength(sampleRateHz);

  async function* read(): AsyncGenerator<SampleBlock> {
    for (let firstIndex = 0; firstIndex < total; firstIndex += length) {
      // Sockets and signals get their turn.
      await setImmediate();
      const samples = render(firstIndex, Math.min(length, total - firstIndex));
      yield { stream, samples: gain === 1 ? samples : samples.map((v) => v * gain), firstIndex };
    }
  }

  return {
    kind: 'samples',
    name,
    description: `Simulated: ${scene.description}${mixer ? `, ${mixer.description}` : ''}`,
    stream,
    live: false,
    totalSamples: Number.isFinite(total) ? total : undefined,
    blocks$: defer(read),
    read,
  };
}
