// The kinds of command that the makers' tables are built from, and the commands that they share.

import type { Condition, Machine } from './machine.js';
import { clamp, fromDbm, offsetOf, spanOf, toDbm, type Panel } from './panel.js';
import {
  block,
  boolean,
  keyword,
  quantity,
  ScpiError,
  shortForm,
  spelled,
  type Message,
} from './scpi.js';

/** A message on its way through a machine. */
export interface Call extends Message {
  machine: Machine;
  panel: Panel;
  /** The number in the header's `#`. */
  suffix: number;
}

export interface Command {
  header: string;
  set?(call: Call): void | Promise<void>;
  get?(call: Call): string | Promise<string>;
}

/** A setting's name on the panel. A `#` in it stands for the header's suffix. */
type Key = string | ((panel: Panel) => string);

function keyOf(key: Key, { panel, suffix }: Call) {
  const name = typeof key === 'string' ? key.replace('#', String(suffix)) : key(panel);
  if (!(name in panel)) throw new ScpiError(-114, 'Header suffix out of range');
  return name;
}

interface Hooks<T> {
  /** Runs before the value is stored. It throws to refuse it, or returns one to store instead. */
  take?(value: T, call: Call): T | undefined;
  /** Runs after it is stored. */
  after?(call: Call): void;
}

function store<T>(key: Key, value: T, call: Call, { take, after }: Hooks<T>) {
  const name = keyOf(key, call);
  call.panel[name] = take?.(value, call) ?? value;
  after?.(call);
}

export function flag(header: string, key: Key, hooks: Hooks<boolean> = {}): Command {
  return {
    header,
    set: (call) => store(key, boolean(call.values[0]), call, hooks),
    get: (call) => (call.panel[keyOf(key, call)] ? '1' : '0'),
  };
}

/** `aliases` are other words for a choice, and `replies` are where it does not answer in short form. */
export function choice(
  header: string,
  key: Key,
  words: string,
  options: Hooks<string> & Partial<Record<'aliases' | 'replies', Record<string, string>>> = {},
): Command {
  const { aliases = {}, replies = {} } = options;
  return {
    header,
    set(call) {
      const word = keyword(call.values[0], words);
      store(key, aliases[word] ?? word, call, options);
    },
    get(call) {
      const word = call.panel[keyOf(key, call)];
      return replies[word] ?? word;
    },
  };
}

/** Replies for a model that answers with the long form of each word. */
export const longForms = (words: string) =>
  Object.fromEntries(words.split('|').map((word) => [shortForm(word), word]));

type Range = [low: number, high: number];

interface Numeric {
  range(call: Call): Range;
  read(call: Call): number;
  write(value: number, call: Call): void;
  whole?: boolean;
  /** Overrides the model's rule on `MIN` and `MAX`. */
  hasLimitWords?: boolean;
}

export function numeric(header: string, setting: Numeric): Command {
  const limitNamed = (call: Call) => {
    const word = spelled(call.values[0], 'MINimum|MAXimum');
    if (!word || !(setting.hasLimitWords ?? call.machine.model.hasLimitWords)) return undefined;
    return setting.range(call)[word === 'MINimum' ? 0 : 1];
  };
  return {
    header,
    set(call) {
      const { machine, values, text } = call;
      const asked = limitNamed(call) ?? quantity(values[0]).number;
      const value = clamp(asked, ...setting.range(call));
      if (Math.abs(value - asked) > 1e-9 * Math.abs(asked)) {
        const error = new ScpiError(-222, 'Data out of range');
        if (machine.model.outOfRange === 'ignore-and-queue') throw error;
        if (machine.model.outOfRange === 'clamp-and-queue') machine.fail(error, text);
      }
      setting.write(setting.whole ? Math.round(value) : value, call);
    },
    get(call) {
      const value = call.values.length > 0 ? limitNamed(call) : setting.read(call);
      if (value === undefined) throw new ScpiError(-108, 'Parameter not allowed');
      return setting.whole ? call.machine.model.whole(value) : call.machine.model.real(value);
    },
  };
}

export function number(
  header: string,
  key: string,
  range: Range | Numeric['range'],
  options: Hooks<number> & { whole?: boolean } = {},
): Command {
  return numeric(header, {
    whole: options.whole,
    range: typeof range === 'function' ? range : () => range,
    read: (call) => call.panel[keyOf(key, call)],
    write: (value, call) => store(key, value, call, options),
  });
}

/** A number and its `:AUTO` switch, which a value turns off. */
export function coupled(
  header: string,
  key: 'rbwHz' | 'vbwHz' | 'sweepSeconds' | 'attenuationDb',
  range: Range | Numeric['range'],
  options: Pick<Hooks<number>, 'take'> & { whole?: boolean } = {},
): Command[] {
  const auto = `${key.replace(/Hz$/, '')}Auto`;
  const after = ({ panel }: Call) => void (panel[auto] = false);
  const take = (on: boolean, { panel, machine }: Call) =>
    on && !(key === 'sweepSeconds' && machine.model.ownZeroSpanTime && spanOf(panel) === 0);
  return [
    number(header, key, range, { ...options, after }),
    flag(`${header}:AUTO`, auto, { take }),
  ];
}

