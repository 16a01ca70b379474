// The expected values are PostgreSQL's, or SQLite's and MySQL's for what only they have.
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { nameOf } from '../../src/query/functions/entry.ts';
import type { SqlDialectName } from '../../src/query/sql/sql-dialects.ts';
import { SQL_FUNCTIONS } from '../../src/query/sql/sql-functions.ts';
import { parseSql } from '../../src/query/sql/sql-parser.ts';
import { SqlSession } from '../../src/sql/sql-session.ts';
import { ROOT } from '../support/command.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const ORDERS = tableBytes('ORDERED D8,SHIPPED D8,ITEM C10,QTY N3,AMOUNT N9.2,INTERVAL N2,CODE N20', [
  ['19890302', '', 'Masks', 0, 15000.5, 7, '12345678901234567891'],
]);

/** Gives an expression's value in the table's only row, as it is printed. */
function valueOf(expression: string, dialect: SqlDialectName = 'standard') {
  const folder = scratch({ 'orders.dbf': ORDERS });
  const { workspace } = open(folder);
  const session = new SqlSession(workspace, {
    folder,
    dialect,
    parameter: (name) => ({ type: 'C', value: name }),
  });
  try {
    const text = `SELECT ${expression} FROM orders`;
    const { selection, columns } = finish(session.select(text, parseSql(text, dialect)[0].query));
    const cells: string[] = [];
    finish(selection.each(() => void cells.push(columns[0].cell() ?? 'NULL')));
    return cells.join();
  } finally {
    session.close();
  }
}

/** Reads lines of an expression, an arrow and what it gives. */
function cases(lines: string) {
  return lines
    .trim()
    .split('\n')
    .map((line) => line.trim().split(/ +=> /));
}

