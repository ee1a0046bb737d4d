import { describe, expect, it } from 'vitest';
import { openAnalyser } from '../../../../sources/index.js';
import { findClass } from '../../../../src/limits/classes.js';
import { checkOf, codesOf, GAUSSIAN_DB, standIn, sweepOn, tag } from '../../../support/analyser.js';
import type { ModelName } from './stand-in/index.js';

const FCC = findClass('fcc/15.517');

/** What a last user might leave, and the widest RBW that each has. */
// prettier-ignore
const FAMILIES: [ModelName, widestHz: number, left: string][] = [
  ['keysight', 8e6, 'FREQ:CENT 1 GHz;:FREQ:SPAN 0;:EMC:STAN CISP;:DET:TRAC1 QPE;:UNIT:POW DBUV;:FORM REAL,32;:POW:ATT 40;:SWE:POIN 201;:TRAC1:TYPE AVER'],
  ['keysight', 8e6, 'BAND:TYPE DB6;:AVER:TYPE LOG;:BAND:VID 10 kHz;:SWE:TYPE FFT;:SWE:EGAT ON;:TRIG:SOUR VID;:FREQ:OFFS 1 GHz;:INST:SEL BASIC'],
  ['rohde-schwarz', 50e6, 'BAND:TYPE PULS;:BAND 120 kHz;:DET QPE;:SWE:TIME 20;:DISP:TRAC:Y:RLEV -50;:INP:GAIN:STAT ON;:CALC:UNIT:POW DBUV;:INST:SEL REC'],
  ['rigol-dsa', 1e6, 'DET QPE;:UNIT:POW DBUV;:FORM:TRAC:DATA REAL,32;:TRAC1:MODE VID;:POW:ATT 30'],
  ['rigol-rsa', 10e6, 'DET:TRAC1 AVER;:UNIT:POW DBMV;:TRAC1:MODE MAXH;:BAND:VID 1 kHz'],
  ['spike', 3e6, 'BAND:SHAPE GAUSSIAN;:SWE:DET:UNIT LOG;:POW:RF:SPURREJECT ON;:TRAC:TYPE AVERAGE;:FORM:TRAC REAL'],
];

describe.each(FAMILIES)('%s with %d Hz', (model, widestHz, left) => {
  // Channel 3, which all of them reach.
  const [centerHz, range] = [4492.8e6, { fromHz: 4.15e9, toHz: 4.85e9 }];

  it('reads a legal tag whatever was left set, and puts that back', async () => {
    const analyser = await standIn(
      model,
      { wide: tag({ centerHz, averageDbm: -47, peakDbm: -6 }) },
      { left },
    );
    const found = analyser.settings();
    const { result, error } = await sweepOn(analyser.address, {
      ...range,
      limits: FCC,
      periodSeconds: 1e-3,
    });
    expect(error).toBeUndefined();
    // Spike's flat top passes no more noise than its width.
    expect(checkOf(result, 'average').level).toBeCloseTo(
      model === 'spike' ? -47 - GAUSSIAN_DB : -47,
      0.7,
    );
    expect(checkOf(result, 'average').status).toBe('pass');
    expect(checkOf(result, 'peak').rbwHz).toBe(widestHz);
    expect(Math.abs(result.emission!.bandwidthHz - 540e6)).toBeLessThan(2e6);
    expect(
      analyser.runs.filter(
        ({ detection, dwellSeconds }) => detection === 'rms' && dwellSeconds > 1.001e-3,
      ),
    ).toEqual([]);
    expect(analyser.settings()).toEqual(found);
  });

  it('fails one that is 4 dB over', async () => {
    const analyser = await standIn(model, { wide: tag({ centerHz, averageDbm: -37.3 }) });
    const { result } = await sweepOn(analyser.address, {
      ...range,
      limits: FCC,
      periodSeconds: 1e-3,
    });
    expect(checkOf(result, 'average').status).toBe('fail');
  });
});

