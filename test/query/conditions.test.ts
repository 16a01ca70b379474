import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { comparisonNamed, comparisonsFor } from '../../src/query/conditions/comparisons.ts';
import * as lines from '../../src/query/conditions/lines.ts';
import { readTerm } from '../../src/query/conditions/read-term.ts';
import { listReadingsOf, readingsOf, retypedValue } from '../../src/query/conditions/typed-value.ts';
import { writeTerm } from '../../src/query/conditions/write-term.ts';
import { read, recnos } from '../support/rows.ts';
import { open, shop, TO_CUSTOMER } from '../support/shop.ts';
import { hex, packed, tableBytes } from '../support/table-bytes.ts';

const scopeOf = ({ workspace, area }: ReturnType<typeof open>) => new RowScope(workspace, area);
const shopScope = (settings = {}) => scopeOf(open(shop(), { relate: TO_CUSTOMER, settings }));

describe('typed values', () => {
  test.each([
    ['D', '1/1/89', '{^1989-01-01}'],
    ['D', '1989-01-31', '{^1989-01-31}'],
    ['D', '19890131', '{^1989-01-31}'],
    ['D', '31 jan 1989', '{^1989-01-31}'],
    ['D', 'January 31, 1989', '{^1989-01-31}'],
    ['D', 'today', 'DATE()'],
    ['D', 'ORDERED+10', 'ORDERED+10'],
    ['T', '1/1/89 2:30 pm', '{^1989-01-01 14:30:00}'],
    ['N', '$12,500.50', '12500.50'],
    ['N', '-$5', '-5'],
    ['N', '123456789012345678', '123456789012345678'],
    ['N', 'qty * 2', 'qty * 2'],
    ['C', 'back door', '"back door"'],
    ['C', '43604', '"43604"'],
    ['C', 'QTY', '"QTY"'],
    ['C', "O'Hara", `"O'Hara"`],
    ['C', `a"b'c]d`, `"a" + '"' + "b'c]d"`],
    ['L', 'yes', '.T.'],
  ] as const)('for type %s, %s becomes %s', (type, typed, expression) => {
    const scope = shopScope();
    expect(readingsOf(typed, type, scope).map((reading) => reading.expression)).toEqual([expression]);
    expect(readingsOf(retypedValue(expression, type, scope), type, scope)[0].expression).toBe(expression);
  });

  test("a field's name has two readings, and the text is not mistaken for the field when it is edited", () => {
    const scope = shopScope();
    expect(readingsOf('item', 'C', scope).map(({ meaning }) => meaning)).toEqual([
      'the field ITEM',
      'the text "item"',
    ]);
    expect(retypedValue('"item"', 'C', scope)).toBe('"item"');
  });

  test.each([
    ['D', '2/30/89'],
    ['D', '31/1/89'],
    ['D', '1/1/989'],
    ['D', '1/1/89 and more'],
    ['D', 'CTOD("2/30/89")'],
    ['N', '1,5'],
    ['N', '1.234,50'],
    ['N', 'ten'],
    ['N', 'ITEM'],
    ['C', '  '],
  ] as const)('for type %s, "%s" is refused with advice', (type, typed) => {
    expect(() => readingsOf(typed, type, shopScope())).toThrow(/Type (a|some) /);
  });

  test("follow the user's settings", () => {
    const scope = shopScope({ date: 'german', point: ',', currency: '€' });
    expect(readingsOf('2.3.89', 'D', scope)[0]).toEqual({
      expression: '{^1989-03-02}',
      meaning: 'Thursday 2 March 1989',
    });
    expect(readingsOf('12.500,50 €', 'N', scope)[0].expression).toBe('12500.50');
  });

  test('lists', () => {
    const listOf = (typed: string, type: 'C' | 'N') =>
      listReadingsOf(typed, type, shopScope())[0].expressions;
    expect(listOf(`OH,OK; "a, b", O'Hara, d'Arc`, 'C')).toEqual([
      '"OH"',
      '"OK"',
      '"a, b"',
      `"O'Hara"`,
      `"d'Arc"`,
    ]);
    expect(listOf('1,2, 12,500', 'N')).toEqual(['1', '2', '12500']);
    expect(() => listOf('100,200', 'N')).toThrow('one number or several');
  });
});

