import { LimitlineError, messageOf } from '../../../../src/errors.js';
import type { Origin } from '../../../../src/model/block.js';
import { contains } from '../../../../src/model/range.js';
import { formatRange } from '../../../../src/units.js';
import type { InputOptions } from '../../../input.js';
import type { Address } from '../../address.js';
import { timeoutOf } from '../../instrument.js';
import type { Abilities, Scan, ScanRequest, SweptAnalyser } from '../analyser.js';
import { DEFAULT_ATTENUATION_DB } from '../choices.js';
import { filterFor, isShownAs, modelOf, pointSeconds, rbwCommand, type Model } from './models.js';
import { MOST_ATTENUATION_DB, Settings } from './settings.js';
import { Shell } from './shell.js';

const MOST_POINTS = 1001;
/** The unit hears nothing while it scans, so a longer scan is cut into pieces. */
const PIECE_SECONDS = 1.5;
const ATTEMPTS = 3;
const STEPS_PER_DB = 32;

const NOTES = [
  "The tinySA's external gain cannot be read, so it was set to 0 dB. Give any amplifier or pad in the set-up.",
  "The tinySA's spur removal was on: each point is the lower of two readings taken one after the other. A burst may read low or be missed, and the image of a wide emission may remain.",
];

interface Grid {
  readonly fromHz: number;
  readonly stepHz: number;
  readonly points: number;
}

/**
 * Steps are whole hertz, and at most half the filter: over a longer one the firmware would give the
 * greatest of several readings, at no one frequency.
 *
 * Zero span creeps by 1 Hz a point, over no more than a fifth of the filter. With no step at all,
 * the firmware waits for its trigger, does not settle between the two readings of spur removal, and
 * without that takes its first readings in one burst.
 */
function gridOf(request: ScanRequest, filterHz: number, piecePoints: number): Grid {
  if (request.fromHz === request.toHz) {
    const points = Math.min(request.points, piecePoints, filterHz / 5);
    return { fromHz: Math.round(request.fromHz - points / 2), stepHz: 1, points };
  }
  const fromHz = Math.floor(request.fromHz);
  const spanHz = request.toHz - fromHz;
  const steps = Math.max(request.points - 1, Math.ceil(spanHz / (filterHz / 2)));
  return { fromHz, stepHz: Math.ceil(spanHz / steps), points: steps + 1 };
}

class TinySa implements SweptAnalyser {
  readonly origin: Origin;
  readonly abilities: Abilities;
  private readonly settings: Settings;
  private readonly preampDb: number;
  private zeroDbm = NaN;
  /** An aborted scan runs on to the end of its piece, and the next command waits for that. */
  private idle: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();
  private closed?: Promise<void>;

  constructor(
    readonly name: string,
    private readonly shell: Shell,
    private readonly model: Model,
    input: { readonly attenuationDb: number; readonly preamp: boolean },
    private readonly options: InputOptions,
  ) {
    this.settings = new Settings(shell, model, input.preamp);
    this.preampDb = input.preamp ? (model.preampDb ?? 0) : 0;
    this.origin = { name, notes: NOTES };
    this.abilities = {
      model: model.name,
      range: model.range,
      fewestPoints: 2,
      mostPoints: MOST_POINTS,
      detectors: [],
      widestRbwHz: model.widestRbwHz,
      hasZeroSpan: true,
      flagsOverload: false,
      attenuationDb: input.attenuationDb,
      mostAttenuationDb: input.preamp ? 0 : MOST_ATTENUATION_DB,
    };
  }

  async start(): Promise<void> {
    await this.settings.remember();
    this.zeroDbm = await this.settings.prepare();
  }

  /** Undefined if a touch cut it short. */
  private async attempt(request: ScanRequest, check: () => void): Promise<Scan | undefined> {
    const { shell, model, abilities } = this;
    const filterHz = filterFor(model, request.rbwHz);
    const attenuationDb = Math.min(Math.ceil(request.attenuationDb), abilities.mostAttenuationDb);
    await shell.set(rbwCommand(model, filterHz), `attenuate ${attenuationDb}`);

    const eachSeconds = pointSeconds(model, filterHz);
    const piecePoints = Math.floor(PIECE_SECONDS / eachSeconds);
    const { fromHz, stepHz, points } = gridOf(request, filterHz, piecePoints);
    const levelsDbm = new Float32Array(points);
    const began = performance.now();
    for (let first = 0; first < points; first += piecePoints) {
      check();
      // It divides by the points and stops a step short. Only the offset from the start is a
      // float32, so in a piece this small a frequency is off by under a thousandth of a step.
      const count = Math.min(piecePoints, points - first);
      const startHz = fromHz + first * stepHz;
      const command = `scanraw ${startHz} ${startHz + count * stepHz} ${count}`;
      const readings = await shell.readings(command, count, eachSeconds);
      if (readings.length < count) return undefined;
      levelsDbm.set(
        readings.map((reading) => this.zeroDbm + reading / STEPS_PER_DB),
        first,
      );
    }
    const dwellSeconds = (performance.now() - began) / 1000 / points;

    // Only a scan is sure to bring the RBW that it shows up to date.
    const shownHz = await shell.number('rbw');
    const zeroSpan = request.fromHz === request.toHz;
    return {
      fromHz: zeroSpan ? request.fromHz : fromHz,
      toHz: zeroSpan ? request.toHz : fromHz + (points - 1) * stepHz,
      detector: 'sample',
      rbwHz: isShownAs(filterHz, shownHz) ? filterHz : shownHz,
      levelsDbm,
      dwellSeconds,
      sweeps: 1,
      gainDb: this.preampDb - (await shell.number('attenuate')),
      overloaded: false,
    };
  }

