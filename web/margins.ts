import type { Check } from '../src/model/result.js';
import type { BoundsWording, LiveResult } from '../src/protocol/messages.js';
import { signed } from './format.js';
import type { State } from './state.js';

/** The check with the least margin. In a fail it is one that fails, even one with no margin. */
export function worstCheck(result?: LiveResult): Check | undefined {
  const candidates = result?.checks.filter(({ status, marginDb }) =>
    result.verdict === 'fail' ? status === 'fail' : marginDb !== null,
  );
  const rank = ({ marginDb }: Check): number => marginDb ?? Number.MAX_VALUE;
  return candidates?.sort((a, b) => rank(a) - rank(b))[0];
}

/** The server words the bounds, so that the page says what the terminal and the report do. */
export function wordingOf({ wording }: State, { id }: Check): BoundsWording {
  return wording?.[id] ?? { levelPrefix: '', marginPrefix: '', range: '' };
}

export function marginText(state: State, check: Check): string {
  const { marginDb } = check;
  return marginDb === null ? '' : wordingOf(state, check).marginPrefix + signed(marginDb);
}

/** How much margin a check has gained since the reference was frozen. */
export function changeInMargin({ reference }: State, { id, marginDb }: Check): number | undefined {
  const before = reference?.result.checks.find((check) => check.id === id)?.marginDb ?? null;
  return before === null || marginDb === null ? undefined : marginDb - before;
}
