import { appendFileSync, closeSync, fsyncSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { seeded } from '../../test/support/signal.js';

/** So many samples are computed, and then repeated. */
const LOOP_SAMPLES = 8e6;

/** The pulse, if any, in I or Q at sample n. Both stand in weak noise. */
const PULSES = {
  noise: () => 0,
  /** At 245.76 MS/s: frames of 330 µs every 4 ms, with a pulse of either sign every 16 ns. */
  tag: (n, random) => (n % 1e6 < 81_000 && n % 4 === 0 ? (random() < 0.5 ? -8000 : 8000) : 0),
  /** Equal, and 102 ns apart: every frame of the peak detector holds a crest as high as any. */
  pulses: (n) => (n % 25 === 0 ? 8000 : 0),
} satisfies Record<string, (n: number, random: () => number) => number>;

export type Signal = keyof typeof PULSES;

export interface Capture {
  readonly path: string;
  readonly samples: number;
}

/** Int16 I/Q, in whole loops. */
export function writeCapture(folder: string, signal: Signal, samples: number): Capture {
  const random = seeded(1);
  const sigma = signal === 'noise' ? 1500 : 16;
  const loop = new Int16Array(2 * LOOP_SAMPLES).map((_, at) => {
    const normal = Math.sqrt(-2 * Math.log(1 - random())) * Math.cos(2 * Math.PI * random());
    return Math.round(sigma * normal) + PULSES[signal](at >> 1, random);
  });
  const path = join(folder, `${signal}-${samples}.cs16`);
  const file = openSync(path, 'w');
  for (let done = 0; done < samples; done += LOOP_SAMPLES)
    appendFileSync(file, new Uint8Array(loop.buffer));
  // Or the system would write it out while the clock runs.
  fsyncSync(file);
  closeSync(file);
  return { path, samples };
}
