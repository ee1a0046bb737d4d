/**
 * The classes of limits, merging, and the types that travel.
 *
 * @module limitline
 */
export type { Setup } from './calibration/setup.js';
export type { Grade, Suite } from './conformance/point.js';
export { LimitlineError } from './errors.js';
export { findClass } from './limits/classes.js';
export type { LimitClass } from './model/limit-class.js';
export { requestsFor } from './limits/requests.js';
export { rss220 } from './limits/rss-220.js';
export type { SampleBlock, Samples, Stream } from './model/block.js';
export type { Detector } from './model/detectors/table.js';
export type { FrequencyRange } from './model/range.js';
export type { Check, Reason, Result, Verdict } from './model/result.js';
export { worstOf } from './model/status.js';
export type { DetectorRequest, Trace } from './model/trace.js';
export type { ClientMessage, ServerMessage } from './protocol/messages.js';
export type { Hold } from './model/hold.js';
export { mergeByClass, mergeResults } from './verdict/merge.js';
