// The band C quasi-peak meter of CISPR 16-1-1, by Euler steps of its circuit. For an envelope A
// above the capacitor's U, with cos θ = U/A: dU/dt = A (sin θ − θ cos θ) / (π SC) − U/τd.
import type { Frames } from './frames.js';

const CHARGE_SECONDS = 1e-3 / 4.07;
const DISCHARGE_SECONDS = 0.55;
const NEEDLE_SECONDS = 0.1;
/** U/A of a steady sine. */
const SINE_RATIO = 0.987;
const WATCH_SECONDS = 1.2;
const IMPULSE_BANDWIDTH_HZ = 1.0645 * 120e3;

class Meter {
  private held = 0;
  private inner = 0;
  private needle = 0;
  private highest = 0;

  get power(): number {
    return (this.highest / SINE_RATIO) ** 2;
  }

  /** Holds the envelope for a while, in steps of at most `stepSeconds`. */
  feed(envelope: number, seconds: number, stepSeconds = seconds): void {
    const steps = Math.ceil(seconds / stepSeconds);
    const dt = seconds / steps;
    for (let i = 0; i < steps; i++) {
      const angle = envelope > this.held ? Math.acos(this.held / envelope) : 0;
      const charge = angle && (envelope * (Math.sin(angle) - angle * Math.cos(angle))) / Math.PI;
      this.held += (charge / CHARGE_SECONDS - this.held / DISCHARGE_SECONDS) * dt;
      this.inner += ((this.held - this.inner) * dt) / NEEDLE_SECONDS;
      this.needle += ((this.inner - this.needle) * dt) / NEEDLE_SECONDS;
      this.highest = Math.max(this.highest, this.needle);
    }
  }
}

/** What it reads of impulses of unit area, as a power. */
export function quasiPeakOfImpulses(perSecond: number): number {
  const meter = new Meter();
  const sigmaSeconds = 1 / (IMPULSE_BANDWIDTH_HZ * Math.sqrt(2 * Math.PI));
  for (let pulse = 0; pulse < WATCH_SECONDS * perSecond; pulse++) {
    for (let x = -5; x < 5; x += 0.25)
      meter.feed(IMPULSE_BANDWIDTH_HZ * Math.exp((-x * x) / 2), 0.25 * sigmaSeconds);
    meter.feed(0, 1 / perSecond - 10 * sigmaSeconds, 5e-4);
  }
  return meter.power;
}

/** What it reads of a sine of unit power that is sent in frames. */
export function quasiPeakOfFrames({ periodSeconds, lengthSeconds }: Frames): number {
  const meter = new Meter();
  for (let seconds = 0; seconds < WATCH_SECONDS; seconds += periodSeconds) {
    meter.feed(1, lengthSeconds, 2e-5);
    meter.feed(0, periodSeconds - lengthSeconds, 5e-4);
  }
  return meter.power;
}
