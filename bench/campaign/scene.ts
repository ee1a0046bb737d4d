import { mergeResults, type Result } from '../../src/index.js';
import { drawDevice, type Device } from './device.js';
import { Draw } from './draw.js';
import { drawOscilloscope, drawRadio } from './instruments.js';
import { isMetered } from './limits.js';
import type { Observation } from './observation.js';
import { observeRecord } from './record-bench.js';
import { observeSweep } from './sweep-bench.js';
import { observeTraces } from './trace-bench.js';

export interface Scene {
  readonly seed: number;
  readonly device: Device;
  readonly observations: readonly Observation[];
  /** Of all the captures, merged in a drawn order. */
  readonly result: Result;
}

/** A bench learns from the device only where to aim, when to trigger and what the user says. */
function observe(draw: Draw, device: Device): Promise<Observation> {
  const share = draw.between(0, 1);
  if (isMetered(device.signal.hz) ? share < 0.5 : share < 0.3) return observeTraces(draw, device);
  if (isMetered(device.signal.hz) || share < 0.8)
    return observeRecord(draw, device, drawRadio(draw, device));
  if (share < 0.9) return observeSweep(draw, device);
  return observeRecord(draw, device, drawOscilloscope(draw, device));
}

/** Draws a device and up to three benches, each from a stream of its own, and measures. */
export async function playScene(seed: number): Promise<Scene> {
  const device = drawDevice(new Draw(seed, 0));
  const order = new Draw(seed, 1);
  const benches = order.chance(0.82) ? 1 : order.oneOf(2, 2, 3);
  const observations: Observation[] = [];
  for (let i = 0; i < benches; i++) observations.push(await observe(new Draw(seed, 2 + i), device));
  const results = order.shuffled(observations.flatMap((each) => each.results));
  // Some are merged in pairs, as on several machines.
  const result = order.chance(0.5)
    ? results.reduce((merged, next) => mergeResults([merged, next]))
    : mergeResults(results);
  return { seed, device, observations, result };
}

export function describeScene({ device, observations }: Scene): string {
  const benches = observations.map(
    ({ kinds, description }) => `[${kinds.join(', ')}] ${description}`,
  );
  return [device.description, ...benches].join(' | ');
}
