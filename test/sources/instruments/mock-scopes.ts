// Replies and quirks are those that ngscopeclient/scopehal's drivers expect, unless a comment says.
import { createInterface } from 'node:readline';
import { setImmediate } from 'node:timers/promises';
import { serveTcp } from '../../support/instrument.js';

type Reply = string | Buffer | undefined;

/** The settings sent so far, by header. */
type Settings = Record<string, string | undefined>;

/**
 * What each header gives or does. An unknown query gets no answer and queues an error, as does a
 * command whose entry is `REFUSED`.
 */
export type Mock = Record<string, Reply | ((settings: Settings) => Reply)>;

export const REFUSED = 'refused';
export const HANG_UP = 'hang up';

const UNDEFINED_HEADER = '113,"Undefined header"';

/** Takes the oldest entry off the queue, which `serveScope` keeps as a count. */
function nextError(none: string, entry = `-${UNDEFINED_HEADER}`) {
  return (s: Settings) => {
    if (!Number(s.errors)) return none;
    s.errors = String(Number(s.errors) - 1);
    return entry;
  };
}

export const RATE_HZ = 2.5e9;

/** What is on channel 2: a sine about 0.1 V. */
export function signal(points: number, amplitude = 0.2): number[] {
  return Array.from({ length: points }, (_, n) => 0.1 + amplitude * Math.sin(n / 5));
}

export function block(
  values: ArrayBufferView,
  { before = '', after = '\n', digits = 0 } = {},
): Buffer {
  const length = String(values.byteLength).padStart(digits, '0');
  const data = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
  return Buffer.concat([
    Buffer.from(`${before}#${length.length}${length}`),
    data,
    Buffer.from(after),
  ]);
}

function quantise(volts: number[], code: (volts: number) => number, low: number, high: number) {
  return volts.map((value) => Math.min(high, Math.max(low, Math.round(code(value)))));
}

/** Gives each reply in turn, over and over. */
function inTurn(...replies: string[]): () => string {
  let turn = 0;
  return () => replies[turn++ % replies.length];
}

function infiniiVision(volts: number[]): Mock {
  const codes = Uint16Array.from(quantise(volts, (v) => (v - 0.05) / 2e-5 + 32_768, 0x100, 0xff00));
  const thinned = (s: Settings) => s[':WAV:POIN:MODE'] !== 'RAW';
  return {
    '*IDN?': 'KEYSIGHT TECHNOLOGIES,DSO-X 3104T,MY1,07.50',
    ':SYST:ERR?': nextError('+0,"No error"'),
    ':CHAN2:IMP?': 'FIFT',
    ':CHAN2:BWL?': '0',
    ':CHAN2:PROB?': '+1.0E+00',
    ':ACQ:SRAT?': '+2.50E+09',
    ':OPER:COND?': inTurn('+4136', '+4128'),
    ':WAV:PRE?': (s) =>
      `+1,${s[':ACQ:TYPE'] === 'NORM' ? 0 : 2},+${codes.length},+1,${thinned(s) ? 4e-8 : '+4.0E-010'},-1E-6,+0,+2.0E-05,+5.0E-02,+32768`,
    ':WAV:DATA?': (s) =>
      s[':WAV:SOUR'] === 'CHAN2' && s[':WAV:BYT'] === 'LSBF'
        ? block(codes, { digits: 8 })
        : undefined,
  };
}

function infiniium(volts: number[]): Mock {
  const codes = Int16Array.from(quantise(volts, (v) => (v - 0.05) / 2e-5, -32_704, 32_736));
  return {
    '*IDN?': 'KEYSIGHT TECHNOLOGIES,DSOS804A,MY2,06.74',
    ':SYST:ERR?': nextError('0', '-113'),
    ':CHAN2:INP?': 'DC50',
    ':CHAN2:BWL?': '0',
    ':CHAN2:PROB?': '1.00000E+00,RAT',
    ':WAV:PRE?': `2,1,${codes.length},1,4E-10,-1E-6,0,2E-05,5E-02,0,2,1E-6,0,1,0,"1 JAN 2020","1:00:00:00","DSOS804A:MY2",0,100,2,1,8E9,0`,
    ':WAV:DATA?': (s) => block(codes, { digits: s[':WAV:STR'] === 'OFF' ? 0 : 10 }),
  };
}

