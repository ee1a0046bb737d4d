import { stat } from 'node:fs/promises';
import { map } from 'rxjs';
import { requireFinite } from '../src/errors.js';
import { memo } from '../src/memo.js';
import type { Stream } from '../src/model/block.js';
import { openFile, type OpenedInput } from './file.js';
import type { FileOptions } from './formats/format.js';
import type { SampleInput } from './input.js';
import { streamOfNamedPipe } from './pipe-stream.js';
import { openPipe, openStdin } from './stdin.js';

/** Two letters or more, so that a Windows drive is not taken for one. */
const SCHEME = /^[a-z][a-z\d-]+:/i;

/** An input that is no file. If it is live its blocks say so, for `watchInput`. */
function streamed(input: SampleInput): OpenedInput {
  if (!input.live) return { ...input, files: [] };
  const marked = memo((stream: Stream): Stream => ({
    ...stream,
    origin: { name: input.name, ...stream.origin, live: true },
  }));
  const blocks$ = input.blocks$.pipe(map((block) => ({ ...block, stream: marked(block.stream) })));
  return { ...input, blocks$, files: [] };
}

/** Opens a path, `-` for standard input, or an address such as `sim:tag` or `rtl-tcp://HOST`. */
export async function openInput(address: string, options: FileOptions = {}): Promise<OpenedInput> {
  requireFinite('options', options);
  if (address === '-') return streamed(openStdin(options));
  const stats = await stat(address).catch(() => undefined);
  if (!stats && SCHEME.test(address)) {
    const { openInstrument } = await import('./instruments/open-instrument.js');
    return streamed(await openInstrument(address, options));
  }
  if (stats && (stats.isFIFO() || stats.isSocket())) {
    return streamed(openPipe(address, () => streamOfNamedPipe(address), options));
  }
  return openFile(address, options);
}
