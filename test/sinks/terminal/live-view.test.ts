import { afterEach, describe, expect, it, vi } from 'vitest';
import { LiveView } from '../../../sinks/terminal/live-view.js';
import { resultAt } from '../../support/live.js';

function viewOn(isTTY: boolean) {
  const written: string[] = [];
  const write = (text: string) => written.push(text) > 0;
  return { written, view: new LiveView({ isTTY, columns: 70, rows: 24, write }) };
}

afterEach(() => void vi.useRealTimers().unstubAllEnvs());

describe('LiveView', () => {
  it('writes one line to a pipe for each change of status', () => {
    const { written, view } = viewOn(false);
    view.setHealth({ state: 'running' });
    for (const level of [-50, -49, -48]) view.setResults([resultAt(level)]);
    view.setHealth({ state: 'stalled' });
    view.setHealth({ state: 'running' });
    view.setResults([resultAt(-30)]);
    view.close();
    expect(written.map((line) => line.split('  ').slice(1, 3).join(' | '))).toEqual([
      'PASS (partial) | +8.7 dB average at 6.5 GHz',
      'INCONCLUSIVE | +6.7 dB average at 6.5 GHz',
      'PASS (partial) | +6.7 dB average at 6.5 GHz',
      'FAIL | -11.3 dB average at 6.5 GHz',
    ]);
  });

  it("redraws in place on a terminal, within its width, and obeys nothing in a source's words", () => {
    vi.useFakeTimers().stubEnv('TERM', 'xterm');
    const { written, view } = viewOn(true);
    view.setResults([resultAt(-30)]);
    view.setHealth({ state: 'running', message: `\x1b]0;title\x07${'long '.repeat(40)}` });
    vi.advanceTimersByTime(250);
    view.close();
    const lines = written[0].split('\n');
    expect(written[0].endsWith(`\x1b[${lines.length - 1}A`)).toBe(true);
    expect(written[0]).not.toContain('\x1b]');
    expect(lines[1]).toContain('FAIL');
    // The tone stands in the middle of the plot's 61 columns.
    expect((lines[3].indexOf('█') + lines[3].lastIndexOf('█')) / 2).toBe(8 + 30);
    for (const line of lines.slice(1, -1)) expect(line.length).toBeLessThan(70);
  });
});
