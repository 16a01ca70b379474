import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { conditionOf, linesOf, narrowed } from '../../src/query/conditions/lines.ts';
import { attemptProgram, failure, words } from '../support/program.ts';

const one = async (source: string, options = {}) => (await words(source, options)).join('|');

describe('a ? b : c', () => {
  test.each([
    ['? 1 > 0 ? "yes" : "no"', 'yes'],
    ['? .F. ? 1 : .F. ? 2 : 3, .T. ? .F. ? 1 : 2 : 3', '3 2'],
    ['a = 1; b = 2; ? a>b?a:b, a<b ? [x] : [y]', '2 x'],
    ['? .F. .OR. .T. ? 1 + 1 : 1 / 0', '2.00'],
    ['USE orders; ? PAID ? :item: : :note:', 'Mask'],
    ['USE orders; COUNT FOR PAID ? QTY > 1 : QTY > 7 TO n; ? n', '3'],
    ['? "what? a:b"', 'what? a:b'],
    ['USE orders; INDEX ON PAID ? QTY : 0 TAG q; ? KEY(1)', 'IIF(PAID, QTY, 0)'],
    ['ON PAGE AT LINE 60 ? "foot"; ? "read"', 'read'],
  ])('%s', async (source, expected) => expect(await one(source.replaceAll('; ', '\n'))).toBe(expected));

  test('a method can be named with :: in either branch', async () => {
    const source =
      'o = new A()\nclass A\n? .F. ? class::f(1) : class::f(2)\nfunction f(n)\nreturn n\nendclass';
    expect(await one(source)).toBe('2');
  });

  test('a missing colon is named', async () => {
    expect(await failure('? (1 > 0 ? 2)')).toContain('A colon is missing');
  });

  test('the query editor keeps a choice apart from the tests that are joined to it', () => {
    expect(narrowed('A ? B : C', 'D')).toBe('(A ? B : C) .AND. D');
    expect(conditionOf([...linesOf('A ? B : C'), ...linesOf('D')])).toBe('(A ? B : C) .AND. D');
  });
});

describe('String, Math and Date', () => {
  test.each([
    [
      's = new String("Diving"); ? s.length, s.charAt(0), s.substring(1, 3), s.left(2), s.right(3), s.right(9)',
      '6 D iv Di ing Diving',
    ],
    [
      's = "banana"; ? s.indexOf("an"), s.indexOf("an", 2), s.lastIndexOf("a"), s.indexOf("x"), s.stuff(1, 2, "-")',
      '1 3 5 -1 b-ana',
    ],
    [
      '? " san josé ".leftTrim().rightTrim().toProperCase().length, ("a" + "b").toUpperCase().bold()',
      '8 <B>AB</B>',
    ],
    ['USE orders; a = "four"; ? ITEM.toUpperCase(), a.length, orders.ITEM.isUpper()', 'MASK 4 .T.'],
    [
      's = new String("ab"); ? UPPER(s), LEN(s), s + "c", s == "ab", s, EMPTY(new String())',
      'AB 2 abc .T. ab .T.',
    ],
    ['s = new String("ab"); s.setByte(0, 65); ? s.string, s.getByte(1), s.replicate(2)', 'Ab 98 AbAb'],
    [
      'm1 = new Math(); ? m1.pow(2, 5), m1.round(-2.5), m1.ceil(1.2), m1.max(1, 4), m1.rtod(m1.PI)',
      '32 -3 2 4 180',
    ],
    [
      'd = new Date(1997, 7, 21, 14, 30, 5); ? d.year, d.getMonth(), d.date, d.getDay(), d.hour, MONTH(d), DTOS(d)',
      '1997 7 21 4 14 8 19970821',
    ],
    ['d = new Date("01/31/1999"); d.setDate(32); ? DTTOD(d), d > {^1999-01-31}', '02/01/1999 .T.'],
    [
      'd = new Date(1997, 0, 1, 0, 0, 0, "EST"); ? d.toGMTString(), d.getTime() == d.UTC(1997, 0, 1, 5)',
      'Wed, 01 Jan 1997 05:00:00 GMT .T.',
    ],
    [
      'd = new Date(1997, 0, 1); ? new Date(1997, 0, 2, 12, 0, 0) - d, DTTOT(d + 0.25), new Date(d.toString()) == d',
      '1.50 06:00:00 .T.',
    ],
    ['? {^1997-08-21}.getDay()', '4'],
  ])('%s', async (source, expected) => expect(await one(source.replaceAll('; ', '\n'))).toBe(expected));

  test.each([
    ['d = new Date("soon 1")', '"soon 1" is not a date'],
    ['? new Math().sqrt(-1)', 'sqrt() has no answer for -1'],
    ['? "a".getByte(1)', 'There is no byte 1'],
  ])('%s is refused', async (source, reason) => expect(await failure(source)).toContain(reason));

  test("a program's own class of the same name wins", async () => {
    expect(await one('f = new File()\n? f.mine\nclass File\nthis.mine = 1\nendclass')).toBe('1');
  });
});

