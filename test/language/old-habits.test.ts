// Tests what programs for DOS rely on: dialects, DOS's commands and names, linking, and dBASE's own commands.
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { suggestDialect } from '../../src/language/check/suggest-dialect.ts';
import { withoutPrinterCodes } from '../../src/reports/output/printer-codes.ts';
import { attemptProgram, checked, failure, programStory, words } from '../support/program.ts';
import { shop } from '../support/shop.ts';

const dbase3 = { settings: { dialect: 'dbase3' } } as const;
const dbase4 = { settings: { dialect: 'dbase4' } } as const;
const PETS = 'CREATE TABLE pets (pet C(4), legs N(1))\n';

test("RUN carries out DOS's commands with no shell", async () => {
  const source = [
    'RUN MD work',
    '!COPY *.TXT work >NUL',
    'RUN ("CD " + "WORK")',
    'RUN REN *.txt *.old',
    'RUN DEL a.old',
    'RUN DEL none.tmp',
    '? FILE("a.old"), FILE("b.old")',
    'RUN CD..',
    '? FILE("b.old")',
  ];
  const { lines, error, folder } = await attemptProgram(source.join('\n'), {
    files: { 'a.txt': 'A', 'b.txt': 'B' },
  });
  expect([error, lines]).toEqual([undefined, ['.F. .T.', '.F.']]);
  expect(readFileSync(join(folder, 'work/b.old'), 'utf8')).toBe('B');
});

test.each([
  ['RUN DEL *.*', 'would empty a whole folder'],
  ['RUN CD nowhere', 'The folder nowhere does not exist'],
  ['USE rep\nRUN DEL rep.dbf', 'is open already'],
  ['RUN COPY *.dbf one.bak', 'several files'],
  ['RUN COPY a.txt+b.txt c.txt', 'RUN is off'],
])('%j stops the program', async (source, reason) => {
  expect(await failure(source, dbase3)).toContain(reason);
});

test("a read-only user cannot delete a table with DOS's DEL", async () => {
  const { error, folder } = await attemptProgram('RUN DEL rep.dbf', { isReadOnly: true });
  expect([Boolean(error), existsSync(join(folder, 'rep.dbf'))]).toEqual([true, true]);
});

test('a drive letter stands for the folder that the setting gives it', async () => {
  const folder = shop();
  mkdirSync(join(folder, 'disk/data'), { recursive: true });
  const settings = { dialect: 'foxpro2', drives: [`A=${join(folder, 'disk')}`] } as const;
  await words('RUN COPY rep.dbf A:\\DATA\nRUN A:\nRUN CD \\DATA\nRUN COPY rep.dbf \\top.dbf', {
    folder,
    settings,
  });
  expect(existsSync(join(folder, 'disk/top.dbf'))).toBe(true);
});

test('a long name finds the file that DOS cut short, but a copy with a suffix never writes over it', async () => {
  const files = { 'LONGNAME.PRG': '? "found"\x1a junk\nmore junk' };
  const source = 'DO longname_called\nUSE rep\nCOPY TO customer_old\nUSE customer\n? FCOUNT() > 2';
  expect(await words(source, { ...dbase3, files })).toEqual(['found', '.T.']);
  expect(await failure(source, { files })).toContain('There is no program longname_called');
});

test("INDEX ON makes the dialect's own kind of index", async () => {
  const source = 'USE rep\nINDEX ON REGION TO r\n? FILE("r.ndx"), FILE("r.idx")';
  expect(await words(source, dbase3)).toEqual(['.T. .F.']);
  expect(await words(source, { settings: { dialect: 'foxbase' } })).toEqual(['.F. .T.']);
});

test.each(['dbase3', 'foxbase', 'clipper87'] as const)(
  'in %s an index may have any extension',
  async (dialect) => {
    const source = 'USE rep\nINDEX ON -RECNO() TO r.i01\nUSE\nUSE rep INDEX r.i01\n? RECNO() = RECCOUNT()';
    expect(await words(source, { settings: { dialect } })).toEqual(['.T.']);
  },
);