const GIVEN = {
  text: `
    LENGTH('Café😀') + CHAR_LENGTH(item) + CHARACTER_LENGTH('') => 10
    TRIM('  a b  ') || '!' => a b!
    TRIM(LEADING FROM '  a ') || '!' => a !
    TRIM(TRAILING 'xy' FROM 'xaxyyx') => xa
    TRIM(BOTH 'xy' FROM 'yxaxyyx') => a
    TRIM('x' FROM 'xxaxx') => a
    TRIM(FROM ' a ') || '!' => a!
    SUBSTRING(item FROM 2 FOR 2) => as
    SUBSTRING(item FOR 2) => Ma
    SUBSTRING(item FOR 2 FROM 3) => sk
    SUBSTR('hello', -2, 5) => he
    SUBSTR(ordered, 1, 7) => 1989-03
    POSITION('s' IN item) => 3
    POSITION('' IN item) => 1
    INSTR(item, 'z') => 0
    REPLACE('aAa', 'a', '$&') => $&A$&
    REPLACE('aaa', '', 'b') => aaa
    CONCAT(item, NULL, qty, amount, ordered, shipped) => Masks015000.501989-03-02
    CONCAT_WS('-', NULL, item, NULL, '', qty) => Masks--0
    CONCAT_WS(NULL, 'a', 'b') => NULL
    TRIM(LEFT(item, 4)) = 'Mask' AND SUBSTR(item, 0, 2) = 'M' AND LEFT(item, -1) = 'Mask' => true
    LPAD(item, 2) || LPAD(item, 8, 'xy') || RPAD(item, 9, '') || LPAD(qty, 2, '0') => MaxyxMasksMasks00
    REVERSE('a😀b') => b😀a
    RIGHT(item, 0) || RIGHT(item, 9) || LEFT(item, :2) => MasksMa
    'a' || 1 + 2 => a3
    code || '' => 12345678901234567891
    'a' || NULL => NULL`,
  numbers: `
    CEIL(-0.5) => 0
    POW(2, -1) => 0.5
    ROUND(2.5) => 3
    TRUNC(-2.7) => -2
    TRUNC(1.15, 2) => 1.15
    TRUNC(1299, -2) => 1200
    MOD(7, -3) => 1
    -7 % 3 => -1
    7 / 2 => 3.5
    :3 * :4 => 12
    - - + 5 => 5
    - + - 5 * - 2 => -10
    + item => Masks
    SUM(ALL - 2) + COUNT(ALL qty) * SUM(DISTINCT - 3) + COUNT(DISTINCT NULL) => -5`,
  dates: `
    EXTRACT(YEAR FROM ordered) => 1989
    EXTRACT(DOW FROM DATE '2024-01-07') => 0
    EXTRACT(ISODOW FROM DATE '2024-01-07') => 7
    EXTRACT(DOY FROM DATE '2024-12-31') => 366
    EXTRACT(ISOYEAR FROM DATE '2024-12-31') * 100 + EXTRACT(WEEK FROM DATE '2024-12-31') => 202501
    EXTRACT(EPOCH FROM TIMESTAMP '1970-01-02 01:02:03') => 90123
    DATE_TRUNC('week', TIMESTAMP '2024-01-07 10:11:12') => 2024-01-01T00:00:00
    DATE '2024-01-31' + INTERVAL '1 month' => 2024-02-29
    DATE '2024-01-31' - INTERVAL '1 year 2 months 3 days' => 2022-11-27
    INTERVAL '1' DAY + ordered => 1989-03-03
    ordered + INTERVAL 2 HOUR => 1989-03-02T02:00:00
    ordered + INTERVAL -2 WEEK => 1989-02-16
    ordered + INTERVAL (qty + 1) MONTH => 1989-04-02
    ordered + interval * INTERVAL '1 day' => 1989-03-09
    ordered + interval - 1 => 1989-03-08
    DATE_SUB('2024-03-31', INTERVAL 1 MONTH) => 2024-02-29
    TIMESTAMP '2024-01-31 23:30' + '1 month 45 minutes'::interval => 2024-03-01T00:15:00
    ordered - '1989-01-01' => 60
    ordered BETWEEN '1989-01-01' AND '1989-12-31' => true
    YEAR('2024-01-31') => 2024
    CURRENT_DATE() = CAST(CURRENT_TIMESTAMP AS DATE) => true
    TO_CHAR(TIMESTAMP '2024-01-05 14:03:02', 'HH24:MI:SS HH am Month|FMMONTH FMDD "Q"Q') => 14:03:02 02 pm January  |JANUARY 5 Q1`,
  casts: `
    CAST(-2.5 AS INTEGER) => -3
    CAST(2.4 AS SIGNED INTEGER) => 2
    ' 12 '::smallint + TRUE::int => 13
    CAST(3000000000 AS BIGINT) => 3000000000
    CAST(code AS BIGINT) => 12345678901234567891
    CAST(1.25 AS FLOAT) + CAST('1e3' AS DOUBLE PRECISION) + CAST(0.5 AS REAL) => 1001.75
    CAST('1.255' AS NUMERIC(5, 2)) => 1.26
    CAST(1.255 AS NUMERIC) => 1.255
    CAST(3 AS DECIMAL(5, 2)) => 3.00
    CAST(amount AS VARCHAR(3)) || CAST(item AS CHAR(9)) || '!' => 150Masks!
    TIMESTAMP '2024-01-05 14:03'::text => 2024-01-05 14:03:00
    CAST('yes' AS BOOLEAN) AND CAST(2 AS BOOLEAN) => true
    CAST('20240131' AS DATE) => 2024-01-31
    CAST(ordered AS TIMESTAMP) => 1989-03-02T00:00:00
    CAST('' AS DATE) => NULL
    CAST(2.7 AS I) => 2`,
  NULL: `
    GREATEST(1, NULL, 3.5, qty) => 3.5
    LEAST(ordered, shipped, '1989-02-01') => 1989-02-01
    LEAST(NULL, NULL) => NULL
    IFNULL(shipped, ordered) => 1989-03-02
    COALESCE(NULL, NULL + 1, - NULL, 4) => 4
    NULL / 0 => NULL
    shipped + INTERVAL '1 day' => NULL
    CASE NULL WHEN NULL THEN 1 ELSE 2 END => 2
    CASE WHEN qty = 0 THEN NULL ELSE 1 / qty END => NULL
    NULL IN () => false
    qty NOT IN () => true
    1 NOT IN (2, NULL) => NULL
    1 BETWEEN NULL AND 0 => false
    (qty = NULL) IS UNKNOWN => true
    SUM(CAST(NULL AS INTEGER)) => NULL`,
};

