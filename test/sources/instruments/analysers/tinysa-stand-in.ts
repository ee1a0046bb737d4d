// A tinySA on a pseudo-terminal, after erikkaashoek/tinySA (main.c, sa_cmd.c, sa_core.c, chprintf.c,
// si4432.c and si4468.c). The names in brackets are the firmware's. It has its own clock, and answers
// at once unless `realTime` is set. The filter's Gaussian shape and the losses are invented.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { randomSequence } from '../../../../sources/instruments/simulator/random.js';

/** On for the first `onSeconds` of every period. */
export interface Keying {
  periodSeconds: number;
  onSeconds: number;
}

export interface TinySaScene {
  /** With no attenuation and no LNA. The default is -160. */
  floorDbmPerHz?: number;
  lines?: { hz: number; dbm: number; keyed?: Keying }[];
  /** Like noise, at this density while they are on. */
  bands?: { fromHz: number; toHz: number; dbmPerMhz: number; keyed?: Keying }[];
}

const BOARDS = {
  basic: { text: '', ifHz: 433.8e6, loHz: 959.8e6, lowHz: 350e6 },
  ultra: { text: 'V0.4.5.1 ', ifHz: 977.4e6, loHz: 4350e6, lowHz: 800e6 },
  zs406: { text: 'V0.4.6 ', ifHz: 1070.1e6, loHz: 4350e6, lowHz: 900e6 },
  zs407: { text: 'V0.5.4 max2871', ifHz: 1070.1e6, loHz: 6300e6, lowHz: 900e6 },
};

// In tenths of a kilohertz [RBW_choices], and with their waits in microseconds [step_delay_table].
const ULTRA_FILTERS = [2, 10, 30, 100, 300, 1000, 3000, 6000, 8500];
const BASIC_FILTERS = [
  31, 32, 37, 42, 45, 49, 54, 59, 61, 72, 82, 88, 95, 106, 115, 121, 142, 162, 175, 189, 210, 227,
  240, 282, 322, 347, 377, 417, 452, 479, 562, 641, 692, 752, 832, 900, 953, 1121, 1279, 1379, 1428,
  1678, 1811, 1915, 2251, 2488, 2693, 2849, 3355, 3618, 4202, 4684, 5188, 5770, 6207,
];
// prettier-ignore
const ULTRA_WAITS = [[3000, 150], [1000, 300], [300, 400], [100, 900], [30, 1600], [10, 4000], [0, 18700]];
// prettier-ignore
const BASIC_WAITS = [[1910, 300], [1420, 350], [750, 450], [560, 650], [370, 700], [180, 1100], [90, 1700], [50, 3300], [0, 6400]];

/** After a reset into the low input [reset_settings]. */
const defaults = (ultra: boolean, stopHz: number) => ({
  mode: 'low input',
  sweeping: true,
  startHz: 0,
  stopHz,
  points: ultra ? 450 : 290,
  /** 0 is automatic. */
  rbwTenthsKhz: 0,
  attenuationDb: 0,
  autoAttenuation: true,
  lna: false,
  spur: ultra ? 'auto' : 'off',
  unit: 'dBm',
  repeat: 1,
  speed: 'normal',
  trigger: 'auto',
});

export type TinySaSettings = ReturnType<typeof defaults> & {
  ultra: boolean;
  zero: number;
  externalGainDb: number;
};

export interface TinySaQuirks {
  /** The default is `ultra`. */
  model?: keyof typeof BOARDS;
  /** As its last user left it. */
  settings?: Partial<TinySaSettings>;
  /** The whole reply to `version`. */
  version?: string;
  /** Its firmware is too old to have these commands, or these filters. */
  lacks?: string[];
  lacksFiltersTenthsKhz?: number[];
  /** Left in its line buffer by another program. */
  halfLine?: string;
  /** Spurs of its own, at its first IF only. */
  spurs?: { hz: number; dbm: number }[];
  /** Called half-way through each scan, from 1. A touch may also change `settings`. */
  duringScan?: (scan: number, settings: TinySaSettings) => 'touch' | 'hang' | 'unplug' | undefined;
  /** As older firmware does. */
  promptsAfterTouch?: boolean;
  realTime?: boolean;
  seed?: number;
}

