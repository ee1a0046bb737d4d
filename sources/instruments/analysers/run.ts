// Starts a run of sweeps, waits for its end, and fetches the trace.
import { setTimeout as sleep } from 'node:timers/promises';
import { LimitlineError } from '../../../src/errors.js';
import { formatSeconds } from '../../../src/units.js';
import type { Dialect } from './dialect.js';
import type { Panel } from './panel.js';

/** Retrace, band switching and an alignment that falls due. */
const SLOWEST = 3;
const ALIGNMENT_SECONDS = 2;
const FIRST_POLL_MS = 4;
const LONGEST_POLL_MS = 100;
const COMPLETE = 1;
const SWEEPING = 8;
/** Analysers put −1000 or 9.9e37 where they have not swept. */
const WILDEST_DBM = 350;

/** `seconds` is the time of all the sweeps, as it was read back. */
export async function runSweeps(
  { link }: Panel,
  { end }: Dialect,
  seconds: number,
  check: () => void,
): Promise<void> {
  const patienceSeconds = SLOWEST * seconds + ALIGNMENT_SECONDS * link.timeoutSeconds;
  const startMs = performance.now();
  const elapsedSeconds = (): number => (performance.now() - startMs) / 1000;
  link.send('*CLS');
  link.send(':INIT');
  const wait = (ms: number): Promise<void> => sleep(ms).then(check);
  while (end === 'query-and-wait' && elapsedSeconds() < seconds) await wait(FIRST_POLL_MS);
  if (end.startsWith('query')) return void (await link.text('*OPC?', patienceSeconds));
  // A query that waits would hold up the abort behind it.
  if (end === 'event') link.send('*OPC');
  let hasStarted = false;
  const hasEnded = async (): Promise<boolean> => {
    if (end === 'event') return Boolean((await link.number('*ESR?', patienceSeconds)) & COMPLETE);
    const isSweeping = Boolean((await link.number(':STAT:OPER:COND?')) & SWEEPING);
    hasStarted ||= isSweeping;
    // The bit may rise late, and the old trace must not be taken for the new.
    return !isSweeping && (hasStarted || elapsedSeconds() > seconds + 0.5);
  };
  for (
    let waitMs = FIRST_POLL_MS;
    !(await hasEnded());
    waitMs = Math.min(LONGEST_POLL_MS, 1.5 * waitMs)
  ) {
    if (elapsedSeconds() > patienceSeconds) {
      throw new LimitlineError(
        `${link.name} did not end a run of ${formatSeconds(seconds)} in ${formatSeconds(patienceSeconds)}. Check that it is not waiting for a trigger or an alignment, or raise ?timeout=.`,
      );
    }
    await wait(waitMs);
  }
}

/** Whether a flag was up at any time in the run. Reading the event register clears it. */
export async function flagsOf(
  panel: Panel,
  { flags }: Dialect,
): Promise<Record<'overload' | 'tooFast', boolean>> {
  const states = new Map<string, number>();
  for (const [register] of Object.values(flags ?? {})) {
    if (states.has(register)) continue;
    states.set(register, (await panel.number(register)) | (await panel.number(`${register}:COND`)));
  }
  const isUp = (flag?: readonly [string, number]): boolean =>
    Boolean(flag && (states.get(flag[0]) ?? 0) & flag[1]);
  return { overload: isUp(flags?.overload), tooFast: isUp(flags?.tooFast) };
}

/** In ASCII, which has no byte order. Some put it in a block, or end it with a comma. */
export async function traceOf({ link }: Panel, query: string): Promise<Float32Array> {
  const reply = await link.list(query);
  const text = /^#\d/.test(reply) ? reply.slice(2 + Number(reply[1])) : reply;
  const levels = Float32Array.from(text.replace(/[\s,]+$/, '').split(','), (field) =>
    field.trim() ? Number(field) : NaN,
  );
  if (levels.every((level) => Math.abs(level) < WILDEST_DBM)) return levels;
  throw new LimitlineError(
    `${link.name} sent a trace with points that were not swept. Leave its panel alone, and try again.`,
  );
}
