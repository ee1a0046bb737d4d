import { MaximumJudge } from './at-maximum.js';
import { MaskJudge } from './mask-judge.js';
import { heldForOrientations } from './orientations.js';
import type { CheckKind } from './outcome.js';

const FROM_ABOVE = 'Measure from above, and give --elevation-deg.';

/** One check for each limit line. */
export const levels: CheckKind = ({ masks, edgeRule }, day) =>
  masks.map((mask) => {
    const { id, title, clause, atMaximum, minElevationDeg } = mask;
    const judge = new MaskJudge(mask, day);
    const howToMeasure = minElevationDeg === undefined ? undefined : FROM_ABOVE;
    return (evidence) => {
      const outcome = atMaximum
        ? new MaximumJudge(judge, evidence, edgeRule).outcome()
        : judge.judge(evidence);
      return {
        id,
        title,
        clause,
        howToMeasure,
        findings: heldForOrientations(outcome.findings, judge, evidence),
        levels: { ...outcome, judge },
      };
    };
  });
