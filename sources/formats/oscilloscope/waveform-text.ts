import { BLANK } from '../../text/line-parser.js';
import { unitScale } from '../../text/quantities.js';
import { TableScanner, type Batch } from '../../text/table-scanner.js';
import type { Table } from '../../text/table.js';
import { tableOf, textPieces } from '../containers/text-stream.js';
import {
  fact,
  type Fact,
  type FileFormat,
  type FileOptions,
  type OpenFile,
  type Piece,
  type Recording,
} from '../format.js';
import { NO_RAILS, rateFromStep } from '../samples/volts.js';
import { scopeCalibrationOf } from './front-end.js';
import { TimeColumn } from './time-column.js';
import { statedStepSeconds, waveformColumns, type WaveformColumns } from './waveform-columns.js';

/** SCPI's stand-ins for infinity and for not-a-number. */
const SCPI_INFINITY = 9.8e37;
const SCPI_NAN = 9.905e37;
const RATE_UNCERTAINTY_TO_WARN = 1e-3;

/** What a first pass over the file finds. */
class Survey {
  private rows = 0;
  /** The rows that have values. A scope pads its record with empty cells at both ends. */
  firstRow = Infinity;
  endRow = 0;
  /** Of the values in range. An overrange sample was at least this far out. */
  lowest = 0;
  highest = 0;

  add({ count }: Batch, values: Float64Array): void {
    for (let i = 0; i < count; i++) {
      const value = values[i];
      if (value === BLANK) continue;
      if (this.endRow === 0) this.firstRow = this.rows + i;
      this.endRow = this.rows + i + 1;
      if (value > this.highest && value < SCPI_INFINITY) this.highest = value;
      if (value < this.lowest && value > -SCPI_INFINITY) this.lowest = value;
    }
    this.rows += count;
  }

  get samples(): number {
    return Math.max(0, this.endRow - this.firstRow);
  }
}

interface Waveform extends WaveformColumns {
  readonly file: OpenFile;
  readonly table: Table;
  readonly survey: Survey;
  readonly times?: TimeColumn;
}

/** Reads the whole file once, so that a fault in it is found before anything is measured. */
async function surveyed(file: OpenFile, table: Table, options: FileOptions): Promise<Waveform> {
  const columns = waveformColumns(file, table, options);
  const { time, values } = columns;
  const scanner = new TableScanner(table, time ? [time, ...values] : values, file.name);
  const survey = new Survey();
  const times = time && new TimeColumn(file.name);
  for await (const piece of textPieces(file)) {
    const batch = scanner.scan(piece);
    times?.add(batch);
    survey.add(batch, batch.values[time ? 1 : 0]);
  }
  scanner.warnIfCutShort(options.onWarning);
  return { ...columns, file, table, survey, times };
}

function pieceOf(
  { survey, values, unit }: Waveform,
  batch: Batch,
  from: number,
  to: number,
): Piece {
  const width = values.length;
  const samples = new Float32Array((to - from) * width);
  let overrange: true | undefined;
  batch.values.forEach((column, part) => {
    const scale = unitScale(values[part].unit || unit, 'V') ?? 1;
    for (let row = from, at = part; row < to; row++, at += width) {
      let value = column[row];
      if (Math.abs(value) >= SCPI_INFINITY) {
        if (value > SCPI_NAN && value < Infinity) value = NaN;
        else [value, overrange] = [value > 0 ? survey.highest : survey.lowest, true];
      }
      samples[at] = value * scale;
    }
  });
  return { samples, overrange };
}

async function* readPieces(waveform: Waveform): AsyncGenerator<Piece> {
  const { file, table, values, survey, times } = waveform;
  const joins = (times?.joins ?? []).filter((row) => row > survey.firstRow).reverse();
  const scanner = new TableScanner(table, values, file.name);
  let [batchRow, row] = [0, survey.firstRow];
  for await (const text of textPieces(file)) {
    const batch = scanner.scan(text);
    const end = Math.min(batchRow + batch.count, survey.endRow);
    while (row < end) {
      const joined = joins.at(-1) === row && joins.pop() !== undefined;
      const stop = Math.min(end, joins.at(-1) ?? Infinity);
      yield {
        ...pieceOf(waveform, batch, row - batchRow, stop - batchRow),
        breakBefore: joined ? 'gap' : undefined,
      };
      row = stop;
    }
    batchRow += batch.count;
  }
}

/** The stated step is not rounded, but an export may have thinned the rows without changing it. */
function rateOf(
  { file, table, times, secondsPerUnit = 1 }: Waveform,
  options: FileOptions,
): Fact<number> | undefined {
  const stated = statedStepSeconds(table);
  if (stated && (!times || times.allows(stated / secondsPerUnit)))
    return rateFromStep(file, stated);
  if (!times || options.sampleRateHz !== undefined) return undefined;
  if (times.coarse && times.uncertainty > RATE_UNCERTAINTY_TO_WARN) {
    const percent = (100 * times.uncertainty).toPrecision(2);
    options.onWarning?.(
      `The times in ${file.name} are so rounded that its rate may be ${percent}% off. Give --rate.`,
    );
  }
  return { ...rateFromStep(file, times.step * secondsPerUnit), from: 'time column' };
}

function calibrationOfText(waveform: Waveform): Pick<Recording, 'unit' | 'origin' | 'rails'> {
  const { file, values, unit, time, secondsPerUnit } = waveform;
  const complex = values.length === 2;
  const notes =
    time && !secondsPerUnit ? [`${file.name} names no unit of time; seconds were taken.`] : [];
  // Bare I/Q is a radio's, in shares of full scale.
  if (complex && unit === '') return { origin: { notes } };
  const vertical = {
    unit: unitScale(unit, 'V') ? 'V' : unit,
    magnitude: complex ? 'peak' : undefined,
  } as const;
  const { origin, ...rest } = scopeCalibrationOf(file, vertical);
  return {
    ...rest,
    rails: NO_RAILS,
    origin: { ...origin, notes: [...notes, ...(origin?.notes ?? [])] },
  };
}

/** Any oscilloscope's CSV or text export, plain time and volts, or one bare column. */
export const waveformText: FileFormat = {
  name: 'oscilloscope CSV or text',
  matches: (file) => tableOf(file) !== undefined,
  async open(file, options) {
    const waveform = await surveyed(file, tableOf(file) as Table, options);
    const { table, values, channels, survey } = waveform;
    const complex = values.length === 2;
    const centerHz = table.settings.quantity('(?:iq_)?cent(?:er|re) ?freq(?:uency)?', 'Hz');
    return {
      kind: 'samples',
      ...calibrationOfText(waveform),
      sampleType: { value: 'text', from: 'header' },
      complex,
      channels,
      tookLayout: complex && options.layout === 'iq',
      totalSamples: survey.samples,
      sampleRateHz: rateOf(waveform, options),
      centerHz: complex ? fact(centerHz, 'header') : undefined,
      read: () => readPieces(waveform),
    };
  },
};
