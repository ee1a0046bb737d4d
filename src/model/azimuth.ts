import type { HeldCapture } from './hold.js';
import type { CaptureConditions } from './result.js';

const ANGLE_IN_LABEL = /(^|, )azimuth -?[\d.]+°$/;

export function formatDegrees(degrees: number): string {
  return `${Number(degrees.toFixed(2))}°`;
}

/** Some angles, and how many more there are. */
export function formatAngles(anglesDeg: readonly number[], most = 8): string {
  const more = anglesDeg.length > most ? ` and ${anglesDeg.length - most} more` : '';
  return anglesDeg.slice(0, most).map(formatDegrees).join(', ') + more;
}

/** The shorter way round from one azimuth to another, from −180 to 180. */
export function turnDeg(fromDeg: number, toDeg: number): number {
  return toDeg - fromDeg - 360 * Math.round((toDeg - fromDeg) / 360);
}

/** The label as the user gave it, which all the angles of one turn share. */
export function givenLabelOf({ label, azimuthDeg }: CaptureConditions): string | undefined {
  return azimuthDeg === undefined ? label : label?.replace(ANGLE_IN_LABEL, '') || undefined;
}

/** A capture's label with `more` after what the user gave. */
export function labelWith(capture: CaptureConditions, more: string): string {
  return [givenLabelOf(capture) ?? [], more].flat().join(', ');
}

/** Joins the azimuth to the label, which makes each angle a state of its own. */
export function withAngleInLabel<T extends CaptureConditions>(capture: T): T {
  const { azimuthDeg } = capture;
  if (azimuthDeg === undefined) return capture;
  return { ...capture, label: labelWith(capture, `azimuth ${formatDegrees(azimuthDeg)}`) };
}

/** It stands for an angle that is not finished, so that no saved or merged result passes without it. */
export function isPending({ azimuthDeg, phase, traces }: HeldCapture): boolean {
  return azimuthDeg !== undefined && phase === 'sweeping' && traces.length === 0;
}
