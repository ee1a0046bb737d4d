import {
  BehaviorSubject,
  finalize,
  firstValueFrom,
  ReplaySubject,
  Subject,
  takeUntil,
  tap,
  type Observable,
} from 'rxjs';
import { measure, type Measurable, type MeasureOptions } from '../../operators/measure.js';
import { LiveView } from '../../sinks/terminal/live-view.js';
import { plainText } from '../../sinks/terminal/text.js';
import { toWebSocket, type WebSocketSink } from '../../sinks/websocket/to-websocket.js';
import type { OpenedInput } from '../../sources/file.js';
import type { Result } from '../../src/model/result.js';
import type { Trace } from '../../src/model/trace.js';
import type { InputHealth } from '../../src/protocol/messages.js';
import { finish } from '../measurement/finish.js';
import { measureOptionsOf, optionCheckOf, type Job, type OptionCheck } from '../measurement/job.js';
import { forLongRun } from '../measurement/long-run.js';
import { noteFallback } from '../options/engine-options.js';
import type { ServeFlags } from '../options/serve-options.js';
import { classChoices, type Remote } from './remote.js';
import { SIGNALS } from './signals.js';

/** 10 ms, and up to 30 ms in a fast stream, which leaves less time for each update. */
function updateSecondsAt(sampleRateHz: number): number {
  return 0.01 * Math.min(3, Math.max(1, sampleRateHz / 50e6));
}

/** npm repeats a Ctrl-C to its child. Only one that comes later than this kills the process. */
const GRACE_MS = 3000;

export interface ServedInput
  extends Pick<MeasureOptions, 'warnings$' | 'resume'>, Pick<OpenedInput, 'took'> {
  readonly name: string;
  /** Without it, clients can only watch. */
  readonly remote?: Remote;
}

export function tell(message: string): void {
  console.error(plainText(message));
}

/** The terminal has closed. Failing to print there must not keep `--out` from being written. */
function forgetTerminal(): void {
  for (const stream of [process.stdout, process.stderr]) {
    stream.removeAllListeners('error').on('error', () => {});
  }
}

/** A running measurement with its dashboard and its view in the terminal. */
export class Served {
  /** The latest results, one for each class. */
  readonly results$ = new BehaviorSubject<readonly Result[]>([]);
  private readonly health$ = new BehaviorSubject<InputHealth>({ state: 'starting' });
  private readonly traces$ = new Subject<Trace>();
  private readonly stop$ = new ReplaySubject<void>(1);
  private readonly check: OptionCheck;
  private sink?: WebSocketSink;
  private readonly stopping = new AbortController();
  /** Aborted once the run is stopped. */
  readonly signal = this.stopping.signal;

  constructor(
    private readonly job: Job,
    private readonly input: ServedInput,
  ) {
    this.check = optionCheckOf(job, input);
  }

  /** Opens the port, unless told not to, and prints where to connect. */
  async listen({ port, host, token, dashboard }: ServeFlags): Promise<void> {
    if (!dashboard) return;
    const { traces$, health$, input, job } = this;
    const sink = toWebSocket({
      ...{ port, host, token, traces$, health$ },
      input: input.name,
      classes: classChoices(job.judging.limits).map(({ id, title }) => ({ id, title })),
      controls: input.remote?.controls,
      onWarning: tell,
    });
    const url = await sink.url;
    this.sink = sink;
    tell(`Dashboard: ${url}  (WebSocket at /ws; Ctrl-C stops)`);
  }

  showHealth(change: Partial<InputHealth>): void {
    this.health$.next({ ...this.health$.value, ...change });
  }

  /** Ends the run as Ctrl-C does. */
  stop(): void {
    this.stopping.abort();
    this.stop$.next();
  }

  /** The results of an input that starts now, until it ends or the run is stopped. */
  measured(
    input$: Observable<Measurable>,
    own: Pick<MeasureOptions, 'resume' | 'pace' | 'live' | 'updateSeconds'> = {},
  ): Observable<Result[]> {
    const { name, warnings$, resume, remote } = this.input;
    const watched = { updateSecondsAt, onTrace: (trace: Trace) => this.traces$.next(trace) };
    return input$.pipe(
      takeUntil(this.stop$),
      forLongRun(),
      tap<Measurable>(this.check.see),
      measure({
        ...measureOptionsOf(this.job, name, this.check.facts$),
        ...remote?.commands,
        ...(own.pace !== 'last' && watched),
        ...{ warnings$, resume, ...own },
        onHealth: (health) => this.showHealth(health),
      }),
    );
  }

  run(input$: Observable<Measurable>, options?: { linger?: boolean }): Promise<void> {
    return this.show(this.measured(input$), options);
  }

  /**
   * Shows results until they end. Then it writes and prints the last, sets the exit status and
   * closes the port. With `linger`, the port stays open until it is stopped.
   */
  async show(results$: Observable<Result[]>, { linger = false } = {}): Promise<void> {
    const unlisten = (): void => SIGNALS.forEach((signal) => process.off(signal, interrupt));
    const interrupt = (signal: NodeJS.Signals): void => {
      if (signal === 'SIGHUP') forgetTerminal();
      setTimeout(unlisten, GRACE_MS).unref();
      this.stop();
    };
    for (const signal of SIGNALS) process.on(signal, interrupt);
    try {
      await this.follow(results$);
      await finish(this.results$.value, this.job.output);
      if (linger && this.sink && !this.signal.aborted) {
        tell('The input has ended. The dashboard stays up until Ctrl-C.');
        await firstValueFrom(this.stop$);
      }
    } finally {
      await this.sink?.close();
    }
  }

  private async follow(results$: Observable<Result[]>): Promise<void> {
    const { receiver, output } = this.job;
    await noteFallback(receiver);
    const view = new LiveView(output.json ? process.stderr : process.stdout);
    const watching = this.health$.subscribe((health) => view.setHealth(health));
    const close = (): void => {
      watching.unsubscribe();
      view.close();
      this.results$.complete();
    };
    try {
      await results$.pipe(finalize(close)).forEach((results) => {
        this.sink?.next(results);
        view.setResults(results);
        this.results$.next(results);
      });
      this.sink?.complete();
    } catch (error) {
      // What was measured is kept, but an earlier file is not replaced by an empty result.
      if (this.results$.value[0]?.traces.length) await finish(this.results$.value, output);
      throw error;
    }
  }
}