test('an index that is open on one table is not taken for the closed index of a table like it', async () => {
  const source = `${PETS}INDEX ON pet TO a.ndx\nSELECT 2\nCREATE TABLE more (pet C(4))\nINDEX ON pet TO b.ndx\nAPPEND BLANK\nSELECT 1\nAPPEND BLANK`;
  const { error, warnings } = await attemptProgram(source);
  expect([error, warnings]).toEqual([undefined, []]);
});

test('a routine is found in a sibling source, and a link script chooses between two', async () => {
  const files = {
    'a.prg': 'FUNCTION Which\nRETURN "a"',
    'b.prg': 'FUNCTION Which\nRETURN "b"\nPROCEDURE Greet\n? "hello"',
  };
  expect(await words('DO Greet', { files })).toEqual(['hello']);
  const unsure = await attemptProgram('? Which()', { ...dbase4, files });
  expect([unsure.lines, unsure.warnings]).toEqual([['a'], [expect.stringContaining('a.prg and b.prg')]]);
  expect(await words('? Which()', { ...dbase4, files: { ...files, 'app.lnk': 'FI main, b' } })).toEqual([
    'b',
  ]);
});

test('a line that starts like a command may be a call', async () => {
  expect(await words('Calcul(1, 2)', { files: { 'calcul.prg': 'PARAMETERS a, b\n? a + b' } })).toEqual(['3']);
});

test('the end of a dBASE III program closes its open blocks, but not one inside a closed loop', async () => {
  expect(await words('? "a"\nDO WHILE .T.\nIF .F.\n? "b"', dbase3)).toEqual(['a']);
  expect(await failure('DO WHILE .T.\nIF .F.\nENDDO', dbase3)).toContain('This IF has no ENDIF');
});

test('all the sources of a folder share one DOS code page, and a stray NUL is a blank', async () => {
  const dos = (text: string) => Buffer.from(text, 'latin1');
  const files = {
    'b.prg': dos(
      `* Informaci\xa2n del a\xa4o, n\xa3mero de art\xa1culo ${'\xcd'.repeat(200)}\n? "a\xa4o" \0`,
    ),
  };
  expect(await words(dos('? "\xb3"\nDO b'), { ...dbase3, files })).toEqual(['│', 'año']);
});

test('RETURN TO leaves the routines in between', async () => {
  const source = 'DO a\nPROC a\nDO b\n? "in a"\nPROC b\nDO c\n? "in b"\nPROC c\nRETURN TO a';
  expect(await words(source)).toEqual(['in a']);
  expect(await failure('RETURN TO other')).toContain('OTHER is not among the routines');
});

test('INSERT moves the later records, with their memos and their keys', async () => {
  const source = [
    'USE notes',
    'INDEX ON N TO n',
    'SET ORDER TO 0',
    'GO 2',
    'INSERT BEFORE BLANK',
    'REPLACE N WITH 9, NOTE WITH "new"',
    'LIST OFF N, NOTE',
    'SET ORDER TO 1',
    'SEEK 3',
    '? RECNO()',
  ];
  const made =
    'CREATE TABLE notes (N N(1), NOTE M)\nFOR i = 1 TO 3\nAPPEND BLANK\nREPLACE N WITH i, NOTE WITH STR(i * 11, 2)\nNEXT\n';
  expect(await words(made + source.join('\n'), dbase3)).toEqual([
    'N NOTE',
    '1 11',
    '9 new',
    '2 22',
    '3 33',
    '4',
  ]);
});

test('ON PAGE prints the foot and the head of each page', async () => {
  const source = [
    '_PLENGTH = 4\nSET CONSOLE OFF\nSET PRINTER TO p\nSET PRINTER ON',
    'ON PAGE AT LINE 2 DO turn\nPRINTJOB',
    'FOR i = 1 TO 3\n?? STR(i, 1)\n?\nNEXT\nENDPRINTJOB',
    'PROCEDURE turn\n?? "page " + STR(_PAGENO, 1)\nEJECT PAGE',
  ];
  const { folder, error } = await attemptProgram(source.join('\n'), dbase4);
  expect([error, readFileSync(join(folder, 'p.txt'), 'utf8')]).toEqual([undefined, '1\n2\npage 1\n\f3\n']);
});

