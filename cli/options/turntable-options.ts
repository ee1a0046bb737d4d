import { InvalidArgumentError, type Command } from 'commander';
import { ARC_DEG, DEFAULT_STEP_DEG, STEP_DEG, type Arc } from '../../sources/turntable/angles.js';
import { LimitlineError } from '../../src/errors.js';
import { numberIn } from './arguments.js';
import type { MeasurementFlags } from './measurement-options.js';

export interface TurntableFlags extends MeasurementFlags {
  readonly turntable?: string;
  readonly angleStep?: number;
  readonly arc?: Arc;
  readonly resume?: string;
}

function arc(text: string): Arc {
  const ends = text.split(',');
  if (ends.length !== 2) throw new InvalidArgumentError('Give two angles, such as -60,60.');
  const [fromDeg, toDeg] = ends.map(numberIn(...ARC_DEG));
  return [fromDeg, toDeg];
}

/** Leaves the group open, for a command's own flags of that kind. */
export function addTurntableOptions(command: Command): Command {
  return command
    .optionsGroup('Turntable:')
    .option('--turntable <address>', "Hamlib's rotctld, as HOST:PORT: measure at each angle")
    .option(
      '--angle-step <degrees>',
      `from one angle to the next (default: ${DEFAULT_STEP_DEG})`,
      numberIn(...STEP_DEG),
    )
    .option('--arc <from,to>', 'only these degrees, such as -60,60 (default: a whole turn)', arc);
}

/** Refuses a flag that needs a turntable and has none, or that cannot go with one. */
export function checkTurntableFlags(flags: TurntableFlags): void {
  const { turntable, angleStep, arc: arcDeg, azimuthDeg, releasedAt } = flags;
  const refuse = (given: unknown, message: string): void => {
    if (given !== undefined) throw new LimitlineError(message);
  };
  if (turntable === undefined) {
    return refuse(
      angleStep ?? arcDeg,
      '--angle-step and --arc need --turntable. For a table that is turned by hand, give --azimuth-deg.',
    );
  }
  refuse(
    azimuthDeg,
    'With --turntable each angle is read from the table. Leave out --azimuth-deg.',
  );
  refuse(releasedAt, '--released-at times one capture. Take that one without --turntable.');
}
