import { ReplaySubject, takeUntil, type Observable } from 'rxjs';
import { onTestFinished } from 'vitest';
import { measure, type MeasureOptions } from '../../operators/measure.js';
import { openAnalyser, sweepAnalyser, type AnalyserSweepOptions } from '../../sources/index.js';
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
  const analyser = await openAnalyser(address, options);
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
