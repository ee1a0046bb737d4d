import { mixerOf, type CalibrateOptions } from '../../../src/calibration/calibration.js';
import { LimitlineError, messageOf } from '../../../src/errors.js';
import { SURVEY_RBW_HZ } from '../../../src/limits/requests.js';
import type { Origin } from '../../../src/model/block.js';
import { AVERAGE_SECONDS } from '../../../src/model/detectors/rms.js';
import { receiverRange } from '../../../src/model/mixer.js';
import { intersect, type FrequencyRange } from '../../../src/model/range.js';
import type { InputOptions } from '../../input.js';
import { printable } from '../printable.js';
import type { ScpiLink } from '../scpi/link.js';
import { abilitiesOf } from './abilities.js';
import {
  nearestPoints,
  type Abilities,
  type Scan,
  type ScanRequest,
  type SweptAnalyser,
} from './analyser.js';
import type { Choices } from './choices.js';
import { addedBy, placesIn, type Corrections } from './corrections.js';
import { countOnce, hasBench, type Counting } from './count-once.js';
import type { Dialect } from './dialect.js';
import { Panel } from './panel.js';
import { scanOn } from './scan.js';
import { Takeover } from './takeover.js';
import { rangeOf } from './tune.js';

export interface AnalyserOptions extends Pick<InputOptions, 'onWarning' | 'transcript'> {
  /** The bench. What it repeats of the analyser's own corrections counts once. */
  readonly setup?: CalibrateOptions;
  /** Where its tables are held against the set-up. Default: its span. */
  readonly range?: FrequencyRange;
}

/** An analyser that has said who it is. */
export interface Contact {
  readonly link: ScpiLink;
  readonly identity: string;
}

/** About that of any. It sets the reference level, and is in no reading. */
const PREAMP_DB = 20;
const TABLE_POINTS = 401;

/** An analyser on a socket. It connects again by itself, at the next scan after it was lost. */
export class ScpiAnalyser implements SweptAnalyser {
  readonly name: string;
  abilities!: Abilities;
  origin!: Origin;
  private addedDb = 0;
  private readonly identity: string;
  private readonly takeover: Takeover;
  private panel: Panel;
  /** The last scan ended in good order, so the settings that all scans share are in force. */
  private isHeld = true;
  private busy: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(
    { link, identity }: Contact,
    private readonly dialect: Dialect,
    private readonly choices: Choices,
    private readonly reconnect: () => Promise<Contact>,
    private readonly options: AnalyserOptions,
  ) {
    [this.name, this.identity] = [link.name, identity];
    this.panel = new Panel(link, identity, dialect.headers.errors);
    this.takeover = new Takeover(dialect, choices);
  }

  /** Takes it over, and finds out what it can do. */
  async open(): Promise<void> {
    const { panel, dialect, choices, name } = this;
    const { warnings = [], lowCutHz, ...corrections } = await this.takeover.begin(panel);
    const foundSpan = await rangeOf(panel);
    const model = printable(this.identity.split(/\s*,\s*/, 2).join(' '));
    const abilities = await abilitiesOf(panel, dialect, model);
    const attenuationDb = Math.min(choices.attenuationDb, abilities.mostAttenuationDb);
    this.abilities = { ...abilities, attenuationDb, foundSpan };
    const counting = await this.count(corrections);
    const foundDb = Number.parseFloat(panel.found.get(dialect.headers.attenuation ?? '') ?? '0');
    const lowered =
      foundDb > attenuationDb ? `, not the ${foundDb} dB that it was found with,` : '';
    const input = `${attenuationDb} dB of attenuation${lowered} and its preamplifier ${choices.hasPreamp ? 'on' : 'off'}`;
    this.origin = {
      ...{ name, lowCutHz, warnings: [...warnings, ...counting.warnings] },
      applied: counting.kept.map(({ name, db }) => ({ name, db })),
      notes: [`The analyser is ${printable(this.identity)}, with ${input}.`, ...counting.notes],
    };
  }

  scan(request: ScanRequest, signal?: AbortSignal): Promise<Scan> {
    const scanned = this.busy.then(() => this.scanNow(request, signal));
    this.busy = scanned.catch(() => {});
    return scanned;
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort();
    await this.busy;
    try {
      if (this.takeover.hasChanged) await this.takeover.restore(await this.connected());
    } catch (error) {
      this.options.onWarning?.(
        `${this.name} still has the settings of the measurement, since they could not be put back: ${messageOf(error)}`,
      );
    }
    await this.panel.link.close();
  }

  /** Puts back in force those of its corrections that count. */
  private async count({ figures, tables }: Corrections): Promise<Counting> {
    const { panel, takeover, abilities, choices } = this;
    const { setup = {}, range: given } = this.options;
    const wanted = given ? receiverRange(mixerOf(setup), given) : abilities.foundSpan;
    const range = (wanted && intersect(wanted, abilities.range)) ?? abilities.range;
    const isCompared = tables && !choices.corrections && hasBench(setup);
    const measured = tables && {
      ...tables,
      measuredDb: isCompared ? await this.measureTables(range) : undefined,
    };
    const counting = countOnce(
      [figures, measured ?? []].flat(),
      setup,
      placesIn(range),
      choices.corrections,
    );
    if (measured) await takeover.switchTables(panel, counting.kept.includes(measured));
    this.addedDb = counting.kept.reduce((sum, { db = 0 }) => sum + db, 0);
    return counting;
  }

  /** No query reads a table on every model, but noise shows it. Undefined if it does not give dBm. */
  private async measureTables(range: FrequencyRange): Promise<number[] | undefined> {
    const { attenuationDb } = this.abilities;
    const points = nearestPoints(this.abilities, TABLE_POINTS);
    const timing = { points, dwellSeconds: AVERAGE_SECONDS, sweeps: 1, attenuationDb };
    const request = { ...range, detector: 'rms', rbwHz: SURVEY_RBW_HZ, ...timing } as const;
    const without = await this.scan(request);
    const isOn = await this.takeover.switchTables(this.panel, true).then(
      () => true,
      () => false,
    );
    return isOn ? addedBy(await this.scan(request), without) : undefined;
  }

  private async scanNow(request: ScanRequest, signal?: AbortSignal): Promise<Scan> {
    const { abilities, choices, takeover, addedDb, closing } = this;
    const check = (): void => [closing.signal, signal].forEach((each) => each?.throwIfAborted());
    check();
    const isHeld = this.isHeld && this.panel.link.isOpen;
    this.isHeld = false;
    const panel = await this.connected();
    if (!isHeld) await takeover.hold(panel);
    const dialect = abilities.flagsOverload ? this.dialect : { ...this.dialect, flags: undefined };
    const preampDb = choices.hasPreamp ? PREAMP_DB : 0;
    const bench = { panel, dialect, mostPoints: abilities.mostPoints, preampDb, addedDb };
    const scan = await scanOn(bench, request, check);
    await takeover.check(panel);
    this.isHeld = true;
    return scan;
  }

  private async connected(): Promise<Panel> {
    if (this.panel.link.isOpen) return this.panel;
    const { link, identity } = await this.reconnect();
    if (identity !== this.identity) {
      await link.close();
      throw new LimitlineError(
        `${this.name} is now another instrument. Start the measurement again.`,
      );
    }
    return (this.panel = new Panel(link, identity, this.dialect.headers.errors, this.panel.found));
  }
}
