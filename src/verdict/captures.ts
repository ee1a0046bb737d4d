import { LimitlineError } from '../errors.js';
import type { HeldCapture } from '../hold/held-trace.js';
import { memo } from '../memo.js';
import { benchKeyOf, type Calibration } from '../model/calibration.js';
import type { LimitClass } from '../model/limit-class.js';
import type { LevelUnit } from '../model/trace.js';

/** The same for the same capture, whichever result it came in. */
const identityOf = memo((capture: HeldCapture) => {
  const { name, label, measuredAt, files, elevationDeg, releasedAtSeconds, fundamental } = capture;
  const sums = capture.traces.map(({ fromHz, levels }) => [
    fromHz,
    levels.reduce((sum, level) => sum + (Number.isFinite(level) ? level : 0), 0),
  ]);
  const conditions = [
    elevationDeg,
    releasedAtSeconds,
    fundamental,
    capture.traces.map((t) => t.health),
  ];
  const devices = calibrationsOf([capture]).map(({ device }) => device);
  return JSON.stringify([label ?? '', name, files, sums, conditions, devices, measuredAt]);
});

/** Each capture once, in an order of their own, with the ambient ones last. */
export function inOrder(captures: readonly HeldCapture[]): HeldCapture[] {
  if (captures.length <= 1) return [...captures];
  const [on, off] = [captures.filter((c) => !c.ambient), captures.filter((c) => c.ambient)];
  return [on, off].flatMap((group) => {
    if (group.length <= 1) return group;
    const byIdentity = new Map(group.map((capture) => [identityOf(capture), capture]));
    return [...byIdentity].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, capture]) => capture);
  });
}

/** The unit that all captures share. It refuses those that do not belong together. */
export function commonUnit(captures: readonly HeldCapture[], limitClass: LimitClass): LevelUnit {
  const names = new Map<LevelUnit, string>();
  for (const { name, traces } of captures) for (const { unit } of traces) names.set(unit, name);
  if (names.size > 1) {
    const [a, b] = [...names].map(([unit, name]) => `${name} is in ${unit}`);
    throw new LimitlineError(`${a} and ${b}, so they cannot be merged. Calibrate both alike.`);
  }
  const measured = captures.filter(({ traces }) => traces.length > 0);
  const [simulated, real] = [true, false].map((s) => measured.find((c) => c.simulated === s));
  if (simulated && real) {
    throw new LimitlineError(
      `${simulated.name} is simulated and ${real.name} is not, so they cannot be merged. Judge them apart.`,
    );
  }
  const [unit = limitClass.unit] = names.keys();
  if (unit === limitClass.unit || unit === 'dBFS') return unit;
  const remedy = limitClass.unit === 'dBuV' ? 'a set-up with a lisn' : 'a set-up without a lisn';
  throw new LimitlineError(
    `The limits of ${limitClass.id} are in ${limitClass.unit}, but the levels are in ${unit}. Choose another class, or measure with ${remedy}.`,
  );
}

/** Each bench once. */
export function calibrationsOf(captures: readonly HeldCapture[]): Calibration[] {
  const all = new Set<Calibration>();
  for (const { traces } of captures) {
    for (const { calibration } of traces) if (calibration) all.add(calibration);
  }
  return [
    ...new Map([...all].map((calibration) => [benchKeyOf(calibration), calibration])).values(),
  ];
}
