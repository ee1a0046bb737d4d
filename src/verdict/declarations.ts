import { LimitlineError } from '../errors.js';
import type { Device } from '../model/device.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Declaration } from '../model/result.js';

/** One device from what several set-ups say of it. They must not contradict each other. */
export function deviceOf(devices: readonly (Device | undefined)[]): Device | null {
  const known = new Map<string, unknown>();
  for (const [key, value] of devices.flatMap((device) => Object.entries(device ?? {}))) {
    if (value === undefined) continue;
    if (known.has(key) && known.get(key) !== value) {
      throw new LimitlineError(
        `These results are of different devices: ${key} is ${JSON.stringify(known.get(key))} in one and ${JSON.stringify(value)} in another. Judge them apart.`,
      );
    }
    known.set(key, value);
  }
  return known.size > 0 ? Object.fromEntries(known) : null;
}

export function declarationsOf(
  { declarations = [] }: LimitClass,
  device: Device | null,
): Declaration[] {
  return declarations.map(({ key, clause, requirement, accepted }) => {
    const value = device?.[key] ?? null;
    const complies = value !== null && (accepted?.includes(value) ?? true);
    const status = value === null ? 'not-declared' : complies ? 'declared' : 'contradicted';
    return { key, clause, requirement, status, value };
  });
}
