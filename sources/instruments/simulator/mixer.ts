import { LimitlineError } from '../../../src/errors.js';
import {
  mixerText,
  receiverHz,
  LOWEST_LO_HZ,
  SIDEBANDS,
  type Mixer,
} from '../../../src/model/mixer.js';
import { formatHz } from '../../../src/units.js';
import type { Address } from '../address.js';
import { amplitudeOf, type Emitter, type Renderer, type View } from './emitter.js';
import { LEVELS_DBM } from './scene.js';
import { tone } from './tone.js';

/** A passive diode mixer's. */
const USUAL_LOSS_DB = 7;

/** Where the radios end that need a mixer. */
export const HIGHEST_IF_HZ = 6e9;

/** Adds what `renderers` give, scaled. With `mirrored`, its complex conjugate. */
function scaled(renderers: readonly Renderer[], gain: number, mirrored: boolean): Renderer {
  const oddGain = mirrored ? -gain : gain;
  let scratch = new Float32Array();
  return (samples, firstIndex) => {
    scratch =
      scratch.length === samples.length ? scratch.fill(0) : new Float32Array(samples.length);
    for (const render of renderers) render(scratch, firstIndex);
    for (let i = 0; i < samples.length; i++) samples[i] += scratch[i] * (i & 1 ? oddGain : gain);
  };
}

/** It multiplies by its LO, so what is at f comes out at both |f − LO| and f + LO. */
export class SimulatedMixer {
  readonly description: string;

  private constructor(
    private readonly mixer: Mixer,
    private readonly lossDb: number,
    private readonly leakDbm?: number,
  ) {
    const { imageRejectionDb } = mixer;
    this.description = `through ${mixerText(mixer)}, with ${lossDb} dB of loss and ${imageRejectionDb} dB of image rejection`;
  }

  /** The one that an address asks for, if any. */
  static of({ name, parameters }: Address): SimulatedMixer | undefined {
    const [loHz, upHz] = ['lo', 'upconverter-lo'].map((key) => parameters.hz(key, LOWEST_LO_HZ));
    const sideband = parameters.choice('sideband', SIDEBANDS);
    const lossDb = parameters.number('loss', -60, 60);
    const rejectionDb = parameters.number('rejection', 0, 200);
    const leakDbm = parameters.number('leak', ...LEVELS_DBM);
    if ((loHz ?? upHz ?? sideband ?? lossDb ?? rejectionDb ?? leakDbm) === undefined)
      return undefined;
    const down = loHz && sideband && !upHz ? { loHz, sideband } : undefined;
    const up = upHz && !loHz && !sideband ? { loHz: -upHz, sideband: SIDEBANDS[0] } : undefined;
    const conversion = down ?? up;
    if (!conversion) {
      throw new LimitlineError(
        `${name} describes no one mixer. Give lo and sideband together, or upconverter-lo alone.`,
      );
    }
    const mixer = { ...conversion, imageRejectionDb: rejectionDb ?? 0 };
    return new SimulatedMixer(mixer, lossDb ?? USUAL_LOSS_DB, leakDbm);
  }

  /** Where to tune for a frequency at the antenna. */
  tuningFor(hz: number): number {
    const tunedHz = receiverHz(this.mixer, hz);
    if (tunedHz > 0) return tunedHz;
    throw new LimitlineError(
      `${formatHz(hz)} is on the wrong side of ${mixerText(this.mixer)}. Choose another lo or sideband, or give --center.`,
    );
  }

  /** What a receiver behind it takes in. */
  through(emitters: readonly Emitter[], view: View): Renderer[] {
    const { mixer, lossDb, leakDbm } = this;
    const [loHz, ifHz] = [Math.abs(mixer.loHz), view.centerHz];
    const wantsAbove = mixer.loHz > 0 && mixer.sideband === 'upper';
    const products = [
      { centerHz: loHz + ifHz, fromHz: loHz, toHz: Infinity, wanted: wantsAbove },
      { centerHz: loHz - ifHz, fromHz: 0, toHz: loHz, wanted: !wantsAbove, mirrored: true },
      { centerHz: ifHz - loHz, fromHz: 0, toHz: Infinity, wanted: !wantsAbove },
    ];
    const converted = products.flatMap(({ centerHz, wanted, mirrored = false, ...heard }) => {
      const renderers = emitters.flatMap((emitter) => emitter({ ...view, centerHz, heard }) ?? []);
      const gain = amplitudeOf(-lossDb - (wanted ? 0 : Number(mixer.imageRejectionDb)));
      return renderers.length > 0 ? scaled(renderers, gain, mirrored && view.complex) : [];
    });
    const leak = leakDbm === undefined ? undefined : tone(loHz, leakDbm)(view);
    return leak ? [...converted, leak] : converted;
  }
}
