import { describe, expect, it } from 'vitest';
import { SampleClock } from '../../../sources/instruments/sample-clock.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { capture, serveTcp, transcribed } from '../../support/instrument.js';

const R820T = Buffer.from('52544c30000000050000001d', 'hex');
const R828D = Buffer.from('52544c30000000060000001d', 'hex');

/**
 * As rsp_tcp.c: it greets with 28 gains, and 0x01 to 0x04 and 0x0d each apply an AGC state that starts
 * on, and that only 0x22 changes, with -E. Every byte of its samples is 1 under AGC, and else 0.
 */
async function rspTcp({ extended }: { extended: boolean }): Promise<string> {
  const port = await serveTcp((socket) => {
    let [state, agc, pending] = [1, 1, Buffer.alloc(0)];
    socket.write(Buffer.from('52544c30000000050000001c', 'hex'));
    if (extended) socket.write(Buffer.concat([Buffer.from('RSP0')], 45));
    socket.on('data', (bytes) => {
      pending = Buffer.concat([pending, bytes]);
      for (; pending.length >= 5; pending = pending.subarray(5)) {
        if (pending[0] === 0x22 && extended) agc = state = pending.readUInt32BE(1);
        if ([1, 2, 3, 4, 0x0d].includes(pending[0])) agc = state;
      }
    });
    const timer = setInterval(() => socket.write(Buffer.alloc(40_000, agc)), 5);
    socket.on('close', () => clearInterval(timer));
  });
  return `rtl-tcp://127.0.0.1:${port}?seconds=1e-6`;
}

describe('rsp_tcp', () => {
  const options = { centerHz: 1e9, sampleRateHz: 4e6 };

  it('has its AGC switched off', async () => {
    const [block] = await capture(await rspTcp({ extended: true }), options);
    expect(block.samples).toEqual(new Uint8Array(8));
  });

  it('is refused without -E, where nothing switches its AGC off', async () => {
    const address = await rspTcp({ extended: false });
    await expect(capture(address, { centerHz: 1e9, sampleRateHz: 3e6 })).rejects.toThrow(/-E/);
  });

  it('is trusted only within its filter', async () => {
    const [{ stream }] = await capture(await rspTcp({ extended: true }), options);
    expect(stream.passbandHz).toBe(1.536e6);
  });

  it('tells a transcript of its greeting and of each command', async () => {
    const { transcript, lines } = transcribed();
    await capture(await rspTcp({ extended: true }), { ...options, transcript });
    expect(lines).toEqual(
      expect.arrayContaining([
        'received 52544c30000000050000001c',
        'fact Tuner: SDRplay RSP',
        'sent 2200000000 (rspAgc 0)',
        'sent 013b9aca00 (centerHz 1000000000)',
        'fact Filter: 1.536 MHz',
      ]),
    );
  });
});

describe('the sample clock', () => {
  /** The times at which it reports a loss, over 100 s of 50 ms blocks that arrive at `arrival(t)`. */
  function losses(arrival: (streamSeconds: number) => number) {
    const clock = new SampleClock(0, 0.05);
    const times = Array.from({ length: 2000 }, (_, k) => 0.05 * (k + 1));
    return { clock, at: times.filter((t) => clock.observe(arrival(t), t)) };
  }

  it('takes neither drift nor a stall that is caught up for a loss', () => {
    expect(losses((t) => t * (1 + 150e-6)).at).toEqual([]);
    expect(losses((t) => (t > 31 && t < 40 ? 40 + (t - 31) / 1000 : t)).at).toEqual([]);
  });

  it('sees one lost block within two windows', () => {
    const { at } = losses((t) => (t > 31 ? t + 0.05 : t));
    expect(at).toHaveLength(1);
    expect(at[0] - 31).toBeLessThanOrEqual(4.1);
  });

  it('places the present beyond a backlog', () => {
    const { clock } = losses((t) => (t > 97 ? t + 3 : t));
    expect(clock.streamSecondsAt(103)).toBeCloseTo(103, 2);
  });

  it('notices twice the bytes that the rate explains', () => {
    expect(losses((t) => t / 2).clock.tooFast).toBe(true);
    expect(losses((t) => t * (1 - 150e-6)).clock.tooFast).toBe(false);
  });
});

describe('rtl-tcp://', () => {
  it('reads the 16-bit samples of rsp_tcp -E, however they are cut', async () => {
    const extension = Buffer.alloc(45);
    extension.write('RSP0');
    extension.writeUInt32BE(2, 20);
    const port = await serveTcp((socket) => {
      const greeting = [...R820T, ...extension];
      const samples = Buffer.from(
        Int16Array.from({ length: 1000 }, (_, i) => (i % 2 ? -300 : 700)).buffer,
      );
      const timer = setInterval(() => {
        const bytes = greeting.length > 0 ? Buffer.from(greeting.splice(0, 7)) : samples;
        socket.write(bytes.subarray(0, 3), () => socket.write(bytes.subarray(3)));
      }, 5);
      socket.on('close', () => clearInterval(timer)).resume();
    });
    const options = { centerHz: 1.9e9, sampleRateHz: 2e6 };
    const [block] = await capture(`rtl-tcp://127.0.0.1:${port}?seconds=1e-6&settle=0`, options);
    expect(block.samples).toEqual(Int16Array.of(700, -300, 700, -300));
  });

  it.each([
    [Buffer.from('HTTP/1.1 400 Bad Request'), {}, /does not greet/],
    [Buffer.from('52544c300000000000000000', 'hex'), {}, /range is unknown/],
    [Buffer.concat([R820T, Buffer.alloc(4)]), { sampleRateHz: 500e3 }, /cannot run at 500 kS\/s/],
    [Buffer.concat([R820T, Buffer.alloc(4)]), { gainDb: 60 }, /from 0 to 49.6/],
  ])(
    'refuses what would give wrongly labelled samples (%#)',
    async (greeting, options, message) => {
      const port = await serveTcp((socket) => socket.write(greeting));
      await expect(openTuner(`rtl-tcp://127.0.0.1:${port}`, options)).rejects.toThrow(message);
    },
  );

  it.each([
    [R820T, 'direct=q', { gainDb: 20 }, /no gain to set/],
    [R820T, 'direct=q', { centerHz: 30e6 }, /0 Hz to 28.8 MHz/],
    [R828D, 'direct=q', {}, /Blog V4/],
    [R820T, 'model=v4', {}, /no Blog V4/],
    [R828D, '', {}, /24 MHz to/],
  ])('refuses HF that it would not hear (%#)', async (greeting, query, options, message) => {
    const port = await serveTcp((socket) => socket.write(Buffer.concat([greeting], 16)));
    const captured = capture(`rtl-tcp://127.0.0.1:${port}?${query}`, { centerHz: 7e6, ...options });
    await expect(captured).rejects.toThrow(message);
  });
});