function tektronix(volts: number[]): Mock {
  const codes = Int16Array.from(quantise(volts, (v) => (v - 0.03) / 2e-5 - 1280, -32_767, 32_767));
  const headed = (reply: string) => (s: Settings) => (s.HEAD === '0' ? reply : `:HEADER ${reply}`);
  return {
    '*IDN?': 'TEKTRONIX,MSO64B,C1,CF:91.1CT FV:2.0',
    '*ESR?': (s) => {
      [s.events, s.errors] = [s.errors, '0'];
      return Number(s.events) ? '32' : '0';
    },
    'ALLEV?': (s) => (Number(s.events) ? UNDEFINED_HEADER : '0,"No events to report"'),
    'CONFIG:ANALO:BANDW?': headed('4.0000E+9'),
    'CH2:BAN?': headed('4.0000E+9'),
    'CH2:PRO:GAIN?': headed('1.0000'),
    'CH2:PROBEF:EXTA?': headed('1.0000'),
    'CH2:TER?': headed('50.0000'),
    'WFMO:BYT_N?': (s) => s['DAT:WID'],
    'HOR:RECO?': headed(codes.length.toExponential(6)),
    'WFMO:XINCR?': headed('400.0000E-12'),
    'WFMO:YMULT?': (s) => (s['DAT:WID'] === '2' ? '20.0000E-6' : '5.1200E-3'),
    'WFMO:YOFF?': '-1.2800E+3',
    'WFMO:YZERO?': '30.0000E-3',
    'CURV?': (s) => block(codes.subarray(Number(s['DAT:STAR']) - 1, Number(s['DAT:STOP'] ?? 100))),
  };
}

/** Only WFMO:BYT_N sets its width, as in Qcodes' driver for the DPO7000. */
function tektronix7000(volts: number[]): Mock {
  const words = tektronix(volts);
  const bytes = Int8Array.from(quantise(volts, (v) => (v - 0.03) / 5.12e-3 - 5, -127, 127));
  const byWidth = (header: string, narrow: Reply) => (s: Settings) =>
    s['WFMO:BYT_N'] === '2' ? replyOf(words[header], { ...s, 'DAT:WID': '2' }) : narrow;
  return {
    ...words,
    '*IDN?': 'TEKTRONIX,DPO7254C,C1,CF:91.1CT FV:10.9.1 Build 16',
    'CONFIG:ANALO:BANDW?': undefined,
    'CH2:BAN?': '2.5000E+9',
    'WFMO:BYT_N?': byWidth('WFMO:BYT_N?', '1'),
    'WFMO:YMULT?': byWidth('WFMO:YMULT?', '5.1200E-3'),
    'WFMO:YOFF?': byWidth('WFMO:YOFF?', '-5.0000'),
    'CURV?': byWidth('CURV?', block(bytes)),
  };
}

/** Its input is 1 MΩ only, and it has no query for that. */
function rigol(volts: number[]): Mock {
  const codes = Uint8Array.from(quantise(volts, (v) => v / 4e-3 - 20 + 127, 0, 255));
  return {
    '*IDN?': 'RIGOL TECHNOLOGIES,DS1104Z,DS1ZA1,00.04.04',
    ':SYST:ERR?': nextError('0,"No error"'),
    ':CHAN2:BWL?': 'OFF',
    ':CHAN2:PROB?': '1.000000e+00',
    ':TRIG:STAT?': inTurn('WAIT', 'TD', 'STOP'),
    ':WAV:PRE?': (s) =>
      `0,2,${s[':WAV:MODE'] === 'RAW' ? codes.length : 1200},1,4.000000e-10,-1e-6,0,4.000000e-03,-20,127`,
    ':WAV:DATA?': (s) => {
      const part = codes.subarray(Number(s[':WAV:STAR']) - 1, Number(s[':WAV:STOP']));
      return block(part.length > 250_000 ? new Uint8Array() : part, { digits: 9 });
    },
  };
}

/** Once paging has begun, its preamble counts the page, until the mode is changed and back. */
function rigolDho(volts: number[]): Mock {
  const page = (s: Settings) => Number(s[':WAV:STOP']) - Number(s[':WAV:STAR']) + 1;
  return {
    ...rigol(volts),
    '*IDN?': 'RIGOL TECHNOLOGIES,DHO4204,HDO4A1,00.02.12',
    ':CHAN2:IMP?': 'FIFT',
    ':SYST:OPT:STAT?': (s) => (s[':SYST:OPT:STAT?'] === 'BW2T8' ? '1' : '0'),
    ':ACQ:MDEP?': volts.length.toExponential(4),
    ':WAV:MODE': (s) => void (s[':WAV:MODE'] === 'NORM' && delete s[':WAV:STOP']),
    ':WAV:PRE?': (s) => `0,2,${page(s) || volts.length},1,4.0e-10,-1e-6,0,4.0e-03,-20,127`,
  };
}

/** A 12-bit model behind a ×10 probe, which sends less than it is asked for and has no error queue. */
function siglent(volts: number[]): Mock {
  const codes = Int16Array.from(
    quantise(volts, (v) => ((v / 10 - 0.005) * 7680) / 0.02, -32_768, 32_752),
  );
  const ends = { after: '\n\n', digits: 9 };
  return {
    '*IDN?': 'Siglent Technologies,SDS2354X HD,SDS2H1,2.5.1.1.7.0',
    ':CHAN2:BWLIMIT?': 'FULL',
    ':CHAN2:IMP?': 'FIFTy',
    ':TRIG:STAT?': inTurn('Ready', 'Stop'),
    ':ACQ:POIN?': codes.length.toExponential(5),
    ':WAV:MAXP?': '1000',
    ':WAV:PRE?': (s) => {
      const words = s[':WAV:WIDT'] === 'WORD';
      const descriptor = Buffer.alloc(346);
      descriptor.write('WAVEDESC');
      descriptor.writeUInt16LE(Number(words), 32);
      descriptor.writeInt16LE(12, 172);
      const floats = { 156: 0.02, 160: -0.005, 164: words ? 7680 : 30, 176: 4e-10, 328: 10 };
      for (const [at, value] of Object.entries(floats)) descriptor.writeFloatLE(value, Number(at));
      return block(descriptor, { ...ends, before: 'DESC,' });
    },
    ':WAV:DATA?': (s) => {
      const first = Number(s[':WAV:STAR']);
      return block(codes.subarray(first, first + Math.min(700, Number(s[':WAV:POIN']))), {
        ...ends,
        before: 'DAT2,',
      });
    },
  };
}

