// Compiles the command, and builds the native engine where it can. Nothing here may fail an install:
// the command runs without either.
// Plain JavaScript: an installed package has no TypeScript loader.
import { existsSync } from 'node:fs';

const builder = new URL('../dist/src/engines/native-addon.js', import.meta.url);

const steps = [
  async () => (await import('../dist/cli/code-cache.js')).default.writeCodeCache(),
  async () => (await import(builder.href)).buildAddon(),
];

// A fresh checkout has no dist/ yet; its own build does both.
for (const step of existsSync(builder) ? steps : [])
  await step().catch((error) => console.warn(`limitline: ${error.message}`));
