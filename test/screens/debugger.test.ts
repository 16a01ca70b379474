import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { playMacro } from '../../src/index.ts';
import { Breakpoints } from '../../src/language/debug/breakpoints.ts';
import { attemptProgram, CLIPPER, failure, programStory, words } from '../support/program.ts';
import { addFiles } from '../support/scratch.ts';
import { shop } from '../support/shop.ts';
import { story, type StoryOptions } from '../support/story.ts';

const SUMS = `total = 1200
DO bump WITH 34
total = total + twice(1)
? "Total", total

PROCEDURE bump
PARAMETERS amount
total = total + amount
RETURN

FUNCTION twice(n)
RETURN 2 * n`;

const LOOP = `sum = 0
FOR i = 1 TO 50
  * A remark.
  sum = sum + i
ENDFOR
? "Sum", sum`;

const FAULTY = `price = 4
? "Cost", price * count
? "Done"`;

const debugging = (source: string, options: StoryOptions & { files?: Record<string, string> } = {}) =>
  programStory('DEBUG job', { ...options, files: { 'job.prg': source, ...options.files } });

async function atDotPrompt(source: string, options: StoryOptions = {}) {
  const folder = shop();
  addFiles(folder, { 'job.prg': source });
  const user = await story({ folder, ...options });
  await user.keys('/D');
  return user;
}

/** Gives the number of the line with the arrow. */
const nextLine = (user: { screen(): string }) => Number(/^│[ *?] *(\d+)►/m.exec(user.screen())?.[1]);

test('stepping over, into and out', async () => {
  const user = await debugging(SUMS);
  const lines = [nextLine(user)];
  for (const key of 'SISOIS') {
    await user.keys(key);
    lines.push(nextLine(user));
  }
  expect(lines).toEqual([1, 2, 7, 8, 3, 12, 4]);
  user.sees('TOTAL 1236 private');
  await user.keys('R');
  user.sees('Total 1236');
});

test('the call stack shows the line and the variables of a caller, and the trace what has run', async () => {
  const user = await debugging(SUMS);
  await user.keys('FL8{Enter}CVC');
  user.sees('BUMP job.prg:8', 'JOB job.prg:2 DO bump WITH 34');
  await user.keys('{Down}{Enter}VV');
  user.sees('JOB Line 2', 'TOTAL 1200');
  user.seesNo('AMOUNT 34');
  await user.keys('FC');
  user.sees('AMOUNT 34');
  await user.keys('VL');
  user.sees('job.prg:1 total = 1200', 'job.prg:7 PARAMETERS amount');
});

test('a breakpoint goes to the next statement, and heeds its own condition and the global one', async () => {
  const user = await debugging(LOOP);
  await user.keys('FTREMARK{Enter}BCi % 10 = 0{Enter}R');
  expect(nextLine(user)).toBe(4);
  user.sees('I 10 private', 'SUM 45');
  await user.keys('BGsum > 700{Enter}R');
  user.sees('I 40 private');
  await user.keys('BL');
  user.sees('job.prg:4 if i % 10 = 0', 'only if sum > 700');
  await user.keys('{Esc}BG{Ctrl+U}nothing{Enter}R');
  user.sees('The condition nothing fails', 'I 41 private');
  await user.keys('QC');
  user.sees('Sum 1275');
});

test('a breakpoint moves along with its line when the file is edited', async () => {
  const folder = shop();
  addFiles(folder, { 'job.prg': LOOP });
  const user = await story({ folder });
  await user.keys('/DDEBUG job{Enter}FL4{Enter}BCi = 3{Enter}QS');
  addFiles(folder, { 'job.prg': `* Adds up.\n* Twice.\n${LOOP.replace('"Sum"', '"All"')}` });
  await user.keys('DEBUG job{Enter}R');
  expect(nextLine(user)).toBe(6);
  user.sees('I 3 private');
});

test.each([
  ['a b c', 'x a b c', 3],
  ['a b c', 'a b c x', 2],
  ['a b c', 'x a B c', 3],
  ['a b c', 'a B x c', 2],
  ['a b c', 'a c', 2],
  ['a b', 'a', 1],
  ['b b c', 'x y z b b C', 5],
])('a breakpoint on line 2 of "%s" is found in "%s"', (before, after, number) => {
  const breakpoints = new Breakpoints();
  const { path } = breakpoints.put('job.prg', 2);
  breakpoints.follow(path, before.split(' '));
  breakpoints.follow(path, after.split(' '));
  expect(breakpoints.all.map((one) => one.number)).toEqual([number]);
});

