import { describe, expect, test } from 'vitest';
import { evaluate } from '../../src/index.ts';
import { compileTagged } from '../../src/query/compile.ts';
import { DEFAULT_RULES } from '../../src/query/rules.ts';
import { scopeWithoutTables } from '../../src/query/scope.ts';
import { recnos } from '../support/rows.ts';
import { open, shop, TO_CUSTOMER } from '../support/shop.ts';

const valueOf = (text: string, rules = {}) =>
  compileTagged(text, scopeWithoutTables({ ...DEFAULT_RULES, ...rules }))()?.value ?? null;

/** Each line is an expression, an arrow, and its value in JSON. */
function cases(lines: string, read: (text: string) => unknown = valueOf) {
  const pairs = lines
    .trim()
    .split('\n')
    .map((line) => line.trim().split(' → '));
  test.each(pairs)('%s is %s', (text, json) => expect(read(text)).toEqual(JSON.parse(json)));
}

describe('syntax', () =>
  cases(`
    'a"' + "b'" + [c"'] → "a\\"b'c\\"'"
    1 + 2 * 3 ^ 2 → 19
    -2 ^ 2 → 4
    2 ** 3 ** 2 → 64
    2 ^ -1 → 0.5
    20 - 5 - 3 → 12
    1<2.and.2.5>2.OR..F. → true
    .t. or .f. and .f. → true
    not 1 = 2 AND ! .n. → true
    1 =< 1 .AND. 2 => 1 .AND. 1 # 2 .AND. 1 != 2 .AND. 1 >< 2 → true
    0x1F + 1e2 + $1.50 + .5 + 1. → 134
    subs("abcd", 2, 2) + ALLT(" x ") → "bcx"`));

describe('text', () => {
  cases(`
    "abc" = "ab" → true
    "ab" = "abc" → false
    "abc" <> "ab" → false
    "abc" > "ab" → false
    "ab " == "ab" → false
    "" $ "abc" → false
    "a  " - "b" → "ab  "
    "€" < "é" → true
    UPPER("straße µ") → "STRAßE µ"
    LIKE("*a*a*a*a*a*a*a*a*b", REPLICATE("a", 300)) → false
    STRTRAN("a.b", ".", "$&") → "a$&b"
    MLINE(REPLICATE("word ", 12), 2) → "word word"`);

  test('EXACT ON compares all of the text, but not its padding', () => {
    expect(
      ['"abc" = "ab"', '"ab" = "ab  "', '"abc" > "ab"', 'INLIST("abc", "ab")'].map((text) =>
        valueOf(text, { exact: true }),
      ),
    ).toEqual([false, true, true, false]);
  });
});

describe('numbers come out as on paper', () =>
  cases(`
    0.1 + 0.2 = 0.3 → true
    19.99 * 3 = 59.97 → true
    1000000.1 - 1000000 → 0.1
    INT(0.3 / 0.1) → 3
    1 / 3 * 3 → 1
    ROUND(1.005, 2) → 1.01
    ROUND(-2.5, 0) → -3
    -7 % 3 → 2
    MOD(0.3, 0.1) → 0
    STR(123.456, 5, 2) → "123.5"
    STR(-0.001, 5, 2) → " 0.00"
    STR(12345, 4) → "****"`));

describe('dates', () => {
  cases(
    `
    {8/1/91} + 31 → "1991-09-01"
    {^1992-03-01} - {^1992-02-01} → 29
    {} + 1 → null
    {^1992-03-01} - {} → 0
    { / / } < {^0001-01-01} → true
    {^2000-01-01 11:59:59 PM} + 1 → "2000-01-02T00:00:00"
    {^2000-01-02} - {^2000-01-01 23:00} → 3600
    {^2000-01-01} < {^2000-01-01 00:00:01} → true
    YEAR({^2000-01-01 10:00}) → 2000
    CTOD("1989-03-02") → "1989-03-02"
    WEEK({^2021-01-03}, 2, 2) → 53
    DOW({^2021-01-03}, 2) → 7`,
    evaluate,
  );

  test('follow DATE, MARK, CENTURY and EPOCH', () => {
    expect(valueOf('DTOS(CTOD("2.3.40"))', { date: 'german', epoch: 1900 })).toBe('19400302');
    expect(valueOf('DTOC({^1989-03-02})', { date: 'british', century: false, mark: '-' })).toBe('02-03-89');
  });
});

