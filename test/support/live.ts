import { once } from 'node:events';
import { Unpackr } from 'msgpackr';
import { onTestFinished, vi } from 'vitest';
import WebSocket from 'ws';
import { findClass } from '../../src/limits/classes.js';
import { resultOf, toneTrace } from './traces.js';

/** A tone at 6.5 GHz, where the indoor class allows −41.3 dBm. */
export const traceAt = (levelDbm: number) =>
  toneTrace({ fromHz: 6.49e9, toHz: 6.51e9, tones: [[6.5e9, levelDbm]] });

export const resultAt = (levelDbm: number) => resultOf([traceAt(levelDbm)]);

/** −44 dBm on channel 3, where the FCC allows −41.3 dBm and Canada −70. */
export const channel3Results = () =>
  ['fcc/15.519', 'rss-220/handheld'].map((id) =>
    resultOf([toneTrace({ fromHz: 4.48e9, toHz: 4.5e9, tones: [[4.49e9, -44]] })], findClass(id)),
  );

/** Waits for something that must happen, however busy the machine is. */
export function eventually<T>(look: () => T | Promise<T>): Promise<NonNullable<T>> {
  const found = async () => {
    const value = await look();
    if (!value) throw new Error(`Still waiting for ${look}`);
    return value;
  };
  return vi.waitFor(found, { timeout: 60_000, interval: 10 }) as Promise<NonNullable<T>>;
}

/** A bare WebSocket client of the monitor at `url`, which keeps all that it is sent. */
export async function listenTo(
  url: string,
  { binary = false, ...options }: WebSocket.ClientOptions & { binary?: boolean } = {},
) {
  const { host, search } = new URL(url);
  const protocols = binary ? [] : ['limitline.v1.json'];
  const socket = new WebSocket(`ws://${host}/ws${search}`, protocols, options);
  const unpackr = new Unpackr({ useRecords: false });
  const messages: any[] = [];
  socket.on('message', (data: Buffer) => {
    messages.push(binary ? unpackr.unpack(data) : JSON.parse(data.toString()));
  });
  onTestFinished(() => socket.terminate());
  await once(socket, 'open');
  socket.on('error', () => {});
  const all = (type: string) => messages.filter((message) => message.type === type);
  const result = () => all('result').at(-1)?.result;
  return {
    socket,
    messages,
    all,
    send: (message: object) => socket.send(JSON.stringify(message)),
    sees: (verdict: string) => eventually(() => result()?.verdict === verdict && result()),
  };
}
