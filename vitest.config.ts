import { defineConfig } from 'vitest/config';

export default defineConfig({
  server: { watch: { ignored: ['**/build/**'] } },
  test: {
    coverage: {
      include: ['{src,operators,sources,sinks}/**/*.ts'],
      reporter: ['text-summary', 'html'],
    },
    projects: [
      {
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/system/**'],
          testTimeout: 120_000,
          // A folder with no tfjs-node, so that these tests are the same whether or not it is set up.
          env: { LIMITLINE_TFJS_DIR: process.env.LIMITLINE_TEST_TFJS_DIR ?? 'test' },
        },
      },
      {
        test: {
          name: 'system',
          include: ['test/system/**/*.test.ts'],
          testTimeout: 180_000,
          hookTimeout: 180_000,
          fileParallelism: false,
        },
      },
    ],
  },
});
