// Users' programs rely on all of this. `stored/interface` is what was released, and never changes.
// `snapshots` is today's, so that nothing is added by accident; `npm test -- -u` renews it.
import { readFileSync } from 'node:fs';
import ts from 'typescript';
import { expect, it } from 'vitest';
import { z } from 'zod';
import { createProgram } from '../cli/program.js';
import { SETUP_FILE } from '../sources/setup/setup-schema.js';
import { LIMIT_CLASS } from '../src/limits/schema.js';
import { packagePath } from '../src/package-root.js';
import { RESULT_EVIDENCE } from '../src/stored/result-schema.js';

const ENTRY_POINTS = {
  limitline: 'src',
  'limitline/operators': 'operators',
  'limitline/sources': 'sources',
  'limitline/sinks': 'sinks',
};

const COMPILER = {
  module: ts.ModuleKind.NodeNext,
  strict: true,
  types: [],
  lib: ['lib.es2023.d.ts'],
};

/** Each entry point's names, then every declaration of ours that they reach, without comments. */
function publicTypes() {
  const files = Object.values(ENTRY_POINTS).map((folder) => packagePath(folder, 'index.ts'));
  const program = ts.createProgram(files, COMPILER);
  const checker = program.getTypeChecker();
  const printer = ts.createPrinter({ removeComments: true });
  const seen = new Map<ts.Node, string>();

  function visit(symbol?: ts.Symbol) {
    const target =
      symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;
    for (const node of target?.declarations ?? []) {
      const file = node.getSourceFile();
      if (seen.has(node) || file.isDeclarationFile || ts.isTypeParameterDeclaration(node)) continue;
      let text = printer.printNode(ts.EmitHint.Unspecified, node, file);
      if (ts.isFunctionDeclaration(node)) {
        text = `function ${target!.name}${checker.signatureToString(checker.getSignatureFromDeclaration(node)!, undefined, ts.TypeFormatFlags.NoTruncation)}`;
      } else if (ts.isVariableDeclaration(node)) {
        text = `const ${target!.name}: ${checker.typeToString(checker.getTypeOfSymbol(target!), undefined, ts.TypeFormatFlags.NoTruncation)}`;
      }
      seen.set(node, text.replace(/^export /, ''));
      const walk = (child: ts.Node) => {
        if (ts.isTypeReferenceNode(child)) visit(checker.getSymbolAtLocation(child.typeName));
        if (ts.isExpressionWithTypeArguments(child))
          visit(checker.getSymbolAtLocation(child.expression));
        if (ts.isTypeQueryNode(child)) visit(checker.getSymbolAtLocation(child.exprName));
        if (!ts.isBlock(child)) child.forEachChild(walk);
      };
      node.forEachChild(walk);
    }
  }

  const lists = Object.keys(ENTRY_POINTS).map((name, i) => {
    const exported = checker.getExportsOfModule(
      checker.getSymbolAtLocation(program.getSourceFile(files[i])!)!,
    );
    exported.forEach((symbol) => visit(symbol));
    return [name, ...exported.map((symbol) => `  ${symbol.name}`).sort()].join('\n');
  });
  return `${[...lists, ...[...seen.values()].sort()].join('\n\n')}\n`;
}

const released = (name: string) => readFileSync(packagePath('test/stored/interface', name), 'utf8');

it('has the public types of its snapshot', async () => {
  await expect(publicTypes()).toMatchFileSnapshot('snapshots/types.txt');
});

