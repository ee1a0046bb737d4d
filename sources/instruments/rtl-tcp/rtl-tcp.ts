import type { Socket } from 'node:net';
import { defer, filter, map, Subject, type Observable } from 'rxjs';
import { LimitlineError } from '../../../src/errors.js';
import type { SampleBlock, Stream } from '../../../src/model/block.js';
import type { FrequencyRange } from '../../../src/model/range.js';
import { formatRate } from '../../../src/units.js';
import type { InputOptions } from '../../input.js';
import type { Tuner, Tuning } from '../../tuner.js';
import { endpointOf } from '../address.js';
import { dropWhenOutrun } from '../backlog.js';
import { connect } from '../connect.js';
import { directBranchOf } from '../direct-sampling.js';
import { chooseGain } from '../gain.js';
import { timeoutOf, type TunerDriver } from '../instrument.js';
import { requireTunable } from '../live-input.js';
import { tellFacts, tunerFacts, tuningFacts } from '../radio-facts.js';
import { nowSeconds, SampleClock } from '../sample-clock.js';
import { SocketReader } from '../socket-reader.js';
import { withHfPath, type Dongle } from './dongles.js';
import { encode, gainCommands, readGreeting, type Command } from './protocol.js';

/** The fastest that an RTL-SDR runs without losing samples. */
const DEFAULT_RATE_HZ = 2.4e6;
/** The server takes samples from USB, and loses them, this many at a time. */
const USB_BLOCK_SAMPLES = 131_072;
const MAX_BEHIND_SECONDS = 10;

interface Link {
  readonly name: string;
  readonly socket: Socket;
  readonly reader: SocketReader;
}

interface Settings extends InputOptions {
  /** For the command to arrive and the tuner chip to lock. */
  readonly lockSeconds: number;
  readonly correctionPpm: number;
  readonly directBranch?: number;
}

class RtlTcpTuner implements Tuner {
  readonly name: string;
  readonly sampleRateHz: number;
  readonly bandwidthHz?: number;
  readonly ranges: readonly FrequencyRange[];
  readonly gainsDb: readonly number[];
  readonly gainDb?: number;
  readonly settleSeconds: number;
  private readonly clock: SampleClock;
  private readonly runs$ = new Subject<Omit<SampleBlock, 'stream'>>();

  constructor(
    private readonly link: Link,
    private readonly dongle: Dongle,
    private readonly settings: Settings,
  ) {
    const askedRateHz = settings.sampleRateHz ?? DEFAULT_RATE_HZ;
    this.name = link.name;
    this.sampleRateHz = dongle.trueRate(askedRateHz);
    this.bandwidthHz = dongle.filterHz?.(this.sampleRateHz);
    this.ranges = dongle.ranges;
    this.gainsDb = dongle.gainsDb;
    this.gainDb = chooseGain(link.name, dongle.gainsDb, settings);
    const blockSeconds = USB_BLOCK_SAMPLES / this.sampleRateHz;
    this.settleSeconds = settings.lockSeconds + blockSeconds;
    this.clock = new SampleClock(nowSeconds(), blockSeconds);
    tellFacts(settings.transcript, {
      Tuner: dongle.chip,
      Samples: `${8 * dongle.bytesPerValue} bits`,
      ...tunerFacts(this),
      'Read back': 'nothing; the protocol has no replies',
    });
    // Settings outlive a connection, so none is left as the last program had it. Direct sampling
    // comes first, as switching it off starts the tuner anew, in automatic gain.
    this.send([
      ['directSampling', settings.directBranch ?? 0],
      ['sampleRateHz', askedRateHz],
      ['digitalAgc', 0],
      ['testMode', 0],
      ['correctionPpm', settings.correctionPpm],
    ]);
    // rsp_tcp applies its own AGC setting again after every other command.
    if (dongle.isRsp) this.send([['rspAgc', 0]]);
    if (!settings.directBranch) this.send([['manualGain', 1]]);
    this.receive(dongle.bytesPerValue).catch((error: unknown) => this.runs$.error(error));
  }