// It waits out each sweep, so the range is narrow.
it('reads a line on a Siglent, through its telnet port, and puts its settings back', async () => {
  const left = 'UNIT:POW DBUV;:AVER:TYPE LOGP;:FILT:TYPE EMI;:FORM REAL';
  const analyser = await standIn(
    'siglent',
    { lines: [{ hz: 6500.25e6, dbm: -41 }] },
    { left, telnet: true },
  );
  const found = analyser.settings();
  const range = {
    fromHz: 6.4e9,
    toHz: 6.6e9,
    periodSeconds: 1e-3,
    dwellSeconds: 1e-3,
    detectors: ['rms' as const],
  };
  const { result, error } = await sweepOn(analyser.address, range);
  expect(error).toBeUndefined();
  expect(checkOf(result, 'average')).toMatchObject({
    status: 'fail',
    level: expect.closeTo(-41, 1),
  });
  expect(analyser.settings()).toEqual(found);
}, 20_000);

it.each([
  ['keysight', {}, 26.5e9, ['rms', 'peak', 'quasi-peak', 'cispr-average']],
  ['keysight', { emi: false, topHz: 7e9 }, 7e9, ['rms', 'peak']],
  ['rohde-schwarz', { emi: false }, 26.5e9, ['rms', 'peak']],
  ['siglent', {}, 7.5e9, ['rms', 'peak', 'quasi-peak']],
  [
    'siglent',
    { identity: 'Siglent Technologies,SSA5083A,1,1' },
    13.6e9,
    ['rms', 'peak', 'quasi-peak'],
  ],
  ['rigol-dsa', {}, 7.5e9, ['rms', 'peak', 'quasi-peak']],
  ['rigol-rsa', {}, 6.5e9, ['rms', 'peak', 'quasi-peak']],
] as const)('finds what a %s with %j can do', async (model, quirks, toHz, detectors) => {
  const analyser = await openAnalyser((await standIn(model, {}, quirks)).address);
  await analyser.close();
  expect(analyser.abilities).toMatchObject({ range: { toHz }, detectors });
});

describe('judging by what was read back', () => {
  it.each(['clamp', 'ignore-and-queue'] as const)(
    'finds the widest RBW of one that answers too much with %s',
    async (outOfRange) => {
      const analyser = await standIn(
        'rohde-schwarz',
        { wide: tag({ peakDbm: 3 }) },
        { widestRbwHz: 10e6, outOfRange },
      );
      const { result } = await sweepOn(`${analyser.address}?attenuation=30`);
      expect(checkOf(result, 'peak')).toMatchObject({
        status: 'inconclusive',
        rbwHz: 10e6,
        level: expect.closeTo(3 + 20 * Math.log10(10 / 50), 0.7),
      });
      expect(codesOf(result, 'peak')).toEqual(['reduced-rbw']);
    },
  );

  it('takes the peak in zero span, where an FSV has its wide filters', async () => {
    const analyser = await standIn(
      'rohde-schwarz',
      { wide: tag() },
      { widestRbwHz: 40e6, widestSweptRbwHz: 10e6 },
    );
    expect(checkOf((await sweepOn(analyser.address)).result, 'peak').rbwHz).toBe(40e6);
  });

  it.each([
    ['keysight', 'AVER:TYPE RMS', 'AVER:TYPE LOG'],
    ['rohde-schwarz', 'DET RMS', ''],
    ['rohde-schwarz', 'SWE:TIME', 'SWE:TIME 20'],
    ['keysight', 'BAND:TYPE', 'BAND:TYPE DB6'],
  ] as const)('gives no pass on a %s that refuses %s', async (model, refuses, left) => {
    const wide = tag({ averageDbm: -40.5, periodSeconds: 0.01 });
    const analyser = await standIn(model, { wide }, { refuses, left });
    const { all, result } = await sweepOn(analyser.address);
    expect(result.traces.length).toBeGreaterThan(0);
    expect(all.map(({ verdict }) => verdict)).not.toContain('pass');
  });

  it('slows a sweep that is flagged as too fast', async () => {
    const analyser = await standIn(
      'rohde-schwarz',
      { lines: [{ hz: 100.03e3, dbm: -60 }] },
      { sweepFactor: 6 },
    );
    const { result } = await sweepOn(`${analyser.address}?coupling=dc`, {
      fromHz: 95e3,
      toHz: 105e3,
    });
    expect(analyser.runs.some(({ tooFast }) => tooFast)).toBe(true);
    expect(checkOf(result, 'quasi-peak').level).toBeCloseTo(-60, 0);
  });

  it('counts only an excess behind a blocking capacitor', async () => {
    const range = { fromHz: 2e6, toHz: 12e6 };
    const quiet = await standIn(
      'keysight',
      { lines: [{ hz: 2.2e6, dbm: -45 }] },
      { left: 'INP:COUP AC' },
    );
    expect((await sweepOn(quiet.address, range)).result.coverage).toEqual([
      { fromHz: 10e6, toHz: 12e6 },
    ]);
    expect((await sweepOn(`${quiet.address}?coupling=dc`, range)).result.verdict).toBe('fail');
    const loud = await standIn(
      'keysight',
      { lines: [{ hz: 2.2e6, dbm: -35 }] },
      { left: 'INP:COUP AC' },
    );
    expect((await sweepOn(loud.address, range)).result.verdict).toBe('fail');
  });
});

