// Clipper's language. The expected widths, codes and orders are those that Harbour prints for the same programs.
import { describe, expect, test } from 'vitest';
import { CLIPPER, failure, printed, programStory, words, type ProgramOptions } from '../support/program.ts';

const run = (source: string, options: ProgramOptions = {}) => words(source, { ...CLIPPER, ...options });
const TABLE = `DBCREATE("t", {{"NAME", "C", 4, 0}, {"N", "N", 5, 1}})
USE t NEW
AEVAL({"fig", "plum", "pear"}, {|c, i| DBAPPEND(), t->name := c, t->n := i})
GO TOP
`;

describe('the preprocessor', () => {
  test('constants heed letter case, and the standard headers need no file', async () => {
    const source =
      '#include "inkey.ch"\n#define N 5\n#define TWICE(x) (x * 2)\nn := 1\n? N, n, TWICE(N), K_ALT_A, K_SH_F2';
    expect(await run(source)).toEqual(['5 1 10 286 -11']);
  });

  test('a command has optional, repeated, restricted and listed parts', async () => {
    const source = `#command SHOW <a> [, <b>] [AS <how: LOUD, SOFT>] => QOUT(<"a">, <.how.>) [; QQOUT(<b>)]
#xtranslate :first => \\[1\\]
#xcommand EACH <list,...> => AEVAL({<{list}>}, {|b| QOUT(EVAL(b))})
SHOW 1 + 1, "x", "y" AS loud
EACH {7}:first, 8`;
    expect(await run(source)).toEqual(['1 + 1 .T.xy', '7', '8']);
  });

  test("an application's std.ch adds to the commands, and a .prg can be included", async () => {
    const files = {
      'STD.CH': '#command CLS => __Clear()\n#define FIVE 5',
      'MORE.PRG': 'FUNCTION More\nRETURN FIVE',
    };
    expect(await run('CLS\n? More()\n#include "more.prg"', { files })).toEqual(['5']);
  });

  test('a definition without end, and a header that is missing, stop at their line', async () => {
    expect(await failure('#define A A + A\n? A', CLIPPER)).toMatch(/main.prg:2: .* without end/);
    expect(await failure('#include "other.ch"', CLIPPER)).toMatch(/main.prg:1: There is no file other.ch/);
  });
});

describe('what the compiler accepted', () => {
  test('a condition may start with ++, and a remark after ENDIF may stand in parentheses', async () => {
    expect(await run('n := 1\nIF ++n =< 2\n? n\nENDIF (n)\nSET KEY -1')).toEqual(['2']);
  });

  test('an array may have the name of a clause', async () => {
    const source = `message := {"a"}
message[1] := message[1] + "b"
IF message[1] == "ab"
@ 0, 0 SAY message[1] PICTURE [!!]
ENDIF`;
    expect(await run(source)).toEqual(['AB']);
  });

  test('a macro in an array may hold several elements, and TRANSFORM does not lengthen text', async () => {
    const source =
      'x := "1, 2"\n? LEN({0, &x, {3}}), LEN(TRANSFORM("ab", "!!!!")), LEN(TRANSFORM("ab", "@R !!!!"))';
    expect(await run(source)).toEqual(['4 2 4']);
  });

  test('a code block is not put inside another', async () => {
    expect(await run('#command SHOW <b> => QOUT(EVAL(<{b}>))\nSHOW 1\nSHOW {|| 2}')).toEqual(['1', '2']);
  });

  test('a header is found in a folder named include, whatever path it is given', async () => {
    const files = { 'INCLUDE/OWN.CH': '#define FIVE 5' };
    expect(await run('#include "\\clipper\\own.ch"\n? FIVE', { files })).toEqual(['5']);
  });

  test('a source may have a line that an editor filled with NUL', async () => {
    expect(await run(`* ${'-'.repeat(200)}\n? 1${'\0'.repeat(60)}\n? 2`)).toEqual(['1', '2']);
  });

  test('a # with no directive stops at its line', async () => {
    expect(await failure('? 1\n# -', CLIPPER)).toMatch(/main.prg:2: The name of a directive is missing/);
  });

  test("the application's own routine in a file of its name wins over a built-in function", async () => {
    const files = {
      'CENTER.PRG': 'PARAMETERS c\nRETURN "own " + c',
      'STRZERO.PRG': 'FUNCTION StrZero(n)\nRETURN "zero"',
      'ALLTRIM.PRG': '? "a program"',
    };
    expect(await run('? CENTER("a"), STRZERO(1), ALLTRIM(" b")', { files })).toEqual(['own a zero b']);
  });
});

