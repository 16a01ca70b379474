// Clipper's functions on records, locks, bytes and memos. The expected values are those that Harbour prints.
import { describe, expect, test } from 'vitest';
import { attemptProgram, CLIPPER, programStory, words } from '../support/program.ts';

const run = (source: string) => words(source, CLIPPER);
const TABLE = `DBCREATE("t", {{"NAME", "C", 6, 0}})
USE t
AEVAL({"al", "bob", "bo", "cy", "dan", "eve"}, {|c| DBAPPEND(), t->name := c})
`;

test('the byte functions agree with CHR when no table is open', async () => {
  const source = '? ASC(DESCEND("A")), BIN2W(CHR(200) + CHR(1)), DESCEND("A") > DESCEND("B")';
  expect(await run(source)).toEqual(['191 456 .T.']);
});

test('the remainder of whole constants has no decimals, whatever their signs', async () => {
  expect(await run('n := -7\n? -7 % 3, 7 % -3, -6 % 3, n % 3')).toEqual(['-1 1 0 -1.00']);
});

test('TEXT puts variables into its lines', async () => {
  expect(await run('x := "hello"\nTEXT\na &x. b &x &nope\nENDTEXT')).toEqual(['a hello b hello &nope']);
});

test('a number that no record has leads past both ends', async () => {
  const source = `${TABLE}GO 0\n? BOF(), EOF()\nGO 99\n? BOF(), EOF()\nSKIP -1\n? BOF(), RECNO()`;
  expect(await run(source)).toEqual(['.T. .T.', '.T. .T.', '.F. 6']);
});

test('SORT copies deleted records without their marks', async () => {
  const source = `${TABLE}DELETE\nSORT ON name TO s\nUSE s\nCOUNT FOR DELETED() TO n\n? n, LASTREC()`;
  expect(await run(source)).toEqual(['0 6']);
});

test.each(['PACK', 'ZAP'])('%s is refused for a table that is open with SHARED', async (command) => {
  const source = `${TABLE}DELETE
USE t SHARED
ERRORBLOCK({|e| BREAK(e)})
BEGIN SEQUENCE
${command}
RECOVER USING e
? e:genCode, e:subCode, LASTREC()
END
USE t
${command}
? LASTREC() < 6`;
  expect(await run(source)).toEqual(['37 1023 6', '.T.']);
});

describe('orders', () => {
  test('SEEK cuts text to the length of the keys', async () => {
    const source = `${TABLE}INDEX ON name TO i\n? DBSEEK("al      xx"), DBSEEK("al    xx"), DBSEEK("al   x")`;
    expect(await run(source)).toEqual(['.T. .T. .F.']);
  });

  test('a value of another type is not found, with a warning', async () => {
    const source = `${TABLE}INDEX ON name TO i\n? DBSEEK(5), EOF()`;
    const { lines, warnings } = await attemptProgram(source, CLIPPER);
    expect(lines[0]).toBe('.F. .T.');
    expect(warnings.join()).toMatch(/holds text, but what is sought is a number/);
  });

  test('ORDSCOPE limits one order, and holds again when that order comes back', async () => {
    const source = `${TABLE}INDEX ON name TO i
? ORDSCOPE(0, "b"), ORDSCOPE(1, "c"), ORDSCOPE(0)
DBEVAL({|| QQOUT(" " + name)})
GO BOTTOM
? name, DBSEEK("al"), EOF(), DBSEEK("al", .T.), name, DBSEEK("d", .T.), EOF()
? ORDSETFOCUS(0), DBGOTOP(), name, ORDSCOPE(0), ORDSETFOCUS(1), DBGOTOP(), name
? ORDSCOPE(0, NIL), ORDSCOPE(0), DBGOTOP(), name
INDEX ON name TO i
? ORDSCOPE(1)`;
    expect(await run(source)).toEqual([
      'NIL NIL b bo bob cy',
      'cy .F. .T. .F. bo .F. .T.',
      'I NIL al NIL NIL bo',
      'b NIL NIL al',
      'NIL',
    ]);
  });

  test('ORDDESTROY removes one order, and leaves the others', async () => {
    const source = `${TABLE}INDEX ON name TO i
INDEX ON UPPER(name) TO j
SET INDEX TO j, i
? ORDDESTROY("i"), ORDDESTROY("none"), FILE("i.ntx"), ORDCOUNT(), ORDNAME()
RDDSETDEFAULT("DBFCDX")
USE t
INDEX ON name TAG one
INDEX ON UPPER(name) TAG two
? ORDDESTROY("two"), ORDCOUNT(), ORDNAME(1), INDEXORD()`;
    expect(await run(source)).toEqual(['.T. .F. .F. 1 J', '.T. 1 ONE 0']);
  });
});

test("one area's lock is in the way of another area on the same table", async () => {
  const source = `${TABLE}USE t SHARED
? RLOCK()
USE t SHARED NEW ALIAS u
? RLOCK(), DBRLOCK(1), FLOCK()
SKIP
? RLOCK(), t->(DBUNLOCK()), FLOCK()`;
  expect(await run(source)).toEqual(['.T.', '.F. .F. .F.', '.T. NIL .T.']);
});

describe('memos', () => {
  test('a soft return ends no line, and is byte 141 of the code page in use', async () => {
    const source = `s := CHR(141) + CHR(10)
? MLCOUNT("a" + s + "b", 20), MEMOLINE("a" + s + "b", 4) + "|", MLPOS("aa bb " + s + "cc dd", 6, 2)
? MEMOTRAN("a" + s + "b"), MLCOUNT("a" + CHR(142) + CHR(10) + "b", 20)`;
    const right = ['1 ab | 9', 'a b 2'];
    expect(await run(source)).toEqual(right);
    expect(await words(source, { settings: { ...CLIPPER.settings, encoding: 'cp737' } })).toEqual(right);
  });

  test('positions and places count a tab as its columns', async () => {
    const source = `t := "one two three" + CHR(13) + CHR(10) + "a" + CHR(9) + "b"
AEVAL({8, 9, 18, 30}, {|n, a| a := MPOSTOLC(t, 8, n), QOUT(a[1], a[2])})
? MLCTOPOS(t, 8, 2, 1), MLCTOPOS(t, 8, 3, 2), MLCTOPOS(t, 8, 3, 4), MLCTOPOS(t, 8, 4, 0)`;
    expect(await run(source)).toEqual(['1 7', '2 0', '3 4', '0 0', '10 17 18 19']);
  });
});

describe('on the screen', () => {
  test('MEMOEDIT overwrites, inserts, wraps and deletes a line', async () => {
    const source = `t := MEMOEDIT("one two three" + CHR(13) + CHR(10) + "four", 0, 0, 5, 8)
CLS
? MEMOTRAN(t)
INKEY(0)`;
    const user = await programStory(source, CLIPPER);
    expect(user.screen()).toMatch(/one two *\nthree *\nfour/);
    await user.keys('O{Down}{Insert}x{Down}{Ctrl+Y}5{Enter}6{Ctrl+W}');
    expect(user.screen()).toContain('One two txhree;5;6');
  });

  test('ACHOICE shows CHR(7) as a dot', async () => {
    const user = await programStory('ACHOICE(0, 0, 3, 20, {"(" + CHR(7) + ") Printer"})', CLIPPER);
    expect(user.screen()).toContain('(•) Printer');
  });

  test('a wrong date is asked for in the form that fits its field', async () => {
    const user = await programStory('d := CTOD("")\n@ 1, 1 GET d\nREAD', CLIPPER);
    await user.keys('999999');
    expect(user.screen()).toContain('Type it as MM/DD/YY.');
  });
});
