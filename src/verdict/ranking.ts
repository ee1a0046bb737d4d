import { correctionOf } from '../checks/finding.js';
import { surroundingsOf, type Evidence } from '../evidence/evidence.js';
import { beyond } from '../evidence/limitation.js';
import { roomLevelAt, roomsOf } from '../evidence/limitations/ambient.js';
import type { View } from '../evidence/view.js';
import { channelsIn, clipSegment, marginOf, worstReading, type Reading } from '../hold/reading.js';
import { RangeIndex } from '../hold/trace-index.js';
import { rbwCorrectionDb } from '../limits/limit-at.js';
import { memo } from '../memo.js';
import { boundingLevels, type HeldTrace } from '../model/hold.js';
import type { Mask, Segment } from '../model/limit-class.js';
import { contains, type FrequencyRange } from '../model/range.js';
import type { RankedEmission } from '../model/result.js';
import type { CapturedView } from './best-views.js';

const MAX_ROWS = 20;
const MAX_ROWS_A_CHECK = 10;

/** Two emissions are apart where the level between them dips this far under both. */
const DIP_DB = 10;

/** A spur falls by this much on both sides within two RBW, which a wide emission's ripple does not. */
const SPUR_DB = 2;

/** A reading, with the range around it that stays within `DIP_DB` of it. */
interface Hill extends Reading, FrequencyRange {
  /** The part of its trace that is nearer to it than to another hill. */
  readonly ground: FrequencyRange;
  /** The ends of its trace that it reaches: it may be a slope of a hill beyond them. */
  readonly openEndsHz: readonly number[];
}

/** The top channel of each hill from `first` to `last`. */
function summits(levels: Float32Array, first: number, last: number): number[] {
  const found: number[] = [];
  let [top, valley, climbing] = [first, Infinity, true];
  for (let i = first; i <= last; i++) {
    const level = levels[i];
    if (climbing) {
      if (level > levels[top] || Number.isNaN(levels[top])) top = i;
      else if (level < levels[top] - DIP_DB) {
        found.push(top);
        [valley, climbing] = [level, false];
      }
    } else if (level < valley) valley = level;
    else if (level > valley + DIP_DB) [top, climbing] = [i, true];
  }
  return climbing ? [...found, top] : found;
}

function hillsIn(trace: HeldTrace, piece: Segment): Hill[] {
  const levels = boundingLevels(trace);
  const hzOf = (channel: number): number => trace.startHz + channel * trace.stepHz;
  const [first, last] = channelsIn(trace, levels.length, piece);
  const tops = summits(levels, first, last);
  const highest = [...tops.keys()].sort((a, b) => levels[tops[b]] - levels[tops[a]]);
  return highest.slice(0, 2 * MAX_ROWS).flatMap((n) => {
    const top = tops[n];
    let [low, high] = [top, top];
    while (low >= first && levels[low] >= levels[top] - DIP_DB) low--;
    while (high <= last && levels[high] >= levels[top] - DIP_DB) high++;
    const range = { fromHz: hzOf(low), toHz: hzOf(high) };
    // A final reading answers for a scan within one RBW, and what is left of that is its skirt.
    const reachHz = trace.analyser && piece.fromHz === piece.toHz ? trace.rbwHz : 0;
    const ground = {
      fromHz: hzOf(n > 0 ? (tops[n - 1] + top) / 2 : first - 1) - reachHz,
      toHz: hzOf(n + 1 < tops.length ? (tops[n + 1] + top) / 2 : last + 1) + reachHz,
    };
    const openEndsHz = [piece.fromHz, piece.toHz].filter((hz) => contains(range, hz));
    const reading = worstReading(trace, levels, clipSegment(piece, range));
    return reading ? [{ ...reading, ...range, ground, openEndsHz }] : [];
  });
}

const hillsOf = memo(({ trace, pieces }: View) => pieces.flatMap((piece) => hillsIn(trace, piece)));

/** The narrow summits that are over the limit, whatever they stand on. */
function spursIn(trace: HeldTrace, piece: Segment): Reading[] {
  const levels = boundingLevels(trace);
  const [first, last] = channelsIn(trace, levels.length, piece);
  const reach = Math.ceil((2 * trace.rbwHz) / trace.stepHz);
  const nearLimit = Math.min(piece.level, piece.toLevel ?? Infinity) - 1;
  const falls = (top: number, way: number): boolean => {
    for (let n = 1; n <= reach && levels[top + way * n] <= levels[top]; n++) {
      if (levels[top + way * n] <= levels[top] - SPUR_DB) return true;
    }
    return false;
  };
  const tops: number[] = [];
  for (let i = first; i <= last; i++) {
    if (levels[i] > nearLimit && falls(i, -1) && falls(i, 1)) tops.push(i);
  }
  const highest = tops.sort((a, b) => levels[b] - levels[a]).slice(0, MAX_ROWS);
  return highest.flatMap((top) => {
    const hz = trace.startHz + top * trace.stepHz;
    const around = clipSegment(piece, {
      fromHz: hz - trace.stepHz / 2,
      toHz: hz + trace.stepHz / 2,
    });
    return worstReading(trace, levels, around, { belowDb: 0 }) ?? [];
  });
}

