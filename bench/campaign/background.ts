// What every kind of bench reads with the device off: its floor, and the room.
import type { FrequencyRange } from '../../src/index.js';
import { formatHz } from '../../src/units.js';
import { dB } from '../../test/support/signal.js';
import type { Device } from './device.js';
import type { Draw } from './draw.js';
import { AVERAGE_RBW_HZ, CISPR_RBW_HZ, isMetered, limitMilliwatts, ratioOf } from './limits.js';
import { named } from './observation.js';
import type { Scatter } from './scatter.js';
import { meanMilliwatts, NOISE_BANDWIDTH, tone, type Signal } from './signal.js';
import { levelMilliwatts } from './truth.js';
import type { Unmarked } from './unmarked.js';

export interface Background {
  /** In the filter of the average or quasi-peak limit. */
  readonly floorMilliwatts: number;
  readonly floorMilliwattsPerHz: number;
  /** Another transmitter. */
  readonly line?: Signal;
  /** The user also measures with the device off. */
  readonly recorded: boolean;
  /** Neither the floor nor the room comes near a limit. */
  readonly quiet: boolean;
  readonly kinds: readonly string[];
  readonly description: string;
}

/** The quasi-peak meter reads noise about 5 dB above its power. */
export const METERED_NOISE = ratioOf(5);

export function drawBackground(draw: Draw, device: Device, view: FrequencyRange): Background {
  const [high, busy] = [draw.chance(0.1), draw.chance(0.08)];
  const floorDb = high ? draw.between(-8, 12) : draw.between(-45, -22);
  const floorMilliwatts = device.tightestMilliwatts * ratioOf(floorDb);
  const rbwHz = isMetered(view.toHz) ? CISPR_RBW_HZ : AVERAGE_RBW_HZ;
  const hz = draw.between(view.fromHz, view.toHz);
  const lineDb = draw.between(-6, 15);
  const recorded = draw.chance(busy ? 0.75 : high ? 0.4 : 0.12);
  return {
    floorMilliwatts,
    floorMilliwattsPerHz: floorMilliwatts / (NOISE_BANDWIDTH * rbwHz),
    line: busy ? tone(hz, limitMilliwatts(hz) * ratioOf(lineDb)) : undefined,
    recorded,
    quiet: !high && !busy,
    kinds: named({ 'high floor': high, 'ambient line': busy, 'ambient given': recorded }),
    description:
      `floor ${floorDb.toFixed(1)} dB` +
      (busy ? `, room ${lineDb.toFixed(1)} dB on ${formatHz(hz, 7)}` : ''),
  };
}

/** `brief`: the record is under 1 ms, and so may hold only the crest of a slow beat. */
export function unmarkedIn(
  background: Background,
  device: Device,
  scatter: Scatter,
  brief = false,
): Unmarked[] {
  const { floorMilliwatts, line, recorded } = background;
  const metered = isMetered(device.signal.hz);
  const floor = floorMilliwatts * (metered ? METERED_NOISE : 1);
  const rbwHz = metered ? CISPR_RBW_HZ : AVERAGE_RBW_HZ;
  const { upDb } = scatter[metered ? 'quasi-peak' : 'average'];
  /** How far an excess at a frequency stands above what is there with the device off. */
  const excessStandsDb = (hz: number): number => {
    const own = levelMilliwatts(device, hz);
    const room = line ? meanMilliwatts(line, hz, rbwHz) : 0;
    // A meter follows the crests of two carriers' beat, so there amplitudes add.
    const sum = floor + (metered || brief ? (Math.sqrt(own) + Math.sqrt(room)) ** 2 : own + room);
    return dB(sum / limitMilliwatts(hz)) + upDb > -0.1 ? dB(sum / (room + floor)) : -Infinity;
  };
  const skirtsHz = line
    ? Array.from({ length: 61 }, (_, i) => line.hz + (i / 20 - 1.5) * rbwHz)
    : [];
  // It fails from 3 dB above an ambient; 1 dB is left for scatter.
  const lifted = skirtsHz.some((hz) => excessStandsDb(hz) > 2);
  return named<Unmarked>({
    'unknown-ambient': !recorded && skirtsHz.some((hz) => excessStandsDb(hz) > -Infinity),
    'beats-with-room': recorded && (metered || brief) && lifted,
  });
}
