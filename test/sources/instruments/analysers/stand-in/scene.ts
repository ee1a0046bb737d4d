// What a swept analyser reads from a scene, by closed forms. Powers are in milliwatts. Noise has
// no scatter: a point gets its expected value, and only the phase of the frames is random.

/** On for a frame in every period. Without them it is always on. */
interface Keying {
  frameSeconds?: number;
  periodSeconds?: number;
}

export interface Line extends Keying {
  hz: number;
  /** While it is on; for a pulsed line, its peak. */
  dbm: number;
  /** A pulsed line's readings, as decibels below its peak. Its RMS is half as far down as its average. */
  quasiPeakBelowDb?: number;
  averageBelowDb?: number;
}

export interface WideEmission extends Keying {
  /** The mean density while it is on. A Gaussian filter of 1 MHz passes 0.27 dB more than this. */
  densityDbmPerMhz(hz: number): number;
  /** In 50 MHz, where the density is highest. It falls as 20 log(RBW), down to the mean. */
  peakDbm: number;
}

/** What reaches the input. It is read anew for every run, so a test may change it. */
export interface Scene {
  /** The analyser's own noise with no attenuation and no preamplifier. The default is -95. */
  floorDbmPerMhz?: number;
  lines?: Line[];
  wide?: WideEmission;
}

export type Detection =
  'peak' | 'lowest' | 'sample' | 'rms' | 'volts' | 'decibels' | 'quasi-peak' | 'cispr-average';

/** One sweep, as the hardware takes it. */
export interface View {
  startHz: number;
  stopHz: number;
  points: number;
  /** The 3 dB width, whatever width the panel names. */
  widthHz: number;
  flatTop: boolean;
  vbwHz: number;
  detection: Detection;
  sweepSeconds: number;
  /** In an FFT sweep, so much spectrum is taken at once, and its points share their time. */
  fftHz?: number;
  /** The points are an FFT's bins, with no share of the span. */
  bins?: boolean;
  tooFast: boolean;
  /** Added to the floor. */
  noiseDb: number;
  /** Input levels: where the mixer loses 1 dB, and where the IF clips. */
  compressionDbm: number;
  ceilingDbm: number;
  acCoupled: boolean;
  /** Signals that come and go are taken for spurs. */
  steadyOnly?: boolean;
}

export const fromDb = (db: number) => 10 ** (db / 10);

const GAUSSIAN_NOISE_WIDTH = Math.sqrt(Math.PI / Math.LN2) / 2;
const EULER = 0.5772156649;
const METER_SECONDS = 0.1;
const AC_CORNER_HZ = 1.5e6;

/** The time for which each point is watched in one sweep. */
export function dwellOf({ startHz, stopHz, points, sweepSeconds, fftHz }: View) {
  const blocks = fftHz && stopHz > startHz ? Math.ceil((stopHz - startHz) / fftHz) : points;
  return sweepSeconds / Math.min(points, blocks);
}

/** The share of a stretch of time for which a signal is on. */
function shareOn({ frameSeconds, periodSeconds }: Keying, from: number, seconds: number) {
  if (!frameSeconds || !periodSeconds) return 1;
  const start = from - Math.floor(from / periodSeconds) * periodSeconds;
  const periods = Math.floor((start + seconds) / periodSeconds);
  const end = start + seconds - periods * periodSeconds;
  const on = periods * frameSeconds + Math.min(end, frameSeconds) - Math.min(start, frameSeconds);
  return on / seconds;
}

const dutyOf = ({ frameSeconds, periodSeconds }: Keying) =>
  frameSeconds && periodSeconds ? frameSeconds / periodSeconds : 1;

const surveys = new WeakMap<WideEmission['densityDbmPerMhz'], { top: number; total: number }>();

/** The highest density and the whole power, from steps of 1 MHz. */
function survey({ densityDbmPerMhz }: WideEmission) {
  let found = surveys.get(densityDbmPerMhz);
  if (found) return found;
  found = { top: Number.MIN_VALUE, total: 0 };
  for (let hz = 1e6; hz < 44e9; hz += 1e6) {
    const density = fromDb(densityDbmPerMhz(hz));
    found.top = Math.max(found.top, density);
    found.total += density;
  }
  surveys.set(densityDbmPerMhz, found);
  return found;
}

/** One signal's power, while it is on, at a run of points. */
interface Response {
  keying: Keying;
  first: number;
  powers: Float64Array;
  noiseLike: boolean;
  /** The duty of pulses too fast for a point to resolve. */
  pulseDuty: number;
  /** A filter narrower than a point's share meets a line for only this part of the dwell. */
  part: { from: number; length: number };
}