/** `%F` [ftoaS]: a prefix and each digit past the first cost one decimal. */
function withPrefix(value: number, decimals: number) {
  const [scaled, prefix] =
    value > 1000 ? [value / 1000, 'k'] : value > 0 && value < 1 ? [value * 1000, 'm'] : [value, ''];
  const left = decimals - prefix.length - (scaled >= 100 ? 2 : scaled >= 10 ? 1 : 0);
  return `${Number(scaled.toFixed(Math.max(left, 0)))}${prefix}`;
}

const milliwatts = (dbm: number) => 10 ** (dbm / 10);

class Firmware {
  readonly settings: TinySaSettings;
  readonly commands: string[] = [];
  /** Those that it did not know, or whose arguments it refused. */
  readonly refused: string[] = [];
  /** Whether a command has asked for any output. */
  transmitted = false;
  scans = 0;
  clockSeconds = 0;
  /** The frequency and time of each point of the last scan. */
  lastScan: { hz: number; seconds: number }[] = [];
  private readonly board;
  private readonly isUltra;
  private readonly random;
  private actualRbw = 0;
  private substeps = 1;
  private stepHz = 0;

  constructor(
    private readonly scene: TinySaScene,
    private readonly quirks: TinySaQuirks,
    private readonly write: (text: string) => void,
    private readonly unplug: () => void,
  ) {
    this.board = BOARDS[quirks.model ?? 'ultra'];
    this.isUltra = quirks.model !== 'basic';
    this.random = randomSequence(quirks.seed ?? 1);
    this.settings = {
      ...defaults(this.isUltra, this.board.lowHz),
      ultra: false,
      zero: this.isUltra ? 174 : 128,
      externalGainDb: 0,
      ...quirks.settings,
    };
    this.setSweep(this.settings.startHz, this.settings.stopHz);
    this.updateRbw();
  }

  /** [set_sweep_frequency, update_min_max_freq] */
  private setSweep(startHz: number, stopHz: number) {
    const { settings, board } = this;
    const [least, most] = settings.mode.startsWith('high')
      ? [240e6, 959e6]
      : [0, settings.ultra ? 3 * board.loHz - 977.4e6 : board.lowHz];
    const clamp = (hz: number) => Math.min(Math.max(hz, least), most);
    settings.stopHz = clamp(stopHz);
    settings.startHz = Math.min(clamp(startHz), settings.stopHz);
    this.stepHz = Math.floor((settings.stopHz - settings.startHz) / (settings.points - 1));
  }

  /** [update_rbw] */
  private updateRbw() {
    const { settings, isUltra } = this;
    this.substeps = 1;
    this.actualRbw = 1;
    if (settings.mode.endsWith('output')) return;
    const step = this.stepHz > 0 ? Math.floor(this.stepHz / 100) : 3000;
    let wish = Math.min(settings.rbwTenthsKhz || 2 * step, isUltra ? 8500 : 6000);
    if (!isUltra && settings.spur === 'on' && wish > 3000) wish = 2500;
    const filters = (isUltra ? ULTRA_FILTERS : BASIC_FILTERS).filter(
      (filter) => !this.quirks.lacksFiltersTenthsKhz?.includes(filter),
    );
    this.actualRbw = filters.find((filter) => wish <= filter) ?? filters[filters.length - 1];
    const density = { normal: 2, precise: 4, fast: 1, noise: 0 }[settings.speed] ?? 2;
    if (this.stepHz > 0) this.substeps = Math.max(1, Math.ceil((density * step) / this.actualRbw));
  }

