import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { clock } from '../support/clock.ts';
import { succeeds } from '../support/command.ts';
import { attemptProgram, programStory } from '../support/program.ts';
import { oldLibrary, shop } from '../support/shop.ts';
import { story } from '../support/story.ts';

const LIBRARY = { 'ORDERS.QDB': oldLibrary({ BIG: 'AMOUNT >= 15000' }) };

test('READ takes each type under its picture, and asks RANGE, VALID and WHEN', async () => {
  const user = await programStory(`code = SPACE(4)
phone = SPACE(7)
n = 5
d = {}
yes = .F.
never = "x"
@ 1, 1 SAY "Code" GET code PICTURE "!!99" VALID code # "AA" ERROR "Not AA"
@ 2, 1 GET never WHEN .F.
@ 3, 1 GET phone PICTURE "@R 999-9999"
@ 4, 1 GET n PICTURE "999.99" RANGE 1, 100
@ 5, 1 GET d
@ 6, 1 GET yes PICTURE "Y"
READ
? code, phone, n, d, yes, READKEY(), UPDATED()`);
  await user.keys('aax12');
  user.sees('Code AA12', 'Not AA');
  await user.keys('ab125551234');
  user.sees('555-1234');
  await user.keys('200{Enter}');
  user.sees('The value must be from 1 to 100.');
  await user.keys('7.5{Enter}2/30/99{Enter}');
  user.sees('is not a date');
  await user.keys('2/3/99{Enter}y');
  user.sees('AB12 5551234 7.50 02/03/1999 .T. 272 .T.');
});

test('a GET on a field writes it, and Esc leaves the rest alone', async () => {
  const user = await programStory(
    'USE rep\n@ 1, 1 GET region\n@ 2, 1 GET repno\nREAD\n? "Left by", LASTKEY()',
  );
  await user.keys('{Ctrl+U}South{Enter}9{Esc}');
  user.sees('Left by 27');
  expect(succeeds(user.folder, 'list', 'rep', '--format', 'csv')).toContain('1,South');
});

test("a GET on a field does not write over someone else's change", async () => {
  const user = await programStory('USE rep\n@ 1, 1 GET region\nREAD');
  succeeds(user.folder, 'replace', 'rep', '--set', 'REGION="Theirs"', '--all');
  await user.keys('Mine{Enter}');
  user.sees('Someone else has changed this to Theirs');
});

test('a function can ask in the middle of an expression', async () => {
  const user = await programStory(`? "Sum", ask("First") + ask("Second")
FUNCTION ask(what)
INPUT what + "? " TO n
RETURN n`);
  await user.keys('oops{Enter}2 * 3{Enter}45{Backspace}{Enter}');
  user.sees('First? 2 * 3', 'Sum 10');
});

test('boxes, prompts with messages, hot keys, WAIT and INKEY', async () => {
  const user = await programStory(
    `ON KEY LABEL F2 @ 5, 0 SAY "Help!"
@ 0, 0 TO 3, 12 DOUBLE
@ 1, 1 PROMPT "Add" MESSAGE "Adds one"
@ 2, 1 PROMPT "Quit"
@ 24, 0 SAY CHR(196) + "last line"
SET MESSAGE TO 10
MENU TO choice
WAIT "Which? " TO letter
k = 0
DO WHILE k = 0
  k = INKEY()
ENDDO
ACCEPT "Name: " TO name
? choice, letter, k, name`,
    { isUnattended: true },
  );
  user.sees('╔═══════════╗', '║Add ║', 'Adds one', '─last line');
  await user.keys('{F2}');
  user.sees('Help!');
  await user.keys('{Up}{Enter}z{Down}Al Bo{Enter}');
  user.sees('2 z 24 Al Bo');
});

test('SET COLOR reaches the screen', async () => {
  const user = await programStory('SET COLOR TO GR+/R, N/W\nx = "a"\n@ 0, 0 SAY "A" GET x\nREAD');
  expect(user.session.draw().styles[0].slice(0, 4)).toEqual(['color GR+/R', 'normal', 'color N/W', 'normal']);
});

test('Esc stops an endless loop, unless ON ESCAPE takes it', async () => {
  const user = await programStory(
    'ON ESCAPE DO note\nWAIT\nDO WHILE .T.\nENDDO\nPROCEDURE note\n? "Heard"\nON ESCAPE',
  );
  clock.race();
  user.typeAhead('x');
  for (const seen of ['Heard', 'The program was stopped here']) {
    user.typeAhead('{Esc}');
    await user.comesToSee(seen);
  }
});

test('BROWSE and EDIT leave the program on the record that the user chose', async () => {
  const user = await programStory(
    'USE orders\nBROWSE FIELDS orderno, item FOR paid NOEDIT\n? "On", orderno, FILTER() == ""\nWAIT\nEDIT\n? "Now", orderno',
  );
  expect(user.rows()).toEqual([101, 104]);
  user.seesNo('Table');
  await user.keys('{Down}{Esc}');
  user.sees('On 104 .T.');
  await user.keys('{Space}444{Ctrl+W}');
  user.sees('Now 444');
});

const CALLER = 'USE orders\nDO QQUERY\nCOUNT TO n\n? "[" + qqname + "|" + qqdesc + "|" + qquery + "]", n';

