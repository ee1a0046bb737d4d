import {
  calibrationFor,
  mixerOf,
  type CalibrateOptions,
} from '../../../src/calibration/calibration.js';
import { hasMixerLoss, isMixer } from '../../../src/calibration/conversion.js';
import { outsideCalibration, totalDbAt } from '../../../src/calibration/correction.js';
import type { Calibration } from '../../../src/model/calibration.js';
import { mixerText, type Mixer } from '../../../src/model/mixer.js';

/**
 * From where the generator is connected to the receiver: the set-up's whole path, and its mixer.
 * A measurement adds the path's loss again, so full scale = tone − loss − reading counts it once.
 */
export class ToneFeed {
  readonly mixer?: Mixer;
  private readonly losses: Calibration;

  /** `sourceMixer` is the one that a recording knows. The set-up's takes its place. */
  constructor(
    readonly setup: CalibrateOptions = {},
    sourceMixer?: Mixer,
  ) {
    const mixer = (this.mixer = mixerOf(setup) ?? sourceMixer);
    const { path, loHz, sideband, upconverterLoHz } = setup;
    const conversion = { loHz, sideband, upconverterLoHz };
    this.losses = calibrationFor({ path, ...conversion }, 'dBm', { name: 'generator', mixer });
  }

  /** For a tone at the antenna's `hz`. Negative for a gain, and NaN where a table does not reach. */
  lossDb(hz: number): number {
    return totalDbAt(this.losses, hz);
  }

  /** The part of that which lies ahead of the mixer. */
  frontLossDb(hz: number): number {
    const at = this.setup.path?.findIndex(isMixer) ?? -1;
    const terms = this.losses.terms.slice(0, at < 0 ? undefined : at);
    return totalDbAt({ ...this.losses, terms }, hz);
  }

  /** Names a table of the path that does not reach `hz`. */
  whyUnknown(hz: number): string | undefined {
    if (!Number.isNaN(this.lossDb(hz))) return undefined;
    const [hole] = outsideCalibration(this.losses, { fromHz: hz - 1, toHz: hz + 1 });
    return hole.message.split(', and tables')[0];
  }

  /** A mixer for which the set-up gives no loss leaves it in the table. */
  get mixerInTable(): Mixer | undefined {
    return hasMixerLoss(this.setup) ? undefined : this.mixer;
  }

  /** Where the tone goes in. */
  get place(): string {
    const first = this.setup.path?.at(0);
    if (!first) return this.mixer ? "the mixer's input" : "the receiver's input";
    const name = first.name ?? (isMixer(first) ? 'the mixer' : "the path's first part");
    return `the input of ${name}, in place of the antenna`;
  }

  /** What the levels mean, in sentences. */
  describe(): string[] {
    const { mixer, place, mixerInTable, setup } = this;
    return [
      `The tone is fed in at ${place}, and its level is the power there.`,
      ...(mixer
        ? [`It goes through ${mixerText(mixer)}. Tables are at the receiver's frequency.`]
        : []),
      ...(setup.path?.length
        ? ["The set-up's losses and gains are taken out of the levels, so keep them in its path."]
        : []),
      ...(mixerInTable
        ? ["The mixer's loss is in the levels, so give it none in the set-up, and keep this LO."]
        : []),
    ];
  }
}
