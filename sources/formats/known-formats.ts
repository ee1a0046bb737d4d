import type { FileFormat } from './format.js';
import { iqTar } from './iq/iq-tar.js';
import { npy } from './iq/npy.js';
import { raw } from './iq/raw.js';
import { sigmf, sigmfArchive } from './iq/sigmf.js';
import { wav } from './iq/wav.js';
import { keysightBin } from './oscilloscope/keysight-bin.js';
import { lecroyTrc } from './oscilloscope/lecroy-trc.js';
import { tektronixIsf } from './oscilloscope/tektronix-isf.js';
import { tektronixWfm } from './oscilloscope/tektronix-wfm.js';
import { waveformText } from './oscilloscope/waveform-text.js';
import { powerSurvey } from './spectra/power-survey.js';
import { rohdeSchwarzDat } from './spectra/rohde-schwarz-dat.js';
import { spectrumCsv } from './spectra/spectrum-csv.js';

/** The first that matches is taken, so those with the surest marks come first. */
export const KNOWN_FORMATS: readonly FileFormat[] = [
  sigmf,
  sigmfArchive,
  iqTar,
  wav,
  npy,
  tektronixWfm,
  tektronixIsf,
  lecroyTrc,
  keysightBin,
  rohdeSchwarzDat,
  powerSurvey,
  spectrumCsv,
  waveformText,
  raw,
];
