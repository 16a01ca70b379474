import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { checkProgram } from '../../src/language/check.ts';
import { stageWithoutUser } from '../../src/language/console/stage.ts';
import { withoutEffect } from '../../src/language/no-effect.ts';
import { newMachine, runTyped } from '../../src/language/run.ts';
import { Instance } from '../../src/language/values/instance.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { dbfdesk } from '../support/command.ts';
import { exampleFolder } from '../support/example-folder.ts';
import { attemptProgram, failure, programStory, words } from '../support/program.ts';
import { addFiles, scratch } from '../support/scratch.ts';

function machineIn(folder: string, printed: string[] = []) {
  const classes = { LAMP: withoutEffect(() => new Instance('LAMP'), 'glowColor') };
  return newMachine(
    new Workspace(),
    stageWithoutUser((text) => printed.push(text.trim())),
    folder,
    classes,
  );
}

test('the check and the dot prompt name what has no effect, and a program stays quiet', async () => {
  const folder = scratch();
  const source = [
    'SET STAT OFF',
    'SET STATUS ON',
    '@ 0, 0 SAY "" FONT "Arial"',
    '_app.speedBar = .F.',
    'TRY',
    'CATCH',
    'ENDTRY',
  ];
  const classes = ['CLASS Big OF Lamp', 'WITH (this)', 'glowColor = 1', 'size = 2', 'ENDWITH', 'ENDCLASS'];
  addFiles(folder, { 'main.prg': [...source, ...classes].join('\n') });
  const { notes, faults } = checkProgram(machineIn(folder), 'main');
  expect([faults, notes.map((note) => note.replace(/^\S*main.prg:/, ''))]).toEqual([
    [],
    [
      '1: SET STATUS has no effect here. It is on 1 more line.',
      '3: The clause FONT has no effect here.',
      '4: speedBar of _app has no effect here.',
      '10: glowColor of LAMP has no effect here.',
    ],
  ]);
  const printed: string[] = [];
  const machine = machineIn(folder, printed);
  for (const line of ['DO main', 'SET BELL OFF', 'l = NEW Lamp()', 'l.glowColor = 1', 'l.size = 1'])
    await runTyped(machine, line);
  expect(printed).toEqual(['SET BELL has no effect here.', 'glowColor of LAMP has no effect here.']);
});

test('the notes of the check go to standard error, and name the clauses that change nothing', () => {
  const folder = scratch();
  addFiles(folder, { 'main.prg': 'COUNT NOOPTIMIZE\nINDEX ON 1 TO one COMPACT' });
  const { stdout, stderr } = dbfdesk(folder, ['do', '--check', 'main']);
  expect(stdout).toBe('Every line of 1 file is understood.\n');
  expect(stderr).toMatch(/:1: The clause NOOPTIMIZE has no effect here.\n.*:2: The clause COMPACT has/);
});

test('NOCONSOLE keeps a listing off the screen, but not out of the alternate file', async () => {
  const source = `CREATE TABLE t (NAME C(4)); APPEND BLANK; REPLACE NAME WITH "Ruth"
    SET ALTERNATE TO copy; SET ALTERNATE ON; LIST NOCONSOLE; LIST STRUCTURE NOCONSOLE; CLOSE ALTERNATE
    ? "Ruth" $ FILETOSTR("copy.txt")`;
  expect(await words(source)).toEqual(['.T.']);
});

test("a designer's command makes no table, unless its word is meant as a table's name", async () => {
  for (const kind of [
    'MENU',
    'QUERY',
    'FORM',
    'POPUP',
    'REPORT',
    'LABEL',
    'DATAMODULE',
    'COMMAND',
    'FILE',
    'SCREEN',
    'SESSION',
  ]) {
    const { folder } = await attemptProgram(`CREATE ${kind}`, { folder: scratch() });
    expect(readdirSync(folder)).toEqual(['main.prg']);
  }
  const made =
    'USE rep; COPY STRUCTURE EXTENDED TO s; CREATE report FROM s; ? ALIAS(); CREATE menu.dbf; ? ALIAS(); CREATE data; ? ALIAS()';
  expect(await words(made)).toEqual(['REPORT', 'MENU', 'DATA']);
  expect(await failure('PROTECT')).toContain('no table is protected');
});

