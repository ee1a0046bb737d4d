import type { Observable } from 'rxjs';
import type { InputOptions } from '../../../sources/input.js';
import type { CalibrateOptions } from '../../../src/calibration/calibration.js';
import type { EngineOptions } from '../../../src/engines/engine.js';
import type { LimitClass } from '../../../src/model/limit-class.js';

/** One line of the doctor's answer. That of a `problem` ends in its remedy. */
export interface Finding {
  readonly check: string;
  readonly status: 'ok' | 'problem' | 'skipped';
  readonly message: string;
}

/** What an examination is given. If the instrument fails, it reports on what came before, and then throws. */
export interface Visit {
  readonly address: string;
  /** Its transcript and its warnings go into the doctor's. */
  readonly input: InputOptions;
  readonly setup: CalibrateOptions;
  /** Absent unless the user has described the bench, or named a class. */
  readonly limits?: LimitClass;
  readonly engine: EngineOptions;
  /** Emits on Ctrl-C. An examination then has a moment to report on what it has. */
  readonly stop$: Observable<unknown>;
  report(finding: Finding): void;
}

export function finding(check: string, status: Finding['status'], message: string): Finding {
  return { check, status, message };
}
