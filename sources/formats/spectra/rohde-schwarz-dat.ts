import { LimitlineError } from '../../../src/errors.js';
import { contains, type FrequencyRange } from '../../../src/model/range.js';
import type { Reason } from '../../../src/model/result.js';
import { excerpt } from '../../text/decode.js';
import { parseQuantity, unitScale } from '../../text/quantities.js';
import type { Dialect, Row } from '../../text/rows.js';
import { Settings } from '../../text/settings.js';
import { valueAt } from '../../text/table.js';
import { damaged, requireCount } from '../containers/checks.js';
import { dialectOf, textRows } from '../containers/text-stream.js';
import type { FileFormat, OpenFile, Spectra } from '../format.js';
import {
  detectorIn,
  effectiveDetector,
  levelUnitOf,
  requirePoints,
  risingPoints,
  unknownLevelUnit,
} from './analyser.js';
import { HEADER_KEY, headerFacts } from './header-facts.js';

/** A range of a receiver's scan table. An analyser's sweep is one such range. */
interface Scan extends FrequencyRange {
  readonly rbwHz: number;
  /** A receiver's time on each point. */
  dwellSeconds?: number;
}

interface Trace {
  /** The last value of each setting above its points, by its name in lower case. */
  readonly settings: ReadonlyMap<string, string>;
  /** The same for the settings that `headerFacts` reads. */
  readonly header: Settings;
  readonly scans: readonly Scan[];
  readonly frequencies: number[];
  readonly levels: number[];
}

const KEYS = [
  'start',
  'stop',
  'rbw',
  'vbw',
  'x-unit',
  'y-unit',
  'detector',
  'trace mode',
  'values',
];
const MAX_SCANS = 100;
const MAX_TRACES = 1000;

function hertz(settings: Trace['settings'], key: string, { decimalMark }: Dialect): number {
  return parseQuantity(settings.get(key) ?? '', 'Hz', decimalMark);
}

function addPoint(file: OpenFile, trace: Trace, row: Row): void {
  // Auto Peak adds a third cell, the minimum.
  const level = valueAt(row, 1);
  if (level === undefined || !(row.numbers[0] >= 0 && row.numbers[0] < Infinity)) {
    throw damaged(file, `line ${row.line} is not a frequency and a level`);
  }
  trace.frequencies.push(row.numbers[0]);
  trace.levels.push(level);
}

function finalsLeftOut({ name }: OpenFile, count: number): Reason {
  const message = `The final measurements in ${name}, ${count} in all, were left out. Save them as a CSV table of frequency and level, with their detector and RBW, and give both files.`;
  return { code: 'finals-left-out', message };
}

async function readTraces(
  file: OpenFile,
  dialect: Dialect,
): Promise<{ traces: Trace[]; finals: number }> {
  const header = new Map<string, Row>();
  const settings = new Map<string, string>();
  const traces: Trace[] = [];
  let scans: Scan[] = [];
  let current: Trace | undefined;
  let [points, finals, isFinalList] = [0, 0, false];
  for await (const rows of textRows(file)) {
    for (const row of rows) {
      const key = row.cells[0].toLowerCase();
      if (!Number.isNaN(row.numbers[0])) {
        requirePoints(file, ++points);
        if (current) addPoint(file, current, row);
        else if (isFinalList) finals++;
      } else if (/^trace ?\d/.test(key)) {
        // The columns of a final measurement are not known, and a guess could misread a level.
        [current, isFinalList] = [undefined, key.includes('final')];
      } else if (KEYS.includes(key)) {
        settings.set(key, row.cells.slice(1, 3).join(' '));
      } else if (HEADER_KEY.test(key)) {
        header.set(key, row);
      } else if (key === 'meas time' && scans.length > 0 && traces.at(-1)?.scans !== scans) {
        const seconds = new Settings([row], dialect.decimalMark).quantity(key, 's');
        scans[scans.length - 1].dwellSeconds = seconds;
      }
      if (key === 'rbw') {
        const [fromHz, toHz, rbwHz] = ['start', 'stop', 'rbw'].map((name) =>
          hertz(settings, name, dialect),
        );
        // Settings after a trace are those of another window.
        scans = [...(traces.at(-1)?.scans === scans ? [] : scans), { fromHz, toHz, rbwHz }];
        requireCount(file, 'number of scan ranges', scans.length, [1, MAX_SCANS]);
      } else if (key === 'values' && !isFinalList) {
        current = {
          settings: new Map(settings),
          header: new Settings([...header.values()], dialect.decimalMark),
          scans,
          frequencies: [],
          levels: [],
        };
        requireCount(file, 'number of traces', traces.push(current), [1, MAX_TRACES]);
      }
    }
  }
  return { traces, finals };
}

