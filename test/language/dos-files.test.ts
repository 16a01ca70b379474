// Tests that the files which a DOS application writes here are those that it would have written in DOS.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attemptProgram, CLIPPER, words } from '../support/program.ts';
import { shopFiles } from '../support/shop.ts';

const dbase3 = { settings: { dialect: 'dbase3' } } as const;
const dbase4 = { settings: { dialect: 'dbase4' } } as const;

test("an unmarked table with no accents yet takes the application's code page", async () => {
  const source = 'USE rep\nCOPY STRUCTURE EXTENDED TO parts\nREPLACE REGION WITH "Muñoz" + CHR(200)';
  const files = { 'rep.dbf': Buffer.from(shopFiles()['rep.dbf']).fill(0, 29, 30) };
  const { folder, error } = await attemptProgram(source, { ...dbase3, files });
  expect(error).toBeUndefined();
  expect(readFileSync(join(folder, 'rep.dbf'), 'latin1')).toContain('Mu\xa4oz\xc8');
  expect(readFileSync(join(folder, 'parts.dbf'))[29]).toBe(1);
  expect(await words('USE rep\n? LEFT(REGION, 5)', { ...dbase3, folder })).toEqual(['Muñoz']);
});

test('a long name means the file with the short one, for every command', async () => {
  const source = `SET SAFETY OFF\nUSE customer\nINDEX ON NAME TO custname\nINDEX ON CITY TO custnames
USE rep\nCOPY TO customers\nCOPY TO temporary1 NEXT 0\nUSE customer\n? FIELD(1)\nUSE temporar\n? RECCOUNT()\nUSE
ERASE customers.dbf\n? FILE("customers.dbf")\nRUN DEL lettering.*`;
  const { lines, error, folder, warnings } = await attemptProgram(source, {
    ...dbase3,
    files: { 'LETTERIN.TXT': '' },
  });
  expect([error, lines.map((line) => line.trim())]).toEqual([undefined, ['REPNO', '0', '.F.']]);
  expect(readdirSync(folder).sort()).toEqual([
    'custname.ndx',
    'main.prg',
    'orders.dbf',
    'rep.dbf',
    'temporary1.dbf',
  ]);
  expect(warnings.join()).toContain('customers.dbf was taken to mean customer.dbf');
});

test("a short name never means somebody's copy with a long one", async () => {
  const source = 'ERASE lettered.txt\n? FILE("lettered.txt"), FILE("lettered_old.txt")';
  expect(await words(source, { ...dbase3, files: { 'lettered_old.txt': '' } })).toEqual(['.F. .T.']);
});

test.each([
  ['dbase4', 0x8b, ['new.dbf', 'new.dbt', 'new.mdx', 'rep.dbf', 'rep.mdx']],
  ['foxpro2', 0xf5, ['new.cdx', 'new.dbf', 'new.fpt', 'rep.cdx', 'rep.dbf']],
] as const)('%s makes tables and tags of its own kind', async (dialect, version, names) => {
  const source = 'USE rep\nINDEX ON REGION TAG region\nCREATE TABLE new (N N(1), NOTE M)\nINDEX ON N TAG n';
  const { folder, error } = await attemptProgram(source, { settings: { dialect } });
  expect([error, readFileSync(join(folder, 'new.dbf'))[0]]).toEqual([undefined, version]);
  expect(
    readdirSync(folder)
      .filter((name) => /^(new|rep)/.test(name))
      .sort(),
  ).toEqual(names);
});

test('an index that is not open is warned of only for the table that it was used with', async () => {
  const source = 'USE rep\nCOPY TO tmp\nINDEX ON REGION TO region\nUSE tmp\nDELETE\nUSE rep\nDELETE\nUSE';
  const { warnings } = await attemptProgram(source, CLIPPER);
  expect(warnings.filter((warning) => warning.includes('not open'))).toEqual([
    expect.stringMatching(/index of rep\.dbf .* SET INDEX TO/),
  ]);
});

test('each copy of a print job ends with all the lines of its last wrapped column', async () => {
  const source = '_PCOPIES = 2\n_PEJECT = "NONE"\nPRINTJOB\n?? "-"\n? "one two" FUNCTION "V4"\nENDPRINTJOB';
  expect(await words(source, dbase4)).toEqual(['-', 'one', 'two', '-', 'one', 'two', '']);
});
