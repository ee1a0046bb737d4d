// Radios and oscilloscopes, as a user might point them at a frequency.
import type { FrequencyRange } from '../../src/index.js';
import type { Origin } from '../../src/model/block.js';
import { formatHz, formatRate } from '../../src/units.js';
import { dB } from '../../test/support/signal.js';
import type { Device } from './device.js';
import type { Draw } from './draw.js';
import { AVERAGE_RBW_HZ, isMetered, PEAK_RBW_HZ, ratioOf } from './limits.js';
import { named } from './observation.js';
import { oscilloscopeOf, radioAt, type Receiver } from './receiver.js';
import { tone, type Signal } from './signal.js';
import { windowHzAt } from './soundness.js';
import { ACCURACY_DB, mostExcessDb } from './truth.js';
import type { Unmarked } from './unmarked.js';

export interface Instrument {
  readonly receiver: Receiver;
  readonly origin: Origin;
  readonly view: FrequencyRange;
  readonly seconds: number;
  /** As the user gives it. */
  readonly bandwidthHz?: number;
  readonly faults: readonly string[];
  readonly unmarked: readonly Unmarked[];
  readonly description: string;
  windowHzAt(hz: number): number;
  /** Whether a line there could be its own. */
  mayMake(hz: number): boolean;
}

const MOST_SAMPLES = { radio: 360_000, oscilloscope: 200_000 };
/** Ten time constants of the quasi-peak meter, and a frame more. */
export const SETTLED_SECONDS = 1.2;

function drawSpike(draw: Draw, device: Device, hz: number): Signal {
  return tone(hz, device.tightestMilliwatts * ratioOf(draw.between(-5, 25)));
}

/** A radio's spike and image, wherever it is tuned. */
export function drawRadioFaults(draw: Draw, device: Device): Pick<Receiver, 'spike' | 'image'> {
  return {
    spike: draw.chance(0.12) ? drawSpike(draw, device, 0) : undefined,
    image: draw.chance(0.15) ? 10 ** (draw.between(-35, -21) / 20) : undefined,
  };
}

export function withFaults(radio: Receiver, faults: Pick<Receiver, 'spike' | 'image'>): Receiver {
  return { ...radio, ...faults, spike: faults.spike && { ...faults.spike, hz: radio.centerHz } };
}

/** Whether a crest is near enough to its limit for an image in phase with it to lift it over. */
function liftsCrest(device: Device, image: number): boolean {
  const check = isMetered(device.signal.hz) ? 'quasi-peak' : 'peak';
  return mostExcessDb(device, check) + 2 * dB(1 + image) > -ACCURACY_DB;
}

function drawRadioSeconds(draw: Draw, rateHz: number, metered: boolean): number {
  if (metered) return draw.chance(0.5) ? SETTLED_SECONDS : draw.spanning(5e-3, 0.9);
  if (draw.chance(0.3)) return draw.spanning(3e-5, 0.98e-3);
  return draw.spanning(1.05e-3, Math.min(15e-3, MOST_SAMPLES.radio / rateHz));
}

export function drawRadio(draw: Draw, device: Device): Instrument {
  const aimHz = device.signal.hz;
  const metered = isMetered(aimHz);
  const rateHz = metered ? 400e3 : draw.oneOf(10e6, 20e6, 20e6, 61.44e6, 160e6, 160e6);
  const reach = metered ? 0.15 : draw.oneOf(0.1, 0.1, 0.35, 0.35, 0.35, 0.6);
  const centerHz = Math.round(aimHz + rateHz * draw.between(-reach, reach));
  const faults = drawRadioFaults(draw, device);
  const deadQ = draw.chance(0.05) ? draw.oneOf('zero', 'copy of I') : undefined;
  const halfHz = metered ? rateHz / 2 - 90e3 : 0.4 * rateHz;
  return {
    receiver: { ...withFaults(radioAt(centerHz, rateHz), faults), deadQ },
    origin: { name: 'radio' },
    view: { fromHz: centerHz - halfHz, toHz: centerHz + halfHz },
    seconds: drawRadioSeconds(draw, rateHz, metered),
    faults: named({ 'DC spike': faults.spike, image: faults.image, 'dead Q': deadQ }),
    unmarked: named<Unmarked>({
      'image-on-signal': faults.image && liftsCrest(device, faults.image),
    }),
    description: `${formatRate(rateHz)} on ${formatHz(centerHz, 7)}`,
    windowHzAt: (hz) => windowHzAt(hz - centerHz, rateHz),
    mayMake: (hz) => Math.abs(hz - centerHz) < (metered ? 30e3 : AVERAGE_RBW_HZ),
  };
}

export function drawOscilloscope(draw: Draw, device: Device): Instrument {
  const aimHz = device.signal.hz;
  const rateHz = draw.oneOf(...[10e9, 12.5e9, 16e9, 20e9, 25e9].filter((hz) => hz > 2.9 * aimHz));
  const halfHz = draw.oneOf(100e6, 100e6, 300e6);
  const view = { fromHz: aimHz - halfHz, toHz: aimHz + halfHz };
  const rollsOff = draw.chance(0.3);
  const bandwidthHz = aimHz * (rollsOff ? draw.between(0.6, 1.2) : 1.6);
  const stated = draw.oneOf('by the file', 'by the user', 'by the user', 'by nobody');
  const eighthNear = (hz: number): number => (Math.round((8 * hz) / rateHz) * rateHz) / 8;
  const spike = draw.chance(0.3) ? drawSpike(draw, device, eighthNear(aimHz)) : undefined;
  const receiver = { ...oscilloscopeOf(rateHz, bandwidthHz), spike };
  const droopDb = -2 * dB(receiver.gainAt(view.toHz));
  return {
    receiver,
    origin: { name: 'oscilloscope', ...(stated === 'by the file' && { bandwidthHz }) },
    view,
    seconds: draw.spanning(6e-6, MOST_SAMPLES.oscilloscope / rateHz),
    bandwidthHz: stated === 'by the user' ? bandwidthHz : undefined,
    faults: named({ 'roll-off': rollsOff, 'interleave spur': spike }),
    unmarked: named<Unmarked>({
      'unknown-roll-off': rollsOff && stated === 'by nobody',
      'droop-in-band': stated !== 'by nobody' && bandwidthHz > view.fromHz && droopDb > 0.05,
    }),
    description: `${formatRate(rateHz)}, ±${formatHz(halfHz)}, bandwidth ${formatHz(bandwidthHz, 4)} stated ${stated}`,
    windowHzAt: () => PEAK_RBW_HZ,
    mayMake: (hz) => Math.abs(hz - eighthNear(hz)) < 2 * AVERAGE_RBW_HZ,
  };
}
