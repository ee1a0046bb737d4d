import { describe, expect, it } from 'vitest';
import { CLASSES, findClass } from '../../../src/limits/classes.js';
import { limitAt } from '../../../src/limits/limit-at.js';
import { requestsFor } from '../../../src/limits/requests.js';
import { safetyMarginOf, withSafetyMargin } from '../../../src/limits/safety-margin.js';
import { LIMIT_CLASS } from '../../../src/limits/schema.js';

function at(id: string, check: string, mhz: number, day?: string) {
  const limitClass = findClass(id);
  const mask = limitClass.masks.find((entry) => entry.id === check);
  return mask ? limitAt(limitClass, mask, Math.round(mhz * 1e6), day) : NaN;
}

/** `table` alternates edges in MHz with the level above each. It probes 1 Hz to each side. */
function pin(id: string, check: string, table: string, onEdge = Math.min, offsetDb = 0) {
  const cells = table.split(' ').map(Number);
  const expectAt = (mhz: number, level = NaN) => {
    if (Number.isNaN(level)) expect(at(id, check, mhz), `${mhz} MHz`).toBeNaN();
    else expect(at(id, check, mhz), `${mhz} MHz`).toBeCloseTo(level + offsetDb, 1);
  };
  for (let i = 0; i < cells.length; i += 2) {
    const [below, mhz, above] = [cells[i - 1], cells[i], cells[i + 1]];
    expectAt(mhz - 1e-6, below);
    expectAt(mhz + 1e-6, above);
    expectAt(mhz, onEdge(...[below, above].filter(Number.isFinite)));
  }
  if (cells.length % 2 === 0) expectAt(200_000, cells.at(-1));
}

const IMAGING = '960 -65.3 1610 -53.3 1990 -51.3 3100 -41.3 10600 -51.3';
const LOW_WALL = '960 -65.3 1610 -53.3 1990 -51.3';
const HIGH_WALL = '960 -46.3 1610 -41.3 10600 -51.3';
const SURVEILLANCE = '960 -53.3 1610 -51.3 1990 -41.3 10600 -51.3';
const VEHICULAR = '960 -75.3 1610 -61.3 22000 -41.3 29000 -51.3 31000 -61.3';

const UWB: [id: string, average: string, gnss: number, band: string, ceases: boolean][] = [
  ['rss-220/indoor', '960 -75.3 1610 -70 4750 -41.3 10600 -51.3', -85.3, '3.1-10.6 -', false],
  ['rss-220/handheld', '960 -75.3 1610 -70 4750 -41.3 10600 -61.3', -85.3, '3.1-10.6 -', true],
  ['rss-220/vehicular', VEHICULAR, -85.3, '22-29 24.075-29', false],
  ['rss-220/gpr', IMAGING, -75.3, '0-10.6 -', true],
  ['rss-220/in-wall', IMAGING, -75.3, '0-10.6 -', true],
  ['rss-220/through-wall', HIGH_WALL, -56.3, '- 1.99-10.6', true],
  ['rss-220/through-wall-below-960', LOW_WALL, -75.3, '0-0.96 -', true],
  ['rss-220/surveillance', SURVEILLANCE, -63.3, '1.99-10.6 -', false],
  ['rss-220/medical', IMAGING, -75.3, '3.1-10.6 -', true],
  ['fcc/15.509', IMAGING, -75.3, '0-10.6 -', true],
  ['fcc/15.510-below-960', LOW_WALL, -75.3, '0-0.96 -', true],
  ['fcc/15.510', HIGH_WALL, -56.3, '- 1.99-10.6', false],
  ['fcc/15.511', SURVEILLANCE, -63.3, '1.99-10.6 -', false],
  ['fcc/15.513', IMAGING, -75.3, '3.1-10.6 -', true],
  ['fcc/15.515', VEHICULAR, -85.3, '22-29 24.075-29', false],
  [
    'fcc/15.517',
    '960 -75.3 1610 -53.3 1990 -51.3 3100 -41.3 10600 -51.3',
    -85.3,
    '3.1-10.6 -',
    false,
  ],
  [
    'fcc/15.519',
    '960 -75.3 1610 -63.3 1990 -61.3 3100 -41.3 10600 -61.3',
    -85.3,
    '3.1-10.6 -',
    true,
  ],
  [
    'fcc/15.250',
    '960 -75.3 1610 -63.3 1990 -61.3 3100 -51.3 5925 -41.3 7250 -51.3 10600 -61.3',
    -85.3,
    '5.925-7.25 -',
    false,
  ],
];

