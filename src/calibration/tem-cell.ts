// IEC 61000-4-20: a small device radiates P0 = η k² (V1² + V2² + V3²) / (3π e0y² Zc), from the port's
// voltages in three orthogonal orientations, and its EIRP is D P0. Between the septum and the floor
// e0y = √Zc / h, and V² / Zc is the power at the port. Each reading is taken for all three, so the
// highest of the three is never under their sum.
import { LimitlineError, requireInRange } from '../errors.js';
import { defined } from '../memo.js';
import { MAX_FREQUENCY_HZ } from '../model/block.js';
import type { Term } from '../model/calibration.js';
import { LIGHT_M_PER_S, LOWEST_FAR_FIELD_HZ, MU_0_H_PER_M } from '../model/field.js';
import { formatHz, powerToDb } from '../units.js';
import type { EstimateModel, TemCell } from './setup.js';

const ORIENTATIONS = 3;

/** The most for a small source. With it, the relation gives a lone dipole's EIRP exactly. */
const SMALL_DIRECTIVITY = 3;

export const TEM_CELL_RANGES = {
  septumHeightM: [0.005, 10],
  deviceSizeM: [0.001, 5],
  impedanceOhm: [10, 400],
  directivity: [SMALL_DIRECTIVITY, 1000],
} as const;

export function checkTemCell(given: TemCell): void {
  const cell = { impedanceOhm: 50, directivity: SMALL_DIRECTIVITY, ...defined(given) };
  for (const [key, [low, high]] of Object.entries(TEM_CELL_RANGES))
    requireInRange(`temCell.${key}`, cell[key as keyof typeof TEM_CELL_RANGES], low, high);
  requireInRange('temCell.highestHz', cell.highestHz, 1, MAX_FREQUENCY_HZ);
  if (cell.highestHz <= LOWEST_FAR_FIELD_HZ) {
    throw new LimitlineError(
      `temCell.highestHz is ${formatHz(cell.highestHz)}, and a cell gives no EIRP below ${formatHz(LOWEST_FAR_FIELD_HZ)}. Give it with its unit, such as 3GHz.`,
    );
  }
  if (cell.deviceSizeM >= cell.septumHeightM) {
    throw new LimitlineError(
      `A device of ${cell.deviceSizeM} m cannot be turned under a septum at ${cell.septumHeightM} m. Give both in metres.`,
    );
  }
}

function caveatOf({ deviceSizeM, septumHeightM, strongestOrientation }: TemCell): string {
  return [
    'The levels are estimated from the port of a TEM cell, for a device with no cables, as if it read as high in three orientations.',
    strongestOrientation && 'The set-up declares that the strongest one was measured.',
    deviceSizeM > septumHeightM / 3 &&
      "The device is over a third of the septum's height, so it disturbs the cell's field.",
  ]
    .filter(Boolean)
    .join(' ');
}

export function temCellModel(cell: TemCell): EstimateModel {
  const { name = 'TEM cell', septumHeightM, impedanceOhm = 50, highestHz, deviceSizeM } = cell;
  const { directivity = SMALL_DIRECTIVITY, strongestOrientation } = cell;
  const waveOhm = MU_0_H_PER_M * LIGHT_M_PER_S;
  const radiansAt1Mhz = (2 * Math.PI * 1e6 * septumHeightM) / LIGHT_M_PER_S;
  const port: Term = {
    kind: 'antenna',
    name: `${name}, ${septumHeightM} m and ${impedanceOhm} Ω`,
    formula: 'P₀ = η k² h² P / (3π Zc)',
    db: powerToDb((waveOhm * radiansAt1Mhz ** 2) / (3 * Math.PI * impedanceOhm)),
    dbPerDecade: 20,
    validRange: { fromHz: LOWEST_FAR_FIELD_HZ, toHz: highestHz },
    unit: 'dBm',
  };
  const orientations: Term = {
    kind: 'antenna',
    name: 'Three orientations',
    formula: 'Each as high as this one',
    db: powerToDb(ORIENTATIONS),
    unit: 'dBm',
  };
  const gain: Term = {
    kind: 'device-antenna',
    name: `Directivity of ${directivity}`,
    db: powerToDb(directivity),
    ...(cell.directivity === undefined && {
      name: `Directivity of ${directivity}, for a ${deviceSizeM} m device`,
      formula: 'The most for a device under one wavelength',
      validRange: { fromHz: 0, toHz: LIGHT_M_PER_S / deviceSizeM },
    }),
  };
  return {
    terms: [port, orientations, gain],
    estimate: {
      from: 'tem-cell',
      // The least that the device can be is the one dipole that this orientation shows.
      overDb: powerToDb((ORIENTATIONS * directivity) / SMALL_DIRECTIVITY),
      ...(!strongestOrientation && { orientations: ORIENTATIONS }),
    },
    caveat: caveatOf(cell),
  };
}
