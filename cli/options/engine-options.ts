import { statSync } from 'node:fs';
import { Option, type Command } from 'commander';
import { ENGINE_NAMES, type EngineOptions } from '../../src/engines/engine.js';
import { integerIn } from './arguments.js';

export function threadsOption(): Option {
  return new Option(
    '--threads <n>',
    'threads to compute on (default: one for each core)',
  ).argParser(integerIn(1, 256));
}

export function addEngineOptions(command: Command): Command {
  return command
    .addOption(
      new Option('--engine <name>', 'what computes (default: the fastest present)').choices(
        ENGINE_NAMES,
      ),
    )
    .addOption(threadsOption());
}

/** For a large capture, starts the threads now: they are then ready once the rest has loaded. */
export async function startThreadsFor(
  paths: readonly string[],
  options: EngineOptions,
): Promise<void> {
  const { BYTES_FOR_THREADS } = await import('../../src/engines/intake.js');
  const isLarge = (path: string): boolean => {
    try {
      return statSync(path.replace(/\.sigmf-meta$/, '.sigmf-data')).size > BYTES_FOR_THREADS;
    } catch {
      return false;
    }
  };
  if (!paths.some(isLarge)) return;
  const { selectEngine } = await import('../../src/engines/select.js');
  selectEngine(options).intake?.prepare();
}

let hasNoted = false;

/** Tells the user, once, when the engine that they did not choose is the slower one. */
export async function noteFallback({ engine }: EngineOptions): Promise<void> {
  const { fallbackReason } = await import('../../src/engines/select.js');
  const reason = engine === undefined && !hasNoted && fallbackReason();
  hasNoted = true;
  if (reason)
    console.error(`limitline: fell back to the wasm engine. ${reason.replaceAll('\n', ' ')}`);
}
