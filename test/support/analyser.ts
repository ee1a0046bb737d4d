import { lastValueFrom, ReplaySubject, takeUntil, toArray, type Observable } from 'rxjs';
import { onTestFinished } from 'vitest';
import { inverseFft } from '../../bench/campaign/fft.js';
import { measure, type MeasureOptions } from '../../operators/measure.js';
import { openAnalyser, sweepAnalyser, type AnalyserSweepOptions } from '../../sources/index.js';
import { openInstrument } from '../../sources/instruments/open-instrument.js';
import { rss220 } from '../../src/limits/rss-220.js';
import type { LimitClass } from '../../src/model/limit-class.js';
import type { Result } from '../../src/model/result.js';
import {
  startAnalyser,
  type ModelName,
  type Quirks,
  type Scene,
  type WideEmission,
} from '../sources/instruments/analysers/stand-in/index.js';
import { filteredPower } from './direct-reading.js';
import { dB } from './signal.js';

/** A Gaussian filter's noise bandwidth over its 3 dB width: √(π / 4 ln 2). */
export const GAUSSIAN_DB = 10 * Math.log10(Math.sqrt(Math.PI / (4 * Math.LN2)));

export const CHANNEL_5 = { fromHz: 6.1e9, toHz: 6.9e9 };

/** Flat, with skirts of 0.5 dB a megahertz, and 540 MHz wide at −10 dB. `averageDbm` is what 1 MHz reads. */
export function tag({
  averageDbm = -44,
  peakDbm = -3,
  centerHz = 6489.6e6,
  frameSeconds = 2e-4,
  periodSeconds = 1e-3,
} = {}): WideEmission {
  const onDbm = averageDbm - GAUSSIAN_DB - 10 * Math.log10(frameSeconds / 1e-3);
  const densityDbmPerMhz = (hz: number) =>
    onDbm - Math.max(0, (Math.abs(hz - centerHz) - 250e6) / 2e6);
  return { densityDbmPerMhz, peakDbm, frameSeconds, periodSeconds };
}

/** The first frame of a simulated tag, as a stand-in's scene. It is worked out from the samples, without our detectors. */
export async function emissionOf(address: string): Promise<WideEmission> {
  const [count, rateHz, frameSeconds] = [2 ** 19, 1.25e9, 2e-4];
  const { blocks$ } = await openInstrument(
    `${address}&noise=-150&rate=${rateHz}&seconds=${count / rateHz}`,
  );
  const blocks = await lastValueFrom(blocks$.pipe(toArray()));
  const { stream } = blocks[0];
  const samples = new Float32Array(2 * count);
  for (const block of blocks) samples.set(block.samples, 2 * block.firstIndex);
  // The inverse transform gives the spectrum mirrored.
  const spectrum = samples.slice();
  inverseFft(spectrum);
  const [binHz, fullScaleDbm] = [rateHz / count, stream.origin!.fullScaleDbm!];
  const readings = new Map<number, number>();
  /** By Parseval: the frame's energy through a Gaussian filter of 1 MHz, over the frame's length. */
  const readingDbm = (hz: number) => {
    const at = Math.round((hz - stream.centerHz) / binHz);
    if (Math.abs(at) > 0.45 * count) return -200;
    if (readings.has(at)) return readings.get(at)!;
    let energy = 0;
    for (let k = -1000; k <= 1000; k++) {
      const bin = (k - at + count) % count;
      energy +=
        (spectrum[2 * bin] ** 2 + spectrum[2 * bin + 1] ** 2) *
        2 ** -(((2 * k * binHz) / 1e6) ** 2);
    }
    readings.set(at, fullScaleDbm + dB(energy / count / rateHz / frameSeconds));
    return readings.get(at)!;
  };
  const places = Array.from({ length: 1001 }, (_, i) => stream.centerHz + (i - 500) * 0.5e6);
  const topHz = places.reduce((a, b) => (readingDbm(b) > readingDbm(a) ? b : a));
  const peak = filteredPower({ stream, samples, firstIndex: 0 }, topHz, 50e6).reduce((a, b) =>
    Math.max(a, b),
  );
  return {
    densityDbmPerMhz: (hz) => readingDbm(hz) - GAUSSIAN_DB,
    peakDbm: fullScaleDbm + dB(peak),
    frameSeconds,
    periodSeconds: 1e-3,
  };
}

export async function standIn(model: ModelName, scene: Scene = {}, quirks: Quirks = {}) {
  const analyser = await startAnalyser(model, scene, { runMilliseconds: 1, ...quirks });
  onTestFinished(analyser.close);
  return analyser;
}

type Options = Partial<AnalyserSweepOptions & MeasureOptions<LimitClass>> & {
  limits?: LimitClass;
  stop$?: Observable<unknown>;
};

/** Opens, sweeps and closes as a program would. An error is given beside the last result. */
export async function sweepOn(address: string, { stop$, ...given }: Options = {}) {
  const warnings: string[] = [];
  const results$ = new ReplaySubject<Result>(1);
  const onWarning = (message: string) => void warnings.push(message);
  const options = { ...CHANNEL_5, limits: rss220.indoor, results$, onWarning, ...given };
  const analyser = await openAnalyser(address, { ...options, range: options });
  const all: Result[] = [];
  const error = await sweepAnalyser(analyser, options)
    .pipe(takeUntil(stop$ ?? new ReplaySubject()), measure(options))
    .forEach((result) => {
      all.push(result);
      results$.next(result);
    })
    .catch((cause: Error) => cause);
  await analyser.close();
  return { result: all.at(-1)!, all, warnings, error };
}

export const checkOf = ({ checks }: Result, id: string) => checks.find((check) => check.id === id)!;
export const codesOf = (result: Result, id: string) =>
  checkOf(result, id).reasons.map(({ code }) => code);