export const rbwRange = ({ machine: { model }, panel }: Call): Range => [
  1,
  Math.max(model.widestRbwHz, ...(model.rbws?.(panel) ?? [])),
];

export function attenuation(header: string, whole = false): Command[] {
  return coupled(header, 'attenuationDb', ({ machine }) => [0, machine.model.attenuation.mostDb], {
    whole,
    take(db, { machine }) {
      const { stepDb } = machine.model.attenuation;
      return Math.ceil(db / stepDb) * stepDb;
    },
  });
}

/** Start, stop, centre and span. Each moves the others as little as it can. */
export function frequencies({ whole = false, zeroSpan = true } = {}): Command[] {
  const edge = (
    name: string,
    read: (panel: Panel) => number,
    place: (hz: number, call: Call) => Range,
  ) =>
    numeric(`[:SENSe]:FREQuency:${name}`, {
      whole,
      hasLimitWords: name === 'CENTer' && !zeroSpan ? true : undefined,
      range: ({ machine: { model }, panel }) => [
        model.bottomHz + panel.frequencyOffsetHz,
        model.topHz + panel.frequencyOffsetHz,
      ],
      read: ({ panel }) => read(panel) + panel.frequencyOffsetHz,
      write: (hz, call) => call.machine.setRange(...place(hz - call.panel.frequencyOffsetHz, call)),
    });
  const centerOf = (panel: Panel) => (panel.startHz + panel.stopHz) / 2;
  const around = (hz: number, spanHz: number, { machine: { model } }: Call): Range => {
    const halfHz = spanHz && Math.max(spanHz, model.leastSpanHz) / 2;
    const centerHz = clamp(hz, model.bottomHz + halfHz, model.topHz - halfHz);
    return [centerHz - halfHz, centerHz + halfHz];
  };
  return [
    edge(
      'STARt',
      (panel) => panel.startHz,
      (hz, { panel, machine: { model } }) => {
        const startHz = Math.min(hz, model.topHz - model.leastSpanHz);
        return [startHz, Math.max(panel.stopHz, startHz + model.leastSpanHz)];
      },
    ),
    edge(
      'STOP',
      (panel) => panel.stopHz,
      (hz, { panel, machine: { model } }) => {
        const stopHz = Math.max(hz, model.bottomHz + model.leastSpanHz);
        return [Math.min(panel.startHz, stopHz - model.leastSpanHz), stopHz];
      },
    ),
    // A centre near either end narrows the span.
    edge('CENTer', centerOf, (hz, call) => {
      const { bottomHz, topHz, leastSpanHz } = call.machine.model;
      const roomHz = Math.max(leastSpanHz, 2 * Math.min(hz - bottomHz, topHz - hz));
      return around(hz, Math.min(spanOf(call.panel), roomHz), call);
    }),
    numeric('[:SENSe]:FREQuency:SPAN', {
      whole,
      range: ({ machine: { model } }) => [
        zeroSpan ? 0 : model.leastSpanHz,
        model.topHz - model.bottomHz,
      ],
      read: ({ panel }) => spanOf(panel),
      write: (hz, call) => call.machine.setRange(...around(centerOf(call.panel), hz, call)),
    }),
  ];
}

export const zeroSpan: Command = {
  header: '[:SENSe]:FREQuency:SPAN:ZERO',
  set({ machine, panel }) {
    const centerHz = (panel.startHz + panel.stopHz) / 2;
    machine.setRange(centerHz, centerHz);
  },
};

export const frequencyOffset = number(
  '[:SENSe]:FREQuency:OFFSet',
  'frequencyOffsetHz',
  [-100e9, 100e9],
);

/** It is shown with the level offset, and in the current unit unless another is named. */
export function referenceLevel(header: string, [lowDbm, highDbm]: Range): Command {
  const unitOf = ({ values, isQuery, panel }: Call) =>
    (!isQuery && /(DB(M|MV|UV)|MV)$/i.exec(values[0] ?? '')?.[0].toUpperCase()) || panel.unit;
  const shown = (dbm: number, call: Call) =>
    fromDbm(unitOf(call), call.panel.ohms)(dbm + offsetOf(call.panel));
  return numeric(header, {
    range: (call) => [shown(lowDbm, call), shown(highDbm, call)],
    read: (call) => shown(call.panel.referenceDbm, call),
    write(level, call) {
      const dbm = toDbm(level, unitOf(call), call.panel.ohms) - offsetOf(call.panel);
      call.panel.referenceDbm = Math.round(dbm * 100) / 100 + 0;
    },
  });
}

export function impedance(header: string): Command {
  return number(header, 'ohms', [50, 75], { whole: true, take: (ohms) => (ohms < 63 ? 50 : 75) });
}

