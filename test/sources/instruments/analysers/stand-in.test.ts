import { once } from 'node:events';
import { connect } from 'node:net';
import { createInterface } from 'node:readline';
import { setTimeout as sleep } from 'node:timers/promises';
import { describe, expect, onTestFinished, test } from 'vitest';
import { dB } from '../../../support/signal.js';
import {
  MODEL_NAMES,
  startAnalyser,
  type ModelName,
  type Quirks,
  type Scene,
} from './stand-in/index.js';

/** A Gaussian filter's noise bandwidth is √(π / 4 ln 2) times its 3 dB width. */
const NOISE_WIDTH_DB = 0.271;
const QUIET = { floorDbmPerMhz: -150 };

async function dial(port: number) {
  const socket = connect({ port, host: '127.0.0.1', noDelay: true }).setEncoding('latin1');
  await once(socket, 'connect');
  const lines = createInterface({ input: socket })[Symbol.asyncIterator]();
  const send = (line: string) => void socket.write(`${line}\n`);
  const ask = async (line: string): Promise<string> => (send(line), (await lines.next()).value);
  return { socket, send, ask };
}

async function bench(model: ModelName, scene: Scene = {}, quirks: Quirks = {}) {
  const analyser = await startAnalyser(model, scene, quirks);
  onTestFinished(analyser.close);
  const link = await dial(analyser.port);
  const read = async () => {
    const query = { siglent: 'TRAC? 1', spike: 'TRAC?' }[model as string] ?? 'TRAC? TRACE1';
    const text = (await link.ask(query)).replace(/^#9\d{9}|,\0$/g, '');
    return text.split(',').map(Number);
  };
  const run = async (settings = '') => {
    link.send(`${settings};:INIT:CONT OFF;:INIT`);
    if (model !== 'rigol-dsa') await link.ask('*OPC?');
    else while ((await link.ask('STAT:OPER:COND?')) !== '0');
    return read();
  };
  const highest = async (settings = '') => (await run(settings)).reduce((a, b) => Math.max(a, b));
  return { ...link, analyser, read, run, highest };
}

const flat = (dbmPerMhz: number, keying = {}) => ({
  densityDbmPerMhz: (hz: number) => (Math.abs(hz - 2e9) < 250e6 ? dbmPerMhz : -Infinity),
  peakDbm: -15,
  ...keying,
});
const RANGE = ':FREQ:STAR 1.9 GHz;STOP 2.1 GHz';
const KEYSIGHT = `${RANGE};:BAND 1 MHz;:SWE:POIN 201;TIME 0.201;:DET:TRAC1 AVER;:AVER:TYPE RMS`;
const RMS: Record<ModelName, string> = {
  keysight: KEYSIGHT,
  'rohde-schwarz': `${RANGE};:BAND 1 MHz;:SWE:POIN 201;TIME 0.201;:DET RMS`,
  siglent: `${RANGE};:BWID 1 MHz;:SWE:TIME 0.751;:DET:TRAC1 AVER;:AVER:TYPE POW`,
  'rigol-dsa': `${RANGE};:BAND:RES 1 MHz;:SWE:POIN 201;TIME 0.201;:DET RMS`,
  'rigol-rsa': `${RANGE};:BAND:RES 1 MHz;:SWE:POIN 201;TIME 0.201;:DET:TRAC1 RAV`,
  spike: `${RANGE};:POW:RLEV -10;:BAND:RES 1 MHz;:SWE:TIME 0.005;:SWE:DET:FUNC AVER;UNIT POWER`,
};

describe('levels', () => {
  test.each(MODEL_NAMES)('%s reads 180 µs in every 1 ms as 18% of the power', async (model) => {
    const wide = flat(-50, { frameSeconds: 180e-6, periodSeconds: 1e-3 });
    const { run, analyser } = await bench(model, { ...QUIET, wide });
    // Spike's flat top has a noise bandwidth equal to its RBW.
    const expected = -50 + dB(0.18) + (model === 'spike' ? 0 : NOISE_WIDTH_DB);
    for (const level of await run(RMS[model])) expect(level).toBeCloseTo(expected, 1);
    expect(analyser.errors).toEqual([]);
    expect(analyser.runs).toMatchObject([{ detection: 'rms', state: 'done', sweeps: 1 }]);
    expect(analyser.runs[0].dwellSeconds).toBeCloseTo(1e-3, 9);
  });

  test('a rare frame reads 7.4 dB high at the automatic time, and 7 dB low at 5 ms', async () => {
    const wide = flat(-50, { frameSeconds: 180e-6, periodSeconds: 10e-3 });
    const { highest } = await bench('keysight', { ...QUIET, wide });
    const right = await highest(`${KEYSIGHT};:TRAC1:TYPE MAXH`);
    expect(right).toBeCloseTo(-50 + dB(0.18) + NOISE_WIDTH_DB, 1);
    expect((await highest('SWE:TIME:AUTO ON')) - right).toBeCloseTo(7.45, 1);
    expect((await highest('SWE:TIME 1.005')) - right).toBeCloseTo(-6.99, 1);
  });

  test('a line between points reads 2.8 dB low at one to an RBW, and 0.9 dB at two', async () => {
    const line = { hz: 2000.5e6, dbm: -40 };
    const { highest } = await bench('keysight', { ...QUIET, lines: [line] });
    expect(await highest(KEYSIGHT)).toBeCloseTo(-42.82, 1);
    line.hz = 2000.25e6;
    expect(await highest('SWE:POIN 401')).toBeCloseTo(-40.91, 1);
    expect(await highest('DET:TRAC1 POS')).toBeCloseTo(-40, 2);
  });

  test('a share (1 - 1/P)^n of the points is still empty after n sweeps', async () => {
    const wide = flat(-50, { frameSeconds: 1e-6, periodSeconds: 0.02 });
    const { run } = await bench('rohde-schwarz', { ...QUIET, wide });
    await run(`${RMS['rohde-schwarz']};:DISP:TRAC1:MODE MAXH;:SWE:COUN 20`);
    let empty = 0;
    for (let n = 0; n < 40; n++) empty += (await run()).filter((dbm) => dbm < -100).length / 201;
    // One run's share scatters by about 0.07, and the mean of 40 by 0.011.
    expect(Math.abs(empty / 40 - 0.95 ** 20)).toBeLessThan(0.04);
  });

  test('noise follows the mean, the filter, the attenuator and the preamplifier', async () => {
    const { highest } = await bench('keysight', { floorDbmPerMhz: -95 });
    const rms = await highest(`${KEYSIGHT};:POW:ATT 0`);
    expect(rms).toBeCloseTo(-95 + NOISE_WIDTH_DB, 2);
    expect((await highest('AVER:TYPE SCAL')) - rms).toBeCloseTo(-1.05, 2);
    expect((await highest('AVER:TYPE LOG')) - rms).toBeCloseTo(-2.51, 2);
    expect((await highest('AVER:TYPE RMS;:EMC:STAN CISP;:BAND 1e6')) - rms).toBeCloseTo(-1.5, 1);
    expect((await highest('EMC:STAN NONE;:BAND 100 kHz;:POW:ATT 20')) - rms).toBeCloseTo(10, 2);
    expect((await highest('POW:GAIN ON')) - rms).toBeCloseTo(-5, 2);
  });

  test.each([
    ['rohde-schwarz', 'DET AVER'],
    ['rigol-rsa', 'DET:TRAC1 AVER'],
  ] as const)(
    '%s means volts by its average, so frames read as 20 log duty',
    async (model, det) => {
      const lines = [{ hz: 2e9, dbm: -40, frameSeconds: 1e-4, periodSeconds: 1e-3 }];
      const { highest } = await bench(model, { ...QUIET, lines });
      expect(await highest(`${RMS[model]};:FREQ:SPAN 0;:SWE:TIME 0.201`)).toBeCloseTo(-50, 1);
      expect(await highest(det)).toBeCloseTo(-60, 1);
    },
  );

  test('the peak falls as 20 log(RBW), and zero span shows the frames in time', async () => {
    const wide = flat(-55, { frameSeconds: 1e-3, periodSeconds: 0.1 });
    const { run, highest } = await bench('rohde-schwarz', { ...QUIET, wide });
    const levels = await run('FREQ:CENT 2e9;SPAN 0;:BAND 50 MHz;:DET POS;:SWE:TIME 1.001');
    expect(Math.max(...levels)).toBeCloseTo(-15, 1);
    // Ten frames, each of which falls across two points.
    expect(Math.abs(levels.filter((dbm) => dbm > -20).length - 20)).toBeLessThanOrEqual(1);
    expect(await highest('BAND 10 MHz')).toBeCloseTo(-15 + 2 * dB(10 / 50), 1);
  });

  test('a pulsed line reads as stated, once the meter has had time', async () => {
    const lines = [{ hz: 100e6, dbm: -40, quasiPeakBelowDb: 6, averageBelowDb: 20 }];
    const { highest } = await bench('rohde-schwarz', { ...QUIET, lines });
    const cispr = 'FREQ:CENT 100e6;SPAN 0;:BAND:TYPE CISP;:BAND 120e3;:SWE:TIME 1';
    expect(await highest(`${cispr};:DET POS`)).toBeCloseTo(-40, 1);
    expect(await highest('DET CAV')).toBeCloseTo(-60, 1);
    expect(await highest('DET QPE')).toBeCloseTo(-46, 1);
    // A critically damped meter reaches 1 - 2/e in its time constant.
    expect(await highest('SWE:TIME 0.1')).toBeCloseTo(-46 + 2 * dB(1 - 2 / Math.E), 1);
  });

  test('offsets, gain, tables and the unit are all in the trace', async () => {
    const left =
      'CORR:SA:GAIN 20;:CORR:CSET2:DATA 1e9,2,3e9,6;STAT ON;:DISP:WIND:TRAC:Y:RLEV:OFFS 3';
    const scene = { ...QUIET, lines: [{ hz: 2e9, dbm: -40 }] };
    const { highest, ask } = await bench('keysight', scene, { left });
    expect(await highest(`${RANGE};:DET:TRAC1 POS`)).toBeCloseTo(-40 - 20 + 4 + 3, 2);
    expect(await highest('UNIT:POW DBUV')).toBeCloseTo(-53 + 106.99, 2);
    expect(await highest('FREQ:OFFS 1e9;:UNIT:POW DBM')).toBeCloseTo(-53, 2);
    expect(Number(await ask('FREQ:CENT?'))).toBe(3e9);
    expect(await highest(`*RST;${RANGE}`)).toBeCloseTo(-56, 2);
  });

  test('a transducer locks the unit until it is off', async () => {
    const left = "CORR:TRAN:SEL 'horn';UNIT 'DBUV/M';DATA 1e9,30,3e9,30;STAT ON";
    const scene = { ...QUIET, lines: [{ hz: 2e9, dbm: -40 }] };
    const { highest, ask } = await bench('rohde-schwarz', scene, { left });
    expect(await highest(`${RANGE};:UNIT:POW DBM`)).toBeCloseTo(-40 + 106.99 + 30, 2);
    expect(await ask('CORR:TRAN:ACT?;:SYST:ERR?')).toBe(`'horn';-221,"Settings conflict"`);
    expect(await highest('CORR:TRAN OFF')).toBeCloseTo(-40, 2);
  });

  test('a signal outside the span compresses the mixer, with or without a flag', async () => {
    const lines = [
      { hz: 2e9, dbm: -40 },
      { hz: 900e6, dbm: -4.99 },
    ];
    const flagged = await bench('keysight', { ...QUIET, lines });
    expect(await flagged.highest(`${RANGE};:POW:ATT 0`)).toBeCloseTo(-41, 1);
    expect(await flagged.ask('STAT:QUES:INT:COND?')).toBe('+16');
    expect(await flagged.highest('POW:ATT 30')).toBeCloseTo(-40, 1);
    expect(await flagged.ask('STAT:QUES:INT:COND?;EVEN?;EVEN?')).toBe('+0;+16;+0');
    const mute = await bench('siglent', { ...QUIET, lines });
    expect(await mute.highest(`${RANGE};:POW:ATT 0`)).toBeCloseTo(-41, 1);
    expect(mute.analyser.runs[0].overloaded).toBe(true);
  });

  test('R&S clips above the reference level, and flags that and a hasty sweep', async () => {
    const { highest, ask } = await bench('rohde-schwarz', { lines: [{ hz: 2e9, dbm: -30 }] });
    expect(await highest(`${RANGE};:DISP:TRAC:Y:RLEV -50`)).toBeCloseTo(-47, 1);
    expect(await ask('STAT:QUES:POW:COND?;:STAT:QUES:TIM:COND?')).toBe('4;0');
    // Ten times too fast: a line loses 5 log(1 + (10 · 2 ln 2 / π)²) dB.
    const hasty = 'DISP:TRAC:Y:RLEV 0;:SWE:TYPE SWE;TIME 0.2;:BAND 10 kHz';
    expect(await highest(hasty)).toBeCloseTo(-36.56, 1);
    expect(await ask('STAT:QUES:POW:COND?;:STAT:QUES:TIM:COND?')).toBe('0;2');
  });

  test('Spike has the bins that were measured on an SM200C', async () => {
    const { run, ask } = await bench('spike');
    expect(await run('FREQ:CENT 10.1GHZ;SPAN 10MHZ;:BAND 10KHZ')).toHaveLength(6553);
    expect(Number(await ask('TRAC:XINC?')) * 6552).toBeCloseTo(9_997_558.59375, 3);
    expect(await run('BAND 1KHZ')).toHaveLength(52_428);
    expect(await run('BAND 10KHZ;BAND:SHAP NUTT')).toHaveLength(3276);
  });
});

describe('commands', () => {
  test('headers have long and short forms, optional nodes and branches', async () => {
    const { ask, send, analyser } = await bench('keysight');
    send(':sense:BWIDth:resolution 120 kHz;*CLS;VID 3e5;:FREQ:STAR 1GHZ;STOP 2GHZ');
    expect(await ask('BAND?;BAND:VID?;:FREQ:SPAN?')).toBe(
      '+1.20000000000E+005;+3.00000000000E+005;+1.00000000000E+009',
    );
    send('BANDW?');
    expect(await ask('SYST:ERR?;ERR?')).toBe('-113,"Undefined header";+0,"No error"');
    expect(analyser.errors).toEqual(['-113,"Undefined header" from BANDW?']);
  });

  test.each([
    ['keysight', 'BAND 50 MHz', 'BAND?', 8e6, 1],
    ['keysight', 'BAND 1 kHz;BAND:TYPE IMP', 'BAND?', 1480, 0],
    ['keysight', 'FREQ:STOP 1e9;STAR 2e9', 'FREQ:STOP?', 2e9 + 10, 0],
    ['rohde-schwarz', 'SWE:POIN 200001', 'SWE:POIN?', 1001, 1],
    ['siglent', 'BWID 120 kHz', 'BWID?', 300e3, 0],
    ['siglent', 'POW:ATT 0', 'DISP:WIND:TRAC:Y:RLEV?', -20, 0],
    ['rigol-dsa', 'BAND:RES 2 kHz', 'BAND:RES?', 3e3, 0],
    ['rigol-dsa', 'DET QPE;:BAND:EMIF:STAT OFF', 'BAND:EMIF:STAT?', 1, 0],
    ['spike', 'BAND 1 MHz;BAND:VID 3 MHz', 'BAND:VID?', 1e6, 0],
  ] as const)('%s takes "%s" in its own way', async (model, command, query, value, errors) => {
    const { ask, send, analyser } = await bench(model);
    send(command);
    expect(Number(await ask(query))).toBe(value);
    expect(analyser.errors).toHaveLength(errors);
  });

  test('the trace is the old one until the run ends, and an endless run can be aborted', async () => {
    const line = { hz: 2e9, dbm: -40 };
    const { highest, read, ask, analyser } = await bench(
      'keysight',
      { lines: [line] },
      { endlessRun: 2 },
    );
    await highest(RANGE);
    line.dbm = -30;
    expect(await ask('*CLS;:INIT;*OPC;*ESR?')).toBe('+0');
    await sleep(10);
    expect(Math.max(...(await read()))).toBeCloseTo(-40, 1);
    expect(await ask('STAT:OPER:COND?;:ABOR;*ESR?;:STAT:OPER:COND?')).toBe('+24;+1;+0');
    expect(await highest('TRAC1:TYPE MAXH')).toBeCloseTo(-30, 1);
    expect(analyser.runs).toMatchObject([{ sweeps: 1 }, { state: 'aborted' }, { sweeps: 100 }]);
  });

  test('it can lack options, refuse a command and fail in a sweep', async () => {
    const { ask, run, analyser } = await bench('rohde-schwarz', QUIET, {
      emi: false,
      topHz: 7e9,
      refuses: 'DET RMS',
      errorInRun: { run: 1, code: -300, text: 'LO unlocked' },
    });
    const found = analyser.settings();
    await run('BAND:TYPE CISP;:SENS:WIND1:DETector1:FUNC rms');
    expect(analyser.errors.map((error) => parseInt(error))).toEqual([-241, -221, -300]);
    expect(await ask('INIT:CONT ON;:FREQ:STOP? MAX')).toBe('7000000000');
    expect(analyser.settings()).toEqual(found);
  });

  test('it drops the link, and comes back on the same port as it was', async () => {
    const { run, send, socket, analyser } = await bench('rigol-rsa', QUIET, { dropAfterRuns: 1 });
    await run(RANGE);
    send('INIT');
    await once(socket, 'close');
    await expect(dial(analyser.port)).rejects.toThrow('ECONNREFUSED');
    await analyser.comeBack();
    expect(await (await dial(analyser.port)).ask('FREQ:STAR?')).toBe('1.900000000e+09');
  });

  test('it falls silent with the link still up', async () => {
    const { send, ask, analyser } = await bench('spike', QUIET, { silentAfterRuns: 0 });
    send('INIT:CONT OFF;:INIT;*OPC?');
    while (analyser.runs[0]?.state !== 'done') await sleep(2);
    await analyser.comeBack();
    expect(await ask('*IDN?')).toMatch(/^SignalHound,/);
  });

  test("Siglent's telnet port has a welcome and a prompt", async () => {
    const { ask } = await bench('siglent', QUIET, { telnet: true });
    expect(await ask('FORM?')).toBe("Welcome to the SCPI instrument 'Siglent SSA3075X Plus'");
    expect(await ask('INST?')).toBe('>>ASCii');
    expect(await ask('')).toBe('>>\0SA');
  });
});
