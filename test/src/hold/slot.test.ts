import { describe, expect, it } from 'vitest';
import type { Activity } from '../../../src/model/activity.js';
import type { Health } from '../../../src/model/health.js';
import { average, sampled, tone } from '../../support/traces.js';

const record = (
  level: number,
  recordSeconds: number,
  health: Partial<Health> = {},
  activity?: Partial<Activity>,
) =>
  tone(level, {
    watchedSeconds: recordSeconds,
    health: sampled({ recordSeconds, ...activity }, health),
  });

describe.each<Partial<Health>>([{ gaps: 1 }, { notFiniteSamples: 1 }])(
  'a fragment of 0.1 ms that %o cut short',
  (fault) => {
    it.each([
      [-31.4, 'inconclusive'],
      [-31.2, 'fail'],
    ])('proves only its energy: %d dBm is %s', (level, status) => {
      const [fragment, rest] = [record(level, 1e-4), record(-60, 0.01, fault)];
      for (const traces of [
        [fragment, rest],
        [rest, fragment],
      ]) {
        expect(average(traces)).toMatchObject({
          status,
          level: expect.closeTo(level - 10),
          bounds: { upper: null },
        });
      }
    });

    it('takes nothing from a whole millisecond, before it or after', () => {
      const [fragment, whole] = [record(-35, 1e-4, fault), record(-40, 0.01)];
      for (const traces of [
        [fragment, whole],
        [whole, fragment],
      ]) {
        expect(average(traces)).toMatchObject({ status: 'fail', level: expect.closeTo(-40) });
      }
    });

    it('is judged as it reads if it is whole periods', () => {
      expect(average(record(-38, 1e-4, fault, { periodic: true }))).toMatchObject({
        status: 'fail',
        level: expect.closeTo(-38),
      });
    });
  },
);

it('takes a short record with no gap for steady', () => {
  expect(average(record(-38, 1e-4))).toMatchObject({ answer: 'fail', level: expect.closeTo(-38) });
});
