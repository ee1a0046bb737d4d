// The receiver's own signals lie at its own frequencies, wherever a mixer puts those.
import { from, lastValueFrom } from 'rxjs';
import { describe, expect, it } from 'vitest';
import { measure, type MeasureOptions } from '../../../../operators/measure.js';
import type { CalibrateOptions } from '../../../../src/calibration/calibration.js';
import { rss220 } from '../../../../src/limits/rss-220.js';
import { RESULT_EVIDENCE } from '../../../../src/stored/result-schema.js';
import { mergeResults } from '../../../../src/verdict/merge.js';
import { TestSignal } from '../../../support/signal.js';
import { checkIn, warningsIn } from '../../../support/traces.js';

/** At a full scale of 0 dBm. It must judge the same after it is saved and loaded. */
async function judge(signal: TestSignal, setup: CalibrateOptions, more?: Partial<MeasureOptions>) {
  const options = { ...more, limits: rss220.indoor, detectors: ['rms'] as const, threads: 1 };
  const result = await lastValueFrom(
    from(signal.blocks()).pipe(measure({ ...options, setup: { ...setup, fullScaleDbm: 0 } })),
  );
  const loaded = { ...result, ...RESULT_EVIDENCE.parse(JSON.parse(JSON.stringify(result))) };
  const again = mergeResults([loaded as typeof result]);
  expect(checkIn(again, 'average').answer).toBe(checkIn(result, 'average').answer);
  return result;
}

const average = async (...args: Parameters<typeof judge>) =>
  checkIn(await judge(...args), 'average');
const radio = (centerHz = 1500e6) =>
  new TestSignal({ rateHz: 20e6, centerHz, seconds: 2e-3 }).noise(1e-5);
const scope = () => new TestSignal({ rateHz: 2e9, seconds: 40e-6 }).noise(1e-5);

describe.each([
  { loHz: 6.1e9, sideband: 'upper' },
  { loHz: 9.6e9, sideband: 'lower' },
] as const)('behind the $sideband sideband', (mixer) => {
  const antennaHz = (hz: number) => mixer.loHz + (mixer.sideband === 'upper' ? hz : -hz);

  it("takes a line at the radio's tuning for its spike", async () => {
    const { answer, advice } = await average(radio().tone(1500e6, 0.1), mixer);
    expect(answer).toBe('inconclusive dc-spike');
    expect(advice).toContain(`${antennaHz(1500e6) / 1e9} GHz (1.5 GHz at the receiver)`);
    expect((await average(radio().tone(1503e6, 0.1), mixer)).answer).toBe('fail');
  });

  it("finds an image about the radio's tuning", async () => {
    // Tuned to 4.75 GHz, below which the limit is −70 dBm, and above it −41.3 dBm.
    const loHz = mixer.sideband === 'upper' ? 3250e6 : 6250e6;
    const sign = mixer.sideband === 'upper' ? 1 : -1;
    const pair = (weak: number) =>
      radio()
        .tone(1500e6 + sign * 4e6, 0.007)
        .tone(1500e6 - sign * 4e6, weak);
    expect((await average(pair(0.0005), { ...mixer, loHz })).answer).toBe('inconclusive image');
    expect((await average(pair(0.002), { ...mixer, loHz })).answer).toBe('fail');
  });

  it('looks for no image in real samples, and for interleave spurs at eighths of their rate', async () => {
    const { answer, advice } = await average(scope().tone(500e6, 0.1), mixer);
    expect(answer).toBe('inconclusive interleave-spur');
    expect(advice).toContain('(500 MHz at the receiver) is at 2/8');
    // At the antenna, this one is a multiple of 250 MHz.
    const hz = mixer.sideband === 'upper' ? 400e6 : 350e6;
    expect((await average(scope().tone(hz, 0.1), mixer)).answer).toBe('fail');
  });

  it("ends the coverage where the oscilloscope's bandwidth does", async () => {
    const setup = { ...mixer, bandwidthHz: 300e6 };
    const result = await judge(scope().tone(100e6, 0.001), setup, { fundamental: true });
    const ends = [result.coverage[0].fromHz, result.coverage[0].toHz];
    expect(ends).toContain(antennaHz(300e6));
    expect(Math.abs(ends[1] - ends[0] - 300e6)).toBeLessThan(1e6);
    expect(result.deviceSeen).toBe(true);
    expect((await average(scope().tone(620e6, 0.1), setup)).status).toBe('fail');
  });

  it("doubts an edge of the emission that lies beyond the oscilloscope's bandwidth", async () => {
    // 520 MHz wide at −10 dB, from 140 to 660 MHz.
    const pulse = () => scope().pulse(400e6, 0.5, 20e-6, Math.sqrt(Math.LN10) / (Math.PI * 520e6));
    const width = async (bandwidthHz: number) =>
      checkIn(await judge(pulse(), { ...mixer, bandwidthHz }), 'uwb-bandwidth').answer;
    expect(await width(750e6)).toBe('pass');
    expect(await width(600e6)).toBe('inconclusive beyond-bandwidth');
  });

  it('does not take an offset in real samples for the device', async () => {
    const result = await judge(scope().tone(0, 0.001), mixer, { fundamental: true });
    expect(result.deviceSeen).toBe(false);
  });

  it('lets an ambient excuse only behind the same LO', async () => {
    const ambient = await judge(radio().tone(1503e6, 0.1), mixer);
    expect((await average(radio().tone(1503e6, 0.1), mixer, { ambient })).answer).toBe(
      'inconclusive ambient',
    );
    const shiftHz = mixer.sideband === 'upper' ? -100e6 : 100e6;
    const other = { ...mixer, loHz: mixer.loHz + shiftHz };
    const result = await judge(radio(1600e6).tone(1603e6, 0.1), other, { ambient });
    expect(checkIn(result, 'average').answer).toBe('fail');
    expect(warningsIn(result, 'ambient-mismatch')).toHaveLength(1);
  });
});

it("takes a line at the LO's own frequency for its leakage", async () => {
  const mixer = { loHz: 4e9, sideband: 'upper' } as const;
  const { answer, advice } = await average(radio(3997e6).tone(4e9, 0.1), mixer);
  expect(answer).toBe('inconclusive lo-leakage');
  expect(advice).toContain('8 GHz (4 GHz at the receiver)');
  expect((await average(radio(3997e6).tone(4002e6, 0.1), mixer)).answer).toBe('fail');
});

it('looks no further than the tenth harmonic of the LO', async () => {
  const behind = async (loHz: number) =>
    (await average(radio(3997e6).tone(4e9, 0.1), { loHz, sideband: 'upper' })).answer;
  expect([await behind(400e6), await behind(200e6)]).toEqual(['inconclusive lo-leakage', 'fail']);
});
