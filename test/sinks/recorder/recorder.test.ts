import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterEach, beforeEach, describe, expect, it, vi } from 'vitest';
import { RecorderFolder } from '../../../sinks/recorder/folder.js';
import { Recorder } from '../../../sinks/recorder/recorder.js';
import { channel3Results, resultAt } from '../../support/live.js';
import { resultOf, toneTrace } from '../../support/traces.js';
import * as writer from '../../../sinks/sigmf-writer.js';

const stream = { sampleRateHz: 8000, centerHz: 6.5e9, complex: true };

let folder: string;
beforeEach(() => void (folder = mkdtempSync(join(tmpdir(), 'limitline-'))));
afterEach(() => {
  vi.restoreAllMocks();
  rmSync(folder, { recursive: true });
});

/** Blocks last 1/8 s, and every sample of one holds its number. */
async function recording(quotaBytes = 1e9) {
  const onChange = vi.fn();
  const options = { fullScaleDbm: -30, onChange };
  const recorder = new Recorder(await RecorderFolder.open(folder, quotaBytes), options);
  let count = 0;
  const play = (...levelsDbm: number[]) => {
    for (const level of levelsDbm) {
      const samples = new Int16Array(2000).fill(count);
      recorder.addBlock({ stream, samples, firstIndex: 1000 * count++ });
      recorder.addResults([resultAt(level)]);
    }
  };
  return { recorder, play, onChange };
}

const filesOf = (kind: string) =>
  readdirSync(folder)
    .filter((name) => name.endsWith(kind))
    .sort()
    .map((name) => readFileSync(join(folder, name)));
const comments = () =>
  filesOf('meta').map((meta) =>
    JSON.parse(`${meta}`).annotations.map((a: any) => a['core:comment']),
  );

describe('Recorder', () => {
  it('records the fail of a second class once, and names that class', async () => {
    const { recorder } = await recording();
    for (let i = 0; i < 8; i++) {
      recorder.addBlock({ stream, samples: new Int16Array(2000), firstIndex: 1000 * i });
      recorder.addResults(channel3Results());
    }
    await recorder.flush();
    expect(filesOf('meta').map((meta) => JSON.parse(`${meta}`).global['core:description'])).toEqual(
      [expect.stringContaining('rss-220/handheld')],
    );
  });

  it('writes the samples around a violation once, with its highest reading', async () => {
    const { recorder, play } = await recording();
    play(...new Array(10).fill(-50), -40, -39, -39, -39, -38, -38);
    await recorder.flush();
    const [data, ...others] = filesOf('data');
    expect(others).toEqual([]);
    const blocks = Array.from({ length: data.length / 4000 }, (_, i) => data.readInt16LE(4000 * i));
    expect(blocks).toEqual([7, 8, 9, 10, 11]);
    const { global, annotations } = JSON.parse(`${filesOf('meta')[0]}`);
    expect(global['limitline:full_scale_dbm']).toBe(-30);
    expect(annotations).toMatchObject([
      {
        'core:label': 'average',
        'core:freq_lower_edge': 6499.5e6,
        'core:freq_upper_edge': 6500.5e6,
      },
    ]);
    expect(comments()).toEqual([['-39.00 dBm EIRP at 6.5 GHz, over the limit of -41.30']]);
  });

  it('records again when the excess grows by 3 dB, and after a reset', async () => {
    const { recorder, play } = await recording();
    play(-40, -40, -40, -36, -36, -36);
    await recorder.flush();
    recorder.reset();
    play(-36);
    await recorder.flush();
    expect(comments().map(([text]) => parseFloat(text))).toEqual([-40, -36, -36]);
  });

  it('records a second emission that is over the limit by less than the first', async () => {
    const { recorder, play } = await recording();
    const clock = vi.spyOn(performance, 'now').mockReturnValue(0);
    play(-30, -30, -30);
    await recorder.flush();
    clock.mockReturnValue(1000);
    const tones: [number, number][] = [
      [6.5e9, -30],
      [6.507e9, -40],
    ];
    recorder.addResults([resultOf([toneTrace({ fromHz: 6.49e9, toHz: 6.51e9, tones })])]);
    await recorder.flush();
    expect(comments()[1]).toEqual([expect.stringContaining('at 6.507 GHz')]);
  });

  it("stops at the quota, which counts an earlier run's recordings", async () => {
    for (const written of [1, 0]) {
      const { recorder, play, onChange } = await recording(30_000);
      play(-30, -30);
      await recorder.flush();
      expect(onChange.mock.lastCall![0].written).toBe(written);
      if (written === 0) expect(onChange.mock.lastCall![0].stopped).toMatch(/--record-quota/);
    }
    expect(filesOf('data')).toHaveLength(1);
  });

  it('stops on a full disk, says so once, and throws nothing', async () => {
    vi.spyOn(writer, 'writeSigmf').mockRejectedValue(new Error('no space left on device'));
    const { recorder, play, onChange } = await recording();
    play(-40, -40, -40, -30, -30, -30);
    await recorder.flush();
    expect(onChange.mock.calls).toEqual([
      [{ written: 0, stopped: 'no space left on device' }, expect.stringContaining('goes on')],
    ]);
  });
});
