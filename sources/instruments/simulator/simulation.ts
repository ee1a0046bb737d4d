import { LimitlineError } from '../../../src/errors.js';
import { checkStream } from '../../../src/model/block.js';
import { formatRate, parseHz } from '../../../src/units.js';
import type { Address, Parameters } from '../address.js';
import { directView, type Emitter, type Tuned } from './emitter.js';
import { SimulatedMixer } from './mixer.js';
import { NoiseFloor } from './noise.js';
import { LEVELS_DBM, type Scene, type SceneMaker } from './scene.js';
import { generator } from './scenes/generator.js';
import { noise } from './scenes/noise.js';
import { pulses } from './scenes/pulses.js';
import { radar } from './scenes/radar.js';
import { tag } from './scenes/tag.js';
import { tone } from './scenes/tone.js';
import { tone as carrier } from './tone.js';

const SCENES = new Map<string, SceneMaker>(
  Object.entries({ tag, radar, pulses, tone, noise, generator }),
);

/** One frame of the tag takes 130 MB at this rate. */
const MAX_RATE_HZ = 50e9;

/** `spur=1575.42M@-70` adds a tone to any scene. */
function spurs(parameters: Parameters): Emitter[] {
  return parameters.all('spur').map((text) => {
    const [frequency, level, ...rest] = text.split('@');
    const levelDbm = level ? Number(level) : NaN;
    if (rest.length > 0 || !(levelDbm >= LEVELS_DBM[0] && levelDbm <= LEVELS_DBM[1])) {
      throw parameters.refuse('spur', 'a frequency and a level in dBm, such as 1575.42M@-70');
    }
    return carrier(parseHz(frequency), levelDbm);
  });
}

/** About 10 ms, and no more than stays in the processor's cache. */
export function blockLength(sampleRateHz: number): number {
  return Math.min(2 ** 17, Math.ceil(sampleRateHz / 100));
}

/** The scene that a `sim:` address names, with the noise, spurs and mixer that any scene may have. */
export class Simulation {
  readonly scene: Scene;
  readonly mixer?: SimulatedMixer;
  private emitters: readonly Emitter[];
  private readonly noiseDbmPerMhz: number;
  private readonly seed: number;
  private floor?: NoiseFloor;

  constructor(address: Address) {
    const { target, parameters } = address;
    const make = SCENES.get(target.toLowerCase());
    if (!make) {
      const names = [...SCENES.keys()].map((name) => `sim:${name}`).join(', ');
      throw new LimitlineError(`The simulator has no "${target}". Choose from ${names}.`);
    }
    this.seed = parameters.integer('seed', 0, 2 ** 31 - 1) ?? 1;
    this.scene = make(parameters, this.seed);
    this.mixer = SimulatedMixer.of(address);
    this.emitters = [...this.scene.emitters, ...spurs(parameters)];
    this.noiseDbmPerMhz =
      parameters.number('noise', ...LEVELS_DBM) ?? this.scene.noiseDbmPerMhz ?? -90;
  }

  /** Puts a signal generator in the place of the antenna, and so of the scene and its spurs. */
  feed(hz: number, levelDbm: number): void {
    this.emitters = [carrier(hz, levelDbm)];
  }

  /** Gives any stretch of the samples, in volts. The views of one simulation share their rate. */
  through(tuned: Tuned): (firstIndex: number, count: number) => Float32Array {
    const view = directView(tuned);
    checkStream(view);
    if (view.sampleRateHz > MAX_RATE_HZ) {
      throw new LimitlineError(
        `The simulator runs at up to ${formatRate(MAX_RATE_HZ)}. Give a lower --rate.`,
      );
    }
    const floor = (this.floor ??= new NoiseFloor(this.noiseDbmPerMhz, view, this.seed));
    const { emitters, mixer } = this;
    const renderers =
      mixer?.through(emitters, view) ?? emitters.flatMap((emitter) => emitter(view) ?? []);
    // Each tuning gets noise of its own.
    const noiseIndex = Math.round(view.centerHz);
    return (firstIndex, count) => {
      const samples = floor.samples(noiseIndex + firstIndex, count);
      for (const render of renderers) render(samples, firstIndex);
      return samples;
    };
  }
}