test('REPLACE refuses a number that is too wide for its field', async () => {
  const source = `${TABLE}ERRORBLOCK({|e| BREAK(e)})
BEGIN SEQUENCE
REPLACE n WITH 12345
RECOVER USING e
? e:genCode, e:subCode, n
END`;
  expect(await run(source)).toEqual(['34 1021 1.0']);
});

describe('seeking', () => {
  test('an index has the keys that the program works out, also where STR has no width', async () => {
    const source = `${TABLE}AEVAL({"STR(n)", "name + STR(n * 2)", "STRZERO(n)", "STR(RECNO())", "STR(DAY(DATE))"}, {|key| Try(key)})
PROCEDURE Try(key)
key := STRTRAN(key, "DATE", 'STOD("19910801") + n')
DBCREATEINDEX("i", key)
GO 2
SEEK &key
? RECNO()`;
    expect(await run(source)).toEqual(['2', '2', '2', '2', '2']);
  });

  test('SEEK and FIND take the first letters of a key even under SET EXACT', async () => {
    const source = `${TABLE}INDEX ON name TO i\nSET EXACT ON\nSEEK "pl"\n? name\nc := "pe"\nFIND &c\n? name\nFIND fi\n? name`;
    expect(await run(source)).toEqual(['plum', 'pear', 'fig']);
  });

  test('text is compared by its bytes, and an array is not hidden by a field', async () => {
    const source = `${TABLE}DECLARE name[2]\nname[2] = 7\n? name, name[2], CHR(176) < CHR(225), CHR(129) < CHR(130)`;
    expect(await run(source)).toEqual(['fig 7 .T. .T.']);
  });
});

describe('an index of some records', () => {
  // The groups take turns, so that the records of one do not lie together.
  const GROUPS = `DBCREATE("g", {{"GROUP", "C", 1, 0}, {"N", "N", 2, 0}})
USE g NEW
FOR i := 1 TO 18
DBAPPEND(); g->group := SUBSTR("abc", i % 3 + 1, 1); g->n := i
NEXT
INDEX ON group TO groups
`;
  const SHOW = 'GO TOP\nDBEVAL({|| QQOUT(" " + LTRIM(STR(n)))})';

  test.each([
    ['SEEK "b"\nINDEX ON -n TO part WHILE group == "b"', '16 13 10 7 4 1'],
    ['SEEK "b"\nINDEX ON n TO part FOR n > 6 WHILE group <= "c"', '7 8 10 11 13 14 16 17'],
    ['SET ORDER TO 0\nGO 3\nINDEX ON -n TO part NEXT 3', '5 4 3'],
    ['SEEK "x"\nINDEX ON n TO part WHILE group == "x"\n?? "none"', 'none'],
    ['Make(15, {"a"})', '15 18'],
    ['INDEX ON -n TO part EVAL {|| RECNO() < 4}', '3 2 1'],
  ])('%s', async (index, shown) => {
    const make = 'PROCEDURE Make(least, names)\nINDEX ON n TO part FOR n >= least .AND. group == names[1]';
    expect(await run(`${GROUPS}${index}\n${SHOW}\n${make}`)).toEqual([shown]);
  });

  test('EVAL is called for every so many records, and the table can be changed afterwards', async () => {
    const source = `${GROUPS}INDEX ON n TO whole EVAL {|| QQOUT(RECNO()), .T.} EVERY 8
SET INDEX TO groups
SEEK "a"
INDEX ON -n TO part WHILE group == "a"
REPLACE n WITH 1
${SHOW}`;
    expect(await run(source)).toEqual(['1 9 17 15 12 9 6 3 1']);
  });

  test('a scope that no condition can express is refused', async () => {
    expect(await failure(`${GROUPS}INDEX ON n TO part NEXT 5`, CLIPPER)).toMatch(/Choose them with FOR/);
  });
});

