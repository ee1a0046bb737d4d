import { SimulatedTuner } from '../../../sources/instruments/simulator/tuner.js';
import type { Tuner } from '../../../sources/tuner.js';
import { ToneLevelError } from '../../../src/calibration/tone.js';
import { LimitlineError } from '../../../src/errors.js';
import { formatHz } from '../../../src/units.js';
import type { Prompter } from '../../live/prompter.js';
import { tell } from '../../live/serve.js';
import type { CalibrateJob } from './job.js';
import { pointOf, pointText, storeFullScale, type Point } from './full-scale.js';
import { isTooStrong, LevelSearch, MOST_AT_RADIO_DBM } from './tone-level.js';
import { gainText, type PlannedTone, type Setting, type TonePlan } from './tone-plan.js';
import { hearTone } from './tone-tuning.js';

export const ANSWERS =
  'Answer with Enter when it is set, with the true level in dBm if that is another, with s to skip the tone, or with q to stop.';

/** A script may give the same answer for ever. */
const SCRIPT_TRIES = 3;
const SCRIPT_PROMPTS = 30;

/** A level this near the tone's own corrects for a cable, and is not asked for again. */
const TRIM_DB = 3;

const NOT_FOUND = "the tone is not found. Check the generator's output, its cable and any LO.";

/** What is known while one tone is being taken. */
interface Visit {
  readonly tone: PlannedTone;
  readonly pending: Map<Setting, LevelSearch>;
  /** Some gain has heard it, so one that hears nothing needs a higher level. */
  isSeen: boolean;
}

/** Asks for each tone, and measures it at every gain. Each level is in its table at once. */
export class ToneStepper {
  readonly points: Point[] = [];
  /** How far from the tone's own level each gain was last read, which is likely to do again. */
  private readonly shiftsDb = new Map<Setting, number>();

  constructor(
    private readonly radio: Tuner,
    private readonly plan: TonePlan,
    private readonly receiver: CalibrateJob['receiver'],
    private readonly prompter: Prompter,
  ) {}

  async run(): Promise<void> {
    const { tones } = this.plan;
    for (const [i, tone] of tones.entries()) {
      if (!(await this.take(tone, `[${i + 1}/${tones.length}]`))) return;
    }
  }

  /** False if the run is to stop. */
  private async take(tone: PlannedTone, count: string): Promise<boolean> {
    const { feed, settings } = this.plan;
    const mostDbm = Math.max(tone.levelDbm, Math.floor(MOST_AT_RADIO_DBM + feed.lossDb(tone.hz)));
    const searchFor = (setting: Setting): LevelSearch =>
      new LevelSearch(tone.levelDbm + (this.shiftsDb.get(setting) ?? 0), mostDbm);
    const pending = new Map(settings.map((setting) => [setting, searchFor(setting)]));
    const visit: Visit = { tone, pending, isSeen: false };
    let [prompts, tries] = [0, 0];
    for (let askedDbm; (askedDbm = this.nextLevel(visit)) !== undefined;) {
      if (!this.prompter.isPerson && (tries === SCRIPT_TRIES || prompts++ === SCRIPT_PROMPTS)) {
        tell('  It is skipped.');
        break;
      }
      const setting = `${formatHz(tone.hz, 12)} at ${Number(askedDbm.toFixed(2))} dBm`;
      const answer = await this.prompter.ask(
        `${count} Set the generator to ${setting}, and press Enter${tries > 0 ? ' to try again, or s to skip it' : ''}:`,
      );
      if (answer === undefined || /^q(uit)?$/i.test(answer)) return false;
      if (/^s(kip)?$/i.test(answer)) break;
      const levelDbm = answer === '' ? askedDbm : levelIn(answer);
      if (levelDbm === undefined) tell(`  ${ANSWERS}`);
      else tries = (await this.measure(visit, levelDbm)) ? 0 : tries + 1;
      if (this.prompter.isStopped) return false;
    }
    return true;
  }

  /** For the highest gain that is left. It gives up those that no level suits. */
  private nextLevel({ pending }: Visit): number | undefined {
    for (const [setting, search] of pending) {
      const levelDbm = search.next();
      if (levelDbm !== undefined) return levelDbm;
      tell(
        `  ${gainText(setting)}: left out, as no safe level lies between the noise and clipping.`,
      );
      pending.delete(setting);
    }
    return undefined;
  }

  /** False if something other than the level must be mended first. */
  private async measure(visit: Visit, levelDbm: number): Promise<boolean> {
    const { radio, receiver, prompter } = this;
    const { feed } = this.plan;
    const { tone, pending } = visit;
    // The simulator has a mixer of its own, but nothing ahead of that.
    if (radio instanceof SimulatedTuner) {
      radio.simulation.feed(tone.hz, levelDbm - feed.frontLossDb(tone.hz));
    }
    let isSound = true;
    for (const [setting, search] of pending) {
      const heard = await hearTone(radio, tone, setting.askedDb, receiver, prompter.stop$);
      if (prompter.isStopped) break;
      const say = (text: string): void => tell(`  ${gainText(setting)}: ${text}`);
      const fault = heard instanceof ToneLevelError ? heard.fault : undefined;
      if (fault === 'clipped' || (!(heard instanceof Error) && isTooStrong(heard))) {
        search.tooStrong(levelDbm);
        say('it clips, or nearly.');
      } else if (heard instanceof ToneLevelError && (fault === 'weak' || visit.isSeen)) {
        search.tooWeak(levelDbm, heard.aboveNoiseDb);
        say('it is too near the noise.');
      } else if (heard instanceof LimitlineError) {
        say(fault ? NOT_FOUND : heard.message);
        isSound = false;
        continue;
      } else if (heard.gainDb !== setting.gainDb) {
        say(`left out, as the radio runs at ${heard.gainDb} dB here.`);
        pending.delete(setting);
      } else {
        const point = pointOf(heard, tone.hz, levelDbm, feed);
        await storeFullScale(setting.file, setting, [point]);
        this.points.push(point);
        const shiftDb = Math.round(levelDbm - tone.levelDbm);
        this.shiftsDb.set(setting, Math.abs(shiftDb) > TRIM_DB ? shiftDb : 0);
        pending.delete(setting);
        say(pointText(point));
      }
      visit.isSeen = true;
    }
    return isSound;
  }
}

/** A level above 0 dBm needs its sign, since 40 is far more likely a slip for −40. */
function levelIn(answer: string): number | undefined {
  const text = /^([-+]\d+(?:\.\d+)?|0) ?(?:dBm)?$/i.exec(answer.replace('−', '-'))?.[1];
  return Number(text) >= -200 && Number(text) <= 60 ? Number(text) : undefined;
}
