import { chmodSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Access } from '../../src/engine/access.ts';
import { ACTIONS } from '../../src/screens/actions/index.ts';
import { loadKeymap } from '../../src/screens/session/keymap.ts';
import { editSourceText } from '../../src/screens/source/edit-source.ts';
import { rescuedSourcesNotice } from '../../src/workspace/files/rescued-sources.ts';
import { succeeds } from '../support/command.ts';
import { shop } from '../support/shop.ts';
import { story, type StoryOptions } from '../support/story.ts';

/** Opens the first of the files in the editor, from the dot prompt. */
async function editing(files: Record<string, string | Buffer>, options: StoryOptions = {}) {
  const folder = options.folder ?? shop();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(folder, name), content);
  const user = await story({ ...options, folder });
  const [first = 'job.prg'] = Object.keys(files);
  await user.keys(`/DMODIFY COMMAND ${first}{Enter}`);
  const saved = (name = first) => readFileSync(join(folder, name), 'latin1');
  /** The words on screen that have a style. */
  const styled = (style: string) => {
    const { glyphs, styles } = user.session.draw();
    const rows = glyphs.map((row, y) =>
      row.map((glyph, x) => (x > 3 && styles[y][x] === style ? glyph : ' ')),
    );
    return rows
      .slice(2, -1)
      .map((row) => row.join(''))
      .join(' ')
      .replace(/ +/g, ' ')
      .trim();
  };
  return { ...user, saved, styled };
}

test('a program is indented as it is typed', async () => {
  const user = await editing({});
  const lines = ['FOR i = 1 TO 3', 'IF i = 2 .AND. ;', 'i > 0', '? i', 'ELSE', 'TEXT', 'as it is', 'ENDTEXT'];
  await user.keys(`${lines.join('{Enter}')}{Enter}ENDIF{Enter}{Enter}NEXT{Enter}? 1{Ctrl+W}`);
  expect(user.saved().split('\n')).toEqual([
    'FOR i = 1 TO 3',
    '   IF i = 2 .AND. ;',
    '      i > 0',
    '      ? i',
    '   ELSE',
    '      TEXT',
    'as it is',
    'ENDTEXT',
    '   ENDIF',
    '',
    'NEXT',
    '? 1',
  ]);
});

test("indenting follows the file's own step, and a plain text gets none", async () => {
  const user = await editing({ 'job.prg': 'DO CASE\n\tCASE a\n\t\t? 1', 'note.txt': '  IF so' });
  await user.keys('{Ctrl+B}{Enter}CASE b{Enter}? 2{Enter}ENDCASE{Ctrl+O}note{Enter}{End}{Enter}then{Ctrl+W}');
  expect(user.saved()).toBe('DO CASE\n\tCASE a\n\t\t? 1\n\tCASE b\n\t\t? 2\nENDCASE');
  expect(user.saved('note.txt')).toBe('  IF so\nthen');
});

test('keywords, literals and comments have colours, also over several lines', async () => {
  const user = await editing({
    'job.prg': '* top\nREPL all qty WITH 5 && why\nlist = "a // b"\n/* one\ntwo */ USE x\n',
  });
  expect(user.styled('keyword')).toBe('REPL all WITH USE');
  expect(user.styled('literal')).toBe('5 "a // b"');
  expect(user.styled('comment')).toBe('* top && why /* one two */');
  await user.keys('{Down 3}{Delete}{Delete}');
  expect(user.styled('comment')).toBe('* top && why');
});

test('blocks are cut, pasted, indented and made comments, and undo takes each step back', async () => {
  const user = await editing({ 'job.prg': 'a\nb\nc\n' });
  await user.keys('{Ctrl+A}{Down 2}');
  expect(user.styled('selected')).toBe('a b');
  await user.keys('{Alt+X}{Down}{Ctrl+V}{Shift+Up 2}{Tab}{Tab}{Shift+Tab}{Ctrl+X}BC{Ctrl+S}');
  expect(user.saved()).toBe('c\n*    a\n*    b\n');
  await user.keys('{Alt+U}{Ctrl+C}{Ctrl+V}one two{Alt+Z}{Ctrl+S}');
  expect(user.saved()).toBe('c\n   a\n   b\n   a\n   b\none ');
  await user.keys('{Alt+Z 10}');
  user.sees('There is nothing to undo.');
  await user.keys('{Ctrl+S}');
  expect(user.saved()).toBe('a\nb\nc\n');
  await user.keys('{Ctrl+Y 2}{Ctrl+W}');
  expect(user.saved()).toBe('c\na\nb\n');
});

