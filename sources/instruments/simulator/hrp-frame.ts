import { randomSequence } from './random.js';

/** IEEE 802.15.4 HRP UWB, in its base mode (BPRF): a mean of 62.4 million pulses a second. */
export const CHIP_RATE_HZ = 499.2e6;

/** By channel number: the centre as a multiple of the chip rate, and the pulse's length Tp. */
export const HRP_CHANNELS = [1, 7, 8, 9, 8, 13, 14, 13, 15, 16, 17, 16, 18, 19, 20, 19].map(
  (multiple, channel) => ({
    centerHz: multiple * CHIP_RATE_HZ,
    pulseSeconds: { 4: 0.75e-9, 7: 0.92e-9, 11: 0.75e-9, 15: 0.74e-9 }[channel] ?? 2e-9,
  }),
);

function ternary(text: string): number[] {
  return [...text].map((sign) => '-0+'.indexOf(sign) - 1);
}

/** Preamble code 9. */
export const PREAMBLE_CODE = ternary(
  '+00+000-0--00--+0+0+00-+-++0+0000++-000+00-00--0-+0+0--0-+++0++0' +
    '00+-0+00-0++-0+++00-+00+0+0-0++-+--+000000+00000-+0000-0-000--+',
);
const DELIMITER = ternary('---+--+-');
const HEADER_SYMBOLS = 21;

export interface FrameLayout {
  readonly syncSymbols: number;
  /** With none the frame has no header either, as in ranging by 802.15.4z. */
  readonly payloadBytes: number;
}

/** A field's chips: −1, 0 or 1. */
type Chips = number[];

function silence(chips: number): Chips {
  return new Array<number>(chips).fill(0);
}

function preamble(syncSymbols: number): Chips {
  const symbols = [...new Array<number>(syncSymbols).fill(1), ...DELIMITER];
  return symbols.flatMap((sign) => PREAMBLE_CODE.flatMap((chip) => [sign * chip, 0, 0, 0]));
}

function sign(random: () => number): number {
  return random() < 0.5 ? -1 : 1;
}

/** The scrambled timestamp sequence: 64 × 512 chips with a pulse every 8, between two gaps. */
function timestamp(random: () => number): Chips {
  const active = silence(64 * 512).map((_, chip) => (chip % 8 === 0 ? sign(random) : 0));
  return [...silence(512), ...active, ...silence(512)];
}

/** Burst position modulation: one scrambled burst a symbol, in slot 0, 1, 4 or 5 of its 8. */
function bursts(symbols: number, burstChips: number, random: () => number): Chips {
  return silence(symbols).flatMap(() => {
    const slot = [0, 1, 4, 5][Math.floor(4 * random())];
    return silence(8 * burstChips).map((_, chip) =>
      Math.floor(chip / burstChips) === slot ? sign(random) : 0,
    );
  });
}

/** The header at 850 kb/s, then the payload at 6.81 Mb/s with its Reed-Solomon bits. */
function data(payloadBytes: number, random: () => number): Chips {
  if (payloadBytes === 0) return [];
  const bits = 8 * payloadBytes + 48 * Math.ceil((8 * payloadBytes) / 330);
  return bursts(HEADER_SYMBOLS, 64, random).concat(bursts(bits, 8, random));
}

/** The chips of one frame. What the scrambler and the cipher would give is drawn from the seed. */
export function frameChips({ syncSymbols, payloadBytes }: FrameLayout, seed: number): Int8Array {
  const random = randomSequence(seed);
  return Int8Array.from(
    preamble(syncSymbols).concat(timestamp(random), data(payloadBytes, random)),
  );
}
