import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { attemptProgram, failure, printed, words } from '../support/program.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

test('branches and loops', async () => {
  const source = `s = ""
FOR i = 10 TO 1 STEP -3
  DO CASE
  CASE i = 10
    LOOP
  CASE i > 5
    s = s + "a"
  CASE i > 2
    IF .F.
    ELSEIF i = 4
      s = s + "b"
    ELSE
      s = s + "x"
    ENDIF i is four
  OTHERWISE
    s = s + "c"
  ENDCASE
NEXT i
FOR j = 0 TO 0.3 STEP 0.1
  s = s + "."
ENDFOR
DO WHILE .T.
  DO
    s += "u"
  UNTIL LEN(s) > 8
  EXIT
ENDDO
? s, i`;
  expect(await words(source)).toEqual(['abc....uu -2']);
});

test('numbers print in the classic widths', async () => {
  const source = `USE orders
n = 1.50
? 5
? n, n * 2.5, n + 1, 10 / 4
? qty, amount, qty * 2, YEAR(ordered), .T., ordered
SET DECIMALS TO 4
? 1 / 3
?? "|", 7 PICTURE "999"`;
  expect(await printed(source)).toEqual([
    '         5',
    '         1.50          3.750          2.50          2.50',
    '  2  12500.50          4  1988 .T. 12/30/1988',
    '         0.3333|   7',
  ]);
});

test('PRIVATE hides, LOCAL is not inherited, PUBLIC outlasts, and RELEASE ALL keeps to its routine', async () => {
  const source = `m1 = "top"
LOCAL mine
mine = 1
DO inner
? m1, kept, TYPE("m2")
PROCEDURE inner
PRIVATE ALL LIKE m*
? TYPE("m1"), TYPE("mine")
m1 = "inner"
m2 = 2
RELEASE ALL
RELEASE kept
PUBLIC kept
kept = TYPE("m1")`;
  expect(await words(source)).toEqual(['U U', 'top U U']);
});

test('arguments go by reference with DO and with @, and a field wins over a variable', async () => {
  const source = `PARAMETERS first, second
USE orders
qty = 100
n = 1
DO bump WITH n
= bump(n), bump(@n)
DO bump WITH m.qty
DO bump WITH qty
? first, second, n, qty, m->qty, count(1, 2)
FUNCTION bump(x)
x = x + 1
FUNCTION count
RETURN PARAMETERS()`;
  expect(await words(source, { args: ['given'] })).toEqual(['given .F. 3 2 101 2']);
});

test('arrays take either kind of bracket, and storing to the name fills them', async () => {
  const source = `DIMENSION a(3, 2), month[2]
a = 0
a(1, 1) = "pear"
a[2, 1] = "apple"
a [5] = "fig"
STORE 7 TO a(2, 2), month(2)
= ASORT(a)
? a(1, 1), a(1, 2), a(3), ALEN(a), ALEN(a, 1), ASCAN(a, "pe"), month(2)
= ADEL(a, 1)
DIMENSION a(4, 2)
? a(1, 1), a(3, 1), ACOPY(a, b), b(2, 1)
? a(1, 3)`;
  const { lines, error } = await attemptProgram(source);
  expect(lines.map((line) => line.replace(/ +/g, ' '))).toEqual(['apple 7 fig 6 3 5 7', 'fig .F. 8 pear']);
  expect(error).toContain('There is no element 1, 3 in an array of 4 by 2.');
});

test('ON ERROR goes on, RETRY goes back, and a block whose head fails is passed over', async () => {
  const source = `ON ERROR DO oops WITH ERROR(), LINENO(), PROGRAM()
USE nothing
? 10 / zero
IF missing
  ? "no"
ELSE
  ? "nor this"
ENDIF
ON ERROR
? 1 + "a"
PROCEDURE oops
PARAMETERS number, line, name
? number, line, name
IF line = 3
  PUBLIC zero
  zero = 5
  RETRY
ENDIF`;
  const { lines, error } = await attemptProgram(source);
  expect(lines.map((line) => line.trim().replace(/ +/g, ' '))).toEqual([
    '1 2 MAIN',
    '12 3 MAIN',
    '2.00',
    '12 4 MAIN',
  ]);
  expect(error).toContain('main.prg:10: + does not work on a number and text');
});

test('RETURN TO MASTER, CANCEL and TEXT', async () => {
  const source =
    'DO a\nTEXT\n  * kept &x\nENDTEXT\nDO c\n? "no"\nPROC a\nDO b\n? "no"\nPROC b\nRETURN TO MASTER\nPROC c\nCANCEL';
  expect(await printed(source)).toEqual(['  * kept &x']);
});

