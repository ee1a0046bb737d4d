import { firstValueFrom, ReplaySubject, type Observable } from 'rxjs';
import { plainText } from '../../sinks/terminal/text.js';
import { SIGNALS } from './signals.js';

/** No answer is longer, so an input with no line ends fills no memory. */
const MOST_CHARACTERS = 200;

/** Read only as fast as they are asked for, so that `yes` may answer. */
async function* linesOf(input: AsyncIterable<unknown>): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of input) {
    const lines = (rest + String(chunk)).split('\n');
    rest = String(lines.pop());
    if (rest.length > MOST_CHARACTERS) [lines[lines.length], rest] = [rest, ''];
    yield* lines;
  }
  if (rest) yield rest;
}

/** Asks on standard error and reads standard input, which a person or a script may answer. */
export class Prompter {
  readonly isPerson = Boolean(process.stdin.isTTY);
  /** Ctrl-C. It also tells those who subscribe later. */
  readonly stop$: Observable<void>;
  isStopped = false;
  private readonly lines = linesOf(process.stdin);
  private readonly stop: () => void;

  constructor() {
    const stop$ = (this.stop$ = new ReplaySubject<void>(1));
    this.stop = () => {
      this.isStopped = true;
      stop$.next();
    };
    for (const signal of SIGNALS) process.once(signal, this.stop);
  }

  /** Undefined after Ctrl-C or the end of the input. A script gets whole lines, to wait for. */
  async ask(question: string): Promise<string | undefined> {
    if (this.isStopped) return undefined;
    process.stderr.write(plainText(question) + (this.isPerson ? ' ' : '\n'));
    const line = await Promise.race([this.lines.next(), firstValueFrom(this.stop$)]);
    if (line && !line.done) return line.value.trim();
    if (this.isPerson) process.stderr.write('\n');
    return undefined;
  }

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.stop);
    process.stdin.destroy();
  }
}
