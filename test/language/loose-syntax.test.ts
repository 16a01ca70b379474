// FoxPro ran some lines that its manual does not allow, and applications have them.
import { expect, test } from 'vitest';
import { failure, words } from '../support/program.ts';

const FOXPRO = { settings: { dialect: 'foxpro2' } };

test('a variable that is passed by reference may have m. before it', async () => {
  const source = 'n = 1\n= twice(@m.n)\n? n\nFUNCTION twice\nPARAMETERS x\nx = x * 2';
  expect(await words(source, FOXPRO)).toEqual(['2']);
});

test('a parenthesis too many after a condition, and a missing comma between names, pass only in a dialect', async () => {
  const source = 'PRIVATE a b, m.c\nIF INLIST(1, 1, 2))\n? "yes"\nENDIF';
  expect(await words(source, FOXPRO)).toEqual(['yes']);
  expect(await failure(source)).toMatch(/main.prg:1: b/);
});

test("a function in a file of its name wins over a later product's", async () => {
  const files = { 'MSGBOX.PRG': 'PARAMETERS a, b, c, d\nRETURN d' };
  expect(await words('? MsgBox(1, 2, 3, 4)', { ...FOXPRO, files })).toEqual(['4']);
});
