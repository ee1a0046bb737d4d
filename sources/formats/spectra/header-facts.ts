import type { Origin } from '../../../src/model/block.js';
import type { Reason } from '../../../src/model/result.js';
import { excerpt } from '../../text/decode.js';
import type { Settings } from '../../text/settings.js';
import { SWEEP_SECONDS } from '../../input.js';
import type { FileSpectrum } from '../format.js';

const SWEEP_TIME = 'sweep ?time|swt';
const IMPEDANCE = '(?:input )?impedance|input z';
const TRANSDUCER = 'transducer(?: factors?| name| state)?';

/** With the sign that each has in the level. */
const CORRECTIONS = [
  { name: 'external gain', key: 'ext(?:ernal|\\.)? ?(?:pre)?(?:amp )?gain', sign: -1 },
  {
    name: 'reference level offset',
    key: '(?:ref(?:erence|\\.)? )?level offset|ref offset',
    sign: 1,
  },
];

const KEYS = [SWEEP_TIME, IMPEDANCE, TRANSDUCER, ...CORRECTIONS.map(({ key }) => key)];

/** The names of the settings that `headerFacts` reads. */
export const HEADER_KEY = new RegExp(`^(?:${KEYS.join('|')})$`, 'i');

const OFF = /^(|off|none|no|false|0|-+|db)$/i;

/** Siglent writes microseconds with no unit, and never sweeps in less than a thousand of them. */
const SIGLENT_SHORTEST_US = 1000;

function sweepSecondsIn(settings: Settings): number | undefined {
  const stated = settings.quantity(SWEEP_TIME, 's') ?? NaN;
  const inMicroseconds = settings.text('machine module') !== '' && stated >= SIGLENT_SHORTEST_US;
  const seconds = inMicroseconds ? stated / 1e6 : stated;
  return seconds >= SWEEP_SECONDS[0] ? seconds : undefined;
}

function appliedIn(settings: Settings): NonNullable<Origin['applied']> {
  const constants = CORRECTIONS.flatMap(({ name, key, sign }) => {
    const db = sign * settings.number(key);
    if (db === 0 || OFF.test(settings.text(key))) return [];
    return Number.isFinite(db) ? { name, db } : { name };
  });
  const transducer = settings.text(TRANSDUCER);
  if (OFF.test(transducer)) return constants;
  return [...constants, { name: `transducer ${excerpt(transducer)}` }];
}

function impedanceWarnings(name: string, settings: Settings): Reason[] {
  const stated = settings.text(IMPEDANCE);
  if (stated === '' || settings.number(IMPEDANCE) === 50) return [];
  const message = `${name} was taken with an input impedance of ${excerpt(stated)}, but levels are converted as in 50 Ω. Set the analyser to 50 Ω, or put the difference in the set-up's path.`;
  return [{ code: 'input-impedance', message }];
}

/** What an analyser's settings say beyond its detector, RBW and unit. `mode` is the trace's own. */
export function headerFacts(
  { name }: { readonly name: string },
  settings: Settings,
  mode: string,
): Pick<FileSpectrum, 'sweepSeconds' | 'held' | 'origin'> {
  const [applied, warnings] = [appliedIn(settings), impedanceWarnings(name, settings)];
  return {
    sweepSeconds: sweepSecondsIn(settings),
    // A frozen trace, in View, does not say how it came about.
    held: /max\w*[\W_]*hold/i.test(mode) ? true : /writ/i.test(mode) ? false : undefined,
    origin: { ...(applied.length > 0 && { applied }), ...(warnings.length > 0 && { warnings }) },
  };
}
