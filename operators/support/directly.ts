import { defer, type Observable } from 'rxjs';
import { directReaders } from '../../src/engines/direct-readers.js';
import type { EngineOptions } from '../../src/engines/engine.js';
import { selectEngine } from '../../src/engines/select.js';
import type { SampleBlock } from '../../src/model/block.js';

/** The same blocks; if they come straight from a file, read into the engine's memory and only lent. */
export function directly<T>(
  source$: Observable<T>,
  options: EngineOptions,
): Observable<T | SampleBlock> {
  const read = directReaders.get(source$);
  return read ? defer(() => read(selectEngine(options).intake)) : source$;
}
