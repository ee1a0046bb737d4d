import type { CisprBand } from '../cispr.js';
import type { DetectorDescription, Needle } from './description.js';

/** The critically damped meter of CISPR 16-1-1: two equal poles. */
export class DampedNeedle implements Needle {
  protected first = 0;
  protected second = 0;

  constructor(protected readonly band: CisprBand) {}

  step(amplitude: number, seconds: number): number {
    const pole = this.poleFor(seconds);
    this.first += pole * (amplitude - this.first);
    this.second += pole * (this.first - this.second);
    return this.second;
  }

  /** 1 − exp(−t/τ), for t far under τ. */
  protected poleFor(seconds: number): number {
    return seconds / (this.band.meterSeconds + seconds / 2);
  }
}

/** The meter straight on the envelope. */
export const cisprAverage = {
  name: 'cispr-average',
  title: 'CISPR average',
  method:
    'Highest deflection of the CISPR 16-1-1 meter on the linear envelope, behind a Gaussian filter whose 6 dB width is the RBW.',
  colours: ['#b85c00', '#ffab5e'],
  boundedBy: ['quasi-peak', 'peak'],
  meter: {
    spelling: /(cispr|emi).?av|\bc\W?avg?\b/i,
    needle: (band): Needle => new DampedNeedle(band),
  },
} as const satisfies DetectorDescription;
