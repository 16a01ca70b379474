import { spawnSync } from 'node:child_process';
import { test } from 'vitest';

/** `test`, for tests that need an outside program. Without it they skip and say why; in CI they fail. */
export function testWith(what: string, probe: string) {
  const isThere = spawnSync('sh', ['-c', probe], { stdio: 'ignore' }).status === 0;
  return (name: string, body: () => unknown, timeout?: number) =>
    test(
      name,
      async ({ skip }) => {
        if (!isThere && process.env.CI) throw new Error(`${what} must be installed in CI`);
        skip(!isThere, `${what} is not installed`);
        await body();
      },
      timeout,
    );
}

export const testWithXBase = testWith("Debian's libdbd-xbase-perl", 'perl -MXBase -e 1');
