import { LimitlineError } from '../../../src/errors.js';
import { printable } from '../printable.js';
import { drainErrors } from '../scpi/error-queue.js';
import type { ScpiLink } from '../scpi/link.js';
import type { Setting } from './dialect.js';

/** Whether a reply is a value, in its long or its short form. */
function means(reply: string, value: string | number): boolean {
  const plain = (text: string): string =>
    text.replaceAll(/['"]/g, '').toUpperCase().replace(/^ON$/, '1').replace(/^OFF$/, '0');
  const [said, wanted] = [plain(reply), plain(String(value))];
  if (!Number.isNaN(Number(wanted))) return Number.parseFloat(said) === Number(wanted);
  const [shorter, longer] = [said, wanted].sort((a, b) => a.length - b.length);
  // A short form has four letters, or three before a vowel. MIN is not short for MINMAX.
  const isShortForm = shorter.length > 3 || !/^[B-DF-HJ-NP-TV-Z]/.test(longer.slice(3));
  return longer.startsWith(shorter) && (shorter === longer || (shorter.length >= 3 && isShortForm));
}

export const isOn = (reply?: string): boolean => reply !== undefined && means(reply, 1);

/** An analyser's settings over one connection: what it has, what they were, and what they are. */
export class Panel {
  constructor(
    readonly link: ScpiLink,
    private readonly identity: string,
    private readonly errorQuery: string | undefined,
    /** By header, as they were before anything was changed. One that is not here is never sent. */
    readonly found = new Map<string, string>(),
  ) {}

  /** For a query that a model may lack. */
  askIfKnown(query: string): Promise<string | undefined> {
    return this.link.textIfKnown(query, this.identity);
  }

  async remember(headers: readonly string[]): Promise<void> {
    for (const header of new Set(headers)) {
      const reply = await this.askIfKnown(`${header}?`);
      if (reply !== undefined) this.found.set(header, reply);
    }
    // Each that it lacks has left an error.
    await this.errors();
  }

  has(header?: string): header is string {
    return header !== undefined && this.found.has(header);
  }

  set(...settings: Setting[]): void {
    const known = settings.filter(([header]) => this.has(header));
    for (const [header, value] of known) this.link.send(`${header} ${value}`);
  }

  number(header: string): Promise<number> {
    return this.link.number(`${header}?`);
  }

  /** Sets a number, and gives what became of it. */
  setNumber(header: string, value: number): Promise<number> {
    this.set([header, Number(value.toPrecision(12))]);
    return this.number(header);
  }

  /** The first of some settings that does not read back, with what it reads. */
  async mismatch(settings: readonly Setting[]): Promise<[Setting, string] | undefined> {
    for (const setting of settings.filter(([header]) => this.has(header))) {
      const [header, ...values] = setting;
      const reply = await this.link.text(`${header}?`);
      if (!values.some((value) => means(reply, value))) return [setting, reply];
    }
    return undefined;
  }

  /** Whether the analyser has all of some settings, and has them so. */
  async shows(settings: readonly Setting[]): Promise<boolean> {
    return settings.every(([header]) => this.has(header)) && !(await this.mismatch(settings));
  }

  /** For settings without which no trace would mean anything. */
  async insist(settings: readonly Setting[]): Promise<void> {
    this.set(...settings);
    const [[header, value] = [], reply] = (await this.mismatch(settings)) ?? [];
    if (reply === undefined) return;
    const [error] = await this.errors();
    throw new LimitlineError(
      `${this.link.name} refused ${header} ${value}${error ? ` (${error})` : ''}, and stays at ${printable(reply)}. Preset it and try again, or report this with limitline doctor.`,
    );
  }

  errors(): Promise<string[]> {
    return this.errorQuery ? drainErrors(this.link, this.errorQuery) : Promise.resolve([]);
  }
}
