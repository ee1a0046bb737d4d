import { readFile } from 'node:fs/promises';
import type { IncomingMessage, RequestListener } from 'node:http';
import { messageOf } from '../../src/errors.js';
import { worstOf } from '../../src/model/status.js';
import { packagePath } from '../../src/package-root.js';
import { Allowance } from './allowance.js';
import { refuseStranger, refuseWithoutToken, targetOf, type Refusal } from './guard.js';
import { formatMetrics, type Readings } from './metrics.js';

export interface RouteContext {
  readonly host: string;
  readonly token?: string;
  readings(): Readings;
}

interface Reply {
  readonly status: number;
  readonly type: string;
  readonly body: string | Buffer;
}

const TEXT = 'text/plain; charset=utf-8';

/** The whole bundle. No part of a request ever becomes part of a path. */
const BUNDLE = new Map([
  ['/', ['index.html', 'text/html; charset=utf-8']],
  ['/dashboard.js', ['dashboard.js', 'text/javascript; charset=utf-8']],
  ['/dashboard.css', ['dashboard.css', 'text/css; charset=utf-8']],
  ['/licenses.txt', ['licenses.txt', TEXT]],
]);

const HEADERS = {
  'Cache-Control': 'no-store',
  'Content-Security-Policy':
    "default-src 'self'; img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'Cross-Origin-Resource-Policy': 'same-origin',
  'Referrer-Policy': 'no-referrer',
  'X-Content-Type-Options': 'nosniff',
};

/** A result with its traces can take tens of milliseconds to write, which the measurement loses. */
const RESULTS_PER_SECOND = 4;
const RESULT_BURST = 20;

function refusal({ status, message }: Refusal): Reply {
  return { status, type: TEXT, body: `${message}\n` };
}

function json(value: object, status = 200): Reply {
  return { status, type: 'application/json', body: `${JSON.stringify(value)}\n` };
}

async function bundled([file, type]: string[]): Promise<Reply> {
  try {
    return { status: 200, type, body: await readFile(packagePath('dist', 'web', file)) };
  } catch {
    return refusal({ status: 503, message: 'The dashboard is not built. Run "npm run build".' });
  }
}

function dataRoutes(context: RouteContext): Map<string, () => Reply> {
  const allowance = new Allowance(RESULTS_PER_SECOND, RESULT_BURST);
  function result(): Reply {
    const { results } = context.readings();
    if (results.length === 0)
      return refusal({ status: 503, message: 'Nothing is measured yet. Try again.' });
    if (allowance.take()) return json(worstOf(results));
    const message = `Ask at most ${RESULTS_PER_SECOND} times a second, or use /healthz or /ws.`;
    return refusal({ status: 429, message });
  }
  function healthz(): Reply {
    const { results, health } = context.readings();
    const well = health.state === 'running' || health.state === 'ended';
    const verdict = results.length > 0 ? worstOf(results).verdict : undefined;
    return json({ ...health, verdict }, well ? 200 : 503);
  }
  function metrics(): Reply {
    return { status: 200, type: `${TEXT}; version=0.0.4`, body: formatMetrics(context.readings()) };
  }
  return new Map([
    ['/result', result],
    ['/healthz', healthz],
    ['/metrics', metrics],
  ]);
}

/** Answers plain HTTP. The dashboard's files hold no measurement, so they need no token. */
export function routes(context: RouteContext): RequestListener {
  const data = dataRoutes(context);

  async function answer(request: IncomingMessage): Promise<Reply> {
    const stranger = refuseStranger(request, context.host);
    if (stranger) return refusal(stranger);
    if (request.method !== 'GET' && request.method !== 'HEAD') {
      return refusal({ status: 405, message: 'Only GET. Commands go over the WebSocket at /ws.' });
    }
    const path = targetOf(request)?.pathname ?? '';
    const file = BUNDLE.get(path);
    if (file) return bundled(file);
    const route = data.get(path);
    if (!route) return refusal({ status: 404, message: `Try /, ${[...data.keys()].join(', ')}.` });
    const unknown = refuseWithoutToken(request, context.token);
    return unknown ? refusal(unknown) : route();
  }

  return (request, response) =>
    void answer(request)
      .catch((error: unknown) => refusal({ status: 500, message: messageOf(error) }))
      .then(({ status, type, body }) => {
        response.writeHead(status, { ...HEADERS, 'Content-Type': type }).end(body);
      });
}
