import type { Evidence } from '../evidence/evidence.js';
import type { LimitClass } from '../model/limit-class.js';
import type { Check } from '../model/result.js';
import type { Finding } from './finding.js';
import type { MaskJudge, MaskOutcome } from './mask-judge.js';

/** What the evidence says about one check of a class. */
export interface Outcome extends Pick<Check, 'id' | 'title' | 'clause'> {
  readonly findings: readonly Finding[];
  /** What it takes, besides a capture, to measure it. */
  readonly howToMeasure?: string;
  /** For a check of levels. */
  readonly levels?: MaskOutcome & { readonly judge: MaskJudge };
}

/** Judges one check again and again, as the evidence grows. */
export type Checker = (evidence: Evidence) => Outcome;

/** The checks of one kind that a class has on a day: none, if it has no such rule. */
export type CheckKind = (limitClass: LimitClass, day: string) => Checker[];