test('AT counts columns when the output goes only to a file', async () => {
  const source = 'SET CONSOLE OFF\nSET ALTERNATE TO a\nSET ALTERNATE ON\n?? "ab", "c" AT 4';
  const { folder } = await attemptProgram(source, dbase4);
  expect(readFileSync(join(folder, 'a.txt'), 'utf8')).toBe('ab  c\n');
});

test('a number whose leading blanks overlap the text before it stays on the printed line', async () => {
  const source = 'SET DEVICE TO FILE p\n@ 0, 0 SAY "abcd"\n@ 0, 2 SAY STR(7, 5)';
  const { folder } = await attemptProgram(source);
  expect(readFileSync(join(folder, 'p.txt'), 'utf8')).toBe('abcd  7\n');
});

test('the text of a macro may end in a comment', async () => {
  expect(await words('m = \'"a&" + "&b" &\' + \'& note\'\n? &m')).toEqual(['a&&b']);
});

test('escape codes are left out of what is shown in place of printing', () => {
  expect(withoutPrinterCodes('\x1b@\x0fa\x1bW1b\x1b(s16.6Hc\x12')).toBe('abc');
});

test('APPEND and EDIT use the format file, and Esc gives a record up', async () => {
  const files = { 'pet.fmt': '@ 1, 1 SAY "Animal" GET pet\n@ 2, 1 SAY "Legs" GET legs' };
  const user = await programStory(`${PETS}SET FORMAT TO pet\nAPPEND\nGO 1\nEDIT\nCLEAR\nLIST OFF`, {
    ...dbase3,
    files,
  });
  expect(user.screen()).toContain('Animal');
  await user.keys('cat{Enter}4hen{Enter}2eel{Enter}{Esc}');
  await user.keys('dog{Enter}{PgDn}owl{Enter}{Esc}');
  expect(user.screen().replace(/\s+/g, ' ').trim()).toBe('PET LEGS dog 4 hen 2');
});

test('warnings stay off the screen until F12 shows them', async () => {
  const user = await programStory('RUN COPY none.txt b.txt\nWAIT "Ready" TO k\n? "got", k');
  expect(user.screen()).toContain('F12: 1 warning');
  expect(user.screen()).not.toContain('none.txt');
  await user.keys('{F12}');
  expect(user.screen()).toContain('RUN found no file none.txt');
  await user.keys('{Esc}x');
  expect(user.screen()).toContain('got x');
});

test('--check names what is sure to stop a run, and passes over what no run reaches', () => {
  const source =
    'RUN dir\nRUN CD ..\nDO "gone.prg"\nON ERROR DO lost\nREPORT FORM old\nSET FROB TO &x\nRETURN\nold junk';
  expect(checked(source).faults.map((fault) => fault.split(/\.( |$)/)[0])).toEqual([
    'main.prg:1: RUN is off',
    'main.prg:3: There is no program or procedure gone.prg',
    'main.prg:4: There is no program or procedure lost',
    'main.prg:5: There is no report old',
    'main.prg:6: There is no command SET FROB',
  ]);
});

test.each([
  [['x := 1'], [], 'clipper5'],
  [['n = ACHOICE(1, 1, 2, 9, a)'], [], 'clipper87'],
  [['WAIT "a" WINDOW'], [], 'foxpro2'],
  [['PRINTJOB'], [], 'dbase4'],
  [['SET TALK OFF'], ['A.NTX'], 'clipper87'],
  [['SET TALK OFF', '? "a := b"'], [], 'dbase3'],
  [['? 1'], [], undefined],
])('%j beside %j suggests %s', (statements, files, name) => {
  expect(suggestDialect(statements, files)?.name).toBe(name);
});

const TWO_TABLES = `CREATE TABLE kinds (legs N(1), kind C(4))
INSERT INTO kinds VALUES (2, "bird")
SELECT 0
${PETS}INSERT INTO pets VALUES ("Tom", 2)
`;

