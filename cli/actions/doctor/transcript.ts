import { access, constants, rm, stat, writeFile } from 'node:fs/promises';
import { arch, availableParallelism, release, type } from 'node:os';
import { dirname, resolve } from 'node:path';
import { writeAtomically } from '../../../sinks/atomic-write.js';
import type { EngineOptions } from '../../../src/engines/engine.js';
import { defaultEngineName, defaultThreads, fallbackReason } from '../../../src/engines/select.js';
import { LimitlineError } from '../../../src/errors.js';
import { packageVersion } from '../../../src/package-root.js';
import { fileStamp } from '../../file-stamp.js';
import { findingLine, printable, type DoctorLog } from './log.js';

export const PRIVATE_FACTS =
  "It holds the addresses and file names that you gave, and the instrument's serial number if it told one, but no samples. Read it before you share it.";

const MAX_ERROR_LINES = 20;

/** What ran, as lines of a transcript. */
export function versionsOf({ engine, threads }: EngineOptions): Record<string, string> {
  const fallback = engine === undefined && fallbackReason();
  return {
    limitline: packageVersion(),
    node: process.version,
    system: `${type()} ${release()} ${arch()}, ${availableParallelism()} cores`,
    engine: `${engine ?? defaultEngineName()}, ${threads ?? defaultThreads()} threads${fallback ? ` (${fallback})` : ''}`,
  };
}

export function transcriptOf(
  heading: Record<string, string>,
  log: DoctorLog,
  error?: string,
): string {
  const sections: Record<string, string[]> = {
    Run: Object.entries(heading).map(([name, value]) => printable(`${name}: ${value}`)),
    Error: error?.split('\n', MAX_ERROR_LINES).map(printable) ?? [],
    Instrument: log.facts,
    Findings: log.findings.map(findingLine),
    'Exchanges, with seconds from the start': log.exchanges(),
  };
  const parts = Object.entries(sections).map(([title, lines]) =>
    [`## ${title}`, ...(lines.length > 0 ? lines : ['none'])].join('\n'),
  );
  return `${[`# limitline doctor\n${PRIVATE_FACTS}`, ...parts].join('\n\n')}\n`;
}

/** Refuses, before the instrument is touched, a transcript that could not be saved. */
export async function checkTranscriptPath(
  out: string | undefined,
  inputs: readonly (string | undefined)[],
): Promise<void> {
  const refuse = (why: string): never => {
    throw new LimitlineError(`Cannot save the transcript: ${why}. Give --out another name.`);
  };
  const folder = dirname(out ?? '.');
  await access(folder, constants.W_OK).catch(() => refuse(`${resolve(folder)} is not writable`));
  if (out === undefined) return;
  if (inputs.some((input) => input && resolve(input) === resolve(out)))
    refuse(`${out} is an input`);
  if ((await stat(resolve(out)).catch(() => undefined))?.isFile() === false)
    refuse(`"${out}" is not a file`);
}

/** Creating the file is the only sure way to own a name, when two doctors end in one second. */
async function claimName(started: Date): Promise<string> {
  const time = fileStamp(started);
  for (let copy = 1; ; copy++) {
    const path = `limitline-doctor-${time}${copy > 1 ? `-${copy}` : ''}.txt`;
    try {
      await writeFile(path, '', { flag: 'wx' });
      return path;
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error;
    }
  }
}

/** Gives the path. Only a file that `out` names is ever replaced. */
export async function saveTranscript(text: string, started: Date, out?: string): Promise<string> {
  const path = out ?? (await claimName(started));
  try {
    await writeAtomically(path, text);
  } catch (error) {
    if (out === undefined) await rm(path, { force: true });
    throw error;
  }
  return path;
}
