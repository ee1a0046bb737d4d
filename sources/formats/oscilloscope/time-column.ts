import { LimitlineError } from '../../../src/errors.js';
import { BLANK } from '../../text/line-parser.js';
import type { Batch } from '../../text/table-scanner.js';
import { MAX_SEGMENTS } from '../containers/checks.js';

/** A time may be this share of a step off its line, besides its rounding. */
const JITTER_STEPS = 0.02;
/** Some scopes work their times out in float32, and then print more digits than that has. */
const FLOAT32_EPSILON = 2 ** -23;
/** A jump after fewer even steps than this is an uneven step, not the end of a segment. */
const MIN_SEGMENT_ROWS = 16;

/**
 * Checks in one pass that rounded times lie on a straight line. Row n of a segment allows the
 * steps (tₙ − t₀ ± tolerance) / n; the steps are even as long as all those ranges overlap.
 * Everything is in the column's own unit.
 */
export class TimeColumn {
  /** The rows, from 0, at which a later segment starts. */
  readonly joins: number[] = [];
  /** Times repeat: they are printed more coarsely than the step. */
  coarse = false;
  private lowStep = 0;
  private highStep = Infinity;
  private rows = 0;
  private startRow = 0;
  private startTime = 0;
  private startError = 0;
  private lastTime = 0;
  private longest = { steps: 0, span: 0 };
  private finestQuantum = Infinity;
  private mostCounts = 1;

  constructor(private readonly name: string) {}

  /** From the whole span of the longest segment, which rounding disturbs least. */
  get step(): number {
    this.endSegment();
    const { steps, span } = this.longest;
    if (span > 0) return span / steps;
    throw new LimitlineError(
      `The times in ${this.name} do not advance, so they give no rate. Save them with more digits, or remove them and give --rate.`,
    );
  }

  /** How far the rounding leaves the step open, as a share of it. */
  get uncertainty(): number {
    return (this.highStep - this.lowStep) / 2 / this.step;
  }

  allows(step: number): boolean {
    return step >= this.lowStep && step <= this.highStep;
  }

  add({ count, values: [times], quanta, lines }: Batch): void {
    this.learnPrecision(times, quanta, count);
    for (let i = 0; i < count; i++, this.rows++) {
      const time = times[i];
      if (!(Math.abs(time) < BLANK)) {
        throw new LimitlineError(
          `${this.name} has no time on line ${lines[i]}. Mend or remove that line.`,
        );
      }
      // Printed without its trailing zeros, as 0 or 1e-06, a time is finer than it looks.
      const usual = Math.max(this.finestQuantum, (10 * Math.abs(time)) / this.mostCounts);
      const error = Math.min(quanta[i], usual) / 2;
      if (this.rows === 0 || !this.fits(time, error)) this.startSegment(time, error, lines[i]);
      this.lastTime = time;
    }
  }

  private learnPrecision(times: Float64Array, quanta: Float64Array, count: number): void {
    for (let i = 0; i < count; i++) {
      if (quanta[i] < this.finestQuantum) this.finestQuantum = quanta[i];
      const size = Math.abs(times[i]);
      if (size > this.mostCounts * quanta[i]) this.mostCounts = size / quanta[i];
    }
  }

  private fits(time: number, error: number): boolean {
    const perStep = 1 / (this.rows - this.startRow);
    const step = (time - this.startTime) * perStep;
    const size = Math.max(Math.abs(time), Math.abs(this.startTime));
    const arithmetic = Math.min(size * FLOAT32_EPSILON, 2 * step) + size * 4 * Number.EPSILON;
    const slack = (error + this.startError + arithmetic + JITTER_STEPS * step) * perStep;
    if (time < this.lastTime || step - slack > this.highStep || step + slack < this.lowStep)
      return false;
    if (step - slack > this.lowStep) this.lowStep = step - slack;
    if (step + slack < this.highStep) this.highStep = step + slack;
    if (time === this.lastTime) this.coarse = true;
    return true;
  }

  private startSegment(time: number, error: number, line: number): void {
    if (this.rows > 0) {
      const jump = time - this.lastTime;
      const long = this.rows - this.startRow >= MIN_SEGMENT_ROWS;
      if (!long || (jump >= 0 && jump < 1.5 * this.lowStep) || this.joins.length >= MAX_SEGMENTS) {
        throw new LimitlineError(
          `The time steps of ${this.name} are uneven at line ${line}, as in a circuit simulator's output, so it has no sample rate.\n` +
            'Export it with one fixed step, in rising order.',
        );
      }
      this.endSegment();
      this.joins.push(this.rows);
    }
    [this.startRow, this.startTime, this.startError] = [this.rows, time, error];
  }

  private endSegment(): void {
    const steps = this.rows - 1 - this.startRow;
    if (steps > this.longest.steps) this.longest = { steps, span: this.lastTime - this.startTime };
  }
}
