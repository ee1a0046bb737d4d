import { randomBytes } from 'node:crypto';
import { interval, map, skip, startWith, Subject, Subscription, switchMap, take } from 'rxjs';
import type { Observable, Observer } from 'rxjs';
import { LimitlineError, messageOf, requireInRange } from '../../src/errors.js';
import type { Result } from '../../src/model/result.js';
import type { Trace } from '../../src/model/trace.js';
import { packageVersion } from '../../src/package-root.js';
import {
  DEFAULT_HOST,
  DEFAULT_PORT,
  type ClassChoice,
  type Command,
  type InputHealth,
} from '../../src/protocol/messages.js';
import { Broadcast } from './broadcast.js';
import { isLoopback } from './guard.js';
import { LiveServer } from './server.js';

/** What clients may do. One that throws tells the client why. */
export interface Controls {
  reset?(): void;
  class?(id: string): void;
  release?(): void;
}

export interface WebSocketOptions {
  /** Default 8220; 0 picks a free one. */
  readonly port?: number;
  /** Default 127.0.0.1. */
  readonly host?: string;
  /** Clients must give it. Off loopback, one is made up if none is given. */
  readonly token?: string;
  /** The input's name, for people. */
  readonly input?: string;
  /** Calibrated traces from before the hold, for the live curves and the waterfall. */
  readonly traces$?: Observable<Trace>;
  /** Without it, the input counts as stalled when no result has come for two seconds. */
  readonly health$?: Observable<InputHealth>;
  readonly controls?: Controls;
  /** The choices for `controls.class`. */
  readonly classes?: readonly ClassChoice[];
  /** Default: `console.warn`. */
  readonly onWarning?: (message: string) => void;
}

export interface WebSocketSink extends Observer<Result> {
  /** Also takes one result for each of several classes. */
  next(results: Result | readonly Result[]): void;
  /** The dashboard's address, once the port is open. */
  readonly url: Promise<string>;
  close(): Promise<void>;
}

/** Counts ticks and not time, so that a thread that was busy is not taken for a silent input. */
function healthFrom(results$: Observable<unknown>): Observable<InputHealth> {
  const stalled$ = interval(250).pipe(
    skip(7),
    take(1),
    map((): InputHealth => ({ state: 'stalled', message: 'Results have stopped arriving.' })),
  );
  return results$.pipe(switchMap(() => stalled$.pipe(startWith({ state: 'running' } as const))));
}

function obey(command: Command, broadcast: Broadcast, options: WebSocketOptions): void {
  const { controls = {}, classes = [] } = options;
  if (!controls[command.type]) throw new Error(`This server does not take "${command.type}".`);
  if (broadcast.ended) throw new Error('The input has ended, so its result is final.');
  if (command.type !== 'release') broadcast.forgetTraces();
  if (command.type !== 'class') return controls[command.type]?.();
  // A class can also be the path of a limit file, which no client may name.
  if (classes.some(({ id }) => id === command.id)) return controls.class?.(command.id);
  throw new Error('That class is not one of those in the hello message.');
}

/**
 * Serves results on one port: the dashboard, the WebSocket at /ws, /result, /healthz and /metrics.
 * Given one result for each of several classes, all of these follow the worst verdict.
 * When the results end it goes on serving the last one, until `close`.
 *
 * ```ts
 * results$.subscribe(toWebSocket({ port: 8220 }));
 * ```
 */
export function toWebSocket(options: WebSocketOptions = {}): WebSocketSink {
  const { host = DEFAULT_HOST, input, classes = [], onWarning = console.warn } = options;
  const port = requireInRange('port', options.port ?? DEFAULT_PORT, 0, 65535);
  if (options.token === '') throw new LimitlineError('The token is empty. Give one, or none.');
  const token = options.token ?? (isLoopback(host) ? undefined : randomBytes(16).toString('hex'));
  const commands = (['reset', 'class', 'release'] as const).filter((c) => options.controls?.[c]);
  const version = packageVersion();
  const broadcast = new Broadcast({
    type: 'hello',
    protocol: 1,
    version,
    input,
    commands,
    classes,
  });
  const onCommand = (command: Command): void => obey(command, broadcast, options);
  const server = new LiveServer(broadcast, { port, host, token, onCommand, onWarning });

  const arrivals$ = new Subject<void>();
  const feeds = new Subscription();
  // A source's error reaches the results too, and is reported from there.
  const feed = <T>(values$: Observable<T> | undefined, next: (value: T) => void): void =>
    feeds.add(values$?.subscribe({ next, error: () => {} }));
  feed(options.health$ ?? healthFrom(arrivals$), (health) => broadcast.setHealth(health));
  feed(options.traces$, (trace) => broadcast.addTrace(trace));

  const end = (state: 'ended' | 'failed', message?: string): void => {
    feeds.unsubscribe();
    broadcast.end(state, message);
  };
  const stop = (): void => {
    end('failed', 'The server closed before the input ended.');
    broadcast.stop();
  };
  const url = server.listen().catch((error: unknown) => {
    stop();
    throw error;
  });

  return {
    url,
    next(results) {
      arrivals$.next();
      if (!broadcast.ended) broadcast.setResults([results].flat());
    },
    error(error: unknown) {
      onWarning(messageOf(error));
      end('failed', messageOf(error));
    },
    complete: () => end('ended'),
    async close() {
      stop();
      await url.catch(() => {});
      await server.close();
    },
  };
}