/** One spectrum for each scan range, since each has its own RBW. */
function spectraOf(
  file: OpenFile,
  trace: Trace,
  dialect: Dialect,
  notes: Set<string>,
): Spectra['spectra'] {
  const text = (key: string): string => trace.settings.get(key) ?? '';
  const scale = unitScale(text('x-unit') || 'Hz', 'Hz');
  if (!scale) {
    throw new LimitlineError(
      `${file.name} is a trace against ${excerpt(text('x-unit'))}, not frequency. Save a sweep with a span.`,
    );
  }
  const level = levelUnitOf(text('y-unit'));
  if (!level) throw unknownLevelUnit(file, excerpt(text('y-unit')));
  const all = trace.frequencies.map((value) => value * scale);
  const scans =
    trace.scans.length > 1 ? trace.scans : [{ ...trace.scans[0], fromHz: 0, toHz: Infinity }];
  const scanOf = all.map((hz) => scans.findIndex((scan) => contains(scan, hz)));
  // Points outside every range come last, with no RBW.
  return [...scans.keys(), -1].flatMap((index) => {
    const inScan = (_: number, i: number): boolean => scanOf[i] === index;
    const points = risingPoints(all.filter(inScan), trace.levels.filter(inScan), level.offsetDb);
    if (!points) return [];
    const rbwHz = scans[index]?.rbwHz > 0 ? scans[index].rbwHz : undefined;
    const vbwHz = hertz(trace.settings, 'vbw', dialect) || undefined;
    const settings = {
      detector: detectorIn(text('detector')),
      mode: text('trace mode'),
      rbwHz,
      vbwHz,
    };
    return {
      ...points,
      ...headerFacts(file, trace.header, settings.mode),
      dwellSeconds: scans[index]?.dwellSeconds,
      sweepPoints: all.length,
      perHz: level.perHz,
      unit: level.unit,
      rbwHz: rbwHz ?? null,
      detector: effectiveDetector(settings, notes),
    };
  });
}

/** The ASCII trace export of Rohde & Schwarz analysers and EMI receivers. */
export const rohdeSchwarzDat: FileFormat = {
  name: 'Rohde & Schwarz .dat',
  matches: ({ text = '' }) => /^[ "]*x-Unit\W/im.test(text) && /^[ "]*Values\W/im.test(text),
  async open(file, { onWarning }) {
    const dialect = dialectOf(file);
    const { traces, finals } = await readTraces(file, dialect);
    const last = traces.at(-1);
    if (last && last.levels.length < parseInt(last.settings.get('values') ?? '')) {
      onWarning?.(`${file.name} is cut short: its last trace has fewer points than it says.`);
      // The cut may have fallen inside a number.
      last.frequencies.pop();
      last.levels.pop();
    }
    const notes = new Set<string>();
    const spectra = traces
      .flatMap((trace) => spectraOf(file, trace, dialect, notes))
      .map(({ origin, ...spectrum }) => {
        const warnings = [...(origin?.warnings ?? []), finalsLeftOut(file, finals)];
        return { ...spectrum, origin: finals > 0 ? { ...origin, warnings } : origin };
      });
    if (finals > 0 && spectra.length === 0) {
      throw new LimitlineError(
        `${file.name} holds only final measurements, which cannot be read. Save them as a CSV table of frequency and level.`,
      );
    }
    return { kind: 'spectra', spectra, notes: [...notes] };
  },
};
