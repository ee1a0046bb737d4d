import { describe, expect, it } from 'vitest';
import { LimitlineError } from '../../../src/errors.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import type { LimitClass, Segment } from '../../../src/model/limit-class.js';
import type { Conditions } from '../../../src/model/result.js';
import { Judge } from '../../../src/verdict/judge.js';
import { mergeByClass, mergeResults } from '../../../src/verdict/merge.js';
import { reloaded } from '../../support/results.js';
import {
  bench,
  captured,
  deviceOff,
  judged,
  judgedAs,
  mhz,
  resultOf,
  sampled,
  tone,
  toneTrace,
  type Look,
} from '../../support/traces.js';

describe('what is said at a merge', () => {
  const at = (level: number) => [
    toneTrace({ fromHz: 6490e6, toHz: 6510e6, tones: [[6500e6, level]] }),
  ];
  const overOf = () => resultOf(at(-40));

  it('holds for every capture', () => {
    expect(mergeByClass([overOf()], { ambient: resultOf(at(-41)) })[0].verdict).toBe(
      'inconclusive',
    );
    expect(mergeResults([overOf()], { uncertaintyDb: 2 }).verdict).toBe('inconclusive');
    expect(mergeByClass([overOf()], { label: 'V' })[0].captures[0].label).toBe('V');
  });

  it.each([{ uncertaintyDb: NaN }, { safetyMarginDb: -1 }, { certified: 'soon' }])(
    'is refused as %o',
    (options) => expect(() => mergeResults([overOf()], options)).toThrow(LimitlineError),
  );

  it('must pick the day where a later limit is the looser', () => {
    const range = { fromHz: 6e9, toHz: 7e9 };
    const segments = [
      { ...range, level: -45 },
      { ...range, level: -35, since: '2015-01-01' },
    ];
    const limits: LimitClass = {
      ...rss220.indoor,
      masks: [{ ...rss220.indoor.masks[2], segments }],
    };
    const parts = [
      resultOf(at(-40), limits, { certified: '2014-01-01' }),
      resultOf(at(-50), limits),
    ];
    expect(parts.map(({ verdict }) => verdict)).toEqual(['fail', 'pass']);
    expect(() => mergeResults(parts)).toThrow(/--certified/);
    expect(mergeResults(parts, { certified: '2014-01-01' }).verdict).toBe('fail');
  });
});

it('tells two captures apart whose levels have the same sum', () => {
  const at = (hz: number) =>
    resultOf([toneTrace({ fromHz: 4740e6, toHz: 4760e6, tones: [[hz, -50]] })]);
  const parts = [at(4745e6), at(4755e6)];
  expect(parts.map(({ verdict }) => verdict)).toEqual(['fail', 'pass']);
  expect(mergeResults(parts).verdict).toBe('fail');
});

it('keeps captures apart that differ in anything, and no others', () => {
  const looks: Look[] = [
    {},
    { centerHz: 6485e6 },
    { health: sampled({ crest: 2 }) },
    bench({}, 1),
    bench({}, 2),
  ];
  const parts = looks.map((look) => judged(tone(-50, look)));
  expect(mergeResults([...parts, ...parts.map(reloaded)]).captures).toHaveLength(looks.length);
  expect(judged(tone(-50), tone(-50, { scopeRateHz: undefined })).captures).toHaveLength(1);
});

it('gives each capture only its own ambient, so that no fail is lost', () => {
  const [excused, failed] = [
    judged(tone(-35), deviceOff(tone(-35))),
    judged(tone(-35), deviceOff(tone(-90))),
  ];
  for (const merged of [
    mergeResults([excused, failed]),
    reloaded(mergeResults([failed, excused])),
  ]) {
    expect(merged.verdict).toBe('fail');
    expect(merged.captures.map(({ ambientCaptures }) => ambientCaptures?.length)).toEqual([
      1,
      1,
      undefined,
      undefined,
    ]);
  }
  const other = judged(tone(-34), deviceOff(tone(-35)));
  expect(mergeResults([excused, other])).toMatchObject({
    verdict: 'inconclusive',
    captures: { length: 3 },
  });
});