test('text is found in any letter case, and replaced in the places that the user picks', async () => {
  const user = await editing({ 'job.prg': 'sum = Sum + sums\n? SUM\n' });
  await user.keys('{Down}{Ctrl+F}sum{Enter}');
  user.sees('Match 4 of 4.', 'Line 2 of 3');
  await user.keys('{Ctrl+N}');
  user.sees('Match 1 of 4. The search went on from the top.');
  await user.keys('{Ctrl+R}{Enter}total{Enter}Words{Enter}{Ctrl+S}');
  expect(user.saved()).toBe('total = total + sums\n? total\n');
  await user.keys('{Alt+Z}{Ctrl+R}{Enter}n{Enter}Ask{Enter}Y{Enter}N{Enter}Rest{Enter}');
  user.sees('Replaced in 3 places.');
  await user.keys('{Ctrl+F}(.*{Enter}');
  user.sees('"(.*" is not in job.prg.');
  await user.keys('{Esc}{Ctrl+W}');
  expect(user.saved()).toBe('n = Sum + ns\n? n\n');
});

test('the outline, a line number and a name under the cursor lead to their places', async () => {
  const form =
    'CLASS Hello OF FORM\n this.ok = NEW PushButton(this)\n FUNCTION ok_onClick\n RETURN\nENDCLASS\nPROC late\n';
  const user = await editing({
    'job.prg': `DO Hello.wfm\n${'\n'.repeat(99)}? "${'x'.repeat(200)}end"`,
    'hello.wfm': form,
  });
  await user.keys('{Ctrl+G}101{Enter}{End}');
  user.sees('Line 101 of 101, col 208', 'xend"');
  await user.keys('{Ctrl+T}{Ctrl+Right}{Alt+O}{Ctrl+X}O');
  user.sees(
    'job.prg ─ hello.wfm',
    'Hello class, line 1',
    'Hello.ok PushButton, line 2',
    'late procedure, line 6',
  );
  await user.keys('ok_onClick{Enter}');
  user.sees('Line 3 of 7');
  await user.keys('x{Ctrl+P}y{Esc}');
  user.sees('What you have typed in job.prg and hello.wfm will be lost.');
  await user.keys('Y{Enter}');
  expect(user.saved('hello.wfm')).toBe(form);
});

test('a file keeps its code page, line ends and end mark, and a letter that the page lacks is refused', async () => {
  const before = '? "Gr\x81\xe1e aus K\x94ln, sch\x94ne Gr\x81\xe1e"\r\n? 2\n? 3\r\n\x1a';
  const user = await editing({ 'job.prg': Buffer.from(before, 'latin1') });
  user.sees('Grüße aus Köln', 'CRLF');
  await user.keys('{Down}? "Ж"{Enter}{Ctrl+W}');
  user.sees('Line 2 has "Ж"');
  expect(user.saved()).toBe(before);
  await user.keys('{Esc}{Up}{End}{Left}{Backspace}ä{Ctrl+W}');
  expect(user.saved()).toBe(before.replace('? 2', '? "\x84"\r\n? 2'));
});

test("another's change is read in, and is not written over without asking", async () => {
  const user = await editing({ 'job.prg': '? 1\n' });
  const changeTo = (text: string) => {
    writeFileSync(join(user.folder, 'job.prg'), text);
    user.session.top!.watch!();
  };
  changeTo('? 22\n');
  user.sees('job.prg has changed on disk', '? 22');
  await user.keys('*');
  changeTo('? 333\n');
  user.sees('Someone else has changed job.prg.', '*? 22');
  await user.keys('{Ctrl+W}{Enter}');
  expect(user.saved()).toBe('? 333\n');
  await user.keys('{Ctrl+W}Y{Enter}');
  expect(user.saved()).toBe('*? 22\n');
});

test('rescued text is offered when its file is next opened', async () => {
  const cut = await editing({ 'job.prg': '? 1\n' });
  await cut.keys('{Down}? "kept"');
  cut.session.top!.rescue!();
  const user = await editing({ 'job.prg': '? 0\n' }, { folder: cut.folder });
  user.sees('Go on with job.prg?', 'has been changed since then');
  await user.keys('{Enter}{Ctrl+W}MODIFY COMMAND job{Enter}');
  expect(user.saved()).toBe('? 1\n? "kept"');
  user.seesNo('Go on with');
});

