import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { defer, filter, firstValueFrom, map, Subject, type Observable } from 'rxjs';
import { LimitlineError } from '../../../src/errors.js';
import { checkStream, type SampleBlock, type Stream } from '../../../src/model/block.js';
import { packagePath } from '../../../src/package-root.js';
import { formatHz, formatRate } from '../../../src/units.js';
import type { InputOptions, Transcript } from '../../input.js';
import type { Tuner, Tuning } from '../../tuner.js';
import { dropWhenOutrun } from '../backlog.js';
import { directBranchOf } from '../direct-sampling.js';
import { chooseGain } from '../gain.js';
import { failIfSilent, timeoutOf, type TunerDriver } from '../instrument.js';
import { skipSeconds } from '../length.js';
import { requireTunable } from '../live-input.js';
import { tellFacts, tunerFacts } from '../radio-facts.js';
import type { Abilities, DeviceSettings, Order, Report, WorkerSettings } from './messages.js';

/** Some radios load their FPGA when opened. */
const OPEN_SECONDS = 60;
const CLOSE_MS = 3000;
/** Drivers scale to ±1, which leaves an 8-bit converter's top code at 127/128. */
const RAILS = { low: -0.99, high: 0.99 };

/** The main thread's end of the worker that holds the radio. */
class DeviceThread {
  readonly reports$ = new Subject<Report>();
  private readonly worker: Worker;
  private readonly ended: Promise<unknown>;
  private orders = 0;

  constructor(settings: DeviceSettings, transcript?: Transcript) {
    const unseenBytes = new Int32Array(new SharedArrayBuffer(4));
    const workerData: WorkerSettings = {
      ...settings,
      unseenBytes,
      transcribed: Boolean(transcript),
    };
    this.worker = new Worker(packagePath('dist/sources/instruments/soapy/worker.js'), {
      workerData,
    });
    this.ended = new Promise((resolve) => this.worker.on('exit', resolve));
    this.worker.on('error', (error) => this.reports$.error(error));
    this.worker.on('message', (report: Report) => {
      if (report.type === 'samples') Atomics.sub(unseenBytes, 0, report.samples.buffer.byteLength);
      if (report.type === 'said') transcript?.(...report.line);
      else if (report.type === 'failed') this.reports$.error(new LimitlineError(report.message));
      else this.reports$.next(report);
    });
  }

  tune({ name, sampleRateHz, bandwidthHz }: Tuner, tuning: Tuning): Observable<SampleBlock> {
    const id = ++this.orders;
    this.worker.postMessage({ type: 'tune', id, tuning } satisfies Order);
    let stream: Stream | undefined;
    return this.reports$.pipe(
      filter((report) => report.type === 'samples'),
      filter((report) => report.id === id),
      map(
        ({ tuning: { centerHz, gainDb, warnings }, samples, firstIndex, gapBefore, overrange }) => {
          stream ??= {
            sampleRateHz,
            centerHz,
            complex: true,
            rails: RAILS,
            passbandHz: bandwidthHz,
            origin: { name, gainDb, warnings },
          };
          return {
            stream,
            samples,
            firstIndex,
            overrange,
            breakBefore: gapBefore ? 'gap' : undefined,
          };
        },
      ),
    );
  }

  async close(): Promise<void> {
    this.worker.postMessage({ type: 'close' } satisfies Order);
    await Promise.race([this.ended, sleep(CLOSE_MS, undefined, { ref: false })]);
    this.worker.unref();
  }
}

async function abilitiesOf(
  { name, bandwidthHz: askedFilterHz }: DeviceSettings,
  thread: DeviceThread,
  options: InputOptions,
): Promise<Abilities> {
  const { abilities } = await firstValueFrom(
    thread.reports$.pipe(
      filter((report) => report.type === 'opened'),
      failIfSilent(name, OPEN_SECONDS, 'Its driver hangs: plug the radio in again.'),
    ),
  );
  const { sampleRateHz, bandwidthHz } = abilities;
  checkStream({ sampleRateHz, centerHz: 0, complex: true });
  const askedHz = options.sampleRateHz ?? sampleRateHz;
  if (Math.abs(askedHz / sampleRateHz - 1) > 1e-4) {
    options.onWarning?.(
      `${name} cannot run at ${formatRate(askedHz)}, so it runs at ${formatRate(sampleRateHz)}.`,
    );
  }
  if (askedFilterHz && bandwidthHz && Math.abs(askedFilterHz / bandwidthHz - 1) > 1e-2) {
    options.onWarning?.(
      `${name} has no filter of ${formatHz(askedFilterHz)}, so it uses one of ${formatHz(bandwidthHz)}.`,
    );
  }
  return abilities;
}

/** `soapy:driver=NAME,...`: any radio that has a SoapySDR module. */
export const soapy: TunerDriver = (address, options) => {
  const { name, target, parameters } = address;
  // Without a driver every module searches for radios, and some do that on the network.
  const driver = /(?:^|,)\s*driver=(\w+)/.exec(target)?.[1];
  if (!driver) {
    throw new LimitlineError(`${name} names no driver. Write it as soapy:driver=hackrf.`);
  }
  const timeoutSeconds = timeoutOf(address);
  const settleSeconds = parameters.number('settle', 0, 10) ?? 0.05;
  const settings: DeviceSettings = {
    name,
    deviceArguments: target,
    driver,
    channel: (options.channel ?? 1) - 1,
    sampleRateHz: options.sampleRateHz,
    bandwidthHz: parameters.hz('bandwidth'),
    antenna: parameters.text('antenna'),
    own: {
      amp: parameters.choice('amp', ['on', 'off']),
      rfgr: parameters.integer('rfgr', 0, 255),
      direct: directBranchOf(address),
    },
  };
  return async () => {
    const thread = new DeviceThread(settings, options.transcript);
    try {
      const { usualGainDb, ...abilities } = await abilitiesOf(settings, thread, options);
      const tuner: Tuner = {
        ...abilities,
        name,
        gainDb: chooseGain(name, abilities.gainsDb, {
          ...options,
          gainDb: options.gainDb ?? usualGainDb,
        }),
        settleSeconds,
        tune: ({ centerHz, gainDb = tuner.gainDb }) =>
          defer(() => {
            requireTunable(tuner, centerHz);
            return thread.tune(tuner, {
              centerHz,
              gainDb: chooseGain(name, tuner.gainsDb, { gainDb }),
            });
          }).pipe(
            dropWhenOutrun(),
            failIfSilent(name, timeoutSeconds, 'Check its cable and power.'),
            skipSeconds(settleSeconds),
          ),
        close: () => thread.close(),
      };
      tellFacts(options.transcript, tunerFacts(tuner));
      return tuner;
    } catch (error) {
      await thread.close();
      throw error;
    }
  };
};
