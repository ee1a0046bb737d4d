import { noUpper, type Limitation } from '../limitation.js';

/** Tables are never extrapolated, so there is no reading where one ends. */
export const outsideCalibration: Limitation = {
  upper: ({ unreached: message }) =>
    message === undefined ? undefined : noUpper({ code: 'outside-calibration', message }),
};
