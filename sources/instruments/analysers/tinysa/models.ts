import type { FrequencyRange } from '../../../../src/model/range.js';

/** What a model's firmware fixes (erikkaashoek/tinySA: main.c, sa_core.c, si4432.c, si4468.c). */
export interface Model {
  readonly name: string;
  readonly ultra: boolean;
  /** As far as its oscillator's fundamental reaches. Its harmonics also mix in far stronger images. */
  readonly range: FrequencyRange;
  /** Rising. */
  readonly filtersHz: readonly number[];
  /** With spur removal on. */
  readonly widestRbwHz: number;
  /** The most that `rbw` takes. */
  readonly mostRbwKhz: number;
  /** After each retune it waits about this many periods of the RBW. */
  readonly settlingPeriods: number;
  readonly preampDb?: number;
}

const BASIC: Model = {
  name: 'tinySA',
  ultra: false,
  range: { fromHz: 100e3, toHz: 350e6 },
  filtersHz: [
    31, 32, 37, 42, 45, 49, 54, 59, 61, 72, 82, 88, 95, 106, 115, 121, 142, 162, 175, 189, 210, 227,
    240, 282, 322, 347, 377, 417, 452, 479, 562, 641, 692, 752, 832, 900, 953, 1121, 1279, 1379,
    1428, 1678, 1811, 1915, 2251, 2488, 2693, 2849, 3355, 3618, 4202, 4684, 5188, 5770, 6207,
  ].map((hundreds) => 100 * hundreds),
  widestRbwHz: 284.9e3,
  mostRbwKhz: 600,
  settlingPeriods: 20,
};

const ultra = (name: string, toHz: number, preampDb: number): Model => ({
  name,
  ultra: true,
  range: { fromHz: 100e3, toHz },
  filtersHz: [200, 1e3, 3e3, 10e3, 30e3, 100e3, 300e3, 600e3, 850e3],
  widestRbwHz: 850e3,
  mostRbwKhz: 850,
  settlingPeriods: 4,
  preampDb,
});

/** From the reply to `version`. An Ultra with an unknown board is the first one, to its firmware too. */
export function modelOf([firmware = '', board = '']: readonly string[]): Model | undefined {
  if (firmware.startsWith('tinySA_')) return BASIC;
  if (!firmware.startsWith('tinySA4_')) return undefined;
  if (/max2871|V0\.5\./.test(board)) return ultra('tinySA Ultra+ ZS407', 7.3e9, 18);
  if (board.includes('V0.4.6')) return ultra('tinySA Ultra+ ZS406', 5.4e9, 26.5);
  return ultra('tinySA Ultra', 5.3e9, 26.5);
}

/** The widest filter that is no wider than `rbwHz`, or else the narrowest. */
export function filterFor({ filtersHz, widestRbwHz }: Model, rbwHz: number): number {
  return filtersHz.findLast((hz) => hz <= Math.min(rbwHz, widestRbwHz)) ?? filtersHz[0];
}

/** The firmware cuts a float down to tenths of a kilohertz, and takes the next filter at or above. */
export function rbwCommand({ mostRbwKhz }: Model, filterHz: number): string {
  return `rbw ${Math.min((filterHz + 50) / 1e3, mostRbwKhz)}`;
}

/** Above 1 kHz the RBW is shown in whole kilohertz, so that 3.1 kHz reads as 3. */
export function isShownAs(filterHz: number, shownHz: number): boolean {
  return Math.abs(filterHz - shownHz) <= (filterHz > 1e3 ? 500 : 0);
}

/** Roughly: spur removal tunes and settles twice. */
export function pointSeconds({ settlingPeriods }: Model, filterHz: number): number {
  return 2 * (0.4e-3 + settlingPeriods / filterHz);
}
