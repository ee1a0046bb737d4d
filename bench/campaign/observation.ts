import { lastValueFrom, type Observable } from 'rxjs';
import { measure, type MeasureOptions } from '../../operators/index.js';
import type { Measurable } from '../../operators/measure.js';
import { rss220, type FrequencyRange, type Result } from '../../src/index.js';
import type { CheckId } from './limits.js';
import type { Scatter } from './scatter.js';
import type { Unmarked } from './unmarked.js';

/** What one bench made of the device. Only `results` comes from the product. */
export interface Observation {
  readonly kinds: readonly string[];
  readonly description: string;
  readonly view: FrequencyRange;
  /** The checks that it sets out to measure. */
  readonly checks: readonly CheckId[];
  /** Those for which nothing keeps it from proving an excess, and from proving that there is none. */
  readonly sound: { readonly fail: readonly CheckId[]; readonly pass: readonly CheckId[] };
  readonly unmarked: readonly Unmarked[];
  readonly scatter: Scatter;
  readonly results: readonly Result[];
}

export const LIMITS = rss220.indoor;
export const OPTIONS = { limits: LIMITS, threads: 1, pace: 'last' } as const;

export function resultOf(
  input$: Observable<Measurable>,
  options: Omit<MeasureOptions, 'limits'>,
): Promise<Result> {
  return lastValueFrom(input$.pipe(measure({ ...OPTIONS, ...options })));
}

/** The names whose condition holds. */
export function named<Name extends string>(conditions: Partial<Record<Name, unknown>>): Name[] {
  return (Object.keys(conditions) as Name[]).filter((name) => conditions[name]);
}
