import { setImmediate } from 'node:timers/promises';
import { Observable, type Subscriber } from 'rxjs';
import { LimitlineError } from '../../../src/errors.js';
import { checkStream, type Origin, type SampleBlock } from '../../../src/model/block.js';
import { formatRate } from '../../../src/units.js';
import { endpointOf } from '../address.js';
import { connect } from '../connect.js';
import { timeoutOf, type InputDriver } from '../instrument.js';
import { reconnect } from '../reconnect.js';
import { originOf, reportChannel } from './channel-facts.js';
import { FAMILIES, FAMILY_NAMES, familyOf, type Family } from './families.js';
import { ScpiLink } from './link.js';
import type { Maker, ScopeRecord } from './maker.js';
import { Scope, SCPI_ERRORS } from './scope.js';

const BLOCK_POINTS = 2 ** 18;
const DEFAULT_RECORDS = 10;
/** Thinning halves the rate at least, and the rate that is stated may be rounded. */
const WHOLE_SHARE = 0.9;

/** A screen's record is thinned without a filter, so it aliases. */
async function checkRate(scope: Scope, maker: Maker, record: ScopeRecord): Promise<void> {
  const { sampleRateHz, codes } = record;
  scope.report('Rate', formatRate(sampleRateHz));
  scope.report('Points', String(codes.length));
  const takenHz = await scope.askNumber(maker.rateQuery);
  if (!takenHz || !(sampleRateHz < WHOLE_SHARE * takenHz)) return;
  const fault = `sent a record at ${formatRate(sampleRateHz)}, though it samples at ${formatRate(takenHz)}`;
  scope.doubt('thinned-record', fault);
}

/** Sets the oscilloscope up, and gives the way to take each record. */
async function setUp(
  scope: Scope,
  family: Family,
): Promise<() => Promise<{ record: ScopeRecord; origin: Origin }>> {
  const maker: Maker = FAMILIES[family];
  scope.report('Family', family);
  await scope.watchErrors(maker.errors ?? SCPI_ERRORS);
  await scope.set(...maker.setUp(scope.channel));
  const bandwidthHz = await maker.bandwidthHz(scope);
  reportChannel(scope, { bandwidthHz, ...(await maker.settings(scope)) });
  return async () => {
    const record = await maker.acquire(scope);
    // Its panel stays in the user's hands, so each record has its own settings.
    const settings = await maker.settings(scope);
    const probeFactor = record.probeFactor ?? settings.probeFactor;
    const facts = { bandwidthHz, ...settings, probeFactor };
    reportChannel(scope, facts);
    await checkRate(scope, maker, record);
    return { record, origin: originOf(scope, facts) };
  };
}

function* blocksOf(
  record: ScopeRecord,
  origin: Origin,
  firstIndex: number,
): Generator<SampleBlock> {
  const { codes, voltsPerCode, zeroVolts, rails } = record;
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
  const { channel = 1, endless, transcript } = options;
  const endpoint = endpointOf(address, 5025);
  const timeoutSeconds = timeoutOf(address, 10);
  const records = parameters.integer('records', 1, 1e9) ?? (endless ? Infinity : DEFAULT_RECORDS);
  const family = parameters.choice('family', FAMILY_NAMES);
  const lenient = parameters.choice('checks', ['stop', 'warn']) === 'warn';
  if ((options.sampleRateHz ?? options.centerHz ?? options.gainDb) !== undefined) {
    throw new LimitlineError(
      `${name} is set up on its own panel. Leave out --rate, --center and --gain.`,
    );
  }

  async function acquire(subscriber: Subscriber<SampleBlock>): Promise<void> {
    const remedy = 'Check the port: 4000 for Tektronix, 5555 for Rigol, 5025 for the others.';
    const socket = await connect(name, endpoint, { timeoutSeconds, remedy });
    subscriber.add(() => socket.destroy());
    const link = new ScpiLink(name, socket, timeoutSeconds, transcript);
    const identity = await link.text('*IDN?');
    const scope = new Scope(link, { identity, channel, lenient, transcript });
    scope.report('Identity', identity);
    const take = await setUp(scope, family ?? familyOf(name, identity));
    for (let taken = 0, firstIndex = 0; taken < records; taken++) {
      const { record, origin } = await take();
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