test('Stop ends the program, and a changed value is used', async () => {
  const stopped = await debugging(LOOP);
  await stopped.keys('SQS');
  stopped.seesNo('Sum');
  const user = await debugging(LOOP);
  await user.keys('S{Tab}{Enter}1000{Enter}R');
  user.sees('Sum 2275');
});

test('arrays and objects open, and a long array opens in ranges', async () => {
  const user = await debugging('DECLARE big[250]\no = NEW OBJECT()\no.size = 7\n? big[201], o.size');
  await user.keys('SSS{Tab}{Enter}{Down 3}{Enter}{Down}{Enter}"set"{Enter}');
  user.sees('[201] to [250] 50 elements', '[201] "set"');
  await user.keys('{End}{Enter}{End}');
  user.sees('SIZE 7');
  await user.keys('{Enter}8{Enter}R');
  user.sees('set 8');
});

test('a watch reads fields, and runs nothing that could change the run', async () => {
  const user = await debugging(
    'USE orders\nON ERROR ? "handler"\nGO 2\n? RECNO(), ERROR()\nFUNCTION hop\nSKIP\nRETURN 1',
  );
  await user.keys('SSSWARECNO() * 100{Enter}WAlater{Enter}WAhop(){Enter}WAEVALUATE("hop()"){Enter}');
  user.sees('RECNO() * 100 200', 'later unknown', '(hop() could change', '(EVALUATE("hop()") could change');
  await user.keys('VT{Enter}');
  user.sees('1 ORDERS Rec 2/', 'selected');
  await user.keys('R');
  expect(user.screen().trim().replace(/ +/g, ' ')).toBe('2 0');
});

test('a change is written when the program stands still, and a lock that stays is told of', async () => {
  const user = await debugging('USE orders\nREPLACE QTY WITH 77\nx = RLOCK()\nUNLOCK\n? 1');
  await user.keys('SS');
  user.seesNo('holds locks');
  expect(await words('USE orders\n? QTY', { folder: user.folder })).toEqual(['77']);
  await user.keys('S');
  user.sees('The program holds locks on ORDERS.');
  await user.keys('S');
  user.seesNo('holds locks');
  await user.keys('R');
});

test("Clipper's locals and statics are shown and changed, and ALTD stops", async () => {
  const source = `STATIC nCalls := 3
PROCEDURE Main
LOCAL aList := {10, {20}}, nSum := 5
STATIC cName := "x"
ALTD()
? nSum + nCalls, cName`;
  const user = await debugging(source, CLIPPER);
  await user.keys('R');
  user.sees('ALIST Array of 2 local', 'NSUM 5 local', 'CNAME "x" static', 'NCALLS 3 static');
  await user.keys('WAnSum++{Enter}WAaList[2][1]{Enter}WAnCalls{Enter}WC30{Enter}');
  user.sees('nSum++ could change', 'aList[2][1] 20');
  await user.keys('R');
  user.sees('35 x');
});

test("stepping leaves the value that Clipper's error block gives", async () => {
  const source = 'PROCEDURE Main\nERRORBLOCK({|e| Mend()})\nx := 1 + "a"\n? x\nFUNCTION Mend\nRETURN 77';
  const user = await debugging(source, CLIPPER);
  await user.keys('IIR');
  user.sees('77');
});

test('a breakpoint in a filter is passed, and told of', async () => {
  const user = await debugging('USE orders\nSET FILTER TO ok()\nGO TOP\n? 1\nFUNCTION ok\nRETURN .T.');
  await user.keys('FL6{Enter}BTFL4{Enter}C');
  expect(nextLine(user)).toBe(4);
  user.sees('job.prg:6 ran for a filter');
});

const FORM = `f = NEW Counter()
f.open()
CLASS Counter OF FORM
  this.text = "Counting"
  this.go = NEW PUSHBUTTON(this)
  this.go.text = "Press"
  this.go.onClick = class::go_onClick
  FUNCTION go_onClick
    LOCAL n
    n = 6 * 7
    this.text = "Got " + n + unit
ENDCLASS`;