test('SET CURRENCY RIGHT moves the sign, and keeps the width', async () => {
  const source = `SET CURRENCY TO "kr"; SET CURRENCY RIGHT
    ? "[" + TRANSFORM(-12.5, "@$ 9999.99") + "]", TRANSFORM(7, "$99"), TRANSFORM(7, "99")
    SET CURRENCY LEFT; ? TRANSFORM(7, "@$ 99")`;
  expect(await words(source)).toEqual(['[-12.50kr] 7kr 7', 'kr7']);
});

test('SET FULLPATH OFF leaves out a folder only where the file is found without it', async () => {
  const source = `CREATE TABLE t (N N(2)); INDEX ON N TO n.ndx; SET FULLPATH OFF
    name = DBF(); ? name, NDX(1); USE (name)
    CREATE TABLE sub/far (N N(2)); ? LEFT(DBF(), 1)`;
  const files = { 'sub/x.txt': '' };
  expect(await words(source, { files })).toEqual(['t.dbf n.ndx', '/']);
  expect(await words(source, { files, settings: { dialect: 'dbase4' } })).toEqual(['C:t.dbf C:n.ndx', '/']);
});

test('SET CLOCK shows the time where it is told to, and a place that fails stops nothing', async () => {
  const user = await programStory(
    'SET CLOCK TO nowhere(), 1\nSET CLOCK ON\n@ 5, 0 SAY ""\nWAIT\nSET CLOCK TO 2, 3\nWAIT\nSET CLOCK OFF\nWAIT',
  );
  expect(user.screen().split('\n')[0]).toMatch(/^ {72}\d\d:\d\d:\d\d$/);
  await user.keys('x');
  expect(user.screen().split('\n')[2]).toMatch(/^ {3}\d\d:\d\d:\d\d/);
  await user.keys('x');
  expect(user.screen()).not.toMatch(/\d:\d/);
});

test('RELEASE OBJECT releases an object, and OBJECT may still be a variable', async () => {
  const source = `q = NEW QUERY(); q.sql = "SELECT * FROM rep"; q.active = .T.
    RELEASE OBJECT q
    RELEASE OBJECT (NEW OBJECT())
    STORE 1 TO object, other; RELEASE object , other
    ? q.active, TYPE("object"), SET("DIRECTORY") == SET("DEFAULT")`;
  expect(await words(source)).toEqual(['.F. U .T.']);
});

test('a field between colons can be replaced', async () => {
  expect(await words('USE rep; REPLACE :region: WITH "Up", rep->:repno: WITH 9; ? REGION, REPNO')).toEqual([
    'Up 9',
  ]);
});

const KEYS = `CREATE TABLE k (N N(2), T C(2))
FOR i = 1 TO 9; INSERT INTO k VALUES (10 - i, SUBSTR("aaabbbccc", i, 1) + STR(i, 1)); ENDFOR`;
const BOTH_WAYS = `s = ""; SCAN; s = s + STR(N, 1); ENDSCAN; s = s + " "
GO BOTTOM; DO WHILE !BOF() .AND. !EOF(); s = s + STR(N, 1); SKIP -1; ENDDO; ? s`;

test.each([
  ['N TAG n', 'RANGE 3, 5', '345 543'],
  ['N TAG n', 'RANGE 3, 6 EXCLUDE', '45 54'],
  ['N TAG n', 'RANGE , 2', '12 21'],
  ['N TAG n', 'LOW 8', '89 98'],
  ['N TAG n', 'RANGE 5, 3', ''],
  ['N TAG n DESCENDING', 'LOW 3, HIGH 5', '543 345'],
  ['N TAG n DESCENDING', 'RANGE 5, 3', '543 345'],
  ['N TAG n OF k.mdx DESCENDING', 'HIGH 2', '21 12'],
  ['N TO k.ntx DESCENDING', 'RANGE 3, 5', '543 345'],
  ['T TAG t', '"b"', '654 456'],
  ['T TAG t', 'RANGE "a3", "b"', '7654 4567'],
])('INDEX ON %s with SET KEY TO %s', async (index, range, wanted) => {
  expect(await words(`${KEYS}\nINDEX ON ${index}\nSET KEY TO ${range}\n${BOTH_WAYS}`)).toEqual([wanted]);
});

