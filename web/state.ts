import type { Detector } from '../src/model/detectors/table.js';
import type { FrequencyRange } from '../src/model/range.js';
import type {
  Command,
  Curve,
  HelloMessage,
  InputHealth,
  LiveResult,
  ResultMessage,
} from '../src/protocol/messages.js';
import type { Link } from './connection.js';
import { extentOf } from './curves.js';
import { DETECTOR_LOOKS } from './detectors.js';
import { FrequencyAxis } from './frequency-axis.js';
import type { LimitLine } from './limit-lines.js';

export interface Marker {
  readonly hz: number;
  readonly detector: Detector;
}

/** The held curves and the checks at the moment that they were frozen. */
interface Reference {
  readonly curves: readonly Curve[];
  readonly result: LiveResult;
}

/** All that the page shows. Messages and actions change it, and every panel is drawn from it. */
export interface State {
  link: Link;
  hello?: HelloMessage;
  result?: LiveResult;
  verdicts?: ResultMessage['verdicts'];
  wording?: ResultMessage['wording'];
  health: InputHealth;
  limits: readonly LimitLine[];
  held: readonly Curve[];
  live: readonly Curve[];
  reference?: Reference;
  markers: Marker[];
  readonly hidden: Set<Detector>;
  /** Without it, the plot fits what was measured. */
  zoom?: FrequencyRange;
  log: boolean;
  fieldStrength: boolean;
}

export function initialState(): State {
  return {
    link: 'connecting',
    health: { state: 'starting' },
    limits: [],
    held: [],
    live: [],
    markers: [],
    hidden: new Set(),
    log: false,
    fieldStrength: false,
  };
}

export function visible<T extends { detector: Detector }>(state: State, all: readonly T[]): T[] {
  return all.filter(({ detector }) => !state.hidden.has(detector));
}

/** In the order of the legend. The first that is visible feeds the waterfall. */
export function detectorsOf({ held, live }: State): Detector[] {
  const present = new Set([...held, ...live].map(({ detector }) => detector));
  return (Object.keys(DETECTOR_LOOKS) as Detector[]).filter((d) => present.has(d));
}

export function axisOf(state: State): FrequencyAxis {
  if (state.zoom) return new FrequencyAxis(state.zoom, state.log);
  const measured = extentOf([...state.held, ...state.live, ...(state.reference?.curves ?? [])]);
  const extent = measured ?? { fromHz: 3.1e9, toHz: 10.6e9 };
  // A border shows where the measurement stops.
  return new FrequencyAxis(extent, state.log).zoomed(1.08);
}

export function canSend({ link, hello, health }: State, type: Command['type']): boolean {
  const over = health.state === 'ended' || health.state === 'failed';
  return link === 'open' && !over && hello?.commands.includes(type) === true;
}
