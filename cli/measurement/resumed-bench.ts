// A resumed run counts what the saved one covered, so the two must describe their benches alike.
import { mixerOf, type CalibrateOptions } from '../../src/calibration/calibration.js';
import { hasTransducer } from '../../src/calibration/transducers.js';
import { LimitlineError } from '../../src/errors.js';
import { canonical, groupBy } from '../../src/memo.js';
import type { Calibration, Term } from '../../src/model/calibration.js';
import type { Mixer } from '../../src/model/mixer.js';
import type { Provenance, Reason, Result } from '../../src/model/result.js';
import { hzWord } from '../options/tones.js';
import type { Job } from './job.js';

/** A run may go on without these, since its levels are then the receiver's own, or no levels at all. */
const CORRECTING = ['--setup', '--full-scale-dbm', '--skip'];

/** These act as a reading is taken, and never on one that is saved. */
const BENCH_FLAGS = [
  ...CORRECTING,
  ...['--lo', '--sideband', '--upconverter-lo', '--invert', '--bandwidth', '--gain', '--channel'],
];

/** A sweep applies these to its saved steps too, but a turn leaves a finished angle alone. */
const ANGLE_FLAGS = [
  ...['--dwell', '--until-stable', '--period', '--frame-length', '--periodic', '--released-at'],
  ...['--fundamental', '--spurious', '--elevation-deg', '--format', '--layout'],
];

/** A capture of the saved result that holds readings. */
interface Part extends Provenance {
  readonly benches: readonly Calibration[];
  readonly hasSamples: boolean;
}

function partsOf({ captures, traces, calibrations }: Result): Part[] {
  return [...groupBy(traces, ({ capture }) => capture)].map(([index, own]) => ({
    ...captures[index],
    benches: own.flatMap(({ calibration }) =>
      calibration === null ? [] : calibrations[calibration],
    ),
    hasSamples: own.some(({ analyser }) => !analyser),
  }));
}

function mixerFlags({ loHz, sideband }: Mixer): string {
  const lo = hzWord(Math.abs(loHz));
  return loHz < 0 ? `--upconverter-lo ${lo}` : `--lo ${lo} --sideband ${sideband}`;
}

/** A class for the mains adds its own way to dBµV, and a mixer with no loss adds nothing. */
const isCorrection = ({ kind, db }: Term): boolean =>
  kind !== 'full-scale' && kind !== 'dbuv' && db !== 0;

function hasCorrections(setup: CalibrateOptions): boolean {
  return hasTransducer(setup) || Boolean(setup.path?.length);
}

/** The flags without which the rest would be measured at the wrong frequency or level. */
function lackingFlags(captures: readonly Part[], { receiver }: Job): string[] {
  const { setup = {}, invert } = receiver;
  const lacking = new Map<string, string>();
  for (const { benches, hasSamples, options = {} } of captures) {
    const ownSetup = `--setup ${typeof options['--setup'] === 'string' ? options['--setup'] : 'FILE'}`;
    if (!hasCorrections(setup) && benches.some(({ terms }) => terms.some(isCorrection)))
      lacking.set('setup', ownSetup);
    const mixer = benches.findLast((bench) => bench.mixer)?.mixer;
    if (mixer && !mixerOf(setup)) {
      const isInSetup = options['--setup'] && !(options['--lo'] ?? options['--upconverter-lo']);
      if (isInSetup) lacking.set('setup', ownSetup);
      else lacking.set('mixer', mixerFlags(mixer));
    }
    if (options['--invert'] && !invert && hasSamples) lacking.set('invert', '--invert');
  }
  return [...lacking.values()];
}

/** Those that are given now, and that some of the captures were not measured with. */
export function changedFlags(
  captures: readonly Provenance[],
  { options = {}, files = [] }: Provenance,
): string[] {
  const differs = (flag: string, earlier: Provenance): boolean =>
    // A set-up is known by its contents, and those of its tables.
    flag === '--setup'
      ? files.some(({ sha256 }) => !earlier.files?.some((file) => file.sha256 === sha256))
      : canonical([options[flag]]) !== canonical([earlier.options?.[flag] ?? null]);
  const measured = captures.filter((capture) => capture.options);
  return [...BENCH_FLAGS, ...(options['--turntable'] ? ANGLE_FLAGS : [])].filter(
    (flag) => flag in options && measured.some((capture) => differs(flag, capture)),
  );
}

/** Refuses a job that has lost a part of the bench of the result `name`, and warns of what else differs. */
export function checkResumedBench(name: string, saved: Result, job: Job): Reason[] {
  const captures = partsOf(saved);
  const lacking = lackingFlags(captures, job);
  if (lacking.length > 0) {
    throw new LimitlineError(
      `${name} was measured with ${lacking.join(' ')}, and this run has nothing in its place. Give that again; or, if the bench has changed, measure the rest by itself and merge the two with analyze.`,
    );
  }
  const { options = {} } = job.provenance;
  const dropped = CORRECTING.filter(
    (flag) =>
      !(flag in options) && captures.some((capture) => capture.options?.[flag] !== undefined),
  );
  const { setup = {} } = job.receiver;
  const hadAntenna = captures.some(({ benches }) =>
    benches.some(({ terms }) => terms.some(({ kind }) => kind === 'antenna')),
  );
  const lost = [
    ...dropped,
    ...(hadAntenna && !hasTransducer(setup) ? ['an antenna or transducer'] : []),
  ];
  const changed = changedFlags(captures, job.provenance);
  return [
    ...lost.map((part) => ({
      code: 'resumed-bench',
      message: `${name} was measured with ${part}, and the rest without. Give it again, unless the bench has changed.`,
    })),
    ...changed.map((flag) => ({
      code: 'unused-option',
      message: `${flag} has no effect on what ${name} holds, which was measured otherwise. To measure all of it again, leave out --resume.`,
    })),
  ];
}
