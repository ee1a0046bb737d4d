import type { Curve } from '../src/protocol/messages.js';
import { highest, levelAt, pointsIn } from './curves.js';
import { DETECTOR_LOOKS } from './detectors.js';
import { byId, fill, showList } from './dom.js';
import { decibels, hertz, signed } from './format.js';
import { displayUnit } from './level-unit.js';
import { axisOf, detectorsOf, visible, type Marker, type State } from './state.js';

const MAX_MARKERS = 6;
/** The share of the plot's width within which a click finds a peak. */
const SNAP = 0.008;
/** The next peak is at least this share of the plot's width from every marker. */
const CLEARANCE = 0.04;

/** The highest of one detector's curves at a frequency. */
export function levelOf(curves: readonly Curve[], { hz, detector }: Marker): number | undefined {
  const levels = curves.flatMap((curve) =>
    curve.detector === detector ? (levelAt(curve, hz) ?? []) : [],
  );
  return levels.length > 0 ? Math.max(...levels) : undefined;
}

function add(state: State, marker?: Marker): void {
  if (!marker) return;
  // The first stays, as the others are measured from it.
  if (state.markers.length >= MAX_MARKERS) state.markers.splice(1, 1);
  state.markers.push({ hz: marker.hz, detector: marker.detector });
}

/** Marks the peak beside a click, on the curve nearest to it. */
export function markNear(state: State, share: number, level: number): void {
  const around = axisOf(state).between(share - SNAP, share + SNAP);
  const candidates = visible(state, state.held).flatMap((curve) => {
    const peak = highest(pointsIn(curve, around));
    if (!peak) return [];
    return { hz: peak.hz, detector: curve.detector, distanceDb: Math.abs(peak.level - level) };
  });
  add(state, candidates.sort((a, b) => a.distanceDb - b.distanceDb)[0]);
}

/** Marks the highest point in view that has no marker yet. */
export function markNextPeak(state: State): void {
  const axis = axisOf(state);
  const detector = detectorsOf(state).find((each) => !state.hidden.has(each));
  const isClear = (hz: number): boolean =>
    state.markers.every(
      (marker) => Math.abs(axis.shareAt(marker.hz) - axis.shareAt(hz)) > CLEARANCE,
    );
  const points = state.held.flatMap((c) => (c.detector === detector ? pointsIn(c, axis) : []));
  const peak = highest(points.filter(({ hz }) => isClear(hz)));
  add(state, peak && detector && { hz: peak.hz, detector });
}

export function showMarkers(state: State): void {
  const { offsetDb } = displayUnit(state);
  const [first] = state.markers;
  byId('markers-panel').hidden = !first;
  showList('markers', state.markers, (row, marker, index) => {
    const level = levelOf(state.held, marker);
    const above = (other?: number): string =>
      level === undefined || other === undefined ? '–' : `${signed(level - other)} dB`;
    const apartHz = marker.hz - first.hz;
    const fromFirst = `${apartHz < 0 ? '' : '+'}${hertz(apartHz, 4)}, ${above(levelOf(state.held, first))}`;
    const fromReference = state.reference && above(levelOf(state.reference.curves, marker));
    fill(row, {
      name: `M${index + 1}`,
      frequency: hertz(marker.hz, 7),
      detector: DETECTOR_LOOKS[marker.detector].title,
      level: level === undefined ? '–' : decibels(level + offsetDb),
      delta: [index > 0 && `Δ M1 ${fromFirst}`, fromReference && `Δ reference ${fromReference}`]
        .filter(Boolean)
        .join('\n'),
    });
  });
}
