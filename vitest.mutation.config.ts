import { defineConfig } from 'vitest/config';

/** The tests that `npm run test:mutation` runs for each mutant. The laws of merging take too long. */
export default defineConfig({
  test: {
    include: ['test/src/{evidence,checks,verdict}/**/*.test.ts'],
    exclude: ['test/src/verdict/merge-laws.test.ts'],
    isolate: false,
  },
});
