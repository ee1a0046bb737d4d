import { setImmediate } from 'node:timers/promises';
import { Observable, type Subscriber } from 'rxjs';
import { LimitlineError } from '../../../src/errors.js';
import { checkStream, type Origin, type SampleBlock } from '../../../src/model/block.js';
import { ONE_VOLT_PEAK_DBM } from '../../../src/units.js';
import { frontEndFacts } from '../../formats/oscilloscope/front-end.js';
import { endpointOf } from '../address.js';
import { connect } from '../connect.js';
import { timeoutOf, type InputDriver } from '../instrument.js';
import { reconnect } from '../reconnect.js';
import { ScpiLink } from './link.js';
import type { Maker, ScopeRecord } from './maker.js';
import { infiniium, infiniiVision } from './makers/keysight.js';
import { rigol } from './makers/rigol.js';
import { rohdeSchwarzBench, rohdeSchwarzLab } from './makers/rohde-schwarz.js';
import { siglent } from './makers/siglent.js';
import { tektronix } from './makers/tektronix.js';

/** The first that knows the oscilloscope's identity is used. */
const MAKERS = [
  infiniiVision,
  infiniium,
  tektronix,
  rigol,
  siglent,
  rohdeSchwarzBench,
  rohdeSchwarzLab,
];

const BLOCK_POINTS = 2 ** 18;
const DEFAULT_RECORDS = 10;
const UNOBSERVED = "The time between the oscilloscope's records was not observed.";
const NOT_FIFTY_OHMS = {
  code: 'input-impedance',
  message:
    'The oscilloscope does not report a 50 Ω input. At 1 MΩ, levels hold only with a 50 Ω terminator on it.',
};

async function setUp(link: ScpiLink, channel: number): Promise<{ maker: Maker; origin: Origin }> {
  const identity = await link.text('*IDN?');
  const maker = MAKERS.find((candidate) => candidate.identity.test(identity));
  if (!maker) {
    throw new LimitlineError(
      `${link.name} is no Keysight, Tektronix, Rigol, Siglent or Rohde & Schwarz oscilloscope. Save its waveform to a file and analyze that.`,
    );
  }
  link.send('*CLS', ...maker.setUp(channel));
  const [query, fiftyOhms] = maker.impedance(channel);
  const terminated = fiftyOhms.test((await link.textIfKnown(query, identity)) ?? '');
  const origin = { name: link.name, fullScaleDbm: ONE_VOLT_PEAK_DBM, notes: [UNOBSERVED] };
  return { maker, origin: terminated ? origin : { ...origin, warnings: [NOT_FIFTY_OHMS] } };
}

function* blocksOf(record: ScopeRecord, scope: Origin, firstIndex: number): Generator<SampleBlock> {
  const { codes, voltsPerCode, zeroVolts, rails, probeFactor } = record;
  const origin = { ...scope, ...frontEndFacts(scope.name, { probeFactor }) };
  const sampleRateHz = Number(record.sampleRateHz.toPrecision(12));
  const stream = { sampleRateHz, centerHz: 0, complex: false, origin };
  checkStream(stream);
  for (let at = 0; at < codes.length; at += BLOCK_POINTS) {
    const samples = new Float32Array(Math.min(BLOCK_POINTS, codes.length - at));
    let overrange = false;
    for (let i = 0; i < samples.length; i++) {
      const code = codes[at + i];
      if (code <= rails.low || code >= rails.high) overrange = true;
      samples[i] = code * voltsPerCode + zeroVolts;
    }
    const breakBefore = at === 0 && firstIndex > 0 ? 'restart' : undefined;
    yield { stream, samples, firstIndex: firstIndex + at, overrange, breakBefore };
  }
}

/** `scpi://HOST:PORT`: one triggered record after another, in volts. The next is taken when the last is measured. */
export const scpi: InputDriver = (address, options) => {
  const { name, parameters } = address;
  const { channel = 1, endless } = options;
  const endpoint = endpointOf(address, 5025);
  const timeoutSeconds = timeoutOf(address, 10);
  const records = parameters.integer('records', 1, 1e9) ?? (endless ? Infinity : DEFAULT_RECORDS);
  if ((options.sampleRateHz ?? options.centerHz ?? options.gainDb) !== undefined) {
    throw new LimitlineError(
      `${name} is set up on its own panel. Leave out --rate, --center and --gain.`,
    );
  }

  async function acquire(subscriber: Subscriber<SampleBlock>): Promise<void> {
    const remedy = 'Check the port: 4000 for Tektronix, 5555 for Rigol, 5025 for the others.';
    const socket = await connect(name, endpoint, { timeoutSeconds, remedy });
    subscriber.add(() => socket.destroy());
    const link = new ScpiLink(name, socket, timeoutSeconds, options.transcript);
    const { maker, origin } = await setUp(link, channel);
    for (let taken = 0, firstIndex = 0; taken < records; taken++) {
      const record = await maker.acquire(link, channel);
      for (const block of blocksOf(record, origin, firstIndex)) {
        if (subscriber.closed) return;
        subscriber.next(block);
        await setImmediate();
      }
      firstIndex += record.codes.length;
    }
    subscriber.complete();
  }

  const connection$ = new Observable<SampleBlock>((subscriber) => {
    acquire(subscriber).catch((error: unknown) => subscriber.error(error));
  });
  const blocks$ = endless ? connection$.pipe(reconnect(options.onWarning)) : connection$;
  return { kind: 'samples', name, live: true, blocks$ };
};
