import {
  concatWith,
  defer,
  finalize,
  ignoreElements,
  merge,
  of,
  Subject,
  tap,
  type Observable,
} from 'rxjs';
import { measure, type Measurable } from '../../operators/measure.js';
import { directly } from '../../operators/support/directly.js';
import { progressBar } from '../../sinks/terminal/progress.js';
import type { OpenedInput } from '../../sources/file.js';
import type { ByteSourceOptions } from '../../sources/formats/containers/byte-source.js';
import { Checksums } from '../../sources/formats/containers/checksums.js';
import { openInput } from '../../sources/open-input.js';
import { recycling } from '../../sources/recycling.js';
import type { EngineOptions } from '../../src/engines/engine.js';
import { selectEngine } from '../../src/engines/select.js';
import { messageOf } from '../../src/errors.js';
import { sampleCount } from '../../src/model/block.js';
import type { Provenance, Result } from '../../src/model/result.js';
import { noteFallback } from '../options/engine-options.js';
import { measureOptionsOf, optionCheckOf, warningsOf, type Job } from './job.js';
import { forLongRun } from './long-run.js';
import { hashFiles } from './provenance.js';

/** Nobody watches, so longer traces save work. A pipe may pause and lose nothing, as when it unpacks a recording. */
export const UNWATCHED = { live: false, pace: 'last', updateSeconds: 0.05 } as const;

function contentsOf(input: OpenedInput, engine: EngineOptions): Observable<Measurable> {
  if (input.kind === 'spectra') return of(input.spectra);
  const { name, read, files, blocks$, totalSamples } = input;
  const bar = progressBar(name);
  let done = 0;
  return (read && files.length === 0 ? defer(recycling(read)) : directly(blocks$, engine)).pipe(
    forLongRun(),
    tap((block) => totalSamples && bar.update((done += sampleCount(block)) / totalSamples)),
    finalize(() => bar.close()),
  );
}

/** Measures one input to its end. If an instrument or a pipe dies midway, what was measured is kept. */
export async function measureToEnd(address: string, job: Job): Promise<Result[]> {
  const { warnings$, onWarning } = warningsOf(job);
  // A checksum takes most of a core, and only a stored result shows it.
  const { json, out, checksum } = job.output;
  const checksums =
    checksum && (json || out) ? new Checksums(() => selectEngine(job.receiver).intake) : undefined;
  const reading: ByteSourceOptions = { onWarning, checksums };
  const input = await openInput(address, { ...job.input, ...reading });
  const isLive = input.kind === 'samples' && input.live;
  if (input.kind === 'samples') await noteFallback(job.receiver);
  const files$ = new Subject<Provenance>();
  const listFiles = async (): Promise<void> => {
    const own = checksums ? await hashFiles(input.files, checksums) : [];
    files$.next({ files: [...own, ...(job.provenance.files ?? [])] });
  };
  const check = optionCheckOf(job, input);
  const options = measureOptionsOf(job, input.name, merge(files$, check.facts$));

  let results: Result[] = [];
  try {
    await contentsOf(input, job.receiver)
      .pipe(
        tap(check.see),
        concatWith(defer(listFiles).pipe(ignoreElements())),
        measure({ ...options, ...UNWATCHED, warnings$ }),
      )
      .forEach((latest) => (results = latest));
  } catch (error) {
    if (!isLive || !results[0]?.traces.some(({ watchedSeconds }) => watchedSeconds > 0))
      throw error;
    onWarning(`${input.name} stopped early: ${messageOf(error)}`);
  }
  return results;
}