describe('expressions', () => {
  test('numbers carry their widths', async () => {
    const source = `${TABLE}x := 7\n? t->n, t->n + 1, x / 2, 10 / 2, x % 2, x * 1.5, VAL("1.50"), MONTH(CTOD("12/25/95"))`;
    expect(await printed(source, CLIPPER)).toEqual([
      '  1.0          2.0          3.50          5          1.00         10.5 1.50  12',
    ]);
  });

  test('assignments are expressions, and blocks keep their locals', async () => {
    const source = `LOCAL a := {{1, 2}}, b := Counter(), n, m
n := m := a[1, 2]++
EVAL(b)
? n, m, a[1][2] *= 2, EVAL(b), EVAL(Counter()), Middle(1,, 3)
FUNCTION Counter
LOCAL n := 0
RETURN {|| ++n}
FUNCTION Middle(a, b, c)
RETURN b`;
    expect(await run(source)).toEqual(['2 2 6 2 1 NIL']);
  });

  test('a macro is an operator that sees no locals, and can be stored to', async () => {
    const source = `LOCAL hidden := 1\n${TABLE}sum := "1 + 2"; f := "name"; v := "made"
&v := 4
REPLACE &f WITH "kiwi"
? &sum * 2, made, t->&f, ("t")->(RECNO()), TYPE("hidden"), .F. .AND. &none`;
    expect(await run(source)).toEqual(['6 4 kiwi 1 U .F.']);
  });

  test('a filter keeps the locals of the routine that set it', async () => {
    const source = `${TABLE}Above(1)\nLIST name\nLOCA FOR n > 2\n? name\nPROCEDURE Above(least)\nSET FILTER TO n > least`;
    expect(await run(source)).toEqual(['2 plum', '3 pear', 'pear']);
  });
});

test('each file has its own statics, and INIT and EXIT procedures run around the program', async () => {
  const source = `STATIC n := 10
INIT PROCEDURE Before
? "before"
EXIT PROCEDURE After
? "after"
PROCEDURE Main
Other()
? Other(), n
STATIC FUNCTION Own
RETURN "main"`;
  const other =
    'STATIC n := 0\nFUNCTION Other\nSTATIC m := 5\nRETURN Own() + STR(++n + m++, 2)\nSTATIC FUNCTION Own\nRETURN "other"';
  expect(await run(source, { files: { 'lib.prg': other } })).toEqual(['before', 'other 8 10', 'after']);
});