describe('NULL', () =>
  cases(`
    .NULL. .AND. .F. → false
    .NULL. .AND. .T. → null
    .NULL. .OR. .T. → true
    .F. .OR. NULL .OR. .F. → null
    .NOT. .NULL. → null
    .NULL. = .NULL. → null
    LEN(UPPER(.NULL.)) + 1 → null
    IIF(.NULL., 1, 2) → 2
    EMPTY(.NULL.) → false
    INLIST(1, .NULL., 1) → true
    INLIST(1, .NULL., 2) → null
    ICASE(.F., 1) → null`));

describe('a value whose type is known only as it runs', () => {
  cases(`
    IIF(.T., 1, "a") + 1 → 2
    IIF(.F., 1, "a") + "b" → "ab"
    DTOS(IIF(.T., {^2000-01-01}, "") + 1) → "20000102"
    VARTYPE(NVL(.NULL., 1)) + VARTYPE(EVL(0, "none")) → "NC"
    IIF(.T., .T., 1) .AND. .T. → true
    IIF(.F., 1 / 0, 5) → 5`);

  test('is checked then', () =>
    expect(() => valueOf('IIF(.F., 1, "a") + 1')).toThrow('+ does not work on text and a number'));
});

describe('pictures', () => {
  cases(`
    TRANSFORM(-1234.5, "99,999.99") → "-1,234.50"
    TRANSFORM(-123, "9,999") → " -123"
    TRANSFORM(12345, "999.99") → "***.**"
    TRANSFORM(0.5, ".99") → ".50"
    TRANSFORM(12.5, "$9,999.99") → "$   12.50"
    TRANSFORM(12.5, "$$,$$9.99") → "   $12.50"
    TRANSFORM(12.5, "@$ 9,999.99") → "  $12.50"
    TRANSFORM(12.5, "*,***.99") → "***12.50"
    TRANSFORM(-5, "@L 9999") → "-005"
    TRANSFORM(-5, "@( 999") + TRANSFORM(-5, "@X 9") + TRANSFORM(5, "@C 9") → "( 5)5 DB5 CR"
    TRANSFORM(1234.5, "@E 9,999.99") → "1.234,50"
    TRANSFORM(0, "@Z 9.9") + TRANSFORM(7, "@B 999") → "   7  "
    TRANSFORM(255, "@0") + TRANSFORM(1500, "@^") → "0x000000FF1.50E+3"
    TRANSFORM(5551234, "@R 999-9999") → "555-1234"
    TRANSFORM("abcd", "XX-X") + TRANSFORM("abcd", "@R! XX-XX") → "ab-dAB-CD"
    TRANSFORM(" abcdef ", "@TS3") → "abc"
    TRANSFORM({^1989-03-02}, "@E") → "02/03/1989"
    TRANSFORM(.F., "Y") + TRANSFORM(.T., "L") + TRANSFORM(.NULL.) + TRANSFORM(1.50) → "NT.NULL.1.50"`);

  test('follow POINT, SEPARATOR and CURRENCY', () => {
    expect(valueOf('TRANSFORM(1234.5, "@$ 99,999.99")', { point: ',', currency: '€' })).toBe('€1.234,50');
  });
});

