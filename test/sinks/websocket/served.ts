import { of, Subject } from 'rxjs';
import { onTestFinished } from 'vitest';
import { toWebSocket, type WebSocketOptions } from '../../../sinks/websocket/to-websocket.js';
import type { Result } from '../../../src/model/result.js';
import { resultAt } from '../../support/live.js';

/** A sink on a free port, subscribed as a library user would, to results that the test makes. */
export async function served(options: WebSocketOptions = {}) {
  const warnings: string[] = [];
  const sink = toWebSocket({
    port: 0,
    health$: of({ state: 'running' } as const),
    onWarning: (message) => warnings.push(message),
    ...options,
  });
  onTestFinished(() => sink.close());
  const results$ = new Subject<Result | Result[]>();
  results$.subscribe(sink);
  const read = (levelDbm: number) => results$.next(resultAt(levelDbm));
  return { sink, url: await sink.url, results$, read, warnings };
}
