import { lastValueFrom, toArray } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { openInstrument } from '../../../../sources/instruments/open-instrument.js';
import { dB } from '../../../support/signal.js';

/** The level in dBm at one of the receiver's frequencies, by a plain Fourier sum over 1 ms. */
async function levelAt(parameters: string, hz: number) {
  const { blocks$ } = await openInstrument(
    `sim:tone?level=-30&rate=10M&seconds=0.001&${parameters}`,
  );
  const [{ stream, samples }] = await lastValueFrom(blocks$.pipe(toArray()));
  const width = stream.complex ? 2 : 1;
  let [re, im] = [0, 0];
  for (let n = 0; n < samples.length / width; n++) {
    const angle = (2 * Math.PI * (hz - stream.centerHz) * n) / stream.sampleRateHz;
    const [i, q] = [samples[width * n], stream.complex ? samples[2 * n + 1] : 0];
    re += i * Math.cos(angle) + q * Math.sin(angle);
    im += q * Math.cos(angle) - i * Math.sin(angle);
  }
  // 1 V is 10 dBm, and half of a real sine lies at each sign of its frequency.
  return 10 + dB((re ** 2 + im ** 2) * (2 / samples.length) ** 2);
}

describe("the simulator's mixer", () => {
  it.each([
    ['frequency=6503M&lo=5G&sideband=upper&center=1500M', 1503e6, -37],
    ['frequency=7997M&lo=9.5G&sideband=lower&center=1500M&loss=10', 1503e6, -40],
    ['frequency=3497M&lo=5G&sideband=upper&center=1500M', 1503e6, -37],
    ['frequency=3497M&lo=5G&sideband=upper&center=1500M&rejection=25', 1503e6, -62],
    ['frequency=11003M&lo=9.5G&sideband=lower&center=1500M&rejection=25', 1503e6, -62],
    ['frequency=6502M&lo=6.5G&sideband=upper&center=0', 2e6, -37],
    ['frequency=6498M&lo=6.5G&sideband=lower&center=0', 2e6, -37],
    ['frequency=2M&upconverter-lo=125M&center=125M', 127e6, -37],
    ['frequency=2M&upconverter-lo=125M&center=125M', 123e6, -37],
    ['frequency=252M&upconverter-lo=125M&center=125M&rejection=25', 127e6, -62],
    ['lo=4G&sideband=upper&center=3998M&leak=-20', 4e9, -20],
  ])('takes %s to %d Hz, at %d dBm', async (parameters, hz, level) => {
    expect(await levelAt(parameters, hz)).toBeCloseTo(level, 1);
  });

  it.each([
    ['lo=5G', /lo and sideband together/],
    ['loss=3', /lo and sideband together/],
    ['lo=7G&sideband=upper', /wrong side/],
    ['lo=100M&sideband=upper', /cannot tune to 6.399 GHz/],
  ])('refuses %s', async (parameters, message) => {
    await expect(openInstrument(`sim:tone?${parameters}`)).rejects.toThrow(message);
  });
});
