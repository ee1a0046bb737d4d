/**
 * From samples to verdicts. Start with `measure`.
 *
 * @module limitline/operators
 */
export { calibrate } from './calibrate.js';
export { cisprAverage } from './cispr-average.js';
export { cisprPeak } from './cispr-peak.js';
export { compareTo, type CompareOptions } from './compare-to.js';
export { detect, type DetectOptions } from './detect.js';
export { gradeDetector, type DetectorUnderTest } from './grade-detector.js';
export { maxHold, type MaxHoldOptions } from './max-hold.js';
export { measure, type MeasureOptions } from './measure.js';
export { peakWindows, type PeakOptions } from './peak-windows.js';
export { quasiPeak } from './quasi-peak.js';
export { rmsBins, type RmsOptions } from './rms-bins.js';
export { watchInput, type WatchInputOptions } from './watch-input.js';
