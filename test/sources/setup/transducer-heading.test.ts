import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, it } from 'vitest';
import { loadTable, type Quantity } from '../../../sources/setup/load-level.js';
import { loadSetup } from '../../../sources/setup/load-setup.js';

const folder = mkdtempSync(join(tmpdir(), 'limitline-transducers-'));
afterAll(() => rmSync(folder, { recursive: true }));

function written(name: string, text: string) {
  writeFileSync(join(folder, name), text);
  return join(folder, name);
}

async function read(heading: string, key: string, values = '-35') {
  const path = written('t.csv', `Frequency (MHz),${heading}\n1,${values}\n30,${values}\n`);
  return (await loadTable(path, key as Quantity)).valuesDb[0];
}

// prettier-ignore
const UNITS = {
  magneticFactorDbSPerM: [
    'dB(S/m)', 'dBS/m', 'dB(A/Vm)', 'dB(A/(V·m))', 'dB(1/Ωm)', 'dB/\u2126m', 'dB(1/(Ohm*m))',
    'dB(1/?m)', 'dB(Ω⁻¹m⁻¹)', 'dB(µA/m/µV)', 'dBuA/m', 'dB S m-1',
    'dB(AV-1m-1)', 'dB(A·m⁻¹·V⁻¹)', 'dB(A V^-1 m^-1)', 'dB((Ωm)^-1)', 'dBS/meter', 'dB(1/m/Ω)', 'dB?A/m',
  ],
  factorDbPerM: ['dB/m', 'dB(1/m)', 'dB(m⁻¹)', 'dB(µV/m/µV)', 'dB per metre'],
  transferImpedanceDbOhm: ['dBΩ', 'dB(Ohm)', 'dB ohms', 'dB(V/A)', 'dB(V A⁻¹)', 'dB re 1 Ω'],
  transferAdmittanceDbS: ['dB(S)', 'dBS', 'dB(1/Ω)', 'dB(µA/µV)'],
};

it.each(Object.entries(UNITS).flatMap(([key, units]) => units.map((unit) => [unit, key])))(
  'takes a table in %s only as %s',
  async (unit, key) => {
    expect(await read(`Factor (${unit})`, key)).toBe(-35);
    for (const other of Object.keys(UNITS).filter((each) => each !== key))
      await expect(read(`Factor (${unit})`, other)).rejects.toThrow(`Give it as ${key}`);
  },
);

it('converts picotesla, of which 1.257 are 1 µA/m', async () => {
  const factor = await read('dBpT/µV', 'magneticFactorDbSPerM');
  expect(factor).toBeCloseTo(-35 - 20 * Math.log10(1.257), 2);
});

it.each([
  ['dB(pT/µV)', 'factorDbPerM', /Give it as magneticFactorDbSPerM/],
  ['Magnetic antenna factor (dB)', 'factorDbPerM', /Give it as magneticFactorDbSPerM/],
  ['dB(nT/V)', 'magneticFactorDbSPerM', /Convert it/],
  ['dB(mS/m)', 'factorDbPerM', /Convert it/],
  ['Zt (dB) Ohm', 'factorDbPerM', /Give it as transferImpedanceDbOhm/],
  ['dB(µV/pT)', 'factorDbPerM', /Convert it/],
  ['dB(Ω·m)', 'magneticFactorDbSPerM', /Convert it/],
  ['Factor (dB)', 'transferImpedanceDbOhm', /Head it dBΩ/],
  ['Transfer impedance (Ω)', 'transferImpedanceDbOhm', /Head it dBΩ/],
  ['Transfer admittance (dB)', 'transferImpedanceDbOhm', /Give it as transferAdmittanceDbS/],
  ['Insertion loss (dB)', 'transferImpedanceDbOhm', /key that fits/],
])('refuses %s as %s', (heading, key, message) =>
  expect(read(heading, key)).rejects.toThrow(message),
);

