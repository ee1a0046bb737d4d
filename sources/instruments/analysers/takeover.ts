import { LimitlineError } from '../../../src/errors.js';
import type { Origin } from '../../../src/model/block.js';
import { formatHz } from '../../../src/units.js';
import { printable } from '../printable.js';
import type { Choices } from './choices.js';
import { correctionHeaders, correctionsOn, type Corrections } from './corrections.js';
import type { Dialect, Setting } from './dialect.js';
import { isOn, type Panel } from './panel.js';
import { setRange } from './tune.js';

/** Through its blocking capacitor, an analyser is specified from here. */
const LOWEST_AC_HZ = 10e6;
const MODE_CHANGE_SECONDS = 60;
const RANGE = [':FREQ:STAR', ':FREQ:STOP', ':FREQ:CENT', ':FREQ:SPAN'];
const [CONTINUOUS, FREQUENCY_OFFSET] = [':INIT:CONT', ':FREQ:OFFS'];

/** In the order in which they are put back: a level is in the unit, and behind the offsets, that come before. */
function restoredHeaders({ fixed, corrections, restored, headers }: Dialect): string[] {
  const own = [
    fixed.map(([header]) => header),
    correctionHeaders(corrections),
    headers.coupling ?? [],
  ];
  const early = own.flat().filter((header) => !restored.includes(header));
  // What selects a trace says which one the others are for.
  const [selectors, others] = [true, false].map((is) =>
    early.filter((h) => h.endsWith(':SEL') === is),
  );
  return [...others, ...restored, ...selectors, FREQUENCY_OFFSET, CONTINUOUS];
}

const foundNumber = ({ found }: Panel, header: string): number =>
  Number.parseFloat(found.get(header) ?? '0');

/** Notes how an analyser was found, holds the settings that every scan shares, and puts all back. */
export class Takeover {
  /** Known once all has been noted. */
  private corrections?: Corrections;
  private hasTablesOn = false;
  /** The commands that take it back to the mode that it was in. */
  private readonly modesBack: string[] = [];

  constructor(
    private readonly dialect: Dialect,
    private readonly choices: Choices,
  ) {}

  get hasChanged(): boolean {
    return this.corrections !== undefined || this.modesBack.length > 0;
  }

  /** It gives the corrections that it found and switched off, and what every trace must say. */
  async begin(panel: Panel): Promise<Corrections & Pick<Origin, 'warnings' | 'lowCutHz'>> {
    const { dialect, choices } = this;
    const { rbw, vbw, reference, attenuation, coupling = '' } = dialect.headers;
    const { name } = panel.link;
    await this.enterModes(panel);
    await panel.remember([...RANGE, ...restoredHeaders(dialect)]);
    const essential = [
      RANGE,
      CONTINUOUS,
      ':SWE:TIME',
      rbw,
      vbw,
      reference,
      attenuation ?? [],
    ].flat();
    const lacking = essential.find((header) => !panel.found.has(header));
    if (lacking) {
      throw new LimitlineError(
        `${name} does not answer ${lacking}?. Put it in its spectrum analyser mode, or report this with limitline doctor.`,
      );
    }
    if (choices.hasPreamp && !panel.has(dialect.preamp[0]?.[0])) {
      throw new LimitlineError(`${name} has no preamplifier to switch. Leave out ?preamp=on.`);
    }
    this.corrections = await correctionsOn(panel, dialect.corrections);
    await this.hold(panel);

    const offsetHz = foundNumber(panel, FREQUENCY_OFFSET);
    const message = `The analyser's frequency offset of ${formatHz(offsetHz)} was switched off. If it stands for a mixer, that must be in the set-up or in --lo.`;
    const warnings = offsetHz ? [{ code: 'instrument-correction', message }] : [];
    // With ?coupling=ac the user vouches for it.
    const isAc = !choices.coupling && /^AC/i.test(panel.found.get(coupling) ?? '');
    const lowCutHz = isAc ? LOWEST_AC_HZ : undefined;
    return { ...this.corrections, warnings, lowCutHz };
  }

  /** It fails for a table with a unit of its own, such as an antenna's. */
  switchTables(panel: Panel, areOn: boolean): Promise<void> {
    this.hasTablesOn = areOn;
    return this.hold(panel);
  }

  /** Also after a lost link, when it may have been switched off meanwhile. */
  async hold(panel: Panel): Promise<void> {
    await this.enterModes(panel);
    await panel.insist([[CONTINUOUS, 'OFF']]);
    // A table may hold the unit fast, so it goes first.
    const tables = this.corrections?.tables?.[this.hasTablesOn ? 'on' : 'off'] ?? [];
    for (const command of [this.dialect.headers.abort ?? [], tables].flat())
      panel.link.send(command);
    await panel.insist(this.settings());
    await panel.errors();
  }

  /** Someone at the panel may have changed what the last trace means. */
  async check(panel: Panel): Promise<void> {
    const [[header] = [], reply] = (await panel.mismatch(this.settings())) ?? [];
    if (reply === undefined) return;
    throw new LimitlineError(
      `${panel.link.name} was changed during a sweep: ${header} is now ${printable(reply)}. Leave its panel alone.`,
    );
  }

  async restore(panel: Panel): Promise<void> {
    const { dialect, corrections } = this;
    const { found, link } = panel;
    if (corrections) {
      if (dialect.headers.abort) link.send(dialect.headers.abort);
      panel.set(...dialect.detectors.peak, ...dialect.filters.gaussian);
      const offsetHz = foundNumber(panel, FREQUENCY_OFFSET);
      const [fromHz, toHz] = RANGE.map((header) => foundNumber(panel, header) - offsetHz);
      await setRange(panel, { fromHz, toHz });
      for (const command of corrections.tables?.on ?? []) link.send(command);
      // Setting a value has ended its coupling already.
      const isDone = (header: string): boolean =>
        header.endsWith(':AUTO') && found.has(header.slice(0, -5)) && !isOn(found.get(header));
      for (const header of restoredHeaders(dialect))
        if (!isDone(header)) panel.set([header, found.get(header) ?? '']);
    }
    for (const command of this.modesBack) link.send(command);
    await link.text('*OPC?', MODE_CHANGE_SECONDS);
    await panel.errors();
  }

  private settings(): Setting[] {
    const { preamp, headers, fixed, corrections } = this.dialect;
    const { hasPreamp, coupling } = this.choices;
    return [
      [CONTINUOUS, 'OFF'],
      [FREQUENCY_OFFSET, 0],
      ...corrections.flatMap((each): Setting[] => ('header' in each ? [[each.header, 0]] : [])),
      ...fixed,
      ...(hasPreamp ? preamp : preamp.slice(0, 1).map(([header]): Setting => [header, 'OFF'])),
      ...(coupling && headers.coupling
        ? [[headers.coupling, coupling.toUpperCase()] as const]
        : []),
    ];
  }

  private async enterModes(panel: Panel): Promise<void> {
    const { link } = panel;
    for (const { query, wanted, command, value } of this.dialect.modes) {
      const found = await panel.askIfKnown(query);
      if (found === undefined || wanted.test(found)) continue;
      if (!this.corrections) this.modesBack.unshift(command.replace('%', printable(found)));
      link.send(command.replace('%', value));
      await link.text('*OPC?', MODE_CHANGE_SECONDS);
      if (wanted.test(await link.text(query, MODE_CHANGE_SECONDS))) continue;
      throw new LimitlineError(
        `${link.name} stays in its mode ${printable(found)}. Choose its spectrum analyser mode on the panel.`,
      );
    }
  }
}
