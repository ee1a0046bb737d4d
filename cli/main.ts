import { LimitlineError, messageOf } from '../src/errors.js';
import { EXIT_STATUS } from './exit.js';

function explain(error: unknown): string {
  if (error instanceof LimitlineError) return error.message;
  const { code, syscall } = Object(error) as NodeJS.ErrnoException;
  if (code?.startsWith?.('commander.')) {
    const cause = messageOf(error)
      .replace(/^error: /, '')
      .replaceAll('\n', ' ');
    return `${cause}\nAdd --help to see what it takes.`;
  }
  if (syscall) return `${messageOf(error)}\nCheck the path or address, and your rights to it.`;
  return `internal error: ${messageOf(error)}\nPlease report it; LIMITLINE_DEBUG=1 shows where it arose.`;
}

/** Node's own status for a crash is 1, which would read as a verdict of fail. */
function crash(error: unknown): never {
  const { code, exitCode } = Object(error) as { code?: string; exitCode?: number };
  if (exitCode === 0) process.exit(0);
  if (code !== 'commander.help') console.error(`limitline: ${explain(error)}`);
  if (process.env.LIMITLINE_DEBUG) console.error(error);
  process.exit(EXIT_STATUS.error);
}

process.on('uncaughtException', crash).on('unhandledRejection', crash);
// A reader such as `head` may leave early; the verdict's status still stands.
process.stdout.on('error', (error: NodeJS.ErrnoException) => {
  if (error.code !== 'EPIPE') crash(error);
});

let finished = false;
process.on('beforeExit', () => {
  if (!finished) crash(new Error('the command stopped without a result'));
});

async function run(): Promise<void> {
  const words = process.argv.slice(2);
  const { createProgram } = await import('./program.js');
  await (await createProgram(words)).parseAsync(words, { from: 'user' });
  finished = true;
}

run().catch(crash);
