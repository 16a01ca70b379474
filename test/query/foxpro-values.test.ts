// The values here follow Visual FoxPro's help, and the Hacker's Guide to Visual FoxPro where the help is silent.
import { describe, expect, test } from 'vitest';
import { compileTagged } from '../../src/query/compile.ts';
import { conditionOf, linesOf } from '../../src/query/conditions/lines.ts';
import { nameOf } from '../../src/query/functions/entry.ts';
import { findFunction } from '../../src/query/functions/index.ts';
import { DEFAULT_RULES } from '../../src/query/rules.ts';
import { scopeWithoutTables } from '../../src/query/scope.ts';
import { parse } from '../../src/query/syntax/parser.ts';
import { printTree } from '../../src/query/syntax/print-tree.ts';
import { namesIn } from '../../src/query/syntax/tree.ts';
import { newQuery } from '../../src/workspace/queries.ts';
import { succeeds } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const result = (text: string, rules = {}) =>
  compileTagged(text, scopeWithoutTables({ ...DEFAULT_RULES, ...rules }))();

function gives(cases: [string, string][]) {
  test.each(cases)('%s gives %s', (text, wanted) => expect(result(text)).toEqual(result(wanted)));
}

describe('numbers and text', () => {
  gives([
    ['TRANSFORM(7.00)', '"7"'],
    ['TRANSFORM(700)', '"700"'],
    ['TRANSFORM(7.50)', '"7.50"'],
    ['TRANSFORM(-.25)', '"-0.25"'],
    ['TRANSFORM("7.00")', '"7.00"'],
    ['TRANSFORM(7.00, "9.99")', '"7.00"'],
    ['TRANSFORM({^2001-02-03}, "@YL")', '"Saturday, February 3, 2001"'],
    ['PADL(7.00, 5)', '" 7.00"'],
    ['STR(98765432109)', '" 9.876E+10"'],
    ['STR(-98765432109, 7, 2)', '"-9.E+10"'],
    ['STR(98765432109, 11)', '"98765432109"'],
    ['STR(98765432109, 6)', '"******"'],
    ['STR(987654321, 8)', '"********"'],
    ['STRZERO(98765432109)', '"**********"'],
    ['STR(0, 3, 10)', '".00"'],
    ['STR(0.5, 4, 2)', '"0.50"'],
  ]);

  test('VAL reads the point of the setting, and a period too', () => {
    const values = ['"12,5 kg"', '"-,5"', '"1,5,7"', 'STR(2.5, 4, 1)'].map(
      (text) => result(`VAL(${text})`, { point: ',' })!.value,
    );
    expect(values).toEqual([12.5, -0.5, 1.5, 2.5]);
    expect(result('VAL("12,5")')!.value).toBe(12);
  });
});

describe('date-times', () => {
  gives([
    ['CTOT("2011-03-04T05:06:07Z")', '{^2011-03-04 05:06:07}'],
    ['CTOT("2011-03-04T05:06:07.1230000-08:00")', '{^2011-03-04 05:06:07}'],
    ['CTOT("2011-03-04T05:06+0100   ")', '{^2011-03-04 05:06:00}'],
    ['CTOT("3/4/2011 14:")', '{^2011-03-04 14:00:00}'],
    ['CTOT("10:11:12")', '{^1899-12-30 10:11:12}'],
    ['CTOT("25:00")', '{/:}'],
    ['TTOC({^2011-03-04 05:06:07}, 9)', '"20110304050607"'],
    ['LIKE("??:??:??.??", TIME(1))', '.T.'],
  ]);
});

describe('currency', () => {
  gives([
    ['TYPE("$3.50")', '"Y"'],
    ['VARTYPE(-$3.50 * 2 / 4 + 1)', '"Y"'],
    ['VARTYPE(ROUND(NTOM(2), 1))', '"Y"'],
    ['VARTYPE(MTON($2))', '"N"'],
    ['VARTYPE($2 > 1)', '"L"'],
    ['VARTYPE(CAST(.NULL. AS D)) + VARTYPE(CAST(.NULL. AS D), .T.)', '"XD"'],
    ['CTOBIN(BINTOC($2.25, 8), "Y")', '2.25'],
  ]);
});

