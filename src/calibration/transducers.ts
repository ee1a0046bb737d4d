// What stands at the far end of the path, as terms from the power there to the level that is judged.
import { LimitlineError } from '../errors.js';
import type { Calibration, Term } from '../model/calibration.js';
import { ISOTROPIC_FACTOR_AT_1_MHZ_DB, WAVE_IMPEDANCE_DB } from '../model/field.js';
import { mapLevel } from '../model/table.js';
import { checkCurrentProbe, currentProbeModel } from './current-probe.js';
import type { Antenna, LoopAntenna, Setup } from './setup.js';
import { checkTemCell, temCellModel } from './tem-cell.js';
import { fieldToEirp, TO_DBUV } from './unit-terms.js';

const KINDS = [
  'antenna',
  'loop',
  'currentProbe',
  'temCell',
  'deviceAntennaGainDbi',
  'lisn',
] as const;

/** Our own allowance for a model that stands in for a test site. No standard gives one. */
const ESTIMATE_UNCERTAINTY_DB = 6;

type Transducer = Pick<Calibration, 'terms' | 'estimate' | 'warnings' | 'uncertaintyDb'>;

const kindsIn = (setup: Setup): string[] => KINDS.filter((key) => setup[key] !== undefined);

export function hasTransducer(setup: Setup): boolean {
  return kindsIn(setup).length > 0;
}

export function antennaOf({ antenna, loop }: Setup): Antenna | LoopAntenna | undefined {
  return antenna ?? loop;
}

/** Refuses a set-up that mixes the kinds of measurement, or gives half of one. */
export function checkTransducer(setup: Setup): void {
  // A file gives a loop as its antenna.
  const [one, other] = kindsIn(setup).map((key) =>
    key === 'loop' && !setup.antenna ? 'antenna' : key,
  );
  if (other) {
    throw new LimitlineError(
      `The set-up has both ${one} and ${other}. Keep the one that this measurement used.`,
    );
  }
  if (antennaOf(setup) && !(Number(setup.distanceM) > 0)) {
    throw new LimitlineError(
      'The set-up has an antenna but no distance. Add distanceM, in metres.',
    );
  }
  if (!antennaOf(setup) && setup.distanceM !== undefined) {
    throw new LimitlineError(
      setup.currentProbe || setup.temCell
        ? `The set-up has distanceM, but a ${one} gives the EIRP, which needs none. Leave it out.`
        : 'The set-up has distanceM but no antenna. Add antenna, with factorDbPerM, magneticFactorDbSPerM or gainDbi.',
    );
  }
  if (setup.currentProbe) checkCurrentProbe(setup.currentProbe);
  if (setup.temCell) checkTemCell(setup.temCell);
}

/** From dBµV to dBµV/m. */
function antennaTerms(antenna: Antenna | LoopAntenna): Term[] {
  const kind = 'antenna';
  if ('magneticFactorDbSPerM' in antenna) {
    const name = `${antenna.name ?? 'Loop'} magnetic factor`;
    return [
      { kind, name, db: antenna.magneticFactorDbSPerM, unit: 'dBµA/m' },
      { kind, name: 'dBµA/m to dBµV/m in 377 Ω', db: WAVE_IMPEDANCE_DB, formula: 'E = 377 Ω × H' },
    ];
  }
  const name = `${antenna.name ?? 'Antenna'} factor`;
  if ('factorDbPerM' in antenna) return [{ kind, name, db: antenna.factorDbPerM }];
  const db = mapLevel(antenna.gainDbi, (dbi) => ISOTROPIC_FACTOR_AT_1_MHZ_DB - dbi);
  return [{ kind, name: `${name}, from its gain`, db, dbPerDecade: 20 }];
}

function measuredTerms(setup: Setup): Term[] {
  const { distanceM, deviceAntennaGainDbi, lisn } = setup;
  const antenna = antennaOf(setup);
  if (antenna && distanceM) return [TO_DBUV, ...antennaTerms(antenna), fieldToEirp(distanceM)];
  if (lisn) {
    return [TO_DBUV, { kind: 'lisn', name: `${lisn.name ?? 'LISN'} factor`, db: lisn.factorDb }];
  }
  if (deviceAntennaGainDbi === undefined) return [];
  return [{ kind: 'device-antenna', name: 'Device antenna gain', db: deviceAntennaGainDbi }];
}

/** The terms beyond the path, and what a result must know of them. */
export function transducerOf(setup: Setup): Transducer {
  const { currentProbe, temCell, uncertaintyDb = ESTIMATE_UNCERTAINTY_DB } = setup;
  const model = currentProbe ? currentProbeModel(currentProbe) : temCell && temCellModel(temCell);
  if (!model) return { terms: measuredTerms(setup) };
  const { terms, estimate, caveat } = model;
  const allowance =
    setup.uncertaintyDb === undefined
      ? ` The uncertainty is taken as ${uncertaintyDb} dB; uncertaintyDb in the set-up replaces that.`
      : '';
  const message = `${caveat} Confirm the levels with an antenna.${allowance}`;
  return { terms, estimate, uncertaintyDb, warnings: [{ code: 'estimate', message }] };
}
