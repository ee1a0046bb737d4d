import type { FrequencyRange } from '../../src/model/range.js';
import type { Result } from '../../src/model/result.js';
import { traceKey, type LevelUnit, type Trace } from '../../src/model/trace.js';
import type { TraceMessage } from '../../src/protocol/messages.js';
import { heldTraceOf } from '../../src/stored/stored-traces.js';
import { Frame } from './frame.js';
import { thin, type Channels } from './thin.js';

/** More zoomed views than this of one picture get the overview, which bounds the work. */
const MAX_VIEWS = 32;

/** The spectrum at one moment. It is thinned once for each view, and only when someone looks. */
export class Picture {
  private readonly frames = new Map<string, Frame>();

  constructor(
    private readonly kind: TraceMessage['kind'],
    private readonly unit: LevelUnit,
    private readonly traces: () => readonly Channels[],
  ) {}

  frame(view?: FrequencyRange): Frame {
    const key = view ? `${view.fromHz} ${view.toHz}` : '';
    let frame = this.frames.get(key);
    if (!frame) {
      if (view && this.frames.size >= MAX_VIEWS) return this.frame();
      const curves = thin(this.traces(), view);
      frame = new Frame({ type: 'trace', kind: this.kind, unit: this.unit, curves });
      this.frames.set(key, frame);
    }
    return frame;
  }
}

/** A meter that has not settled reads low and is judged by its peak, so that is shown with it. */
export function heldPicture(result: Result): Picture {
  return new Picture('held', result.unit, () =>
    result.traces.map(heldTraceOf).flatMap((trace): Channels[] => {
      const levels = trace.settled === false ? trace.peakLevels : undefined;
      return levels ? [trace, { ...trace, detector: 'peak', levels }] : [trace];
    }),
  );
}

/**
 * Gathers the detectors' updates between two pictures, keeping the higher reading, so that a
 * burst shows however short it was. Channels with no update stay, as behind an analyser's sweep.
 */
export class LiveTraces {
  private readonly latest = new Map<string, Trace>();
  private readonly updated = new Set<string>();
  private unit: LevelUnit = 'dBFS';

  add(trace: Trace): void {
    if (trace.levels.length === 0) return;
    const key = traceKey(trace);
    const highest = this.updated.has(key) ? this.latest.get(key)?.levels : undefined;
    this.unit = trace.unit;
    if (highest?.length === trace.levels.length) {
      const { levels } = trace;
      for (let i = 0; i < levels.length; i++) {
        if (levels[i] > highest[i] || Number.isNaN(highest[i])) highest[i] = levels[i];
      }
    } else {
      // A copy, as other subscribers share the trace.
      this.latest.set(key, { ...trace, levels: trace.levels.slice() });
      this.updated.add(key);
    }
  }

  /** Undefined if nothing is new. */
  takePicture(): Picture | undefined {
    if (this.updated.size === 0) return undefined;
    this.updated.clear();
    const traces = [...this.latest.values()];
    return new Picture('live', this.unit, () => traces);
  }

  clear(): void {
    this.latest.clear();
    this.updated.clear();
  }
}
