import { padCells, plainText } from '../../sinks/terminal/text.js';
import type { Step, SweepPlan } from '../../sources/sweep/plan.js';
import type { Tuner } from '../../sources/tuner.js';
import { intersect } from '../../src/model/range.js';
import { formatHz, formatRate, formatSeconds } from '../../src/units.js';

function formatDuration(seconds: number): string {
  return seconds < 120 ? formatSeconds(seconds) : `${Math.round(seconds / 60)} min`;
}

/** What `--dry-run` prints. `steps` are those of the plan that are still to be taken. */
export function describePlan(tuner: Tuner, plan: SweepPlan, steps: readonly Step[]): string {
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
    '',
    ...table.map((cells) => cells.join('  ')),
    '',
    ...plan.omissions,
    `The scan is ${steps.length} steps and takes ${formatDuration(plan.secondsOf(steps))}, with ${formatSeconds(tuner.settleSeconds)} to settle at each.`,
    ...(listens
      ? [
          "It listens for the device's period, and takes again any step too short for it. --period saves that time.",
        ]
      : []),
    `Then it goes back to any excess${meters} and f_M.`,
  ].join('\n');
}
