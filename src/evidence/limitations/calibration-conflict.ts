import { contradicts } from '../../calibration/calibration.js';
import { blinding } from '../limitation.js';

/** With two full-scale levels and no word on which holds, a level proves nothing either way. */
export const calibrationConflict = blinding(({ trace }) => {
  const { conflict, terms } = trace.calibration ?? {};
  const used = terms?.find(({ kind }) => kind === 'full-scale');
  if (!conflict || conflict.settled || !used) return undefined;
  if (!contradicts(used.db, conflict.ownDbm, trace)) return undefined;
  return {
    code: 'calibration-conflict',
    message: `The set-up's full-scale level is not the input's own, ${Number(conflict.ownDbm.toFixed(2))} dBm. Take it out of the set-up, or say which holds with --full-scale-dbm.`,
  };
});
