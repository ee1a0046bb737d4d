import { padCells, plainText } from '../../../sinks/terminal/text.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { unfinished } from '../../../sources/sweep/follow-up.js';
import { SweepPlan, type Step } from '../../../sources/sweep/plan.js';
import { sweep, type SweepOptions } from '../../../sources/sweep/sweep.js';
import { timingIn } from '../../../sources/sweep/timing.js';
import type { Tuner } from '../../../sources/tuner.js';
import type { CalibrateOptions } from '../../../src/calibration/calibration.js';
import { calibratedGainsDb } from '../../../src/calibration/setup.js';
import { requestsFor } from '../../../src/limits/requests.js';
import { mixerText, receiverHz } from '../../../src/model/mixer.js';
import { intersect } from '../../../src/model/range.js';
import {
  formatDuration,
  formatHz,
  formatRange,
  formatRate,
  formatSeconds,
} from '../../../src/units.js';
import type { Sweeper, SweepRequest } from './sweeper.js';

function describeMixer({ mixer, steps }: SweepPlan): string[] {
  if (!mixer) return [];
  const centersHz = steps.map(({ centerHz }) => receiverHz(mixer, centerHz)).sort((a, b) => a - b);
  const tuned = formatRange({ fromHz: centersHz[0], toHz: centersHz[centersHz.length - 1] });
  return [`Behind ${mixerText(mixer)}, it tunes from ${tuned}. The ranges are the antenna's.`];
}

/** What `--dry-run` prints. `steps` are those of the plan that are still to be taken. */
function describePlan(tuner: Tuner, plan: SweepPlan, steps: readonly Step[]): string {
  const rows = plan.needs.flatMap((need) => {
    const own = steps.filter(({ slices }) => slices.some((slice) => intersect(slice, need)));
    const { fromHz, toHz, detector, rbwHz, dwellSeconds } = need;
    const filter = [formatHz(fromHz), formatHz(toHz), detector, formatHz(rbwHz)];
    return own.length > 0 ? [[...filter, formatSeconds(dwellSeconds), String(own.length)]] : [];
  });
  const table = padCells([['From', 'To', 'Detector', 'RBW', 'Dwell', 'Steps'], ...rows], [5]);
  const gain = tuner.gainDb === undefined ? '' : `, gain ${tuner.gainDb} dB`;
  const meters = plan.options.dwellSeconds === undefined ? ", what is near a meter's limit" : '';
  const listens = (plan.options.dwellSeconds ?? plan.options.periodSeconds) === undefined;
  return [
    plainText(`${tuner.name} at ${formatRate(tuner.sampleRateHz)}${gain}`),
    ...describeMixer(plan),
    '',
    ...table.map((cells) => cells.join('  ')),
    '',
    ...plan.omissions,
    `The scan is ${steps.length} steps and takes ${formatDuration(plan.secondsOf(steps))}, with ${formatSeconds(plan.waitSeconds)} to settle at each.`,
    ...(listens
      ? [
          "It listens for the device's period, and takes again any step too short for it. --period saves that time.",
        ]
      : []),
    `Then it goes back to any excess${meters} and f_M.`,
  ].join('\n');
}

/** Undefined if the user gave no level, which leaves it to the radio. One level holds for one gain. */
function knownGainsDb(setup: CalibrateOptions = {}): number[] | undefined {
  if ((setup.fullScaleDbm ?? setup.receiver?.fullScaleDbm) !== undefined) return [];
  const gainsDb = calibratedGainsDb(setup);
  return gainsDb.length > 0 ? gainsDb : undefined;
}

export async function openRadioSweeper(
  address: string,
  request: SweepRequest,
): Promise<Sweeper & { readonly tuner: Tuner }> {
  const { job, range, dwellSeconds, untilStable, onWarning } = request;
  const { setup, detectors, usable, skipSeconds } = job.receiver;
  const { periodSeconds, frameLengthSeconds } = job.capture;
  const gainsDb = knownGainsDb(setup);
  const options: SweepOptions = {
    ...range,
    ...{ setup, skipSeconds },
    ...{ gainsDb, usable, onWarning, dwellSeconds, untilStable, periodSeconds, frameLengthSeconds },
    requests: requestsFor(job.judging.limits, detectors),
  };
  const gainDb = job.input.gainDb ?? gainsDb?.at(-1);
  const tuner = await openTuner(address, { ...job.input, gainDb, onWarning });
  return {
    name: tuner.name,
    tuner,
    plan(resume) {
      const plan = new SweepPlan(tuner, { ...options, ...timingIn(resume, options) });
      const steps = unfinished(resume, plan);
      const { mixer, omissions: notCovered } = plan;
      const tuned = steps.map((step) => ({
        ...step,
        ...(mixer && { receiverCenterHz: receiverHz(mixer, step.centerHz) }),
      }));
      const facts = { seconds: plan.secondsOf(steps), notCovered, mixer, steps: tuned };
      return { facts, text: describePlan(tuner, plan, steps) };
    },
    take: (steering) => sweep(tuner, { ...options, ...steering }),
    close: () => tuner.close(),
  };
}