describe('comparisons', () => {
  test.each([
    ['ITEM', 'matches', ['"Mask"'], [1, 3, 6]],
    ['ITEM', 'exactly matches', ['"Mask"'], [1, 6]],
    ['ITEM', 'does not match', ['"Mask"'], [2, 4, 7]],
    ['CUSTNO', 'matches', ['customer->CUSTNO'], [1, 2, 3, 4, 7]],
    ['ORDERED', 'is before', ['{^1989-01-01}'], [1]],
    ['ORDERED', 'is before or matches', ['{^1989-01-01}'], [1, 2]],
    ['SHIPPED', 'is after', ['ORDERED + 10'], [2, 6]],
    ['AMOUNT', 'is after or matches', ['15000'], [3, 6]],
    ['ORDERED', 'is between', ['{^1989-01-01}', 'SHIPPED'], [2, 4, 6, 7]],
    ['QTY', 'is one of', ['2', '3', '99'], [1, 7]],
    ['NOTE', 'contains', ['"ush"'], [1, 3]],
    ['NOTE', 'does not contain', ['"ush"'], [2, 4, 6, 7]],
    ['ITEM', 'is contained in', ['"Fins,Tank"'], [2, 4, 7]],
    ['ITEM', 'is not contained in', ['"Fins,Tank"'], [1, 3, 6]],
    ['ITEM', 'is like', ['"?a*k"'], [1, 6, 7]],
    ['SHIPPED', 'is blank', [], [3]],
    ['QTY', 'is blank', [], []],
    ['PAID', 'is not blank', [], [1, 2, 3, 4, 6]],
    ['PAID', 'is true', [], [1, 4]],
    ['PAID', 'is false', [], [2, 3, 6, 7]],
  ])('%s %s %j', (left, label, values, expected) => {
    const opened = open(shop(), { relate: TO_CUSTOMER });
    expect(
      recnos(opened, writeTerm({ left, comparison: comparisonNamed(label), values }, scopeOf(opened))),
    ).toEqual(expected);
  });

  test('each is recognised again in the text that it writes', () => {
    const scope = shopScope();
    const sides = {
      C: ['ITEM', `"a" + '"'`, 'CUSTNO'],
      N: ['QTY - 1', '5', 'AMOUNT'],
      D: ['ORDERED', '{^1989-01-01}', 'SHIPPED'],
      L: ['PAID', '.T.', 'DELETED()'],
    };
    for (const [type, [left, ...choices]] of Object.entries(sides)) {
      for (const comparison of comparisonsFor(type as 'C')) {
        for (const value of choices) {
          const term = {
            left,
            comparison,
            values: Array(comparison.values === 'list' ? 3 : comparison.values).fill(value),
          };
          expect(readTerm(writeTerm(term, scope))).toEqual(term);
        }
      }
    }
  });

  test('NULL is blank, and a date-time matches all through its day', () => {
    const rows = [
      [packed('Int32LE', 2448470, 50_000_000), hex('00')],
      ['', hex('00')],
      [packed('Int32LE', 2448470, 0), hex('01')],
    ];
    const opened = read({ 't.dbf': tableBytes('AT T8?,_NullFlags 01', rows, { version: 0x30 }) });
    const textOf = (label: string, ...values: string[]) =>
      writeTerm({ left: 'AT', comparison: comparisonNamed(label), values }, scopeOf(opened));
    expect(recnos(opened, textOf('matches', '{^1991-08-01}'))).toEqual([1]);
    expect(recnos(opened, textOf('is blank'))).toEqual([2, 3]);
    expect(recnos(opened, textOf('is not blank'))).toEqual([1]);
    expect(lines.linesOf(textOf('is blank'))).toHaveLength(1);
  });
});

describe('lines', () => {
  const after = (condition: string, change: (from: lines.Lines) => lines.Lines) =>
    lines
      .conditionOf(change(lines.linesOf(condition)))
      .replaceAll('.', '')
      .replaceAll('AND', 'and')
      .replaceAll('OR', 'or');

  test('any condition opens, and what fits no comparison stays text', () => {
    const opened = lines.linesOf(`(a>=1) and not (b or c) or ("x"$d and e==f)`);
    expect(opened.map(({ text }) => readTerm(text)?.comparison.label ?? text)).toEqual([
      'is after or matches',
      'not (b or c)',
      'contains',
      'exactly matches',
    ]);
    expect(lines.linesOf('a >> (')).toMatchObject([{ text: 'a >> (' }]);
  });

  test.each([
    ['a or b and c', 1, 'a or c'],
    ['a and b or c', 1, 'a or c'],
    ['a and (b or c)', 1, 'a and c'],
    ['(a or b) and c', 1, 'a and c'],
    ['a and (b or c or d)', 1, 'a and (c or d)'],
    ['a', 0, ''],
  ])('%s without line %i is %s', (condition, index, expected) =>
    expect(after(condition, (from) => lines.deleteLine(from, index))).toBe(expected),
  );

  test('several tests in place of one stay one', () => {
    expect(after('a and b', (from) => lines.replaceLine(from, 0, 'x or y'))).toBe('(x or y) and b');
    expect(lines.narrowed('a .OR. b', 'c')).toBe('(a .OR. b) .AND. c');
  });

  test.each([
    ['a and b or c', true],
    ['a and (b or c) and d', false],
    ['(a or b) and (c and d or e)', true],
    ['(a or b) and (c or d)', false],
  ])('whether %s mixes connectors: %s', (condition, mixes) =>
    expect(lines.mixesConnectors(lines.linesOf(condition))).toBe(mixes),
  );

  test('after any edits, the lines make a condition that opens as the same lines', () => {
    const edit = fc.tuple(
      fc.constantFrom('insert', 'insert', 'delete', 'swap', 'nest'),
      fc.nat(20),
      fc.nat(20),
    );
    const property = fc.property(fc.array(edit, { maxLength: 25 }), (edits) => {
      let all: lines.Lines = [];
      for (const [step, [kind, first, second]] of edits.entries()) {
        const [a, b] = [first % all.length, second % all.length].sort((x, y) => x - y);
        if (kind === 'insert' || all.length === 0)
          all = lines.insertLine(
            all,
            first % (all.length + 1),
            `f${step} > 1`,
            second % 2 ? '.OR.' : '.AND.',
          );
        else if (kind === 'delete') all = lines.deleteLine(all, a);
        else if (kind === 'swap') all = lines.swapLines(all, a, b);
        else if (lines.hasNest(all, [a, b]) || lines.canNest(all, [a, b])) {
          const wasNested = lines.hasNest(all, [a, b]);
          all = lines.toggleNest(all, [a, b]);
          expect(wasNested || lines.hasNest(all, [a, b])).toBe(true);
        }
        const settled = (some: lines.Lines) => lines.withConnector(some, some.length - 1, '.AND.');
        expect(settled(lines.linesOf(lines.conditionOf(all)))).toEqual(settled(all));
      }
    });
    fc.assert(property);
  });
});