  /** What the filter passes of the scene at one frequency, now. */
  private heard(hz: number, lines = this.scene.lines ?? [], bands = this.scene.bands ?? []) {
    const rbwHz = 100 * this.actualRbw;
    const isOn = (keyed?: Keying) =>
      !keyed || this.clockSeconds % keyed.periodSeconds < keyed.onSeconds;
    let [steady, noise] = [0, 0];
    for (const line of lines) {
      if (isOn(line.keyed))
        steady += milliwatts(line.dbm) * 2 ** -(((2 * (line.hz - hz)) / rbwHz) ** 2);
    }
    for (const band of bands) {
      if (isOn(band.keyed) && band.fromHz <= hz && hz <= band.toHz)
        noise += (milliwatts(band.dbmPerMhz) * rbwHz) / 1e6;
    }
    return { steady, noise };
  }

  /** One reading of the RSSI, in dBm. The second of spur removal moves the image and the spurs. */
  private read(hz: number, second: boolean, settled: boolean) {
    const { settings, board } = this;
    const unfiltered = settings.ultra && hz > board.lowHz - 100e6;
    const deaf = settings.mode !== 'low input' || !settled || (!unfiltered && hz > board.lowHz);
    const parts = deaf ? [] : [this.heard(hz)];
    if (unfiltered) {
      const below = hz + board.ifHz > board.loHz;
      const otherSide = second && hz > 2430e6 && hz + board.ifHz < board.loHz - 300e6;
      const ifHz = board.ifHz + (second && !otherSide ? 1.3e6 : 0);
      parts.push(this.heard(below || otherSide ? hz - 2 * ifHz : hz + 2 * ifHz));
    }
    if (!second) parts.push(this.heard(hz, this.quirks.spurs ?? [], []));
    const floorDbmPerHz =
      (this.scene.floorDbmPerHz ?? -160) + settings.attenuationDb - (settings.lna ? 15 : 0);
    const steady = parts.reduce((sum, part) => sum + part.steady, 0);
    const floor = milliwatts(floorDbmPerHz) * 100 * this.actualRbw;
    const noise = parts.reduce((sum, part) => sum + part.noise, floor);
    const drawn = -noise * Math.log(1 - this.random());
    const beat = 2 * Math.sqrt(steady * drawn) * Math.cos(2 * Math.PI * this.random());
    const dbm = Math.round(20 * Math.log10(steady + drawn + beat)) / 2;
    if (this.isUltra && settings.unit === 'RAW') return dbm - settings.attenuationDb - 9;
    return dbm - settings.externalGainDb;
  }

  /** [perform] */
  private point(hz: number, index: number) {
    const { settings, substeps, stepHz } = this;
    const twice =
      settings.spur === 'on' ||
      (settings.spur === 'auto' && settings.ultra && hz > this.board.lowHz - 100e6);
    const waits = this.isUltra ? ULTRA_WAITS : BASIC_WAITS;
    const waitUs = stepHz > 0 ? (waits.find(([least]) => this.actualRbw >= least)?.[1] ?? 0) : 0;
    const fromBuffer = stepHz === 0 && !twice && index < settings.points;
    const one = (at: number, second: boolean) => {
      this.clockSeconds += 1e-6 * (fromBuffer ? 10 : waitUs + 127);
      return this.read(at, second, !(this.isUltra && twice && waitUs === 0));
    };
    let dbm = -150;
    for (let t = 0; t < substeps; t++) {
      const at = hz + ((t - (substeps - 1) / 2) * stepHz) / substeps;
      dbm = Math.max(dbm, twice ? Math.min(one(at, false), one(at, true)) : one(at, false));
    }
    return dbm;
  }

