// The common-mode current I on a cable of length L gives at most E = µ0 f L I / d: the field of a
// uniform current, doubled by the ground. Beyond half a wavelength the current turns round, so more
// cable adds little, and L stays at λ/2.
import { LimitlineError, requireInRange } from '../errors.js';
import { CURRENT_UNIT, type Term } from '../model/calibration.js';
import {
  LIGHT_M_PER_S,
  LOWEST_FAR_FIELD_HZ,
  MU_0_H_PER_M,
  STANDARD_DISTANCE_M,
} from '../model/field.js';
import { mapLevel, type Level } from '../model/table.js';
import { powerToDb } from '../units.js';
import type { CurrentProbe, EstimateModel } from './setup.js';
import { fieldToEirp, TO_DBUV } from './unit-terms.js';

export const CABLE_LENGTH_RANGE_M = [0.01, 1000] as const;

/** CISPR 16-1-2 specifies current probes up to here. */
const HIGHEST_HZ = 1e9;

/** With no ground, and a current that falls to nothing at the ends, the field is a quarter. */
const OVER_DB = powerToDb(4 ** 2);

export function checkCurrentProbe(probe: CurrentProbe): void {
  requireInRange('currentProbe.cableLengthM', probe.cableLengthM, ...CABLE_LENGTH_RANGE_M);
  if ('transferImpedanceDbOhm' in probe !== 'transferAdmittanceDbS' in probe) return;
  throw new LimitlineError(
    'currentProbe needs exactly one of transferImpedanceDbOhm, transferAdmittanceDbS.',
  );
}

function probeTerm(probe: CurrentProbe): Term {
  const [quantity, db]: [string, Level] =
    'transferImpedanceDbOhm' in probe
      ? ['impedance', mapLevel(probe.transferImpedanceDbOhm, (dbOhm) => 0 - dbOhm)]
      : ['admittance', probe.transferAdmittanceDbS];
  const name = `${probe.name ?? 'Current probe'} transfer ${quantity}`;
  return { kind: 'antenna', name, db, unit: CURRENT_UNIT };
}

export function currentProbeModel(probe: CurrentProbe): EstimateModel {
  const { cableLengthM } = probe;
  const cable: Term = {
    kind: 'antenna',
    name: `Field of ${cableLengthM} m of cable at ${STANDARD_DISTANCE_M} m`,
    formula: 'E = µ₀ f L I / d, with L at most λ/2',
    db: powerToDb(((MU_0_H_PER_M * 1e6 * cableLengthM) / STANDARD_DISTANCE_M) ** 2),
    dbPerDecade: 20,
    flatAboveHz: LIGHT_M_PER_S / (2 * cableLengthM),
    validRange: { fromHz: LOWEST_FAR_FIELD_HZ, toHz: HIGHEST_HZ },
  };
  return {
    terms: [TO_DBUV, probeTerm(probe), cable, fieldToEirp(STANDARD_DISTANCE_M)],
    estimate: { from: 'current-probe', overDb: OVER_DB },
    caveat:
      `The levels are estimated from the common-mode current on ${cableLengthM} m of cable, with the probe where that is highest. ` +
      'They leave out what the enclosure, the antenna and other cables radiate.',
  };
}
