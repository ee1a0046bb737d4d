import { plainText } from '../../../sinks/terminal/text.js';
import type { Finding } from './visit.js';

/** So many events are kept from the start, and as many from the end. */
const KEPT_EVENTS = 1000;
const MAX_NOTES = 100;
const MAX_LINE_LENGTH = 500;

/** An instrument's or a user's text as one short line, with no control codes. */
export function printable(text: string): string {
  const cut = text.length > MAX_LINE_LENGTH ? `${text.slice(0, MAX_LINE_LENGTH)}…` : text;
  return plainText(cut);
}

export function findingLine({ check, status, message }: Finding): string {
  return `${(status === 'problem' ? 'PROBLEM' : status).padEnd(8)} ${check}: ${message}`;
}

/** All that happened in a visit, in bounded room however much an instrument says. */
export class DoctorLog {
  readonly started = new Date();
  readonly facts: string[] = [];
  readonly findings: Finding[] = [];
  private readonly startMs = performance.now();
  private readonly events: string[] = [];
  private leftOut = 0;

  /** `show` gets each fact and finding as it comes. */
  constructor(private readonly show: (line: string) => void) {}

  note(kind: string, text: string): void {
    const seconds = ((performance.now() - this.startMs) / 1000).toFixed(3);
    const line = printable(text);
    this.events.push(`${seconds.padStart(8)}  ${kind.padEnd(8)}  ${line}`);
    if (this.events.length > 2 * KEPT_EVENTS)
      this.leftOut += this.events.splice(KEPT_EVENTS, 1).length;
    if (kind !== 'fact' || this.facts.length >= MAX_NOTES || this.facts.includes(line)) return;
    this.facts.push(line);
    this.show(line);
  }

  report({ check, status, message }: Finding): void {
    const found = { check, status, message: printable(message) };
    const isRepeat = this.findings.some((each) => findingLine(each) === findingLine(found));
    if (isRepeat || this.findings.filter((each) => each.check === check).length >= MAX_NOTES)
      return;
    this.findings.push(found);
    this.show(findingLine(found));
  }

  /** Each with its time in seconds from the start. */
  exchanges(): string[] {
    const cut = this.leftOut > 0 ? [`(${this.leftOut} lines are left out here)`] : [];
    return this.events.toSpliced(KEPT_EVENTS, 0, ...cut);
  }
}
