import { padCells, plainText } from '../../../sinks/terminal/text.js';
import type { SweptAnalyser } from '../../../sources/instruments/analysers/analyser.js';
import { lackingSecondsOf } from '../../../sources/sweep/analyser/held.js';
import type { AnalyserPlan, Look } from '../../../sources/sweep/analyser/plan.js';
import { planOf, sweepAnalyser } from '../../../sources/sweep/analyser/sweep-analyser.js';
import { isMeter } from '../../../src/model/detectors/table.js';
import { formatDuration, formatHz, formatSeconds } from '../../../src/units.js';
import type { Sweeper, SweepRequest } from './sweeper.js';

/** What follows the scan depends on what that finds, so it has no time in the plan. */
function laterStages({ abilities, needs, options, canPass }: AnalyserPlan): string[] {
  const { detectors, widestRbwHz } = abilities;
  if (!canPass)
    return [
      'It has no RMS or peak detector, so it can show that a steady line fails, but no pass.',
    ];
  const meters = [...new Set(needs.flatMap(({ judged }) => judged.filter(isMeter)))];
  const [has, lacks] = [true, false].map((is) =>
    meters.filter((m) => detectors.includes(m) === is),
  );
  const hasPeak = options.classes.some(({ masks }) => masks.some(({ atMaximum }) => atMaximum));
  const then = [
    'lines near a limit in finer steps',
    ...(has.length > 0 ? [`final readings with ${has.join(' and ')}`] : []),
    ...(hasPeak && needs[0].detector === 'rms'
      ? [`the peak at f_M in ${formatHz(widestRbwHz)}`]
      : []),
  ];
  return [
    ...(options.periodSeconds === undefined
      ? [
          "It listens for the device's period: a frame every 20 ms takes 100 RMS sweeps. --period shows that time here.",
        ]
      : []),
    `Then it takes ${then.join('; ')}.`,
    ...lacks.map(
      (meter) => `It has no ${meter} detector, so a peak over that limit stays inconclusive.`,
    ),
  ];
}

function describePlan(name: string, plan: AnalyserPlan, left: (looks: Look[]) => Look[]): string {
  const rows = plan.needs.flatMap((need) => {
    const looks = left(plan.scans([need]));
    if (looks.length === 0) return [];
    const [{ detector, rbwHz, dwellSeconds, watchSeconds }] = looks;
    const read = plan.abilities.detectors.includes(detector) ? detector : 'sample';
    const filter = [formatHz(need.fromHz), formatHz(need.toHz), read, formatHz(rbwHz)];
    const counts = [looks.length, Math.ceil(watchSeconds / dwellSeconds - 1e-6)].map(String);
    return [
      [...filter, formatSeconds(dwellSeconds), ...counts, formatDuration(plan.secondsOf(looks))],
    ];
  });
  const head = ['From', 'To', 'Detector', 'RBW', 'A point', 'Segments', 'Sweeps', 'Time'];
  const { model, attenuationDb } = plan.abilities;
  return [
    plainText(`${name}: ${model}, behind ${attenuationDb} dB`),
    '',
    ...padCells([head, ...rows], [5, 6, 7]).map((cells) => cells.join('  ')),
    '',
    ...plan.omissions,
    `The scan takes ${formatDuration(plan.secondsOf(left(plan.scans())))}, and then goes on until its hold is stable.`,
    ...laterStages(plan),
  ].join('\n');
}

export function analyserSweeper(analyser: SweptAnalyser, request: SweepRequest): Sweeper {
  const { job, range, dwellSeconds, untilStable, onWarning } = request;
  const { setup, detectors } = job.receiver;
  const { periodSeconds, frameLengthSeconds } = job.capture;
  const options = {
    ...{ ...range, limits: job.judging.limits, setup, detectors, onWarning },
    ...{ dwellSeconds, untilStable, periodSeconds, frameLengthSeconds },
  };
  return {
    name: analyser.name,
    plan(resume) {
      const plan = planOf(analyser, { ...options, resume });
      const left = (looks: Look[]): Look[] =>
        looks.flatMap((look) => {
          const watchSeconds = lackingSecondsOf(resume, plan, look);
          return watchSeconds > 0 ? { ...look, watchSeconds } : [];
        });
      const steps = left(plan.scans());
      const facts = { seconds: plan.secondsOf(steps), notCovered: plan.omissions, steps };
      return { facts, text: describePlan(analyser.name, plan, left) };
    },
    take: (steering) => sweepAnalyser(analyser, { ...options, ...steering }),
    close: () => analyser.close(),
  };
}
