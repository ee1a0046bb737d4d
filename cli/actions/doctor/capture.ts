import {
  finalize,
  takeUntil,
  takeWhile,
  tap,
  timer,
  Subject,
  switchMap,
  take,
  type Observable,
} from 'rxjs';
import { parseAddress } from '../../../sources/instruments/address.js';
import { DRIVERS } from '../../../sources/instruments/drivers.js';
import { failIfSilent } from '../../../sources/instruments/instrument.js';
import { nowSeconds } from '../../../sources/instruments/sample-clock.js';
import { openInput } from '../../../sources/open-input.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { mixerOf } from '../../../src/calibration/calibration.js';
import { LimitlineError } from '../../../src/errors.js';
import { sampleCount, type SampleBlock } from '../../../src/model/block.js';
import { centerFor } from './center.js';
import type { Visit } from './visit.js';

/** A radio's driver takes four seconds to notice a loss by the clock. */
const RADIO_SECONDS = 5;
const STREAM_SECONDS = 2;
const MAX_SECONDS = 60;
const PIPE_TIMEOUT_SECONDS = 10;
/** Some faults show only from the second record on. */
const SCOPE_RECORDS = 2;
const MAX_KEPT_BYTES = 2 ** 27;

/** A `stream` keeps to its own clock, and a `pipe` may; `records` and a simulation have none. */
export type Pace = 'stream' | 'pipe' | 'records' | 'simulated';

/** So many seconds of samples, known losses included, had come by this time. */
export interface Arrival {
  readonly clockSeconds: number;
  readonly streamSeconds: number;
}

/** Samples are measured only afterwards, so that our own work cannot upset their pace. */
export class Capture {
  /** As many from the start as there is room for. */
  readonly blocks: SampleBlock[] = [];
  readonly arrivals: Arrival[] = [];
  pace: Pace = 'stream';
  samples = 0;
  gaps = 0;
  lostSamples = 0;
  private bytes = 0;
  private nextIndex?: number;

  get isFull(): boolean {
    return this.bytes >= MAX_KEPT_BYTES;
  }

  add(block: SampleBlock, clockSeconds = nowSeconds()): void {
    const { firstIndex, breakBefore, stream } = block;
    const count = sampleCount(block);
    const lost =
      breakBefore === 'gap' ? Math.max(0, firstIndex - (this.nextIndex ?? firstIndex)) : 0;
    if (breakBefore === 'gap') this.gaps++;
    this.lostSamples += lost;
    this.samples += count;
    this.nextIndex = firstIndex + count;
    const before = this.arrivals.at(-1)?.streamSeconds ?? 0;
    this.arrivals.push({
      clockSeconds,
      streamSeconds: before + (count + lost) / stream.sampleRateHz,
    });
    if (!this.isFull) this.blocks.push(block);
    this.bytes += block.samples.byteLength;
  }
}

interface Source {
  readonly pace: Pace;
  readonly blocks$: Observable<SampleBlock>;
  /** By the clock, from the first block. Without it the source ends by itself. */
  readonly seconds?: number;
  close?(): Promise<void>;
}

function withParameter(address: string, name: string, value?: number): string {
  const [target, ...query] = address.split('?');
  const others = query
    .join('?')
    .split('&')
    .filter((pair) => pair && pair.split('=')[0] !== name);
  const pairs = value === undefined ? others : [...others, `${name}=${value}`];
  return pairs.length > 0 ? `${target}?${pairs.join('&')}` : target;
}

async function blocksAt(address: string, { input }: Visit): Promise<Observable<SampleBlock>> {
  const opened = await openInput(address, input);
  if (opened.kind === 'samples') return opened.blocks$;
  throw new LimitlineError(`${opened.name} gives spectra, not samples.`);
}

async function pipeOf(visit: Visit): Promise<Source> {
  const piped$ = await blocksAt(visit.address, visit);
  const remedy = 'Check that the program before the pipe runs and writes to its output.';
  const blocks$ = piped$.pipe(failIfSilent('The pipe', PIPE_TIMEOUT_SECONDS, remedy));
  return { pace: 'pipe', blocks$, seconds: STREAM_SECONDS };
}

async function sourceOf(visit: Visit): Promise<Source> {
  const { address, input } = visit;
  const driver = DRIVERS.get(address.split(':')[0].toLowerCase());
  if (!driver) return pipeOf(visit);
  const { scheme, parameters } = parseAddress(address);
  if (scheme === 'sim') return { pace: 'simulated', blocks$: await blocksAt(address, visit) };
  if (scheme === 'scpi') {
    const records = parameters.integer('records', 1, 1000) ?? SCOPE_RECORDS;
    return {
      pace: 'records',
      blocks$: await blocksAt(withParameter(address, 'records', records), visit),
    };
  }
  const seconds =
    parameters.number('seconds', 1e-3, MAX_SECONDS) ??
    (driver.tuner ? RADIO_SECONDS : STREAM_SECONDS);
  if (!driver.tuner) return { pace: 'stream', blocks$: await blocksAt(address, visit), seconds };
  const tuner = await openTuner(withParameter(address, 'seconds'), input);
  const blocks$ = tuner.tune({
    centerHz: input.centerHz ?? centerFor(tuner, mixerOf(visit.setup)),
  });
  return { pace: 'stream', blocks$, seconds, close: () => tuner.close() };
}

/** Fills `capture`, which keeps what came if the source fails. */
export async function takeCapture(visit: Visit, capture: Capture): Promise<void> {
  const { pace, blocks$, seconds, close } = await sourceOf(visit);
  capture.pace = pace;
  const began$ = new Subject<void>();
  const timeUp$ = began$.pipe(
    take(seconds ? 1 : 0),
    switchMap(() => timer(1000 * (seconds ?? 0))),
  );
  const note = (text: string): void => visit.input.transcript?.('received', text);
  const add = (block: SampleBlock): void => {
    const { firstIndex, breakBefore } = block;
    if (capture.samples === 0) note('the first samples');
    if (breakBefore)
      note(`${breakBefore === 'gap' ? 'a gap' : 'a new record'} before sample ${firstIndex}`);
    capture.add(block);
    began$.next();
  };
  try {
    await blocks$
      .pipe(
        tap(add),
        takeWhile(() => pace !== 'simulated' || !capture.isFull),
        takeUntil(timeUp$),
        takeUntil(visit.stop$),
        finalize(() => note(`${capture.samples} samples in all`)),
      )
      .forEach(() => {});
  } finally {
    await close?.();
  }
}
