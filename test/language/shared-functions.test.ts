// Programs have their own bodies for some functions of every expression. These are the released answers.
import { expect, test } from 'vitest';
import { words } from '../support/program.ts';

const START = 'CREATE TABLE t (A C(3))\nDIMENSION list[2]\nON ERROR ? "Error", ERROR()\n';

test.each([
  ['ALIAS(.NULL.)', 'Error 9'],
  ['DBF({^2000-01-01})', 'Error 9'],
  ['FCOUNT(list)', 'Error 9'],
  ['HEADER(.NULL.)', 'Error 9'],
  ['RECSIZE(.NULL.)', 'Error 9'],
  ['USED(.NULL.), USED(list)', '.F. .F.'],
  ['FIELD(.T.)', 'Error 9'],
  ['FIELD(1, .NULL.)', 'Error 9'],
  ['FIELD(1), LEN(FIELD(.NULL., 5))', 'A 0'],
  ['MEMLINES(1)', 'Error 9'],
  ['MLCOUNT("a b", .NULL.), MEMLINES(.NULL.)', '1 .NULL.'],
  ['ATLINE(1, "a")', 'Error 9'],
  ['ATCLINE("a", .T.)', 'Error 9'],
  ['RATLINE(1, .NULL.)', '.NULL.'],
  ['CPDBF(-1), FSIZE("A", 99999)', '0 0'],
  ['FULLPATH(1)', 'Error 11'],
])('in a program, %s gives %s', async (call, answer) => {
  expect(await words(`${START}? ${call}`)).toEqual([answer]);
});

test('FULLPATH() follows SET DEFAULT each time that its line runs', async () => {
  const source =
    'FOR i = 1 TO 2\nIF i = 2\nSET DEFAULT TO old\nENDIF\n? RIGHT(FULLPATH("a"), 6) == "/old/a"\nENDFOR';
  expect(await words(source, { files: { 'old/a': '' } })).toEqual(['.F.', '.T.']);
});

test("FSIZE() goes by the program's own area numbers", async () => {
  expect(await words('SELECT 7\nCREATE TABLE t (A C(3))\nSELECT 1\n? FSIZE("A", 7)')).toEqual(['3']);
});