describe.each(Object.entries(GIVEN))('%s', (_, lines) => {
  test.each(cases(lines))('%s gives %s', (expression, value) => expect(valueOf(expression)).toBe(value));
});

test.each(
  cases(`
    SUBSTR(item, 2, -1) => cannot take -1 characters
    UPPER('a' FROM 'b') => ) is missing
    IFNULL(1) => takes two values
    GREATEST(qty, item) => Use CAST
    EXTRACT(FORTNIGHT FROM ordered) => FORTNIGHT is no unit of time
    TO_CHAR(ordered, 'YYYY-WW') => has no code WW
    DATE '2024-02-30' => "2024-02-30" is not a date
    ordered + INTERVAL '1.5 months' => not a whole number of months
    ordered + INTERVAL '9000 years' => outside the years
    ordered + INTERVAL '1 day ago' => is not an interval
    ordered + 0.5 * INTERVAL '1 day' => part of a day
    qty + INTERVAL '1 day' => moves a date, not a number
    INTERVAL '1 day' => can only be added to a date
    NOW() - 30 => moves by an interval
    NOW() - ordered => Use DATEDIFF
    CAST('12abc' AS INTEGER) => "12abc" is not a number
    CAST('12345678901234567891' AS BIGINT) => more digits than
    CAST(1000 AS DECIMAL(5, 2)) => does not fit
    CAST('maybe' AS BOOLEAN) => is not true or false
    CAST(ordered AS INTEGER) => cannot turn a date into INTEGER
    CAST(1 AS BLOB) => has no type BLOB`),
)('%s is refused', (expression, reason) => expect(() => valueOf(expression)).toThrow(reason));

test.each(['INTEGER', 'REAL', 'DECIMAL(5, 2)', 'TEXT', 'BOOLEAN', 'DATE', 'TIMESTAMP'])(
  'NULL cast to %s is NULL',
  (type) => expect(valueOf(`CAST(NULL AS ${type})`)).toBe('NULL'),
);

describe.each(SQL_FUNCTIONS)('$usage', (entry) => {
  const [source, result] = entry.example;
  test('gives what its example says, and is in the manual', () => {
    expect(valueOf(`(${source}) = ${result}`)).toBe('true');
    const manual = readFileSync(`${ROOT}docs/sql-functions.md`, 'utf8');
    for (const name of [nameOf(entry), ...(entry.synonyms ?? [])]) expect(manual).toContain(`\`${name}`);
  });

  const count = entry.overloads[0].takes.length;
  if (count > 0)
    test('gives NULL for NULL', () =>
      expect(valueOf(`${nameOf(entry)}(${Array(count).fill('NULL').join()})`)).toBe('NULL'));
});

describe.each(['foxpro', 'rowset'] as const)('the dialect %s', (dialect) => {
  test.each(
    cases(`
      MOD(-7, 3) => 2
      -7 % 3 => 2
      LOG(EXP(2)) => 2
      CAST(2.7 AS INTEGER) => 2
      CAST('12abc' AS INTEGER) => 12
      SUBSTR('hello', 0, 3) + LEFT('hello', -1) + '!' => !
      LTRIM('yxa', 'xy') => yxa
      LPAD(qty, 3, '1') => 110
      ordered + INTERVAL 1 MONTH => 1989-04-02`),
  )('%s gives %s', (expression, value) => expect(valueOf(expression, dialect)).toBe(value));
});

test("a rowset passes SQL's functions its fields without padding, and a blank date as NULL", () => {
  expect(valueOf("CONCAT(UPPER(item), '!', LENGTH(item), LEN(item))", 'rowset')).toBe('MASKS!510');
  expect(valueOf('EXTRACT(DOW FROM shipped)', 'rowset')).toBe('NULL');
  expect(valueOf('IFNULL(shipped, ordered)', 'rowset')).toBe('1989-03-02');
  expect(valueOf('LENGTH(item)', 'foxpro')).toBe('10');
});
