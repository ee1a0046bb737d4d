import { LimitlineError } from '../../../src/errors.js';
import { formatRate } from '../../../src/units.js';
import type { Tuning } from '../../tuner.js';
import { nowSeconds } from '../sample-clock.js';
import type { Channel } from './channel.js';
import type { Configuration } from './configure.js';
import type { Tuned } from './messages.js';
import { Pace } from './pace.js';

const TIMEOUT = -1;
const CORRUPTION = -3;
const OVERFLOW = -4;
const HAS_TIME = 4;
const READ_TIMEOUT_US = 100_000;

export interface Reading {
  readonly count: number;
  /** Samples were lost before these. */
  readonly lost: boolean;
  /** The clock shows a loss, but not where. */
  readonly lagging?: boolean;
}

/** Tunes and reads a radio that is configured. */
export class SoapyDevice {
  private readonly sampleRateHz: number;
  private readonly pace: Pace;
  private stream: unknown;
  private active = false;
  /** When the next sample is due, by the radio's own clock. */
  private due?: { readonly timeNs: bigint; readonly samples: number };

  constructor(
    private readonly channel: Channel,
    private readonly configuration: Configuration,
  ) {
    this.sampleRateHz = configuration.abilities.sampleRateHz;
    this.stream = channel.setUpStream();
    this.pace = new Pace(channel.ofDevice('getStreamMTU', this.stream) / this.sampleRateHz);
  }

  /** On a new stream: SoapyHackRF serves old buffers again after a mere stop and start. */
  tune({ centerHz, gainDb: askedDb }: Tuning): Tuned {
    const { channel, configuration } = this;
    const { gain } = configuration;
    if (this.active) this.close();
    // Before the frequency, as closing a Pluto's stream powers its oscillator down.
    this.stream ??= channel.setUpStream();
    // Some radios keep a gain table for each band, so the gain comes second.
    channel.set('frequency', 'setFrequency', centerHz, null);
    const gainDb = askedDb === undefined ? undefined : gain.set(askedDb);
    this.pace.restart(nowSeconds());
    this.active = channel.ofDevice('activateStream', this.stream, 0, 0, 0) === 0;
    if (!this.active) throw channel.failure('start', 'Plug it in again.');
    const warning = gainDb === undefined ? undefined : gain.warningAt?.(gainDb);
    const warnings = configuration.warnings.concat(warning ?? []);
    return { centerHz: channel.get('getFrequency'), gainDb, warnings };
  }

  /** Reads as much as has come into the start of `values`, waiting 0.1 s at most. */
  read(values: Float32Array): Reading {
    const { channel, stream } = this;
    const [flags, timeNs] = [[0], [0]];
    const count = channel.soapy.call(
      'readStream',
      channel.device,
      stream,
      [values],
      values.length / 2,
      flags,
      timeNs,
      READ_TIMEOUT_US,
    );
    if (count === TIMEOUT || count === 0) return { count: 0, lost: false };
    if (count === OVERFLOW || count === CORRUPTION) return { count: 0, lost: true };
    if (count < 0) throw channel.failure('read from', 'Check its cable and power.');
    if (flags[0] & HAS_TIME) return { count, lost: this.jumped(BigInt(timeNs[0]), count) };
    return { count, lost: false, lagging: this.lagged(count) };
  }

  /** Not every driver reports an overflow, but its timestamps may. */
  private jumped(timeNs: bigint, samples: number): boolean {
    const { due } = this;
    this.due = { timeNs, samples };
    if (!due) return false;
    const elapsed = (Number(timeNs - due.timeNs) / 1e9) * this.sampleRateHz;
    return elapsed - due.samples > 2;
  }

  /** Without them, only this computer's clock can tell. */
  private lagged(samples: number): boolean {
    const lost = this.pace.observe(nowSeconds(), samples / this.sampleRateHz);
    if (!this.pace.tooFast) return lost;
    throw new LimitlineError(
      `${this.channel.settings.name} sends more than ${formatRate(this.sampleRateHz)}, which its driver says that it runs at. Give another --rate.`,
    );
  }

  /** Ends the stream. The radio stays open. */
  close(): void {
    if (this.active) this.channel.ofDevice('deactivateStream', this.stream, 0, 0);
    if (this.stream) this.channel.ofDevice('closeStream', this.stream);
    this.active = false;
    this.stream = this.due = undefined;
  }
}
