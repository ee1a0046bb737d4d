import type { Reason } from '../../../src/model/result.js';
import type { Radio } from './radio.js';

const AMP_DB = 14;
const LNA = { stepDb: 8, maxDb: 40 };
const VGA = { stepDb: 2, maxDb: 62 };
/** Above this, SoapyHackRF's overall gain switches the amplifier on. */
const OVERALL_WITHOUT_AMP_DB = 51;

/** What SoapyHackRF's overall gain asks of the LNA, whether or not that is one of its steps. */
function overallLnaDb(gainDb: number): number {
  return gainDb - VGA.stepDb * Math.floor(gainDb / 3 / VGA.stepDb);
}

/** That share on the LNA's steps; the VGA makes up the rest. */
function stagesOf(gainDb: number): { lnaDb: number; vgaDb: number } {
  const lnaDb = Math.min(LNA.maxDb, LNA.stepDb * Math.floor(overallLnaDb(gainDb) / LNA.stepDb));
  return { lnaDb, vgaDb: VGA.stepDb * Math.floor((gainDb - lnaDb) / VGA.stepDb) };
}

/** Calibrations exist that were made with the overall gain, and they hold only for the same stages. */
function changeAt(gainDb: number): Reason | undefined {
  const { lnaDb, vgaDb } = stagesOf(gainDb);
  if (gainDb <= OVERALL_WITHOUT_AMP_DB && lnaDb === overallLnaDb(gainDb)) return undefined;
  return {
    code: 'gain-changed',
    message: `The HackRF's gain of ${gainDb} dB is LNA ${lnaDb}, VGA ${vgaDb} and no amplifier. limitline 0.1.0 set other stages, so a calibration made with it does not hold. Calibrate again, then add ?amp=off to the address to end this warning.`,
  };
}

/**
 * SoapyHackRF's overall gain switches the amplifier on unasked, and reads back as asked while the
 * LNA rounds down by up to 7 dB. So the stages are set by name.
 */
export const hackRf: Radio = {
  name: 'hackrf',
  takes: ['amp'],
  anyRate: true,
  filterHz: (sampleRateHz) => 0.75 * sampleRateHz,
  gainControl(channel) {
    const { amp } = channel.settings.own;
    const ampDb = amp === 'on' ? AMP_DB : 0;
    const length = (LNA.maxDb + VGA.maxDb) / VGA.stepDb + 1;
    return {
      gainsDb: Array.from({ length }, (_, index) => ampDb + index * VGA.stepDb),
      set(gainDb) {
        const { lnaDb, vgaDb } = stagesOf(gainDb - ampDb);
        // Some versions read the amplifier back negated.
        const ampReadDb = Math.abs(channel.setStage('AMP', ampDb));
        return ampReadDb + channel.setStage('LNA', lnaDb) + channel.setStage('VGA', vgaDb);
      },
      warningAt: amp ? undefined : changeAt,
    };
  },
};
