import { channelsIn, floorLevel, levelAt, worse } from '../hold/reading.js';
import { topOf } from '../hold/survey.js';
import { SURVEY_RBW_HZ } from '../limits/requests.js';
import { memo, withLazy } from '../memo.js';
import { NOISE_BANDWIDTH } from '../model/detectors/rms.js';
import type { HeldTrace } from '../model/hold.js';
import { contains, unite, type FrequencyRange } from '../model/range.js';
import type { Emission } from '../model/result.js';
import { dbToPower, powerToDb } from '../units.js';

/** Held noise does not stand this far above its own floor. */
const HUMP_DB = 6;

/** An emission with what was seen around it. */
export interface SeenEmission {
  readonly emission: Emission;
  /** The level of its edges: 10 dB under its maximum. */
  readonly edgeLevel: number;
  /** The unbroken measured range that it lies in, and the traces of that. */
  readonly range: FrequencyRange;
  readonly traces: readonly HeldTrace[];
}

/** The outermost frequency on one side where a trace reaches a level. NaN if that is not in view. */
function crossingHz(trace: HeldTrace, level: number, outward: 1 | -1): number {
  const { levels, startHz, stepHz, fromHz, toHz } = trace;
  const [first, last] = channelsIn(trace, levels.length, trace);
  const endHz = outward > 0 ? toHz : fromHz;
  if (levelAt(trace, levels, endHz) >= level) return endHz;
  let i = outward > 0 ? last : first;
  while (i >= first && i <= last && !(levels[i] >= level)) i -= outward;
  if (i < first || i > last) return topOf(trace)?.frequencyHz ?? NaN;
  if (Number.isNaN(levels[i + outward])) return NaN;
  const share = (levels[i] - level) / (levels[i] - levels[i + outward]) || 0;
  return Math.min(toHz, Math.max(fromHz, startHz + (i + outward * Math.min(1, share)) * stepHz));
}

/** Traces of neighbouring tunings join if no more than a channel lies between them. */
function measuredRanges(traces: readonly HeldTrace[]): FrequencyRange[] {
  return unite(
    traces.map((t) => ({ fromHz: t.fromHz - t.stepHz / 2, toHz: t.toHz + t.stepHz / 2 })),
  );
}

/** P = Σ power × step / noise bandwidth. Where traces overlap, the highest counts. */
function totalPowerDbm(traces: readonly HeldTrace[], lowHz: number, highHz: number): number {
  const count = Math.ceil((4 * (highHz - lowHz)) / SURVEY_RBW_HZ);
  const grid = {
    startHz: lowHz + (highHz - lowHz) / count / 2,
    stepHz: (highHz - lowHz) / count,
    rbwHz: SURVEY_RBW_HZ,
  };
  const highest = new Float32Array(count).fill(-Infinity);
  for (const trace of traces) {
    const [first, last] = channelsIn(grid, count, measuredRanges([trace])[0]);
    for (let i = first; i <= last; i++) {
      const level = levelAt(trace, trace.levels, grid.startHz + i * grid.stepHz);
      if (level > highest[i]) highest[i] = level;
    }
  }
  const power = highest.reduce((sum, level) => sum + dbToPower(level), 0);
  return powerToDb((power * grid.stepHz) / (NOISE_BANDWIDTH * SURVEY_RBW_HZ));
}

/**
 * The main emission of `rms` traces, between its outermost −10 dB points (RSS-220 Annex 2).
 * Undefined unless both lie inside one measured range.
 */
export function findEmission(survey: readonly HeldTrace[]): SeenEmission | undefined {
  const measured = survey.filter(topOf);
  const top = measured.map(topOf).reduce(worse, undefined);
  if (!top) return undefined;
  const edgeLevel = top.level - 10;
  let [lowHz, highHz] = [Infinity, -Infinity];
  for (const trace of measured) {
    if (Number(topOf(trace)?.level) < edgeLevel) continue;
    lowHz = Math.min(lowHz, crossingHz(trace, edgeLevel, -1));
    highHz = Math.max(highHz, crossingHz(trace, edgeLevel, 1));
  }
  const joined = measuredRanges(measured).find((r) => contains(r, lowHz) && contains(r, highHz));
  const traces = joined ? measured.filter(({ fromHz }) => contains(joined, fromHz)) : [];
  const parts = unite(traces);
  const range = { fromHz: parts[0]?.fromHz, toHz: parts[parts.length - 1]?.toHz };
  if (!(range.fromHz < lowHz && highHz < range.toHz)) return undefined;
  const [centerHz, bandwidthHz] = [(lowHz + highHz) / 2, highHz - lowHz];
  const fractionalBandwidth = bandwidthHz / centerHz;
  const maxHz = top.frequencyHz;
  const shape = { maxHz, lowHz, highHz, centerHz, bandwidthHz, fractionalBandwidth };
  const power = { totalPowerDbm: () => totalPowerDbm(traces, lowHz, highHz) };
  const emission: Emission =
    traces[0].unit === 'dBm EIRP'
      ? withLazy<typeof shape, { totalPowerDbm: number }>(shape, power)
      : shape;
  return { emission, edgeLevel, range, traces };
}

/** The width of the widest thing that stands out of the floor, with both its feet in view. */
export const widestHumpHz = memo(({ traces, range }: SeenEmission): number => {
  const floor = traces.reduce((lowest, t) => Math.min(lowest, floorLevel(t, t)), Infinity);
  const raised: FrequencyRange[] = [];
  for (const { levels, startHz, stepHz } of traces) {
    for (let i = 0; i < levels.length; i++) {
      const first = i;
      while (levels[i] > floor + HUMP_DB) i++;
      if (i > first)
        raised.push({ fromHz: startHz + (first - 1) * stepHz, toHz: startHz + i * stepHz });
    }
  }
  const humps = unite(raised).filter(
    ({ fromHz, toHz }) => range.fromHz < fromHz && toHz < range.toHz,
  );
  return humps.reduce((widest, { fromHz, toHz }) => Math.max(widest, toHz - fromHz), 0);
});
