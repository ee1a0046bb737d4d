import { setTimeout as sleep } from 'node:timers/promises';
import { Observable, type Subscriber } from 'rxjs';
import { LimitlineError } from '../../../src/errors.js';
import { highest } from '../../../src/hold/slot.js';
import { HEALTHY } from '../../../src/model/health.js';
import { antennaHz } from '../../../src/model/mixer.js';
import type { Spectrum } from '../../../src/model/spectrum.js';
import type { SweptAnalyser } from '../../instruments/analysers/analyser.js';
import { RECONNECTED, reconnectWaitMs } from '../../instruments/reconnect.js';
import type { AnalyserPlan } from './plan.js';
import { Scanner } from './scanner.js';
import { planOf, type AnalyserSweepOptions } from './sweep-analyser.js';

export type WatchOptions = Omit<
  AnalyserSweepOptions,
  'results$' | 'resume' | 'onProgress' | 'dwellSeconds' | 'untilStable'
>;

/** A level this much higher than any that was listened to may be a device that has begun to send. */
const NEW_SIGNAL_DB = 6;
/** An analyser with no flag is tested for overload this often. */
const OVERLOAD_TEST_MS = 60_000;

class Watch {
  private readonly scanner: Scanner;
  private listenedLevel: number;
  private testedAtMs = -Infinity;

  constructor(
    analyser: SweptAnalyser,
    private readonly plan: AnalyserPlan,
    private readonly signal: AbortSignal,
    private readonly onWarning?: (message: string) => void,
  ) {
    const { mixer, periodSeconds } = plan.options;
    const origin = { live: true, periodSeconds };
    this.scanner = new Scanner(analyser, { mixer, signal, onWarning, origin });
    this.listenedLevel = periodSeconds === undefined ? -Infinity : Infinity;
  }

  /** An instrument that never gave a sweep is not lost but wrongly set, so its error stands. */
  async run(subscriber: Subscriber<readonly Spectrum[]>): Promise<never> {
    subscriber.next(await this.cycle());
    for (let failures = 0; ;) {
      try {
        const spectra = await this.cycle();
        if (failures > 0) this.onWarning?.(RECONNECTED);
        subscriber.next(failures > 0 ? spectra.map(afterGap) : spectra);
        failures = 0;
      } catch (error) {
        if (!(error instanceof LimitlineError)) throw error;
        if (failures === 0) this.onWarning?.(`${error.message} Trying to reconnect.`);
        await sleep(reconnectWaitMs(failures++), undefined, { signal: this.signal });
      }
    }
  }

  /** One sweep with each detector. They are handed on together, so no pass comes before the last. */
  private async cycle(): Promise<Spectrum[]> {
    const { scanner, plan } = this;
    if (performance.now() - this.testedAtMs > OVERLOAD_TEST_MS) {
      await scanner.checkOverload();
      this.testedAtMs = performance.now();
    }
    const spectra: Spectrum[] = [];
    for (const look of plan.scans()) spectra.push(...[(await scanner.take(look)) ?? []].flat());
    await this.listen(spectra.filter(({ rbwHz }) => rbwHz === spectra[0].rbwHz));
    return spectra.map((spectrum) => scanner.stamped(spectrum));
  }

  private async listen(spectra: readonly Spectrum[]): Promise<void> {
    const tops = spectra.map(({ levels }) => highest(levels));
    const top = Math.max(...tops);
    if (top < this.listenedLevel + NEW_SIGNAL_DB) return;
    this.listenedLevel = top;
    const { frequenciesHz, levels, rbwHz } = spectra[tops.indexOf(top)];
    const hz = antennaHz(this.plan.options.mixer, frequenciesHz[levels.indexOf(top)]);
    this.scanner.adopt(await this.scanner.listenAt({ hz, seenDbm: top }, Number(rbwHz)));
  }
}

function afterGap(spectrum: Spectrum): Spectrum {
  return { ...spectrum, health: { ...(spectrum.health ?? HEALTHY), gaps: 1 } };
}

/** Sweeps one span again and again, until unsubscribed, and reconnects to an analyser that is lost. */
export function watchAnalyser(
  analyser: SweptAnalyser,
  options: WatchOptions,
): Observable<readonly Spectrum[]> {
  const plan = planOf(analyser, { ...options, forLiveView: true });
  return new Observable((subscriber) => {
    const stop = new AbortController();
    for (const omission of plan.omissions) options.onWarning?.(omission);
    new Watch(analyser, plan, stop.signal, options.onWarning)
      .run(subscriber)
      .catch((error: unknown) => subscriber.error(error));
    return () => stop.abort();
  });
}
