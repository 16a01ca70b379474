import fc from 'fast-check';
import { afterAll, beforeEach, vi } from 'vitest';
import { clock } from './clock.ts';
import { removeScratch, scratch } from './scratch.ts';

fc.configureGlobal({ seed: Number(process.env.SEED ?? 1991), numRuns: Number(process.env.RUNS ?? 300) });

// No test may read or write the settings of whoever runs it. A zone west of Greenwich shows dates that slip.
process.env.TZ = 'America/Los_Angeles';
clock.install();
beforeEach(() => {
  clock.reset();
  process.env.XDG_CONFIG_HOME = scratch();
});
// The next test file may run in the same process.
afterAll(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
  removeScratch();
});
