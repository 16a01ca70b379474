import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// With SCREEN_LIBRARY=neo-blessed, that takes the place of blessed, and every story is drawn through it.
const library = process.env.SCREEN_LIBRARY;
const hook = fileURLToPath(new URL('test/support/other-library.cjs', import.meta.url));

// Loading the source takes longer than most test files run, so they share it. These replace modules or depend on
// what a process has open, and each gets a process of its own.
const APART = ['test/{access,data,engine}/**/*.test.ts'];

export default defineConfig({
  test: {
    projects: [
      { extends: true, test: { name: 'apart', include: APART } },
      {
        extends: true,
        test: { name: 'together', include: ['test/**/*.test.ts'], exclude: APART, isolate: false },
      },
    ],
    setupFiles: ['test/support/set-up.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
    // A busy machine can keep any step waiting for seconds.
    expect: { poll: { timeout: 30_000 } },
    // Much of the time goes on waiting for other processes, so no core is kept free.
    maxWorkers: '100%',
    ...(library && {
      alias: { blessed: library },
      env: { NODE_OPTIONS: `--require ${JSON.stringify(hook)}` },
    }),
  },
});
