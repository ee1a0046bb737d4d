import { LimitlineError } from '../../../src/errors.js';
import { rspFilterHz } from '../rsp-filter.js';
import type { SoapyRange } from './library.js';
import type { Radio } from './radio.js';

/**
 * SoapySDRPlay3's stages are reductions: IFGR in decibels, and RFGR as a state of the LNA whose
 * worth changes with model and band. So the gain is −IFGR, and the state stays fixed.
 */
export const sdrPlay: Radio = {
  name: 'sdrplay',
  takes: ['rfgr'],
  anyRate: true,
  filterHz: rspFilterHz,
  gainControl(channel) {
    const { name, own } = channel.settings;
    const { rfgr = 0 } = own;
    const { minimum, maximum } = channel.get<SoapyRange>('getGainElementRange', 'IFGR');
    const lastState = channel.get<SoapyRange>('getGainElementRange', 'RFGR').maximum;
    if (rfgr > lastState) {
      throw new LimitlineError(
        `${name} has no LNA state ${rfgr}. Give an ?rfgr= from 0 to ${lastState}.`,
      );
    }
    const length = maximum - minimum + 1;
    return {
      gainsDb: Array.from({ length }, (_, index) => index - maximum),
      // The middle of SoapySDR's overall range, so that a calibration made there holds.
      usualDb: -Math.min(maximum, minimum + Math.floor((length + lastState) / 2)),
      set(gainDb) {
        channel.setStage('RFGR', rfgr);
        return -channel.setStage('IFGR', -Math.round(gainDb));
      },
    };
  },
};
