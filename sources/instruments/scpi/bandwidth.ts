import { LIMITER_HZ } from '../../formats/oscilloscope/front-end.js';

/** A pattern whose group is the bandwidth: in units of so many MHz, or as a key to them. */
type ModelRule = readonly [RegExp, number | Readonly<Record<string, number>>];

/** The bandwidth that a model is sold with, by the first rule that fits. A licence may have raised it. */
export function bandwidthOfModel(model: string, rules: readonly ModelRule[]): number | undefined {
  for (const [pattern, unit] of rules) {
    const digits = pattern.exec(model)?.[1];
    if (digits === undefined) continue;
    if (typeof unit !== 'number') return 1e6 * unit[digits] || undefined;
    // Where makers count in hundreds, 03 is their 350 MHz model.
    return 1e6 * (unit === 100 && digits === '03' ? 350 : unit * Number(digits)) || undefined;
  }
  return undefined;
}

/** The widest that any of these options gives. Each has its bandwidth in MHz. */
export function bandwidthOfOptions(
  installed: readonly string[],
  options: Readonly<Record<string, number>>,
): number | undefined {
  const found = Object.entries(options).filter(([name]) => installed.includes(name));
  return found.length > 0 ? 1e6 * Math.max(...found.map(([, mhz]) => mhz)) : undefined;
}

/** Reads `OFF`, `FULL`, `20M`, `B200` or hertz. Any other reply is a limiter at the lowest frequency. */
export function limitOf(reply: string | undefined): number | undefined {
  if (reply === undefined) return undefined;
  if (/^(OFF|FULL?)$/i.test(reply) || Number(reply) === 0) return Infinity;
  const [, digits, prefix = 'M'] = /^B?([\d.]+)([MG])?(?:HZ)?$/i.exec(reply) ?? [];
  const hz = Number(reply) || Number(digits) * (/G/i.test(prefix) ? 1e9 : 1e6);
  return hz >= 1e3 ? hz : LIMITER_HZ;
}