describe('optional arguments', () => {
  gives([
    ['ALLTRIM("--a-b- -", "-", " ")', '"a-b"'],
    ['LTRIM("xXax", 1, "x")', '"ax"'],
    ['RTRIM("abXYxy", 0, "xy")', '"abXY"'],
    ['ALLTRIM("aaa", "aa", "")', '"a"'],
    ['TRIM("a  ", 1)', '"a"'],
    ['STRTRAN("Fin fin FIN", "fin", "mask", -1, -1, 1)', '"mask mask mask"'],
    ['STRTRAN("Fin fin FIN fIn", "fin", "maSk", -1, -1, 3)', '"Mask mask MASK maSk"'],
    ['STRTRAN("aaaaa", "a", "b", 2, 3, -1)', '"abbba"'],
    ['STREXTRACT("<B>x</b>", "<b>", "</B>", 1, 1)', '"x"'],
    ['STREXTRACT("a(b", "(", ")", 1, 2)', '"b"'],
    ['STREXTRACT("a(b)(c)", "(", ")", 2, 4)', '"(c)"'],
    ['RAND(5) = RAND(5) .AND. RAND(5) <> RAND(6)', '.T.'],
  ]);

  test('a condition on a field heeds what TRIM is to take off', () => {
    const folder = scratch({ 't.dbf': tableBytes('CODE C4', [['0012'], ['12'], ['0120']]) });
    expect(succeeds(folder, 'count', 't', '--for', 'LTRIM(CODE, "0") == "12"')).toMatch(/^1\b/);
  });
});

describe('lines and paths', () => {
  gives([
    ['ATLINE("one two", REPLICATE("x", 45) + " one two")', '1'],
    ['ATLINE("two", REPLICATE("x", 45) + " one two")', '2'],
    ['ATLINE("b ", "a" + CHR(13) + CHR(10) + CHR(13) + CHR(10) + "b ")', '3'],
    ['RATLINE("xy", REPLICATE("x", 100) + "y")', '2'],
    ['JUSTFNAME("C:\\APP\\")', '""'],
    ['JUSTPATH("C:\\APP\\")', '"C:\\APP"'],
    ['ADDBS("/srv/data") + ADDBS("") + ADDBS("a\\")', '"/srv/data/a\\"'],
    ['FORCEEXT("a.b\\c", ".txt")', '"a.b\\c.txt"'],
    ['DEFAULTEXT("c.prg", "txt")', '"c.prg"'],
  ]);
});

describe('code pages and encodings', () => {
  gives([
    ['STRCONV("é€", 9)', '"Ã©â‚¬"'],
    ['STRCONV("Ã©â‚¬", 11)', '"é€"'],
    ['STRCONV(STRCONV("Жé", 5), 15)', '"1604E900"'],
    ['STRCONV(STRCONV(STRCONV(STRCONV("Жé", 5), 10), 12), 6)', '"Жé"'],
    ['STRCONV(STRCONV(CHR(198), 9, 1251, 1), 15)', '"D096"'],
    ['STRCONV(STRCONV(CHR(198), 9, 1049), 15)', '"D096"'],
    ['STRCONV(STRCONV("D096C3A9", 16), 11, 204, 2)', 'CHR(198) + "?"'],
    ['STRCONV("6Q" + CHR(13) + "==", 14)', '"é"'],
    ['STRCONV("41 42", 16)', '"AB"'],
    ['STRCONV("é", 8) + STRCONV("É", 7) + STRCONV("a", 1)', '"Ééa"'],
    ['STRCONV("カＡ", 2) + STRCONV("カ", 3) + STRCONV("か", 4)', '"カAかカ"'],
    ['ASC(CPCONVERT(1251, 866, CHR(198)))', '134'],
    ['CPCONVERT(1252, 437, "€")', '"?"'],
  ]);

  test('an unknown conversion or code page is refused', () => {
    expect(() => result('STRCONV("a", 17)')).toThrow('no conversion 17');
    expect(() => result('CPCONVERT(1252, 5, "a")')).toThrow('no code page 5');
  });
});

