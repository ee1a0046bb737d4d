import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const FOLDERS = ['src', 'operators', 'sources', 'sinks'];
const FOR_NODE = { format: 'esm', platform: 'node', target: 'node20' } as const;

for (const folder of [...FOLDERS, 'cli'])
  rmSync(`dist/${folder}`, { recursive: true, force: true });
await build({
  ...FOR_NODE,
  entryPoints: FOLDERS.map((folder) => `${folder}/**/*.ts`),
  outdir: 'dist',
  outbase: '.',
});
// A few chunks load much faster than 200 files. Of the packages only RxJS, 200 more, goes into them.
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
await build({
  ...FOR_NODE,
  entryPoints: ['cli/main.ts'],
  outdir: 'dist/cli',
  bundle: true,
  splitting: true,
  // Less to parse at every start. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter((name) => name !== 'rxjs'),
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
});
const licence = readFileSync('node_modules/rxjs/LICENSE.txt', 'utf8');
writeFileSync('dist/cli/licenses.txt', `The command includes RxJS.\n\n${licence}`);
chmodSync('dist/cli/main.js', 0o755);

await import('./build-kernels.js');
await import('./build-web.js');

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'scripts/tsconfig.types.json'], { stdio: 'inherit' });
}
