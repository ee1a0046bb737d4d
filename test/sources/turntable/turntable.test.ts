import { lastValueFrom, NEVER, of } from 'rxjs';
import { describe, expect, it, onTestFinished } from 'vitest';
import { openTurntable, type TurntableOptions } from '../../../sources/turntable/turntable.js';
import { freePort, serveTcp } from '../../support/instrument.js';
import { startRotator, type RotatorQuirks } from '../../support/rotctld.js';

async function bench(quirks: RotatorQuirks = {}, options: TurntableOptions = {}, more = '') {
  const rotator = await startRotator(quirks);
  const warnings: string[] = [];
  const onWarning = (message: string) => void warnings.push(message);
  const table = await openTurntable(rotator.address + more, { onWarning, ...options });
  onTestFinished(() => table.close());
  return { rotator, table, warnings };
}

describe('the angles', () => {
  it.each<[[number, number], TurntableOptions, number[]]>([
    [[-180, 450], { stepDeg: 90 }, [0, 90, 180, 270]],
    [[-180, 180], { stepDeg: 90 }, [270, 0, 90, 180]],
    [[0, 360], { stepDeg: 30, arcDeg: [-30, 40] }, [0, 30, -30]],
    [[0, 360], { stepDeg: 120, arcDeg: [0, 360] }, [0, 120, 240]],
    [[0, 360], { stepDeg: 119 }, [0, 119, 238]],
    [[0, 360], { stepDeg: 1.1, arcDeg: [0, 3.3] }, [0, 1.1, 2.2, 3.3]],
  ])('of a range %j and %j come in the order of travel', async (range, options, anglesDeg) => {
    const { table, rotator } = await bench({ range }, options);
    expect(table.anglesDeg).toEqual(anglesDeg);
    await table.close();
    expect(rotator.orders()).toEqual([]);
  });

  it('leave out what a whole turn cannot reach, but refuse such an arc', async () => {
    const { table, warnings } = await bench({ range: [0, 180] }, { stepDeg: 90 });
    expect([table.anglesDeg, warnings]).toEqual([
      [0, 90, 180],
      [expect.stringMatching(/reach 270°/)],
    ]);
    await expect(bench({ range: [0, 180] }, { arcDeg: [-15, 15] })).rejects.toThrow(
      /only from 0° to 180°, so it cannot reach -15°/,
    );
  });

  it.each<[string, TurntableOptions, RegExp]>([
    ['', { stepDeg: NaN }, /stepDeg is NaN/],
    ['', { arcDeg: [300, 60] }, /-60,60/],
    ['&tolerance=5', { stepDeg: 10 }, /under half the step/],
    ['&sped=1', {}, /no parameter "sped"/],
  ])('are refused with %s %j', (more, options, message) =>
    expect(bench({}, options, more)).rejects.toThrow(message),
  );
});

