import type { CalibrateOptions } from '../../../src/calibration/calibration.js';
import { LimitlineError, messageOf } from '../../../src/errors.js';
import type { Origin } from '../../../src/model/block.js';
import type { InputOptions } from '../../input.js';
import type { ScpiLink } from '../scpi/link.js';
import { abilitiesOf } from './abilities.js';
import type { Abilities, Scan, ScanRequest, SweptAnalyser } from './analyser.js';
import type { Choices } from './choices.js';
import type { Dialect } from './dialect.js';
import { Panel, printable } from './panel.js';
import { scanOn } from './scan.js';
import { Takeover } from './takeover.js';
import { rangeOf } from './tune.js';

export interface AnalyserOptions extends Pick<InputOptions, 'onWarning' | 'transcript'> {
  /** The bench. What it repeats of the analyser's own corrections counts once. */
  readonly setup?: CalibrateOptions;
}

/** An analyser that has said who it is. */
export interface Contact {
  readonly link: ScpiLink;
  readonly identity: string;
}

/** About that of any. It sets the reference level, and is in no reading. */
const PREAMP_DB = 20;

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
    const { panel, dialect, choices } = this;
    const { origin, addedDb } = await this.takeover.begin(panel, this.options.setup ?? {});
    const foundSpan = await rangeOf(panel);
    const model = printable(this.identity.split(/\s*,\s*/, 2).join(' '));
    const abilities = await abilitiesOf(panel, dialect, model);
    const attenuationDb = Math.min(choices.attenuationDb, abilities.mostAttenuationDb);
    const input = `${attenuationDb} dB of attenuation and its preamplifier ${choices.hasPreamp ? 'on' : 'off'}`;
    const note = `The analyser is ${printable(this.identity)}, with ${input}.`;
    this.abilities = { ...abilities, attenuationDb, foundSpan };
    [this.origin, this.addedDb] = [{ ...origin, notes: [note, ...(origin.notes ?? [])] }, addedDb];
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
