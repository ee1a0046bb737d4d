import { existsSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { LimitlineError, messageOf, requireInRange } from '../errors.js';
import { packagePath } from '../package-root.js';
import { ENGINE_NAMES, type Engine, type EngineName, type EngineOptions } from './engine.js';
import { addonPath } from './native-addon.js';
import { loadAddon, type Backend } from './simd/backend.js';
import { SimdEngine } from './simd/simd-engine.js';
import { TfjsEngine } from './tfjs/tfjs-engine.js';

const MAX_THREADS = 256;

/** Batches are not cut finer than this, so more threads would only wait. */
const MOST_USEFUL_THREADS = 16;

export function defaultThreads(): number {
  return Math.min(availableParallelism(), MOST_USEFUL_THREADS);
}

/** One for each instruction set of this CPU, best first. Throws with the reason if there is none. */
export function nativeBackends(): Backend[] {
  const path = addonPath();
  if (!existsSync(path)) {
    throw new LimitlineError(
      'The native engine is not built. With GCC or Clang installed, run "limitline engines --build".',
    );
  }
  try {
    return Object.keys(loadAddon(path).kernels).map((instructionSet) => ({
      kind: 'native',
      path,
      instructionSet,
    }));
  } catch (error) {
    throw new LimitlineError(
      `The native engine does not load: ${messageOf(error).split('\n')[0]}\nDelete that file and run "limitline engines --build".`,
    );
  }
}

export function wasmBackend(): Backend {
  const path = packagePath('dist/kernels.wasm');
  if (!existsSync(path))
    throw new LimitlineError('The kernels are not built. Run "npm run build".');
  return { kind: 'wasm', module: new WebAssembly.Module(readFileSync(path)) };
}

let fallback: { reason?: string } | undefined;

/** Why the default engine is `wasm`; undefined if it is `native`. */
export function fallbackReason(): string | undefined {
  try {
    if (!fallback) nativeBackends();
    fallback ??= {};
  } catch (error) {
    fallback = { reason: messageOf(error) };
  }
  return fallback.reason;
}

export function defaultEngineName(): EngineName {
  return fallbackReason() ? 'wasm' : 'native';
}

export function checkEngineOptions({ engine: name = 'wasm', threads = 1 }: EngineOptions): void {
  if (!ENGINE_NAMES.includes(name)) {
    throw new LimitlineError(
      `There is no engine "${name}". Choose from ${ENGINE_NAMES.join(', ')}.`,
    );
  }
  if (!Number.isInteger(requireInRange('threads', threads, 1, MAX_THREADS))) {
    throw new LimitlineError(`threads is ${threads}; it must be a whole number.`);
  }
}

/** Engines last as long as the process, with their memory and threads, and are shared. */
const engines = new Map<string, Engine>();

export function selectEngine(options: EngineOptions): Engine {
  const { engine: name = defaultEngineName(), threads = defaultThreads() } = options;
  checkEngineOptions(options);
  const key = `${name} ${threads}`;
  let engine = engines.get(key);
  engine ??=
    name === 'tfjs'
      ? new TfjsEngine(threads)
      : new SimdEngine(name === 'wasm' ? wasmBackend() : nativeBackends()[0], threads);
  engines.set(key, engine);
  return engine;
}
