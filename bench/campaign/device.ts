import { formatHz, formatSeconds } from '../../src/units.js';
import type { Draw } from './draw.js';
import type { Frames } from './frames.js';
import { isMetered, limitMilliwatts, ratioOf, STEP_HZ } from './limits.js';
import { quasiPeakOfFrames, quasiPeakOfImpulses } from './meter.js';
import { tone, widthHzOf, type Signal } from './signal.js';
import { checksOf, mostExcessDb, type Emitter } from './truth.js';

/** What the user says of the device. It is always true. */
export interface Said {
  readonly fundamental?: boolean;
  readonly spurious?: boolean;
  readonly periodSeconds?: number;
  readonly frameLengthSeconds?: number;
}

export interface Device extends Emitter {
  readonly said: Said;
  /** The tightest average or quasi-peak limit near it, which a bench's faults are sized against. */
  readonly tightestMilliwatts: number;
  readonly kinds: readonly string[];
  readonly description: string;
}

/** With fewer, one pulse more or less in a millisecond would move the truth. */
const LEAST_PULSES_A_FRAME = 16;

function drawFrames(draw: Draw, signal: Signal): Frames {
  const slow = isMetered(signal.hz) || draw.chance(0.1);
  const periodSeconds = slow ? draw.spanning(8e-3, 0.1) : draw.spanning(0.2e-3, 6e-3);
  const lengthSeconds = draw.spanning(slow ? 2e-4 : 2e-5, Math.min(5e-3, 0.7 * periodSeconds));
  if (signal.kind !== 'pulses') return { periodSeconds, lengthSeconds };
  const pulses = Math.max(LEAST_PULSES_A_FRAME, Math.round(lengthSeconds * signal.rateHz));
  const slots = Math.round(Math.max(pulses / 0.7, periodSeconds * signal.rateHz));
  return { periodSeconds: slots / signal.rateHz, lengthSeconds: pulses / signal.rateHz };
}

function drawMetered(draw: Draw): Emitter {
  const hz = draw.between(250e6, 900e6);
  if (draw.chance(0.4)) {
    const rateHz = draw.spanning(10, 1000);
    const signal: Signal = { kind: 'pulses', hz, strength: 1, rateHz, sigmaSeconds: 0 };
    return { signal, meterGain: quasiPeakOfImpulses(rateHz) };
  }
  const signal = tone(hz, 1);
  const frames = draw.chance(0.5) ? drawFrames(draw, signal) : undefined;
  return { signal, frames, meterGain: frames ? quasiPeakOfFrames(frames) : 1 };
}

function drawWideband(draw: Draw): Emitter {
  const hz = draw.oneOf(6489.6e6, 6489.6e6, 3993.6e6) + draw.between(-30e6, 30e6);
  const signal = draw.oneOf<() => Signal>(
    () => tone(hz, 1),
    () => ({ kind: 'noise', hz, strength: 1, widthHz: draw.spanning(4e6, 400e6) }),
    ...[draw.spanning(1e5, 1e6), draw.spanning(1e5, 16e6)].map((rateHz) => (): Signal => ({
      kind: 'pulses',
      hz,
      strength: 1,
      rateHz,
      sigmaSeconds: draw.spanning(1e-9, 8e-9),
    })),
  )();
  return { signal, frames: draw.chance(0.55) ? drawFrames(draw, signal) : undefined, meterGain: 1 };
}

/** A third lie within 2 dB of the limit. */
function drawExcessDb(draw: Draw): number {
  return draw.oneOf(draw.between(-2, 2), draw.between(-15, -1), draw.between(1, 15));
}

function describe({ signal, frames, spur }: Emitter): string {
  const width = `${formatHz(widthHzOf(signal), 3)} wide`;
  const pulses = signal.kind === 'pulses' && `at ${formatHz(signal.rateHz, 3)}`;
  return [
    `${signal.kind} on ${formatHz(signal.hz, 7)}`,
    pulses,
    widthHzOf(signal) > 0 && widthHzOf(signal) < Infinity && width,
    frames &&
      `for ${formatSeconds(frames.lengthSeconds)} in ${formatSeconds(frames.periodSeconds)}`,
    spur && `with a spur on ${formatHz(spur.hz, 7)}`,
  ]
    .filter(Boolean)
    .join(' ');
}

function drawSaid(draw: Draw, { signal, frames }: Emitter): Said {
  const isMain = signal.kind !== 'tone' && !isMetered(signal.hz);
  return {
    ...(draw.chance(0.4) && (isMain ? { fundamental: true } : { spurious: true })),
    ...(frames &&
      draw.chance(0.5) && {
        periodSeconds: frames.periodSeconds,
        ...(draw.chance(0.5) && { frameLengthSeconds: frames.lengthSeconds }),
      }),
  };
}

export function drawDevice(draw: Draw): Device {
  const share = draw.between(0, 1);
  const place = share < 0.1 ? 'metered' : share < 0.2 ? 'beside a step' : 'wideband';
  // Beside the step a legal tone is up to 29 dB over the limit at its image.
  const shape: Emitter =
    place === 'beside a step'
      ? { signal: tone(STEP_HZ + draw.between(2.5e6, 5e6), 1), meterGain: 1 }
      : (place === 'metered' ? drawMetered : drawWideband)(draw);
  const { hz } = shape.signal;
  const unitDb = Math.max(...checksOf(shape).map((check) => mostExcessDb(shape, check)));
  const signal = { ...shape.signal, strength: ratioOf(drawExcessDb(draw) - unitDb) };
  const offsetHz = draw.oneOf(-1, 1) * draw.spanning(3e6, 30e6);
  // Midway between a train's lines it beats with none of them, so their powers add.
  const spurHz =
    hz +
    (signal.kind === 'pulses'
      ? (Math.floor(offsetHz / signal.rateHz) + 0.5) * signal.rateHz
      : offsetHz);
  const spur =
    place === 'wideband' && draw.chance(0.15)
      ? tone(spurHz, limitMilliwatts(spurHz) * ratioOf(drawExcessDb(draw) - 2))
      : undefined;
  const emitter = { ...shape, signal, spur };
  const said = drawSaid(draw, emitter);
  return {
    ...emitter,
    said,
    tightestMilliwatts: limitMilliwatts(place === 'beside a step' ? STEP_HZ : hz),
    kinds: [signal.kind, shape.frames ? 'frames' : 'steady', place, ...(spur ? ['spur'] : [])],
    description: `${describe(emitter)}, said: ${Object.keys(said).join(' ') || 'nothing'}`,
  };
}