test('expressions know the fields of SET FIELDS by their bare names', async () => {
  const source = `${TWO_TABLES}legs = 9
FOR turn = 1 TO 2
  ? legs, TYPE("kind"), TYPE("feet")
  SET FIELDS TO pet, kinds->kind, feet = pets->legs * 2
NEXT
? kind, feet, SET("FIELDS"), SET("FIELDS", 1)
SET FIELDS OFF
? legs, SET("FIELDS")`;
  expect(await words(source, dbase4)).toEqual([
    '2 U U',
    '9 C N',
    'bird 4 ON PETS->PET, KINDS->KIND, FEET = pets->legs * 2',
    '2 OFF',
  ]);
});

test('with no dialect, SET FIELDS changes the meaning of no name that has one', async () => {
  const source = `${TWO_TABLES}STORE 9 TO legs, feet\nSET FIELDS TO feet = 1, kinds->kind\n? legs, feet, kind`;
  expect(await words(source)).toEqual(['2 9 bird']);
});

test('a calculated field may use the field that it is named after', async () => {
  expect(await words(`${TWO_TABLES}SET FIELDS TO legs = legs + 1\n? legs`, dbase4)).toEqual(['3']);
});

test('a menu of dBASE IV stays on screen under what its command draws', async () => {
  const user = await programStory(
    `SAVE SCREEN TO empty
DEFINE POPUP outer FROM 0, 0
DEFINE BAR 1 OF outer PROMPT "Stock"
ON SELECTION POPUP outer DO stock
DEFINE POPUP inner FROM 9, 0
DEFINE BAR 1 OF inner PROMPT "Articles"
ACTIVATE POPUP outer
READ
PROCEDURE stock
ON KEY LABEL Ctrl-I @ 6, 0 SAY "Printed"
READ
RESTORE SCREEN FROM empty
ACTIVATE POPUP inner`,
    dbase4,
  );
  await user.keys('{Enter}');
  user.sees('Stock');
  await user.keys('{Tab}');
  user.sees('Articles');
  user.seesNo('Stock');
  await user.keys('{Tab}');
  user.sees('Printed');
  await user.keys('{Esc}{Esc}');
  user.seesNo('Stock');
});

test('a question of yes or no takes the letter that its prompt offers', async () => {
  const user = await programStory(
    `a = " "\nb = .F.\nc = " "
@ 0, 0 SAY "Garder ? (O/N)" GET a PICTURE "Y"
@ 1, 0 SAY "Sicher J/N" GET b PICTURE "Y"
@ 2, 0 SAY "Sure? (Y/N)" GET c PICTURE "Y"
READ
? "Got", a, b, c
READ`,
    dbase4,
  );
  await user.keys('ojoy');
  user.sees('Got O .T. Y');
});

test('windows are saved in a memo and restored, and a file of an old product is refused', async () => {
  const source = `CREATE TABLE kept (wins M)
APPEND BLANK
DEFINE WINDOW a FROM 1, 2 TO 5, 20 DOUBLE
DEFINE WINDOW b FROM 1, 2 TO 3, 4
SAVE WINDOW ALL TO MEMO wins
CLEAR WINDOWS
RESTORE WINDOW a FROM MEMO wins
? WROWS("a"), WCOLS("a"), WEXIST("b")
RESTORE WINDOW ALL FROM old`;
  const { lines, error } = await attemptProgram(source, { ...dbase4, files: { 'OLD.WIN': '\x01\x02' } });
  expect(lines.join('').replace(/ +/g, ' ').trim()).toBe('3 17 .F.');
  expect(error).toContain('OLD.WIN was not saved by this version of dbfdesk');
});

test('COPY takes the fields of a related table, once for each child under SET SKIP', async () => {
  const source = `${PETS}INSERT INTO pets VALUES ("Tom", 4)
INSERT INTO pets VALUES ("Rex", 4)
INDEX ON legs TO legs
SELECT 0
CREATE TABLE kinds (legs N(1), kind C(4))
INSERT INTO kinds VALUES (4, "paws")
INSERT INTO kinds VALUES (2, "bird")
SET RELATION TO legs INTO pets
SET SKIP TO pets
COPY TO flat FIELDS kind, pets->pet
USE flat
LIST OFF`;
  expect(await words(source, dbase4)).toEqual(['KIND PET', 'paws Tom', 'paws Rex', 'bird']);
});