/** The length of its 16-bit blocks counts points. */
function siglentCountingPoints(volts: number[]): Mock {
  const sound = siglent(volts);
  return {
    ...sound,
    '*IDN?': 'Siglent Technologies,SDS2354X HD,SDS2H1,2.5.1.2.2.0',
    ':WAV:MAXP?': '700',
    ':WAV:DATA?': (s) => {
      const reply = replyOf(sound[':WAV:DATA?'], s) as Buffer;
      reply.write(String(Number(reply.toString('latin1', 7, 16)) / 2).padStart(9, '0'), 7);
      return reply;
    },
  };
}

/** Unless `isWhole`, it sends every tenth point, unfiltered. */
function rohdeSchwarz(model: string, volts: number[], isWhole: (s: Settings) => boolean): Mock {
  const values = Float32Array.from(volts, (v) => Math.min(0.6, Math.max(-0.4, v)));
  const sent = (s: Settings) => (isWhole(s) ? values : values.filter((_, n) => n % 10 === 0));
  return {
    '*IDN?': `Rohde&Schwarz,${model},1335.8794k04/1,01.700`,
    ':SYST:ERR?': nextError('0,"No error"'),
    'ACQ:SRAT?': '2.5E+09',
    'CHAN2:COUP?': 'DC',
    'CHAN2:BAND?': 'FULL',
    'CHAN2:RANG?': '1.0E+00',
    'CHAN2:SCAL?': '1.0E-01',
    'CHAN2:POS?': '1',
    'CHAN2:OFFS?': '0.2',
    'CHAN2:DATA:HEAD?': (s) => `-1E-6,${-1e-6 + volts.length / RATE_HZ},${sent(s).length},1`,
    'CHAN2:DATA?': (s) => block(sent(s)),
  };
}

/** It starts running, and takes DATA:POIN only while stopped. */
function rtb(volts: number[]): Mock {
  return {
    ...rohdeSchwarz('RTB2004', volts, (s) => s.points === 'MAX'),
    '*OPT?': 'K1,K2,K3,K15,B1,B6,B242,B243,K36',
    'PROB2:SET:ATT:MAN?': '1.000E+00',
    SING: (s) => void Object.assign(s, { stopped: 'yes', points: 'DEF' }),
    'CHAN2:DATA:POIN': (s) => void (s.points = s.stopped && s['CHAN2:DATA:POIN']),
  };
}

function rto(volts: number[]): Mock {
  return {
    ...rohdeSchwarz('RTO', volts, (s) => s['EXP:WAV:INCX'] === 'OFF'),
    'PROB2:SET:ATT:MODE?': 'AUTO',
    'PROB2:SET:ATT?': '1',
  };
}

export const MOCKS = {
  infiniiVision,
  infiniium,
  tektronix,
  tektronix7000,
  rigol,
  rigolDho,
  siglent,
  siglentCountingPoints,
  rtb,
  rto,
};

function replyOf(entry: Mock[string], settings: Settings): Reply {
  return typeof entry === 'function' ? entry(settings) : entry;
}

/** Serves a mock, cutting each reply inside its first bytes. Gives its address, and fills `heard`. */
export async function serveScope(mock: Mock, heard: string[] = []): Promise<string> {
  const port = await serveTcp(async (socket) => {
    const settings: Settings = {};
    const lines = createInterface(socket).on('error', () => {});
    const answer = async (command: string) => {
      heard.push(command);
      const [header, value] = command.split(' ');
      settings[header] = value;
      if (header === '*CLS') settings.errors = '0';
      const reply = header === '*OPC?' ? '1' : replyOf(mock[header], settings);
      if (reply === HANG_UP) return void socket.destroy();
      if (reply === REFUSED) settings[header] = undefined;
      if (reply === REFUSED || (header.endsWith('?') && reply === undefined)) {
        settings.errors = String(Number(settings.errors ?? 0) + 1);
        return;
      }
      const bytes = typeof reply === 'string' ? Buffer.from(`${reply}\n`) : reply;
      for (const part of bytes
        ? [bytes.subarray(0, 1), bytes.subarray(1, 3), bytes.subarray(3)]
        : []) {
        socket.write(part);
        await setImmediate();
      }
    };
    let busy = Promise.resolve();
    lines.on('line', (line) => {
      for (const command of line.split(';')) busy = busy.then(() => answer(command));
    });
  });
  return `scpi://127.0.0.1:${port}`;
}
