import { LimitlineError } from '../../../src/errors.js';
import { ONE_VOLT_PEAK_DBM, powerToDb } from '../../../src/units.js';
import { excerpt } from '../../text/decode.js';
import { damaged } from '../containers/checks.js';
import type { Fact, Recording } from '../format.js';

interface Named {
  readonly name: string;
}

/** Volts have no full scale, so no value among them may be taken for a converter's rail. */
export const NO_RAILS = { low: -Infinity, high: Infinity };

/** What makers mean by the magnitude of an I/Q sample in volts. The two are 3 dB apart. */
const MAGNITUDES = {
  peak: { fullScaleDbm: ONE_VOLT_PEAK_DBM, power: '(I² + Q²) / (2 × 50 Ω)' },
  RMS: { fullScaleDbm: ONE_VOLT_PEAK_DBM + powerToDb(2), power: '(I² + Q²) / 50 Ω' },
};

export interface Vertical {
  /** As the file spells it; empty if it names none. */
  readonly unit: string;
  /** For I/Q samples. */
  readonly magnitude?: keyof typeof MAGNITUDES;
}

/** How an instrument's values become power. Anything but volts stays uncalibrated. */
export function calibrationOf(
  { name }: Named,
  { unit, magnitude }: Vertical,
): Pick<Recording, 'unit' | 'origin'> {
  const notes: string[] = [];
  if (!/^(v|volts?)?$/i.test(unit)) {
    notes.push(`${name} is in ${excerpt(unit)}, not volts, so it gives no power by itself.`);
    return { unit: excerpt(unit).slice(1, -1), origin: { notes } };
  }
  if (unit === '') notes.push(`${name} names no unit; its values were taken as volts.`);
  const { fullScaleDbm, power } = MAGNITUDES[magnitude ?? 'peak'];
  if (magnitude)
    notes.push(`The I/Q of ${name} was taken as ${magnitude} volts: power is ${power}.`);
  return { unit: 'V', origin: { fullScaleDbm, notes } };
}

export function rateFromStep(file: Named, stepSeconds: number): Fact<number> {
  if (!(stepSeconds > 0 && stepSeconds < Infinity)) {
    throw damaged(file, `its time step is ${stepSeconds}`);
  }
  // Twelve digits undo the rounding of the reciprocal: 40 ps is 25 GS/s exactly.
  return { value: Number((1 / stepSeconds).toPrecision(12)), from: 'header' };
}

/** For a record that is sound but holds something else. `what` completes "NAME holds ". */
export function notSamples({ name }: Named, what: string): LimitlineError {
  return new LimitlineError(
    `${name} holds ${what}, not samples in time. Save an analog channel in plain sample mode.`,
  );
}

export const ENVELOPE = 'minimum and maximum pairs (peak detect or envelope mode)';

/** Refuses a math trace such as an FFT, whose horizontal axis is not time. */
export function requireTimeAxis(file: Named, unit: string): void {
  if (!/^(s|sec|seconds?)?$/i.test(unit))
    throw notSamples(file, `a trace against ${excerpt(unit)}`);
}
