import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

// With SCREEN_LIBRARY=neo-blessed, that takes the place of blessed, and every story is drawn through it.
const library = process.env.SCREEN_LIBRARY;
const hook = fileURLToPath(new URL('test/support/other-library.cjs', import.meta.url));

export default defineConfig({
  test: {
    include: ['test/**/*.test.ts'],
    setupFiles: ['test/support/set-up.ts'],
    testTimeout: 60_000,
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