describe('an instrument that refuses or is lost', () => {
  it('names a setting that it refuses, and is put back', async () => {
    const analyser = await standIn(
      'keysight',
      {},
      { left: 'UNIT:POW DBUV', refuses: 'UNIT:POW DBM' },
    );
    const found = analyser.settings();
    await expect(openAnalyser(analyser.address)).rejects.toThrow(
      /refused :UNIT:POW DBM \(-221.*stays at DBUV/,
    );
    expect(analyser.settings()).toEqual(found);
  });

  it('sends an unknown instrument nothing but *IDN?', async () => {
    const analyser = await standIn(
      'keysight',
      {},
      { identity: 'Keysight Technologies,N9320B,1,1' },
    );
    await expect(openAnalyser(analyser.address)).rejects.toThrow(
      /"Keysight Technologies,N9320B,1,1", which is no/,
    );
    expect(analyser.received).toEqual(['*IDN?']);
  });

  it('asks for the period where it cannot listen for one', async () => {
    const { error } = await sweepOn((await standIn('spike')).address);
    expect(error?.message).toMatch(/no zero span.*Give --period/);
  });

  it('refuses a parameter that it does not know', async () => {
    const { address } = await standIn('keysight');
    await expect(openAnalyser(`${address}?atten=20`)).rejects.toThrow(
      /no parameter "atten".*attenuation/,
    );
  });

  it.each([
    ['keysight', { dropAfterRuns: 1 }, /closed the connection/, false],
    ['rohde-schwarz', { silentAfterRuns: 1 }, /did not answer/, false],
    [
      'keysight',
      { errorInRun: { run: 2, code: -330, text: 'Self-test failed' } },
      /reported -330.*Self-test/,
      true,
    ],
    ['spike', { unplugAfterRuns: 3 }, /lost its receiver/, true],
  ] as const)('keeps what a %s measured before %j', async (model, quirks, message, isPutBack) => {
    const analyser = await standIn(model, { wide: tag() }, quirks);
    const found = analyser.settings();
    const range = { fromHz: 6.45e9, toHz: 6.55e9, periodSeconds: 1e-3 };
    const { result, error, warnings } = await sweepOn(`${analyser.address}?timeout=0.3`, range);
    expect(error?.message).toMatch(message);
    expect(result.verdict).toBe('inconclusive');
    expect(checkOf(result, 'average').level).toBeCloseTo(-44, 0);
    if (isPutBack) expect(analyser.settings()).toEqual(found);
    else expect(warnings.at(-1)).toMatch(/still has the settings of the measurement/);
  });
});