  /** [cmd_scanraw] Gives whether a prompt follows. */
  private async scanRaw(startHz: number, stopHz: number, points: number) {
    const { settings, quirks } = this;
    const screenStepHz = this.stepHz;
    const step = Math.fround(Math.floor((stopHz - startHz) / points));
    this.stepHz = step;
    this.updateRbw();
    this.scans++;
    this.lastScan = [];
    if (step === 0 && settings.trigger !== 'auto') await new Promise(() => {});
    let [buffer, touched, sentAt] = ['{', false, this.clockSeconds];
    for (let i = 0; i < points; i++) {
      const event = i === points >> 1 && quirks.duringScan?.(this.scans, settings);
      if (event === 'unplug') this.unplug();
      if (event === 'hang' || event === 'unplug') await new Promise(() => {});
      if ((touched = event === 'touch')) break;
      // [FREQ_IS_CW] asks about the screen's sweep, and not about this one.
      const hz = startHz + (settings.startHz === settings.stopHz ? 0 : Math.fround(step * i));
      const value = Math.round(32 * (this.point(hz, i) + settings.zero));
      this.lastScan.push({ hz, seconds: this.clockSeconds });
      buffer += `x${String.fromCharCode(value & 0xff, (value >> 8) & 0xff)}`;
      if (buffer.length < 60) continue;
      if (quirks.realTime) await sleep(1000 * (this.clockSeconds - sentAt));
      this.write(buffer);
      [buffer, sentAt] = ['', this.clockSeconds];
    }
    this.write(`${buffer}}`);
    this.stepHz = screenStepHz;
    return !touched || quirks.promptsAfterTouch;
  }

  /** The reply's lines, or undefined for a command that it lacks. */
  private reply(name: string, args: string[]): string[] | undefined {
    const { settings, isUltra } = this;
    const [word] = args;
    const value = Number.parseFloat(word);
    const done = (change: Partial<TinySaSettings>) => (Object.assign(settings, change), []);
    const choose = (choices: string, change: Partial<TinySaSettings>) =>
      choices.split('|').includes(word) ? done(change) : [`usage: ${name} ${choices}`];
    switch (name) {
      case 'version':
        if (this.quirks.version) return [this.quirks.version];
        return isUltra
          ? ['tinySA4_v1.4-197-gaa78ccc', `HW Version:${this.board.text}`]
          : ['tinySA_v1.4-197-gaa78ccc'];
      case 'status':
        return [settings.sweeping ? 'Resumed' : 'Paused'];
      case 'pause':
      case 'resume':
        return done({ sweeping: name === 'resume' });
      case 'mode': {
        const mode = isUltra && args.length === 1 ? `low ${word}` : args.join(' ');
        if (!(isUltra ? /^low (in|out)put$/ : /^(low|high) (in|out)put$/).test(mode))
          return ['usage: mode [low] input|output'];
        this.transmitted ||= mode.endsWith('output');
        if (mode === settings.mode) return [];
        done({ ...defaults(isUltra, 0), mode, attenuationDb: mode === 'high input' ? 0 : 30 });
        this.setSweep(0, mode.startsWith('high') ? Infinity : this.board.lowHz);
        return [];
      }
      case 'output':
      case 'caloutput':
        this.transmitted ||= word !== 'off';
        return [];
      case 'sweep':
        if (!word) return [`${settings.startHz} ${settings.stopHz} ${settings.points}`];
        if (Number.isNaN(value)) return choose('normal|precise|fast|noise', { speed: word });
        if (args[2]) settings.points = Number(args[2]);
        this.setSweep(value, Number(args[1] ?? 0) || Math.max(settings.stopHz, value));
        return [];
      case 'rbw': {
        const tenths = word === 'auto' ? 0 : Math.trunc(Math.fround(10 * Math.fround(value)));
        if (word !== 'auto' && !(value >= 0.2 && value <= (isUltra ? 850 : 600))) {
          const usage = `usage: rbw ${isUltra ? '0.2..850' : '2..600'}|auto`;
          return [usage, `${withPrefix(100 * this.actualRbw, 1)}Hz`];
        }
        if (tenths === settings.rbwTenthsKhz) return [];
        settings.rbwTenthsKhz = tenths;
        this.updateRbw();
        return [];
      }
      case 'attenuate': {
        const shown = withPrefix(settings.attenuationDb, 2).padStart(4);
        if (!word) return ['usage: attenuate 0..31|auto', shown];
        const none = settings.lna || settings.mode === 'high input';
        if (
          word === 'auto' ? settings.autoAttenuation : Math.trunc(value) === settings.attenuationDb
        )
          return [];
        const db = word === 'auto' ? 30 : Math.min(Math.max(Math.trunc(value), 0), 31.5);
        return done({ autoAttenuation: word === 'auto', attenuationDb: none ? 0 : db });
      }
      case 'spur':
        return choose(isUltra ? 'off|on|auto' : 'off|on', { spur: word });
      case 'lna':
        return isUltra ? choose('off|on', { lna: word === 'on' }) : undefined;
      case 'ultra':
        return isUltra ? choose('off|on', { ultra: word === 'on' }) : undefined;
      case 'trace':
        if (!word) return [`1: ${settings.unit} -10.000000000 10.000000000 `];
        return choose('dBm|dBmV|dBuV|RAW|V|Vpp|W', { unit: word });
      case 'zero':
        return word ? done({ zero: value }) : ['usage: zero {level}', `${settings.zero}dBm`];
      case 'ext_gain':
        return word ? done({ externalGainDb: value }) : ['usage: ext_gain -100.0..+100.0'];
      case 'repeat':
        return done({ repeat: value || 1 });
      case 'scanraw':
        return args.length < 2
          ? ['usage: scanraw {start(Hz)} {stop(Hz)} [points] [options]']
          : ['frequency range is invalid'];
      default:
        return undefined;
    }
  }

