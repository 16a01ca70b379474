import { expect, test } from 'vitest';
import { words } from '../support/program.ts';

/** By ITEM the records are Fins 2 and 4, Knife 5 (deleted), Mask 1 and 6, Masks 3, Tank 7. */
const after = (lines: string) => words(`USE orders\nINDEX ON ITEM TAG item\n${lines}`);

test('after a failed SEEK, RECNO(0) is the record with the next key, and the pointer stays past the end', async () => {
  expect(
    await after('SET DELETED OFF\nSEEK "Hat"\n? RECNO(0), RECNO(), EOF(), FOUND()\nSEEK "Zip"\n? RECNO(0)'),
  ).toEqual(['5 8 .T. .F.', '0']);
});

test('it passes over hidden records, whatever SET NEAR says', async () => {
  const seeks = 'SEEK "Hat"\n? RECNO(0), RECNO(0), RECNO()\nSEEK "Knife"\n? RECNO(0)\nSEEK "Zip"\n? RECNO(0)';
  expect(await after(`SET DELETED ON\n${seeks}\nSET NEAR ON\n${seeks}`)).toEqual([
    ...['1 1 8', '1', '0'],
    ...['1 1 1', '1', '0'],
  ]);
});

test('after a hit or a move it is the current record', async () => {
  expect(await after('SEEK "Tank"\n? RECNO(0)\nSEEK "Hat"\nGO 3\n? RECNO(0)')).toEqual(['7', '3']);
});
