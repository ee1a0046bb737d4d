import type { ChannelPlan } from '../engines/plans.js';
import { AVERAGE_SECONDS } from '../model/detectors/rms.js';
import { sigmaHzOf3dB, sigmaSecondsOf } from './gaussian.js';
import {
  FILTER_REACH_SIGMAS,
  outputsIn,
  planRmsChannels,
  type Target,
} from './plans/channel-plan.js';
import { framesIn, planSpectrum, suitsSpectrum, withWindow } from './plans/spectrum-plan.js';
import { SHORT_RECORD_SECONDS } from './stages/bursts/burst-levels.js';
import { slicingWindow } from './stages/bursts/slices.js';
import { ChannelStage } from './stages/channel-stage.js';
import type { Choice } from './stages/length-switch.js';
import { ShortRecordStage } from './stages/short-record-stage.js';
import { SpectrumStage } from './stages/spectrum-stage.js';
import type { Stage, StageContext } from './stages/stage.js';

/** Under this many 1/RBW, the fades of the power spectra would widen the filter by 0.01 dB. */
const SHORTEST_SPECTRUM_RECORD = 64;

/** For fewer samples the channelizer costs little, and it slices time more finely than frames do. */
const FEWEST_SPECTRUM_SAMPLES = 2 ** 17;

/** A short record waits in memory for its end. Past both of these, the window's own steps slice it. */
const LONGEST_WAIT = { samples: 2 ** 23, seconds: 0.4e-3 };

function channelStage(context: StageContext, plan: ChannelPlan, { range }: Target): Stage {
  return new ChannelStage(context, plan, [{ detector: 'rms', ...range }]);
}

function shortChannelStage(context: StageContext, target: Target): Stage {
  const plan = planRmsChannels(context.band, target);
  return new ShortRecordStage(
    (samples) => slicingWindow(outputsIn(plan, samples), plan.grid.count),
    (window) => channelStage(context, { ...plan, detection: { kind: 'rms', window } }, target),
  );
}

function shortSpectrumStage(context: StageContext, target: Target): Stage {
  const plan = planSpectrum(context.band, target);
  return new ShortRecordStage(
    (samples) => slicingWindow(framesIn(plan, samples), plan.grid.count),
    (window) => new SpectrumStage(context, withWindow(plan, window)),
  );
}

/** The ways to measure one RBW, from that for the longest records to that for the shortest. */
export function rmsChoices(context: StageContext, target: Target): Choice[] {
  const { band } = context;
  const { sampleRateHz } = band;
  const { rbwHz } = target;
  const filterSeconds = 2 * FILTER_REACH_SIGMAS * sigmaSecondsOf(sigmaHzOf3dB(rbwHz));
  // A record keeps an RBW if the filter leaves three quarters of it, or a whole window, in view.
  const shortestSamples =
    Math.min(4 * filterSeconds, 1.25 * filterSeconds + AVERAGE_SECONDS) * sampleRateHz;
  const longSamples = Math.min(
    SHORT_RECORD_SECONDS * sampleRateHz,
    Math.max(LONGEST_WAIT.samples, LONGEST_WAIT.seconds * sampleRateHz),
  );
  const bySpectra = suitsSpectrum(band, rbwHz);
  const long: Choice = {
    shortestSamples: Math.max(shortestSamples, longSamples),
    create: () =>
      bySpectra
        ? new SpectrumStage(context, planSpectrum(band, target))
        : channelStage(context, planRmsChannels(band, target), target),
  };
  if (shortestSamples >= longSamples) return [long];
  const spectra: Choice = {
    shortestSamples: Math.max(
      FEWEST_SPECTRUM_SAMPLES,
      (SHORTEST_SPECTRUM_RECORD / rbwHz) * sampleRateHz,
    ),
    create: () => shortSpectrumStage(context, target),
  };
  const channels: Choice = { shortestSamples, create: () => shortChannelStage(context, target) };
  return bySpectra ? [long, spectra, channels] : [long, channels];
}
