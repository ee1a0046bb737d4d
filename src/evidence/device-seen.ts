import { addedDbAt } from '../calibration/correction.js';
import { worstReading, type Reading } from '../hold/reading.js';
import { isWindow, surveyBeside, surveyOf, topOf } from '../hold/survey.js';
import { memo, once } from '../memo.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';
import { antennaRange } from '../model/mixer.js';
import { causesOf, lowestOf } from './bounds.js';
import { surroundingsOf, type Surroundings } from './evidence.js';
import { FEWEST_WIDTHS, STANDS_OUT_DB } from './floor.js';
import { roomLevelAt, roomsOf } from './limitations/ambient.js';
import { FOREIGN_SIGNALS } from './limitations/list.js';
import { overFloor } from './limitations/noise-floor.js';
import { quietOf, stretchesOf } from './noise.js';
import { passedPartOf } from './passband.js';
import { sightOf } from './view.js';

/** An offset in real samples reaches this many filter widths up from 0 Hz, as does an up-converter's LO. */
const OFFSET_WIDTHS = 3;

/** A trace with no floor in view is all signal, unless it is too narrow to tell without its samples. */
function isAllSignal({ health, analyser, fromHz, toHz, rbwHz }: HeldTrace): boolean {
  return health.activity !== undefined || (!analyser && toHz - fromHz >= FEWEST_WIDTHS * rbwHz);
}

/** Whether something in a trace stands out in frequency, in time or over the ambient. */
function showsDevice(trace: HeldTrace, around: Surroundings): boolean {
  const { health, rbwHz, analyser } = trace;
  const clearHz = analyser ? 0 : OFFSET_WIDTHS * rbwHz;
  const clear = antennaRange(trace.calibration?.mixer, { fromHz: clearHz, toHz: Infinity });
  const passed = passedPartOf(trace);
  const fromHz = Math.max(passed.fromHz, clear.fromHz, clearHz);
  const toHz = Math.min(passed.toHz, clear.toHz);
  if (!health.varied || !topOf(trace) || fromHz > toHz) return false;
  const rooms = roomsOf(trace, around.ambient);
  const foreign = once(() => causesOf(sightOf(trace), around, FOREIGN_SIGNALS));
  // Bursts count only where they raise a reading: they may lie outside the measured range.
  const burstLevel = health.activity?.bursts ? quietOf(trace).top : Infinity;
  // In a window, lines and noise add in amplitude, and a survey tells them apart better.
  const showsLines = !isWindow(trace) || surveyBeside(trace, around.siblings).length === 0;
  if (!showsLines && burstLevel === Infinity) return false;
  const floor = showsLines ? overFloor(sightOf(trace), around) : undefined;
  const isOverFloor = (own: Reading): boolean =>
    showsLines && (floor ? floor.at(own) > -Infinity : isAllSignal(trace));
  const lowered = (reading: Reading): number => {
    const own = { ...reading, level: lowestOf(foreign(), reading) };
    const roomLevel = roomLevelAt(rooms, own.frequencyHz);
    const standsOut =
      isOverFloor(own) ||
      own.level > burstLevel + addedDbAt(trace, own.frequencyHz) ||
      (roomLevel > -Infinity && reading.level >= roomLevel + STANDS_OUT_DB);
    return standsOut ? own.level : -Infinity;
  };
  const leastAddedDb = (): number => Math.min(...stretchesOf(trace).map(({ addedDb }) => addedDb));
  const faintest = [
    showsLines ? (floor?.noneUnder ?? -Infinity) : Infinity,
    burstLevel < Infinity ? burstLevel + leastAddedDb() : Infinity,
  ];
  const search = { lowered, ignoredLevel: rooms.length > 0 ? -Infinity : Math.min(...faintest) };
  return worstReading(trace, trace.levels, { fromHz, toHz, level: 0 }, search) !== undefined;
}

/** Whether a capture shows anything that the bench and the room did not make. */
export const showsSignal = memo((capture: HeldCapture): boolean => {
  const around = surroundingsOf(capture);
  const level = (trace: HeldTrace): number => topOf(trace)?.level ?? -Infinity;
  // The likeliest first, since a sweep has thousands.
  const survey = surveyOf(capture.traces).toSorted((a, b) => level(b) - level(a));
  return [...new Set([...survey, ...capture.traces])].some((trace) => showsDevice(trace, around));
});