test("a breakpoint stops in a form's handler, and one key shows the form", async () => {
  const user = await debugging(`PUBLIC unit; unit = "kg"; ${FORM}`);
  await user.keys('FRgo_onClick{Enter}{Down 2}BTR{Enter}');
  user.sees('GO_ONCLICK', 'N 42 local', 'THIS Object PUSHBUTTON');
  await user.keys('P');
  user.sees('Counting', 'Press');
  await user.keys('xR');
  user.sees('Got 42kg');
});

test("after Cancel in a form's handler the form stays", async () => {
  const user = await atDotPrompt(FORM);
  await user.keys('DO job{Enter}{Enter}');
  user.sees('Error in the program', 'job.prg:11');
  await user.keys('{Esc}');
  user.sees('Counting', 'There is no variable');
  user.seesNo('Cannot do that');
});

test('an error offers Cancel, Ignore, Suspend, Debug and Fix', async () => {
  const user = await atDotPrompt(FAULTY);
  await user.keys('DO job{Enter}');
  user.sees('Error in the program', 'job.prg:2');
  await user.keys('Cancel{Enter}');
  user.sees('There is no variable', 'Dot prompt');
  user.seesNo('Done');
  await user.keys('CLEAR{Enter}DO job{Enter}Ignore{Enter}');
  user.sees('Done');
  await user.keys('CLEAR{Enter}DO job{Enter}Suspend{Enter}count = price + 1{Enter}RESUME{Enter}');
  user.sees('Cost 20');
  await user.keys('? TYPE("count"), "type"{Enter}');
  user.sees('U type');
  await user.keys('DO job{Enter}Debug{Enter}');
  expect(nextLine(user)).toBe(2);
  await user.keys('Dcount = 3{Enter}{Esc}R');
  user.sees('Cost 12');
  await user.keys('DO job{Enter}Fix{Enter}');
  user.sees('job.prg', 'price = 4');
});

test('nobody is asked about an error that the program handles, or in a macro', async () => {
  const handled = await atDotPrompt(
    'TRY\n? nothing\nCATCH\n? "caught"\nENDTRY\nON ERROR ? "handled"\n? nothing',
  );
  await handled.keys('DO job{Enter}');
  handled.sees('caught', 'handled');
  const macro = await atDotPrompt(`SET STEP ON\n${FAULTY}`, { isUnattended: true });
  await macro.keys('DO job{Enter}');
  expect(macro.session.problem).toContain('job.prg:3: There is no variable');
});

test('the dot prompt of a suspended routine sees its locals, and CANCEL ends the program', async () => {
  const user = await atDotPrompt(
    'ON ERROR ? "handler"\nDO p\n? "after"\nPROCEDURE p\nLOCAL n\nn = 41\nSUSPEND',
  );
  await user.keys('DO job{Enter}? n + 1{Enter}? nothing{Enter}');
  user.sees('suspended at', 'job.prg:7', '42', 'There is no variable');
  user.seesNo('handler');
  await user.keys('CANCEL{Enter}RESUME{Enter}');
  user.sees('No program is suspended');
  user.seesNo('after');
});

test('SET STEP ON at the dot prompt stops the next program', async () => {
  const user = await atDotPrompt(LOOP);
  await user.keys('SET STEP ON{Enter}DO job{Enter}');
  expect(nextLine(user)).toBe(1);
  await user.keys('RDO job{Enter}');
  user.sees('Dot prompt', 'Sum 1275');
});

test('Ctrl+C breaks into a busy program', async () => {
  const user = await debugging('n = 0\nDO WHILE .T.\nn = n + 1\nENDDO');
  user.typeAhead('R{Ctrl+C}');
  await user.session.idle();
  user.sees('You have interrupted the program.');
  await user.keys('QS');
});

test('without a terminal SET STEP ON does nothing, and a function may still be named DEBUG', async () => {
  const files = { 'debug.prg': 'PARAMETERS text\n? text' };
  expect(await words('SET STEP ON\nDebug("own")\n? SET("STEP")', { files })).toEqual(['own', 'ON']);
  expect((await attemptProgram('SET STEP ON\n? 1', { isRestricted: true })).error).toBeUndefined();
  expect(await failure('SUSPEND', { isRestricted: true })).toContain('because of --restricted');
});