it('loses no fail to the uncertainty of another result', () => {
  const unsure = resultOf([tone(-60)], rss220.indoor, { uncertaintyDb: 3 });
  expect([-40, -42].map((level) => mergeResults([judged(tone(level)), unsure]).verdict)).toEqual([
    'fail',
    'inconclusive',
  ]);
});

describe('the conditions of a merge', () => {
  const LOOSE = {
    certified: '2009-06-01',
    pulseWidthSeconds: 2e-9,
    lowestHz: 16e6,
    uncertaintyDb: 2,
    safetyMarginDb: 2,
    requireComplete: false,
  };
  const STRICT = {
    certified: '2012-01-01',
    pulseWidthSeconds: 1e-9,
    lowestHz: 9e6,
    uncertaintyDb: 10,
    safetyMarginDb: 3,
    requireComplete: true,
  };
  const under = (conditions: Conditions, limitClass = rss220.vehicular) =>
    new Judge(limitClass, conditions).judge([captured([tone(-90)])]);

  it('are the strictest of each, in any order', () => {
    const parts = [under(LOOSE), under(STRICT), under({ certified: '2010-01-01' })];
    expect(mergeResults(parts).conditions).toEqual(STRICT);
    expect(mergeResults(parts.toReversed()).conditions).toEqual(STRICT);
  });

  it('are those given, where any are', () => {
    expect(mergeResults([under(STRICT)], LOOSE).conditions).toEqual(LOOSE);
    expect(mergeResults([under({})]).conditions).toEqual({});
  });

  it('take no day for today, unless another lies ahead', () => {
    const day = (certified: string) =>
      mergeResults([under({}), under({ certified })]).conditions.certified;
    expect([day('2012-01-01'), day('2999-01-01')]).toEqual([undefined, '2999-01-01']);
  });

  it.each<[Partial<Segment>, boolean]>([
    [{ level: -45, toLevel: -50 }, false],
    [{ level: -44, toLevel: -51 }, true],
    [{ level: -46, toLevel: -49 }, true],
    [{ level: -46 }, true],
    [{ level: -30, ...mhz(8000, 9000) }, false],
  ])('refuse a day under which a slope from −45 to −50 became %o: %s', (change, refuses) => {
    const range = mhz(6000, 7000);
    const segments = [
      { ...mhz(1000, 2000), level: -70 },
      { ...range, level: -45, toLevel: -50 },
      { ...range, level: 0, since: '2015-01-01', ...change },
    ];
    const limits = {
      ...rss220.indoor,
      masks: [rss220.indoor.masks[0], { ...rss220.indoor.masks[2], segments }],
    };
    const merge = () =>
      mergeResults(['2014-01-01', '2016-01-01'].map((certified) => under({ certified }, limits)));
    if (refuses) expect(merge).toThrow(/2014-01-01 and 2016-01-01.*--certified/);
    else expect(merge().conditions.certified).toBe('2016-01-01');
  });
});

it('gives a result for each class, and refuses to merge nothing', () => {
  const parts = [judged(tone(-50)), judgedAs(rss220.gpr, tone(-51))];
  expect(mergeByClass(parts).map((result) => [result.class, result.captures.length])).toEqual([
    ['rss-220/indoor', 2],
    ['rss-220/gpr', 2],
  ]);
  expect(() => mergeByClass([])).toThrow(/no result to merge/);
});

it('takes the latest of several days, and requires completeness if any result did', () => {
  const under = (conditions: Conditions) => resultOf([tone(-50)], rss220.vehicular, conditions);
  const parts = [
    under({ certified: '2009-01-01', requireComplete: false }),
    under({ certified: '2011-01-01', requireComplete: false }),
    under({ certified: '2015-01-01', requireComplete: true }),
  ];
  expect(mergeResults(parts).conditions).toEqual({
    certified: '2015-01-01',
    requireComplete: true,
  });
});
