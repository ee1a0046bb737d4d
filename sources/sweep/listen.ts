import { surveyOf, topOf } from '../../src/hold/survey.js';
import { bandOf } from '../../src/limits/spans.js';
import type { HeldTrace } from '../../src/model/hold.js';
import { contains, intersect, unite } from '../../src/model/range.js';
import type { Result } from '../../src/model/result.js';
import type { Step, SweepPlan } from './plan.js';
import { heldTracesOf } from './timing.js';

/** Just over the round periods that devices are given. */
export const LISTEN_SECONDS = 1.1;
export const LONG_LISTEN_SECONDS = 4.5;

/** UWB is 500 MHz wide or more, so it cannot hide between two probes. */
const PROBE_SPACING_HZ = 400e6;
const MAX_PROBES = 24;
const LOWEST_PROBE_HZ = 960e6;

function stepsAt(hz: number, { steps }: SweepPlan): Step[] {
  const step = steps.find(({ slices }) => slices.some((slice) => contains(slice, hz)));
  return step ? [step] : [];
}

/** The step of the scan that reads highest among `traces`, if there is one. */
function strongest(traces: readonly HeldTrace[], plan: SweepPlan): Step[] {
  const levelOf = (trace: HeldTrace): number => topOf(trace)?.level ?? -Infinity;
  // A resumed result may reach beyond this plan.
  for (const { fromHz, toHz } of traces.toSorted((a, b) => levelOf(b) - levelOf(a))) {
    const steps = stepsAt((fromHz + toHz) / 2, plan);
    if (steps.length > 0) return steps;
  }
  return [];
}

function probes({ limits }: Result, plan: SweepPlan): Step[] {
  const covered = unite(plan.steps.flatMap(({ slices }) => slices));
  const above = intersect(
    { fromHz: covered[0].fromHz, toHz: covered[covered.length - 1].toHz },
    { fromHz: LOWEST_PROBE_HZ, toHz: Infinity },
  );
  if (!above) return [];
  const band = bandOf(limits);
  const { fromHz, toHz } = (band && intersect(above, band)) ?? above;
  const count = Math.min(MAX_PROBES, Math.ceil((toHz - fromHz) / PROBE_SPACING_HZ));
  const probeHz = (k: number): number => fromHz + ((k + 0.5) * (toHz - fromHz)) / count;
  return Array.from({ length: count }, (_, k) => stepsAt(probeHz(k), plan)).flat();
}

/** The step of the scan that is strongest of those with bursts; none if there were no bursts. */
export function burstPlace(result: Result, plan: SweepPlan): Step[] {
  const bursting = surveyOf(heldTracesOf(result)).filter(({ health }) => health.activity?.bursts);
  return strongest(bursting, plan);
}

/** Steps of the scan at which the device's period may show, the likeliest first. */
export function listeningPlaces(result: Result, plan: SweepPlan): Step[] {
  const bursting = burstPlace(result, plan);
  if (bursting.length > 0) return bursting;
  const loudest = strongest(surveyOf(heldTracesOf(result)), plan);
  return [...new Set([...loudest, ...probes(result, plan)])];
}