describe.each(UWB)('%s', (id, average, gnss, band, ceases) => {
  it('has its average and GNSS limits, with the tighter one on each edge', () => {
    pin(id, 'average', average);
    pin(id, 'gnss', `1164 ${gnss} 1240 NaN 1559 ${gnss} 1610`);
  });

  it('has its peak limit', () => {
    if (id.startsWith('rss')) pin(id, 'peak', average, Math.min, 41.3);
    else if (id.endsWith('below-960')) expect(at(id, 'peak', 2000)).toBeNaN();
    else pin(id, 'peak', '960 0');
  });

  it('has the general limits up to 960 MHz, each with its detector', () => {
    for (const [check, other, kHz] of [
      ...[9, 50, 89.999, 110.001, 489.999].map((f) => ['cispr-average', 'quasi-peak', f] as const),
      ...[90.001, 109.999, 490.001, 1705].map((f) => ['quasi-peak', 'cispr-average', f] as const),
    ]) {
      expect(at(id, check, kHz / 1e3)).toBeCloseTo(10 * Math.log10(17.28 / kHz ** 2), 6);
      expect(at(id, other, kHz / 1e3)).toBeNaN();
    }
    expect(at(id, 'cispr-average', 0.008999)).toBeNaN();
    const mhz = [1.705001, 29.999999, 30, 88, 88.000001, 216, 216.000001, 960, 960.000001];
    const levels = mhz.map((f) => Number(at(id, 'quasi-peak', f).toFixed(1)));
    expect(levels).toEqual([-45.7, -45.7, -55.2, -55.2, -51.7, -51.7, -49.2, -49.2, NaN]);
  });

  it('has its band and its rule on ceasing', () => {
    const { containment, cease } = findClass(id);
    const ghz = [containment?.edges, containment?.center].map((r) =>
      r ? `${r.fromHz / 1e9}-${r.toHz / 1e9}` : '-',
    );
    expect(ghz.join(' ')).toBe(band);
    expect(cease?.withinSeconds).toBe(ceases ? 10 : undefined);
  });
});

it('picks the elevation limit by date', () => {
  const days = ['2009-12-31', '2010-01-01', '2013-12-31', '2014-01-01'];
  const limits = days.map((day) => at('rss-220/vehicular', 'elevation', 23800, day));
  expect(limits).toEqual([-66.3, -71.3, -71.3, -76.3]);
  for (const id of ['rss-220/vehicular', 'fcc/15.515']) pin(id, 'elevation', '23600 -76.3 24000');
});

it('gives an edge of the EU mask to the band below it', () => {
  const below = (level: number) => level;
  pin(
    'eu/generic',
    'average',
    '0 -90 1600 -85 2700 -70 3100 -70 3400 -80 3800 -70 4800 -70 6000 -41.3 8500 -65 9000 -65 10600 -85',
    below,
  );
  pin(
    'eu/generic',
    'peak',
    '0 -50 1600 -45 2700 -36 3100 -36 3400 -40 3800 -30 4800 -30 6000 0 8500 -25 9000 -25 10600 -45',
    below,
  );
});

it('has the field limits at 3 m as EIRP', () => {
  pin('cispr-32/a', 'quasi-peak', '30 50 230 57 1000', Math.min, -95.23);
  pin('cispr-32/b', 'quasi-peak', '30 40 230 47 1000', Math.min, -95.23);
  const field = [30, 88, 88.1, 216, 216.1, 960, 960.1, 1000].map((mhz) =>
    Math.round(10 ** ((at('fcc/15.209', 'quasi-peak', mhz) + 95.229) / 20)),
  );
  expect(field).toEqual([100, 100, 150, 150, 200, 200, 500, 500]);
  expect(at('fcc/15.209', 'quasi-peak', 1000.001)).toBeNaN();
});

it('has the mains limits', () => {
  pin('cispr-32/a-mains', 'quasi-peak', '0.15 79 0.5 73 30');
  pin('cispr-32/a-mains', 'cispr-average', '0.15 66 0.5 60 30');
  for (const id of ['fcc/15.207', 'cispr-32/b-mains']) {
    for (const [check, offsetDb] of [
      ['quasi-peak', 0],
      ['cispr-average', -10],
    ] as const) {
      const mhz = [0.149999, 0.15, Math.sqrt(0.15 * 0.5), 0.5, 5, 5.000001, 30, 30.000001];
      const levels = mhz.map((f) => Number((at(id, check, f) - offsetDb).toFixed(3)));
      expect(levels).toEqual([NaN, 66, 61, 56, 56, 60, 60, NaN]);
    }
  }
});

it('holds every class in the format of a limit file', () => {
  for (const limitClass of CLASSES) {
    expect(LIMIT_CLASS.parse(JSON.parse(JSON.stringify(limitClass)))).toEqual(limitClass);
  }
});

it('names the classes of the family when one is misspelt', () => {
  expect(() => findClass('rss-220/hand-held')).toThrow(/rss-220\/handheld/);
});

it('lowers both ends of a slope by a safety margin', () => {
  const [slope] = withSafetyMargin(findClass('fcc/15.207'), 6).masks[0].segments;
  expect([slope.level, slope.toLevel]).toEqual([60, 50]);
  const again = withSafetyMargin(withSafetyMargin(findClass('fcc/15.207'), 6), 2);
  expect([again.masks[0].segments[0].level, safetyMarginOf(again)]).toEqual([64, 2]);
});

it('asks for each detector once, however many classes need it', () => {
  const [one, two] = [['rss-220/indoor'], ['rss-220/indoor', 'fcc/15.517']].map((ids) =>
    requestsFor(ids.map(findClass)),
  );
  expect(two).toEqual(one);
  expect(requestsFor([findClass('rss-220/indoor')], ['rms']).map(({ rbwHz }) => rbwHz)).toEqual([
    1e6, 1e3, 1e3,
  ]);
});
