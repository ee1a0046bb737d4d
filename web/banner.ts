import type { Check, Verdict } from '../src/model/result.js';
import type { LiveResult, Progress } from '../src/protocol/messages.js';
import { byId, fill, setText, showList } from './dom.js';
import { duration, hertz, span } from './format.js';
import { changeInMargin, marginText, wordingOf, worstCheck } from './margins.js';
import { canSend, type State } from './state.js';

type Status = Verdict | 'waiting' | 'unknown';

interface Headline {
  readonly status: Status;
  readonly word: string;
  readonly scope: string;
}

interface Remark {
  readonly subject: string;
  readonly message: string;
  readonly status: Check['status'] | 'note';
}

/** Each status has its own outline, so that it reads from afar and without colour. */
const RING = 'M24 3a21 21 0 1 0 .01 0z';
const SYMBOLS: Record<Status, string> = {
  pass: `${RING}M14 25l7 7 13-15`,
  fail: 'M15 3h18l12 12v18L33 45H15L3 33V15zM16 16l16 16M32 16 16 32',
  inconclusive: 'M24 5 45 42H3zM24 19v10M24 35.5v.1',
  waiting: `${RING}M24 12v12l8 6`,
  unknown: `${RING}M9.5 9.5l29 29`,
};
const ICON_COLOURS = {
  pass: '#0c8449',
  fail: '#d21f32',
  inconclusive: '#c98a00',
  waiting: '#667',
  unknown: '#667',
};

function headlineOf(state: State): Headline {
  const { link, result, health } = state;
  const unknown = (word: string, scope: string): Headline => ({ status: 'unknown', word, scope });
  if (link === 'connecting') return unknown('CONNECTING', '');
  if (link === 'lost') return unknown('NO CONNECTION', 'Trying again…');
  if (link === 'refused') return unknown('TOKEN NEEDED', 'This address lacks it');
  const silent = health.state === 'stalled' || health.state === 'failed';
  if (silent && result?.verdict !== 'fail')
    return unknown('NO SAMPLES', 'Nothing is being watched');
  if (!result) return unknown('WAITING', 'for the first samples');
  const { verdict, complete } = result;
  const awaits = (code: string): boolean => result.reasons.some((reason) => reason.code === code);
  if (awaits('detectors-pending'))
    return { status: 'waiting', word: 'WAITING', scope: 'for every detector' };
  if (awaits('sweep-unfinished'))
    return { status: 'waiting', word: 'SWEEPING', scope: 'nothing is over so far' };
  if (verdict !== 'fail' && result.deviceSeen === false && result.coverage.length > 0) {
    const partly = verdict === 'pass' ? 'only in what was measured; ' : '';
    return {
      status: verdict,
      word: verdict.toUpperCase(),
      scope: `${partly}the device was not seen`,
    };
  }
  const scopes = {
    pass: complete ? 'of all that the class requires' : 'only in what was measured',
    fail: canSend(state, 'reset') ? 'held until a reset' : '',
    inconclusive: 'neither a pass nor a fail',
  };
  return { status: verdict, word: verdict.toUpperCase(), scope: scopes[verdict] };
}

/** A reason that several checks share is given once. */
function reasonsOf({ checks, reasons }: LiveResult): Remark[] {
  const byMessage = new Map<string, Check[]>();
  for (const check of checks) {
    const findings =
      check.status === 'pass' || check.status === 'not-measured' ? [] : [check.finding];
    for (const message of [...findings, ...check.reasons.map((reason) => reason.message)]) {
      if (message) byMessage.set(message, [...(byMessage.get(message) ?? []), check]);
    }
  }
  const order = ['fail', 'inconclusive', 'note'];
  const ofChecks = [...byMessage].map(([message, sharing]): Remark => {
    const bad = sharing.find(({ status }) => status === 'fail' || status === 'inconclusive');
    return {
      subject: sharing.map(({ id }) => id).join(', '),
      message,
      status: bad?.status ?? 'note',
    };
  });
  return [
    ...reasons.map(({ message }): Remark => ({ subject: '', message, status: 'inconclusive' })),
    ...ofChecks.sort((a, b) => order.indexOf(a.status) - order.indexOf(b.status)),
  ];
}

