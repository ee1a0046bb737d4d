// The linter's rule for which folder may import which. Plain JavaScript, as its configuration is.
import { dirname, relative, resolve, sep } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = resolve(fileURLToPath(import.meta.url), '../..');

/** What each folder at the top may import of the others. Those that are not here may import all. */
const MAY_IMPORT = {
  src: [],
  operators: ['src'],
  sources: ['src'],
  sinks: ['src'],
  cli: ['src', 'operators', 'sources', 'sinks'],
  web: [],
};

const TYPES_ONLY = { web: ['src', 'sinks'] };

/** The command reaches these through the operators and `src/index`, as any program does. */
const NOT_FOR_CLI = ['dsp', 'hold', 'stored', 'evidence', 'checks', 'verdict', 'live'];

/**
 * Folders that share a parent import only those before them, so they can form no cycle. Those
 * that are not listed import none of their siblings. `.` is the parent's own files, but its index.
 */
const ORDER = {
  src: '. model limits engines dsp calibration conformance stored hold evidence checks verdict comparison protocol live',
  'src/dsp': 'plans stages',
  sources: 'text setup formats instruments sweep turntable',
  'sources/formats': 'containers samples iq oscilloscope spectra',
  'sources/instruments': 'scpi analysers',
  sinks: 'websocket terminal',
  cli: 'options measurement live actions commands',
  'cli/actions': 'calibrate sweep',
};

/**
 * Why `from` may not import `to`, if it may not. Both are paths from the root.
 * @type {(from: string, to: string, typesOnly: boolean) => string | undefined}
 */
function objection(from, to, typesOnly) {
  const [own, other] = [from, to].map((path) => path.split('/'));
  const [top] = own;
  if (!(top in MAY_IMPORT)) return undefined;
  if (top !== other[0]) {
    const open = [...MAY_IMPORT[top], ...((typesOnly && TYPES_ONLY[top]) || [])];
    if (!open.includes(other[0])) return `${top}/ may not import ${other[0]}/`;
    const closed = top === 'cli' && other[0] === 'src' && NOT_FOR_CLI.includes(other[1]);
    return closed ? `cli/ may not import src/${other[1]}/` : undefined;
  }
  const depth = own.findIndex((name, i) => name !== other[i]);
  const parent = own.slice(0, depth).join('/');
  const order = ORDER[parent]?.split(' ') ?? [];
  const [a, b] = [own, other].map((path) =>
    path.length > depth + 1 ? path[depth] : path[depth].startsWith('index.') ? 'index' : '.',
  );
  const ownFiles = [a, b].some((name) => name === '.' || name === 'index');
  if (a === b || a === 'index' || (ownFiles && !order.includes('.'))) return undefined;
  const isEarlier = order.includes(b) && order.indexOf(b) < order.indexOf(a);
  return isEarlier ? undefined : `${parent}/${a} may import only earlier folders, not ${b}`;
}

/** @type {import('eslint').Rule.RuleModule} */
export const layers = {
  meta: { type: 'problem', schema: [] },
  create(context) {
    const fromRoot = (path) => relative(ROOT, path).replaceAll(sep, '/');
    const check = (node) => {
      const path = node.source?.value;
      if (typeof path !== 'string' || !path.startsWith('.')) return;
      const to = fromRoot(resolve(dirname(context.filename), path));
      const typesOnly = (node.importKind ?? node.exportKind) === 'type';
      const why = objection(fromRoot(context.filename), to, typesOnly);
      if (why) context.report({ node, message: `${why}: see docs/architecture.md.` });
    };
    return {
      ImportDeclaration: check,
      ImportExpression: check,
      ExportNamedDeclaration: check,
      ExportAllDeclaration: check,
    };
  },
};