test.each([
  ['BIG{Enter}', '[BIG|From 1991|AMOUNT >= 15000] 2'],
  ['{Esc}', '[||] 6'],
  ['/E', '[||] 6'],
  ['/QNFEW{Enter}Few{Enter}QTY{Enter}<{Enter}3{Enter}Done{Enter}{Ctrl+W}', '[FEW|Few|QTY < 3] 2'],
])('DO QQUERY, with %s', async (keys, outcome) => {
  const user = await programStory(CALLER, { files: LIBRARY });
  await user.keys(keys);
  user.sees(outcome);
});

test('DO QQREAD only lists and uses', async () => {
  const user = await programStory(CALLER.replace('QQUERY', 'QQREAD'), { files: LIBRARY });
  await user.keys('/Q');
  user.sees('List Use');
  user.seesNo('New');
});

test('the colours and exclusions of QQUERY.QSM are honoured while the query manager is open', async () => {
  const { folder } = await attemptProgram(
    'qqscolnrml = "B/BG, N/W, BG"\nqqscoption = "/FLDPOP:REP*"\nSAVE TO qquery.qsm',
  );
  const user = await programStory('USE rep IN 2\nUSE customer IN 3\nUSE orders\nDO QQUERY', { folder });
  expect(user.desk.workspace.settings.color).toMatch(/^B\/BG,N\/W,BG/);
  await user.keys('/QNX{Enter}{Enter}');
  user.sees('ORDERS (1 of 2)');
  await user.keys('{Right}');
  user.sees('CUSTOMER');
});

test('the dot prompt shares the work areas with the browse window', async () => {
  const user = await story();
  await user.keys('{Down}/D? orderno{Enter}');
  user.sees('. ? orderno', '102', 'Rec 2/7');
  await user.keys('least = 5{Enter}SET FILTER TO qty >= least{Enter}COUNT{Enter}GO 4{Enter}');
  user.sees('3 records');
  await user.keys('{Esc}');
  expect([user.rows(), user.selected()]).toEqual([[102, 104, 106], '104']);
  await user.keys('/DREPLACE ALL qty WITH 50{Enter}{Esc}{Ctrl+U}');
  user.sees('Undone: REPLACE ALL qty WITH 50');
});

test('the dot prompt completes, remembers, and points at a fault', async () => {
  const user = await story();
  await user.keys('/Dcou{Tab}f{Tab}');
  user.sees('FOR ');
  await user.keys('or amo{Tab}> 0 .AND. allt{Tab}itme) = "M"{Enter}');
  user.sees('There is no variable or field ITME. Did you mean ITEM?', '^ column');
  await user.keys('{Up}{Left 9}{Delete}{Delete}em{Enter}');
  user.sees('3 records');
});

test('long output is paged', async () => {
  const user = await story();
  await user.keys('/DFOR i = 1 TO 50; ? "line", i; NEXT{Enter}');
  user.sees('line 1\n', '-- More --');
  await user.keys('{Enter}{Enter}');
  user.sees('line 50');
  user.seesNo('-- More --');
});

test('the menus echo commands that do the same', async () => {
  const user = await story({ folder: shop(LIBRARY) });
  await user.keys('/ARcustomer{Enter}CUSTNO{Enter}/QUBIG{Enter}>{Enter}999{Enter}{Delete}');
  const commands = user.desk.commands.lines;
  expect(commands).toEqual([
    'SET RELATION TO CUSTNO INTO CUSTOMER ADDITIVE',
    'SET FILTER TO AMOUNT >= 15000',
    'SET ORDER BY ORDERNO DESCENDING',
    'GO 6',
    'REPLACE ORDERNO WITH 999',
    'GO 6',
    'DELETE',
  ]);
  const again = await story();
  await again.keys(
    `/DUSE customer IN 2{Enter}${commands.join('{Enter}')}{Enter}GO TOP{Enter}? customer->name{Enter}`,
  );
  again.sees('Cobalt Labs');
  expect(readFileSync(join(again.folder, 'orders.dbf'))).toEqual(
    readFileSync(join(user.folder, 'orders.dbf')),
  );
});

test("MODIFY COMMAND opens at the error, and keeps the file's line ends", async () => {
  const user = await story({ folder: shop({ 'job.prg': '* job\r\n? 1\r\nx? "fixed"\r\n' }) });
  await user.keys('/DDO job{Enter}Cancel{Enter}');
  user.sees('job.prg:3');
  await user.keys('MODI COMM{Enter}');
  user.sees('Line 3 of 4');
  await user.keys('{Delete}{Ctrl+W}DO job{Enter}');
  user.sees('\nfixed');
  expect(readFileSync(join(user.folder, 'job.prg'), 'utf8')).toBe('* job\r\n? 1\r\n? "fixed"\r\n');
});

test("a user's function works in a query once its file is loaded", async () => {
  const user = await story({
    folder: shop({
      'lib.prg': 'FUNCTION late\nRETURN shipped > ordered + 10',
      'ORDERS.QDB': oldLibrary({ LATE: 'late()' }),
    }),
  });
  await user.keys('/DSET PROCEDURE TO lib{Enter}{Esc}/QULATE{Enter}');
  expect(user.rows()).toEqual([102, 106]);
});
