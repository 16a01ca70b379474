import iconv from 'iconv-lite';
import { expect, test } from 'vitest';
import { attemptProgram, checked, failure, printed, words } from '../support/program.ts';

test('remarks of every kind, continued lines, and words cut to four letters', async () => {
  const source = `* a remark;
that goes on
NOTE another
note = "a && b" && stores to NOTE
/* several
   lines */ stor 2 ;
  to two // and one more
? note, "on;
 two lines", ;
  two
retu
? "never"`;
  expect(await words(source)).toEqual(['a && b on two lines 2']);
});

test('a DOS source has CRLF, its own code page, wrapped lines, and junk after Ctrl+Z', async () => {
  const text = iconv.encode('? "╔═══╗ Größe"\r\n? "one ', 'cp437');
  const source = Buffer.concat([text, Buffer.from('\x8d\ntwo"\r\n\x1a\0junk\xff', 'latin1')]);
  expect(await printed(source)).toEqual(['╔═══╗ Größe', 'one two']);
  expect(await printed(iconv.encode('? "Привет, это отчёт по заказам"', 'cp866'))).toEqual([
    'Привет, это отчёт по заказам',
  ]);
});

test('a compiled program is refused', async () => {
  expect(await failure(Buffer.of(0xfb, 0x2a, 0xff, 0, 0, 1))).toContain('may be a compiled program');
});

test('a line that is not understood stops the program only when it is reached', async () => {
  const { lines, error } = await attemptProgram('IF .F.\n  FROBNICATE all\n  x = (\nENDIF\n? "on"\nLSIT');
  expect(lines).toEqual(['on']);
  expect(error).toBe('main.prg:6: There is no command LSIT. Did you mean LIST?\n  LSIT\n  ^ column 1');
});

test('an error gives the file, the line, the source and the calls', async () => {
  const files = { 'lib.prg': 'FUNCTION half\nPARAMETERS n\nRETURN n / nothing' };
  expect(await failure('SET PROCEDURE TO lib\nDO outer\nPROCEDURE outer\n? half(4)', { files })).toBe(
    `lib.prg:3: There is no variable NOTHING. Give it a value first, or if it is text, put it in quotes.
  RETURN n / nothing
             ^ column 12
  in HALF, called from main.prg:4
  in OUTER, called from main.prg:2`,
  );
});

test.each([
  ['ENDIF', 'main.prg:1: This ENDIF belongs to no IF'],
  ['IF .F.\n? 1', 'main.prg:1: This IF has no ENDIF'],
  ['EXIT', 'belongs to no loop'],
  ['IF 1\nENDIF', 'True or false is needed here, but this is a number'],
  ['CREATE VIEW v', 'The command CREATE VIEW is not supported'],
  ['USE orders\nLIST FOR', 'A value is missing at the end'],
  ['USE orders\nSKIP 1 2', '2 does not belong here'],
  ['DO main', 'past the limit of 256 levels'],
  ['? f(1)\nFUNCTION f(n)\nRETURN 1 + IIF(.T., EVALUATE("f(n)"), 0)', 'past the limit of 256 levels'],
  ['a = "&a"\n&a', 'Macros are nested past the limit'],
  ['DIMENSION a(99999999)', 'An array holds from 0 to 10,000,000'],
  ['SKIP', 'No table is open in work area 1'],
])('%j fails clearly', async (source, message) => {
  expect(await failure(source)).toContain(message);
});

test('macros stand anywhere in a line, and within quotes stay text', async () => {
  const source = `verb = "STORE"
n = "2"
&verb 5 TO total&n.x
odd = ["] + CHR(39) + "]"
? total2x, "&verb.d at AT&T", "&odd"
cond = '"AT&T"'
t = "oops"
? &cond`;
  expect(await words(source)).toEqual([`5 STOREd at AT&T "']`, 'AT&T']);
});

test('#define, #include and #ifdef', async () => {
  const files = { 'shop.h': '#define RATE 0.5\n#define TWICE(x) ((x) * 2)' };
  const source =
    '#include "shop.h"\n#ifdef RATE\n? TWICE(3 + 1) * RATE, "RATE"\n#else\n? "no"\n#endif\n#if RATE > 1\n? "no"\n#endif';
  expect(await words(source, { files })).toEqual(['4.0 RATE']);
});

test('--check lists every such line, in the programs that are called too, and runs nothing', () => {
  const source =
    'DO part\nDO gone\n? nofunc(1), LEN(2)\nDIMENSION a(2)\n? a(1)\n&cmd\nDO WHILE .T.\nDO QQUERY';
  expect(checked(source, { 'part.prg': 'ERASE main.prg\nREPLACE x\n' })).toEqual({
    fileCount: 2,
    unreadCount: 1,
    faults: [
      'main.prg:2: There is no program or procedure gone.',
      'main.prg:3: There is no function NOFUNC.',
      'main.prg:7: This DO WHILE has no ENDDO. Add one.',
      'part.prg:2: WITH is missing at the end.',
    ],
  });
});

test("FoxPro's platform variables choose the screens for DOS, and are never cleared or listed", async () => {
  const shown = await words(
    'CLEAR ALL\nRELEASE ALL\nPRIVATE ALL\n? _DOS, _WINDOWS, _MAC, _UNIX\nDISPLAY MEMORY',
  );
  expect(shown.join(' ')).toBe('.T. .F. .F. .F. 0 variables defined');
});