describe('CAST', () => {
  gives([
    ['CAST("abc" AS C(5))', '"abc  "'],
    ['CAST("abc" as char(2))', '"ab"'],
    ['CAST("abc" AS V(5))', '"abc"'],
    ['CAST(12.50 AS C(6))', '"12.50 "'],
    ['CAST(.T. AS C(1))', '"T"'],
    ['CAST({^2001-02-03} AS M)', '"02/03/2001"'],
    ['CAST(2.675 AS Numeric(8, 2))', '2.68'],
    ['CAST(123.456 AS N(5, 2))', '123.5'],
    ['CAST(2.5 AS N(3))', '3'],
    ['CAST(-2.9 AS I)', '-2'],
    ['CAST(.T. AS Int)', '1'],
    ['CAST(1.23456 AS B(2))', '1.23456'],
    ['VARTYPE(CAST("1.5" AS Y))', '"Y"'],
    ['CAST("2/3/2001" AS D)', '{^2001-02-03}'],
    ['CAST({^2001-02-03 04:05} AS Date)', '{^2001-02-03}'],
    ['CAST({^2001-02-03} AS T)', '{^2001-02-03 00:00:00}'],
    ['CAST("yes" AS L) .AND. CAST(2 AS L) .AND. .NOT. CAST("F" AS L)', '.T.'],
    ['CAST(.NULL. AS C(2) NULL)', '.NULL.'],
    ['CAST(.NULL. AS C(2) NOT NULL)', '"  "'],
    ['CAST("7" AS ("N")(2 + 1)) + 1', '8'],
    ['CAST("7" AS (IIF(RAND() < 2, "I", "D")))', '7'],
  ]);

  test.each([
    ['CAST(DATE() AS N(5))', 'cannot turn a date into a number'],
    ['CAST(1 AS Z)', 'no type Z'],
    ['CAST(1 AS)', 'A type must follow AS'],
    ['CAST(1)', 'Write CAST(value AS type'],
    ['CAST(1 AS N("a"))', 'up to two numbers'],
    ['CAST(1234 AS N(3))', 'does not fit'],
    ['CAST(3e9 AS I)', 'too large for an integer'],
    ['ABS(1 AS N)', 'is missing before AS'],
  ])('%s is refused', (text, reason) => expect(() => result(text)).toThrow(reason));

  test.each(['CAST(AS + $1.5 AS N(8, 2) NOT NULL)', 'CAST(CAST(A AS I) AS (KIND)(WIDE) NULL) = "1"'])(
    '%s is printed as it was written',
    (text) => expect(printTree(parse(text))).toBe(text),
  );

  test('it survives in the lines of the query editor and in a saved query', async () => {
    const condition = 'CAST(ORDERNO AS N(8, 2) NOT NULL) > 0 .AND. CAST("1" AS I) = 1';
    expect(conditionOf(linesOf(condition))).toBe(condition);
    const folder = shop();
    const { workspace, area } = open(folder);
    await workspace.libraryOf(area).save({ ...newQuery(workspace, 'CASTS', ''), condition }, () => true);
    expect(succeeds(folder, 'count', 'orders', '--query', 'CASTS')).toBe(succeeds(folder, 'count', 'orders'));
  });

  test('the fields in it are found, and its words are not taken for fields', () => {
    expect(namesIn(parse('CAST(A AS C(B) NULL)')).map(({ name }) => name)).toEqual(['A', 'B']);
  });
});

test('a later function takes no abbreviation from an earlier one', () => {
  expect(['STUF', 'CHRT', 'CHRTRA', 'STRC'].map((name) => nameOf(findFunction(name)))).toEqual([
    'STUFF',
    'CHRTRAN',
    'CHRTRAN',
    'STRCONV',
  ]);
});
