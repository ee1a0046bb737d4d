import { memo } from '../../memo.js';
import { chargeStep, steadyRatio, type CisprBand } from '../cispr.js';
import { DampedNeedle } from './cispr-average.js';
import type { DetectorDescription, Needle } from './description.js';

/** Linear between so many values of U/A, the charge is within 0.01% even where a sine settles. */
const RATIO_STEPS = 4096;

/** In silence the voltage would decay into slow denormals. */
const LEAST_VOLTAGE = 1e-30;

/** What the diode and its capacitor do in a step of `seconds`. */
class Diode {
  readonly halfDischarge: number;
  /** Brings a steady sine to its own amplitude. */
  readonly gain: number;
  private charges?: Float64Array;

  constructor(
    private readonly band: CisprBand,
    readonly seconds: number,
  ) {
    this.halfDischarge = Math.exp(-seconds / 2 / band.dischargeSeconds);
    this.gain = 1 / steadyRatio(band);
  }

  /** `chargeStep` for a ratio under 1, from a table: its arc cosines would be most of the work. */
  charge(ratio: number): number {
    const charges = (this.charges ??= this.tabulate());
    const place = ratio * RATIO_STEPS;
    const below = Math.floor(place);
    return charges[below] + (place - below) * (charges[below + 1] - charges[below]);
  }

  private tabulate(): Float64Array {
    return Float64Array.from({ length: RATIO_STEPS + 2 }, (_, i) =>
      chargeStep(this.band, i / RATIO_STEPS, this.seconds),
    );
  }
}

/** Channels share them. A band has one for each length of step that some plan has asked for. */
const diodesOf = memo<CisprBand, Map<number, Diode>>(() => new Map());

function diodeFor(band: CisprBand, seconds: number): Diode {
  const diodes = diodesOf(band);
  if (!diodes.has(seconds)) diodes.set(seconds, new Diode(band, seconds));
  return diodes.get(seconds) as Diode;
}

class DiodeNeedle extends DampedNeedle {
  private voltage = 0;
  private diode = diodeFor(this.band, 0);

  override step(amplitude: number, seconds: number): number {
    if (seconds !== this.diode.seconds) this.diode = diodeFor(this.band, seconds);
    const { diode } = this;
    let { voltage } = this;
    if (amplitude > voltage) voltage += amplitude * diode.charge(voltage / amplitude);
    voltage *= diode.halfDischarge;
    this.voltage = voltage * diode.halfDischarge;
    return super.step(voltage * diode.gain, seconds);
  }

  /** `step` with its state in registers, and no root of a power that leaves the diode off. */
  follow(
    powers: ArrayLike<number>,
    from: number,
    count: number,
    stride: number,
    seconds: number,
  ): number {
    if (seconds !== this.diode.seconds) this.diode = diodeFor(this.band, seconds);
    const { diode } = this;
    const keep = diode.halfDischarge * diode.halfDischarge;
    const gain = diode.halfDischarge * diode.gain;
    const pole = this.poleFor(seconds);
    let { voltage, first, second } = this;
    let highest = 0;
    for (let t = 0; t < count; t++) {
      const power = powers[from + t * stride];
      if (power > voltage * voltage) {
        const amplitude = Math.sqrt(power);
        voltage += amplitude * diode.charge(voltage / amplitude);
      }
      first += pole * (gain * voltage - first);
      second += pole * (first - second);
      voltage *= keep;
      if (second > highest) highest = second;
    }
    this.voltage = voltage + LEAST_VOLTAGE;
    this.first = first;
    this.second = second;
    return highest;
  }
}

/** The meter behind a diode and its capacitor. */
export const quasiPeak = {
  name: 'quasi-peak',
  title: 'Quasi-peak',
  method:
    'Highest deflection of a model of the CISPR 16-1-1 diode detector and meter, behind a Gaussian filter whose 6 dB width is the RBW.',
  colours: ['#08837f', '#3fe0cf'],
  boundedBy: ['peak'],
  meter: { spelling: /quasi|\bqpk?\b|\bqpeak/i, needle: (band): Needle => new DiodeNeedle(band) },
} as const satisfies DetectorDescription;
