import { describe, expect, it } from 'vitest';
import { rmsBins } from '../../operators/rms-bins.js';
import type { SampleBlock } from '../../src/model/block.js';
import { holdAll, measure, readAt, tracesOf } from '../support/measure.js';
import { TestSignal } from '../support/signal.js';

const [RATE_HZ, CENTER_HZ] = [10e6, 6.5e9];

/** 4 ms of −20 dBFS at +2 MHz, and −6 dBFS at −2 MHz for the first 1.5 ms. */
const record = (length = 1000, centerHz = CENTER_HZ) =>
  new TestSignal({ rateHz: RATE_HZ, centerHz, seconds: 4e-3 })
    .tone(centerHz + 2e6, 0.1)
    .tone(centerHz - 2e6, 0.5, 0, 1.5e-3)
    .blocks('f32', () => length);

const later = (blocks: SampleBlock[], breakBefore?: SampleBlock['breakBefore']) =>
  blocks.map((block, i) => ({
    ...block,
    firstIndex: block.firstIndex + 40_000,
    breakBefore: i === 0 ? breakBefore : undefined,
  }));

const skipping = (skipSeconds = 1.5e-3) => rmsBins({ skipSeconds });
const warmUpIn = (blocks: SampleBlock[]) => readAt(measure(blocks, skipping()), CENTER_HZ - 2e6);

describe('skipSeconds', () => {
  it.each([7, 1000, 15_000, 40_000])('leaves out just that, in blocks of %d', (length) => {
    const traces = tracesOf(record(length), skipping());
    const [all] = holdAll(traces);
    expect(readAt([all], CENTER_HZ - 2e6)).toBeLessThan(-60);
    expect(readAt([all], CENTER_HZ + 2e6)).toBeCloseTo(-20, 1);
    expect(traces[0].startSeconds).toBeCloseTo(1.5e-3, 9);
    expect(all).toMatchObject({ watchedSeconds: expect.closeTo(2.5e-3, 9), health: { gaps: 0 } });
  });

  it.each([
    ['a restart', CENTER_HZ, 'restart', 0],
    ['a retune', 7e9, undefined, 0],
    ['a gap of unknown length', CENTER_HZ, 'gap', 1],
  ] as const)('begins again after %s, and keeps the time', (_, centerHz, breakBefore, gaps) => {
    const traces = tracesOf(
      [...record(), ...later(record(1000, centerHz), breakBefore)],
      skipping(),
    );
    expect(traces.at(-1)!.startSeconds).toBeCloseTo(5.5e-3, 9);
    expect(readAt(holdAll(traces), centerHz - 2e6)).toBeLessThan(-60);
    expect(holdAll(traces)[0].health).toMatchObject({ gaps, lostSamples: 0 });
  });

  it('hides nothing after samples were lost from a running stream', () => {
    expect(warmUpIn([...record().slice(0, -1), ...later(record(), 'gap')])).toBeCloseTo(-6.02, 1);
  });

  it('forgives a loss in what is left out, but not one that reaches beyond it', () => {
    const gapsWithout = (first: number, count: number) =>
      measure(record().toSpliced(first, count), skipping())[0].health.gaps;
    expect(gapsWithout(5, 10)).toBe(0);
    expect(gapsWithout(5, 11)).toBe(1);
  });

  it('refuses a record of which nothing is left, wherever it stands', () => {
    const short = record(1000, 7e9).slice(0, 10);
    for (const blocks of [short, [...short, ...record()], [...record(), ...short]])
      expect(() => tracesOf(blocks, skipping())).toThrow(/--skip 0.0015 .* record of 1 ms/);
  });

  it('does not take again what the source has left out', () => {
    const blocks = record();
    const stream = { ...blocks[0].stream, origin: { name: 'a', skippedSeconds: 1.5e-3 } };
    expect(warmUpIn(blocks.map((block) => ({ ...block, stream })))).toBeCloseTo(-6.02, 1);
  });

  it.each([-1, NaN, Infinity])('cannot be %d', (seconds) => {
    expect(() => tracesOf(record(), skipping(seconds))).toThrow(/skipSeconds/);
  });
});
