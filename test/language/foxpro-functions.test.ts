// The values here follow Visual FoxPro's help.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { fails, succeeds } from '../support/command.ts';
import { attemptProgram, checked, failure, words } from '../support/program.ts';
import { scratch } from '../support/scratch.ts';
import { hex, tableBytes } from '../support/table-bytes.ts';

const GRID = 'DIMENSION a(2, 3)\nFOR i = 1 TO 6\na(i) = SUBSTR("bCaCAb", i, 1)\nNEXT\n';

test.each<[string, string, string[]]>([
  [
    'currency in variables',
    'x = $2.50\ny = x * 2\nz = MTON(y)\n? TYPE("x"), VARTYPE(y), TYPE("z")',
    ['Y Y N'],
  ],
  [
    'VARTYPE of a missing name',
    'n = .NULL.\n? VARTYPE(nothing), VARTYPE(m.no), VARTYPE(n), VARTYPE(n, .T.)',
    ['U U X L'],
  ],
  ['TYPE for arrays', `${GRID}? TYPE("a", 1), TYPE("i", 1)`, ['A U']],
  ['VAL under SET POINT', 'SET POINT TO ","\n? VAL("1,5") * 2 = 3', ['.T.']],
  ['TRANSFORM of a variable', 'x = 3.00\n? TRANSFORM(x), TRANSFORM(x + 0.5)', ['3 3.50']],
  [
    'ATLINE',
    'SET MEMOWIDTH TO 8\nt = "one two three two"\n? ATLINE("thr", t), ATCLINE("THR", t), RATLINE("two", t)',
    ['2 2 3'],
  ],
  [
    'MLINE with an offset',
    'SET MEMOWIDTH TO 8\nt = "one two three" + CHR(13) + CHR(10) + CHR(13) + "x"\n_MLINE = 0\nFOR i = 1 TO 5\n?? MLINE(t, 1, _MLINE) + "|"\nNEXT\n? MLINE(t, 3, 8)',
    ['one two|three||x||', 'x'],
  ],
  [
    'ASCAN',
    `${GRID}? ASCAN(a, "A", -1, -1, 2), ASCAN(a, "A", -1, -1, 0, 1), ASCAN(a, "b", 1, 2, 3, 8), ASCAN(a, "", -1, -1, -1, 6)`,
    ['5 3 2 0'],
  ],
  ['ASORT in any case', 'ALINES(a, "b,C,a", ",")\nASORT(a, -1, -1, -1, 1)\n? a(1), a(2), a(3)', ['a b C']],
  ['ADEL of a column', `${GRID}ADEL(a, 1, 2)\n? a(1), a(2), a(3), a(4), a(5), a(6)`, ['C a .F. A b .F.']],
  ['AINS of a column', `${GRID}AINS(a, 2, 2)\n? a(1), a(2), a(3), a(4), a(5), a(6)`, ['b .F. C C .F. A']],
  [
    'ALINES',
    't = " a " + CHR(13) + CHR(10) + CHR(10) + "b" + CHR(13)\n? ALINES(a, t), LEN(a(1)), ALINES(a, t, .T.), LEN(a(1)), ALINES(a, t, 2), ALINES(a, t, 4), ALINES(a, "1x2X3", 24, "x"), a(2)',
    ['3 3 3 1 4 2 3 2X'],
  ],
  [
    'TEXTMERGE',
    'n = 2.0\nt = "<<n>>"\n? TEXTMERGE("<<n + 1>> <<t>>"), TEXTMERGE("<<t>>", .T.), TEXTMERGE("%n%", .F., "%", "%")',
    ['3 <<n>> 2 2'],
  ],
  [
    'RAND with a seed',
    'a = RAND(7)\nb = RAND()\n? a = RAND(7), b = RAND(), a = b, RAND(-1) < 1',
    ['.T. .T. .F. .T.'],
  ],
  [
    'PROGRAM',
    'DO inner\nPROCEDURE inner\n? PROGRAM(-1), PROGRAM(0), PROGRAM(2), PROCNAME(0)',
    ['2 MAIN INNER INNER'],
  ],
  [
    'ON',
    'ON ESCAPE x = 1\nON KEY LABEL F2 y = 2\n? ON("KEY", "F2"), EMPTY(ON("KEY", "F3")), EMPTY(ON("PAGE"))',
    ['y = 2 .T. .T.'],
  ],
  [
    'SET and VERSION',
    'SET DATE GERMAN\n? SET("DATE", 1), SET("CENTURY", 2), SET("CURRENCY", 1), VERSION(5)',
    ['1 50 $ 900'],
  ],
  [
    'AFIELDS and FIELD',
    'USE rep\nSELECT 0\n? AFIELDS(a, "rep"), ALEN(a, 2), FIELD("region", "rep"), EMPTY(FIELD("no", 1))',
    ['2 4 REGION .T.'],
  ],
  [
    'tags by their file',
    'USE rep\nINDEX ON repno TAG one\nINDEX ON region TAG two\n? TAG(CDX(1), 1), KEY("rep.cdx", 2, "rep"), TAGCOUNT("rep.cdx"), TAGNO("two"), JUSTFNAME(ORDER("rep", 1))',
    ['ONE region 2 2 rep.cdx'],
  ],
  [
    'locks by number',
    'SET MULTILOCKS ON\nUSE orders\n? RLOCK("2, 3", "orders"), ISRLOCKED(), ISRLOCKED(3), ISRLOCKED(2, "orders"), RLOCK("4,9999", 1), ISRLOCKED(4)',
    ['.T. .F. .T. .T. .F. .F.'],
  ],
  [
    'files',
    '? DIRECTORY("."), DIRECTORY("rep.dbf"), FILE("rep.dbf", 1), ADIR(a, "rep.dbf", "", 1), a(1), FDATE("rep.dbf") = a(3), FTIME("rep.dbf") = a(4)',
    ['.T. .F. .T. 1 rep.dbf .T. .T.'],
  ],
  [
    'CAST',
    'w = 3\n? CAST("12345" AS C(w)), CAST(w AS N(6, 2)), STRCONV(CHR(195) + CHR(169), 11)',
    ['123 3.00 é'],
  ],
])('%s', async (_, source, lines) => expect(await words(source)).toEqual(lines));