test('a range of keys holds for seeks and changes, and ends with its order', async () => {
  const source = `${KEYS}; INDEX ON T TAG t; INDEX ON N TAG n; SET KEY TO RANGE 3, 5
    ? SEEK(4), SEEK(7); REPLACE ALL T WITH "x"; SET KEY TO; COUNT FOR T = "x" TO x; SET KEY TO 4; SET ORDER TO t; COUNT TO c; ? x, c`;
  expect(await words(source)).toEqual(['.T. .F.', '3 9']);
  expect(await failure(`${KEYS}; SET KEY TO 4`)).toContain('has no order');
  expect(await failure(`${KEYS}; INDEX ON N TAG n; SET KEY TO "4"`)).toContain('The key of N holds');
  const user = await programStory(`${KEYS}; INDEX ON T TAG t; SET KEY TO "b"; BROWSE`);
  expect(user.screen().match(/\b[abc]\d\b/g)).toEqual(['b4', 'b5', 'b6']);
});

test('COPY TABLE keeps deleted records, memos and tags, and GENERATE fills every kind of field', async () => {
  const folder = await exampleFolder();
  const copy =
    'USE stock; DELETE; COPY TABLE stock TO t; SET DELETED OFF; USE t; ? DELETED(), NOTE, TAG(1), RECCOUNT()';
  expect(await words(copy, { folder })).toEqual(['.T. blue ITEM 3']);
  expect(await failure('SET SAFETY OFF; COPY TABLE stock TO stock', { folder })).toContain('onto itself');
  const fill = `CREATE TABLE g (A C(1), B N(3, 1), D D, E T, F I, G Y, H L, M M); GENERATE 300
    COUNT FOR EMPTY(A) .OR. EMPTY(D) .OR. EMPTY(E) .OR. B > 9.9 TO bad; ? RECCOUNT(), bad`;
  expect(await words(fill)).toEqual(['300 0']);
  expect(await failure('USE rep; GENERATE 1', { isReadOnly: true })).toContain('--read-only');
});

test('QQUERY.QSM is made when it is missing, and can be changed as its manual says', async () => {
  const change =
    'RESTORE FROM qquery.qsm; ? qqscoption; qqscoption = "-"; SAVE TO qquery.qsm; RESTORE FROM qquery.qsm; ? qqscoption, qqscolbold';
  expect(await words(change)).toEqual(['/FLDPOP', '- GR+/B']);
});

test("DO QQDEMO offers the demo's queries, and DO QQDMEDIT opens the field popup", async () => {
  const folder = scratch();
  const user = await programStory('DO QQDEMO; DO QQDMEDIT', { folder });
  await user.keys('OVERDRAW{Enter}');
  expect(user.screen()).toContain('Field popup of ORDERS');
  expect(existsSync(join(folder, 'dbfdesk-demo/orders.dbf'))).toBe(true);
  expect(await words('DO QQDEMO', { files: { 'qqdemo.prg': '? "own"' } })).toEqual(['own']);
});

test('CREATE QUERY comes back from its rows, and saves under the name that it was given', async () => {
  const folder = await exampleFolder();
  const user = await programStory('USE bins; CREATE QUERY items; ? "Back in", ALIAS()', { folder });
  await user.keys('stock{Enter}');
  await user.keys('/R');
  user.sees('RESULT', 'Tank');
  await user.keys('{Esc}/FS{Enter}/Q');
  user.sees('Back in BINS');
  expect(readFileSync(join(folder, 'items.sql'), 'utf8')).toMatch(/^SELECT[^]*FROM stock/i);
});

test('the options for drawing reach windows and entry fields, and choosePrinter() says when there is none', async () => {
  const drawn =
    'SET BORDER TO DOUBLE; DEFINE WINDOW w FROM 1, 0 TO 3, 2; SHOW WINDOW w; SET DELIMITERS ON; n = "ab"; @ 0, 0 SAY "N" GET n';
  expect(
    (await attemptProgram(drawn)).screen
      .split('\n')
      .slice(0, 2)
      .map((line) => line.trim()),
  ).toEqual(['N :ab:', '╔═╗']);
  const viewer =
    'USE stock; f = NEW Form(); f.v = NEW ReportViewer(f); f.v.filename = "stock"; f.v.reExecute(); ? "Chosen", f.v.ref.printer.choosePrinter()';
  const user = await programStory(viewer, { folder: await exampleFolder() });
  user.sees('Nothing is printed', 'No printer is set up.');
  await user.keys('{Enter}');
  user.sees('Chosen .F.');
});
