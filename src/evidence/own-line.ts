import { levelIn } from '../hold/reading.js';
import { skirtDb } from '../hold/spike.js';
import { isWindow, surveyBeside } from '../hold/survey.js';
import type { HeldTrace } from '../model/hold.js';
import { lessPower } from '../units.js';
import type { Surroundings } from './evidence.js';
import { beyond, SAME_SOURCE_DB } from './limitation.js';
import { roomLevelAt, roomsOf } from './limitations/ambient.js';

/** A receiver's own lines drift by less than this between two captures. */
const DRIFT_DB = 10;

/** The level of a line at just this frequency; −∞ if the trace shows none there. */
export function lineAt(trace: HeldTrace, hz: number, { siblings }: Surroundings): number {
  const fine = isWindow(trace) ? surveyBeside(trace, siblings) : [trace];
  const lines = fine.map((each) => {
    const at = (widths: number): number => levelIn(each, hz + widths * each.rbwHz);
    const isTop = !(at(-0.1) > at(0)) && !(at(0.1) > at(0));
    const isNarrow = [-2, 2].some((widths) => !(at(widths) > at(0) - SAME_SOURCE_DB));
    return isTop && isNarrow && !Number.isNaN(at(0)) ? at(0) : -Infinity;
  });
  return Math.max(...lines);
}

/** What is left of each level, if the receiver made a line itself. */
export function besideLine(
  trace: HeldTrace,
  line: { readonly hz: number; readonly level: number },
  { ambient }: Surroundings,
): (hz: number, level: number) => number {
  const rooms = roomsOf(trace, ambient).filter(({ centerHz }) => centerHz === trace.centerHz);
  const roomLevel = roomLevelAt(rooms, line.hz);
  // A line that came with the device is the device's.
  const isDevice = roomLevel > -Infinity && roomLevel < line.level - DRIFT_DB;
  return (hz, level) => {
    if (isDevice) return level;
    const own = line.level - skirtDb(trace, hz - line.hz);
    // Any detector but rms follows the crests of a beat, where amplitudes add.
    const inAmplitude = trace.detector === 'rms' ? level : 2 * lessPower(level / 2, own / 2);
    return Math.min(inAmplitude, beyond(level, own));
  };
}
