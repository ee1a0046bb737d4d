import {
  concatWith,
  defer,
  finalize,
  from,
  ignoreElements,
  map,
  merge,
  of,
  tap,
  type Observable,
} from 'rxjs';
import { measure, type Measurable } from '../../operators/measure.js';
import { progressBar } from '../../sinks/terminal/progress.js';
import type { Input } from '../../sources/input.js';
import { openInput } from '../../sources/open-input.js';
import { recycling } from '../../sources/recycling.js';
import { messageOf } from '../../src/errors.js';
import { sampleCount } from '../../src/model/block.js';
import type { Result } from '../../src/model/result.js';
import { noteFallback } from '../options/engine-options.js';
import { measureOptionsOf, optionCheckOf, warningsOf, type Job } from './job.js';
import { hashFiles } from './provenance.js';

/** Nobody watches, so longer traces save work. */
const UPDATE_SECONDS = 0.05;

function contentsOf(input: Input): Observable<Measurable> {
  if (input.kind === 'spectra') return of(input.spectra);
  const { name, read, totalSamples } = input;
  const bar = progressBar(name);
  let done = 0;
  return (read ? defer(recycling(read)) : input.blocks$).pipe(
    tap((block) => totalSamples && bar.update((done += sampleCount(block)) / totalSamples)),
    finalize(() => bar.close()),
  );
}

/** Measures one input to its end. If an instrument or a pipe dies midway, what was measured is kept. */
export async function measureToEnd(address: string, job: Job): Promise<Result[]> {
  const { warnings$, onWarning } = warningsOf(job);
  const input = await openInput(address, { ...job.input, onWarning });
  const isLive = input.kind === 'samples' && input.live;
  if (input.kind === 'samples') await noteFallback(job.receiver);
  // A hash takes most of a core, and only a stored result shows it.
  const hashes$ = from(hashFiles(job.output.json || job.output.out ? input.files : []));
  const files$ = hashes$.pipe(map((own) => ({ files: [...own, ...(job.provenance.files ?? [])] })));
  const check = optionCheckOf(job, input);
  const options = measureOptionsOf(job, input.name, merge(files$, check.facts$));

  let results: Result[] = [];
  try {
    await contentsOf(input)
      .pipe(
        tap(check.see),
        concatWith(hashes$.pipe(ignoreElements())),
        // A pipe may pause and lose nothing, as when it unpacks a recording.
        measure({
          ...options,
          warnings$,
          live: false,
          pace: 'last',
          updateSeconds: UPDATE_SECONDS,
        }),
      )
      .forEach((latest) => (results = latest));
  } catch (error) {
    if (!isLive || !results[0]?.traces.some(({ watchedSeconds }) => watchedSeconds > 0))
      throw error;
    onWarning(`${input.name} stopped early: ${messageOf(error)}`);
  }
  return results;
}
