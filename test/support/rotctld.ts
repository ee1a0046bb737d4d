import type { Socket } from 'node:net';
import { serveTcp } from './instrument.js';

export interface RotatorQuirks {
  readonly range?: [number, number];
  readonly degreesPerSecond?: number;
  readonly azimuthDeg?: number;
  readonly elevationDeg?: number;
  /** A controller may take this long to start its motor. */
  readonly lagSeconds?: number;
  /** It cannot pass this azimuth. */
  readonly jamDeg?: number;
  /** What its sensor makes of the true azimuth. */
  readonly reads?: (azimuthDeg: number) => number;
  /** Hamlib's status for a command, in place of carrying it out. */
  readonly status?: (command: string) => number | undefined;
}

const NAMES: Record<string, string> = {
  P: 'set_pos',
  p: 'get_pos',
  S: 'stop',
  '\\dump_state': 'dump_state',
};
const RIG_EINVAL = -1;
const RIG_EIO = -6;

/**
 * rotctld as Hamlib's tests/rotctl_parse.c and rigs/dummy/rot_dummy.c have it. A move is acknowledged
 * before it begins and goes on without a client. An unknown command gets no reply, `P` takes its
 * numbers from the next line if need be, and an input or output error gets no status.
 */
export async function startRotator(quirks: RotatorQuirks = {}) {
  const { range = [-180, 450], degreesPerSecond = 3600, lagSeconds = 0 } = quirks;
  const { jamDeg = Infinity, reads = (deg) => deg } = quirks;
  let [fromDeg, toDeg, sinceMs] = [quirks.azimuthDeg ?? 0, quirks.azimuthDeg ?? 0, 0];
  const commands: string[] = [];
  const sockets = new Set<Socket>();

  function azimuthDeg() {
    const seconds = Math.max(0, (performance.now() - sinceMs) / 1000 - lagSeconds);
    const wayDeg = Math.min(Math.abs(toDeg - fromDeg), seconds * degreesPerSecond);
    return Math.min(jamDeg, fromDeg + Math.sign(toDeg - fromDeg) * wayDeg);
  }

  function moveTo(deg: number) {
    [fromDeg, toDeg, sinceMs] = [azimuthDeg(), deg, performance.now()];
  }

  /** Each value has its tag in the extended protocol, and another or none in the plain one. */
  function carryOut(name: string, args: string[]): [string, string, string | number][] | number {
    const [az, el] = args.map(Number);
    if (name === 'P' && !(az >= range[0] && az <= range[1] && el >= 0 && el <= 90))
      return RIG_EINVAL;
    if (name === 'P' || name === 'S') return (moveTo(name === 'P' ? az : azimuthDeg()), []);
    if (name === 'p') {
      return [
        ['Azimuth: ', '', reads(azimuthDeg()).toFixed(2)],
        ['Elevation: ', '', (quirks.elevationDeg ?? 0).toFixed(2)],
      ];
    }
    return [
      ['rotctld Protocol Ver: ', '', 1],
      ['Rotor Model: ', '', 1],
      ['Minimum Azimuth: ', 'min_az=', range[0].toFixed(6)],
      ['Maximum Azimuth: ', 'max_az=', range[1].toFixed(6)],
      ['Minimum Elevation: ', 'min_el=', '0.000000'],
      ['Maximum Elevation: ', 'max_el=', '90.000000'],
      ['South Zero: ', 'south_zero=', 0],
      ['', '', 'rot_type=AzEl'],
      ['', '', 'done'],
    ];
  }

  function answer(socket: Socket, word: string, args: string[]) {
    const [isExtended, name] = [word.startsWith('+'), word.replace(/^\+/, '')];
    if (!NAMES[name]) return;
    commands.push([name, ...args].join(' '));
    const outcome = quirks.status?.(name) ?? carryOut(name, args);
    if (isExtended) socket.write(`${[`${NAMES[name]}:`, ...args].join(' ')}\n`);
    if (outcome === RIG_EIO) return void socket.end();
    if (typeof outcome === 'number') return void socket.write(`RPRT ${outcome}\n`);
    for (const [tag, plain, value] of outcome)
      socket.write(`${isExtended ? tag : plain}${value}\n`);
    if (isExtended || outcome.length === 0) socket.write('RPRT 0\n');
  }

  const port = await serveTcp((socket) => {
    sockets.add(socket);
    let text = '';
    socket.on('data', (chunk) => {
      text += chunk;
      for (let match; (match = /^\s*(\+?P\s+\S+\s+\S+|(?!\+?P)\S+)\s/.exec(text));) {
        text = text.slice(match[0].length);
        const [word, ...args] = match[1].split(/\s+/);
        answer(socket, word, args);
      }
    });
  });
  return {
    address: `127.0.0.1:${port}?settle=0.05`,
    azimuthDeg,
    /** As another client would. */
    moveTo,
    isTurning: () => azimuthDeg() !== Math.min(jamDeg, toDeg),
    /** The commands so far, without the queries. */
    orders: () => commands.filter((command) => /^[PS]/.test(command)),
    hangUp: () => sockets.forEach((socket) => socket.destroy()),
  };
}
