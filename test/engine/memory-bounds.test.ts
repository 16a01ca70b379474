// Work that outgrows its memory goes on in temporary files, and must give the same rows in the same order.
import { expect, test, vi } from 'vitest';
import { Spool } from '../../src/base/files/spool.ts';
import { GroupValues, TEXT_LIMITS, TextStore } from '../../src/engine/keys/group-values.ts';
import { SlotFiles } from '../../src/engine/keys/key-slots.ts';
import { KEY_LIMITS, KeyTable } from '../../src/engine/keys/key-table.ts';
import { rowsOf } from '../../src/engine/plans/build-plan.ts';
import { execute } from '../../src/engine/plans/execute.ts';
import { ChildRows } from '../../src/engine/relations/child-rows.ts';
import { CHILD_LIMITS } from '../../src/engine/relations/child-total.ts';
import { JOIN_LIMITS } from '../../src/engine/relations/join-step.ts';
import { SUBQUERY_LIMITS } from '../../src/engine/rows/subqueries.ts';
import { DISTINCT_LIMITS } from '../../src/engine/totals/distinct-values.ts';
import { parsed } from '../../src/query/syntax/parsed.ts';
import { inBatches, plainly, withLimits } from '../support/fast-paths.ts';
import { queriesOver } from '../support/queries.ts';
import { cellsOf } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { tableBytes } from '../support/table-bytes.ts';

const note = (number) => `caf\xe9 number ${number} `.repeat(1 + (number % 3));
const rows = (count, step) =>
  Array.from({ length: count }, (_, at) => [at + 1, note((at * step) % 90), (at * 7) % 40]);
const tables = () =>
  scratch({
    't.dbf': tableBytes('ID N4,NOTE C60,QTY N3', rows(200, 11), { deleted: [3, 50] }),
    'p.dbf': tableBytes('ID N4,NOTE C60,QTY N3', rows(60, 7)),
  });
const FEW_KEYS = [
  [KEY_LIMITS, { slotBytes: 128, longKeyBytes: 100 }],
  [JOIN_LIMITS, { slotBytes: 128 }],
];

function callsOf(owner, method, work) {
  const spy = vi.spyOn(owner.prototype, method);
  try {
    work();
    return spy.mock.calls.length;
  } finally {
    spy.mockRestore();
  }
}

test('a key table keeps to its memory, and finds every key, short or long', () => {
  const table = withLimits(FEW_KEYS, () => new KeyTable());
  const keyOf = (number) => {
    const bytes = Buffer.from(`${number}`.repeat(1 + (number % 20)) + ':' + number);
    return { bytes, start: 0, end: bytes.length };
  };
  const numbers = Array.from({ length: 500 }, (_, at) => at + 1);
  expect(numbers.map((number) => table.numberOf(keyOf(number), number))).toEqual(numbers);
  expect(numbers.map((number) => table.numberOf(keyOf(number), 999))).toEqual(numbers);
  expect(numbers.filter((number) => table.numberOf(keyOf(number + 500)))).toEqual([]);
  expect(table.byteCount).toBeLessThan(300);
  const marks = new Uint8Array(502);
  table.markNumbers(marks);
  expect(marks.indexOf(0)).toBe(501);
  table.clear();
  expect(numbers.filter((number) => table.numberOf(keyOf(number)))).toEqual([]);
});

test('the values of groups come back from the file as they were', () => {
  const store = withLimits([[TEXT_LIMITS, { bytes: 20 }]], () => new TextStore());
  const values = new GroupValues(store);
  const given = ['a', 'caf\xe9', '', '\u20ac \ud83d', 5, null, 'x'.repeat(300_000), 'last'];
  given.forEach((value, group) => values.set(2 * group, value));
  expect(given.map((_, group) => values.get(2 * group))).toEqual(given);
  expect([values.get(1), values.get(99), store.bytesLeft]).toEqual([null, null, 3]);
  store.close();
});

test.each([
  'SELECT DISTINCT note, qty FROM t',
  'SELECT qty, MIN(note), MAX(note), ANY_VALUE(note) FROM t GROUP BY qty',
  "SELECT qty, STRING_AGG(note, '; ') FROM t GROUP BY qty",
])('text that waits in a file: %s', (text) => {
  const ask = queriesOver(tables());
  const wanted = ask(text);
  const limits = [[TEXT_LIMITS, { bytes: 1000, writeBytes: 200 }]];
  const work = () => expect(withLimits(limits, () => ask(text))).toEqual(wanted);
  expect(callsOf(Spool, 'spill', work)).toBeGreaterThan(10);
});

test.each([
  'SELECT p.id, t.id FROM p JOIN t ON t.note = p.note',
  'SELECT p.id, t.id FROM p LEFT JOIN t ON t.note = p.note AND t.qty = p.qty',
  'SELECT id FROM t WHERE note IN (SELECT note FROM p)',
  'SELECT id FROM p WHERE qty NOT IN (SELECT qty FROM t WHERE t.id < p.id)',
])('keys that wait in files: %s', (text) => {
  const ask = queriesOver(tables());
  const wanted = ask(text);
  const limits = [...FEW_KEYS, [SUBQUERY_LIMITS, { rememberedBytes: 5000 }]];
  const work = () => expect(withLimits(limits, () => ask(text))).toEqual(wanted);
  expect(callsOf(SlotFiles, 'add', work)).toBeGreaterThan(10);
});

test('many DISTINCT aggregates share the memory of two', () => {
  const ask = queriesOver(tables());
  const setAside = (count) =>
    withLimits([[DISTINCT_LIMITS, { bytes: 2000, shareBytes: 1 }]], () =>
      callsOf(Spool, 'spill', () =>
        ask(`SELECT ${Array.from({ length: count }, (_, at) => `COUNT(DISTINCT qty + ${at})`)} FROM t`),
      ),
    );
  expect(setAside(2)).toBe(0);
  expect(setAside(6)).toBeGreaterThan(0);
});

test.each([plainly, inBatches])('relations and totals of children with too many keys (%#)', (way) => {
  const path = tables();
  const ask = () => {
    const { workspace, area } = open(path, { table: 'p', relate: ['NOTE INTO t'] });
    const conditions = [parsed('CHILDSUM("t", t->QTY) > 40 .AND. CHILDMAX("t", t->ID) > 150')];
    try {
      return cellsOf(execute(workspace, rowsOf(area, { conditions })), ['ID', 't->ID']);
    } finally {
      workspace.closeAll();
    }
  };
  const wanted = ask();
  expect(wanted.length).toBeGreaterThan(5);
  const limits = [...FEW_KEYS, [CHILD_LIMITS, { keys: 20 }]];
  const work = () => expect(way(() => withLimits(limits, ask))).toEqual(wanted);
  expect(callsOf(ChildRows, 'each', work)).toBeGreaterThan(50);
});
