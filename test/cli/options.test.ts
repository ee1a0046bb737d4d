import { Command } from 'commander';
import { afterEach, beforeAll, describe, expect, it, vi } from 'vitest';
import * as analyze from '../../cli/commands/analyze.js';
import * as monitor from '../../cli/commands/monitor.js';
import * as sweep from '../../cli/commands/sweep.js';
import type { Result } from '../../src/model/result.js';
import { lecroyTrc, lines, npy, pack } from '../support/file-builders.js';
import { scratchFiles } from '../support/files.js';

const write = scratchFiles();
afterEach(() => {
  vi.restoreAllMocks();
  process.exitCode = undefined;
});

const codes = Array.from({ length: 4000 }, (_, i) => Math.round(1000 * Math.sin(i * i)));
const trace = (detector: string, unit: string) =>
  lines(
    `Detector,${detector}`,
    'RBW,1000000',
    `Freq (MHz),Level (${unit})`,
    '6000,-50',
    '6001,-50',
    '6002,-50',
  );

/** A word that names one of these stands for its path. */
const FILES: Record<string, string> = {
  rms: write('rms.csv', trace('RMS', 'dBm')),
  peak: write('peak.csv', trace('Peak', 'dBm')),
  field: write('field.csv', trace('RMS', 'dBuV/m')),
  iq: write('a_6000MHz_4Msps.cs16', pack('i16', codes)),
  scope: write('a.trc', lecroyTrc(codes)),
  array: write('a.npy', npy('<i2', [2000, 2], pack('i16', codes))),
  radio: write('radio.yaml', 'receiver: { fullScaleDbm: -10 }'),
  wide: write('wide.yaml', 'receiver: { bandwidthHz: 2.5GHz }'),
  cable: write('cable.yaml', 'path: [{ lossDb: 3 }]'),
};

async function run(line: string, { define } = analyze): Promise<Result> {
  const log = vi.spyOn(console, 'log').mockImplementation(() => {});
  vi.spyOn(console, 'error').mockImplementation(() => {});
  const command = new Command().exitOverride();
  define(command);
  const words = line.split(' ').map((word) => FILES[word] ?? word);
  await command.parseAsync([...words, '--json', '--engine', 'wasm', '--threads', '1'], {
    from: 'user',
  });
  return JSON.parse(log.mock.lastCall![0]);
}

const unusedIn = ({ warnings }: Result) =>
  warnings
    .filter(({ code }) => code === 'unused-option')
    .map(({ message }) => /(\S+) has no effect/.exec(message)?.[1]);

beforeAll(async () => {
  FILES.saved = write('saved.json', JSON.stringify(await run('rms --fundamental')));
  FILES.timed = write('timed.json', JSON.stringify(await run('rms --period 0.01')));
});

describe('an option with no effect', () => {
  it.each([
    ['rms --center 1G --rate 1M --periodic', ['--rate', '--center', '--periodic']],
    ['rms --full-scale-dbm 0 --setup radio', ['--full-scale-dbm', 'receiver.fullScaleDbm']],
    ['rms --spectrum-distance 3', ['--spectrum-distance']],
    ['peak --spectrum-sweep-time 1', ['--spectrum-sweep-time']],
    ['field --spectrum-distance 3 --setup cable', ['path']],
    ['rms --spectrum-sweep-time 1 --spectrum-rbw 1M --setup cable --from 6001M', []],
    [
      'iq --spectrum-rbw 1M --bandwidth 1G --layout=iq',
      ['--spectrum-rbw', '--bandwidth', '--layout'],
    ],
    ['iq --format cs16 --gain 20 --usable 0.7 --setup radio', []],
    ['scope --format cs16 --bandwidth 1G', ['--format']],
    ['array --layout=iq --rate 4M --center 6G', []],
    ['rms iq --center 6G --spectrum-rbw 1M --full-scale-dbm 0', []],
    ['rms --ambient iq --center 6G --full-scale-dbm 0', []],
    ['saved iq --full-scale-dbm 0', ['--full-scale-dbm']],
    ['saved --ambient rms --setup cable', ['--setup']],
    ['rms --ambient saved --setup cable', []],
    ['saved rms --spurious', []],
    ['rms --frame-length 1e-3', ['--frame-length']],
    ['saved --frame-length 1e-3', ['--frame-length']],
    ['timed --frame-length 1e-3', []],
    ['rms --frame-length 1e-3 --period 0.01', []],
  ])('is named in: analyze %s', async (line, names) => {
    expect(unusedIn(await run(line))).toEqual(names);
  });

  it('is named by monitor and sweep', async () => {
    const played = 'iq --no-dashboard --label a';
    const idle = await run(`${played} --label b --record-quota 2000`, monitor);
    expect(unusedIn(idle)).toEqual(['--record-quota', '--label']);
    expect(unusedIn(await run(played, monitor))).toEqual([]);
    const swept = 'sim:noise --no-dashboard --from 6G --to 6.005G --dwell 0.002';
    const result = await run(`${swept} --frame-length 1e-3 --bandwidth 1G`, sweep);
    expect(unusedIn(result)).toEqual(['--bandwidth']);
  });

  it.each(['saved --bandwidth 1G', 'saved --ambient saved --setup cable'])(
    'is refused with saved results alone: %s',
    (line) => expect(run(line)).rejects.toThrow(/cannot change a saved result/),
  );
});

describe('what is said of a capture', () => {
  const said = { spurious: true, periodSeconds: 0.01, frameLengthSeconds: 1e-3 };

  it.each(['rms', 'saved'])('is recorded, in place of what was said before: %s', async (name) => {
    const { captures } = await run(`${name} --spurious --period 0.01 --frame-length 1e-3`);
    expect(captures).toMatchObject([said]);
    expect(captures[0].fundamental).toBeUndefined();
  });

  it.each([
    ['missing.csv --fundamental --spurious', /--fundamental or --spurious/],
    ['missing.csv --period 0.01 --frame-length 0.02', /longer than its period/],
    ['timed --frame-length 0.02', /longer than its period/],
    ['missing.csv --bandwidth 0', /bandwidth is 0/],
  ])('is checked before any work: %s', (line, text) => expect(run(line)).rejects.toThrow(text));

  it('reaches the calibration and the traces', async () => {
    expect((await run('scope --setup wide')).calibrations[0].bandwidthHz).toBe(2.5e9);
    expect((await run('scope --setup wide --bandwidth 1G')).calibrations[0].bandwidthHz).toBe(1e9);
    expect((await run('rms --spectrum-sweep-time 3 --from 6001M')).traces).toMatchObject([
      { fromHz: 6001e6, analyser: { dwellSeconds: 1 } },
    ]);
  });
});
