import { describe, expect, it } from 'vitest';
import { setupFor, type CalibrateOptions } from '../../../src/calibration/calibration.js';
import { Calibrator } from '../../../src/calibration/calibrator.js';
import { findClass } from '../../../src/limits/classes.js';
import { reloaded } from '../../support/results.js';
import {
  captured,
  checkIn,
  judgedAs,
  METER,
  quasiPeak,
  toneTrace,
  warningsIn,
  judged,
  type Look,
} from '../../support/traces.js';

const dbm = (watts: number) => 10 * Math.log10(watts) + 30;
const dbmOfVolts = (volts: number) => dbm(volts ** 2 / 50);
const wavelength = (hz: number) => 299_792_458 / hz;

/** A line of `portDbm` at a transducer's port. */
function line(setup: CalibrateOptions, hz: number, portDbm: number, more?: Look) {
  const span = { fromHz: hz - 4e5, toHz: hz + 6e5, rbwHz: hz < 30e6 ? 9e3 : 120e3 };
  const shape = { ...METER, ...span, floor: -200, tones: [[hz, portDbm]], unit: 'dBm' } as const;
  return new Calibrator(setup).apply(toneTrace({ ...shape, ...more }));
}

describe('a loop', () => {
  it('gives the EIRP of a plane wave with the magnetic field that it read', () => {
    // 1 mV through 0.01 S/m is 10 µA/m, and the power density is 120π H².
    const setup = { loop: { magneticFactorDbSPerM: -40 }, distanceM: 30 };
    const { level, correction } = quasiPeak(line(setup, 13.56e6, dbmOfVolts(1e-3)));
    expect(level).toBeCloseTo(dbm(120 * Math.PI * 1e-10 * 4 * Math.PI * 30 ** 2), 1);
    expect(correction!.terms.slice(1, 3)).toMatchObject([
      { db: -40, unit: 'dBµA/m' },
      { db: 51.5 },
    ]);
  });
});

describe('a current probe', () => {
  const probe = { transferImpedanceDbOhm: 20, cableLengthM: 1 };
  const carrying = (amperes: number, hz: number, more?: CalibrateOptions) =>
    line({ currentProbe: probe, ...more }, hz, dbmOfVolts(10 * amperes));

  it("gives the current, and twice a short dipole's field", () => {
    const { correction } = quasiPeak(carrying(5e-6, 50e6));
    const field = (2 * 60 * Math.PI * 5 * 1) / (wavelength(50e6) * 3);
    expect(correction!.currentDbua).toBeCloseTo(20 * Math.log10(5), 2);
    expect(correction!.fieldStrengthDbuvPerM).toBeCloseTo(20 * Math.log10(field), 1);
  });

  it.each([150e6, 400e6, 900e6])('counts no more than half a wavelength at %d Hz', (hz) => {
    const { correction } = quasiPeak(carrying(5e-6, hz));
    expect(correction!.fieldStrengthDbuvPerM).toBeCloseTo(20 * Math.log10(100 * Math.PI), 1);
  });

  it('adds an admittance where it subtracts an impedance', () => {
    const currentProbe = { transferAdmittanceDbS: -20, cableLengthM: 1 };
    const { correction } = quasiPeak(carrying(1e-6, 50e6, { currentProbe }));
    expect(correction!.currentDbua).toBeCloseTo(0, 2);
  });

  // 200 µV/m at 3 m is 3.18 µA on a capped cable.
  const over = (db: number, more?: CalibrateOptions) =>
    carrying(3.18e-6 * 10 ** (db / 20), 400e6, more);

  it.each([
    [-6.5, undefined, 'pass'],
    [-5.5, undefined, 'inconclusive uncertainty'],
    [-5.5, 2, 'pass'],
    [11, 0, 'inconclusive estimate'],
    [13, 0, 'fail'],
    [17, undefined, 'inconclusive uncertainty'],
    [19, undefined, 'fail'],
  ])('judges %d dB over the limit with an uncertainty of %s', (db, uncertaintyDb, answer) => {
    const result = judged(over(db, { uncertaintyDb }));
    expect(checkIn(result, 'quasi-peak').answer).toBe(answer);
    expect(reloaded(result).checks[0].status).toBe(answer.split(' ')[0]);
    expect(reloaded(result).calibrations).toEqual(result.calibrations);
  });

  it('is never complete', () => {
    const whole = { fromHz: 30e6, toHz: 1e9, stepHz: 1e5 };
    const result = judgedAs(
      findClass('cispr-32/b'),
      line({ currentProbe: probe }, 4e8, -100, whole),
    );
    expect(result).toMatchObject({ verdict: 'pass', missing: [{ check: 'estimate' }] });
    expect(warningsIn(result, 'estimate')[0]).toMatch(/1 m of cable.*taken as 6 dB/);
  });

  it('passes nothing below 30 MHz', () => {
    const { answer, advice } = quasiPeak(carrying(1e-9, 10e6));
    expect(answer).toBe('inconclusive outside-calibration');
    expect(advice).toMatch(/holds only from 30 MHz to 1 GHz/);
  });

  it('settles neither an antenna nor a louder cable', () => {
    const antenna = line({ uncertaintyDb: 10 }, 400e6, -56);
    expect(quasiPeak(antenna, over(-7.5)).status).toBe('inconclusive');
    expect(quasiPeak(over(-4), over(-9)).status).toBe('inconclusive');
  });

  it('is not taken for a LISN', () => {
    expect(setupFor({ currentProbe: probe }, 'dBuV').setup.lisn).toBeUndefined();
  });
});

