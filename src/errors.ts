/** A fault in the input or the bench, not in limitline. The message names the cause and the remedy. */
export class LimitlineError extends Error {
  override name = 'LimitlineError';
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Returns `value` if it lies in `low..high`, and otherwise refuses it by name. */
export function requireInRange(name: string, value: number, low: number, high: number): number {
  if (typeof value === 'number' && value >= low && value <= high) return value;
  throw new LimitlineError(`${name} is ${value}; it must be a number from ${low} to ${high}.`);
}

/** Refuses a NaN or an infinity anywhere in plain data, by its path from `name`. */
export function requireFinite(
  name: string,
  value: unknown,
  isValid: (n: number) => boolean = Number.isFinite,
): void {
  if (typeof value === 'number' && !isValid(value)) {
    throw new LimitlineError(`${name} is ${value}; it must be a finite number.`);
  }
  if (!Array.isArray(value) && Object(value).constructor !== Object) return;
  for (const [key, member] of Object.entries(value ?? {}))
    requireFinite(`${name}.${key}`, member, isValid);
}
