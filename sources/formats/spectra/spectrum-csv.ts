import { LimitlineError } from '../../../src/errors.js';
import { MAX_FREQUENCY_HZ } from '../../../src/model/block.js';
import { excerpt } from '../../text/decode.js';
import { unitScale } from '../../text/quantities.js';
import { TableScanner } from '../../text/table-scanner.js';
import { isCounter, risingStep, type Column, type Table } from '../../text/table.js';
import { tableOf, textPieces } from '../containers/text-stream.js';
import type { FileFormat, FileOptions, OpenFile } from '../format.js';
import { namedTime } from '../oscilloscope/waveform-columns.js';
import {
  detectorIn,
  effectiveDetector,
  levelUnitOf,
  requirePoints,
  risingPoints,
  unknownLevelUnit,
  type TraceSettings,
} from './analyser.js';
import { headerFacts } from './header-facts.js';

const AXIS_UNIT = 'x.?(?:axis )?units?|horizontal units?|freq unit';
const LEVEL_UNIT = 'y.?(?:axis )?units?|vertical units?|(?:data |level |amplitude )?units?';
const RBW = 'rbw|res(?:olution|\\.)? ?(?:bandwidth|bw)';
const VBW = 'vbw|video (?:bandwidth|bw)';
const NOT_A_TRACE =
  /limit|margin|delta|phase|correction|factor|angle|height|freq|\bbandwidth|\brbw|\btime/i;
const TOUCHSTONE = /^ *# *[kmg]?hz +[syz] /im;

/** No oscilloscope record steps this slowly in seconds, so such a bare column is not time. */
const SLOWEST_TIME_STEP = 0.01;
/** A column with no unit that reaches this is in hertz. */
const SURELY_HERTZ = 1e5;

function frequencyOf(table: Table): Column | undefined {
  const { columns, settings } = table;
  if (columns.length < 2) return undefined;
  const named = columns.find(
    ({ heading, unit }) => /^(freq|fréq|f(?![a-z\d]))/i.test(heading) || unitScale(unit, 'Hz'),
  );
  if (named) return named;
  const [first] = columns;
  if (unitScale(settings.text(AXIS_UNIT), 'Hz')) return first;
  if (namedTime(table) || first.unit !== '' || isCounter(table, first)) return undefined;
  const slow = (risingStep(table, first) ?? 0) >= SLOWEST_TIME_STEP;
  return slow && table.rows[0].numbers[first.index] >= 0 ? first : undefined;
}

async function readColumns(
  file: OpenFile,
  table: Table,
  columns: readonly Column[],
  { onWarning }: FileOptions,
): Promise<number[][]> {
  const scanner = new TableScanner(table, columns, file.name);
  const all = columns.map((): number[] => []);
  for await (const piece of textPieces(file)) {
    const { count, values, lines } = scanner.scan(piece);
    requirePoints(file, (all[0].length + count) * (columns.length - 1));
    for (let row = 0; row < count; row++) {
      if (!(values[0][row] >= 0 && values[0][row] <= MAX_FREQUENCY_HZ)) {
        throw new LimitlineError(
          `${file.name} has no frequency from 0 Hz to 1000 GHz on line ${lines[row]}. Mend or remove that line.`,
        );
      }
      values.forEach((column, i) => all[i].push(column[row]));
    }
  }
  scanner.warnIfCutShort(onWarning);
  return all;
}

function hertzPerUnit(
  file: OpenFile,
  unit: string,
  values: readonly number[],
  notes: Set<string>,
): number {
  const scale = unitScale(unit, 'Hz');
  if (scale) return scale;
  if (unit !== '' || !values.some((value) => value >= SURELY_HERTZ)) {
    throw new LimitlineError(
      `${file.name} does not say what unit its first column is in. Give it a heading such as "Frequency (MHz)" or "Time (us)".`,
    );
  }
  notes.add(`${file.name} names no unit of frequency; hertz were taken.`);
  return 1;
}

/** Keysight gives one value for each trace in a row of settings. */
function traceSettings({ settings }: Table, { heading }: Column, index: number): TraceSettings {
  const stated = detectorIn(settings.text('detector(?: type| mode)?', index));
  const averagesPower = stated === 'average' && /rms/i.test(settings.text('average type'));
  return {
    detector: averagesPower ? 'rms' : (stated ?? detectorIn(heading)),
    mode: settings.text('trace (?:type|mode)', index),
    rbwHz: settings.quantity(RBW, 'Hz'),
    vbwHz: settings.quantity(VBW, 'Hz'),
  };
}

function unitText({ settings }: Table, { heading, unit }: Column): string {
  if (levelUnitOf(unit)?.unit) return unit;
  const inHeading = /(?<![a-z])db(?:\([^()]*\)|[^\s()[\]_]*)/i.exec(heading)?.[0];
  // Brackets may hold something else, as in Trace1(VIEW).
  const linear = unitScale(unit, 'V') || /^[mµu]?[wa]$|^watts?$/i.test(unit) ? unit : undefined;
  return inHeading ?? linear ?? settings.text(LEVEL_UNIT);
}

/** A column of frequencies and one or more of levels, from Keysight analysers or a spreadsheet. */
export const spectrumCsv: FileFormat = {
  name: 'analyser CSV',
  matches(file) {
    const table = tableOf(file);
    return table !== undefined && frequencyOf(table) !== undefined;
  },
  async open(file, options) {
    if (TOUCHSTONE.test(file.text ?? '')) {
      throw new LimitlineError(
        `${file.name} is a Touchstone file, not a measurement. Name it in the path of a --setup file.`,
      );
    }
    const table = tableOf(file) as Table;
    const axis = frequencyOf(table) as Column;
    const traces = table.columns.filter(
      (column) => column !== axis && !NOT_A_TRACE.test(column.heading) && !isCounter(table, column),
    );
    const [frequencies, ...levels] = await readColumns(file, table, [axis, ...traces], options);
    const notes = new Set<string>();
    const scale = hertzPerUnit(
      file,
      axis.unit || table.settings.text(AXIS_UNIT),
      frequencies,
      notes,
    );
    const frequenciesHz = frequencies.map((value) => value * scale);
    const spectra = traces.flatMap((column, i) => {
      const level = levelUnitOf(unitText(table, column));
      if (!level) throw unknownLevelUnit(file, excerpt(unitText(table, column)));
      const points = risingPoints(frequenciesHz, levels[i], level.offsetDb);
      if (!points) return [];
      const trace = traceSettings(table, column, i);
      return {
        ...points,
        ...headerFacts(file, table.settings, trace.mode),
        unit: level.unit,
        perHz: level.perHz,
        rbwHz: trace.rbwHz ?? null,
        detector: effectiveDetector(trace, notes),
      };
    });
    return { kind: 'spectra', spectra, notes: [...notes] };
  },
};
