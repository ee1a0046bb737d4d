/**
 * Files, instruments, the sweep, and what users store.
 *
 * @module limitline/sources
 */
export {
  connectToMonitor,
  type ClientOptions,
  type Disconnected,
  type MonitorClient,
} from './client.js';
export { fromFile } from './file.js';
export type { FileOptions } from './formats/format.js';
export type { Input, InputOptions } from './input.js';
export type { SweptAnalyser } from './instruments/analysers/analyser.js';
export { openAnalyser } from './instruments/analysers/open-analyser.js';
export { loadLimits } from './limit-file.js';
export { openInput } from './open-input.js';
export { openTuner } from './open-tuner.js';
export { loadResults } from './saved-result.js';
export { loadSetup } from './setup/load-setup.js';
export { sweepAnalyser, type AnalyserSweepOptions } from './sweep/analyser/sweep-analyser.js';
export { sweep, type SweepOptions } from './sweep/sweep.js';
export type { Tuner } from './tuner.js';
export { openTurntable, type Turntable, type TurntableOptions } from './turntable/turntable.js';
