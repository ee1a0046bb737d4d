// The table's last line is swapped for a meter that nothing else has heard of, as if it had been added.
import { from, lastValueFrom } from 'rxjs';
import { expect, it, vi } from 'vitest';
import { detect } from '../../../operators/detect.js';
import { measure } from '../../../operators/measure.js';
import { htmlReport } from '../../../sinks/report/html.js';
import { parseLimitTable } from '../../../sources/limit-table.js';
import type { Detector } from '../../../src/index.js';
import { expectNear, measure as tracesBy, readAt } from '../../support/measure.js';
import { reloaded } from '../../support/results.js';
import { dB, TestSignal } from '../../support/signal.js';

const NAME = 'one-pole' as Detector;

vi.mock('../../../src/model/detectors/cispr-average.js', async (original) => ({
  ...(await original<object>()),
  cisprAverage: {
    name: 'one-pole',
    title: 'One pole',
    method: 'The envelope through a single pole.',
    colours: ['#000000', '#ffffff'],
    boundedBy: ['peak'],
    meter: {
      spelling: /one.?pole/i,
      needle: ({ meterSeconds }: { meterSeconds: number }) => ({
        level: 0,
        step(amplitude: number, seconds: number) {
          return (this.level += ((amplitude - this.level) * seconds) / meterSeconds);
        },
      }),
    },
  },
}));

const burst = (seconds: number, rateHz: number) =>
  new TestSignal({ rateHz, centerHz: 300e6, seconds: seconds + 2e-3 }).tone(
    300.05e6,
    0.1,
    1e-3,
    1e-3 + seconds,
  );

/** A pole of 100 ms rises as 1 − exp(−t/τ). */
const expectedDb = (seconds: number) => dB((0.1 * (1 - Math.exp(-seconds / 0.1))) ** 2);

it.each([
  ['wasm', 2, 0.1, 8e6],
  [undefined, 2, 0.1, 8e6],
  ['tfjs', 1, 4e-3, 500e3],
] as const)('runs a new meter on the engine %s', (engine, threads, seconds, rateHz) => {
  const traces = tracesBy(
    burst(seconds, rateHz),
    detect([{ detector: NAME }], { engine, threads }),
  );
  expectNear(readAt(traces, 300.05e6), expectedDb(seconds), 0.05);
  // The filter is 6.02 dB down at 60 kHz off, so each channel has its own envelope.
  expectNear(readAt(traces, 299.99e6), expectedDb(seconds) - 6.02, 0.05);
});

it('takes a limit for it, judges it, stores it and reports it', async () => {
  const limits = parseLimitTable('Frequency (MHz),One pole (dBm)\n200,-25\n400,-25\n', 'own.csv');
  const blocks$ = from(burst(0.1, 1e6).blocks());
  const result = reloaded(
    await lastValueFrom(blocks$.pipe(measure({ limits, setup: { fullScaleDbm: 0 } }))),
  );
  expect(result.checks).toMatchObject([
    { id: NAME, status: 'fail', level: expect.closeTo(expectedDb(0.1), 1) },
  ]);
  expect([...htmlReport([result])].join('')).toContain(
    '<b>One pole.</b> The envelope through a single pole.',
  );
});
