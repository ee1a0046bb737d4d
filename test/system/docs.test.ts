import { spawn } from 'node:child_process';
import { once } from 'node:events';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { packagePath } from '../../src/package-root.js';
import { scratchFolder, shell, succeed } from '../support/shell.js';

const PAGES = [
  'README.md',
  ...readdirSync(packagePath('docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const folder = scratchFolder();
const PATH = `${join(folder, 'bin')}:${process.env.PATH}`;
const textOf = (page: string) => readFileSync(packagePath(page), 'utf8');
const homeOf = (page: string) => join(folder, page);

function blocksOf(page: string, language: string) {
  return [...textOf(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)]
    .filter((match) => match[1] === language)
    .map((match) => match[2]);
}

/** A block with no import is a fragment. */
const programsOf = (page: string) =>
  blocksOf(page, 'ts').filter((code) => code.startsWith('import'));

async function expectVerdictServed(args: string[], cwd: string) {
  const server = spawn(process.execPath, args, { cwd, stdio: 'inherit' });
  try {
    const served = async () => (await fetch('http://127.0.0.1:8220/result')).text();
    await expect.poll(served, { timeout: 60_000 }).toMatch(/"verdict": ?"pass"/);
  } finally {
    if (server.kill()) await once(server, 'close');
  }
}

beforeAll(() => {
  succeed('npm run --silent build', packagePath());
  for (const name of ['bin', 'node_modules']) mkdirSync(join(folder, name));
  symlinkSync(packagePath('dist/cli/main.js'), join(folder, 'bin/limitline'));
  symlinkSync(packagePath(), join(folder, 'node_modules/limitline'));
  for (const name of ['rxjs', '@types'])
    symlinkSync(packagePath('node_modules', name), join(folder, 'node_modules', name));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  for (const page of PAGES) {
    mkdirSync(homeOf(page), { recursive: true });
    programsOf(page).forEach((code, i) =>
      writeFileSync(join(homeOf(page), `example-${i}.ts`), code),
    );
  }
});

describe.each(PAGES)('%s', (page) => {
  it('links to files that exist', () => {
    const links = [...textOf(page).matchAll(/\]\((?!https?:|#)([^)#]+)/g)].map((match) => match[1]);
    expect(links.filter((link) => !existsSync(packagePath(dirname(page), link)))).toEqual([]);
  });

  // What npm runs in a checkout is what is running this test.
  const script = blocksOf(page, 'sh')
    .join('')
    .replace(/^(npm|npx|git) .*$/gm, '');
  const programs = programsOf(page);

  it.runIf(script.trim() || programs.length)('has commands and examples that run', async () => {
    // Exit statuses up to 2 are verdicts.
    succeed(`trap 'test $? -le 2 || exit 1' ERR\n${script}\ntrue`, homeOf(page), { PATH });
    for (const [i, code] of programs.entries()) {
      const args = ['--import', packagePath('node_modules/tsx/dist/loader.mjs'), `example-${i}.ts`];
      if (code.includes('toWebSocket')) await expectVerdictServed(args, homeOf(page));
      // A client runs until it is stopped; the tests of examples/ cover one.
      else if (!code.includes('connectToMonitor')) succeed(`node ${args.join(' ')}`, homeOf(page));
    }
  });
});

it("type-checks the docs' programs", () => {
  const files = PAGES.flatMap((page) =>
    programsOf(page).map((_, i) => join(page, `example-${i}.ts`)),
  );
  succeed(
    `${packagePath('node_modules/.bin/tsc')} --noEmit --strict --skipLibCheck --module nodenext --target es2023 ${files.join(' ')}`,
    folder,
  );
});

it('has an API reference that says what the comments do', () => {
  succeed(`npm run --silent docs:api -- --out ${join(folder, 'api')}`, packagePath());
  succeed(
    `diff -r ${join(folder, 'api')} docs/api || { echo 'Run npm run docs:api.'; exit 1; }`,
    packagePath(),
  );
});

it('lists every page in the README', () => {
  expect(PAGES.slice(1).filter((page) => !textOf('README.md').includes(`(${page})`))).toEqual([]);
});

it('shows where the linear RC model fails', () => {
  const misses = succeed('node examples/linear-rc.js', packagePath()).match(/^MISS \S+/gm)!;
  const slow = ['10hz', '2hz', '1hz', 'isolated'];
  expect(misses).toEqual(
    [...slow.map((name) => `b-${name}`), 'cd-20hz', ...slow.map((name) => `cd-${name}`)].map(
      (id) => `MISS quasi-peak-${id}`,
    ),
  );
});

it("gives an example in every command's help", () => {
  const commands = succeed('limitline --help', folder, { PATH }).match(
    /(?<=^ {2})(?!help|limitline)[a-z]+/gm,
  )!;
  expect(commands.length).toBeGreaterThan(10);
  for (const name of commands) {
    expect(shell(`limitline ${name} --help`, folder, { PATH }).stdout).toMatch(
      new RegExp(`Examples?:[^]*limitline ${name}`),
    );
  }
});
