// The main emission is that of the whole device, antenna included, so the angles of one turn show it
// together. In a null it may be weak, narrow or unseen, which says nothing against the device.
import { stateOf, type Evidence } from '../evidence/evidence.js';
import { surveyOf, topOf } from '../hold/survey.js';
import { memo } from '../memo.js';
import { isPending, labelWith } from '../model/azimuth.js';
import type { HeldCapture } from '../model/hold.js';
import { candidatesOf, type Candidate } from './candidates.js';

const isTurned = ({ azimuthDeg }: HeldCapture): boolean => azimuthDeg !== undefined;

export const ALL_AZIMUTHS = 'all azimuths';

const ofTheTurn = memo((capture: HeldCapture): HeldCapture =>
  isTurned(capture) ? { ...capture, label: labelWith(capture, ALL_AZIMUTHS) } : capture,
);

/** The same captures in the same order, with the angles of each label as one state. */
export const allRound = memo((evidence: Evidence): Evidence =>
  evidence.captures.some(isTurned)
    ? { ...evidence, captures: evidence.captures.map(ofTheTurn) }
    : evidence,
);

const topLevelOf = memo(({ traces }: HeldCapture): number =>
  surveyOf(traces).reduce((top, trace) => Math.max(top, topOf(trace)?.level ?? top), -Infinity),
);

/** No angle of its turn shows a higher level. One that was kept for its fail has no turn of its own. */
function isStrongest(capture: HeldCapture, captures: readonly HeldCapture[]): boolean {
  const isRival = (other: HeldCapture): boolean =>
    capture.phase === 'kept' ||
    (stateOf(ofTheTurn(other)) === stateOf(ofTheTurn(capture)) &&
      !other.fundamental === !capture.fundamental);
  const strongest = captures
    .filter((other) => isTurned(other) && !other.spurious && isRival(other))
    .reduce((a, b) => (topLevelOf(b) > topLevelOf(a) ? b : a));
  return strongest.azimuthDeg === capture.azimuthDeg;
}

/**
 * A turn has two: the highest level of all its angles at each frequency, and its strongest angle by
 * itself, where a laboratory would measure. Any other state is taken as it is.
 */
export const mainCandidatesOf = memo((evidence: Evidence): Candidate[] => [
  ...candidatesOf(allRound(evidence)).filter(({ captures }) =>
    captures.some(({ azimuthDeg }) => azimuthDeg !== captures[0].azimuthDeg),
  ),
  ...candidatesOf(evidence).filter(
    ({ captures: [first] }) => !isTurned(first) || isStrongest(first, evidence.captures),
  ),
]);

/** A stronger angle may yet be found. */
export function hasAnglesLeft({ capture }: Candidate, evidence: Evidence): boolean {
  const { captures } = allRound(evidence);
  return captures.some((each) => isPending(each) && stateOf(each) === stateOf(captures[capture]));
}