describe('File', () => {
  const run = (source: string, options = {}) =>
    attemptProgram(`f = new File()\n${source.replaceAll('; ', '\n')}`, options);

  test('writes, appends and reads lines', async () => {
    const long = 'x'.repeat(3000);
    const { lines, folder } = await run(
      `f.create("a.txt"); f.puts("one"); f.write("two!", 3); f.close(); f.open("A.TXT", "RA"); f.writeln(""); f.seek(0)
      do while not f.eof(); ? f.gets(); enddo
      f.open("unix.txt"); ? f.gets() == "${long}", f.gets(2), f.readln(), f.gets(99, ":"), f.read(9), f.eof()`,
      { files: { 'unix.txt': `${long}\nabcd\ne:f` } },
    );
    expect(lines).toEqual(['one', 'two', '.T. ab cd e f .T.']);
    expect(readFileSync(join(folder, 'a.txt'), 'utf8')).toBe('one\r\ntwo\r\n');
  });

  test('copies every byte unchanged', async () => {
    const bytes = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
    const { folder } = await run(
      'g = new File(); f.open("a.bin", "RB"); g.create("b.bin", "WB"); g.write(f.read(999) + "")',
      { files: { 'a.bin': bytes } },
    );
    expect(readFileSync(join(folder, 'b.bin'))).toEqual(bytes);
  });

  test('works on whole files', async () => {
    const { lines, folder } = await run(
      'f.copy("a.txt", "b.txt"); f.rename("b.txt", "c.txt"); f.delete("a.txt"); a = new Array(); ? f.exists("b.txt"), STR(f.size("c.txt"), 1), STR(a.dir("*.txt"), 1), a[1, 1]',
      { files: { 'a.txt': 'abc' } },
    );
    expect(lines).toEqual(['.F. 3 1 c.txt']);
    expect(existsSync(join(folder, 'a.txt'))).toBe(false);
  });

  test('StdOut prints', async () => {
    expect((await run('f.open("StdOut", "RA"); f.puts("a"); f.write("b")')).lines).toEqual(['a', 'b']);
  });

  test.each([
    ['f.open("none.txt")', {}, 'There is no file none.txt'],
    ['f.gets()', {}, 'has no file open'],
    ['f.open("main.prg"); f.puts("x")', {}, 'is not open for writing'],
    ['f.open("orders.dbf", "RW")', {}, "is named like a table's file"],
    ['USE orders; f.delete("orders.dbf")', {}, 'orders.dbf is open'],
    ['f.delete("orders.dbf")', { isReadOnly: true }, '--read-only'],
    ['f.create("a.txt")', { isRestricted: true }, '--restricted'],
    ['f.create("a.txt"); =FCLOSE(f.handle); =FCREATE("b.txt"); f.puts("x")', {}, 'has been closed'],
  ])('%s is refused', async (source, options, reason) =>
    expect((await run(source, options)).error).toContain(reason),
  );
});

