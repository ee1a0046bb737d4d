import { existsSync } from 'node:fs';
import { connect, lastValueFrom, startWith, switchMap, take, tap, type Observable } from 'rxjs';
import { detect, type DetectOptions } from '../../../operators/detect.js';
import { writeAtomically } from '../../../sinks/atomic-write.js';
import { plainText } from '../../../sinks/terminal/text.js';
import { MAX_TABLE_BYTES } from '../../../sources/setup/load-level.js';
import { parseTable } from '../../../sources/setup/parse-table.js';
import { readTextFile } from '../../../sources/text/small-file.js';
import {
  fullScaleCsv,
  fullScaleHeading,
  SIMULATED_MARK,
} from '../../../src/calibration/full-scale-table.js';
import { toneRbwHz, type Tone } from '../../../src/calibration/tone.js';
import { LimitlineError } from '../../../src/errors.js';
import type { SampleBlock } from '../../../src/model/block.js';
import { receiverHz, type Mixer } from '../../../src/model/mixer.js';
import type { Table } from '../../../src/model/table.js';
import type { Trace } from '../../../src/model/trace.js';
import { formatHz } from '../../../src/units.js';
import type { ToneFeed } from './tone-feed.js';

/** A tone, and the level that it gives. It is what `--json` prints. */
export interface Point extends Tone {
  /** Behind a mixer: the frequency of its row. */
  readonly receiverFrequencyHz?: number;
  readonly fullScaleDbm: number;
}

/** What all rows of one table must share. */
export interface TableKind extends Pick<Tone, 'gainDb' | 'simulated'> {
  /** The mixer whose loss the levels hold. */
  readonly mixerInTable?: Mixer;
}

/** Hands on the traces of the same detector that will use the calibration, until the blocks end. */
export async function listen(
  blocks$: Observable<SampleBlock>,
  options: DetectOptions & { readonly rbwHz?: number },
  onTrace: (trace: Trace) => void,
): Promise<void> {
  const traces$ = blocks$.pipe(
    // The first block says the rate, which decides the filter.
    connect((shared$) =>
      shared$.pipe(
        take(1),
        switchMap((first) => {
          const { rbwHz = toneRbwHz(first.stream.sampleRateHz) } = options;
          return shared$.pipe(startWith(first), detect([{ detector: 'rms', rbwHz }], options));
        }),
      ),
    ),
    tap(onTrace),
  );
  await lastValueFrom(traces$, { defaultValue: undefined });
}

/** `frequencyHz` and `toneDbm` are as the generator was set. */
export function pointOf(tone: Tone, frequencyHz: number, toneDbm: number, feed: ToneFeed): Point {
  const why = feed.whyUnknown(frequencyHz);
  if (why) throw new LimitlineError(`${why}. Extend it to the tone, at ${formatHz(frequencyHz)}.`);
  return {
    ...tone,
    frequencyHz,
    ...(feed.mixer && { receiverFrequencyHz: receiverHz(feed.mixer, frequencyHz) }),
    fullScaleDbm: toneDbm - feed.lossDb(frequencyHz) - tone.levelDbfs,
  };
}

export function pointText({ fullScaleDbm, levelDbfs, aboveNoiseDb }: Point): string {
  return (
    `full scale is ${fullScaleDbm.toFixed(2)} dBm ` +
    `(the tone reads ${levelDbfs.toFixed(2)} dBFS, ${aboveNoiseDb.toFixed(0)} dB above the noise)`
  );
}

/** The table at `path`, if there is one. It is refused unless rows of this kind may join it. */
export async function earlierTable(path: string, kind: TableKind): Promise<Table | undefined> {
  if (!existsSync(path)) return undefined;
  const text = await readTextFile(path, MAX_TABLE_BYTES);
  const earlier = parseTable(text, path);
  const heading = fullScaleHeading(kind.gainDb, kind.mixerInTable);
  if (earlier.heading !== heading) {
    throw new LimitlineError(
      `${path} holds "${plainText(earlier.heading)}", not "${heading}". Give the same --gain and mixer, or another file.`,
    );
  }
  if (!kind.simulated && text.includes(SIMULATED_MARK.trim())) {
    throw new LimitlineError(
      `${path} holds levels from the simulator. Delete it, or give another file with --out.`,
    );
  }
  return earlier;
}

/** Adds points to the table at `path`, which is made if it is not there. */
export async function storeFullScale(
  path: string,
  kind: TableKind,
  points: readonly Point[],
): Promise<void> {
  const rows = points.map(({ frequencyHz, receiverFrequencyHz, fullScaleDbm }) => ({
    frequencyHz: receiverFrequencyHz ?? frequencyHz,
    fullScaleDbm,
  }));
  const heading = fullScaleHeading(kind.gainDb, kind.mixerInTable);
  const earlier = await earlierTable(path, kind);
  await writeAtomically(path, fullScaleCsv(heading, rows, earlier, kind.simulated));
}

/** `--out` for one gain. */
export function tablePath(pattern: string, gainDb: number | null): string {
  return pattern.replaceAll('{gain}', String(gainDb ?? 'fixed'));
}
