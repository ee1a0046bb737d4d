// The analogue part of a radio or an oscilloscope.
import type { Background } from './background.js';
import type { Draw } from './draw.js';
import type { Signal } from './signal.js';
import type { Emitter } from './truth.js';
import { writerOf, type Sampler } from './waveform.js';

export interface Receiver extends Sampler {
  readonly complex: boolean;
  /** Its own line: a DC spike, or an oscilloscope's interleave spur. */
  readonly spike?: Signal;
  /** The amplitude of the mirror image, against the signal's. */
  readonly image?: number;
  readonly deadQ?: 'zero' | 'copy of I';
}

/** Flat to 0.47 of the rate from the centre, and closed at 0.5. */
export function radioAt(centerHz: number, rateHz: number): Receiver {
  const gainAt = (hz: number): number => {
    const way = (Math.abs(hz - centerHz) / rateHz - 0.47) / 0.03;
    return way >= 1 ? 0 : Math.cos((Math.PI / 2) * Math.max(0, way));
  };
  return { centerHz, rateHz, complex: true, gainAt };
}

/** A Butterworth response of the eighth order, 3 dB down at `bandwidthHz`. */
export function oscilloscopeOf(rateHz: number, bandwidthHz: number): Receiver {
  const gainAt = (hz: number): number =>
    hz > 0 && hz < rateHz / 2 ? 1 / Math.sqrt(1 + (hz / bandwidthHz) ** 16) : 0;
  return { centerHz: 0, rateHz, complex: false, gainAt };
}

/** The floor's σ in each value. A real sine's power is twice its variance, over half the band. */
export function floorSigma({ rateHz, complex }: Receiver, background: Background): number {
  return Math.sqrt((background.floorMilliwattsPerHz * rateHz) / (complex ? 2 : 4));
}

/** Gives `count` samples from a time on, in √mW. Without an emitter, the device is off. */
export function samplesOf(
  receiver: Receiver,
  background: Background,
  draw: Draw,
  emitter?: Emitter,
): (startSeconds: number, count: number) => Float32Array {
  const { complex, spike, image, deadQ } = receiver;
  const lines = [emitter?.spur, background.line].flatMap((line) => line ?? []);
  const writers = [
    ...(emitter ? [writerOf(emitter.signal, receiver, draw, emitter.frames)] : []),
    ...lines.map((line) => writerOf(line, receiver, draw)),
    ...(spike ? [writerOf(spike, { ...receiver, gainAt: () => 1 }, draw)] : []),
  ];
  return (startSeconds, count) => {
    let values = new Float32Array(2 * count);
    for (const write of writers) write(values, startSeconds);
    // x + g·x* is I(1 + g) + jQ(1 − g).
    if (image) for (let i = 0; i < values.length; i++) values[i] *= i % 2 ? 1 - image : 1 + image;
    if (!complex) {
      for (let i = 0; i < count; i++) values[i] = values[2 * i];
      values = values.slice(0, count);
    }
    draw.addNoise(values, floorSigma(receiver, background));
    if (deadQ)
      for (let i = 1; i < values.length; i += 2) values[i] = deadQ === 'zero' ? 0 : values[i - 1];
    return values;
  };
}
