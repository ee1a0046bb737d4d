import { defer, type Observable } from 'rxjs';
import { directReaders } from '../src/engines/direct-readers.js';
import type { Intake } from '../src/engines/intake.js';
import { LimitlineError, requireFinite } from '../src/errors.js';
import {
  checkStream,
  sampleCount,
  type Break,
  type SampleBlock,
  type Stream,
} from '../src/model/block.js';
import { spectraOf, streamOf, withOptions } from './formats/apply-options.js';
import type { FileOptions, Recording } from './formats/format.js';
import { readFile } from './formats/read-file.js';
import type { Input } from './input.js';

/** An input, with the paths of the files that it is read from: none for a pipe or an instrument. */
export type OpenedInput = Input & {
  readonly files: readonly string[];
  /** For a file: whether these options decided how it is read. @internal */
  readonly took?: { readonly format: boolean; readonly layout: boolean };
};

type Read = (intake?: Intake) => AsyncIterable<SampleBlock>;

function observed(read: Read): Observable<SampleBlock> {
  const blocks$ = defer(() => read());
  directReaders.set(blocks$, read);
  return blocks$;
}

async function* blocksOf(
  recording: Recording,
  first: Stream,
  intake?: Intake,
): AsyncGenerator<SampleBlock> {
  let stream = first;
  let firstIndex = 0;
  let samplesToFollow = recording.totalSamples;
  let breakBefore: Break | undefined;
  for await (const { samples, overrange, ...join } of recording.read(intake)) {
    if (join.retuneHz !== undefined) {
      stream = { ...first, centerHz: first.centerHz + join.retuneHz };
      checkStream(stream);
    }
    firstIndex += join.lostSamples ?? 0;
    if (breakBefore !== 'gap') breakBefore = join.breakBefore ?? breakBefore;
    if (samples.length === 0) continue;
    const block = { stream, samples, firstIndex, breakBefore, overrange };
    firstIndex += sampleCount(block);
    breakBefore = undefined;
    samplesToFollow -= sampleCount(block);
    // Only to the engine: an operator between might cut the stream short.
    yield intake && recording.unbroken ? { ...block, samplesToFollow } : block;
  }
}

/** Opens a file of samples or spectra in any known format. */
export async function openFile(path: string, options: FileOptions = {}): Promise<OpenedInput> {
  requireFinite('options', options);
  const { name, files, contents } = await readFile(path, options);
  if (contents.kind === 'spectra') {
    const took = { format: false, layout: false };
    return { kind: 'spectra', name, files, took, spectra: spectraOf(name, contents, options) };
  }
  if (contents.averaged) {
    throw new LimitlineError(
      `${name} is an average of several acquisitions, which hides whatever does not repeat with the trigger. Acquire it in plain sample mode.`,
    );
  }
  const stream = streamOf(name, withOptions(contents, options));
  return {
    kind: 'samples',
    name,
    files,
    took: { format: contents.sampleType.from === 'option', layout: Boolean(contents.tookLayout) },
    live: false,
    totalSamples: contents.totalSamples,
    read: () => blocksOf(contents, stream),
    blocks$: observed((intake) => blocksOf(contents, stream, intake)),
  };
}

/**
 * The samples of a file, as fast as they are taken, in flat memory. Each subscription reads the
 * file from its start, and unsubscribing closes it. It is fastest with `measure` or a detector
 * right after it, since the samples are then read straight into the engine's memory.
 *
 * @example
 * fromFile('capture.bin', { format: 'cs16', sampleRateHz: 20e6, centerHz: 6489.6e6 });
 */
export function fromFile(path: string, options: FileOptions = {}): Observable<SampleBlock> {
  return observed(async function* (intake) {
    const input = await openFile(path, options);
    const read = input.kind === 'samples' && directReaders.get(input.blocks$);
    if (read) return yield* read(intake);
    throw new LimitlineError(`${input.name} holds spectra, not samples. Open it with openInput.`);
  });
}
