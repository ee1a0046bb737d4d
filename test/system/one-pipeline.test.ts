import { join } from 'node:path';
import fc from 'fast-check';
import { lastValueFrom } from 'rxjs';
import { expect, it } from 'vitest';
import { measure } from '../../operators/index.js';
import { writeSigmf } from '../../sinks/sigmf-writer.js';
import { fromFile } from '../../sources/index.js';
import { findClass, worstOf, type Result } from '../../src/index.js';
import { packagePath } from '../../src/package-root.js';
import { between, blocksOf, SCENES, sometimes } from '../support/scenes.js';
import { scratchFolder, shell } from '../support/shell.js';

const folder = scratchFolder();

const OPTIONS = fc.record({
  uncertaintyDb: sometimes(between(0, 4)),
  safetyMarginDb: sometimes(between(0, 6)),
  fundamental: fc.constantFrom(undefined, undefined, undefined, true),
  releasedAtSeconds: fc.constantFrom(undefined, undefined, undefined, 0.01),
  usable: sometimes(between(0.6, 0.9)),
});
const FLAGS = {
  uncertaintyDb: '--uncertainty',
  safetyMarginDb: '--safety-margin',
  fundamental: '--fundamental',
  releasedAtSeconds: '--released-at',
  usable: '--usable',
};

/**
 * Only the command knows its flags, its time and its files' hashes. And `monitor` cuts shorter
 * blocks, so it tells more finely what came before the clipping.
 */
const withoutProvenance = (result: Result) => ({
  ...result,
  traces: result.traces.map(({ unclippedLevels, ...trace }) => trace),
  captures: result.captures.map(({ measuredAt, options, files, ...capture }) => capture),
});

/** Times are sums over blocks, so their last bit depends on the cut. */
const parsed = (json: string) =>
  JSON.parse(json, (key, value) => (/seconds$/i.test(key) ? value?.toFixed(12) : value));

it.each([
  ['analyze', { updateSeconds: 0.05 }, 40],
  // Each trace that is heard needs a peak of its own.
  ['monitor --no-dashboard', { updateSeconds: 0.01, onTrace() {} }, 30],
])('%s and the library give the same results on random scenes', async (command, own, numRuns) => {
  const verdicts = new Set<string>();
  const property = fc.asyncProperty(SCENES, OPTIONS, async (scene, options) => {
    const { metaPath } = await writeSigmf(join(folder, 'scene'), blocksOf(scene));
    const flags = Object.entries(options).flatMap(([key, value]) =>
      value === undefined ? [] : [FLAGS[key as keyof typeof FLAGS], value === true ? '' : value],
    );
    const words = [command, metaPath, '--full-scale-dbm 0 --json --class', scene.classes, ...flags];
    const { status, stdout } = shell(
      `node ${packagePath('dist/cli/main.js')} ${words.join(' ')}`,
      folder,
    );
    const limits = scene.classes.map(findClass);
    const results = await lastValueFrom(
      fromFile(metaPath).pipe(measure({ ...options, ...own, limits, setup: { fullScaleDbm: 0 } })),
    );
    expect([parsed(stdout)].flat().map(withoutProvenance)).toEqual(
      parsed(JSON.stringify(results)).map(withoutProvenance),
    );
    expect(['pass', 'fail', 'inconclusive'][status!]).toBe(worstOf(results).verdict);
    verdicts.add(worstOf(results).verdict);
  });
  await fc.assert(property, {
    seed: Number(process.env.SEED ?? 220),
    numRuns: Number(process.env.RUNS ?? numRuns),
  });
  expect(verdicts.size).toBe(3);
});