describe('a TEM cell', () => {
  const cell = { septumHeightM: 0.5, highestHz: 2e9, deviceSizeM: 0.1 };
  const HZ = 400e6;

  /** A current element between two plates drives I l / h into the line's two halves. */
  function dipole(eirpDbm: number, temCell: CalibrateOptions['temCell'] = cell, hz = HZ) {
    const { septumHeightM, impedanceOhm = 50 } = temCell;
    const watts = 10 ** (eirpDbm / 10 - 3) / 1.5;
    const moment = wavelength(hz) * Math.sqrt(watts / (80 * Math.PI ** 2));
    const portWatts = (moment / septumHeightM / 2) ** 2 * impedanceOhm;
    return line({ temCell, uncertaintyDb: 0 }, hz, dbm(portWatts));
  }
  const turned = (...levels: number[]) =>
    levels.map((level, i) => captured([dipole(level)], { label: 'xyz'[i] }));

  it.each([cell, { ...cell, septumHeightM: 1.2, impedanceOhm: 100 }])(
    "gives a dipole's EIRP, three times over",
    (temCell) => expect(quasiPeak(dipole(-60, temCell)).level).toBeCloseTo(-60 + 4.77, 1),
  );

  it('passes only from three orientations, or the strongest', () => {
    expect(quasiPeak(...turned(-90)).answer).toBe('inconclusive orientations');
    expect(quasiPeak(...turned(-90, -90)).answer).toBe('inconclusive orientations');
    expect(quasiPeak(dipole(-90), dipole(-91), dipole(-92)).status).toBe('inconclusive');
    expect(reloaded(judged(...turned(-90))).verdict).toBe('inconclusive');
    expect(quasiPeak(...turned(-90, -60, -90)).status).toBe('pass');
    expect(quasiPeak(dipole(-60, { ...cell, strongestOrientation: true })).status).toBe('pass');
  });

  it("does not take a table's angles for orientations", () => {
    const at = (azimuthDeg: number, label?: string) =>
      captured([dipole(-90)], { azimuthDeg, label });
    expect(quasiPeak(at(0), at(120), at(240)).answer).toBe('inconclusive orientations');
    expect(quasiPeak(at(0, 'x'), at(120, 'x'), at(0, 'y')).status).toBe('inconclusive');
    const doubted = { ...at(120, 'x, angle in doubt'), phase: 'kept' } as const;
    expect(quasiPeak(at(0, 'x'), doubted, at(0, 'y')).status).toBe('inconclusive');
    expect(quasiPeak(at(0, 'x'), at(0, 'y'), at(0, 'z')).status).toBe('pass');
  });

  it('needs all three at each frequency', () => {
    const elsewhere = captured([dipole(-90, cell, 500e6)], { label: 'z' });
    expect(quasiPeak(...turned(-90, -90), elsewhere).answer).toBe('inconclusive orientations');
  });

  it('fails from one orientation, once that dipole alone is over the limit', () => {
    expect(quasiPeak(dipole(-49)).status).toBe('fail');
    expect(quasiPeak(dipole(-49.4)).answer).toBe('inconclusive estimate');
  });

  it("ends at the cell's highest frequency, and where the device is no longer small", () => {
    const large = { ...cell, septumHeightM: 3, deviceSizeM: 1 };
    expect(quasiPeak(dipole(-90, { ...cell, highestHz: 3e8 })).codes).toEqual([
      'outside-calibration',
    ]);
    expect(quasiPeak(dipole(-90, large)).codes).toEqual(['outside-calibration']);
    expect(quasiPeak(dipole(-90, { ...large, directivity: 10 })).level).toBeCloseTo(-80, 1);
  });

  it.each([
    [{ temCell: cell, distanceM: 3 }, /needs none/],
    [{ temCell: cell, lisn: { factorDb: 0 } }, /both temCell and lisn/],
    [{ temCell: { ...cell, directivity: 1.5 } }, /directivity is 1.5/],
    [{ temCell: { ...cell, highestHz: 3 } }, /with its unit/],
    [{ temCell: { ...cell, deviceSizeM: 2 } }, /in metres/],
  ])('refuses %j', (setup, message) => expect(() => new Calibrator(setup)).toThrow(message));
});