/** Compiles a program that uses each of today's exports where the released one stood. */
function breaksOf(types: string) {
  const paragraphs = types.split('\n\n');
  const lists = paragraphs.splice(0, Object.keys(ENTRY_POINTS).length);
  const uses = Object.values(ENTRY_POINTS).flatMap((folder, i) => [
    `import * as ${folder} from '../${folder}/index.js';`,
    ...lists[i]
      .split('\n  ')
      .slice(1)
      .map((name) =>
        new RegExp(`^(function|const|class) ${name}\\b`, 'm').test(types)
          ? `const _${name}: typeof Old.${name} = ${folder}.${name};`
          : `const _${name} = (now: ${folder}.${name}, old: Old.${name}) => ((now = old), (old = now));`,
      ),
  ]);
  const declarations = paragraphs.map(
    (text) => `export ${text.replace(/ = ['"].*;\n\}$/, ': string; }')}`,
  );
  const text = `import type { Observable, Observer, OperatorFunction } from 'rxjs';
    ${uses.join('\n')}
    declare namespace Old { ${declarations.join('\n')} }`;
  const path = packagePath('test/released.ts');
  const host = ts.createCompilerHost({});
  host.readFile = (name) => (name === path ? text : ts.sys.readFile(name));
  const program = ts.createProgram([path], { ...COMPILER, types: ['node'] }, host);
  return ts
    .getPreEmitDiagnostics(program, program.getSourceFile(path))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n'));
}

it('still suits programs written against the released types', () => {
  expect(breaksOf(released('types.txt'))).toEqual([]);
  const stricter = released('types.txt').replace('findClass(id: string)', 'findClass(id: number)');
  expect(breaksOf(stricter)).toHaveLength(1);
});

it('keeps the commands and flags', async () => {
  const lines: string[] = [];
  for (const name of (await createProgram([])).commands.map((command) => command.name())) {
    const command = (await createProgram([name])).commands.find((each) => each.name() === name)!;
    lines.push(`${name} ${command.usage()}`);
    for (const { flags, argChoices, defaultValue } of command.options) {
      lines.push(
        `  ${[flags, argChoices?.join('|'), defaultValue !== undefined && `= ${defaultValue}`].filter(Boolean).join(' ')}`,
      );
    }
  }
  await expect(`${lines.join('\n')}\n`).toMatchFileSnapshot('snapshots/flags.txt');
  const byCommand = (all: string[]) => {
    let command = '';
    return all.map((line) => (line.startsWith(' ') ? command + line : (command = line)));
  };
  expect(byCommand(lines)).toEqual(
    expect.arrayContaining(byCommand(released('flags.txt').trimEnd().split('\n'))),
  );
});

/** A JSON Schema as one line for each thing that it allows, and one for each that it demands. */
function termsOf(root: any) {
  const [allowed, demanded] = [new Set<string>(), new Set<string>()];
  const walk = (node: any, path: string, within: string[]) => {
    const { $ref, $defs, $schema, required = [], enum: choices = [], ...rest } = node;
    if ($ref && !within.includes($ref))
      walk(root.$defs[$ref.split('/').at(-1)], path, [...within, $ref]);
    for (const key of required) demanded.add(`${path}/properties/${key}`);
    for (const choice of choices) allowed.add(`${path} ${choice}`);
    for (const [key, value] of Object.entries(rest)) {
      if (key === 'properties') {
        for (const [name, part] of Object.entries(value!))
          walk(part, `${path}/${key}/${name}`, within);
      } else if (typeof value === 'object') walk(value, `${path}/${key}`, within);
      else allowed.add(`${path}/${key} ${value}`);
    }
  };
  walk(root, '', []);
  return { allowed: [...allowed], demanded: [...demanded] };
}

// The protocol's schema is docs/protocol.schema.json, which has a test of its own.
it.each([
  ['setup', SETUP_FILE],
  ['limits', LIMIT_CLASS],
  ['result', RESULT_EVIDENCE],
])('keeps the schema of %s files', async (name, schema) => {
  const json = z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any', reused: 'ref' });
  await expect(`${JSON.stringify(json, null, 1)}\n`).toMatchFileSnapshot(
    `snapshots/${name}.schema.json`,
  );
  const [now, old] = [json, JSON.parse(released(`${name}.schema.json`))].map(termsOf);
  expect(old.allowed.filter((term) => !now.allowed.includes(term))).toEqual([]);
  // A new member may have members of its own that are required.
  const wasThere = (term: string) =>
    old.allowed.some((other) =>
      other.startsWith(term.slice(0, term.lastIndexOf('/properties/') + 1)),
    );
  expect(now.demanded.filter((term) => wasThere(term) && !old.demanded.includes(term))).toEqual([]);
});
