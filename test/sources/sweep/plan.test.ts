import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { SweepPlan } from '../../../sources/sweep/plan.js';
import { requestsFor } from '../../../src/limits/requests.js';
import { rss220 } from '../../../src/limits/rss-220.js';
import { unite } from '../../../src/model/range.js';

const requests = requestsFor([rss220.indoor]);

function plan(
  sampleRateHz: number,
  fromHz: number,
  toHz: number,
  ranges = [{ fromHz: 1e6, toHz: 6e9 }],
  dwellSeconds?: number,
) {
  const radio = { name: 'radio', sampleRateHz, ranges, settleSeconds: 0.01 };
  return new SweepPlan(radio, { fromHz, toHz, requests, dwellSeconds });
}

describe('a sweep plan', () => {
  it('takes two tunings for each 20 MHz at 20 MS/s, as hackrf_sweep does', () => {
    const { steps } = plan(20e6, 2400e6, 2440e6);
    expect(steps.map(({ centerHz }) => centerHz / 1e6)).toEqual([2407.5, 2412.5, 2427.5, 2432.5]);
    expect(steps[0].slices).toEqual([
      { fromHz: 2400e6, toHz: 2405e6 },
      { fromHz: 2410e6, toHz: 2415e6 },
    ]);
  });

  it("keeps within the radio's analogue filter", () => {
    const ranges = [{ fromHz: 1e6, toHz: 2e9 }];
    const radio = {
      name: 'RSP',
      sampleRateHz: 4e6,
      bandwidthHz: 1.536e6,
      ranges,
      settleSeconds: 0,
    };
    const { steps, omissions } = new SweepPlan(radio, { fromHz: 1e9, toHz: 1.01e9, requests });
    const offsetsHz = steps.flatMap(({ centerHz, slices }) =>
      slices.flatMap(({ fromHz, toHz }) => [centerHz - fromHz, toHz - centerHz]),
    );
    expect(Math.max(...offsetsHz)).toBeLessThanOrEqual(768e3);
    expect(omissions).toEqual([]);
  });

  it('covers all that can be tuned exactly once, clear of the centre and the edges', () => {
    const hz = (min: number, max: number) => fc.double({ min, max, noNaN: true });
    fc.assert(
      fc.property(
        hz(2e6, 60e6),
        fc.oneof(hz(0, 5.9e9), hz(5.9e9, 5.99e9), hz(0, 2e6)),
        hz(2e6, 2e8),
        (rateHz, fromHz, spanHz) => {
          const made = plan(rateHz, fromHz, fromHz + spanHz);
          const slices = made.steps.flatMap((step) => step.slices);
          const tunable = { fromHz: Math.max(1e6, fromHz), toHz: Math.min(6e9, fromHz + spanHz) };
          expect(unite(slices)).toEqual([tunable]);
          const widthHz = slices.reduce((sum, slice) => sum + slice.toHz - slice.fromHz, 0);
          expect(widthHz).toBeCloseTo(tunable.toHz - tunable.fromHz, 1);
          const misplaced = made.steps.filter(
            ({ centerHz, slices }) =>
              centerHz < 1e6 ||
              centerHz > 6e9 ||
              slices.some(({ fromHz, toHz }) => {
                const [near, far] =
                  centerHz < fromHz
                    ? [fromHz - centerHz, toHz - centerHz]
                    : [centerHz - toHz, centerHz - fromHz];
                const roomHz = toHz > 960e6 ? rateHz / 2 - 0.75e6 : rateHz;
                return near < rateHz / 30 || far > Math.min(roomHz, 0.375 * rateHz + 1);
              }),
          );
          expect(misplaced).toEqual([]);
        },
      ),
      { numRuns: 100, seed: 1 },
    );
  });

  it('dwells as each band needs, or as it is told', () => {
    const dwellAt = (hz: number, fixed?: number) =>
      plan(2.4e6, hz, hz + 1e4, [{ fromHz: 1e3, toHz: 6e9 }], fixed).steps[0].dwellSeconds;
    expect([50e3, 100e6, 1e9, 1.575e9].map((hz) => dwellAt(hz))).toEqual([0.25, 0.11, 0.02, 0.05]);
    expect(dwellAt(100e6, 0.003)).toBe(0.003);
  });

  it('names what the radio cannot tune, a hole in its range too', () => {
    const ranges = [
      { fromHz: 52e6, toHz: 1100e6 },
      { fromHz: 1250e6, toHz: 2200e6 },
    ];
    expect(plan(2.4e6, 30e6, 3e9, ranges).omissions).toEqual(
      ['30 MHz to 52 MHz', '1.1 GHz to 1.25 GHz', '2.2 GHz to 3 GHz'].map(
        (range) => `Not covered: ${range}, which the radio cannot tune.`,
      ),
    );
  });

  it('names what a filter does not fit, and still sweeps the rest', () => {
    const made = plan(1e6, 1550e6, 1570e6);
    expect(made.omissions).toEqual([
      expect.stringMatching(/1.55 GHz to 1.57 GHz.*1 MHz needs a higher --rate/),
    ]);
    expect(unite(made.steps.flatMap(({ slices }) => slices))).toEqual([
      { fromHz: 1559e6, toHz: 1570e6 },
    ]);
  });

  it('refuses a range of which nothing can be measured', () => {
    expect(() => plan(20e6, 7e9, 8e9)).toThrow(/none of this range.*cannot tune/);
    expect(() => plan(20e6, 2e9, 1e9)).toThrow(/--to above --from/);
  });

  it.each([3e9, 5.98e9, 5.995e9])(
    'looks again at %d from elsewhere, also at the end of its range',
    (fromHz) => {
      const made = plan(20e6, fromHz, fromHz + 20e6);
      for (const { centerHz, slices } of made.steps) {
        for (const slice of slices) {
          const again = made.again(slice, centerHz, 1);
          expect(unite(again.flatMap((step) => step.slices))).toEqual([slice]);
          expect(again.filter((step) => Math.abs(step.centerHz - centerHz) < 1e6)).toEqual([]);
        }
      }
    },
  );
});
