// What a Gaussian filter of 3 dB width B reads of a signal while it is on, in closed form.

interface Placed {
  readonly hz: number;
  /** A tone's power; the power in each hertz at the centre of noise; the square of a pulse's area. */
  readonly strength: number;
}

export type Signal =
  | (Placed & { readonly kind: 'tone' })
  /** Its spectrum is a Gaussian, `widthHz` wide at 3 dB. */
  | (Placed & { readonly kind: 'noise'; readonly widthHz: number })
  /** Gaussian pulses of one carrier, at (k + ½)/`rateHz`. A σ of 0 makes them impulses. */
  | (Placed & { readonly kind: 'pulses'; readonly rateHz: number; readonly sigmaSeconds: number });

export type Pulses = Extract<Signal, { kind: 'pulses' }>;

export const NOISE_BANDWIDTH = 1.0645;

/** The power response of a Gaussian, `offsetHz` from its centre. */
export const gaussian = (offsetHz: number, widthHz: number): number =>
  2 ** -(((2 * offsetHz) / widthHz) ** 2);

export const tone = (hz: number, milliwatts: number): Signal => ({
  kind: 'tone',
  hz,
  strength: milliwatts,
});

/** The 3 dB width of the spectrum. */
export function widthHzOf(signal: Signal): number {
  if (signal.kind === 'pulses') return Math.sqrt(Math.LN2) / (Math.PI * signal.sigmaSeconds);
  return signal.kind === 'noise' ? signal.widthHz : 0;
}

/** ∫ of two Gaussians' product is 1.0645 × this: their widths in parallel, at their offset. */
function overlap(signal: Signal, hz: number, rbwHz: number): [widthHz: number, response: number] {
  const widthHz = widthHzOf(signal);
  return [
    1 / Math.hypot(1 / widthHz, 1 / rbwHz),
    gaussian(hz - signal.hz, Math.hypot(widthHz, rbwHz)),
  ];
}

/** A train is a comb. The power of its line `k` from the carrier is (area × rate)² under the spectrum. */
export function lineMilliwatts(pulses: Pulses, k: number): number {
  return pulses.strength * pulses.rateHz ** 2 * gaussian(k * pulses.rateHz, widthHzOf(pulses));
}

/** The powers of the lines that a filter passes. */
function linesThrough(pulses: Pulses, hz: number, rbwHz: number): number[] {
  const nearest = Math.round((hz - pulses.hz) / pulses.rateHz);
  const reach = Math.ceil((3 * rbwHz) / pulses.rateHz);
  return Array.from({ length: 2 * reach + 1 }, (_, i) => nearest - reach + i).map(
    (k) => lineMilliwatts(pulses, k) * gaussian(pulses.hz + k * pulses.rateHz - hz, rbwHz),
  );
}

/** Whether a filter tells a train's lines apart. If not, sums over them are integrals. */
export const showsLines = (pulses: Pulses, rbwHz: number): boolean => pulses.rateHz > rbwHz / 2;

export function meanMilliwatts(signal: Signal, hz: number, rbwHz: number): number {
  if (signal.kind === 'tone') return signal.strength * gaussian(hz - signal.hz, rbwHz);
  const perSecond = signal.kind === 'pulses' ? signal.rateHz : 1;
  if (signal.kind === 'pulses' && showsLines(signal, rbwHz))
    return linesThrough(signal, hz, rbwHz).reduce((a, b) => a + b);
  const [widthHz, response] = overlap(signal, hz, rbwHz);
  return signal.strength * perSecond * NOISE_BANDWIDTH * widthHz * response;
}

/** The highest envelope power. For noise it is `noiseCrest` times the mean. */
export function peakMilliwatts(
  signal: Signal,
  hz: number,
  rbwHz: number,
  noiseCrest: number,
): number {
  const { kind, strength } = signal;
  if (kind === 'tone') return meanMilliwatts(signal, hz, rbwHz);
  if (kind === 'noise') return noiseCrest * meanMilliwatts(signal, hz, rbwHz);
  // At a pulse all lines are in phase, so their amplitudes add.
  if (showsLines(signal, rbwHz))
    return linesThrough(signal, hz, rbwHz).reduce((sum, line) => sum + Math.sqrt(line), 0) ** 2;
  const [widthHz, response] = overlap(signal, hz, rbwHz);
  return strength * 2 * (NOISE_BANDWIDTH * widthHz) ** 2 * response;
}

/** Where from `fromHz` to `toHz` a filter reads most: on the carrier's side, and on a line if one is there. */
export function strongestHz(signal: Signal, fromHz: number, toHz: number, rbwHz: number): number {
  const clamped = (hz: number): number => Math.min(toHz, Math.max(fromHz, hz));
  const nearestHz = clamped(signal.hz);
  if (signal.kind !== 'pulses' || !showsLines(signal, rbwHz)) return nearestHz;
  const k = (nearestHz - signal.hz) / signal.rateHz;
  const [a, b] = [Math.floor(k), Math.ceil(k)].map((n) => clamped(signal.hz + n * signal.rateHz));
  return meanMilliwatts(signal, a, rbwHz) > meanMilliwatts(signal, b, rbwHz) ? a : b;
}
