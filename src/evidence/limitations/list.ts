import type { Limitation } from '../limitation.js';
import { alias } from './alias.js';
import { ambient } from './ambient.js';
import { beyondBandwidth } from './beyond-bandwidth.js';
import { calibrationConflict } from './calibration-conflict.js';
import { clipped } from './clipped.js';
import { cutBurst } from './cut-burst.js';
import { dcSpike } from './dc-spike.js';
import { deadInput } from './dead-input.js';
import { estimate } from './estimate.js';
import { gap } from './gap.js';
import { image } from './image.js';
import { interleaveSpur } from './interleave-spur.js';
import { intermittent } from './intermittent.js';
import { loLeakage } from './lo-leakage.js';
import { mainsCycle } from './mains-cycle.js';
import { movesWithTuning } from './moves-with-tuning.js';
import { noiseFloor } from './noise-floor.js';
import { notBounded } from './not-bounded.js';
import { notFinite } from './not-finite.js';
import { outsideCalibration } from './outside-calibration.js';
import { reducedRbw } from './reduced-rbw.js';
import { shortAverage } from './short-average.js';
import { sparsePoints } from './sparse-points.js';
import { survey } from './survey.js';
import { sweepTime } from './sweep-time.js';
import { sweepUnfinished } from './sweep-unfinished.js';
import { uncalibrated } from './uncalibrated.js';
import { unsettled } from './unsettled.js';
import { widenedRbw } from './widened-rbw.js';

/** Signals that stand out of the floor, and are not the device's. */
export const FOREIGN_SIGNALS: readonly Limitation[] = [
  ambient,
  dcSpike,
  interleaveSpur,
  loLeakage,
  image,
  alias,
];

/** Samples that were never seen. They hide an emission, but make none. */
export const LOSSES: readonly Limitation[] = [gap, notFinite];

/** These bend a spectrum's shape wherever they leave no upper bound. */
export const DISTORTIONS: readonly Limitation[] = [
  clipped,
  deadInput,
  survey,
  sparsePoints,
  intermittent,
  sweepTime,
];

/**
 * Every limitation of a bench. A new one is a file in this folder and its name here. Of several that
 * explain an excess, the first is named.
 */
export const LIMITATIONS: readonly Limitation[] = [
  uncalibrated,
  calibrationConflict,
  outsideCalibration,
  beyondBandwidth,
  ...DISTORTIONS,
  ...LOSSES,
  notBounded,
  reducedRbw,
  widenedRbw,
  unsettled,
  mainsCycle,
  shortAverage,
  cutBurst,
  ...FOREIGN_SIGNALS,
  noiseFloor,
  movesWithTuning,
  sweepUnfinished,
  estimate,
];
