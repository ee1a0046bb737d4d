import type { Term } from '../model/calibration.js';
import { fieldStrengthOffsetDb } from '../model/field.js';
import { DBUV_PER_DBM } from '../units.js';

export const TO_DBUV: Term = { kind: 'dbuv', name: 'dBm to dBµV in 50 Ω', db: DBUV_PER_DBM };

export function fieldToEirp(distanceM: number): Term {
  const db = -fieldStrengthOffsetDb(distanceM);
  return { kind: 'distance', name: `dBµV/m at ${distanceM} m to EIRP`, db };
}
