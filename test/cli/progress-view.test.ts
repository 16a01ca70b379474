import { stripVTControlCharacters } from 'node:util';
import { render } from 'ink-testing-library';
import { createElement } from 'react';
import { expect, test } from 'vitest';
import { ProgressLine } from '../../src/cli/progress/progress-view.ts';

test.each([
  [0, 0, 'Packing [....................] 0%'],
  [0.25, 2, 'Packing [#####...............] 25%  250,000 records/s  6 s left'],
  [0.1, 100, 'Packing [##..................] 10%  2,000 records/s  15 min left'],
])('at %f after %i seconds', (done, seconds, line) => {
  const { lastFrame } = render(
    createElement(ProgressLine, { title: 'Packing', done, seconds, total: 2_000_000, unit: 'records' }),
  );
  expect(stripVTControlCharacters(lastFrame()!)).toBe(line);
});