const spursOf = memo(({ trace, pieces }: View) => pieces.flatMap((piece) => spursIn(trace, piece)));

type Row = Hill & CapturedView;

/** Drops the hills that only lead up to a worse one in the next step of the same sweep. */
function withoutSlopes(rows: readonly Row[]): Row[] {
  const grounds = new RangeIndex(rows.map((row) => ({ ...row.ground, row })));
  const leadsUp = (slope: Row, hz: number): boolean =>
    grounds
      .over({ fromHz: hz, toHz: hz })
      .some(
        ({ row }) =>
          row.capture === slope.capture &&
          row.level > slope.level &&
          marginOf(row) < marginOf(slope),
      );
  return rows.filter((row) => !row.openEndsHz.some((hz) => leadsUp(row, hz)));
}

/** Drops the rows that are the same emission as `row`, seen in other traces or under other limits. */
function apartFrom(row: Row, rows: readonly Row[]): Row[] {
  let { fromHz, toHz } = row;
  const alike = rows.filter(({ level }) => Math.abs(level - row.level) < DIP_DB);
  for (const hill of alike) if (hill.fromHz <= toHz) toHz = Math.max(toHz, hill.toHz);
  for (const hill of alike.sort((a, b) => b.toHz - a.toHz)) {
    if (hill.toHz >= fromHz) fromHz = Math.min(fromHz, hill.fromHz);
  }
  return rows.filter(({ frequencyHz, level }) => {
    return frequencyHz < fromHz || frequencyHz > toHz || level >= row.level + DIP_DB;
  });
}

const byMargin = (a: Reading, b: Reading): number => marginOf(a) - marginOf(b);

function hillRows(hills: Row[]): Row[] {
  let left = new Set(hills.sort((a, b) => a.fromHz - b.fromHz));
  const rows: Row[] = [];
  for (const row of withoutSlopes(hills).sort(byMargin)) {
    if (rows.length === MAX_ROWS_A_CHECK) break;
    if (!left.has(row)) continue;
    rows.push(row);
    left = new Set(apartFrom(row, [...left]));
  }
  return rows;
}

/** Each hill, and each spur over the limit on one. Spurs never crowd out another failing hill. */
function rowsOf(views: readonly CapturedView[]): (Reading & CapturedView)[] {
  const found = <T>(search: (view: View) => T[]): (T & CapturedView)[] =>
    views
      .filter(({ view }) => view.trace.unit !== 'dBFS')
      .flatMap((captured) => search(captured.view).map((one) => ({ ...one, ...captured })));
  const rows: (Reading & CapturedView)[] = hillRows(found(hillsOf));
  let room = MAX_ROWS_A_CHECK - rows.filter((row) => marginOf(row) < 0).length;
  for (const spur of found(spursOf).sort(byMargin)) {
    const isSame = ({ frequencyHz }: Reading): boolean =>
      Math.abs(frequencyHz - spur.frequencyHz) < spur.view.trace.rbwHz;
    if (!rows.some(isSame) && room-- > 0) rows.push(spur);
  }
  return rows.sort(byMargin).slice(0, MAX_ROWS_A_CHECK);
}

/** The emissions nearest their limits: one row for each, however many channels and traces show it. */
export function rankEmissions(
  shown: readonly { readonly mask: Mask; readonly views: readonly CapturedView[] }[],
  { captures }: Evidence,
): RankedEmission[] {
  const ranked = shown.flatMap(({ mask, views }) =>
    rowsOf(views).map((row): RankedEmission => {
      const { frequencyHz, level, capture } = row;
      const { trace } = row.view;
      // As in its check, a narrow window that is over the full limit is shown against that.
      const full = row.limit - rbwCorrectionDb(mask, trace.rbwHz);
      const limit = level > full ? full : row.limit;
      const rooms = roomsOf(trace, surroundingsOf(captures[capture]).ambient);
      return {
        check: mask.id,
        detector: boundingLevels(trace) === trace.levels ? trace.detector : 'peak',
        rbwHz: trace.rbwHz,
        frequencyHz,
        level,
        limit,
        marginDb: marginOf({ ...row, limit }),
        ambient: beyond(level, roomLevelAt(rooms, frequencyHz)) === -Infinity,
        capture,
        correction: correctionOf(trace, row, mask),
      };
    }),
  );
  return ranked.sort((a, b) => a.marginDb - b.marginDb).slice(0, MAX_ROWS);
}