function coverageOf({ coverage, stable, headroomDb }: LiveResult): string {
  if (coverage.length === 0) return '';
  const more = coverage.length > 3 ? ` and ${coverage.length - 3} more ranges` : '';
  const hold = stable ? 'The hold is stable.' : 'The hold is still rising.';
  const power =
    headroomDb !== null && headroomDb < 0
      ? ` Lower the power by ${(Math.ceil(-10 * headroomDb) / 10).toFixed(1)} dB to pass.`
      : '';
  return `${coverage.slice(0, 3).map(span).join(', ')}${more}. ${hold}${power}`;
}

function remarksOf({ link, result, health }: State): Remark[] {
  const remark = (subject: string, message = '', status: Remark['status'] = 'note'): Remark[] =>
    message ? [{ subject, message, status }] : [];
  if (link === 'refused') return remark('', 'Open the whole address that limitline printed.');
  if (link === 'lost')
    return remark('', 'The monitor has stopped or cannot be reached. What is below is old.');
  const reasons = result ? reasonsOf(result) : [];
  return [
    ...remark('Input', health.message, 'inconclusive'),
    ...remark('Input', health.state === 'ended' ? 'It has ended, and this result is final.' : ''),
    ...remark('Recorder', health.recordings?.stopped, 'inconclusive'),
    ...reasons.filter(({ status }) => status !== 'note'),
    ...remark('Measured', result && coverageOf(result)),
    ...(result?.warnings ?? []).flatMap(({ message }) => remark('Bench', message)),
    ...reasons.filter(({ status }) => status === 'note'),
  ];
}

function changeOf(state: State, check: Check): string {
  const changeDb = changeInMargin(state, check);
  if (changeDb === undefined) return '';
  const size = Math.abs(changeDb).toFixed(1);
  if (size === '0.0') return 'the same as the reference';
  return `${size} dB ${changeDb > 0 ? 'better' : 'worse'} than the reference`;
}

function showProgress(progress?: Progress): void {
  const element = byId('progress');
  element.hidden = !progress;
  if (!progress) return;
  const { fraction, remainingSeconds, label } = progress;
  const left = remainingSeconds ? `${duration(remainingSeconds)} left` : '';
  element.querySelector('progress')?.setAttribute('value', String(fraction));
  fill(element, {
    text: [`${Math.floor(100 * fraction)}%`, left, label].filter(Boolean).join(' · '),
  });
}

function showIcon(status: Status): void {
  byId('symbol').setAttribute('d', SYMBOLS[status]);
  const icon = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 48 48"><path d="${SYMBOLS[status]}" fill="none" stroke="${ICON_COLOURS[status]}" stroke-width="6"/></svg>`;
  byId<HTMLLinkElement>('icon').href = `data:image/svg+xml,${encodeURIComponent(icon)}`;
}

export function showBanner(state: State): void {
  const banner = byId('banner');
  const { status, word, scope } = headlineOf(state);
  if (banner.dataset.status !== status) showIcon(status);
  banner.dataset.status = status;
  document.body.classList.toggle('stale', status === 'unknown');

  const worst = status === 'unknown' ? undefined : worstCheck(state.result);
  const margin = typeof worst?.marginDb === 'number' ? `${marginText(state, worst)} dB` : '';
  const asRead = worst?.bounds && !wordingOf(state, worst).marginPrefix ? ', as read' : '';
  const at = worst?.frequencyHz ? ` at ${hertz(worst.frequencyHz)}` : '';
  setText(byId('verdict'), word);
  setText(byId('margin'), margin || '–');
  fill(banner, {
    scope,
    where: worst ? `${margin ? `worst margin${asRead}: ` : ''}${worst.id}${at}` : 'no margin',
    change: worst ? changeOf(state, worst) : '',
  });
  document.title = `${word} ${margin} · limitline`;
  showList('reasons', remarksOf(state), (item, { subject, message, status }) => {
    item.dataset.status = status;
    fill(item, { subject, message });
  });
  showList('verdicts', status === 'unknown' ? [] : (state.verdicts ?? []), (item, each) => {
    item.dataset.status = each.verdict;
    fill(item, { name: each.class, verdict: each.verdict.toUpperCase() });
  });
  showProgress(status === 'unknown' ? undefined : state.health.progress);
}