test('ON KEY with no label runs its command when any key is pressed in a loop', async () => {
  const user = await programStory(
    'n = 0\nON KEY n = INKEY()\nREAD\nDO WHILE n = 0\nENDDO\n? "Got", STR(n, 2)\nREAD',
    dbase3,
  );
  user.typeAhead('{Enter}A');
  await user.until(/Got 65/);
});

test('a function key types the text of SET FUNCTION', async () => {
  const source = `SET FUNCTION 2 TO "ab;"\nSET FUNCTION F3 TO "c;"\nSTORE "   " TO a, b
@ 0, 0 GET a\n@ 1, 0 GET b\nREAD\n? "Got", TRIM(a) + b\nREAD`;
  const user = await programStory(source, dbase3);
  await user.keys('{F2}{F3}');
  user.sees('Got abc');
});

test('a generated report is found after the program has changed its folder, and NOSAVE leaves no file', async () => {
  const files = { 'work/sum.frg': 'PARAMETERS a, b, c, d, e\n? "Total"' };
  const source = `RUN CD work\n${PETS}USE pets NOSAVE\nREPORT FORM sum\nUSE`;
  const folder = shop();
  mkdirSync(join(folder, 'work'));
  expect((await words(source, { ...dbase4, files, folder })).filter(Boolean)).toEqual(['Total']);
  expect(readdirSync(join(folder, 'work'))).toEqual(['sum.frg']);
});

test("ERROR() and SYS(2018) give FoxPro's answers for common errors", async () => {
  const source = `${PETS}APPEND BLANK
ON ERROR ? ERROR(), SYS(2018)
REPLACE legs WITH 100
CONTINUE
ACTIVATE WINDOW nope
SET ORDER TO TAG none
SKIP
SKIP
GO TOP
SKIP -1
SKIP -1
ON ERROR
SKIP -1`;
  expect(await words(source, { settings: { dialect: 'foxpro2' } })).toEqual([
    '39',
    '42',
    '214 NOPE',
    '1683 NONE',
    '4',
    '38',
  ]);
});

test('SET FIELDS takes its list from an expression', async () => {
  const source = `${PETS}SET FIELDS TO ("legs, pet")\n? FLDLIST()\nSET FIELDS TO ("")\n? SET("FIELDS")`;
  expect(await words(source, dbase4)).toEqual(['PETS->LEGS,PETS->PET', 'OFF']);
});

test('a print job ends with the last lines of a wrapped value', async () => {
  const source = '_PCOPIES = 2\nPRINTJOB\n? "one two" FUNCTION "V3"\nENDPRINTJOB';
  expect((await words(source, dbase4)).filter(Boolean)).toEqual(['one', 'two', 'one', 'two']);
});

test.each([
  ['', 'No{Esc}', 'Got 2 East .F.'],
  ['', 'No{Ctrl+W}', 'Got 3 No .F.'],
  ['VALID .T.', '{Esc}', 'Got 3 .T.'],
])('an INSERT by a format, with %j and the keys %s', async (clause, keys, outcome) => {
  const source = `USE rep\nSET FORMAT TO card\nINSERT\nSET FORMAT TO
? "Got", STR(RECCOUNT(), 1), LTRIM(TRIM(REGION) + IIF(DELETED(), " .T.", " .F."))\nREAD`;
  const user = await programStory(source, {
    ...dbase4,
    files: { 'card.fmt': `@ 0, 0 GET REGION ${clause}` },
  });
  await user.keys(keys);
  user.sees(outcome);
});

test('a choice whose command is EXIT closes its menu', async () => {
  const source = `DEFINE MENU m\nDEFINE PAD last OF m PROMPT "Quit"\nON SELECTION PAD last OF m EXIT
ACTIVATE MENU m\n? "Left by", PAD()\nREAD`;
  const user = await programStory(source, dbase4);
  await user.keys('{Enter}');
  user.sees('Left by LAST');
});

test("Clipper's print file is a .prn", async () => {
  const source = 'SET PRINTER TO out\nSET PRINTER TO\n? FILE("out.prn"), FILE("out.txt")';
  expect(await words(source, { settings: { dialect: 'clipper5' } })).toEqual(['.T. .F.']);
});
