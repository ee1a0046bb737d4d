import { access, constants } from 'node:fs/promises';
import { dirname, relative, resolve } from 'node:path';
import { firstValueFrom } from 'rxjs';
import { padCells, plainText } from '../../../sinks/terminal/text.js';
import { chooseGain } from '../../../sources/instruments/gain.js';
import type { Tuner } from '../../../sources/tuner.js';
import { isSameRow } from '../../../src/calibration/full-scale-table.js';
import { LimitlineError } from '../../../src/errors.js';
import { bothHzText, receiverHz } from '../../../src/model/mixer.js';
import { formatHz, formatRate } from '../../../src/units.js';
import { forEach, type CalibrateJob } from './job.js';
import { earlierTable, tablePath, type TableKind } from './full-scale.js';
import { ToneFeed } from './tone-feed.js';
import { tuningFor, type ToneTuning } from './tone-tuning.js';

/** One gain setting and its table. `gainDb` is as the radio reads it back, which a set-up goes by. */
export interface Setting extends TableKind {
  readonly askedDb?: number;
  readonly file: string;
  /** The rows that the table had before. */
  readonly rowsHz: readonly number[];
}

export interface PlannedTone extends ToneTuning {
  readonly levelDbm: number;
}

export interface TonePlan {
  readonly feed: ToneFeed;
  readonly tones: readonly PlannedTone[];
  readonly outOfReach: readonly { readonly frequencyHz: number; readonly why: string }[];
  /** The highest gain first, as it takes the weakest tone. */
  readonly settings: readonly Setting[];
}

export const gainText = ({ gainDb }: Setting): string =>
  gainDb === null ? 'the fixed gain' : `${gainDb} dB gain`;

function gainsOf(radio: Tuner, { gainsDb, tables, input }: CalibrateJob): (number | undefined)[] {
  const asked = gainsDb ?? tables.flatMap(({ gainDb }) => gainDb ?? []);
  if (asked.length === 0) return [radio.gainDb];
  const own = asked.map((gainDb) => chooseGain(radio.name, radio.gainsDb, { ...input, gainDb }));
  return [...new Set(own)].sort((a, b) => Number(b) - Number(a));
}

function fileFor({ out, tables }: CalibrateJob, gainDb: number | null, isOnly: boolean): string {
  if (out !== undefined) return tablePath(out, gainDb);
  const named = tables.find((table) =>
    table.gainDb === undefined ? isOnly : table.gainDb.toFixed(1) === gainDb?.toFixed(1),
  );
  return named ? relative('.', named.file) : tablePath('gain-{gain}.csv', gainDb);
}

/** All that could keep a table from being written is found out before the first prompt. */
async function settingsOf(
  radio: Tuner,
  job: CalibrateJob,
  { mixerInTable }: ToneFeed,
  centerHz: number,
): Promise<Setting[]> {
  const gainsDb = gainsOf(radio, job);
  const settings: Setting[] = [];
  for (const askedDb of gainsDb) {
    const { stream } = await firstValueFrom(radio.tune({ centerHz, gainDb: askedDb }));
    const { gainDb = null, simulated = false } = stream.origin ?? {};
    if (settings.some((other) => other.gainDb === gainDb)) continue;
    const kind = { gainDb, simulated, mixerInTable };
    const file = fileFor(job, gainDb, gainsDb.length === 1);
    if (settings.some((other) => resolve(other.file) === resolve(file))) {
      throw new LimitlineError(
        `Each gain needs a table of its own, not ${file}. Name them as --out gain-{gain}.csv.`,
      );
    }
    await access(dirname(file), constants.W_OK).catch(() => {
      throw new LimitlineError(
        `Cannot write ${file}. Check that its folder exists and is writable.`,
      );
    });
    const rowsHz = (await earlierTable(file, kind))?.frequenciesHz ?? [];
    settings.push({ ...kind, askedDb, file, rowsHz });
  }
  return settings;
}

export async function planTones(radio: Tuner, job: CalibrateJob): Promise<TonePlan> {
  const { tonesHz = [] } = job;
  const levelsDbm = forEach('tone', tonesHz.length, '--tone-dbm', job.levelsDbm);
  const feed = new ToneFeed(job.receiver.setup);
  const tones: PlannedTone[] = [];
  const outOfReach: TonePlan['outOfReach'][number][] = [];
  for (const [i, hz] of tonesHz.entries()) {
    if (tonesHz.indexOf(hz) < i) continue;
    const tuning = tuningFor(radio, feed, hz);
    if (typeof tuning === 'string') outOfReach.push({ frequencyHz: hz, why: tuning });
    else tones.push({ ...tuning, levelDbm: levelsDbm[i] });
  }
  if (tones.length === 0) {
    const [{ frequencyHz, why }] = outOfReach;
    throw new LimitlineError(
      `${radio.name} can measure none of these tones. At ${bothHzText(feed.mixer, frequencyHz)}, ${why}.\nCheck --tone, which is at the antenna, and any mixer.`,
    );
  }
  const settings = await settingsOf(radio, job, feed, tones[0].centerHz);
  return { feed, tones, outOfReach, settings };
}

/** One line for each cause. */
export function outOfReachLines({ outOfReach }: TonePlan): string[] {
  return [...new Set(outOfReach.map(({ why }) => why))].map((cause) => {
    const tones = outOfReach.flatMap(({ frequencyHz, why }) =>
      why === cause ? formatHz(frequencyHz) : [],
    );
    return `Out of reach: ${tones.join(', ')}; ${cause}.`;
  });
}

export function headLines(radio: Tuner, { feed, settings }: TonePlan): string[] {
  return [
    `${radio.name} at ${formatRate(radio.sampleRateHz)}`,
    ...(settings[0].simulated ? ['SIMULATED: the generator sets itself as each prompt asks.'] : []),
    ...feed.describe(),
    ...settings.map((setting) => `The table for ${gainText(setting)} is ${setting.file}.`),
  ];
}

/** What `--dry-run` prints: `text`, or `facts` with `--json`. */
export function planView(radio: Tuner, plan: TonePlan): { text: string; facts: object } {
  const { feed, settings, outOfReach } = plan;
  const { mixer } = feed;
  const tones = plan.tones.map(({ hz, centerHz }) => ({
    frequencyHz: hz,
    receiverFrequencyHz: receiverHz(mixer, hz),
    receiverCenterHz: centerHz,
  }));
  const tables = settings.map(({ gainDb, file, rowsHz }) => {
    const had = tones.filter((tone) =>
      rowsHz.some((hz) => isSameRow(hz, tone.receiverFrequencyHz)),
    );
    return { gainDb, file, hasTonesHz: had.map(({ frequencyHz }) => frequencyHz) };
  });
  const rows = tones.map(({ frequencyHz, receiverCenterHz }) => [
    bothHzText(mixer, frequencyHz),
    formatHz(receiverCenterHz),
    ...tables.map(({ hasTonesHz }) => (hasTonesHz.includes(frequencyHz) ? 'has a row' : 'new')),
  ]);
  const table = padCells([['Tone', 'Tuned to', ...settings.map(gainText)], ...rows]);
  const lines = [
    ...headLines(radio, plan),
    '',
    ...table.map((cells) => cells.join('  ').trimEnd()),
    '',
    ...outOfReachLines(plan),
    'It asks for each tone in turn. A row that a table has is measured again, and replaced.',
  ];
  const facts = { fedAt: feed.place, mixer, tones, tables, outOfReach };
  return { text: lines.map(plainText).join('\n'), facts };
}
