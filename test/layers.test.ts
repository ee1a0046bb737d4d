import { ESLint } from 'eslint';
import { expect, it } from 'vitest';

const eslint = new ESLint();

it.each([
  ['cli/a.ts', "import '../src/verdict/judge.js'", false],
  ['cli/a.ts', "await import('../src/dsp/receiver.js')", false],
  ['cli/a.ts', "import '../src/index.js'", true],
  ['src/engines/simd/a.ts', "export type { Stage } from '../../dsp/stages/stage.js'", false],
  ['src/dsp/a.ts', "import '../engines/engine.js'", true],
  ['src/units.ts', "import './verdict/judge.js'", false],
  ['src/hold/a.ts', "import '../index.js'", false],
  ['src/new/a.ts', "import '../model/block.js'", false],
  ['src/hold/a.ts', "import 'rxjs'", false],
  ['sources/instruments/zmq/a.ts', "import '../scpi/link.js'", false],
  ['sources/a.ts', "import '../operators/detect.js'", false],
  ['web/a.ts', "export type { Result } from '../src/model/result.js'", true],
  ['web/a.ts', "export { formatHz } from '../src/units.js'", false],
])('the linter lets %s %s: %s', async (filePath, code, allowed) => {
  const [{ messages }] = await eslint.lintText(code, { filePath });
  expect(messages.map(({ message }) => /architecture\.md/.test(message))).toEqual(
    allowed ? [] : [true],
  );
});