test('rescued text is announced, and is offered whichever file is opened', async () => {
  const cut = await editing({ 'job.prg': '? 1\n' });
  await cut.keys('{Down}? "kept"');
  cut.session.top!.rescue!();
  expect(rescuedSourcesNotice(new Access())).toContain('Your unsaved text of job.prg was kept.');
  const user = await editing({ 'other.prg': '' });
  user.sees('Go on with job.prg?');
  await user.keys('{Enter}{Ctrl+W}');
  expect([cut.saved(), rescuedSourcesNotice(new Access())]).toEqual(['? 1\n? "kept"', undefined]);
});

test('a macro types exactly what it says, and moves by the rows of wrapped lines', () => {
  const long = `? "${'word '.repeat(20)}last"`;
  const folder = shop({
    'type.keys': `keys /DMODIFY COMMAND job{Enter}
      keys IF .T.{Enter}{Tab}{Space 2}TEXT{Enter} hi{Enter}ENDTEXT{Enter}{Space}ENDIF{Shift+Tab}{Enter}
      type ${long}
      expect last"
      keys {Home}<{Up}>{Ctrl+W}`,
  });
  succeeds(folder, 'run', 'type.keys', 'orders');
  expect(readFileSync(join(folder, 'job.prg'), 'utf8')).toBe(
    `IF .T.\n  TEXT\n hi\nENDTEXT\n ENDIF\n?> "${'word '.repeat(13)}<${'word '.repeat(7)}last"`,
  );
});

test('a recording saves the file that was saved while it was made', async () => {
  const user = await story({ folder: shop({ 'dbfdesk.ini': '[BriefEditor]\nIndentSize=8' }) });
  const long = `? "${'word '.repeat(20)}"`;
  await user.keys(
    `/MR/DCREATE COMMAND{Enter}IF .T.{Enter}${long}{Enter}ENDIF{Up}{Home}{Tab}{Ctrl+W}job{Enter}`,
  );
  await user.keys('{Esc}/MSSave{Enter}again{Enter}{Enter}');
  const other = shop({ 'again.keys': readFileSync(join(user.folder, 'again.keys'), 'utf8') });
  succeeds(other, 'run', 'again.keys', 'orders');
  for (const folder of [user.folder, other])
    expect(readFileSync(join(folder, 'job.prg'), 'utf8')).toBe(`IF .T.\n      ${long}\nENDIF`);
});

test.each([
  ['IndentSize=2', 'IF a\n  b'],
  ['UseTabChar=1\nIndentSize=3\nTabSize=3', 'IF a\n\tb'],
  ['UseTabChar=1\nIndentSize=2\nTabSize=8', 'IF a\n  b'],
  ['AutoIndent=0', 'IF a\nb'],
])('[BriefEditor] with %j decides the indenting', async (lines, text) => {
  const user = await editing({ 'job.prg': '', 'dbfdesk.ini': `[BriefEditor]\n${lines}` });
  await user.keys('IF a{Enter}b{Ctrl+W}');
  expect(user.saved()).toBe(text);
});

test('[BriefEditor] gives the width of a tab and the margin, and a wrong value is named', async () => {
  const ini = '[BriefEditor]\nTabSize=8\nRightMargin=12\nIndentSize=wide\nSmartTabs=0';
  const user = await editing({ 'job.prg': '\n\n\n\tb', 'dbfdesk.ini': ini });
  user.sees('"wide" is not used.');
  await user.keys('{Ctrl+B}');
  expect(user.screen()).toContain(`  4 ${' '.repeat(8)}b   │`);
  user.sees('col 10');
});

test('a file keeps its rights, and one that is marked read-only is saved only after a question', async () => {
  const user = await editing({ 'job.prg': '? 1' });
  const path = join(user.folder, 'job.prg');
  chmodSync(path, 0o550);
  await user.keys('*{Ctrl+S}');
  user.sees('job.prg is marked as read-only.');
  await user.keys('{Esc}');
  expect(user.saved()).toBe('? 1');
  await user.keys('{Ctrl+S}Y{Enter}');
  expect([user.saved(), statSync(path).mode & 0o777]).toEqual(['*? 1', 0o550]);
});

