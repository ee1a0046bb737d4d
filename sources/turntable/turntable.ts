import type { MonoTypeOperatorFunction } from 'rxjs';
import { LimitlineError } from '../../src/errors.js';
import type { InputOptions } from '../input.js';
import { endpointOf, parseAddress } from '../instruments/address.js';
import { timeoutOf } from '../instruments/instrument.js';
import { anglesOf, DEFAULT_STEP_DEG, inReach, outOfReach, positionOf } from './angles.js';
import { Rotator, type RotatorSettings } from './rotator.js';

const DEFAULT_PORT = 4533;
const USUAL_TOLERANCE_DEG = 2;
/** One turn a minute. */
const USUAL_DEGREES_PER_SECOND = 6;

export interface TurntableOptions extends Pick<InputOptions, 'onWarning' | 'transcript'> {
  /** From 1 to 180. Default 15. */
  readonly stepDeg?: number;
  /** From and to, within −180 to 360. Default: as much of a whole turn as the table reaches. */
  readonly arcDeg?: readonly [number, number];
}

export interface Turntable {
  readonly name: string;
  /** The angles to measure at, in the order in which the table passes them. */
  readonly anglesDeg: readonly number[];
  /** Gives the azimuth that was read back, once the table is there and still. If it fails or is aborted, the table is stopped. */
  turnTo(azimuthDeg: number, signal?: AbortSignal): Promise<number>;
  /** Goes between a source and `measure`, and fails if the table moves or is lost before the source ends. */
  whileStill<T>(): MonoTypeOperatorFunction<T>;
  /** Stops the table, if it was turned. */
  close(): Promise<void>;
  /** @internal */
  readonly settings: Pick<RotatorSettings, 'toleranceDeg' | 'settleSeconds' | 'degreesPerSecond'>;
  /** About how long it takes to come to rest at each of these in turn. @internal */
  secondsFor(anglesDeg: readonly number[]): number;
}

function settingsOf(text: string, stepDeg: number): RotatorSettings {
  // `localhost:4533` has the form of a scheme and a target.
  const address = parseAddress(/^rotctld:(?!\d+$)|:\/\//i.test(text) ? text : `rotctld://${text}`);
  const { name, scheme, parameters } = address;
  if (scheme !== 'rotctld') {
    throw new LimitlineError(
      `${name} is no turntable. Give the address of Hamlib's rotctld, such as rotctld://127.0.0.1:${DEFAULT_PORT}.`,
    );
  }
  const settings = {
    name: name.split('?')[0],
    endpoint: endpointOf(address, DEFAULT_PORT),
    timeoutSeconds: timeoutOf(address, 10),
    toleranceDeg:
      parameters.number('tolerance', 0.01, 45) ?? Math.min(USUAL_TOLERANCE_DEG, stepDeg / 5),
    settleSeconds: parameters.number('settle', 0.05, 600) ?? 1,
    degreesPerSecond: parameters.number('speed', 0.01, 1e6) ?? USUAL_DEGREES_PER_SECOND,
  };
  parameters.refuseUnknown();
  if (settings.toleranceDeg < stepDeg / 2) return settings;
  throw parameters.refuse('tolerance', `under half the step of ${stepDeg}°`);
}

/**
 * Connects to a turntable through Hamlib's `rotctld`, at `rotctld://HOST:PORT` or `HOST:PORT`, and
 * fits the angles to its range. It does not turn yet.
 *
 * ```ts
 * const table = await openTurntable('127.0.0.1:4533', { stepDeg: 30 });
 * for (const angle of table.anglesDeg) {
 *   const azimuthDeg = await table.turnTo(angle);
 *   parts.push(await lastValueFrom(blocks$.pipe(table.whileStill(), measure({ limits, azimuthDeg }))));
 * }
 * await table.close();
 * ```
 */
export async function openTurntable(
  address: string,
  { stepDeg = DEFAULT_STEP_DEG, arcDeg, onWarning, transcript }: TurntableOptions = {},
): Promise<Turntable> {
  const wantedDeg = anglesOf(stepDeg, arcDeg);
  const settings = settingsOf(address, stepDeg);
  const { name, settleSeconds, degreesPerSecond } = settings;
  const rotator = await Rotator.open({ ...settings, onWarning, transcript });
  const anglesDeg = inReach(wantedDeg, rotator.range);
  const missedDeg = wantedDeg.filter((deg) => !anglesDeg.includes(deg));
  if (missedDeg.length > 0) {
    const cause = outOfReach(name, rotator.range, missedDeg);
    if (arcDeg || anglesDeg.length === 0) {
      await rotator.close();
      throw new LimitlineError(`${cause} Give an arc within that.`);
    }
    onWarning?.(`${cause} Turn the device on the table to measure that side.`);
  }
  return {
    name,
    anglesDeg,
    settings,
    turnTo: (azimuthDeg, signal) => rotator.turnTo(azimuthDeg, signal),
    whileStill: () => rotator.whileStill(),
    close: () => rotator.close(),
    secondsFor(someDeg) {
      const stops = [
        rotator.restDeg,
        ...someDeg.map((deg) => Number(positionOf(deg, rotator.range))),
      ];
      const wayDeg = stops.slice(1).reduce((sum, deg, i) => sum + Math.abs(deg - stops[i]), 0);
      return wayDeg / degreesPerSecond + someDeg.length * settleSeconds;
    },
  };
}
