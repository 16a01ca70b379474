import fc from 'fast-check';
import { expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { ResultTable } from '../../src/data/result-table.ts';
import { rowsOf, totalsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { parseOrder } from '../../src/engine/plans/order.ts';
import { SqlGrammar } from '../../src/query/sql/sql-parser.ts';
import { parsed } from '../../src/query/syntax/parsed.ts';
import { ExpressionGrammar, ExpressionParser } from '../../src/query/syntax/parser.ts';
import { typedFilter } from '../../src/workspace/queries.ts';
import { cellsOf } from '../support/rows.ts';
import { open, shop } from '../support/shop.ts';

test('a plan is plain data, and a copy of it gives the same answer', () => {
  const { workspace, area } = open(shop());
  const plan = totalsOf(rowsOf(area, { filters: [typedFilter(workspace, 'QTY > 1')] }), ['SUM(QTY)'], 'ITEM');
  const expected = [['Fins', '15'], ['Mask', '9'], ['Tank', '3']]; // prettier-ignore
  expect(cellsOf(execute(workspace, structuredClone(plan)))).toEqual(expected);
});

test('totals can be filtered, ordered and totalled again', () => {
  const { workspace, area } = open(shop());
  const totals = execute(workspace, totalsOf(rowsOf(area), ['COUNT()'], 'CUSTNO'));
  finish(totals.count());
  const [key, count] = totals.row.area.table.fields.map(({ name }) => name);
  const again = rowsOf(totals.row.area, {
    conditions: [parsed(`${key} <> "C3"`)],
    order: parseOrder(`${count}, ${key} DESC`),
  });
  expect(cellsOf(execute(workspace, again))).toEqual([['C9', '1'], ['C2', '2'], ['C1', '2']]); // prettier-ignore
  expect(cellsOf(execute(workspace, totalsOf(again, [`SUM(${count})`])))).toEqual([['5']]);
});

test('several keys sort as a model does, with NULL, long text and characters below the blank', () => {
  const { workspace, area } = open(shop());
  const text = fc.option(
    fc.string({ unit: fc.constantFrom('a', 'b', ' ', '\t'), maxLength: 40, size: 'max' }),
  );
  const rows = fc.array(fc.tuple(text, fc.option(fc.integer({ min: -2, max: 2 }))), {
    maxLength: 70,
    size: 'max',
  });
  fc.assert(
    fc.property(rows, fc.boolean(), fc.boolean(), (list, isTextDown, isNumberDown) => {
      const table = new ResultTable([{ name: 'T', type: 'C' }, { name: 'N', type: 'N' }], area.table.encoding); // prettier-ignore
      const cut = list.map(
        ([one, number]) => [one?.slice(0, 3 * (one.length % 14)) ?? null, number] as const,
      );
      for (const values of cut) {
        values.forEach((value, index) => table.set(index, value));
        table.addRow();
      }
      const order = parseOrder(`T ${isTextDown ? 'DESC' : 'ASC'}, N ${isNumberDown ? 'DESC' : 'ASC'}`);
      const sign = (a, b) =>
        a === null || b === null ? Number(b === null) - Number(a === null) : Number(a > b) - Number(a < b);
      const padded = cut.map(([one]) => one?.padEnd(40) ?? null);
      const model = [...cut.keys()].sort(
        (a, b) =>
          sign(padded[a], padded[b]) * (isTextDown ? -1 : 1) ||
          sign(cut[a][1], cut[b][1]) * (isNumberDown ? -1 : 1),
      );
      const result = workspace.newArea('R', table);
      expect([...finish(execute(workspace, rowsOf(result, { order })).recnos())]).toEqual(
        model.map((index) => index + 1),
      );
    }),
  );
});

test.each([ExpressionParser, SqlGrammar])("%o passes chevrotain's validation", (Grammar) => {
  ExpressionGrammar.isValidated = true;
  try {
    expect(() => new Grammar()).not.toThrow();
  } finally {
    ExpressionGrammar.isValidated = false;
  }
});