describe('INI.CC', () => {
  const START = 'set procedure to :dUFLP:ini.cc additive\no = new Ini("app")\n';

  test('changes entries, and keeps the rest of the file as it was', async () => {
    const before = '; caf\xe9\n[Window]\nTop = 1\nLeft="a b"\n\n[Old]\nx=1\n[Last]\nSize=3,4';
    const { lines, folder } = await attemptProgram(
      `${START}o.default = "none"
      ? o.getValue("window", "TOP"), o.getValue("Window", "Left"), o.getValue("Window", "Width")
      o.setValue("Window", "top", "2")
      o.setValue("Window", "Width", "9")
      o.setValue("New", "a", "b")
      o.deleteEntry("Window", "Left")
      o.deleteSection("old")
      ? o.getSection("Last")[1], o.sectionArrayParse2Arrays(",")[2][1, 2]`,
      { files: { 'APP.INI': Buffer.from(before, 'latin1') } },
    );
    expect(lines).toEqual(['1 a b none', 'Size=3,4 4']);
    expect(readFileSync(join(folder, 'APP.INI'), 'latin1')).toBe(
      '; caf\xe9\n[Window]\nTop =2\nWidth=9\n\n[Last]\nSize=3,4\n[New]\na=b\n',
    );
  });

  test('a value cannot add lines of its own', async () => {
    expect(await failure(`${START}o.setValue("a", "b", "c" + chr(10) + "d=e")`)).toContain(
      'cannot be a value',
    );
  });
});

test('findInstance gives the objects that are still in use, the newest first', async () => {
  const source = `a = new Bar(1)\nb = {new Bar(2), new Object()}\nnew Bar(3)
    o = findInstance("bar")\ndo while not empty(o)\n? o.n\no = findInstance("bar", o)\nenddo
    class Bar(n)\nthis.n = n\nendclass`;
  expect(await one(source)).toBe('2|1');
});

describe('objects where plain values are usual', () => {
  test.each([
    ['a = new Array(); ? EMPTY(a), EMPTY({1}), EMPTY(null)', '.T. .F. .T.'],
    [
      'CREATE TABLE t (d D, c C(4)); s = new String("hi"); INSERT INTO t (c) VALUES (s); REPLACE d WITH new Date(2021, 1, 3, 9, 30); ? DTOS(d), c',
      '20210203 hi',
    ],
    ['f = new File(); ? f.create("a.txt"), f.open("a.txt", "A")', '.T. .T.'],
    ['a = new Array(); ? a.dirExt("main.*"), ALEN(a, 2), a[1, 6], VARTYPE(a[1, 9])', '1 9 main.prg D'],
    ['f = new File(); f.create("a.txt"); ? f.puts(), f.puts(new String("ab"))', '2 4'],
    [
      'SET PROCEDURE TO ini.cc; i = new Ini("shop.cfg"); i.setValue("a", "n", 5); ? i.getValue("a", "n"), FILE("shop.cfg")',
      '5 .T.',
    ],
  ])('%s', async (source, expected) => expect(await one(source.replaceAll('; ', '\n'))).toBe(expected));
});

test('an INI file whose lines end with a return alone is read, and keeps those ends', async () => {
  const source = 'i = new IniFile("a.ini")\n? i.readEntry("w", "top")\ni.writeEntry("w", "left", "4")';
  const { lines, folder } = await attemptProgram(source, { files: { 'a.ini': '[w]\rtop=3\r' } });
  expect(lines).toEqual(['3']);
  expect(readFileSync(join(folder, 'a.ini'), 'utf8')).toBe('[w]\rtop=3\rleft=4\r');
});

test.each([
  ['extern CINT GetPrivateProfileString(CSTRING) kernel32', 'none'],
  ['', 'own'],
])("an application's INI.CC gives way only if it calls Windows: %s", async (declaration, expected) => {
  const files = { 'INI.CC': `class Ini(c)\n${declaration}\nfunction getValue(a, b)\nreturn "own"\nendclass` };
  const source = 'SET PROCEDURE TO ini.cc\ni = new Ini("a")\ni.default = "none"\n? i.getValue("a", "b")';
  expect(await one(source, { files })).toBe(expected);
});
