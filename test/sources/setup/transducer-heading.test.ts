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
  ],
  factorDbPerM: ['dB/m', 'dB(1/m)', 'dB(m⁻¹)', 'dB(µV/m/µV)', 'dB per metre'],
  transferImpedanceDbOhm: ['dBΩ', 'dB(Ohm)', 'dB ohms', 'dB(V/A)', 'dB re 1 Ω'],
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
  ['dB(µV/pT)', 'factorDbPerM', /Convert it/],
  ['dB(Ω·m)', 'magneticFactorDbSPerM', /Convert it/],
  ['Factor (dB)', 'transferImpedanceDbOhm', /Head it dBΩ/],
  ['Transfer impedance (Ω)', 'transferImpedanceDbOhm', /Head it dBΩ/],
  ['Transfer admittance (dB)', 'transferImpedanceDbOhm', /Give it as transferAdmittanceDbS/],
  ['Insertion loss (dB)', 'transferImpedanceDbOhm', /key that fits/],
])('refuses %s as %s', (heading, key, message) =>
  expect(read(heading, key)).rejects.toThrow(message),
);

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
