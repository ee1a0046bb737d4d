import { createHash, type Hash } from 'node:crypto';
import { LimitlineError } from '../errors.js';
import { canonical, memo } from '../memo.js';
import { givenLabelOf, withAngleInLabel } from '../model/azimuth.js';
import { benchKeyOf, type Calibration } from '../model/calibration.js';
import type { HeldCapture, HeldTrace } from '../model/hold.js';
import type { LimitClass } from '../model/limit-class.js';
import type { LevelUnit } from '../model/trace.js';

/** Levels go into `hash`, and all else into the text. Quicker than `canonical`, for a sweep's many traces. */
function describe(value: unknown, hash: Hash): string {
  if (typeof value !== 'object' || value === null) return String(value);
  if (value instanceof Float32Array) {
    hash.update(value);
    return String(value.length);
  }
  let text = '';
  for (const key of Object.keys(value).sort()) {
    const member: unknown = value[key as keyof object];
    if (member !== undefined) text += `${key}(${describe(member, hash)})`;
  }
  return text;
}

const benchDigestOf = memo((calibration: Calibration) =>
  createHash('sha1').update(benchKeyOf(calibration)).digest('base64'),
);

const digestOf = memo((traces: readonly HeldTrace[]) => {
  const hash = createHash('sha1');
  const facts = traces.map(
    ({ origin, calibration, ...trace }) =>
      describe(trace, hash) + (calibration && benchDigestOf(calibration)),
  );
  return hash.update(facts.join('\n')).digest('base64');
});

/** The same for the same capture, whichever result or file it came in, and for no other. */
const identityOf = memo((capture: HeldCapture): string => {
  const { traces, ambients = [], ...facts } = capture;
  const { label = '', name, files } = facts;
  return canonical([label, name, files, digestOf(traces), facts, ambients.map(identityOf)]);
});

/** Each once, in an order of their own. */
function distinct(captures: readonly HeldCapture[]): HeldCapture[] {
  if (captures.length <= 1) return [...captures];
  const byIdentity = new Map(captures.map((capture) => [identityOf(capture), capture]));
  return [...byIdentity].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, capture]) => capture);
}

/** Those without an azimuth first, as they stand; then each label's angles, rising. */
function byAngle(a: HeldCapture, b: HeldCapture): number {
  if (a.azimuthDeg === undefined || b.azimuthDeg === undefined)
    return Number(a.azimuthDeg !== undefined) - Number(b.azimuthDeg !== undefined);
  const [first, second] = [a, b].map((capture) => givenLabelOf(capture) ?? '');
  return first === second ? a.azimuthDeg - b.azimuthDeg : first < second ? -1 : 1;
}

const copies = new WeakMap<HeldCapture, HeldCapture>();

/** The same object while nothing changes, so that what is known of a finished angle is kept. */
function asJudged(capture: HeldCapture, ambients: readonly HeldCapture[]): HeldCapture {
  const known = copies.get(capture);
  if (
    known?.ambients?.length === ambients.length &&
    known.ambients.every((c, i) => c === ambients[i])
  )
    return known;
  const copy = withAngleInLabel({ ...capture, ambients });
  copies.set(capture, copy);
  return copy;
}

/**
 * The captures with the device on and off, each once and in an order that does not depend on the
 * given one. An ambient capture among `given` is added to the ambients of every other.
 */
export function inOrder(given: readonly HeldCapture[]): { on: HeldCapture[]; off: HeldCapture[] } {
  const shared = given.filter(({ ambient }) => ambient);
  const off = distinct([
    ...new Set([...shared, ...given.flatMap(({ ambients = [] }) => ambients)]),
  ]);
  const on = given
    .filter(({ ambient }) => !ambient)
    .map((capture) => {
      const own = [...shared, ...(capture.ambients ?? [])];
      const isOwn = (room: HeldCapture): boolean =>
        own.includes(room) || own.some((each) => identityOf(each) === identityOf(room));
      return asJudged(capture, off.filter(isOwn));
    });
  return { on: distinct(on).sort(byAngle), off };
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
