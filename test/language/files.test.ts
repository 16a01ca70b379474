import { readFileSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attemptProgram, checked, failure, words } from '../support/program.ts';
import { shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

test('a file is written, sought in and read by its bytes', async () => {
  const { folder, lines, error } = await attemptProgram(`h = FCREATE("out.txt")
? FPUTS(h, "one" + CHR(130)), FWRITE(h, "two" + CHR(10) + "three!", 9), FCLOSE(h)
h = FOPEN("OUT.TXT", 2)
? FGETS(h), FGETS(h, 2), FGETS(h), FEOF(h), FREAD(h, 99), FEOF(h)
? FSEEK(h, -5, 2), FWRITE(h, "T"), FSEEK(h, 1, 1), FSEEK(h, 99)
CLOSE ALL
? FCLOSE(h), FERROR(), FOPEN("none.txt"), FERROR()`);
  expect(error).toBeUndefined();
  expect(lines.map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
    '6 9 .T.',
    'oneé tw o .F. three .T.',
    '10 1 12 15',
    '.F. 6 -1 2',
  ]);
  expect(readFileSync(join(folder, 'out.txt'), 'latin1')).toBe('one\x82\r\ntwo\nThree');
});

test("a table's bytes can be read so, and never written", async () => {
  const folder = shop();
  const before = readFileSync(join(folder, 'rep.dbf'));
  expect(await words('? ASC(FREAD(FOPEN("rep.dbf"), 1))', { folder })).toEqual(['3']);
  for (const call of ['FOPEN("rep.dbf", 2)', 'FOPEN("REP.DBF", 11)', 'FCREATE("rep.dbf")'])
    expect(await failure(`= ${call}`, { folder })).toContain("is named like a table's file");
  expect(await failure('= FWRITE(FOPEN("rep.dbf"), "x")', { folder })).toContain('is open for reading only');
  expect(await failure('= FPUTS(FCREATE("none/a.txt"), "x")', { folder })).toContain(
    '-1 is not an open file',
  );
  expect(await failure('= FCREATE("a.txt")', { folder, isRestricted: true })).toContain('--restricted');
  expect(readFileSync(join(folder, 'rep.dbf'))).toEqual(before);
});

const files = {
  'stock.dbf': tableBytes('PART C2,QTY N3,NEXT N1', [
    ['a', '  1', '0'],
    ['b', '  2', '0'],
    ['c', '  3', '0'],
  ]),
  'moves.dbf': tableBytes('PART C3,QTY N3,WHO C3', [
    ['c', ' 10', 'Ann'],
    ['a', ' 20', 'Bo'],
    ['x', ' 30', 'Cy'],
    ['c', ' 40', 'Di'],
  ]),
};
const OPEN = 'USE SHARED moves IN 2\nUSE EXCLUSIVE stock\n';

test('JOIN makes a record of each pair that fits, under the filters', async () => {
  const source = `${OPEN}JOIN WITH moves TO both FOR part = TRIM(moves->part)
SET FILTER TO qty > 1
JOIN WITH B TO few FOR part = TRIM(B->part) FIELDS who, moves->qty
SET HEADINGS OFF
USE both
LIST OFF
USE few
LIST OFF`;
  expect(await words(source, { files })).toEqual(['a 1 0 Bo', 'c 3 0 Ann', 'c 3 0 Di', 'Ann 10', 'Di 40']);
  expect(await failure(`${OPEN}JOIN WITH stock TO t FOR .T.`, { files })).toContain(
    'is the selected table itself',
  );
});

test.each(['', 'SELECT 2\nINDEX ON part TO moves\nSELECT 1\nSET RELATION TO part INTO moves\n'])(
  'UPDATE applies every record of the other table %#',
  async (more) => {
    const source = `${OPEN}${more}UPDATE ON part FROM moves REPLACE qty WITH qty + moves->qty RANDOM\nSET HEADINGS OFF\nLIST OFF part, qty`;
    expect(await words(source, { files })).toEqual(['a 21', 'b 2', 'c 53']);
  },
);

test('REPLACE takes a field that is named like a clause, or by an expression', async () => {
  const source =
    'USE stock\nname = "stock.qty"\nREPLACE next WITH 7, (name) WITH 9 NEXT 2\n? RECNO(), next, qty';
  expect(await words(source, { files })).toEqual(['2 7 9']);
});

test('files are listed and found, and a clause may come before the name of a table', async () => {
  const source = `? ADIR(found, "MOV*.*"), found(1, 1), found(1, 2), DTOS(found(1, 3)), ADIR(none, "*.no"), TYPE("none")
USE IN 3 (LOCFILE("Stock", "TXT|DBF")) ALIAS s
? ALIAS(3)`;
  const folder = shop(files);
  utimesSync(join(folder, 'moves.dbf'), new Date(2024, 2, 1, 23, 59), new Date(2024, 2, 1, 23, 59));
  expect(await words(source, { folder })).toEqual([
    `1 MOVES.DBF ${files['moves.dbf'].length} 20240301 0 U`,
    'S',
  ]);
  expect(await failure('USE stock moves', { files })).toContain('moves does not belong here');
});

test('a variable may be named like the second word of a command', async () => {
  expect(await words('STORE 1 TO menu, b\nRELEASE menu, b\n? TYPE("menu"), TYPE("b")')).toEqual(['U U']);
});

test('SET MEMOWIDTH says where lines wrap', async () => {
  expect(
    await words(
      't = "aaa bbb ccc"\n? MEMLINES(t)\nSET MEMOWIDTH TO 8\n? MEMLINES(t), MLINE(t, 2), SET("MEMOWIDTH")',
    ),
  ).toEqual(['1', '2 ccc 8']);
});

test("what FoxPro's screen generator writes is understood", () => {
  const source = `#REGION 0
REGIONAL m.currarea
#REGION 1
SET READBORDER ON
CLEAR MACROS
@ 1.5, 2.25 SAY "x" FONT "MS Sans Serif", 8 STYLE "B" COLOR RGB(0,0,0,192,192,192)
@ 2, 0 TO 2, 79 PEN 1, 8 STYLE "1" COLOR SCHEME 13
@ 3, 0 TO 4, 79 CLEAR
@ 5, 0 TO 6, 79 CHR(32)
@ 7, 0 PROMPT "a" COLOR W/N,N/W
??? CHR(15)
ACTIVATE WINDOW NOSHOW w
BROWSE FIELDS a :R:9:H = "A", b :V = b > 0 :F :B = 1, 9 WINDOW w IN w COLOR SCHEME 10
DELETE FILE name + ".cdx"
DELETE TAG ALL OF rep.cdx
REGIONAL other`;
  expect(checked(source).faults).toEqual([
    expect.stringMatching(/^main.prg:16: There is no command REGIONAL/),
  ]);
});
