import type { PeakRun } from '../engines/plans.js';
import { CISPR_BANDS, CISPR_TOP_HZ, type CisprBand } from '../model/cispr.js';
import { intersect, unite, type FrequencyRange } from '../model/range.js';
import type { DetectorRequest } from '../model/trace.js';
import type { Axis } from './axis.js';
import { reachOf } from './band.js';
import { planCisprChannels, type Target } from './plans/channel-plan.js';
import { PEAK_LADDER_HZ, peakLadder, peakSigmaSamples, planPeaks } from './plans/peak-plan.js';
import { planZoom } from './plans/zoom-plan.js';
import { rmsChoices } from './rms-choices.js';
import { ChannelStage, type Wanted } from './stages/channel-stage.js';
import { LengthSwitch } from './stages/length-switch.js';
import { PeakStage } from './stages/peak-stage.js';
import type { Stage, StageContext } from './stages/stage.js';
import { ZoomStage } from './stages/zoom-stage.js';

/** Where to measure: `ranges`, as far as they lie in the `usable` share of the sampled band. */
export interface Scope {
  /** As `Stream.passbandHz`. */
  readonly passbandHz?: number;
  readonly usable: number;
  /** At the antenna, as are the requests and the CISPR bands. */
  readonly ranges: readonly FrequencyRange[];
  readonly axis: Axis;
}

const DEFAULT_RMS_RBW_HZ = 1e6;

/** What a record too short for its RMS filter may use in its place. */
const WIDER_RBWS_HZ = [3e3, 10e3, 30e3, 100e3, 300e3, 1e6];

/** A channel needs this many RBW on each side inside the sampled band. */
const CLEARANCE_RBW = 0.75;

/** The share of the sampled band that a receiver's filter passes, unless it says otherwise. */
const USUAL_PASSBAND = 0.8;

/** Beyond this many RBW from its centre, a channel takes nothing in. */
const SKIRT_RBW = 3.5;

/** A peak window longer than this many samples in σ is worth decimating for. */
const LONGEST_PEAK_SIGMA = 2048;

/** On the band's own scale. */
function rangesOf(
  request: DetectorRequest,
  { ranges, axis }: Scope,
  within?: FrequencyRange,
): FrequencyRange[] {
  const fromHz = Math.max(request.fromHz ?? 0, within?.fromHz ?? 0);
  const toHz = Math.min(request.toHz ?? Infinity, within?.toHz ?? Infinity);
  return ranges
    .flatMap((range) => intersect(range, { fromHz, toHz }) ?? [])
    .map((range) => axis.inBand(range));
}

function targetOf(
  { band }: StageContext,
  { usable }: Scope,
  asked: FrequencyRange,
  rbwHz: number,
): Target | undefined {
  const reach = reachOf(band, usable, CLEARANCE_RBW * rbwHz);
  const range = reach && intersect(asked, reach);
  return range && { rbwHz, range, reach };
}

/**
 * Puts decimators ahead of a stage while they gain. A decimator costs 64 of its output samples at
 * each end of a record, so the rate stays high against the widest filter that will follow.
 */
function decimated(
  context: StageContext,
  range: FrequencyRange,
  rbwHz: number,
  create: (context: StageContext) => Stage,
): Stage {
  const skirtHz = SKIRT_RBW * rbwHz;
  const passed = { fromHz: range.fromHz - skirtHz, toHz: range.toHz + skirtHz };
  const plan = planZoom(context.band, passed, 96 * rbwHz);
  if (!plan) return create(context);
  return new ZoomStage(
    context,
    plan,
    decimated({ ...context, band: plan.output }, range, rbwHz, create),
  );
}

function rmsStages(context: StageContext, scope: Scope, request: DetectorRequest): Stage[] {
  const rbwHz = request.rbwHz ?? DEFAULT_RMS_RBW_HZ;
  return rangesOf(request, scope).flatMap((asked) => {
    const rbwsHz = [rbwHz, ...WIDER_RBWS_HZ.filter((hz) => hz > rbwHz)];
    const targets = rbwsHz.flatMap((hz) => targetOf(context, scope, asked, hz) ?? []);
    if (targets.length === 0) return [];
    return decimated(
      context,
      targets[0].range,
      targets[targets.length - 1].rbwHz,
      (inner) => new LengthSwitch(targets.flatMap((target) => rmsChoices(inner, target))),
    );
  });
}

/** Detectors whose ranges touch share one channelizer. */
function cisprStages(
  context: StageContext,
  scope: Scope,
  requests: readonly DetectorRequest[],
  cispr: CisprBand,
): Stage[] {
  const wanted = requests.flatMap((request): Wanted[] => {
    const toHz = request.detector === 'peak' ? Math.min(cispr.toHz, CISPR_TOP_HZ) : cispr.toHz;
    return rangesOf(request, scope, { fromHz: cispr.fromHz, toHz }).map((range) => ({
      detector: request.detector,
      ...range,
    }));
  });
  return unite(wanted).flatMap((asked) => {
    const target = targetOf(context, scope, asked, cispr.rbwHz);
    if (!target) return [];
    const served = wanted.filter((range) => intersect(range, target.range));
    return decimated(
      context,
      target.range,
      2 * cispr.rbwHz,
      (inner) => new ChannelStage(inner, planCisprChannels(inner.band, target, cispr), served),
    );
  });
}

function peakStages(context: StageContext, scope: Scope, request: DetectorRequest): Stage[] {
  const within = { fromHz: request.rbwHz ? 0 : CISPR_TOP_HZ, toHz: Infinity };
  // A window that is wider than the filter reads low, so it must fit the rate that such a filter suits.
  const { sampleRateHz } = context.band;
  const suitedHz = Math.min(sampleRateHz, (scope.passbandHz ?? Infinity) / USUAL_PASSBAND);
  const band = { ...context.band, sampleRateHz: suitedHz };
  const usable = scope.usable * (sampleRateHz / suitedHz);
  const runs = rangesOf(request, scope, within)
    .flatMap((range) => peakLadder(band, usable, range, request.rbwHz ?? PEAK_LADDER_HZ[0]))
    .sort((a, b) => b.rbwHz - a.rbwHz);
  const isLong = ({ rbwHz }: PeakRun): boolean =>
    peakSigmaSamples(context.band, rbwHz) > LONGEST_PEAK_SIGMA;
  const banks = planPeaks(
    context.band,
    runs.filter((run) => !isLong(run)),
  );
  return [
    ...banks.map((plan) => new PeakStage(context, plan)),
    ...runs
      .filter(isLong)
      .map((run) =>
        decimated(
          context,
          run.grid,
          run.rbwHz,
          (inner) => new PeakStage(inner, planPeaks(inner.band, [run])[0]),
        ),
      ),
  ];
}

/** The stages that serve `requests` for one band. Whatever does not fit in it is left out. */
export function layOut(
  context: StageContext,
  scope: Scope,
  requests: readonly DetectorRequest[],
): Stage[] {
  const cispr = requests.filter(({ detector, rbwHz }) => detector !== 'rms' && rbwHz === undefined);
  return [
    ...requests.flatMap((request) =>
      request.detector === 'rms' ? rmsStages(context, scope, request) : [],
    ),
    ...requests.flatMap((request) =>
      request.detector === 'peak' ? peakStages(context, scope, request) : [],
    ),
    ...CISPR_BANDS.flatMap((band) => cisprStages(context, scope, cispr, band)),
  ];
}
