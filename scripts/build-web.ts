import { copyFile, readFile, writeFile } from 'node:fs/promises';
import { build } from 'esbuild';
import { descriptionOf, DETECTORS } from '../src/model/detectors/table.js';

// The first that is visible feeds the waterfall: quasi-peak where it runs, and peak last of all.
const legend = new Set(['quasi-peak', ...DETECTORS.filter((d) => d !== 'peak'), 'peak'] as const);
const looks = [...legend]
  .map(descriptionOf)
  .map(({ name, title, colours }) => [name, { title, colours }]);

await build({
  define: { BUILT_DETECTORS: JSON.stringify(Object.fromEntries(looks)) },
  entryPoints: { dashboard: 'web/main.ts' },
  outdir: 'dist/web',
  bundle: true,
  minify: true,
  format: 'esm',
  target: 'es2022',
  banner: { js: '/*! Includes uPlot, under the MIT licence: see licenses.txt. */' },
});
await copyFile('web/index.html', 'dist/web/index.html');

const licence = await readFile('node_modules/uplot/LICENSE', 'utf8');
await writeFile('dist/web/licenses.txt', `The dashboard includes uPlot.\n\n${licence}`);
