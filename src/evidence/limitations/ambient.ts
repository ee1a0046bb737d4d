import { addedDbAt } from '../../calibration/correction.js';
import { levelIn } from '../../hold/reading.js';
import { alike, scansBehind } from '../../hold/trace-index.js';
import { boundingLevels, type HeldTrace } from '../../model/hold.js';
import { isSameConversion } from '../../model/mixer.js';
import { contains } from '../../model/range.js';
import { formatHz } from '../../units.js';
import { beyond, SAME_SOURCE_DB, type Limitation } from '../limitation.js';
import { noiseAt, stretchesOf } from '../noise.js';

/** Calibrations this near are one, as are gains. */
const SAME_DB = 0.1;

/** Whether two traces went through the same mixer, gain and corrections, so that their levels compare. */
export function isSameBench(trace: HeldTrace, room: HeldTrace): boolean {
  if (!isSameConversion(trace.calibration?.mixer, room.calibration?.mixer)) return false;
  const gainsDb = [trace, room].map(({ calibration }) => calibration?.gainDb ?? NaN);
  const ends = [Math.max(trace.fromHz, room.fromHz), Math.min(trace.toHz, room.toHz)];
  const changesDb = ends.map((hz) => addedDbAt(trace, hz) - addedDbAt(room, hz));
  return ![gainsDb[0] - gainsDb[1], ...changesDb].some((db) => Math.abs(db) > SAME_DB);
}

/** The traces that show what this one would read with the device off. */
export function roomsOf(trace: HeldTrace, ambient: readonly HeldTrace[]): HeldTrace[] {
  if (ambient.length === 0) return [];
  return alike(trace, ambient).filter(
    (room) => room.levels.length > 0 && room.health.varied && isSameBench(trace, room),
  );
}

/** The highest level with the device off; −∞ where there is none. */
export function roomLevelAt(rooms: readonly HeldTrace[], hz: number): number {
  const levels = rooms.map((room) => levelIn(room, hz, boundingLevels(room)));
  return Math.max(...levels.filter((level) => !Number.isNaN(level)));
}

/** Held noise peaks in other channels each time, so any channel may read as the room's highest does. */
function isScatter(room: HeldTrace, hz: number, level: number): boolean {
  const stretches = stretchesOf(room);
  return contains(room, hz) && stretches.length > 0 && level <= noiseAt(room, stretches, hz).top;
}

function beyondRooms(rooms: readonly HeldTrace[], hz: number, level: number): number {
  return rooms.some((room) => isScatter(room, hz, level))
    ? -Infinity
    : beyond(level, roomLevelAt(rooms, hz));
}

export const ambient: Limitation = {
  cause({ trace }, around) {
    if (around.ambient.length === 0) return undefined;
    const rooms = roomsOf(trace, around.ambient);
    // The ambient has no final reading at the same frequency, but it has the scan.
    const scans = (trace.analyser && rooms.length === 0 ? scansBehind(trace, around.siblings) : [])
      .map((scan) => ({ scan, own: roomsOf(scan, around.ambient) }))
      .filter(({ own }) => own.length > 0);
    if (rooms.length + scans.length === 0) return undefined;
    return {
      reason: (hz) => ({
        code: 'ambient',
        message: `The excess at ${formatHz(hz)} may come from what is there with the device off. Shield the bench, or move the antenna closer.`,
      }),
      at({ frequencyHz: hz, level }) {
        if (rooms.length > 0) return beyondRooms(rooms, hz, level);
        const isRoom = scans.some(({ scan, own }) => {
          const scanned = levelIn(scan, hz);
          return scanned >= level - SAME_SOURCE_DB && beyondRooms(own, hz, scanned) === -Infinity;
        });
        return isRoom ? -Infinity : level;
      },
    };
  },
};
