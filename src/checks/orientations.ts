import type { Evidence } from '../evidence/evidence.js';
import { without } from '../evidence/view.js';
import { groupBy } from '../memo.js';
import { givenLabelOf } from '../model/azimuth.js';
import type { HeldTrace } from '../model/hold.js';
import { unite } from '../model/range.js';
import { formatHz } from '../units.js';
import { despite, type Finding } from './finding.js';
import type { MaskJudge } from './mask-judge.js';

const orientationsOf = (trace?: HeldTrace): number =>
  trace?.calibration?.estimate?.orientations ?? 0;

/**
 * A TEM cell is blind to a dipole that lies across its field. So one orientation can fail, but a pass
 * needs every frequency under as many labels as there are orientations. A table's angles are none,
 * since they all leave one axis where it was.
 */
export function heldForOrientations(
  findings: readonly Finding[],
  judge: MaskJudge,
  { captures }: Evidence,
): readonly Finding[] {
  const isHeld = ({ status, trace }: Finding): boolean =>
    status === 'pass' && orientationsOf(trace) > 0;
  const wanted = orientationsOf(findings.find(isHeld)?.trace);
  if (wanted === 0) return findings;
  // One that was kept has a label that we made up.
  const taken = captures.filter(({ phase }) => phase !== 'kept');
  const byLabel = [...groupBy(taken, givenLabelOf).values()].map((group) => {
    const traces = group.flatMap(({ traces }) => traces.filter((t) => orientationsOf(t) > 0));
    return judge.viewsIn(traces).flatMap(({ pieces }) => pieces);
  });
  const covered = byLabel.map((pieces) => unite(pieces));
  const lacking = byLabel
    .flat()
    .find((piece) => covered.filter((ranges) => !without([piece], ranges)[0]).length < wanted);
  if (!lacking) return findings;
  const reason = {
    code: 'orientations',
    message:
      `From ${formatHz(lacking.fromHz)}, the cell has not seen the device in ${wanted} orientations, and one may miss an emission altogether. ` +
      'Merge a capture along each axis, each with its own --label; or turn it to the highest reading, and set temCell.strongestOrientation.',
  };
  return findings.map((finding) => (isHeld(finding) ? despite(finding, [reason]) : finding));
}
