import type { CalibrateOptions } from '../../../src/calibration/calibration.js';
import { LimitlineError, messageOf } from '../../../src/errors.js';
import type { Origin } from '../../../src/model/block.js';
import { formatHz } from '../../../src/units.js';
import type { InputOptions } from '../../input.js';
import type { Address } from '../address.js';
import type { ScpiLink } from '../scpi/link.js';
import { abilitiesOf } from './abilities.js';
import type { Abilities, Scan, ScanRequest, SweptAnalyser } from './analyser.js';
import {
  CORRECTION_CHOICES,
  correctionHeaders,
  handleCorrections,
  type CorrectionChoice,
  type Handling,
} from './corrections.js';
import type { Dialect, Setting } from './dialect.js';
import { Panel, printable } from './panel.js';
import { scanOn } from './scan.js';
import { rangeOf, setRange } from './tune.js';

export interface AnalyserOptions extends Pick<InputOptions, 'onWarning' | 'transcript'> {
  /** The bench. What it repeats of the analyser's own corrections counts once. */
  readonly setup?: CalibrateOptions;
}

/** An analyser that has said who it is. */
export interface Contact {
  readonly link: ScpiLink;
  readonly identity: string;
}

const DEFAULT_ATTENUATION_DB = 10;
/** About that of any. It sets the reference level, and is in no reading. */
const PREAMP_DB = 20;
/** Through its blocking capacitor, an analyser is specified from here. */
const LOWEST_AC_HZ = 10e6;
const MODE_CHANGE_SECONDS = 60;
const RANGE = [':FREQ:STAR', ':FREQ:STOP', ':FREQ:CENT', ':FREQ:SPAN'];
const [CONTINUOUS, FREQUENCY_OFFSET] = [':INIT:CONT', ':FREQ:OFFS'];

/** What an address says of the input. */
interface Choices {
  readonly attenuationDb: number;
  readonly hasPreamp: boolean;
  readonly coupling?: 'ac' | 'dc';
  readonly corrections?: CorrectionChoice;
}

function choicesIn({ parameters }: Address): Choices {
  const choices = {
    attenuationDb: parameters.number('attenuation', 0, 70) ?? DEFAULT_ATTENUATION_DB,
    hasPreamp: parameters.choice('preamp', ['on', 'off']) === 'on',
    coupling: parameters.choice('coupling', ['ac', 'dc']),
    corrections: parameters.choice('corrections', CORRECTION_CHOICES),
  };
  parameters.refuseUnknown();
  return choices;
}

/** An analyser on a socket. It connects again by itself, at the next scan after it was lost. */
export class ScpiAnalyser implements SweptAnalyser {
  readonly name: string;
  abilities!: Abilities;
  origin!: Origin;
  private readonly choices: Choices;
  private readonly identity: string;
  private panel: Panel;
  private handling?: Handling;
  /** The commands that take it back to the mode that it was in. */
  private readonly modesBack: string[] = [];
  private busy: Promise<unknown> = Promise.resolve();
  private readonly closing = new AbortController();

  constructor(
    address: Address,
    { link, identity }: Contact,
    private readonly dialect: Dialect,
    private readonly reconnect: () => Promise<Contact>,
    private readonly options: AnalyserOptions,
  ) {
    [this.name, this.identity, this.choices] = [address.name, identity, choicesIn(address)];
    this.panel = new Panel(link, identity, dialect.headers.errors);
  }

  /** Notes how it was found, takes it over, and finds out what it can do. */
  async open(): Promise<void> {
    const { panel, dialect, choices, name } = this;
    const { headers, corrections } = dialect;
    await this.enterModes();
    await panel.remember([...RANGE, ...this.restoredHeaders()]);
    const essential = [
      ...RANGE,
      CONTINUOUS,
      ':SWE:TIME',
      headers.rbw,
      headers.vbw,
      headers.reference,
    ];
    const lacking = [...essential, headers.attenuation ?? CONTINUOUS].find(
      (h): boolean => !panel.has(h),
    );
    if (lacking) {
      throw new LimitlineError(
        `${name} does not answer ${lacking}?. Put it in its spectrum analyser mode, or report this with limitline doctor.`,
      );
    }
    if (choices.hasPreamp && !panel.has(dialect.preamp[0]?.[0])) {
      throw new LimitlineError(`${name} has no preamplifier to switch. Leave out ?preamp=on.`);
    }
    const handling = await handleCorrections(
      panel,
      corrections,
      this.options.setup ?? {},
      choices.corrections,
    );
    this.handling = handling;
    await this.takeOver();
    const foundSpan = await rangeOf(panel);
    const model = printable(
      this.identity
        .split(',', 2)
        .map((part) => part.trim())
        .join(' '),
    );
    const abilities = await abilitiesOf(panel, dialect, model);
    // With ?coupling=ac the user vouches for it.
    const isAc = !choices.coupling && /^AC/i.test(panel.found.get(headers.coupling ?? '') ?? '');
    const attenuationDb = Math.min(choices.attenuationDb, abilities.mostAttenuationDb);
    this.abilities = { ...abilities, attenuationDb, foundSpan };
    const { applied, notes = [], warnings = [] } = handling;
    const input = `${attenuationDb} dB of attenuation and its preamplifier ${choices.hasPreamp ? 'on' : 'off'}`;
    this.origin = {
      lowCutHz: isAc ? LOWEST_AC_HZ : undefined,
      ...{ name, applied, warnings: [...warnings, ...this.offsetWarnings()] },
      notes: [`The analyser is ${printable(this.identity)}, with ${input}.`, ...notes],
    };
  }