test("the fields of a Visual FoxPro table have that program's letters and columns", async () => {
  const files = { 'v.dbf': tableBytes('PRICE Y8.4', [[hex('1027000000000000')]], { version: 0x30 }) };
  const source =
    'USE v\nx = price\nSCATTER MEMVAR\nAFIELDS(a)\n? VARTYPE(price), TYPE("x"), TYPE("m.price"), ALEN(a, 2), a(5)';
  expect(await words(source, { files })).toEqual(['Y Y Y 18 .F.']);
});

test('VARTYPE hides no other fault than a missing name', async () => {
  expect(await failure('? VARTYPE(1 / 0)')).toContain('divided by zero');
});

test("a program's own function wins over one that was added later", async () => {
  const source =
    '? CAST(1), STRCONV(), ADDBS(), ALINES(), FDAT(), CAST(1 AS L)\nFUNCTION cast(x)\nRETURN "a"\nFUNCTION strconv\nRETURN "b"';
  const files = { 'addbs.prg': 'RETURN "c"', 'alines.prg': 'RETURN "d"', 'fdat.prg': 'RETURN "e"' };
  expect(await words(source, { files })).toEqual(['a b c d e .T.']);
});

test('a check knows the array that ALINES makes', () => {
  expect(checked('n = ALINES(parts, "a")\n? parts(1), CAST(n AS C(2))').faults).toEqual([]);
});

describe('a number that is too wide with all its decimals', () => {
  const table = () => scratch({ 't.dbf': tableBytes('F N5.2', [[1], [2], [3], [4]]) });
  const stored = (folder: string) => readFileSync(join(folder, 't.dbf'), 'latin1').slice(65, 89);

  test('loses decimals in a program', async () => {
    const folder = table();
    const source =
      'USE t\nREPLACE f WITH 123.45\n? f\nSKIP\nm.f = -1234.4\nGATHER MEMVAR\nSKIP\nREPLACE REST f WITH 95.996 + f\nCOPY TO u\nUSE u\nSUM f TO n\n? n';
    expect(await words(source, { folder })).toEqual(['123.50', '-911.50']);
    expect(stored(folder)).toBe(' 123.5 -1234 99.00 100.0');
    expect(succeeds(folder, 'check', 't')).toContain('no fault');
  });

  test('is refused if its whole part does not fit', async () => {
    const { error } = await attemptProgram('USE t\nREPLACE f WITH 99999.5', { folder: table() });
    expect(error).toContain('does not fit');
  });

  test('is refused by a subcommand', () => {
    expect(fails(table(), 'replace', 't', '--set', 'F=123.45', '--all')).toContain('does not fit');
  });
});
