// What `sweep` and `analyze` share when they have a turntable.
import { plainText } from '../../sinks/terminal/text.js';
import { Turn } from '../../sources/turntable/turn.js';
import { openTurntable, type Turntable } from '../../sources/turntable/turntable.js';
import { LimitlineError } from '../../src/errors.js';
import { formatAngles } from '../../src/model/azimuth.js';
import type { Result } from '../../src/model/result.js';
import { formatDuration, formatSeconds } from '../../src/units.js';
import type { Served } from '../live/serve.js';
import { TurnRun, type AtEachAngle } from '../live/turn-run.js';
import { keepUnfinished } from '../live/unfinished.js';
import type { Job } from '../measurement/job.js';
import { changedFlags } from '../measurement/resumed-bench.js';
import type { TurntableFlags } from '../options/turntable-options.js';
import type { PlanView, Sweeper } from './sweep/sweeper.js';

interface Request {
  readonly job: Job;
  /** The instrument's. */
  readonly name: string;
  readonly saved: readonly Result[];
  readonly onWarning: (message: string) => void;
}

/** An open turntable, with the record of its turn. */
export class Turning {
  private constructor(
    private readonly table: Turntable,
    private readonly turn: Turn,
    private readonly job: Job,
  ) {}

  static async open(address: string, flags: TurntableFlags, request: Request): Promise<Turning> {
    const { angleStep: stepDeg, arc: arcDeg, resume } = flags;
    const { job, name, saved, onWarning } = request;
    if (saved.length > 0 && !saved[0].azimuths) {
      throw new LimitlineError(
        `${resume} was not measured on a turntable, so no turn can go on from it. Leave out --resume.`,
      );
    }
    const { transcript } = job.input;
    const table = await openTurntable(address, { stepDeg, arcDeg, onWarning, transcript });
    try {
      const { options } = job.provenance;
      const said = { ...job.judging, ...job.capture, options };
      const turn = new Turn(table, { ...said, name, saved, onWarning });
      const idle = changedFlags(
        turn.angles.flatMap(({ captures }) => captures),
        job.provenance,
      );
      if (turn.left.length > 0 || idle.length === 0) return new Turning(table, turn, job);
      throw new LimitlineError(
        `${idle.join(', ')} cannot change ${resume}, whose angles are all finished. To measure them again, leave out --resume.`,
      );
    } catch (error) {
      await table.close();
      throw error;
    }
  }

  /** The plan of one angle's sweep, and the angles and time of them all. */
  plan(sweeper: Sweeper): PlanView {
    const { table, turn } = this;
    const { left, angles } = turn;
    const plans = left.map((angle) => sweeper.plan(turn.seedOf(angle)));
    const anglesDeg = left.map(({ wantedDeg }) => wantedDeg);
    const turningSeconds = table.secondsFor(anglesDeg);
    const seconds = plans.reduce((sum, { facts }) => sum + facts.seconds, turningSeconds);
    const { degreesPerSecond, settleSeconds } = table.settings;
    const one = plans.at(-1);
    const facts = { notCovered: [], ...one?.facts, seconds, anglesDeg, turningSeconds };
    if (!one) return { facts, text: `All ${angles.length} angles are finished.` };
    const count = left.length < angles.length ? `${left.length} of ${angles.length}` : left.length;
    const lines = [
      one.text,
      '',
      `That is at each angle. ${plainText(table.name)} goes to ${count}: ${formatAngles(anglesDeg, Infinity)}.`,
      `Turning takes ${formatDuration(turningSeconds)}, if it makes ${degreesPerSecond}° a second (?speed=), with ${formatSeconds(settleSeconds)} to settle at each.`,
      `In all it takes at least ${formatDuration(seconds)}.`,
    ];
    return { facts, text: lines.join('\n') };
  }

  async serve(served: Served, each: AtEachAngle): Promise<void> {
    const { table, turn, job } = this;
    try {
      await served.show(new TurnRun(table, turn, served, each).results$());
    } finally {
      if (turn.left.length > 0) await keepUnfinished('turn', served.results$.value, job.output);
    }
  }

  close(): Promise<void> {
    return this.table.close();
  }
}
