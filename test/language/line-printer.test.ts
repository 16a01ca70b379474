import { expect, test } from 'vitest';
import { LinePrinter } from '../../src/language/console/line-printer.ts';

function printed(...says) {
  let paper = '';
  const printer = new LinePrinter((text) => void (paper += text), '\f');
  for (const [row, column, text] of says) printer.sayAt(row, column, text);
  printer.release();
  return paper;
}

test('text left of the head goes into the blanks of its line', () => {
  expect(printed([0, 0, '|         |'], [0, 6, '12.5'], [0, 2, 'ab'], [0, 12, 'x'], [1, 0, 'end'])).toBe(
    '| ab  12.5| x\nend',
  );
});

test('text that would hide other text gets a line of its own', () => {
  expect(printed([0, 0, 'Total'], [0, 0, '_____'])).toBe('Total\n_____');
});

test("a printer's codes take no room when the head goes back", () => {
  expect(printed([0, 0, '\x1bEName\x1bF'], [0, 0, '      \x1b-1Kind\x1b-0'], [0, 12, 'x'])).toBe(
    '\x1bEName\x1bF  \x1b-1Kind\x1b-0  x',
  );
});
