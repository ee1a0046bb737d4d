import { LimitlineError, requireInRange } from '../../src/errors.js';
import { formatAngles, formatDegrees } from '../../src/model/azimuth.js';

export const STEP_DEG = [1, 180] as const;
export const DEFAULT_STEP_DEG = 15;
export const ARC_DEG = [-180, 360] as const;

export type Arc = readonly [fromDeg: number, toDeg: number];

export function arcText(arc: Arc): string {
  return arc.map(formatDegrees).join(' to ');
}

/** From the arc's start, as far as its end. A whole turn leaves out the end, which is the start again. */
export function anglesOf(stepDeg: number, [fromDeg, toDeg]: Arc = [0, 360]): number[] {
  requireInRange('stepDeg', stepDeg, ...STEP_DEG);
  for (const endDeg of [fromDeg, toDeg]) requireInRange('An end of the arc', endDeg, ...ARC_DEG);
  if (toDeg < fromDeg || toDeg > fromDeg + 360) {
    throw new LimitlineError(
      `The arc is ${arcText([fromDeg, toDeg])}; it must rise, by one turn at most. Write one across zero as -60,60.`,
    );
  }
  // The last angle stays half a step from the first, so that neither is taken for the other.
  const count = Math.floor(Math.min(toDeg - fromDeg, 360 - stepDeg / 2) / stepDeg + 1e-9) + 1;
  return Array.from({ length: count }, (_, i) => Number((fromDeg + i * stepDeg).toFixed(2)));
}

/** What a rotator of this range calls an azimuth. Undefined if it cannot face that way. */
export function positionOf(azimuthDeg: number, [lowDeg, highDeg]: Arc): number | undefined {
  return [0, -360, 360, -720, 720]
    .map((turnsDeg) => azimuthDeg + turnsDeg)
    .find((deg) => deg >= lowDeg && deg <= highDeg);
}

export function outOfReach(name: string, range: Arc, anglesDeg: readonly number[]): string {
  return `${name} turns only from ${arcText(range)}, so it cannot reach ${formatAngles(anglesDeg, 4)}.`;
}

/** Those that it reaches, in the order in which it passes them: it never winds its cable back. */
export function inReach(anglesDeg: readonly number[], range: Arc): number[] {
  return anglesDeg
    .filter((deg) => positionOf(deg, range) !== undefined)
    .sort((a, b) => Number(positionOf(a, range)) - Number(positionOf(b, range)));
}