  private send(commands: readonly Command[]): void {
    for (const command of commands) {
      this.settings.transcript?.(
        'sent',
        `${encode(command).toString('hex')} (${command.join(' ')})`,
      );
    }
    this.link.socket.write(Buffer.concat(commands.map(encode)));
  }

  /** Reads on between tunings too: a socket that waits makes the server lose samples unseen. */
  private async receive(bytesPerValue: 1 | 2): Promise<never> {
    const silence = `${this.name} stopped sending samples. Plug the dongle in again and restart rtl_tcp.`;
    const count = Math.ceil(this.sampleRateHz / 100);
    for (let firstIndex = 0; ; firstIndex += count) {
      const { buffer } = await this.link.reader.bytes(2 * bytesPerValue * count, silence);
      const lost = this.clock.observe(nowSeconds(), (firstIndex + count) / this.sampleRateHz);
      this.checkPace();
      const samples = bytesPerValue === 1 ? new Uint8Array(buffer) : new Int16Array(buffer);
      this.runs$.next({ samples, firstIndex, breakBefore: lost ? 'gap' : undefined });
    }
  }

  private checkPace(): void {
    const rate = formatRate(this.sampleRateHz);
    if (this.clock.tooFast) {
      throw new LimitlineError(
        `${this.name} sends more than ${rate}. If it is rsp_tcp with -b 16, add -E to its options.`,
      );
    }
    if (this.clock.behindSeconds > MAX_BEHIND_SECONDS) {
      throw new LimitlineError(
        `${this.name} cannot keep up ${rate}. Give a lower --rate, or use a faster network.`,
      );
    }
  }

  tune({ centerHz: askedHz, gainDb: askedDb = this.gainDb }: Tuning): Observable<SampleBlock> {
    return defer(() => {
      requireTunable(this, askedHz);
      const { name, sampleRateHz, dongle } = this;
      const centerHz = Math.round(askedHz);
      const gainDb = chooseGain(name, this.gainsDb, { gainDb: askedDb });
      this.send([
        ['centerHz', centerHz],
        ...(gainDb === undefined ? [] : gainCommands(dongle, gainDb)),
      ]);
      tellFacts(this.settings.transcript, tuningFacts({ centerHz, gainDb }));
      const settled = this.clock.streamSecondsAt(nowSeconds()) + this.settleSeconds;
      const stream: Stream = {
        sampleRateHz,
        centerHz,
        complex: true,
        passbandHz: this.bandwidthHz,
        origin: { name, gainDb, warnings: dongle.warnings },
      };
      return this.runs$.pipe(
        filter(({ firstIndex }) => firstIndex >= settled * sampleRateHz),
        map((run) => ({ ...run, stream })),
        dropWhenOutrun(),
      );
    });
  }

  async close(): Promise<void> {
    this.runs$.complete();
    this.link.socket.destroy();
  }
}

/** `rtl-tcp://HOST:PORT`: rtl_tcp, or SDRplay's rsp_tcp. */
export const rtlTcp: TunerDriver = (address, options) => {
  const { name, parameters } = address;
  const endpoint = endpointOf(address, 1234);
  const timeoutSeconds = timeoutOf(address);
  const lockSeconds = parameters.number('settle', 0, 10) ?? 0.08;
  const correctionPpm = parameters.integer('ppm', -1000, 1000) ?? 0;
  const directBranch = directBranchOf(address);
  const isBlogV4 = parameters.choice('model', ['v4']) !== undefined;
  return async () => {
    const remedy = 'Start rtl_tcp there, and check the port.';
    const socket = await connect(name, endpoint, { timeoutSeconds, remedy });
    try {
      const reader = new SocketReader(name, socket, timeoutSeconds);
      const greeted = await readGreeting(name, reader, options.transcript);
      const dongle = withHfPath(name, greeted, { directBranch, isBlogV4 });
      const settings = { ...options, lockSeconds, correctionPpm, directBranch };
      return new RtlTcpTuner({ name, socket, reader }, dongle, settings);
    } catch (error) {
      socket.destroy();
      throw error;
    }
  };
};
