import { LimitlineError } from '../../src/errors.js';
import { SIGNALS } from './signals.js';

/**
 * Opening an analyser changes its settings. So a Ctrl-C meanwhile waits until it is open, and then
 * closes it. A second one does not wait.
 */
export async function openUninterrupted<T extends object>(open: () => Promise<T>): Promise<T> {
  let wasInterrupted = false;
  const interrupt = (): void => void (wasInterrupted = true);
  for (const signal of SIGNALS) process.once(signal, interrupt);
  try {
    const opened: T & { close?(): Promise<void> } = await open();
    if (!wasInterrupted) return opened;
    await opened.close?.();
    throw new LimitlineError('Interrupted before anything was measured.');
  } finally {
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}