test('the clock and the disk are looked at each time', async () => {
  expect(await words('FOR i = 1 TO 2\n? FILE("x.mem")\nSAVE TO x\nNEXT')).toEqual(['.F.', '.T.']);
});

test('a memory file has the real layout', async () => {
  const { folder, lines } = await attemptProgram(
    'ab = "é"\nn = 1.5\nd = {^1992-02-29}\nyes = .T.\nSAVE TO v\nDIMENSION a(1, 2)\na(2) = "x"\nSAVE TO w ALL LIKE a\nCLEAR MEMORY\nRESTORE FROM v\nRESTORE FROM w ADDITIVE\nDISPLAY MEMORY',
  );
  const head = (name: string, type: string, size: string) =>
    Buffer.concat([Buffer.from(name.padEnd(11, '\0')), hex(`${type} 00000000 ${size}`), Buffer.alloc(14)]);
  expect(readFileSync(join(folder, 'v.mem'))).toEqual(
    Buffer.concat([
      head('AB', 'c3', '0200'), hex('8200'),
      head('N', 'ce', '0c01'), hex('000000000000f83f'),
      head('D', 'c4', '0800'), hex('0000000095ae4241'),
      head('YES', 'cc', '0100'), hex('01 1a'),
    ]), // prettier-ignore
  );
  expect(lines.map((line) => line.replace(/ +/g, ' '))).toEqual([
    'AB Priv C "é"',
    'N Priv N 1.5',
    'D Priv D 02/29/1992',
    'YES Priv L .T.',
    'A Priv A Array',
    ' (1, 1) L .F.',
    ' (1, 2) C "x"',
    '5 variables defined',
  ]);
  expect(await failure('RESTORE FROM orders.dbf')).toContain('is not a memory file');
  const files = { 'huge.mem': Buffer.concat([head('A', '41', '0000'), hex('ffff ffff')]) };
  expect(await failure('RESTORE FROM huge', { files })).toContain('huge.mem is not a memory file');
});

test('a memory file with any bytes changed or cut off gives variables, or an error at its line', async () => {
  const { folder } = await attemptProgram(
    'c = "é"\nn = 1.5\nd = DATE()\nyes = .T.\nDIMENSION a(2, 2)\na(2) = "x"\nSAVE TO v',
  );
  const sound = readFileSync(join(folder, 'v.mem'));
  const place = fc.nat(sound.length - 1);
  const changes = fc.array(fc.tuple(place, fc.nat(255)), { maxLength: 6 });
  await fc.assert(
    fc.asyncProperty(changes, fc.option(place, { nil: undefined, freq: 2 }), async (changes, end) => {
      const bytes = Buffer.from(sound);
      for (const [at, byte] of changes) bytes[at] = byte;
      const files = { 'v.mem': bytes.subarray(0, end) };
      const { error } = await attemptProgram('RESTORE FROM v\nDISPLAY MEMORY', { folder, files });
      if (error) expect(error).toMatch(/^main\.prg:1: v\.mem is not a memory file, or is damaged/);
    }),
  );
});

test("TYPE() of a field that holds NULL is the field's type", async () => {
  const table = tableBytes('N N3?,_NullFlags 01', [[1, hex('01')]], { version: 0x30 });
  const source = 'USE t\n? ISNULL(n), TYPE("n"), TYPE("t.n"), VARTYPE(n)';
  expect(await words(source, { files: { 't.dbf': table } })).toEqual(['.T. N N X']);
});

test('RUN is off unless the settings allow it', async () => {
  expect(await failure('RUN echo hello')).toContain('RUN is off');
  expect(await printed('! echo hello', { settings: { run: true } })).toEqual(['hello']);
  expect(await failure('RUN echo hello', { settings: { run: true }, isRestricted: true })).toContain(
    '--restricted',
  );
});

test('output goes to the alternate file and to the printer', async () => {
  const source = `SET ALTERNATE TO log
SET ALTERNATE ON
SET CONSOLE OFF
? "quiet"
CLOSE ALTERNATE
SET PRINTER TO page.txt
SET DEVICE TO PRINT
@ 1, 2 SAY "a"
@ PROW(), PCOL() + 1 SAY 5 PICTURE "9.9"
@ 0, 0 SAY "next"`;
  const { folder, lines } = await attemptProgram(source);
  expect(lines).toEqual(['']);
  expect(readFileSync(join(folder, 'log.txt'), 'utf8')).toBe('\nquiet\n');
  expect(readFileSync(join(folder, 'page.txt'), 'utf8')).toBe('\n  a 5.0\n\fnext\n');
});
