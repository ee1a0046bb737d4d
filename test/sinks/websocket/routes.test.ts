import { once } from 'node:events';
import { get, type RequestOptions } from 'node:http';
import { describe, expect, it } from 'vitest';
import { channel3Results, listenTo } from '../../support/live.js';
import { served } from './served.js';

/** Unlike `fetch`, this sends the path and the Host header just as they are given. */
async function statusOf(url: string, options: RequestOptions) {
  const [response] = await once(get(url, { agent: false, ...options }), 'response');
  response.resume();
  return response.statusCode;
}

describe('the HTTP routes', () => {
  it('give the result with its traces, the health and the metrics', async () => {
    const { url, read } = await served();
    expect((await fetch(`${url}result`)).status).toBe(503);
    read(-43.3);
    const result: any = await (await fetch(`${url}result`)).json();
    expect(Math.max(...result.traces[0].levels)).toBeCloseTo(-43.3, 1);
    expect(await (await fetch(`${url}healthz`)).json()).toEqual({
      state: 'running',
      verdict: 'pass',
    });
    const lines = (await (await fetch(`${url}metrics`)).text()).trimEnd().split('\n');
    const value = (name: string) => Number(lines.find((l) => l.startsWith(name))?.split(' ')[1]);
    expect(value('limitline_verdict{class="rss-220/indoor",verdict="pass"}')).toBe(1);
    expect(value('limitline_verdict{class="rss-220/indoor",verdict="fail"}')).toBe(0);
    expect(value('limitline_margin_decibels{class="rss-220/indoor",check="average"}')).toBeCloseTo(
      2,
      1,
    );
    for (const line of lines)
      expect(line).toMatch(/^(# (HELP|TYPE) \w+ .+|\w+(\{.+\})? -?[\d.e]+)$/);
  });

  it('follow the worst of several classes, as the WebSocket does', async () => {
    const { url, results$ } = await served();
    const client = await listenTo(url);
    results$.next(channel3Results());
    const get = (route: string) => fetch(url + route);
    expect(await (await get('result')).json()).toMatchObject({
      class: 'rss-220/handheld',
      verdict: 'fail',
    });
    expect(await (await get('healthz')).json()).toMatchObject({ verdict: 'fail' });
    const metrics = await (await get('metrics')).text();
    expect(metrics.match(/^limitline_verdict.* 1$/gm)).toEqual([
      'limitline_verdict{class="rss-220/handheld",verdict="fail"} 1',
    ]);
    expect(metrics).toMatch(/margin_decibels\{class="fcc\/15.519",check="average"\} 2\.(7|69)/);
    await client.sees('fail');
    expect(client.all('result').at(-1).verdicts).toEqual([
      { class: 'fcc/15.519', verdict: 'pass' },
      { class: 'rss-220/handheld', verdict: 'fail' },
    ]);
  });

  it.each([
    '/../package.json',
    '/%2e%2e/cli/main.js',
    '//package.json',
    '/dashboard.js/..%2f',
    '/%',
  ])('serve nothing at %s', async (path) =>
    expect(await statusOf((await served()).url, { path })).toBe(404),
  );

  it('refuse another host name, another origin and another method', async () => {
    const { url } = await served();
    const path = '/healthz';
    expect(await statusOf(url, { path, headers: { host: 'rebound.example' } })).toBe(403);
    expect(await statusOf(url, { path, headers: { origin: 'https://other.example' } })).toBe(403);
    expect(await statusOf(url, { path, method: 'POST' })).toBe(405);
    await expect(listenTo(url, { origin: 'https://other.example' })).rejects.toThrow('403');
    await expect(listenTo(url, { headers: { host: 'rebound.example' } })).rejects.toThrow('403');
  });

  it('give no measurement without the token', async () => {
    const { url, read } = await served({ token: 'open&sesame' });
    read(-50);
    const { origin, search } = new URL(url);
    for (const path of ['/result', '/healthz', '/metrics']) {
      expect(await statusOf(origin, { path })).toBe(401);
      expect(await statusOf(origin, { path: path + search })).toBe(200);
    }
    await expect(listenTo(origin)).rejects.toThrow('401');
    await (await listenTo(url)).sees('pass');
  });

  it('limit the clients, and how often the whole result is asked for', async () => {
    const { url, read } = await served();
    read(-50);
    const asks = Array.from({ length: 100 }, () => statusOf(url, { path: '/result' }));
    expect(new Set(await Promise.all(asks))).toEqual(new Set([200, 429]));
    await Promise.all(Array.from({ length: 256 }, () => listenTo(url)));
    await expect(listenTo(url)).rejects.toThrow('503');
  });
});