  private async run(request: ScanRequest, signal?: AbortSignal): Promise<Scan> {
    const { name, model } = this;
    if (!contains(model.range, request.fromHz) || !contains(model.range, request.toHz)) {
      throw new LimitlineError(
        `${name} cannot scan ${formatRange(request)}: a ${model.name} covers ${formatRange(model.range)}.`,
      );
    }
    const check = (): void => {
      signal?.throwIfAborted();
      this.closing.signal.throwIfAborted();
    };
    for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
      check();
      // The touch may have changed anything.
      if (attempt > 0) this.zeroDbm = await this.settings.prepare();
      const scan = await this.attempt(request, check);
      if (scan) return scan;
    }
    throw new LimitlineError(
      `${name} ended ${ATTEMPTS} scans in a row early. Keep hands and cables off its screen and its jog switch.`,
    );
  }

  scan(request: ScanRequest, signal?: AbortSignal): Promise<Scan> {
    const scan = this.idle.then(() => this.run(request, signal));
    return new Promise((resolve, reject) => {
      const abort = (): void => reject(signal?.reason as Error);
      signal?.addEventListener('abort', abort);
      this.idle = scan
        .then(resolve, reject)
        .finally(() => signal?.removeEventListener('abort', abort));
    });
  }

  close(): Promise<void> {
    this.closing.abort(new LimitlineError(`${this.name} is closed.`));
    return (this.closed ??= this.idle
      .then(() => this.settings.restore())
      .catch((error: unknown) =>
        this.options.onWarning?.(`The tinySA's settings were not put back. ${messageOf(error)}`),
      )
      .then(() => this.shell.close()));
  }
}

async function identify(shell: Shell, { transcript }: InputOptions): Promise<Model> {
  let version = await shell.ask('version');
  // Another program may have left half a line, which spoils the first try.
  if (!modelOf(version)) version = await shell.ask('version');
  const model = modelOf(version);
  if (!model) {
    throw new LimitlineError(
      `${shell.name} is not a tinySA: its version is "${version.join(' ').slice(0, 60)}". A NanoVNA looks the same on USB; check the port.`,
    );
  }
  transcript?.('fact', `Model: ${model.name}`);
  transcript?.('fact', `Firmware: ${version.join(', ')}`);
  transcript?.('fact', `Range: ${formatRange(model.range)}${model.ultra ? '' : ', at LOW'}`);
  return model;
}

/** `tinysa:PORT`: a tinySA, Ultra or Ultra+ on its USB serial port. */
export async function openTinySa(address: Address, options: InputOptions): Promise<SweptAnalyser> {
  const { name, target, parameters } = address;
  const timeoutSeconds = timeoutOf(address);
  const preamp = parameters.choice('preamp', ['on', 'off']) === 'on';
  const attenuationDb =
    parameters.integer('attenuation', 0, MOST_ATTENUATION_DB) ??
    (preamp ? 0 : DEFAULT_ATTENUATION_DB);
  parameters.refuseUnknown();
  if (preamp && attenuationDb > 0) {
    throw parameters.refuse('attenuation', '0 with preamp=on, as the LNA has no attenuator');
  }
  if (!target) {
    throw new LimitlineError(`${name} names no port. Write tinysa:/dev/ttyACM0 or tinysa:COM3.`);
  }

  const shell = await Shell.open(name, target, timeoutSeconds, options.transcript);
  let analyser: TinySa | undefined;
  try {
    const model = await identify(shell, options);
    if (preamp && model.preampDb === undefined) {
      throw parameters.refuse('preamp', 'off, as only an Ultra has one');
    }
    analyser = new TinySa(name, shell, model, { attenuationDb, preamp }, options);
    await analyser.start();
    return analyser;
  } catch (error) {
    await (analyser ?? shell).close();
    throw error;
  }
}
