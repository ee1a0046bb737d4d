import { Subject } from 'rxjs';
import type { Controls } from '../../sinks/websocket/to-websocket.js';
import { CLASSES } from '../../src/limits/classes.js';
import type { LimitClass } from '../../src/model/limit-class.js';

/** The measurement's own classes, then the built-in ones that its unit suits. */
export function classChoices(own: readonly LimitClass[]): LimitClass[] {
  const suits = ({ id, unit }: LimitClass): boolean =>
    unit === own[0].unit && !own.some((each) => each.id === id);
  return [...own, ...CLASSES.filter(suits)];
}

/** Carries clients' commands from `toWebSocket` to `measure`. */
export class Remote {
  readonly commands = {
    reset$: new Subject<void>(),
    class$: new Subject<LimitClass>(),
    release$: new Subject<void>(),
  };
  readonly controls: Controls;

  constructor(classes: readonly LimitClass[]) {
    const { reset$, class$, release$ } = this.commands;
    this.controls = {
      reset: () => reset$.next(),
      // The server lets through only the ids of the choices.
      class: (id) => class$.next(classChoices(classes).filter((each) => each.id === id)[0]),
      release: () => release$.next(),
    };
  }
}
