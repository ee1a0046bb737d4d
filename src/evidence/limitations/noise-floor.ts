import { levelIn } from '../../hold/reading.js';
import { filterOf, scansBehind } from '../../hold/trace-index.js';
import type { HeldTrace } from '../../model/hold.js';
import { contains } from '../../model/range.js';
import type { Reason } from '../../model/result.js';
import { formatHz, lessPower } from '../../units.js';
import type { Surroundings } from '../evidence.js';
import { floorsIn, STANDS_OUT_DB } from '../floor.js';
import type { Limitation, Lower } from '../limitation.js';
import { noiseAt, type Noise } from '../noise.js';
import { sightOf, type Sight } from '../view.js';
import { roomsOf } from './ambient.js';

/** A scan holds noise less far above the meter than this. What is further is pulses. */
const NOISE_PEAK_DB = 10;

const highestNoise = ({ level, top }: Noise): number => Math.max(top, level + STANDS_OUT_DB);

function reason(hz: number): Reason {
  return {
    code: 'noise-floor',
    message: `The excess at ${formatHz(hz)} may come from the receiver's own noise. Record the same way with the device off, and give that as --ambient.`,
  };
}

/** What stands out of a trace's floor, whatever an ambient says of that. */
export function overFloor({ trace }: Sight, around: Surroundings): Lower | undefined {
  const floors = floorsIn(trace, around);
  if (floors.length === 0) return undefined;
  return {
    reason,
    // A summit lies a little above its channel.
    noneUnder: Math.min(...floors.map((floor) => highestNoise(floor) + floor.addedDb)) - 0.5,
    at({ frequencyHz, level }) {
      const noise = noiseAt(trace, floors, frequencyHz);
      return level <= highestNoise(noise) ? -Infinity : lessPower(level, noise.level);
    },
  };
}

/** Final readings and closer looks show no floor, but a scan that was taken with them does. */
function overScanFloor(trace: HeldTrace, around: Surroundings): Lower {
  const scans = scansBehind(trace, around.siblings).flatMap((scan) => {
    const floor = overFloor(sightOf(scan), around);
    return floor ? [{ scan, floor }] : [];
  });
  return {
    reason,
    at(reading) {
      const lowers = scans.map(({ scan, floor }) => {
        if (filterOf(scan) === filterOf(trace)) return floor.at(reading);
        const level = levelIn(scan, reading.frequencyHz);
        const fitsNoise = Math.abs(level - reading.level) <= NOISE_PEAK_DB;
        return fitsNoise && floor.at({ ...reading, level }) === -Infinity
          ? -Infinity
          : reading.level;
      });
      return Math.min(reading.level, ...lowers);
    },
  };
}

/** Steady noise that fills the view may be the receiver's, unless an ambient shows that. */
export const noiseFloor: Limitation = {
  cause(sight, around) {
    const floor =
      overFloor(sight, around) ?? (sight.trace.analyser && overScanFloor(sight.trace, around));
    const rooms = roomsOf(sight.trace, around.ambient);
    if (!floor || rooms.length === 0) return floor;
    return {
      reason,
      at: (reading) =>
        rooms.some((room) => contains(room, reading.frequencyHz))
          ? reading.level
          : floor.at(reading),
    };
  },
};
