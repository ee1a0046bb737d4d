import { existsSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import type * as Core from '@tensorflow/tfjs-core';
import { LimitlineError, messageOf } from '../../errors.js';
import { chosenFolder, TFJS_NODE, tfjsNodeFolder } from './node-folder.js';

export interface TensorBackend {
  readonly tf: typeof Core;
  readonly name: 'tfjs-node' | 'JavaScript';
  readonly threads: number;
  /** Why it is not tfjs-node, and the remedy. */
  readonly fallbackReason?: string;
}

const REMEDY = 'Run "limitline engines --build-tfjs".';

const ownRequire = createRequire(import.meta.url);

function firstLineOf(error: unknown): string {
  return messageOf(error).split('\n')[0].trim();
}

/** The one that limitline built, or else the user's own. A chosen folder is the only place to look. */
function findTfjsNode(): string | undefined {
  const built = tfjsNodeFolder();
  if (existsSync(built)) return join(built, 'node_modules', TFJS_NODE);
  try {
    return chosenFolder() ? undefined : ownRequire.resolve(TFJS_NODE);
  } catch {
    return undefined;
  }
}

/** TensorFlow reads these once, as it loads. */
function configure(threads: number): void {
  process.env.TF_CPP_MIN_LOG_LEVEL ??= '3';
  // oneDNN's own operations cost more to call, and bring a second pool of threads.
  process.env.TF_ENABLE_ONEDNN_OPTS ??= '0';
  // The main thread is one of them. With a pool of one, TensorFlow works on the main thread itself.
  process.env.TF_NUM_INTRAOP_THREADS = `${Math.max(1, threads - 1)}`;
  process.env.TF_NUM_INTEROP_THREADS = '1';
}

/** tfjs-node 4.22.0 calls these two. Node 22 warns of both, and Node 23 removed the second. */
function restoreUtil(): void {
  const util = ownRequire('node:util') as Record<string, unknown>;
  util.isArray = Array.isArray;
  util.isNullOrUndefined = (value: unknown) => value === null || value === undefined;
}

/** Production mode silences the advice and warnings that would go to standard error. */
function quietCore(load: NodeJS.Require): typeof Core {
  const tf = load('@tensorflow/tfjs-core') as typeof Core;
  tf.enableProdMode();
  return tf;
}

function loadTfjsNode(path: string, threads: number): TensorBackend {
  configure(threads);
  restoreUtil();
  const tf = quietCore(createRequire(path));
  ownRequire(path);
  if (tf.getBackend() !== 'tensorflow') throw new Error('TensorFlow does not start.');
  tf.tidy(() => tf.spectral.fft(tf.complex([1, 0], [0, 0])).dataSync());
  return { tf, name: 'tfjs-node', threads };
}

function loadJavaScript(fallbackReason: string): TensorBackend {
  try {
    const tf = quietCore(ownRequire);
    ownRequire('@tensorflow/tfjs-backend-cpu');
    // A broken tfjs-node may have left its own backend chosen. This one starts at once.
    void tf.setBackend('cpu');
    return { tf, name: 'JavaScript', threads: 1, fallbackReason };
  } catch (error) {
    throw new LimitlineError(
      `TensorFlow.js does not load: ${firstLineOf(error)}\nChoose another engine with --engine.`,
    );
  }
}

function load(threads: number): TensorBackend {
  const path = findTfjsNode();
  if (!path) return loadJavaScript(`tfjs-node is not set up, so tfjs is slow. ${REMEDY}`);
  try {
    return loadTfjsNode(path, threads);
  } catch (error) {
    return loadJavaScript(`tfjs-node does not load: ${firstLineOf(error)}\n${REMEDY}`);
  }
}

let loaded: TensorBackend | undefined;

/** tfjs-node where it works, and otherwise JavaScript. The first call sets the process's threads. */
export function tensorBackend(threads = 1): TensorBackend {
  return (loaded ??= load(threads));
}

/** Frees every tensor that `work` makes. `tidy` alone would search a returned array for tensors. */
export function scoped<T>(work: () => T): T {
  let result: T | undefined;
  tensorBackend().tf.tidy(() => void (result = work()));
  return result as T;
}
