import { chargeStep, steadyRatio } from '../cispr.js';
import { DampedNeedle } from './cispr-average.js';
import type { DetectorDescription, Needle } from './description.js';

class DiodeNeedle extends DampedNeedle {
  private voltage = 0;
  private readonly steady = steadyRatio(this.band);

  override step(amplitude: number, seconds: number): number {
    const halfDischarge = Math.exp(-seconds / 2 / this.band.dischargeSeconds);
    this.voltage += amplitude * chargeStep(this.band, this.voltage / amplitude, seconds);
    this.voltage *= halfDischarge;
    const deflection = super.step(this.voltage / this.steady, seconds);
    this.voltage *= halfDischarge;
    return deflection;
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