/** Numbered correction tables, each with a switch and its pairs of frequency and decibels. */
export function tables(header: string): Command[] {
  return [
    flag(`${header}#[:STATe]`, 'tableOn#', {
      after: ({ panel, suffix }) => void (panel.tablesOn ||= panel[`tableOn${suffix}`]),
    }),
    {
      header: `${header}#:DATA`,
      set: (call) => store('table#', numbersOf(call), call, {}),
      get: (call) => call.panel[keyOf('table#', call)].join(','),
    },
  ];
}

export const numbersOf = ({ values }: Call) => values.map((value) => quantity(value).number);

export const correctionSets = [
  flag('[:SENSe]:CORRection:CSET:ALL[:STATe]', 'tablesOn'),
  ...tables('[:SENSe]:CORRection:CSET'),
];

/** Choosing a trace's mode clears it and lets it be written again. */
export function restartTrace({ machine, panel, suffix }: Call) {
  if (`update${suffix}` in panel) panel[`update${suffix}`] = true;
  if (suffix === 1 && !['VIEW', 'BLAN'].includes(panel.traceMode1)) machine.clearTrace();
}

/** Only trace 1 is ever swept. */
export function traceOf({ machine }: Call, isFirst: boolean) {
  return isFirst ? machine.readTrace() : new Float64Array(machine.panel.points).fill(1e-20);
}

/** A trace as text, or as a block of 32-bit floats if the format is not ASCII. */
export function formatTrace(
  milliwatts: Float64Array,
  { format, byteOrder, unit, ohms }: Panel,
  text: (level: number) => string,
  separator = ',',
) {
  const inUnit = fromDbm(unit, ohms);
  const levelOf = (power: number) => inUnit(10 * Math.log10(power));
  if (format !== 'ASC') {
    const bytes = Buffer.from(Float32Array.from(milliwatts, levelOf).buffer);
    return block((byteOrder === 'NORM' ? bytes.swap32() : bytes).toString('latin1'));
  }
  const texts = new Array<string>(milliwatts.length);
  for (let n = 0; n < texts.length; n++) {
    // Most of a trace is floor, and printing a number is slow.
    texts[n] = milliwatts[n] === milliwatts[n - 1] ? texts[n - 1] : text(levelOf(milliwatts[n]));
  }
  return texts.join(separator);
}

/** A status register: its condition, and its events, which reading clears. */
export function register(header: string, bits: Partial<Record<Condition, number>>): Command[] {
  const entries = Object.entries(bits) as [Condition, number][];
  const sum = ({ machine }: Call, isSet: (condition: Condition) => boolean) =>
    machine.model.whole(entries.reduce((all, [name, bit]) => all | (isSet(name) ? bit : 0), 0));
  return [
    {
      header: `${header}:CONDition`,
      get: (call) => sum(call, (name) => call.machine.conditions.has(name)),
    },
    {
      header: `${header}[:EVENt]`,
      get: (call) => sum(call, (name) => call.machine.events.delete(name)),
    },
  ];
}

/** Bit 3 is sweeping and bit 4 is measuring. */
export const operationStatus: Command = {
  header: ':STATus:OPERation:CONDition',
  get: ({ machine }) => machine.model.whole(machine.sweeping ? 24 : 0),
};

export const errorQueue: Command = {
  header: ':SYSTem:ERRor[:NEXT]',
  get({ machine }) {
    const { code, message } = machine.queue.shift() ?? { code: 0, message: 'No error' };
    return `${machine.model.whole(code)},"${message}"`;
  },
};

export const abort: Command = { header: ':ABORt', set: ({ machine }) => machine.abort() };

/** `INIT` does nothing while the sweep is continuous. */
export const singleSweep: Command[] = [
  flag(':INITiate[1]:CONTinuous', 'continuous', {
    after: ({ machine, panel }) => void (panel.continuous && machine.abort()),
  }),
  {
    header: ':INITiate[1][:IMMediate]',
    set: ({ machine, panel }) => void (panel.continuous || machine.start()),
  },
];

const idle = ({ machine }: Call) => new Promise<void>((resolve) => machine.whenIdle(resolve));

/** IEEE 488.2. `*OPC?` and `*WAI` hold up all that follows them on their connection. */
export const common: Command[] = [
  { header: '*IDN', get: ({ machine }) => machine.model.identity },
  { header: '*RST', set: ({ machine }) => machine.preset() },
  { header: '*WAI', set: idle },
  {
    header: '*OPC',
    set: ({ machine }) => machine.whenIdle(() => (machine.eventStatus |= 1)),
    get: (call) => idle(call).then(() => '1'),
  },
  {
    header: '*CLS',
    set({ machine }) {
      machine.queue.length = machine.eventStatus = 0;
      machine.events.clear();
    },
  },
  {
    header: '*ESR',
    get({ machine }) {
      const status = machine.eventStatus;
      machine.eventStatus = 0;
      return machine.model.whole(status);
    },
  },
];
