import { LimitlineError } from '../../../../src/errors.js';
import { formatHz } from '../../../../src/units.js';
import { rbwCommand, type Model } from './models.js';
import type { Shell } from './shell.js';

export const MOST_ATTENUATION_DB = 31;
/** Where `attenuate auto` starts from. */
const AUTOMATIC_DB = 30;
/** No filter is this narrow: it is what `rbw` shows in an output mode. */
const OUTPUT_RBW_HZ = 100;

/** A unit's own settings: what a scan needs of them, and the way back to how they were found. */
export class Settings {
  /** In the order that they are put back. Each is known before its setting is changed. */
  private readonly found: Partial<
    Record<'mode' | 'sweep' | 'ultra' | 'spur' | 'lna' | 'attenuate' | 'unit', string>
  > = {};
  private foundRbwHz?: number;
  private wasSweeping = false;

  constructor(
    private readonly shell: Shell,
    private readonly model: Model,
    private readonly preamp: boolean,
  ) {}

  /** The screen's start, stop and points. */
  private async sweep(): Promise<string> {
    const reply = await this.shell.ask('sweep');
    if (/^\d+ \d+ \d+$/.test(reply[0] ?? '')) return reply[0];
    throw this.shell.unexpected('sweep', reply);
  }

  /**
   * Gives the screen the whole range, and says whether it took it. While the screen is in zero span,
   * `scanraw` stays on its first frequency; it tunes past the input's filter without a word.
   */
  private async widen(): Promise<boolean> {
    await this.shell.set(`sweep 0 ${this.model.range.toHz}`);
    return Number((await this.sweep()).split(' ')[1]) >= this.model.range.toHz;
  }

  private async attenuate(value: number | 'auto'): Promise<number> {
    await this.shell.set(`attenuate ${value}`);
    return this.shell.number('attenuate');
  }

  /** Stops its sweep and learns its settings, several of which show only in how it takes a change. */
  async remember(): Promise<void> {
    const { shell, model, found } = this;
    const rbwHz = await shell.number('rbw');
    if (rbwHz === OUTPUT_RBW_HZ) {
      throw new LimitlineError(
        `${shell.name} is in an output mode, and may be transmitting. Choose an input in its MODE menu.`,
      );
    }
    const sweep = await this.sweep();
    // Older firmware has no `status`.
    this.wasSweeping = (await shell.ask('status'))[0] !== 'Paused';
    await shell.set('pause');
    const attenuationDb = await shell.number('attenuate');
    this.foundRbwHz = rbwHz;
    found.sweep = `sweep ${sweep}`;
    found.attenuate = `attenuate ${Math.ceil(attenuationDb)}`;

    // From any other mode, this resets the sweep and starts it.
    await shell.set('mode low input', 'pause');
    if (!model.ultra && (await this.sweep()) !== sweep) found.mode = 'mode high input';
    // Asking for automatic attenuation changes nothing where it is on already.
    if ((await this.attenuate('auto')) === attenuationDb && attenuationDb !== AUTOMATIC_DB) {
      found.attenuate = 'attenuate auto';
    }
    // Spur removal does not show at all, so it gets its default back.
    found.spur = model.ultra ? 'spur auto' : 'spur off';
    if (!model.ultra) return;
    // With the LNA on, the attenuator stays at 0.
    found.lna = (await this.attenuate(MOST_ATTENUATION_DB)) === 0 ? 'lna on' : 'lna off';
    if (!(await this.widen())) found.ultra = 'ultra off';
  }

  /** Sets all that bears on a reading but RBW and attenuation. Gives the level of a reading of 0. */
  async prepare(): Promise<number> {
    const { shell, model } = this;
    await shell.set('mode low input', 'pause', 'ext_gain 0', 'repeat 1', 'sweep normal', 'spur on');
    if (model.ultra) await shell.set('ultra on', `lna ${this.preamp ? 'on' : 'off'}`);
    if (!(await this.widen())) {
      throw new LimitlineError(
        `${shell.name} does not tune to ${formatHz(model.range.toHz)}, as a ${model.name} should. Load its default preset, or update its firmware.`,
      );
    }
    // The unit RAW takes the corrections out of a scan. A hidden trace does not show its unit.
    const [trace] = await shell.ask('trace');
    if (trace?.includes('RAW')) this.found.unit ??= 'trace RAW';
    if (trace?.includes('RAW') ?? true) await shell.set('trace dBm');
    return -(await shell.number('zero'));
  }

  async restore(): Promise<void> {
    const { shell, model, found, foundRbwHz } = this;
    const { mode, sweep, ultra, spur, lna, attenuate, unit } = found;
    const commands = [mode, sweep, ultra, spur, lna, attenuate, unit];
    await shell.set(...commands.filter((command) => command !== undefined));
    if (foundRbwHz !== undefined) {
      // An automatic RBW shows only its value, so it is taken for automatic where that gives the same.
      await shell.set('rbw auto');
      if ((await shell.number('rbw')) !== foundRbwHz) {
        const off = (hz: number): number => Math.abs(hz - foundRbwHz);
        await shell.set(rbwCommand(model, model.filtersHz.toSorted((a, b) => off(a) - off(b))[0]));
      }
    }
    if (this.wasSweeping) await shell.set('resume');
    else if (mode) await shell.set('pause');
  }
}