describe('a move', () => {
  it('ends when the table is still, gives what it reads, and keeps the elevation', async () => {
    const lines: string[] = [];
    const { table, rotator } = await bench(
      {
        degreesPerSecond: 4,
        lagSeconds: 0.1,
        azimuthDeg: 27,
        elevationDeg: 20,
        reads: (deg) => deg + 0.4,
      },
      { transcript: (kind, text) => lines.push(`${kind} ${text}`) },
    );
    // It is within the tolerance for the last half second of the way.
    expect(await table.turnTo(30)).toBe(30.4);
    expect(rotator.isTurning()).toBe(false);
    await table.close();
    expect(rotator.orders()).toEqual(['P 30.00 20.00', 'S']);
    expect(lines).toEqual(
      expect.arrayContaining([
        'fact Azimuth: -180° to 450°',
        'sent +P 30.00 20.00',
        'received Azimuth: 30.40',
      ]),
    );
  });

  it("goes to the rotator's own name for an angle, whatever that reports", async () => {
    const { table, rotator } = await bench({
      range: [-180, 180],
      reads: (deg) => (deg + 360) % 360,
    });
    expect([await table.turnTo(270), await table.turnTo(-30)]).toEqual([270, -30]);
    expect(rotator.orders()).toEqual(['P -90.00 0.00', 'P -30.00 0.00']);
  });

  it('does not go a whole turn to where it stands', async () => {
    const { table, rotator } = await bench({ azimuthDeg: 360, lagSeconds: 5 });
    expect([await table.turnTo(0), rotator.isTurning()]).toEqual([0, false]);
  });

  it('bears a last digit that flickers, and a query that goes unanswered', async () => {
    let [readings, queries] = [0, 0];
    const { table } = await bench({
      reads: (deg) => deg + (readings++ % 2),
      status: (command) => (command === 'p' && ++queries === 3 ? -5 : undefined),
    });
    expect([45, 46]).toContain(await table.turnTo(45));
  });

  it.each<[string, RotatorQuirks, RegExp]>([
    ['jams', { jamDeg: 20 }, /stays at 20°, and has not reached 90°/],
    ['crawls', { degreesPerSecond: 10 }, /has not come to rest at 90°/],
    [
      'refuses',
      { status: (c) => (c === 'P' ? -9 : undefined) },
      /refused "P 90.00 0.00" \(RPRT -9/,
    ],
    ['loses its port', { status: (c) => (c === 'P' ? -6 : undefined) }, /closed the connection/],
  ])('is an error, and the table is stopped, if it %s', async (name, quirks, message) => {
    const more = name === 'crawls' ? '&speed=1e5' : '';
    const { table, rotator } = await bench(quirks, {}, `&timeout=0.4${more}`);
    await expect(table.turnTo(90)).rejects.toThrow(message);
    expect([rotator.orders().at(-1), rotator.isTurning()]).toEqual(['S', false]);
  });

  it.each(['aborted', 'cut off'])('stops the table when it is %s', async (how) => {
    const { table, rotator } = await bench({ degreesPerSecond: 6 });
    const stopping = new AbortController();
    const move = expect(table.turnTo(300, stopping.signal)).rejects.toThrow();
    await expect.poll(rotator.isTurning).toBe(true);
    if (how === 'aborted') stopping.abort();
    else rotator.hangUp();
    await move;
    expect(rotator.isTurning()).toBe(false);
  });

  it('warns if the table cannot be stopped', async () => {
    const { table, warnings } = await bench({ status: (c) => (c === 'S' ? -11 : undefined) });
    await table.turnTo(0);
    await table.close();
    expect(warnings).toEqual([expect.stringMatching(/could not be told to stop/)]);
  });
});

it('fails a measurement, long or short, during which the table moves', async () => {
  const { table, rotator } = await bench();
  await table.turnTo(30);
  expect(await lastValueFrom(of(1).pipe(table.whileStill()))).toBe(1);
  rotator.moveTo(40);
  await expect(lastValueFrom(NEVER.pipe(table.whileStill()))).rejects.toThrow(/from 30° to 40°/);
  await expect(lastValueFrom(of(1).pipe(table.whileStill()))).rejects.toThrow(/from 30° to 40°/);
});

it('says what is wrong with an address', async () => {
  const open = (address: string) => expect(openTurntable(address)).rejects;
  const [silent, other] = [await serveTcp(() => {}), await serveTcp((s) => s.write('0\nRPRT 0\n'))];
  await open(`rotctld://127.0.0.1:${await freePort()}`).toThrow(/Cannot connect.*Start rotctld/);
  await open(`127.0.0.1:${silent}?timeout=0.1`).toThrow(/did not answer/);
  await open(`127.0.0.1:${other}`).toThrow(/answered .* "0 RPRT 0"/);
  await open(`scpi://127.0.0.1:${other}`).toThrow(/is no turntable/);
  await expect(bench({ status: (c) => (c === 'p' ? -11 : undefined) })).rejects.toThrow(
    /not available/,
  );
});