describe('errors', () => {
  test.each([
    ['n + "a"', '1 1081 Argument error'],
    ['UPPER(n)', '1 1102 Argument error'],
    ['{1}[n]', '2 1132 Bound error'],
    ['1 / n', '5 1340 Zero divisor'],
    ['none->x', '15 1002 Alias does not exist'],
    [
      '(DBCREATE("w", {{"N", "N", 4, 2}}), DBUSEAREA(,, "w"), DBAPPEND(), w->n := 12.5)',
      '34 1021 Data width error',
    ],
    ['DBSKIP()', '35 2001 Workarea not in use'],
    ['DBUSEAREA(,, "none")', '21 1001 Open error'],
  ])('%s goes to the handler', async (expression, expected) => {
    const source = `ERRORBLOCK({|e| BREAK(e)})\nn := 0\nBEGIN SEQUENCE\n? ${expression}\nRECOVER USING e\n? e:genCode, e:subCode, e:description\nEND SEQUENCE`;
    expect(await run(source)).toEqual([expected]);
  });

  test('what dbfdesk does not have is never hidden by a handler', async () => {
    const source = 'ERRORBLOCK({|e| BREAK(e)})\nBEGIN SEQUENCE\nFT_Dosver()\nEND';
    expect(await failure(source, CLIPPER)).toMatch(/main.prg:3: There is no function FT_DOSVER/);
  });

  test('a handler can ask the user before it breaks', async () => {
    const source =
      'ERRORBLOCK({|e| ALERT(e:description), BREAK()})\nBEGIN SEQUENCE\n? 1 + NIL\nEND\n? "went on"\nINKEY(0)';
    const user = await programStory(source, CLIPPER);
    expect(user.screen()).toContain('Argument error');
    await user.keys('{Enter}');
    expect(user.screen().trim()).toBe('went on');
  });
});

describe('screens', () => {
  test('READ keeps the user in a field until it is valid, and skips one by WHEN', async () => {
    const source = `${TABLE}a := {0, "  "}
@ 1, 0 SAY "Count" GET a[1] PICTURE "99" VALID a[1] > 5
@ 2, 0 GET a[2] WHEN .F.
@ 3, 0 GET t->name PICTURE "@!"
READ
? a[1], t->name, UPDATED()
INKEY(0)`;
    const user = await programStory(source, CLIPPER);
    await user.keys('3{Enter}12kiwi');
    expect(user.screen()).toMatch(/12 KIWI .T./);
  });

  test('F1 calls HELP with the name of the variable that is being read', async () => {
    const source =
      'n := 1\n@ 0, 0 GET n\nREAD\nPROCEDURE Help(routine, line, name)\n@ 2, 0 SAY "About " + name';
    const user = await programStory(source, CLIPPER);
    await user.keys('{F1}');
    expect(user.screen()).toContain('About N');
  });

  test('a TBrowse scrolls, and says when it has hit the bottom', async () => {
    const source = `${TABLE}b := TBROWSEDB(0, 0, 3, 11)
b:headSep := "-"
b:addColumn(TBCOLUMNNEW("Fruit", FIELDBLOCK("name")))
DO WHILE b:stabilize() .AND. INKEY(0) == 24
  b:down()
  b:forceStable()
  @ 5, 0 SAY b:hitBottom
ENDDO`;
    const user = await programStory(source, CLIPPER);
    await user.keys('{Down}{Down}');
    expect(user.screen().split(/\s+/).join(' ').trim()).toBe('Fruit ------------ plum pear .F.');
    await user.keys('{Down}');
    expect(user.screen()).toContain('.T.');
  });

  test("DBEDIT and ACHOICE hand other keys to the program's function", async () => {
    const source = `${TABLE}DBEDIT(0, 0, 6, 30, {"name", "n * 2"}, "OnKey")
i := ACHOICE(8, 0, 10, 9, {"a", "b", "c"}, {.T., .F., .T.}, "OnChoice")
CLS
? name, n, i
INKEY(0)
FUNCTION OnKey(mode)
IF mode == 4 .AND. LASTKEY() == 43
  REPLACE n WITH n + 10
ENDIF
RETURN IIF(LASTKEY() == 27, 0, 1)
FUNCTION OnChoice(mode)
RETURN IIF(mode == 3 .AND. LASTKEY() == 32, 1, 2)`;
    const user = await programStory(source, CLIPPER);
    await user.keys('{Down}+');
    expect(user.screen()).toMatch(/plum │ +24\.0/);
    await user.keys('{Esc}{Down}{Space}');
    expect(user.screen()).toMatch(/plum +12\.0 +3/);
  });
});