  scan(request: ScanRequest, signal?: AbortSignal): Promise<Scan> {
    const stop = AbortSignal.any([this.closing.signal, ...(signal ? [signal] : [])]);
    const scanned = this.busy.then(async () => {
      stop.throwIfAborted();
      if (await this.connectAgain()) await this.takeOver();
      const { panel, choices, abilities, handling } = this;
      const dialect = abilities.flagsOverload
        ? this.dialect
        : { ...this.dialect, flags: undefined };
      const levels = {
        preampDb: choices.hasPreamp ? PREAMP_DB : 0,
        addedDb: handling?.addedDb ?? 0,
      };
      return scanOn({ panel, dialect, mostPoints: abilities.mostPoints, ...levels }, request, stop);
    });
    this.busy = scanned.catch(() => {});
    return scanned;
  }

  async close(): Promise<void> {
    if (this.closing.signal.aborted) return;
    this.closing.abort();
    await this.busy;
    try {
      if (this.handling || this.modesBack.length > 0) await this.restore();
    } catch (error) {
      this.options.onWarning?.(
        `${this.name} still has the settings of the measurement, since they could not be put back: ${messageOf(error)}`,
      );
    }
    await this.panel.link.close();
  }

  /** In the order in which they are put back. Levels are in the unit and behind the offsets that come before. */
  private restoredHeaders(): string[] {
    const { fixed, corrections, restored, headers } = this.dialect;
    const own = [
      ...fixed.map(([header]) => header),
      ...correctionHeaders(corrections),
      headers.coupling ?? [],
    ];
    const early = own.flat().filter((header) => !restored.includes(header));
    // What selects a trace comes last, since it says which one the others are for.
    const isSelector = (header: string): boolean => header.endsWith(':SEL');
    return [
      ...early.filter((h) => !isSelector(h)),
      ...restored,
      ...early.filter(isSelector),
      FREQUENCY_OFFSET,
      CONTINUOUS,
    ];
  }

  private async enterModes(): Promise<void> {
    const { panel, name } = this;
    for (const { query, wanted, command, value } of this.dialect.modes) {
      const found = await panel.askIfKnown(query);
      if (found === undefined || wanted.test(found)) continue;
      if (this.handling === undefined)
        this.modesBack.unshift(command.replace('%', printable(found)));
      panel.link.send(command.replace('%', value));
      await panel.link.text('*OPC?', MODE_CHANGE_SECONDS);
      if (!wanted.test(await panel.link.text(query, MODE_CHANGE_SECONDS))) {
        throw new LimitlineError(
          `${name} stays in its mode ${printable(found)}. Choose its spectrum analyser mode on the panel.`,
        );
      }
    }
  }

  private async takeOver(): Promise<void> {
    const { panel, dialect, choices, handling } = this;
    const { preamp, headers, fixed } = dialect;
    const input: Setting[] = choices.hasPreamp
      ? [...preamp]
      : preamp.slice(0, 1).map(([header]) => [header, 'OFF']);
    if (choices.coupling && headers.coupling)
      input.push([headers.coupling, choices.coupling.toUpperCase()]);
    await this.enterModes();
    await panel.insist([[CONTINUOUS, 'OFF']]);
    // A table may hold the unit fast, so it goes first.
    for (const command of [headers.abort ?? [], handling?.off ?? []].flat())
      panel.link.send(command);
    await panel.insist([...(handling?.settings ?? []), [FREQUENCY_OFFSET, 0], ...fixed, ...input]);
    await panel.errors();
  }

  private offsetWarnings(): NonNullable<Origin['warnings']> {
    const hz = Number.parseFloat(this.panel.found.get(FREQUENCY_OFFSET) ?? '0');
    const message = `The analyser's frequency offset of ${formatHz(hz)} was switched off. If it stands for a mixer, that must be in the set-up or in --lo.`;
    return hz ? [{ code: 'instrument-correction', message }] : [];
  }

  /** Says whether the link had been lost. */
  private async connectAgain(): Promise<boolean> {
    if (this.panel.link.isOpen) return false;
    const { link, identity } = await this.reconnect();
    if (identity !== this.identity) {
      await link.close();
      throw new LimitlineError(
        `${this.name} is now another instrument. Start the measurement again.`,
      );
    }
    this.panel = new Panel(link, identity, this.dialect.headers.errors, this.panel.found);
    return true;
  }

  private async restore(): Promise<void> {
    await this.connectAgain();
    const { panel, dialect, handling } = this;
    const { found, link } = panel;
    if (handling) {
      if (dialect.headers.abort) link.send(dialect.headers.abort);
      panel.set(...dialect.detectors.peak, ...dialect.filters.gaussian);
      const offsetHz = Number.parseFloat(found.get(FREQUENCY_OFFSET) ?? '0');
      const [fromHz, toHz] = RANGE.map(
        (header) => Number.parseFloat(found.get(header) ?? '') - offsetHz,
      );
      await setRange(panel, { fromHz, toHz });
      for (const command of handling.on) link.send(command);
      for (const header of this.restoredHeaders()) panel.set([header, found.get(header) ?? '']);
    }
    for (const command of this.modesBack) link.send(command);
    await link.text('*OPC?', MODE_CHANGE_SECONDS);
    await panel.errors();
  }
}
