import { describe, expect, it } from 'vitest';
import { cisprAverage } from '../../operators/cispr-average.js';
import { cisprPeak } from '../../operators/cispr-peak.js';
import { quasiPeak } from '../../operators/quasi-peak.js';
import { expectNear, measure, readAt, traceAt, tracesOf } from '../support/measure.js';
import { dB, TestSignal } from '../support/signal.js';

// The pulse tables themselves are in grade-detector.test.ts.
describe('the CISPR detectors', () => {
  it.each([
    ['quasiPeak', quasiPeak],
    ['cisprAverage', cisprAverage],
    ['cisprPeak', cisprPeak],
  ])('%s reads sines in all three bands of one real record', (_, detector) => {
    const lines = [
      [50_033, 200],
      [149_990, 200],
      [150_010, 9e3],
      [2.0007e6, 9e3],
    ];
    for (const [hz, rbwHz] of lines) {
      const traces = measure(
        new TestSignal({ rateHz: 6e6, seconds: 1.7 }).tone(hz, 0.1),
        detector({ fromHz: 0.98 * hz, toHz: 1.02 * hz }),
      );
      expect(traceAt(traces, hz).rbwHz).toBe(rbwHz);
      expectNear(readAt(traces, hz), -20, 0.03, `${hz} Hz`);
    }
    const fast = new TestSignal({ rateHz: 70e6, seconds: 1e-3 }).tone(30.001e6, 0.1);
    const traces = measure(fast, detector({ usable: 1, fromHz: 30e6, toHz: 31e6, periodic: true }));
    expect(traces[0].rbwHz).toBe(120e3);
    expectNear(readAt(traces, 30.001e6), -20, 0.03);
  });

  it('reads calibration pulses alike at every frequency of a wide span', () => {
    const signal = new TestSignal({ rateHz: 12.3e6, centerHz: 500e6, seconds: 0.01 }).impulses(
      0.5,
      0.004,
    );
    const [{ levels }] = measure(signal, quasiPeak({ periodic: true }));
    expectNear(levels[0], dB(((0.5 / 12.3e6 / 2 / 0.044e-6) * Math.SQRT2 * 2e-3) ** 2), 1.5);
    expect(Math.max(...levels) - Math.min(...levels)).toBeLessThan(0.01);
  });

  /** The diode and the meter of band C/D under impulses of unit area, integrated in steps of σ/50. */
  function idealReading(perSecond: number) {
    const sigma = Math.sqrt(2 * Math.LN2) / (Math.PI * 120e3);
    const charge = (ratio: number) =>
      ratio < 1
        ? (Math.sqrt(1 - ratio ** 2) - ratio * Math.acos(ratio)) / ((Math.PI * 1e-3) / 4.07)
        : 0;
    let steady = 0.9;
    while (charge(steady) > steady / 0.55) steady += 1e-6;
    let [voltage, first, second, highest] = [0, 0, 0, 0];
    for (let pulse = 0; pulse < 4 * perSecond; pulse++) {
      for (let t = -5; t < 5; t += 0.02) {
        const amplitude = Math.exp(-(t ** 2) / 2) / (sigma * Math.sqrt(2 * Math.PI));
        voltage += 0.02 * sigma * amplitude * charge(voltage / amplitude);
      }
      for (let t = 0.5e-4; t < 1 / perSecond; t += 1e-4) {
        voltage *= Math.exp(-1e-4 / 0.55);
        first += 1e-3 * (voltage / steady - first);
        second += 1e-3 * (first - second);
        highest = Math.max(highest, second);
      }
    }
    return highest;
  }

  // At 1.28 MS/s every pulse of a train meets the envelope's samples at the same phase.
  it.each([1, 100, 1000])(
    'reads %d pulses a second as the ideal diode does, at any phase',
    (perSecond) => {
      const expected = dB(((0.5 / 1.28e6) * idealReading(perSecond)) ** 2);
      for (let offset = 500; offset < 504; offset++) {
        const signal = new TestSignal({ rateHz: 1.28e6, centerHz: 300e6, seconds: 4 });
        signal.impulses(0.5, offset / 1.28e6, perSecond);
        expectNear(readAt(measure(signal, quasiPeak()), 300e6), expected, 0.05, `offset ${offset}`);
      }
    },
  );

  it('counts a pulse in the last moments of a record in full', () => {
    const pulseAt = (at: number) =>
      readAt(
        measure(
          new TestSignal({ rateHz: 1e6, centerHz: 300e6, seconds: 2 }).impulses(0.5, at),
          quasiPeak(),
        ),
        300e6,
      );
    expectNear(pulseAt(2 - 40e-6), pulseAt(0.3), 0.05);
    expectNear(pulseAt(40e-6), pulseAt(0.3), 0.05);
  });

  it('lets the average meter run on too: a burst of one time constant reads 0.353', () => {
    const signal = new TestSignal({ rateHz: 1e6, centerHz: 300e6, seconds: 0.3 }).tone(
      300e6,
      0.1,
      0.2,
    );
    expectNear(readAt(measure(signal, cisprAverage()), 300e6), -29.04, 0.05);
  });

  it('carries the peak beside the meter until that has settled', () => {
    const signal = new TestSignal({ rateHz: 1e6, centerHz: 300e6, seconds: 1.2 }).impulses(
      0.5,
      0.005,
      100,
    );
    const traces = tracesOf(signal, quasiPeak());
    for (const { meter, startSeconds, watchedSeconds } of traces) {
      expect(meter!.settled).toBe(startSeconds + watchedSeconds >= 0.999);
      if (meter!.settled) expect(meter!.peakLevels).toBeUndefined();
      else expectNear(meter!.peakLevels![3], dB(((0.5 / 1e6) * 1.0645 * 120e3) ** 2), 0.02);
    }
    expect(traces.length).toBeGreaterThan(50);
  });

  it('keeps a strong carrier 90 dB down, ten bandwidths away', () => {
    const signal = new TestSignal({ rateHz: 10e6, centerHz: 300e6, seconds: 0.01 }).tone(
      300.0137e6,
      0.9,
    );
    expect(readAt(measure(signal, cisprPeak()), 301.2e6)).toBeLessThan(-90);
  });
});