describe('errors say what is wrong, and where', () => {
  test.each([
    ['QTY > 1 .AND. AMONT > 1', 15, 'no field AMONT in ORDERS. Did you mean AMOUNT?'],
    ['STATE = "OH"', 1, 'Did you mean customer->STATE?'],
    ['custmer->STATE = "OH"', 1, 'Did you mean customer?'],
    ['customer.STAT = "OH"', 10, 'Did you mean STATE?'],
    ['ITEM = Wetsuit', 8, 'put it in quotes'],
    ['AMOUNT > "1"', 8, '> does not work on a number and text. VAL()'],
    ['ORDERED < 1/1/89', 9, 'Write a date as'],
    ['UPER(ITEM) = "A"', 1, 'Did you mean UPPER?'],
    ['LEFT(ITEM, "1") = "A"', 12, 'Argument 2 of LEFT(text, length) must be a number, not text'],
    ['LEFT(ITEM) = "A"', 1, 'LEFT does not take 1 argument'],
    ['PAID .AND. QTY', 12, '.AND. needs true or false'],
    ['(QTY > 1', 9, 'closing parenthesis is missing'],
    ['QTY > 1)', 8, 'no opening one'],
    ['QTY >', 6, 'missing after >'],
    ['QTY > 1,000', 8, 'without commas'],
    ['ITEM = "Mask', 8, 'never closed'],
    ['PAID && PAID', 6, 'Write .AND.'],
    ['ORDERED = {2/30/90}', 11, 'is not a date'],
    ['QTY > m->LEAST', 7, '--var LEAST=VALUE'],
    ['JUST("a") = ""', 1, 'could be JUSTFNAME'],
  ])('%s', (condition, column, reason) => {
    const run = () => recnos(open(shop(), { relate: TO_CUSTOMER }), condition);
    expect(run).toThrow(reason);
    expect(run).toThrow(`\n  ${condition}\n  ${' '.repeat(column - 1)}^ column ${column}`);
  });

  test('a fault in one row names its record', () => {
    expect(() => recnos(open(shop()), 'AMOUNT / QTY > 1')).toThrow(
      'orders.dbf, record 3: A number is divided by zero',
    );
  });

  test('a typed date that is none is warned of', () => {
    const opened = open(shop());
    recnos(opened, 'ORDERED < CTOD("31/12/1999")');
    expect(opened.warnings).toEqual([expect.stringContaining('"31/12/1999" is not a date')]);
  });
});

describe('limits', () => {
  const many = (count: number, term: (index: number) => string, operator: string) =>
    Array.from({ length: count }, (_, index) => term(index)).join(operator);

  test('thousands of terms and deep parentheses are ordinary', () => {
    const opened = open(shop());
    expect(
      recnos(
        opened,
        many(5000, (index) => `ORDERNO = ${index + 107}`, ' .OR. '),
      ),
    ).toEqual([7]);
    expect(recnos(opened, `${many(5000, () => 'QTY', ' + ')} = 10000`)).toEqual([1]);
    expect(recnos(opened, `INLIST(QTY + 0, ${many(5000, (index) => String(index + 10), ',')})`)).toEqual([2]);
    expect(recnos(opened, `${'IIF(QTY = 99, 0, '.repeat(250)}QTY${')'.repeat(250)} = 5`)).toEqual([4]);
  });

  test.each([
    `${'('.repeat(300)}1${')'.repeat(300)}`,
    `${'-'.repeat(100_000)}1`,
    `"${'x'.repeat(600_000)}"`,
    'SPACE(1e12)',
    'PADL("", 1e12)',
    'STR(1, 1e12)',
    'STRTRAN(SPACE(100000), " ", SPACE(100000))',
    'SPACE(60000000) + SPACE(60000000)',
  ])('past them the error is short and says so (%#)', (text) => {
    expect(() => valueOf(text)).toThrow(/^.{0,100}limit.{0,100}$/);
  });

  test('EVALUATE cannot call itself for ever', () => {
    const scope = {
      ...scopeWithoutTables(DEFAULT_RULES),
      variables: new Map([['X', { type: 'C', value: 'EVALUATE(X)' } as const]]),
    };
    expect(compileTagged('EVALUATE(X)', scope)).toThrow('limit');
  });
});

test("users' text never becomes code", () => {
  const hostile = '");globalThis.isBreached=true;//`${1}\\\u2028';
  expect(valueOf(`[${hostile}] + ""`)).toBe(hostile);
  expect(recnos(open(shop()), `NOTE + "" = [${hostile}]`)).toEqual([]);
  expect(globalThis).not.toHaveProperty('isBreached');
  expect(() => valueOf('constructor(1)')).toThrow('no function');
});