/** Works out what the sweeps of a run have in common, and then takes them one at a time. */
export class Sweeper {
  readonly mixerOverload: boolean;
  ifOverload = false;
  private readonly responses: Response[] = [];
  private readonly stepHz: number;
  private readonly shareHz: number;
  private readonly dwellSeconds: number;
  private readonly noiseWidthHz: number;
  private readonly noise: number;
  private readonly gain: number;

  constructor(
    { floorDbmPerMhz = -95, lines = [], wide }: Scene,
    private readonly view: View,
  ) {
    this.stepHz = (view.stopHz - view.startHz) / Math.max(1, view.points - 1);
    this.shareHz = view.bins || view.detection === 'sample' ? 0 : this.stepHz;
    this.dwellSeconds = dwellOf(view);
    this.noiseWidthHz = view.widthHz * (view.flatTop ? 1 : GAUSSIAN_NOISE_WIDTH);
    this.noise =
      fromDb(floorDbmPerMhz + view.noiseDb) * (this.noiseWidthHz / 1e6) * this.noiseFactor();

    // The mixer meets every signal, inside the span or not.
    let input = wide ? Math.max(survey(wide).total, fromDb(wide.peakDbm)) : 0;
    for (const { dbm } of lines) input += fromDb(dbm);
    const drive = input / fromDb(view.compressionDbm);
    this.mixerOverload = drive > 1;
    this.gain = 1 / (1 + (fromDb(1) - 1) * drive);

    const seen = (signal: Keying) => !view.steadyOnly || dutyOf(signal) === 1;
    for (const line of lines.filter(seen)) this.addLine(line);
    if (wide && seen(wide)) this.addWide(wide);
  }

  /** Whether one sweep can differ from the next. */
  get varies() {
    return this.responses.some(({ keying }) => dutyOf(keying) < 1);
  }

  /** Fills `levels` with one sweep. `random` gives each signal's phase. */
  sweep(levels: Float64Array, random: () => number) {
    const { detection, points, sweepSeconds } = this.view;
    const { dwellSeconds } = this;
    const blocksPerPoint = Math.round(sweepSeconds / dwellSeconds) / points;
    const weighed = detection === 'volts' || detection === 'decibels';
    const whileOn = weighed ? new Float64Array(points) : undefined;
    const isPeak = detection === 'peak';
    const isLowest = detection === 'lowest';
    const isMeter = detection === 'quasi-peak' || detection === 'cispr-average';
    levels.fill(weighed ? 0 : this.noise);

    for (const { keying, first, powers, noiseLike, pulseDuty, part } of this.responses) {
      const phase = random() * (keying.periodSeconds ?? 0) + part.from * dwellSeconds;
      const seconds = detection === 'sample' ? 1e-9 : part.length * dwellSeconds;
      const factor = weighed && noiseLike ? this.noiseFactor() : 1;
      for (let n = 0; n < powers.length; n++) {
        if (powers[n] === 0) continue;
        const point = first + n;
        const from = phase + Math.floor(point * blocksPerPoint) * dwellSeconds;
        let share = shareOn(keying, from, seconds);
        if (isPeak) share = share > 1e-9 ? 1 : 0;
        else if (isMeter) share = this.meter(point) ** 2;
        else if (isLowest) share = share * pulseDuty > 1 - 1e-9 ? 1 : 0;
        else share *= pulseDuty;
        levels[point] += powers[n] * factor * share;
        if (whileOn) whileOn[point] += powers[n] * factor;
      }
    }
    if (whileOn) this.weigh(levels, whileOn);
  }

  /** Turns a mean of power into a mean of volts or decibels, over the time on and the time off. */
  private weigh(levels: Float64Array, whileOn: Float64Array) {
    const { noise } = this;
    for (let point = 0; point < levels.length; point++) {
      const share = whileOn[point] && levels[point] / whileOn[point];
      const on = noise + whileOn[point];
      levels[point] =
        this.view.detection === 'volts'
          ? (share * Math.sqrt(on) + (1 - share) * Math.sqrt(noise)) ** 2
          : on ** share * noise ** (1 - share);
    }
  }

  /** What the detector makes of Gaussian noise, against its mean power. */
  private noiseFactor() {
    const { detection, widthHz, vbwHz } = this.view;
    // The highest of n independent powers is about ln n + γ times their mean.
    const samples = Math.max(1, Math.min(widthHz, vbwHz) * this.dwellSeconds);
    return {
      peak: Math.max(1, Math.log(samples + 0.5) + EULER),
      lowest: 1 / samples,
      sample: 1,
      rms: 1,
      volts: Math.PI / 4,
      decibels: Math.exp(-EULER),
      'quasi-peak': fromDb(5),
      'cispr-average': Math.PI / 4,
    }[detection];
  }

  /** How far a critically damped meter has risen in the time that it has had a signal. */
  private meter(point: number) {
    const dwells = this.stepHz ? Math.max(1, this.view.widthHz / this.stepHz) : point + 1;
    const time = (dwells * this.dwellSeconds) / METER_SECONDS;
    return 1 - (1 + time) * Math.exp(-time);
  }

