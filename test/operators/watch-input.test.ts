import { Subject } from 'rxjs';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { watchInput } from '../../operators/watch-input.js';
import type { Break, SampleBlock } from '../../src/model/block.js';
import type { InputHealth } from '../../src/protocol/messages.js';

const stream = { sampleRateHz: 1000, centerHz: 1e9, complex: true };

function watching(live: boolean, costMs = 0) {
  const loop = { active: 0, idle: 0, utilization: 0 };
  vi.spyOn(performance, 'eventLoopUtilization').mockReturnValue(loop);
  const warnings$ = new Subject<string>();
  let health: InputHealth = { state: 'starting' };
  const source$ = new Subject<SampleBlock>();
  const passed: SampleBlock[] = [];
  source$
    .pipe(watchInput({ live, warnings$, onHealth: (now) => (health = now) }))
    .subscribe((block) => {
      passed.push(block);
      loop.active += costMs;
      vi.advanceTimersByTime(costMs);
    });
  let next = 0;
  /** 50 ms of samples. */
  const send = (breakBefore?: Break, lost = 0) => {
    source$.next({ stream, samples: new Int16Array(100), firstIndex: next + lost, breakBefore });
    next += 50 + lost;
  };
  return { warnings$, source$, passed, send, health: () => health };
}

beforeEach(() => {
  vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval', 'Date'] });
  vi.spyOn(performance, 'now').mockImplementation(() => Date.now());
});
afterEach(() => void vi.useRealTimers().restoreAllMocks());

describe('watchInput', () => {
  it('reports the rate, the load and the samples lost', () => {
    const { send, health } = watching(true, 10);
    for (let i = 0; i < 100; i++) {
      send(i === 5 ? 'gap' : undefined, i === 5 ? 77 : 0);
      vi.advanceTimersByTime(40);
    }
    expect(health()).toMatchObject({ state: 'running', inputRateHz: 1000, load: 0.2 });
    expect(health()).toMatchObject({ samples: 5000, gaps: 1, lostSamples: 77, message: undefined });
  });

  it('says when a file plays slower than its own rate', () => {
    const { send, health } = watching(false, 125);
    for (let i = 0; i < 40; i++) send();
    expect(health().message).toMatch(/^Playing at 40% of real time/);
  });

  it("calls a silent input stalled, in the source's own words, and marks the gap", () => {
    const { warnings$, send, health, passed } = watching(true);
    send();
    warnings$.next('The radio closed the connection.');
    vi.advanceTimersByTime(3000);
    expect(health()).toMatchObject({
      state: 'stalled',
      message: 'No samples for 3 s. The radio closed the connection.',
    });
    send();
    expect(passed[1].breakBefore).toBe('gap');
    expect(health()).toMatchObject({ state: 'running', gaps: 1 });
  });

  it('marks the gap too when it is stopped during the silence', () => {
    const { send, source$, passed } = watching(true);
    send();
    vi.advanceTimersByTime(3000);
    source$.complete();
    expect(passed[1]).toMatchObject({ breakBefore: 'gap', firstIndex: 50 });
    expect(passed[1].samples).toHaveLength(0);
  });

  it('loses nothing when a file is slow to read, and lets an oscilloscope pause', () => {
    const [file, scope] = [watching(false), watching(true)];
    file.send();
    scope.send('restart');
    vi.advanceTimersByTime(5000);
    file.send();
    expect(file.passed[1].breakBefore).toBeUndefined();
    expect(scope.health().state).toBe('running');
  });
});