test('a screen runs a file afresh each time, and gets its own tables back', async () => {
  const folder = shop();
  addFiles(folder, { 'job.prg': 'CLOSE ALL\nUSE rep\n? TYPE("kept"), ALIAS()\nPUBLIC kept\n? nothing' });
  const user = await story({ folder });
  const [before, fixes] = [user.screen(), [] as number[]];
  const run = async (isDebugged: boolean) => {
    const onFix = (_: string, line: number) => void fixes.push(line);
    user.session.start(async () =>
      (await user.desk.programs()).runFile(join(folder, 'job.prg'), { isDebugged, onFix }),
    );
    await user.session.idle();
  };
  await run(false);
  await user.keys('Fix{Enter}');
  expect(fixes).toEqual([5]);
  await run(true);
  expect(nextLine(user)).toBe(1);
  await user.keys('RIgnore{Enter}');
  user.sees('U REP', 'The program has ended');
  await user.keys('x');
  expect(user.screen()).toBe(before);
});

test('a program with a bug is written, run, debugged from its error, mended and run again', async () => {
  const user = await story();
  await user.keys(
    '/DMODIFY COMMAND cost{Enter}price = 4{Enter}qty = "3"{Enter}? "Cost", price * qty{Ctrl+E}',
  );
  user.sees('Error in the program', 'cost.prg:3');
  await user.keys('Debug{Enter}');
  expect(nextLine(user)).toBe(3);
  user.sees('QTY "3" private');
  await user.keys('{Up}QF{End}{Backspace 3}3{Ctrl+E}');
  user.sees('Cost 12', 'The program has ended');
  await user.keys('x');
  user.sees('qty = 3');
  expect(readFileSync(join(user.folder, 'cost.prg'), 'utf8')).toContain('qty = 3\n');
});

test("a watch does not call the function in a relation's key, and the relation is still followed", async () => {
  const source = `calls = 0
USE customer IN 2
SELECT 2
INDEX ON CUSTNO TAG no
SELECT 1
USE orders
SET RELATION TO keyed() INTO customer
calls = 0
GO 2
? calls, TRIM(customer->NAME), calls
FUNCTION keyed
calls = calls + 1
RETURN CUSTNO`;
  const [plain] = await words(source);
  const user = await debugging(source);
  await user.keys('FL10{Enter}CWAcustomer->NAME{Enter}');
  user.sees("would run the program's own code");
  await user.keys('VTR');
  expect(plain).toBe('0 Bluefin Marine 1');
  user.sees(plain);
});

test('a record that is half changed is not judged by the rules at a stop', async () => {
  const files = { 'orders.rules': '[rules]\nversion=1\n[check]\nvalid=(QTY = 99) = (ITEM = "Pair")' };
  const source = 'USE orders\nREPLACE QTY WITH 99\nREPLACE ITEM WITH "Pair"\nGO 1\n? QTY, ITEM';
  const user = await debugging(source, { files });
  await user.keys('SSVT');
  user.sees('The program holds locks on ORDERS.', 'a change is not written yet');
  await user.keys('R');
  user.sees('99 Pair');
});

test('a session in the debugger is recorded, and played unattended', async () => {
  const user = await story({ folder: shop({ 'job.prg': LOOP }) });
  await user.keys(
    '/MR/DDEBUG job{Enter}{Down 3}BCi = 9{Enter}R{Tab}{Down}{Enter}5000{Enter}{Esc}Continue{Enter}',
  );
  user.sees('Sum 6239');
  await user.keys('{Esc}/MSSave{Enter}job{Enter}{Enter}');
  const path = join(user.folder, 'job.keys');
  expect(readFileSync(path, 'utf8')).toContain('goto SUM');
  addFiles(user.folder, { 'job.keys': `${readFileSync(path, 'utf8')}action dot.open\n` });
  expect(await playMacro(path, { tables: [join(user.folder, 'orders')] })).toContain('6239');
});

test('a rowset can be opened down to its fields, and stays on its row', async () => {
  const source = `q = NEW QUERY()
q.sql = "SELECT * FROM orders"
q.active = .T.
q.rowset.next()
? q.rowset.fields["ORDERNO"].value, q.rowset.state`;
  const user = await debugging(source);
  await user.keys('SSSSVV{Enter}');
  for (const name of ['ROWSET', 'FIELDS', '[1] ORDERNO', 'VALUE']) {
    const places = user.session.top!.places!()!;
    places.moveTo(places.names.indexOf(name, places.index));
    if (name !== 'VALUE') await user.keys('{Enter}');
  }
  expect(user.selected()).toContain('VALUE 102');
  await user.keys('R');
  user.sees('102 1');
});
