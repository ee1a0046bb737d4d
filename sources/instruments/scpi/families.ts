import { LimitlineError } from '../../../src/errors.js';
import { excerpt } from '../../text/decode.js';
import type { Maker } from './maker.js';
import { infiniium, infiniiVision } from './makers/keysight.js';
import { rigol, rigolDho } from './makers/rigol.js';
import { rohdeSchwarzBench, rohdeSchwarzLab, rohdeSchwarzMxo } from './makers/rohde-schwarz.js';
import { siglent } from './makers/siglent.js';
import { tektronix } from './makers/tektronix.js';

/** By the name that `?family=` takes. The first that knows an identity is used. */
export const FAMILIES = {
  infiniivision: infiniiVision,
  infiniium,
  tektronix,
  rigol,
  'rigol-dho': rigolDho,
  siglent,
  rtb: rohdeSchwarzBench,
  rto: rohdeSchwarzLab,
  mxo: rohdeSchwarzMxo,
} satisfies Record<string, Maker>;

export type Family = keyof typeof FAMILIES;

export const FAMILY_NAMES = Object.keys(FAMILIES) as Family[];

/** The same makers sell analysers, generators and supplies, so the model must be known too. */
export function familyOf(name: string, identity: string): Family {
  const [vendor, model = ''] = identity.split(',').map((field) => field.trim());
  const family = FAMILY_NAMES.find(
    (each) => FAMILIES[each].vendor.test(vendor) && FAMILIES[each].models.test(model),
  );
  if (family) return family;
  throw new LimitlineError(
    `${name} is ${excerpt(identity.split(',', 2).join())}, which is no oscilloscope that limitline knows.\n` +
      `If it is one, add ?family= with one of ${FAMILY_NAMES.join(', ')}. A spectrum analyser is for limitline sweep and monitor.`,
  );
}