  /** What the front end passes of a signal whose peak in the filter is `peak`. */
  private passed(hz: number, peak: number) {
    const gain = this.gain / (this.view.acCoupled ? 1 + (AC_CORNER_HZ / hz) ** 2 : 1);
    const excess = (peak * gain) / fromDb(this.view.ceilingDbm);
    if (excess > 1) this.ifOverload = true;
    return gain / Math.max(1, excess);
  }

  /** A meter's steady reading of a keyed signal, against its power while on. */
  private meterWeight(signal: Keying) {
    return this.view.detection === 'cispr-average' ? dutyOf(signal) ** 2 : 1;
  }

  private addLine(line: Line) {
    const { startHz, stopHz, points, widthHz, flatTop, detection, sweepSeconds } = this.view;
    const { stepHz, shareHz } = this;
    const reachHz = 4 * widthHz;
    const shape = (offHz: number) => 2 ** -(((2 * offHz) / widthHz) ** (flatTop ? 8 : 2));
    const at = (hz: number) => (hz - startHz) / stepHz;
    const first = stepHz ? Math.max(0, Math.round(at(line.hz - reachHz))) : 0;
    const last = stepHz ? Math.min(points - 1, Math.round(at(line.hz + reachHz))) : points - 1;
    if (last < first) return;

    const { quasiPeakBelowDb, averageBelowDb } = line;
    let power = fromDb(line.dbm);
    if (detection === 'quasi-peak') power /= fromDb(quasiPeakBelowDb ?? 0);
    if (detection === 'cispr-average') {
      power *= averageBelowDb === undefined ? this.meterWeight(line) : fromDb(-averageBelowDb);
    }
    // A Gaussian filter swept at s Hz/s passes 1 / √(1 + (2 ln 2 · s / πB²)²) of a line's power.
    const haste = (2 * Math.LN2 * (stopHz - startHz)) / (Math.PI * sweepSeconds * widthHz ** 2);
    if (this.view.tooFast) power /= Math.hypot(1, haste);

    const powers = new Float64Array(last - first + 1).map((_, n) => {
      const offHz = Math.abs(startHz + (first + n) * stepHz - line.hz);
      const highest = shape(Math.max(0, offHz - shareHz / 2));
      const passed = power * this.passed(line.hz, fromDb(line.dbm) * highest);
      if (detection === 'lowest') return passed * shape(offHz + shareHz / 2);
      if (!shareHz || !['rms', 'volts', 'decibels'].includes(detection)) return passed * highest;
      const lowHz = Math.max(-reachHz, offHz - shareHz / 2);
      const sliceHz = Math.max(0, Math.min(reachHz, offHz + shareHz / 2) - lowHz) / 32;
      let sum = 0;
      for (let slice = 0.5; slice < 32; slice++) sum += shape(lowHz + slice * sliceHz);
      return (passed * sum * sliceHz) / shareHz;
    });
    const length = this.view.fftHz ? 1 : Math.min(1, this.noiseWidthHz / shareHz);
    this.responses.push({
      keying: line,
      first,
      powers,
      noiseLike: false,
      pulseDuty: dutyOf(line) < 1 ? 1 : fromDb(-(averageBelowDb ?? 0) / 2),
      part: { from: (1 - length) / 2, length },
    });
  }

  private addWide(wide: WideEmission) {
    const { startHz, points, widthHz, vbwHz, detection } = this.view;
    const slices = Math.min(32, Math.ceil(this.shareHz / 2e6) || 1);
    const peakPerDensity = (fromDb(wide.peakDbm) / survey(wide).top) * (widthHz / 50e6) ** 2;
    const meanPerDensity = this.noiseWidthHz / 1e6;
    const video = Math.min(1, vbwHz / widthHz) ** 2;
    const weight = this.meterWeight(wide);
    const powers = new Float64Array(points);
    for (let point = 0; point < points; point++) {
      const hz = startHz + point * this.stepHz;
      let mean = 0;
      let highest = 0;
      for (let slice = 0.5; slice < slices; slice++) {
        const density = fromDb(wide.densityDbmPerMhz(hz + (slice / slices - 0.5) * this.shareHz));
        mean += density / slices;
        highest = Math.max(highest, density);
      }
      if (highest === 0) continue;
      const passed = this.passed(hz, highest * Math.max(peakPerDensity, meanPerDensity));
      powers[point] =
        detection === 'peak'
          ? passed * highest * Math.max(peakPerDensity * video, meanPerDensity)
          : passed * mean * meanPerDensity * weight;
    }
    const part = { from: 0, length: 1 };
    this.responses.push({ keying: wide, first: 0, powers, noiseLike: true, pulseDuty: 1, part });
  }
}
