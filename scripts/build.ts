import { execFileSync } from 'node:child_process';
import { chmodSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'esbuild';

const FOLDERS = ['src', 'operators', 'sources', 'sinks'];
const LOADED_BY_PATH = ['src/engines/native-addon.ts', 'sources/instruments/soapy/worker.ts'];
const FOR_NODE = { format: 'esm', platform: 'node', target: 'node20' } as const;

for (const folder of [...FOLDERS, 'cli', 'shared'])
  rmSync(`dist/${folder}`, { recursive: true, force: true });
await build({
  ...FOR_NODE,
  entryPoints: [...FOLDERS.map((folder) => `${folder}/index.ts`), ...LOADED_BY_PATH],
  outdir: 'dist',
  outbase: '.',
  // A few files load several times faster than 300.
  bundle: true,
  splitting: true,
  chunkNames: 'shared/[name]-[hash]',
  packages: 'external',
});
// One CommonJS file starts in half the time that modules do. Each part of it still runs only once
// it is imported. Of the packages it holds those that every measurement needs.
const INCLUDED = { commander: 'LICENSE', rxjs: 'LICENSE.txt' };
const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
await build({
  ...FOR_NODE,
  format: 'cjs',
  entryPoints: {
    main: 'cli/launch.ts',
    command: 'cli/main.ts',
    'code-cache': 'cli/code-cache.ts',
    worker: 'src/engines/simd/worker.ts',
  },
  outdir: 'dist/cli',
  bundle: true,
  // Less to parse at every start. Names stay, for stack traces.
  minifyWhitespace: true,
  minifySyntax: true,
  external: Object.keys({ ...dependencies, ...peerDependencies }).filter(
    (name) => !(name in INCLUDED),
  ),
  alias: { rxjs: './node_modules/rxjs/dist/esm/index.js' },
  // Code from a cache can only `require`.
  supported: { 'dynamic-import': false },
  define: { 'import.meta.url': 'ownUrl' },
  banner: { js: '"use strict";const ownUrl=require("node:url").pathToFileURL(__filename).href;' },
});
writeFileSync('dist/cli/package.json', '{ "type": "commonjs" }\n');
const licences = Object.entries(INCLUDED).map(
  ([name, file]) =>
    `The command includes ${name}.\n\n${readFileSync(`node_modules/${name}/${file}`, 'utf8')}`,
);
writeFileSync('dist/cli/licenses.txt', licences.join('\n'));
chmodSync('dist/cli/main.js', 0o755);
execFileSync(process.execPath, ['--eval', "require('./dist/cli/code-cache.js').writeCodeCache()"]);

await import('./build-kernels.js');
await import('./build-web.js');

if (!process.argv.includes('--no-types')) {
  const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
  execFileSync(process.execPath, [tsc, '-p', 'scripts/tsconfig.types.json'], { stdio: 'inherit' });
}
