// The main emission is that of the whole device, antenna included, so the angles of one turn show it
// together. In a null it may be weak, narrow or unseen, which says nothing against the device.
import { stateOf, type Evidence } from '../evidence/evidence.js';
import { surveyOf, topOf } from '../hold/survey.js';
import { groupBy, memo } from '../memo.js';
import { labelWith } from '../model/azimuth.js';
import type { HeldCapture } from '../model/hold.js';
import { candidatesOf, type Candidate } from './candidates.js';

const isTurned = ({ azimuthDeg }: HeldCapture): boolean => azimuthDeg !== undefined;

const ofTheTurn = memo((capture: HeldCapture): HeldCapture =>
  isTurned(capture) ? { ...capture, label: labelWith(capture, 'all azimuths') } : capture,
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

/**
 * Of each turn, the highest level of all its angles at each frequency; and its strongest angle by
 * itself, where a laboratory would measure.
 */
export const mainCandidatesOf = memo((evidence: Evidence): Candidate[] => {
  const whole = allRound(evidence);
  const turned = whole.captures.filter((capture) => isTurned(capture) && !capture.spurious);
  const turnOf = (capture: HeldCapture): string => `${stateOf(capture)} ${!capture.fundamental}`;
  const turns = groupBy(turned, turnOf);
  const isStrongest = (capture: HeldCapture): boolean => {
    if (!isTurned(capture)) return true;
    // One that was kept for its fail has a label of its own.
    const turn = (capture.phase !== 'kept' && turns.get(turnOf(capture))) || turned;
    const strongest = turn.reduce((a, b) => (topLevelOf(b) > topLevelOf(a) ? b : a));
    return capture.azimuthDeg === strongest.azimuthDeg;
  };
  return candidatesOf(whole).filter(
    ({ captures }) => captures.length > 1 || isStrongest(captures[0]),
  );
});
