// Two of V8's habits cost a fast stream a third of its time. Changing them affects the whole
// process, so the command does it and the library does not.
import { runInNewContext } from 'node:vm';
import { defer, tap, type MonoTypeOperatorFunction } from 'rxjs';
import type { Measurable } from '../../operators/measure.js';

/** By then every thread has started, which a changed flag would slow. */
const BYTES_OF_A_LONG_RUN = 2 ** 24;

/** A quarter of what makes V8 collect its whole heap to free buffers. */
const BYTES_BETWEEN_COLLECTIONS = 2 ** 24;

/** The V8 of Node 20. Later ones have a cheaper compiler for such code, and lack the flag. */
const HAS_BUDGET = process.versions.v8.startsWith('11.3.');

type Collect = (options: { type: 'minor' }) => void;

let collect: Collect | undefined;
let adjusting: Promise<void> | undefined;

async function adjust(): Promise<void> {
  const { setFlagsFromString } = await import('node:v8');
  // Optimising the JavaScript between the kernels costs several times what it saves.
  if (HAS_BUDGET) setFlagsFromString('--interrupt-budget=1000000');
  setFlagsFromString('--expose-gc');
  collect = runInNewContext('globalThis.gc');
}

/** Passes blocks on. Once they are many, it frees their buffers while those are young. */
export function forLongRun<T extends Measurable>(): MonoTypeOperatorFunction<T> {
  return (blocks$) =>
    defer(() => {
      let [bytes, freshBytes] = [0, 0];
      return blocks$.pipe(
        tap<T>((value: Measurable) => {
          if (!('samples' in value)) return;
          const { samples } = value;
          bytes += samples.byteLength;
          if (bytes > BYTES_OF_A_LONG_RUN) adjusting ??= adjust();
          // The engine's own memory is only lent.
          if (samples.buffer instanceof SharedArrayBuffer) return;
          if ((freshBytes += samples.byteLength) < BYTES_BETWEEN_COLLECTIONS) return;
          freshBytes = 0;
          collect?.({ type: 'minor' });
        }),
      );
    });
}
