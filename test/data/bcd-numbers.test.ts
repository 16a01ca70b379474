// The expected keys were read from tags that TDbf of Free Pascal 3.2.2 wrote.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { bcdNumbers } from '../../src/data/indexes/bcd-numbers.ts';
import { succeeds } from '../support/command.ts';
import { words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { tableBytes } from '../support/table-bytes.ts';

const PRICE = { field: { length: 18, decimals: 8 } };
const keyOf = (digits: string) => Buffer.from(digits.padEnd(24, '0'), 'hex');
const NOISY = keyOf('37418590499999999999');

test.each([
  [859.05, PRICE, '37418590499999999999'],
  [-995.1734, PRICE, '37c1995173400000000000'],
  [999.21, PRICE, '3741999210000000000000'],
  [98.2868, PRICE, '3619982868'],
  [0, PRICE, '3401'],
  [1002921879707802, { field: { length: 18, decimals: 0 } }, '4441100292187970780200'],
])('TDbf writes %d with these bytes', (value, facts, expected) => {
  const { key, transform } = bcdNumbers(facts, true);
  expect(Buffer.from(transform.stored(key(value)), 'latin1')).toEqual(keyOf(expected));
  expect(transform.sortable(keyOf(expected).toString('latin1'))).toBe(key(value));
});

test('TDbf puts zero after the numbers below a tenth, and dBASE before them', () => {
  const inOrder = (isTdbf: boolean) => {
    const { key } = bcdNumbers(PRICE, isTdbf);
    return [0.1, 0, -0.05, 0.05].sort((a, b) => (key(a) < key(b) ? -1 : 1));
  };
  expect(inOrder(true)).toEqual([-0.05, 0.05, 0, 0.1]);
  expect(inOrder(false)).toEqual([-0.05, 0, 0.05, 0.1]);
});

test('numbers that differ only in their sixteenth digit have different keys', () => {
  const { key } = bcdNumbers({ field: { length: 16, decimals: 0 } }, false);
  expect(key(4111111111111111) < key(4111111111111112)).toBe(true);
});

/** A table whose tag has TDbf's key for 859.05, under the header that TDbf or dBASE gives a tag of numbers. */
function withNoisyKey(format: number) {
  const folder = scratch({ 't.dbf': tableBytes('P N9.2', [[859.05], [1], [900]]) });
  succeeds(folder, 'index', 't', '--on', 'P', '--to', 't.mdx', '--tag', 'P');
  const path = join(folder, 't.mdx');
  const bytes = readFileSync(path);
  NOISY.copy(bytes, bytes.indexOf(keyOf('3715859050')));
  bytes[512 * bytes.readUInt32LE(544) + 8] = format;
  writeFileSync(path, bytes);
  const noisyKeys = () => readFileSync(path).toString('latin1').split(NOISY.toString('latin1')).length - 1;
  return { folder, noisyKeys };
}

test.each([
  ['TDbf', 0, 2, 2],
  ['dBASE', 0x10, 1, 0],
])("a noisy key in a tag of %s's is found and kept", async (_, format, afterAppend, afterRebuild) => {
  const { folder, noisyKeys } = withNoisyKey(format);
  expect(await words('USE t ORDER P\nSEEK 859.05\n? RECNO()', { folder })).toEqual(['1']);
  succeeds(folder, 'append', 't', '--set', 'P=859.05');
  expect(noisyKeys()).toBe(afterAppend);
  succeeds(folder, 'check', 't');
  succeeds(folder, 'reindex', 't');
  expect(noisyKeys()).toBe(afterRebuild);
  succeeds(folder, 'replace', 't', '--set', 'P=2', '--all');
  expect(noisyKeys()).toBe(0);
});