test('a link to a table is not opened as text', async () => {
  const folder = shop();
  symlinkSync('rep.dbf', join(folder, 'job.prg'));
  (await editing({}, { folder })).sees("job.prg is a table's file");
});

test("a new text is asked for a name, which cannot be a table's", async () => {
  const user = await editing({ 'job.prg': '' });
  await user.keys('{Ctrl+X}FN? 7{Ctrl+W}orders.dbf{Enter}');
  user.sees("orders.dbf is a table's file");
  await user.keys('{Ctrl+U}seven{Enter}');
  expect(user.saved('seven.prg')).toBe('? 7');
});

test('a restricted user saves nothing', async () => {
  const user = await editing({ 'job.prg': '? 1' });
  const access = new Access('restricted');
  access.admit(user.folder);
  Object.assign(user.desk.workspace, { access });
  await user.keys('*{Ctrl+S}');
  user.sees('Cannot be saved', 'No file can be written');
  expect(user.saved()).toBe('? 1');
});

test('a text that is in no file goes back to its owner', async () => {
  const user = await story();
  const kept: string[] = [];
  const keep = async (text: string) => kept.push(text) > 1;
  user.session.start(() => editSourceText(user.desk, { title: 'onClick', text: '? 1', keep }));
  await user.session.idle();
  await user.keys('{End}0{Ctrl+W}');
  user.sees('onClick*');
  await user.keys('0{Ctrl+W}');
  user.seesNo('onClick');
  expect(kept).toEqual(['? 10', '? 100']);
});

test("the editing keys that a keymap gives to forms and to all screens win over the editor's own", () => {
  const keys = { form: { 'Ctrl+S': 'dialog.finish' }, everywhere: { 'Ctrl+F': 'move.right' } };
  const path = join(shop({ 'mine.json': JSON.stringify({ version: 1, keys }) }), 'mine.json');
  const keymap = loadKeymap(path, ACTIONS);
  expect(['Ctrl+S', 'Ctrl+F', 'Ctrl+R'].map((key) => keymap.actionsFor('source', key)[0])).toEqual([
    'dialog.finish',
    'move.right',
    'source.replace',
  ]);
});

test('the dot prompt runs a block of earlier commands again, and saves one as a program', async () => {
  const user = await story();
  await user.keys(
    '/Dn = 1{Enter}n = n * 3{Enter}n = n * 3{Enter}? n + 1000{Enter}{Ctrl+R}{Up 2}{Enter}{Enter}',
  );
  user.sees('1009', '1081');
  await user.keys('{Ctrl+S}{Up 3}{Enter}{Up}{Enter}thrice{Enter}');
  expect(readFileSync(join(user.folder, 'thrice.prg'), 'utf8')).toBe('n = 1\nn = n * 3\nn = n * 3\n');
});

test('a program with a bug is written, run, examined in the debugger, mended and run again', async () => {
  const user = await editing({});
  await user.keys('USE orders{Enter}total = 0{Enter}SCAN{Enter}total = total + qtty{Enter}ENDSCAN{Enter}');
  await user.keys('? "Pieces:", LTRIM(STR(total)){Ctrl+E}');
  user.sees('job.prg:4: There is no variable or field QTTY.');
  await user.keys('Debug{Enter}');
  expect(user.session.top!.screen).toBe('debugger');
  user.sees('total = total + qtty', 'TOTAL');
  await user.keys('QF');
  user.sees('Line 4 of 6');
  await user.keys('{End}{Backspace 2}y{Ctrl+E}');
  user.sees('Pieces: 27');
  await user.keys('{Enter}{Esc}');
  user.sees('Dot prompt');
  expect(user.saved()).toContain('\n   total = total + qty\n');
});

test('Fix opens the file in which the error is, and Debug starts at the first line', async () => {
  const user = await editing({ 'job.prg': 'n = 1\nDO part\n', 'part.prg': '* part\n? n + missing\n' });
  await user.keys('{Ctrl+E}Fix{Enter}');
  user.sees('job.prg ─ part.prg', 'Line 2 of 3');
  await user.keys('{Ctrl+P}{Ctrl+D}');
  expect(user.session.top!.screen).toBe('debugger');
  user.sees('n = 1');
});