  /** [VNAShell_executeLine] */
  private async execute(line: string) {
    this.commands.push(line);
    const [name, ...args] = line.trim().split(/\s+/);
    const known = !this.quirks.lacks?.includes(name);
    const [startHz, stopHz, points = this.settings.points] = args.map(Number);
    if (known && name === 'scanraw' && startHz <= stopHz) {
      if (await this.scanRaw(startHz, stopHz, points)) this.write('ch> ');
      return;
    }
    const reply = known ? this.reply(name, args) : undefined;
    if (!reply || (args.length > 0 && reply.length > 0)) this.refused.push(line);
    this.write(`${(reply ?? [`${name}?`]).map((text) => `${text}\r\n`).join('')}ch> `);
    if (this.settings.sweeping) this.updateRbw();
  }

  /** [VNAShell_readLine] It reads nothing while a command runs. */
  async run(input: AsyncIterable<Buffer>) {
    // The banner waits in its USB buffer until the host reads.
    let banner = '\r\ntinySA Shell\r\nch> ';
    let line = this.quirks.halfLine ?? '';
    for await (const chunk of input) {
      this.write(banner);
      banner = '';
      for (const character of chunk.toString('latin1')) {
        if (character === '\r') {
          this.write('\r\n');
          await this.execute(line);
          line = '';
        } else if (character >= ' ' && line.length < 47) {
          this.write(character);
          line += character;
        }
      }
    }
  }
}

/** Lasts as long as the test. Needs `socat`. */
export async function startTinySa(scene: TinySaScene = {}, quirks: TinySaQuirks = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'tinysa-'));
  const path = join(folder, 'port');
  const socat = spawn('socat', ['-d', '-d', `pty,raw,echo=0,link=${path}`, 'stdio']);
  const unplug = () => void socat.kill('SIGKILL');
  onTestFinished(() => {
    unplug();
    rmSync(folder, { recursive: true, force: true });
  });
  await once(socat, 'spawn');
  await new Promise<void>((resolve, reject) => {
    let log = '';
    socat.once('exit', () => reject(new Error(`socat failed: ${log}`)));
    socat.stderr.on('data', (text) => {
      if ((log += String(text)).includes('starting data transfer loop')) resolve();
    });
  });
  socat.stdin.on('error', () => {});
  const state = new Firmware(scene, quirks, (text) => socat.stdin.write(text, 'latin1'), unplug);
  void state.run(socat.stdout);
  return { address: `tinysa:${path}`, path, state, unplug };
}
