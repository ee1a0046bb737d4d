import { LimitlineError } from '../../../src/errors.js';
import { isMeter } from '../../../src/model/detectors/table.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import { formatHz } from '../../../src/units.js';
import type { Scan, ScanRequest } from './analyser.js';
import type { Dialect } from './dialect.js';
import { isOn, type Panel } from './panel.js';
import { flagsOf, runSweeps, traceOf } from './run.js';
import { filterOf, rangeOf, setFilter } from './tune.js';

/** What stays the same from scan to scan. */
export interface Bench {
  readonly panel: Panel;
  readonly dialect: Dialect;
  readonly mostPoints: number;
  readonly preampDb: number;
  /** The analyser's own gain and offset, where they count. */
  readonly addedDb: number;
}

/** A sweep that is too fast for its filter reads low, and is taken again so much slower. */
const SLOWER = [1, 2, 4, 16];
const MOST_SWEEPS = 10_000;
/** A span no wider than an FFT's band may still lie across two, which then share its time. */
const FFT_BANDS = 2;

/** A value out of range, or a conflict of settings: what is read back tells what came of it. */
const HARMLESS = /^-22[124]\b/;

async function setInput({ panel, dialect, preampDb }: Bench, wantedDb: number): Promise<number> {
  const { referenceDb, referenceUnit = '' } = dialect;
  const { attenuation, reference } = dialect.headers;
  const db = attenuation ? await panel.setNumber(attenuation, wantedDb) : wantedDb;
  panel.set([reference, `${db + referenceDb - preampDb}${referenceUnit}`]);
  const referenceDbm = await panel.number(reference);
  // Some move the attenuator to suit the reference level.
  return preampDb - (attenuation ? await panel.number(attenuation) : referenceDbm - referenceDb);
}

async function setHold({ panel, dialect: { hold } }: Bench, sweeps: number): Promise<number> {
  if (!hold) return 1;
  // A new run does not clear an old hold everywhere.
  panel.set([hold.mode, 'WRIT']);
  await panel.insist([[hold.mode, 'MAXH']]);
  return Math.max(1, await panel.setNumber(hold.count, Math.min(MOST_SWEEPS, sweeps)));
}

/** An FFT's points lie where they fall. These are kept up to the first beyond each end of a range. */
async function fftPart(
  { panel, dialect: { fft } }: Bench,
  levelsDbm: Float32Array,
  { fromHz, toHz }: FrequencyRange,
): Promise<Pick<Scan, 'fromHz' | 'toHz' | 'levelsDbm'> | undefined> {
  if (!fft) return undefined;
  const [startHz, stepHz] = [
    await panel.link.number(fft.startQuery),
    await panel.link.number(fft.stepQuery),
  ];
  const first = Math.max(0, Math.floor((fromHz - startHz) / stepHz));
  const last = Math.min(levelsDbm.length - 1, Math.ceil((toHz - startHz) / stepHz));
  if (!(first < last)) throw panel.link.unexpected(fft.startQuery, String(startHz));
  const ends = { fromHz: startHz + first * stepHz, toHz: startHz + last * stepHz };
  return { ...ends, levelsDbm: levelsDbm.slice(first, last + 1) };
}

function widened(request: ScanRequest): ScanRequest {
  const { fromHz, toHz, rbwHz } = request;
  return { ...request, fromHz: Math.max(0, fromHz - rbwHz / 2), toHz: toHz + rbwHz / 2 };
}

/** The highest readings of some runs. Undefined if one was too fast. */
async function runAndHold(
  { panel, dialect }: Bench,
  { seconds, runs }: { seconds: number; runs: number },
  check: () => void,
): Promise<Pick<Scan, 'levelsDbm' | 'overloaded'> | undefined> {
  const { link } = panel;
  const { plugged, trace } = dialect.headers;
  let [held, overloaded]: [Float32Array | undefined, boolean] = [undefined, false];
  for (let run = 0; run < runs; run++) {
    check();
    await runSweeps(panel, dialect, seconds, check);
    if (plugged && !isOn(await link.text(plugged)))
      throw new LimitlineError(`${link.name} has lost its receiver. Check the USB cable.`);
    const flags = await flagsOf(panel, dialect);
    const [fault] = await panel.errors();
    if (fault && !flags.overload && !flags.tooFast) throw reported(link.name, fault, 'swept');
    if (flags.tooFast) return undefined;
    const levelsDbm = await traceOf(panel, trace);
    held = held ? held.map((level, i) => Math.max(level, levelsDbm[i] ?? level)) : levelsDbm;
    overloaded ||= flags.overload;
  }
  return held && { levelsDbm: held, overloaded };
}

/** One scan on an analyser that speaks SCPI. `check` throws if it is to be broken off. */
export async function scanOn(bench: Bench, request: ScanRequest, check: () => void): Promise<Scan> {
  const { panel, dialect, addedDb } = bench;
  const { headers, fft, meterDwellSeconds = 0 } = dialect;
  const { name } = panel.link;
  await setFilter(panel, dialect, fft ? widened(request) : request);
  const gainDb = await setInput(bench, request.attenuationDb);
  const points = panel.has(headers.points)
    ? await panel.setNumber(headers.points, request.points)
    : bench.mostPoints;
  // All of an FFT's points share their time, which for an average must not pass 1 ms.
  const shares = fft ? (request.detector === 'rms' ? 1 : FFT_BANDS) : points;
  for (const slower of SLOWER) {
    const sweepSeconds = await panel.setNumber(':SWE:TIME', slower * shares * request.dwellSeconds);
    const sweeps = await setHold(bench, request.sweeps);
    const [refusal] = (await panel.errors()).filter((error) => !HARMLESS.test(error));
    if (refusal) throw reported(name, refusal, 'was being set');
    const meterSeconds = isMeter(request.detector) ? points * meterDwellSeconds : 0;
    const seconds = sweeps * Math.max(sweepSeconds, meterSeconds);
    const runs = dialect.hold ? 1 : request.sweeps;
    const run = await runAndHold(bench, { seconds, runs }, check);
    if (!run) continue;
    const levelsDbm = run.levelsDbm.map((level) => level + addedDb);
    if (!fft && levelsDbm.length !== points) {
      throw new LimitlineError(
        `${name} sent ${levelsDbm.length} points, and was set to ${points}. Leave its panel alone, and try again.`,
      );
    }
    return {
      ...((await fftPart(bench, levelsDbm, request)) ?? { ...(await rangeOf(panel)), levelsDbm }),
      ...(await filterOf(panel, dialect, request)),
      dwellSeconds: Number((sweepSeconds / (fft ? FFT_BANDS : points)).toPrecision(4)),
      ...{ sweeps: sweeps * runs, gainDb, overloaded: run.overloaded },
    };
  }
  throw new LimitlineError(
    `${name} flags its sweeps near ${formatHz(request.fromHz, 4)} as uncalibrated, however slow they are. Let it align, and try again.`,
  );
}

function reported(name: string, error: string, when: string): LimitlineError {
  return new LimitlineError(
    `${name} reported ${error} while it ${when}. Clear the fault on its panel, or report this with limitline doctor.`,
  );
}
