import type { MaskOutcome } from '../checks/mask-judge.js';
import { stateOf, type Evidence } from '../evidence/evidence.js';
import { fitOf, without, type View } from '../evidence/view.js';
import type { Witness } from '../evidence/witness.js';
import { clipSegment } from '../hold/reading.js';
import { RangeIndex } from '../hold/trace-index.js';
import { groupBy } from '../memo.js';
import { contains, unite, type FrequencyRange } from '../model/range.js';

export interface CapturedView {
  readonly view: View;
  readonly capture: number;
}

/** Lower is nearer to what the standard asks for. */
function rankOf({ bounds: { view } }: Witness): number {
  const { noLower, noHigher } = fitOf(view);
  const distance = Math.abs(Math.log10(view.trace.rbwHz / view.wantedHz));
  return distance + (noLower ? 0 : 200) + (noHigher ? 0 : 100);
}

/**
 * A narrow window is shown against its scaled limit. Readings that stand apart say nothing of what
 * lies between them.
 */
function readPart({ bounds: { view, uppers, isPointwise } }: Witness): View {
  const scaleDb = uppers.find(({ scalesLimit }) => scalesLimit)?.aboveDb;
  if (scaleDb) return { ...view, pieces: view.pieces.map((p) => clipSegment(p, p, -scaleDb)) };
  if (!isPointwise) return view;
  const { levels, startHz, stepHz } = view.trace;
  const pieces = Array.from(levels, (_, i) => startHz + i * stepHz).flatMap((hz) =>
    view.pieces
      .filter((piece) => contains(piece, hz))
      .map((piece) => clipSegment(piece, { fromHz: hz, toHz: hz })),
  );
  return { ...view, pieces };
}

function bestOf(witnesses: readonly Witness[]): CapturedView[] {
  const best: CapturedView[] = [];
  let covered: FrequencyRange[] = [];
  for (const [, equals] of [...groupBy(witnesses, rankOf)].sort(([a], [b]) => a - b)) {
    const better = new RangeIndex(covered);
    const answered = equals.flatMap((witness) => {
      const { bounds, capture } = witness;
      const view = readPart(witness);
      const pieces = without(view.pieces, better.over(view));
      best.push({ view: pieces === view.pieces ? view : { ...view, pieces }, capture });
      const extraHz = bounds.isPointwise ? view.trace.rbwHz : 0;
      const ranges = fitOf(view).noLower ? view.pieces : [];
      return ranges.map(({ fromHz, toHz }) => ({ fromHz: fromHz - extraHz, toHz: toHz + extraHz }));
    });
    covered = unite([...covered, ...answered]);
  }
  return best;
}

/**
 * What to show of a mask's readings. A second-best one counts only where its state has no better:
 * a widened filter, a narrower peak window, a peak scan beside its final readings.
 */
export function bestViews(
  { witnesses }: Pick<MaskOutcome, 'witnesses'>,
  { captures }: Evidence,
): CapturedView[] {
  const read = witnesses.filter(({ bounds }) => bounds.view.pieces.length > 0);
  const states = groupBy(read, ({ capture }) => stateOf(captures[capture]));
  return [...states.values()].flatMap(bestOf).filter(({ view }) => view.pieces.length > 0);
}
