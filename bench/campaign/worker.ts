// A process that plays the seeds it is sent, one at a time.
import { outcomeOf, type Outcome } from './outcome.js';
import { playScene } from './scene.js';

export type Reply = Outcome | { readonly seed: number; readonly error: string };

async function replyTo(seed: number): Promise<Reply> {
  try {
    return outcomeOf(await playScene(seed));
  } catch (error) {
    return { seed, error: String(error) };
  }
}

process.on('message', (seed: number) => void replyTo(seed).then((reply) => process.send?.(reply)));
