// The traces that a spectrum analyser would save, from the closed forms.
import type { FrequencyRange } from '../../src/index.js';
import type { Spectrum } from '../../src/model/spectrum.js';
import { dB } from '../../test/support/signal.js';
import { METERED_NOISE, type Background } from './background.js';
import type { Draw } from './draw.js';
import { onSeconds, worstShare } from './frames.js';
import { isMetered } from './limits.js';
import { meanMilliwatts, NOISE_BANDWIDTH, strongestHz } from './signal.js';
import {
  crestMilliwatts,
  levelMilliwatts,
  NOISE_CREST,
  partsOf,
  rmsMilliwatts,
  type Emitter,
} from './truth.js';

export interface TraceSettings {
  readonly detector: 'rms' | 'peak' | 'quasi-peak';
  /** As the analyser states it: the 6 dB width at or below 960 MHz. */
  readonly rbwHz: number;
  readonly frequenciesHz: Float64Array;
  readonly stepHz: number;
  /** For each point. */
  readonly dwellSeconds: number;
  readonly statesDwell: boolean;
  /** The maximum of so many sweeps that each point has met the device at its worst. */
  readonly held: boolean;
}

/** How much a trace's points wobble, either way. */
const WOBBLE_DB = 0.05;

/** An analyser sweeps from its start to its stop, in steps of at most `stepHz`. */
export function pointsOver({ fromHz, toHz }: FrequencyRange, stepHz: number): Float64Array {
  const steps = Math.ceil((toHz - fromHz) / stepHz);
  return Float64Array.from({ length: steps + 1 }, (_, i) => fromHz + (i * (toHz - fromHz)) / steps);
}

/** RMS and quasi-peak read at the point, and peak reads the highest between it and its neighbours. */
function deviceMilliwatts(
  emitter: Emitter,
  { detector, stepHz }: TraceSettings,
  hz: number,
  rbwHz: number,
  share: number,
): number {
  if (detector === 'quasi-peak') return levelMilliwatts(emitter, hz);
  if (detector === 'rms') return rmsMilliwatts(emitter, hz, rbwHz, share);
  const crests = partsOf(emitter).map((part) => {
    const atHz = strongestHz(part, hz - stepHz / 2, hz + stepHz / 2, rbwHz);
    return crestMilliwatts(emitter, atHz, rbwHz, NOISE_CREST.usual);
  });
  return Math.max(...crests);
}

/** Without an emitter, the device is off. */
export function spectrumOf(
  settings: TraceSettings,
  { floorMilliwattsPerHz, line }: Background,
  draw: Draw,
  emitter?: Emitter,
): Spectrum {
  const { detector, frequenciesHz, dwellSeconds, held } = settings;
  const rbwHz = settings.rbwHz / (isMetered(frequenciesHz[0]) ? Math.SQRT2 : 1);
  const crest = { rms: 1, peak: NOISE_CREST.usual, 'quasi-peak': METERED_NOISE }[detector];
  const floor = crest * floorMilliwattsPerHz * NOISE_BANDWIDTH * rbwHz;
  const startSeconds = draw.between(0, 1);
  const levels = Float32Array.from(frequenciesHz, (hz, i) => {
    const from = startSeconds + i * dwellSeconds;
    const share = held
      ? worstShare(emitter?.frames, dwellSeconds)
      : Math.max(0, onSeconds(emitter?.frames, [from, from + dwellSeconds]) / dwellSeconds);
    const own = emitter ? deviceMilliwatts(emitter, settings, hz, rbwHz, share) : 0;
    const room = line ? meanMilliwatts(line, hz, rbwHz) : 0;
    return dB(own + room + floor) + draw.between(-WOBBLE_DB, WOBBLE_DB);
  });
  return {
    detector,
    rbwHz: settings.rbwHz,
    unit: 'dBm',
    frequenciesHz,
    levels,
    held,
    ...(settings.statesDwell && { dwellSeconds }),
    origin: { name: `${detector} trace` },
  };
}
