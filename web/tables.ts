import type { Check, CheckStatus } from '../src/model/result.js';
import { fill, showList } from './dom.js';
import { decibels, hertz, signed } from './format.js';
import { displayUnit } from './level-unit.js';
import { changeInMargin, marginText, wordingOf } from './margins.js';
import type { State } from './state.js';

const SIGNS: Record<CheckStatus, string> = {
  pass: '✓',
  fail: '✕',
  inconclusive: '?',
  'not-measured': '–',
};
/** A zoom shows this many bandwidths to each side, but no more than suits the 1 MHz curve. */
const ZOOM_RBWS = 20;
const WIDEST_ZOOM_HZ = 5e6;

function zoomTo(state: State, { frequencyHz, rbwHz }: Pick<Check, 'frequencyHz' | 'rbwHz'>): void {
  if (frequencyHz === null) return;
  const sideHz = Math.min(WIDEST_ZOOM_HZ, ZOOM_RBWS * (rbwHz ?? Infinity));
  state.zoom = { fromHz: frequencyHz - sideHz, toHz: frequencyHz + sideHz };
}

function detailOf(state: State, check: Check): string {
  const { level, limit, rbwHz, finding } = check;
  if (level === null) return finding ?? '';
  const { offsetDb } = displayUnit(state);
  const { levelPrefix, range } = wordingOf(state, check);
  const allowed = limit === null ? '' : `, limit ${decibels(limit + offsetDb)}`;
  const filter = rbwHz === null ? '' : ` in ${hertz(rbwHz)}`;
  const bounds = range && `\ntrue level ${range.replaceAll('-', '−')}`;
  return `${levelPrefix}${decibels(level + offsetDb)}${filter}${allowed}${bounds}`;
}

function showChecks(state: State, changed: () => void): void {
  const unmeasured = ({ status }: Check): number => Number(status === 'not-measured');
  const checks = (state.result?.checks ?? []).toSorted((a, b) => unmeasured(a) - unmeasured(b));
  showList('checks', checks, (row, check) => {
    const { id, clause, status } = check;
    const changeDb = changeInMargin(state, check);
    row.dataset.status = status;
    row.title = `${check.title}, ${clause}: ${status}`;
    row.onclick = () => (zoomTo(state, check), changed());
    fill(row, {
      sign: SIGNS[status],
      name: id,
      clause,
      detail: unmeasured(check) ? '' : detailOf(state, check),
      change: changeDb === undefined ? '' : `Δ ${signed(changeDb)}`,
      margin: unmeasured(check) ? 'not measured' : marginText(state, check),
    });
  });
}

function showEmissions(state: State, changed: () => void): void {
  const { offsetDb } = displayUnit(state);
  showList('emissions', state.result?.rankedEmissions ?? [], (row, emission, index) => {
    const { check, frequencyHz, level, marginDb, ambient } = emission;
    const fails = state.result?.checks.some(({ id, status }) => id === check && status === 'fail');
    row.dataset.status = marginDb >= 0 ? '' : fails && !ambient ? 'fail' : 'inconclusive';
    row.onclick = () => (zoomTo(state, emission), changed());
    fill(row, {
      rank: String(index + 1),
      frequency: hertz(frequencyHz),
      detail: `${ambient ? 'ambient, ' : ''}${check} ${decibels(level + offsetDb)}`,
      margin: signed(marginDb),
    });
  });
}

export function showTables(state: State, changed: () => void): void {
  showChecks(state, changed);
  showEmissions(state, changed);
}
