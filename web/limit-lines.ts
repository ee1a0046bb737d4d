import type { Detector } from '../src/model/detectors/table.js';
import type { Mask } from '../src/model/limit-class.js';
import type { Check } from '../src/model/result.js';
import type { Curve, LiveResult } from '../src/protocol/messages.js';
import { levelAt, runsIn, type Line } from './curves.js';

/** The CISPR and GNSS filters lie under this; the average's and the peak's windows do not. */
const WIDE_RBW_HZ = 1e6;
const EVERYWHERE = { fromHz: 0, toHz: Infinity };

export interface LimitLine extends Line {
  readonly check: string;
  readonly detector: Detector;
  readonly mask: Mask;
  /** For a limit that is judged at f_M alone: its check, which says where that is. */
  readonly onlyAt?: Check;
  /** For a limit that depends on the window: the curves that it follows, widest first. */
  readonly windows: readonly Curve[];
}

function judges({ detector, rbwHz, otherRbw }: Mask, curve: Curve): boolean {
  if (curve.detector !== detector) return false;
  if (rbwHz === undefined) return curve.rbwHz < WIDE_RBW_HZ;
  if (otherRbw === 'narrower') return curve.rbwHz >= WIDE_RBW_HZ && curve.rbwHz <= rbwHz;
  return curve.rbwHz === rbwHz || (otherRbw === 'wider' && curve.rbwHz < WIDE_RBW_HZ);
}

export function limitsFor(curve: Curve, limits: readonly LimitLine[]): LimitLine[] {
  return limits.filter(({ mask }) => judges(mask, curve));
}

/** Where nothing was measured, the widest window that the radio has. */
export function windowAt(windows: readonly Curve[], hz: number): number {
  return (windows.find((curve) => levelAt(curve, hz) !== undefined) ?? windows[0]).rbwHz;
}

/** A narrower window has a limit lower by 20 log of the ratio, so the line steps with the windows. */
function forWindows(line: Line, rbwHz: number, windows: readonly Curve[]): Line {
  const runs = windows.flatMap((curve) => runsIn(curve, EVERYWHERE));
  const ends = runs.flatMap((run) => [run[0].hz, run[run.length - 1].hz]);
  const edges = [...new Set([...line.frequenciesHz, ...ends])].sort((a, b) => a - b);
  const frequenciesHz: number[] = [];
  const levels: (number | null)[] = [];
  for (let i = 1; i < edges.length; i++) {
    const hz = (edges[i - 1] + edges[i]) / 2;
    const nominal = levelAt(line, hz);
    const level =
      nominal === undefined ? null : nominal + 20 * Math.log10(windowAt(windows, hz) / rbwHz);
    frequenciesHz.push(edges[i - 1], edges[i]);
    levels.push(level, level);
  }
  return { frequenciesHz, levels };
}

/** The result's limits, as they apply to the curves that are drawn under them. */
export function limitLinesOf(result: LiveResult, held: readonly Curve[]): LimitLine[] {
  return result.limitLines.flatMap(({ check, detector, runs }) => {
    const mask = result.limits.masks.find(({ id }) => id === check);
    if (!mask) return [];
    const points = runs
      .flatMap((run) => [...run, [run[run.length - 1][0], null] as const])
      .slice(0, -1);
    let line: Line = {
      frequenciesHz: points.map(([hz]) => hz),
      levels: points.map(([, db]) => db),
    };
    const windows = mask.otherRbw === 'narrower' ? held.filter((curve) => judges(mask, curve)) : [];
    windows.sort((a, b) => b.rbwHz - a.rbwHz);
    if (mask.rbwHz && windows.length > 0) line = forWindows(line, mask.rbwHz, windows);
    const onlyAt = mask.atMaximum ? result.checks.find(({ id }) => id === check) : undefined;
    return { ...line, check, detector, mask, onlyAt, windows };
  });
}
