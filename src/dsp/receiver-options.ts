import type { EngineOptions } from '../engines/engine.js';
import { LimitlineError, requireInRange } from '../errors.js';
import { SKIP_SECONDS } from '../model/block.js';
import { descriptionOf, DETECTORS } from '../model/detectors/table.js';
import type { Mixer } from '../model/mixer.js';
import type { FrequencyRange } from '../model/range.js';
import type { DetectorRequest } from '../model/trace.js';

/** `fromHz` and `toHz` narrow every detector to one range, at the antenna. */
export interface ReceiverOptions extends Partial<FrequencyRange>, EngineOptions {
  /** The share of the sampled band that is trusted: around the centre, or from 0 Hz if real. Default 0.8. */
  readonly usable?: number;
  /** About how much signal goes into each trace. Default 0.02. */
  readonly updateSeconds?: number;
  /** In place of `updateSeconds`. @internal */
  readonly updateSecondsAt?: (sampleRateHz: number) => number;
  /** The record is whole periods of a repeating signal: play it until the meters settle. */
  readonly periodic?: boolean;
  /** I and Q are swapped, so the spectrum is mirrored about the centre. Real samples have neither. */
  readonly invert?: boolean;
  /** Leave out this much at the start of each record and after each retune. Times count from the true start. */
  readonly skipSeconds?: number;
  /** The traces go to a hold that is never reset, so a peak may repeat an earlier one. @internal */
  readonly heldOnly?: boolean;
}

export interface Settings extends Required<
  Omit<ReceiverOptions, keyof EngineOptions | 'updateSeconds'>
> {
  readonly mixer?: Mixer;
}

function checkRange({ fromHz = 0, toHz = Infinity }: Partial<FrequencyRange>): FrequencyRange {
  if (fromHz >= 0 && fromHz < toHz) return { fromHz, toHz };
  throw new LimitlineError(
    `The range from ${fromHz} Hz to ${toHz} Hz is empty. It must start at 0 Hz or more, and end higher.`,
  );
}

export function settingsOf(options: ReceiverOptions, mixer?: Mixer): Settings {
  const updateSeconds = requireInRange(
    'updateSeconds',
    options.updateSeconds ?? 0.02,
    1e-4,
    Infinity,
  );
  return {
    ...checkRange(options),
    usable: requireInRange('usable', options.usable ?? 0.8, 0.001, 1),
    updateSecondsAt: options.updateSecondsAt ?? (() => updateSeconds),
    periodic: options.periodic ?? false,
    invert: options.invert ?? false,
    skipSeconds: requireInRange('skipSeconds', options.skipSeconds ?? 0, ...SKIP_SECONDS),
    mixer,
    heldOnly: options.heldOnly ?? false,
  };
}

export function checkRequest(request: DetectorRequest): void {
  const { detector, rbwHz } = request;
  if (!DETECTORS.includes(detector)) {
    throw new LimitlineError(
      `There is no detector "${detector}". Choose from ${DETECTORS.join(', ')}.`,
    );
  }
  checkRange(request);
  if (rbwHz === undefined) return;
  const { rbwRangeHz } = descriptionOf(detector);
  if (!rbwRangeHz) {
    throw new LimitlineError(`The CISPR band sets the bandwidth of ${detector}. Leave rbwHz out.`);
  }
  requireInRange(`rbwHz of ${detector}`, rbwHz, ...rbwRangeHz);
}
