import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { readFile, stat } from 'node:fs/promises';
import { basename } from 'node:path';
import { Worker } from 'node:worker_threads';
import type { Provenance } from '../../src/model/result.js';
import type { MeasurementFlags } from '../options/measurement-options.js';

/** A larger file is hashed on a thread of its own, beside the measurement. */
const INLINE_BYTES = 16 * 2 ** 20;

const HASH_SCRIPT = `
  const { parentPort, workerData } = require('node:worker_threads');
  const fs = require('node:fs');
  const hash = require('node:crypto').createHash('sha256');
  const [file, buffer] = [fs.openSync(workerData), Buffer.allocUnsafe(2 ** 20)];
  for (let count; (count = fs.readSync(file, buffer)) > 0; ) hash.update(buffer.subarray(0, count));
  parentPort.postMessage(hash.digest('hex'));`;

/** These change no reading, and a token must not end up in a report. */
const NOT_RECORDED = 'json out label token port host dashboard recordOnFail recordQuota'.split(' ');

async function sha256Of(path: string): Promise<string> {
  if ((await stat(path)).size <= INLINE_BYTES) {
    return createHash('sha256')
      .update(await readFile(path))
      .digest('hex');
  }
  const [digest] = await once(new Worker(HASH_SCRIPT, { eval: true, workerData: path }), 'message');
  return digest;
}

export function hashFiles(paths: readonly string[]): Promise<NonNullable<Provenance['files']>> {
  return Promise.all(
    paths.map(async (path) => ({ name: basename(path), sha256: await sha256Of(path) })),
  );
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
