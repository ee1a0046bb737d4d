import { blinding } from '../limitation.js';

const REASON = {
  code: 'uncalibrated',
  message:
    'The levels are relative, so no limit applies. Give --full-scale-dbm or --setup, or --spectrum-unit for a saved spectrum.',
};

export const uncalibrated = blinding(({ trace }) => (trace.unit === 'dBFS' ? REASON : undefined));
