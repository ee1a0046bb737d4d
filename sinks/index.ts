/**
 * The server, the summary and the reports.
 *
 * @module limitline/sinks
 */
export { formatSummary } from './terminal/summary.js';
export {
  toWebSocket,
  type WebSocketOptions,
  type WebSocketSink,
} from './websocket/to-websocket.js';
export { writeResult } from './write-result.js';
