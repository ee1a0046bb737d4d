import { LimitlineError } from '../../../src/errors.js';
import type { Reason } from '../../../src/model/result.js';
import type { Transcript } from '../../input.js';
import { drainErrors } from './error-queue.js';
import type { ScpiLink } from './link.js';

/** How a family tells of commands that it refused. */
export interface ErrorQueue {
  /** Any answer to this shows that the oscilloscope has the queue. */
  readonly query: string;
  drain(scope: Scope): Promise<string[]>;
}

export const SCPI_ERRORS: ErrorQueue = {
  query: ':SYST:ERR?',
  drain: ({ link }) => drainErrors(link),
};

/** SCPI's errors from -400 to -499 are about the fetching of replies, and refuse nothing. */
const QUERY_ERROR = /^-4\d\d\b/;

interface Settings {
  readonly identity: string;
  /** From 1. */
  readonly channel: number;
  /** What `doubt` is told is a warning, not an error. */
  readonly lenient: boolean;
  readonly transcript?: Transcript;
}

/** One connection to one channel of an oscilloscope, and what has been learnt of it. */
export class Scope {
  readonly channel: number;
  readonly model: string;
  private readonly unanswered = new Set<string>();
  private readonly facts = new Map<string, string>();
  private readonly doubts = new Map<string, Reason>();
  private errors?: ErrorQueue;

  constructor(
    readonly link: ScpiLink,
    private readonly settings: Settings,
  ) {
    this.channel = settings.channel;
    this.model = settings.identity.split(',').at(1)?.trim() ?? '';
  }

  get warnings(): Reason[] {
    return [...this.doubts.values()];
  }

  /** Tells the transcript, if this is news. */
  report(name: string, value: string): void {
    if (this.facts.get(name) !== value) this.settings.transcript?.('fact', `${name}: ${value}`);
    this.facts.set(name, value);
  }

  /** For a check that some model may fail though all is well, so the user can overrule it. */
  doubt(code: string, fault: string): void {
    const message = `${this.link.name} ${fault}, so its records may be wrong.`;
    if (this.settings.lenient) return void this.doubts.set(code + fault, { code, message });
    throw new LimitlineError(
      `${message}\nCheck --channel and its panel, or add ?checks=warn to measure all the same.`,
    );
  }

  /** A query that this model may lack. One that went unanswered is not sent again. */
  async ask(query: string): Promise<string | undefined> {
    if (this.unanswered.has(query)) return undefined;
    const reply = await this.link.textIfKnown(query, this.settings.identity);
    if (reply === undefined) this.unanswered.add(query);
    return reply;
  }

  /** The same, for a positive number. SCPI writes "not a number" as 9.9E37. */
  async askNumber(query: string): Promise<number | undefined> {
    const value = Number.parseFloat((await this.ask(query)) ?? '');
    return value > 0 && value < 9e37 ? value : undefined;
  }

  /** From now on `set` reads this queue, if the oscilloscope has it. */
  async watchErrors(queue: ErrorQueue): Promise<void> {
    this.link.send('*CLS');
    if ((await this.ask(queue.query)) !== undefined) this.errors = queue;
    this.report('Error queue', this.errors ? 'read' : 'none, so a refused command goes unseen');
  }

  /** Sends commands that the record depends on, one at a time, so that a refusal has a name. */
  async set(...commands: string[]): Promise<void> {
    // What waits there is of earlier queries that this model lacks.
    await this.errors?.drain(this);
    for (const command of commands) {
      this.link.send(command);
      const refusal = (await this.errors?.drain(this))?.find((entry) => !QUERY_ERROR.test(entry));
      if (refusal) this.doubt('command-refused', `refused ${command} (${refusal})`);
    }
  }
}
