// A spectrum analyser on loopback, built from its maker's manuals and never from our client.

import { once } from 'node:events';
import { createServer, type AddressInfo, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import type { Command } from './commands.js';
import { keysight } from './keysight.js';
import { Machine, type RunQuirks } from './machine.js';
import type { Limits } from './panel.js';
import { rigolDsa, rigolRsa } from './rigol.js';
import { rohdeSchwarz } from './rohde-schwarz.js';
import type { Scene } from './scene.js';
import {
  headerPattern,
  parse,
  ScpiError,
  settingsConflict,
  undefinedHeader,
  type Message,
} from './scpi.js';
import { siglent } from './siglent.js';
import { spike } from './spike.js';

export type { Run } from './machine.js';
export type { Line, Scene, WideEmission } from './scene.js';

const MODELS = {
  keysight,
  'rohde-schwarz': rohdeSchwarz,
  siglent,
  'rigol-dsa': rigolDsa,
  'rigol-rsa': rigolRsa,
  spike,
};

export type ModelName = keyof typeof MODELS;
export const MODEL_NAMES = Object.keys(MODELS) as ModelName[];

export interface Quirks extends Partial<Limits>, RunQuirks {
  /** What the last user left, as a line of commands. */
  left?: string;
  /**
   * Commands that it refuses however they are spelled: `SWE:POIN` with any value, `DET RMS` with
   * that one, or the query `FREQ:OFFS?`, which then goes unanswered.
   */
  refuses?: string | string[];
  /** These strike once, as the next run begins, so the earlier runs can all be read. */
  silentAfterRuns?: number;
  dropAfterRuns?: number;
  /** It then comes back by itself. */
  backAfterMilliseconds?: number;
  /** Siglent's telnet port: a welcome, and a prompt with a NUL after each reply. */
  telnet?: boolean;
  port?: number;
}

/** The branches that exist in every mode. The rest need the spectrum mode. */
const IN_ANY_MODE = /^(\*|:(INSTrument|SYSTem|STATus|INITiate|ABORt|FORMat))/;

/** Gives a function that carries out a line and returns its replies. */
function interpreter(machine: Machine, refuses: string[]) {
  const table = machine.model.commands.map((command) => ({
    command,
    pattern: headerPattern(command.header),
  }));
  const find = ({ header }: Message) => {
    for (const { command, pattern } of table) {
      const match = pattern.exec(header);
      if (match) return { command, suffix: Number(match[1] || 1) };
    }
    throw undefinedHeader();
  };
  const refusals = refuses.flatMap(parse).map((message) => ({ ...message, ...find(message) }));
  const isRefused = (command: Command, { isQuery, values: [value = ''] }: Message) =>
    refusals.some(
      ({ values: [refused = ''], ...refusal }) =>
        refusal.command === command &&
        refusal.isQuery === isQuery &&
        value.toUpperCase().startsWith(refused.toUpperCase()),
    );

  async function carryOut(message: Message, refusing: boolean) {
    const { command, suffix } = find(message);
    const handler = message.isQuery ? command.get : command.set;
    const exists = machine.inSpectrumMode || IN_ANY_MODE.test(command.header);
    if (!handler || !exists) throw undefinedHeader();
    if (refusing && isRefused(command, message)) {
      throw message.isQuery ? undefinedHeader() : settingsConflict();
    }
    const reply = await handler({ ...message, machine, panel: machine.panel, suffix });
    if (!message.isQuery) machine.changed();
    return reply;
  }

  return async (line: string, refusing = true) => {
    const replies: string[] = [];
    for (const message of parse(line)) {
      try {
        const reply = await carryOut(message, refusing);
        if (typeof reply === 'string') replies.push(reply);
      } catch (error) {
        if (!(error instanceof ScpiError)) throw error;
        machine.fail(error, message.text);
        // After an error of syntax the rest of the line is lost.
        if (error.code > -200) break;
      }
    }
    return replies;
  };
}

export async function startAnalyser(name: ModelName, scene: Scene = {}, quirks: Quirks = {}) {
  const model = MODELS[name](quirks);
  const machine = new Machine(model, scene, quirks);
  const execute = interpreter(machine, [quirks.refuses ?? []].flat());
  await execute(quirks.left ?? '', false);
  if (machine.errors.length > 0) throw new Error(`The ${name} refused: ${machine.errors[0]}`);
  machine.sweep(1);

  const received: string[] = [];
  const sockets = new Set<Socket>();
  let silent = false;
  let backTimer: NodeJS.Timeout | undefined;

  function serve(socket: Socket) {
    sockets.add(socket.on('error', () => {}).on('close', () => sockets.delete(socket)));
    const prompt = quirks.telnet ? '>>\0' : '';
    const [, product] = model.identity.split(',');
    if (quirks.telnet) socket.write(`Welcome to the SCPI instrument 'Siglent ${product}'\r\n>>`);
    // Lines are taken in turn, so one that waits holds up the rest.
    let turn = Promise.resolve();
    createInterface({ input: socket })
      .on('error', () => {})
      .on('line', (line) => {
        turn = turn.then(async () => {
          if (silent) return;
          received.push(line);
          const replies = await execute(line);
          if (replies.length === 0 || silent || !socket.writable) return;
          socket.write(`${replies.join(';')}\n${prompt}`, 'latin1');
        });
      });
  }

  const server = createServer({ noDelay: true }, serve);
  await once(server.listen(quirks.port ?? 0, '127.0.0.1'), 'listening');
  const { port } = server.address() as AddressInfo;

  function drop() {
    silent = true;
    server.close();
    for (const socket of sockets) socket.destroy();
  }

  async function comeBack() {
    silent = false;
    if (!server.listening) await once(server.listen(port, '127.0.0.1'), 'listening');
  }

  machine.onRun = (run) => {
    if (run - 1 === quirks.dropAfterRuns) drop();
    else if (run - 1 === quirks.silentAfterRuns) silent = true;
    else return;
    if (quirks.backAfterMilliseconds === undefined) return;
    backTimer = setTimeout(comeBack, quirks.backAfterMilliseconds);
  };

  return {
    address: `scpi://127.0.0.1:${port}`,
    port,
    /** Everything that a user could see on the panel, and the format of its data. */
    settings: () => structuredClone(machine.panel),
    errors: machine.errors,
    runs: machine.runs,
    /** Every line that it was sent. */
    received,
    /** The time that its finished runs would have taken. */
    clockSeconds: () =>
      machine.runs
        .filter(({ state }) => state === 'done')
        .reduce((sum, run) => sum + run.sweeps * run.sweepSeconds, 0),
    /** Cuts every link and stops listening. */
    drop,
    /** Answers again on the same port, with its settings as they were. */
    comeBack,
    close() {
      clearTimeout(backTimer);
      drop();
      machine.abort();
    },
  };
}

export type StandIn = Awaited<ReturnType<typeof startAnalyser>>;
