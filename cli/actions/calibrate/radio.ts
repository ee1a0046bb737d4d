import { dirname, relative } from 'node:path';
import { plainText } from '../../../sinks/terminal/text.js';
import { openTuner } from '../../../sources/open-tuner.js';
import { isSameRow, SIMULATED_MARK } from '../../../src/calibration/full-scale-table.js';
import { LimitlineError } from '../../../src/errors.js';
import { receiverHz } from '../../../src/model/mixer.js';
import { EXIT_STATUS } from '../../exit.js';
import { Prompter } from '../../live/prompter.js';
import { tell } from '../../live/serve.js';
import { tonesWord } from '../../options/tones.js';
import type { CalibrateJob } from './job.js';
import type { Point } from './full-scale.js';
import { MOST_AT_RADIO_DBM } from './tone-level.js';
import {
  headLines,
  outOfReachLines,
  planTones,
  planView,
  type Setting,
  type TonePlan,
} from './tone-plan.js';
import { ANSWERS, ToneStepper } from './tone-stepper.js';

function warnOfOverload({ tones, feed }: TonePlan, { input }: CalibrateJob): void {
  const atRadioDbm = Math.max(...tones.map(({ hz, levelDbm }) => levelDbm - feed.lossDb(hz)));
  if (!(atRadioDbm > MOST_AT_RADIO_DBM)) return;
  input.onWarning?.(
    `The tone would reach the radio at ${atRadioDbm.toFixed(0)} dBm, which can damage some. Give a lower --tone-dbm, unless yours is rated for it.`,
  );
}

/** The block for the set-up, whose paths are relative to it. */
function receiverBlock(settings: readonly Setting[], setupFile = '.'): string[] {
  const nameOf = ({ file }: Setting): string => {
    const name = relative(dirname(setupFile), file);
    return /^[a-z][\w./-]*\.[a-z]+$/i.test(name) ? name : JSON.stringify(name);
  };
  if (settings[0].gainDb === null) return ['receiver:', `  fullScaleDbm: ${nameOf(settings[0])}`];
  const entries = settings.map((s) => `    - { gainDb: ${s.gainDb}, fullScaleDbm: ${nameOf(s)} }`);
  return ['receiver:', '  gains:', ...entries];
}

/** Standard output gets the block or the JSON, and nothing else. */
function report(plan: TonePlan, points: readonly Point[], job: CalibrateJob): void {
  const { tones, settings, outOfReach, feed } = plan;
  const pointsOf = ({ gainDb }: Setting): Point[] => points.filter((p) => p.gainDb === gainDb);
  const missing = tones.filter(({ hz }) =>
    settings.some((setting) => !pointsOf(setting).some(({ frequencyHz }) => frequencyHz === hz)),
  );
  tell(`Stored ${points.length} of ${tones.length * settings.length} levels.`);
  if (missing.length > 0) {
    tell(`To take the rest, run it again with --tone ${tonesWord(missing.map(({ hz }) => hz))}`);
  }
  if (missing.length + outOfReach.length > 0) process.exitCode = EXIT_STATUS.inconclusive;
  const written = settings.filter((setting) => pointsOf(setting).length > 0);
  for (const setting of written) {
    const rowsHz = pointsOf(setting).map(({ frequencyHz }) => receiverHz(feed.mixer, frequencyHz));
    if ([...rowsHz, ...setting.rowsHz].every((hz) => isSameRow(hz, rowsHz[0]))) {
      tell(`${setting.file} has one row, and a set-up needs two. Add a tone.`);
    }
  }
  if (job.json) console.log(JSON.stringify(points, null, 2));
  if (written.length === 0) return;
  tell(`${job.setupFile ?? 'The set-up'} needs these lines, unless it has them:`);
  const simulated = written[0].simulated ? [SIMULATED_MARK.trim()] : [];
  const block = [...simulated, ...receiverBlock(written, job.setupFile)].map(plainText).join('\n');
  (job.json ? console.error : console.log)(block);
}

/** Steps a tunable radio through the tones and gains, while a person or a script sets the generator. */
export async function calibrateRadio(address: string, job: CalibrateJob): Promise<void> {
  if (!job.tonesHz) {
    throw new LimitlineError(
      'A radio needs the tones to ask for. Give them as --tone 6G:7G:100M, or tune it with --center.',
    );
  }
  const radio = await openTuner(address, job.input);
  try {
    const plan = await planTones(radio, job);
    warnOfOverload(plan, job);
    if (job.dryRun) {
      const { text, facts } = planView(radio, plan);
      return console.log(job.json ? JSON.stringify(facts) : text);
    }
    for (const line of [...headLines(radio, plan), ...outOfReachLines(plan), ANSWERS]) tell(line);
    const prompter = new Prompter();
    const stepper = new ToneStepper(radio, plan, job.receiver, prompter);
    try {
      await stepper.run();
    } finally {
      prompter.close();
      report(plan, stepper.points, job);
    }
  } finally {
    await radio.close();
  }
}
