import { chmodSync, existsSync, lstatSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { attemptProgram, checked, failure, words } from '../support/program.ts';

const PLUS = { settings: { dialect: 'dbaseplus' } } as const;
const textOf = (folder: string, name: string) => readFileSync(join(folder, name), 'latin1');

test('the INI file gives aliases, object paths, classes and starting SETs', async () => {
  const files = {
    'MAIN.INI': [
      '[SourcePath]\nCommon=.\\lib\nForms=C:\\Program Files\\Forms',
      '[ObjectPath]\nobjPath2=lib\nobjPath0=nowhere\nobjPath1=new',
      '[CustomClasses]\nCC0=:Common:\\MONEY.CC\nCC1=:ReportControls:\\REPORT.CC',
      '[CommandSettings]\nDATE=DMY\nMARK=-\nBELL=512,50\nREPROCESS=0',
      '[OnOffCommandSettings]\nCURRENCY=LEFT\nEXACT=ON\nNEAR=ON\nSAFETY=OFF',
    ].join('\n'),
    'lib/money.cc': 'class Money\nthis.n = 7\nendclass',
    'lib/size.h': '#define SIZE 3',
    'lib/which.prg': '? "lib"',
    'new/which.prg': '? "new"',
  };
  const source = `#include ":Common:size.h"
    SET PROCEDURE TO
    m = NEW Money()
    ? m.n, SIZE, "ab" = "a", SET("NEAR"), SET("SAFETY"), {^1991-08-02}
    DO which
    DO :common:which
    ? FILE(_app.sourceAliases["Common"].path + "/size.h"), JUSTFNAME(_app.exeName), _app.databases[1].tableExists("rep")`;
  expect(await words(source, { files, ...PLUS })).toEqual([
    '7 3 .F. ON OFF 02-08-1991',
    'new',
    'lib',
    '.T. main.prg .T.',
  ]);
  expect(checked(source, files, PLUS).faults).toEqual([]);
});

test('the file is made with values that change nothing, and only where it is wanted', async () => {
  const source = '? SET("DELETED"), SET("SAFETY"), SET("CONFIRM"), {^1991-08-02}, 1 / 3';
  const first = await attemptProgram(source, PLUS);
  const made = textOf(first.folder, 'main.ini');
  expect(made).toContain('[ErrorHandling]\nErrorAction=4\n');
  const second = await attemptProgram(source, { ...PLUS, folder: first.folder });
  expect([second.lines, second.warnings, textOf(first.folder, 'main.ini')]).toEqual([first.lines, [], made]);
  for (const options of [{}, { ...PLUS, isReadOnly: true }, { ...PLUS, isRestricted: true }])
    expect(existsSync(join((await attemptProgram(source, options)).folder, 'main.ini'))).toBe(false);
});

test("inifile names another file, and the user's own setting wins over it", async () => {
  const files = { 'other.ini': '[CommandSettings]\nDECIMALS=4\nEPOCH=1800' };
  const settings = { inifile: 'other.ini', decimals: 1 };
  expect(await words('? SET("DECIMALS"), SET("EPOCH")', { files, settings })).toEqual(['1 1800']);
});

test('a change of _app is written back, and the rest of the file keeps its bytes', async () => {
  const start = '; Caf\xe9 M\xfcller\r\n[Mine]\r\nTop = 3\r\n[errorhandling]\r\nERRORACTION=';
  const files = { 'main.ini': Buffer.from(`${start}4\r\n`, 'latin1') };
  const { folder } = await attemptProgram('_app.errorAction = 2', { files, ...PLUS });
  expect(textOf(folder, 'main.ini').startsWith(`${start}2\r\nErrorLogFile=`)).toBe(true);
  expect(await failure('_app.errorAction = 9')).toContain('Give a whole number from 0 to 5.');
});

test('a linked INI file stays linked, and one that is protected or goes on after Ctrl+Z is left alone', async () => {
  const own = '[Mine]\nindent=  ';
  const { folder } = await attemptProgram('? 1', { files: { 'shared.ini': own } });
  symlinkSync('shared.ini', join(folder, 'main.ini'));
  await attemptProgram('? 1', { folder, ...PLUS });
  expect(lstatSync(join(folder, 'main.ini')).isSymbolicLink()).toBe(true);
  expect(textOf(folder, 'shared.ini')).toContain(`${own}\n\n[dbfdesk]`);
  for (const [text, mode] of [
    [own, 0o444],
    [`${own}\n\x1aold=1`, 0o644],
  ] as const) {
    const other = (await attemptProgram('? 1', { files: { 'main.ini': text } })).folder;
    chmodSync(join(other, 'main.ini'), mode);
    await attemptProgram('? 1', { folder: other, ...PLUS });
    expect(textOf(other, 'main.ini')).toBe(text);
  }
});

test('bad lines are named, the rest count, and a file of another form is not written to', async () => {
  const ini = '[OnOffCommandSettings]\nNEAR=maybe\nEXACT=ON\nSAFETY OFF\n[CustomClasses]\nCC0=gone.cc\n';
  const { lines, warnings, folder } = await attemptProgram('? SET("EXACT")', {
    files: { 'main.ini': ini },
    ...PLUS,
  });
  expect([lines, textOf(folder, 'main.ini')]).toEqual([['ON'], ini]);
  expect(warnings.join('\n')).toMatch(
    /ini:4: .*neither[^]*ini:2: .*Give ON or OFF[^]*ini:6: .*no file of classes gone.cc/,
  );
  expect(await failure('? 1', { files: { 'main.ini': '[dbfdesk]\nversion=2' }, ...PLUS })).toContain(
    'newer dbfdesk',
  );
});

test('an error that ends the program is logged and shown as a page, but never logged into a table', async () => {
  const files = {
    'main.ini': '[ErrorHandling]\nErrorAction=3\nErrorLogFile=shop.log',
    'error.htm': '<p>%s:%l %m</p>',
  };
  const { folder, lines } = await attemptProgram('TRY; GO 9; CATCH; ENDTRY\nTHROW "a<b"', { files, ...PLUS });
  expect(textOf(folder, 'shop.log')).toMatch(/^\S+ .*main.prg:2: a<b\n.*THROW.*\n$/);
  expect(lines.at(-1)).toBe('<p>main.prg:2 a&#60;b</p>');
  const { warnings } = await attemptProgram('_app.errorAction = 2; _app.errorLogFile = "rep.dbf"; GO 9');
  expect(warnings).toEqual([expect.stringContaining('The error is not logged.')]);
});

test('classes outlast a second SET PROCEDURE, and procedures do so only under dbaseplus', async () => {
  const files = {
    'a.cc': 'function one\nreturn 1\nclass A\nthis.n = one()\nendclass',
    'b.cc': 'class B of "A" from "a.cc"\nendclass',
    'setup.prg': 'set procedure to a.cc\nset procedure to b.cc',
  };
  const source = 'do setup\nx = new A()\ny = new B()\n? x.n + y.n, TYPE("one()")';
  expect(await words(source, { files })).toEqual(['2 U']);
  expect(await words(source, { files, ...PLUS })).toEqual(['2 N']);
  for (const closing of ['close procedure', 'close procedure b.cc', 'set procedure to'])
    expect(await words(`do setup\n${closing}\n? new B().n, SET("PROCEDURE") == ""`, { files })).toEqual([
      '1 .T.',
    ]);
});
