import type { Result } from '../../src/model/result.js';
import { worstOf } from '../../src/model/status.js';
import type { InputHealth } from '../../src/protocol/messages.js';
import { asOfNow, statusKey } from '../live-status.js';
import { statusLine, viewBody, type ViewLine } from './live-view-text.js';
import { penFor } from './paint.js';
import { plainText } from './text.js';

export type Terminal = Pick<NodeJS.WriteStream, 'isTTY' | 'columns' | 'rows' | 'write'>;

const REDRAW_MS = 250;
const CLEAR_BELOW = '\r\x1b[J';

/** On a terminal, a few lines that are redrawn in place. On a pipe, a line for each change of status. */
export class LiveView {
  private readonly timer?: NodeJS.Timeout;
  private results: readonly Result[] = [];
  private health: InputHealth = { state: 'starting' };
  private status = '';

  constructor(private readonly terminal: Terminal) {
    if (terminal.isTTY && process.env.TERM !== 'dumb') {
      this.timer = setInterval(() => this.redraw(), REDRAW_MS);
    }
  }

  private get shown(): Result | undefined {
    return this.results.length > 0 ? worstOf(asOfNow(this.results, this.health)) : undefined;
  }

  /** One for each class. The worst is shown. */
  setResults(results: readonly Result[]): void {
    this.results = results;
    this.logChange();
  }

  setHealth(health: InputHealth): void {
    this.health = health;
    this.logChange();
  }

  /** Wipes the view, so that the summary takes its place. */
  close(): void {
    clearInterval(this.timer);
    if (this.timer) this.terminal.write(CLEAR_BELOW);
  }

  private logChange(): void {
    if (this.timer || this.health.state === 'starting') return;
    const shown = this.shown;
    if (!shown || statusKey(shown) === this.status) return;
    this.status = statusKey(shown);
    this.terminal.write(`${new Date().toISOString()}  ${plainText(statusLine(shown))}\n`);
  }

  /** The cursor rests on a blank line above the view, so a warning from elsewhere lands there. */
  private redraw(): void {
    const shown = this.shown;
    const width = (this.terminal.columns || 80) - 1;
    const top: ViewLine = shown
      ? [` ${plainText(statusLine(shown))}`, shown.verdict]
      : [' WAITING'];
    const pen = penFor({});
    const lines = [top, ...viewBody(shown, this.health, width)]
      .slice(0, Math.max(1, (this.terminal.rows || 24) - 2))
      .map(([text, status]) =>
        status ? pen.paint(status, text.slice(0, width)) : text.slice(0, width),
      );
    this.terminal.write(`${CLEAR_BELOW}\n${lines.join('\n')}\r\x1b[${lines.length}A`);
  }
}
