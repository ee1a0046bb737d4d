import { afterEach, describe, expect, it, vi } from 'vitest';
import { progressBar } from '../../../sinks/terminal/progress.js';
import { formatSummary } from '../../../sinks/terminal/summary.js';
import { findClass } from '../../../src/limits/classes.js';
import { HEALTHY } from '../../../src/model/health.js';
import { awkwardResult, toneResult } from '../../support/report-fixtures.js';
import { resultOf, toneTrace } from '../../support/traces.js';

const linesOf = (results: Parameters<typeof formatSummary>[0]) =>
  formatSummary(results, { color: false, width: 100 }).split('\n');

describe('formatSummary', () => {
  it('leads with the verdict, the worst margin and what was covered', () => {
    expect(linesOf(toneResult(-43.3)).slice(0, 3)).toEqual([
      'PASS (partial)  rss-220/indoor',
      expect.stringContaining('2.00 dB under the limit at 6.5 GHz'),
      expect.stringContaining('6.49 GHz to 6.51 GHz. That is not a complete test.'),
    ]);
  });

  it('labels simulated input on the first line', () => {
    const [first, second] = linesOf(toneResult(-40, {}, { simulated: true }));
    expect(first).toMatch(/^FAIL .*SIMULATED/);
    expect(second).toContain('1.30 dB over');
  });

  it('gives the cause of an inconclusive result, and no advice on power', () => {
    const text = linesOf(toneResult(-50, { health: { ...HEALTHY, clippedValues: 9 } })).join('\n');
    expect(text).toMatch(/^INCONCLUSIVE[^]*Cause: clipped/);
    expect(text).not.toMatch(/PASS|still free/);
  });

  it('gives each market a line and a block', () => {
    const shape = { fromHz: 4480e6, toHz: 4500e6, tones: [[4492e6, -41.31]] } as const;
    const channel3 = [toneTrace(shape), toneTrace({ ...shape, detector: 'peak', rbwHz: 50e6 })];
    const ids = ['rss-220/handheld', 'fcc/15.519'];
    const lines = linesOf(ids.map((id) => resultOf(channel3, findClass(id))));
    expect(lines[1]).toMatch(/^FAIL +rss-220\/handheld +-28.69 +28.7 dB less would just pass$/);
    expect(lines[2]).toMatch(/^PASS \(partial\) +fcc\/15.519 +\+0.01 +0.0 dB more/);
    expect(lines.filter((line) => line.includes('Covered:'))).toHaveLength(2);
  });

  it("keeps users' text from steering the terminal", () => {
    expect(linesOf([awkwardResult(), awkwardResult()]).join('')).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});

describe('progressBar', () => {
  afterEach(() => {
    vi.useRealTimers();
    vi.unstubAllEnvs();
  });

  function drawn(isTTY: boolean, afterMs: number) {
    vi.useFakeTimers();
    vi.stubEnv('TERM', 'xterm');
    const written: string[] = [];
    const write = (text: string) => written.push(text) > 0;
    const bar = progressBar('long.cs16', { isTTY, columns: 80, write } as any);
    vi.advanceTimersByTime(afterMs);
    bar.update(0.25);
    bar.update(0.26);
    bar.close();
    return written;
  }

  it('shows the share and the time left, and wipes itself', () => {
    expect(drawn(true, 2000)).toEqual([expect.stringMatching(/25% +6 s left +long/), '\r\x1b[K']);
  });

  it('stays out of pipes and short runs', () => {
    expect([...drawn(false, 2000), ...drawn(true, 100)]).toEqual([]);
  });
});