it.each([
  ['Antenna factors per metre (dB)', 'factorDbPerM'],
  ['AF (dB) S/N 1234', 'factorDbPerM'],
  ['AF dB S/N 1234', 'factorDbPerM'],
  ['AF dB T=23C', 'factorDbPerM'],
  ['AF (dB/m) up to 10 A/m', 'factorDbPerM'],
  ['Gaussian horn AF (dB)', 'factorDbPerM'],
  ['Antenna/Mast gain (dBi)', 'gainDbi'],
  ['Antenna/Mast gain (dB)', 'gainDbi'],
  ['Gain (dBi) electromagnetic sim', 'gainDbi'],
  ['Gain (dB) electromagnetic sim', 'gainDbi'],
  ['Magnetic dipole gain (dBi)', 'gainDbi'],
])('finds no other unit in the words of %s', async (heading, key) =>
  expect(await read(heading, key)).toBe(-35),
);

async function readUnder(header: string, key: Quantity, rows = '1,-35\n30,-35') {
  return (await loadTable(written('t.csv', `${header}\n${rows}\n`), key)).valuesDb[0];
}

it.each([
  ['Frequency (MHz),Factor\n,[dB(S/m)]'],
  ['Frequency (MHz),Antenna\n,factor\n-,dB S/m'],
  ['Frequency (MHz),Factor\n# in dB(S/m)'],
  ['Frequency(MHz) Factor\n   [dB(S/m)]', '1 -35\n30 -35'],
  ['Loop 6512 in dB(S/m)\nFrequency (MHz),Factor (dB)'],
  ['# Magnetic antenna factor\nFrequency (MHz),dB'],
  ['Frequency (MHz),Factor (dB)', '1,-35\n30,-35\nAll in dB(S/m)'],
])("finds a loop's unit in %j", async (header, rows?: string) => {
  expect(await readUnder(header, 'magneticFactorDbSPerM', rows)).toBe(-35);
  await expect(readUnder(header, 'factorDbPerM', rows)).rejects.toThrow(/as magneticFactorDbSPerM/);
});

it('reads a row of units in any table, and lets a heading outrank a title', async () => {
  await expect(readUnder('Frequency (MHz),Value\n,dBi', 'lossDb')).rejects.toThrow(/"Value dBi"/);
  expect(await readUnder('Frequency (MHz),Z\n,dBΩ', 'transferImpedanceDbOhm')).toBe(-35);
  expect(await readUnder('MHz,H,E\n,dB(S/m),dB/m', 'factorDbPerM', '1,-35,16\n9,-35,16')).toBe(16);
  expect(await readUnder('From dB(S/m)\nMHz,AF (dB/m)', 'factorDbPerM')).toBe(-35);
  expect(await readUnder('Magnetic loop for 10 A/m\nMHz,dB', 'factorDbPerM')).toBe(-35);
  expect(await readUnder('AF in dB/m and gain\nMHz,Gain (dB)', 'gainDbi')).toBe(-35);
  expect(await readUnder('MHz,Gain\n,(less a 10 dB attenuator)', 'gainDb')).toBe(-35);
  expect(await readUnder('In dB(pT/µV)\nMHz,dB', 'magneticFactorDbSPerM')).toBeCloseTo(-36.98, 2);
});

it("reads the key's own column of a loop's two", async () => {
  const both = 'Magnetic factor (dB S/m),Electric factor (dB/m)';
  expect(await read(both, 'magneticFactorDbSPerM', '-35,16.5')).toBe(-35);
  expect(await read(both, 'factorDbPerM', '-35,16.5')).toBe(16.5);
});

it.each([
  [
    'antenna: { magneticFactorDbSPerM: -35 }\ndistanceM: 3',
    { loop: { magneticFactorDbSPerM: -35 } },
  ],
  [
    'currentProbe: { transferAdmittanceDbS: 0, cableLengthM: 2 }',
    { currentProbe: { transferAdmittanceDbS: 0 } },
  ],
  [
    'temCell: { septumHeightM: 0.5, highestHz: 3GHz, deviceSizeM: 0.1 }',
    { temCell: { highestHz: 3e9 } },
  ],
])('loads %s', async (text, setup) => {
  expect(await loadSetup(written('bench.yaml', text))).toMatchObject(setup);
});
