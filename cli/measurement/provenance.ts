import { basename } from 'node:path';
import { Checksums } from '../../sources/formats/containers/checksums.js';
import type { Provenance } from '../../src/model/result.js';
import type { MeasurementFlags } from '../options/measurement-options.js';

/** These change no reading, and a token must not end up in a report. */
const NOT_RECORDED = 'json out label token port host dashboard recordOnFail recordQuota'.split(' ');

export async function hashFiles(
  paths: readonly string[],
  checksums = new Checksums(),
): Promise<NonNullable<Provenance['files']>> {
  const files = [];
  for (const path of paths)
    files.push({ name: basename(path), sha256: await checksums.sha256Of(path) });
  return files;
}

/** `--full-scale-dbm` for `fullScaleDbm`. */
export function flagName(key: string): string {
  return `--${key.replace(/[A-Z]/g, (c) => `-${c.toLowerCase()}`)}`;
}

/** The options as they were given, by flag. */
export function recordedOptions(flags: MeasurementFlags): Record<string, unknown> {
  const given = Object.entries(flags).filter(
    ([key, value]) => value !== undefined && !NOT_RECORDED.includes(key),
  );
  return Object.fromEntries(given.map(([key, value]) => [flagName(key), value]));
}
