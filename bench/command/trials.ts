import { fallbackReason } from '../../src/engines/select.js';
import { tensorBackend } from '../../src/engines/tfjs/backend.js';
import type { Result } from '../../src/model/result.js';
import { packagePath } from '../../src/package-root.js';
import { COMMAND, timedNode } from '../support/timed.js';
import { writeCapture, type Capture } from './captures.js';
import { gnuRadio } from './gnu-radio.js';
import { liveRateHz } from './live.js';

const SAMPLES = 256e6;

export const WORK = {
  'Quasi-peak': '--rate 122.88M --center 500M',
  RMS: '--rate 245.76M --center 6489.6M --detector rms',
  'RMS and peak': '--rate 245.76M --center 6489.6M',
};

/** At rates that this engine should hold. An RTL-SDR's 2.4 MS/s is just too narrow for a peak window. */
const TFJS_WORK: Record<keyof typeof WORK, [options: string, samples: number]> = {
  'Quasi-peak': ['--rate 2.4M --center 500M', 24e6],
  RMS: ['--rate 10M --center 6489.6M --detector rms', 96e6],
  'RMS and peak': ['--rate 3.2M --center 6489.6M', 24e6],
};

export interface Outcome {
  readonly rateHz: number;
  /** CPU time over the time on the clock. */
  readonly cores?: number;
}

export type Trial = () => Outcome | Promise<Outcome>;

function wordsOf(options: string): string[] {
  return `${options} --full-scale-dbm -30`.trim().split(/ +/);
}

function program({ samples }: Capture, ...args: string[]): Trial {
  return () => {
    const { stdout, seconds, cpuSeconds } = timedNode(...args);
    const { traces } = JSON.parse(stdout) as Result;
    if (traces.length === 0) throw new Error(`${args.join(' ')} measured nothing`);
    return { rateHz: samples / seconds, cores: cpuSeconds / seconds };
  };
}

function analyze(capture: Capture, options: string): Trial {
  return program(capture, COMMAND, 'analyze', capture.path, '--json', ...wordsOf(options));
}

/** By name, in the order to run them: those that are compared stand close together. */
export function trialsIn(folder: string): Map<string, Trial> {
  const trials = new Map<string, Trial>();
  const noise = writeCapture(folder, 'noise', SAMPLES);
  const peer = gnuRadio(noise.path);
  console.log(peer ? `GNU Radio ${peer.version}` : 'GNU Radio is not installed.');
  const both = WORK['RMS and peak'];
  for (const [work, options] of Object.entries(WORK)) {
    if (peer) {
      const theirs = work === 'Quasi-peak' ? peer.envelopes : peer.rms;
      trials.set(`${work}, GNU Radio`, () => ({ rateHz: theirs() }));
    }
    trials.set(work, analyze(noise, options));
    trials.set(`${work}, 2 threads`, analyze(noise, `${options} --threads 2`));
    trials.set(`${work}, 1 thread`, analyze(noise, `${options} --threads 1`));
    trials.set(`${work}, no checksum`, analyze(noise, `${options} --no-checksum`));
    if (!fallbackReason())
      trials.set(`${work}, wasm`, analyze(noise, `${options} --engine wasm --threads 2`));
  }
  for (const signal of ['tag', 'pulses'] as const)
    trials.set(`RMS and peak, ${signal}`, analyze(writeCapture(folder, signal, SAMPLES), both));
  trials.set(
    'RMS and peak, library',
    program(noise, packagePath('bench/command/library.js'), noise.path),
  );
  trials.set('RMS and peak, live', async () => ({
    rateHz: await liveRateHz(noise, wordsOf(both)),
  }));
  if (tensorBackend().name !== 'tfjs-node') return trials;
  for (const [work, [options, samples]] of Object.entries(TFJS_WORK)) {
    const capture = writeCapture(folder, 'noise', samples);
    trials.set(`${work}, tfjs-node`, analyze(capture, `${options} --engine tfjs`));
  }
  return trials;
}
