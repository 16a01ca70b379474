import fc from 'fast-check';
import { expect, test } from 'vitest';
import { KeyTable } from '../../src/engine/keys/key-table.ts';
import { cellsOf, recnos, select } from '../support/rows.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop, TO_CUSTOMER } from '../support/shop.ts';
import { hex, packed, tableBytes } from '../support/table-bytes.ts';

test('a parent with no child sees blank fields', () => {
  const opened = open(shop(), { relate: TO_CUSTOMER });
  expect(
    cellsOf(select(opened, 'ORDERNO >= 104'), ['customer->NAME', 'customer->REPNO', 'EOF("customer")']),
  ).toEqual([
    ['Acme Tools', '2', 'false'],
    ['', null, 'true'],
    ['Bluefin Marine', '1', 'false'],
  ]);
});

test.each(['customer->REPNO INTO rep', 'REPNO INTO REP.DBF on repno'])('a chain, by %s', (clause) => {
  expect(recnos(open(shop(), { relate: [...TO_CUSTOMER, clause] }), 'rep->REGION = "West"')).toEqual([
    1, 3, 4,
  ]);
});

test('a broken link does not lead on to a child with a blank key', () => {
  const folder = shop({ 'rep.dbf': tableBytes('REPNO N3,REGION C8', [[0, 'None']]) });
  expect(recnos(open(folder, { relate: [...TO_CUSTOMER, 'REPNO INTO rep'] }), 'FOUND("rep")')).toEqual([]);
});

test('keys may be expressions, and a table may be related to itself under an alias', () => {
  const opened = open(shop(), { relate: ['ORDERNO + 1 INTO orders ALIAS next ON ORDERNO'] });
  expect(recnos(opened, 'next->ITEM = "Fins"')).toEqual([1, 3]);
  expect(recnos(opened, 'EOF("next")')).toEqual([4, 7]);
});

test('keys match whole, never by their start; NULL matches nothing; a live child wins', () => {
  const table = (keys: string[], deleted: number[] = []) =>
    tableBytes(
      'K C4?,_NullFlags 01',
      keys.map((key) => [key, hex(key === 'null' ? '01' : '00')]),
      { version: 0x30, deleted },
    );
  const folder = scratch({
    'a.dbf': table(['C1', 'null', 'C2', 'C3']),
    'b.dbf': table(['C10', 'null', 'C2', 'C2', 'C3'], [3, 5]),
  });
  const found = (deleted: boolean) =>
    cellsOf(select(open(folder, { table: 'a', relate: ['K INTO b'], settings: { deleted } })), [
      'IIF(EOF("b"), 0, RECNO("b"))',
    ]).flat();
  expect(found(true)).toEqual(['0', '0', '4', '0']);
  expect(found(false)).toEqual(['0', '0', '4', '5']);
});

test('numbers match across field types, to the last of 18 digits', () => {
  const folder = scratch({
    'a.dbf': tableBytes('K N18', [['123456789012345678'], [7]]),
    'b.dbf': tableBytes(
      'K I8',
      [123456789012345679n, 123456789012345678n, 7n].map((key) => [packed('BigInt64LE', key)]),
    ),
  });
  expect(cellsOf(select(open(folder, { table: 'a', relate: ['K INTO b'] })), ['RECNO("b")']).flat()).toEqual([
    '2',
    '3',
  ]);
});

test('an answer that rests on the first of several children says so', () => {
  const opened = open(shop(), { table: 'customer', relate: ['CUSTNO INTO orders'] });
  expect(recnos(opened, 'STATE = "OH"')).toEqual([2, 3]);
  expect(opened.warnings).toEqual([]);
  expect(recnos(opened, 'orders->ITEM = "Fins"')).toEqual([2]);
  expect(opened.warnings).toEqual([
    expect.stringContaining('ORDERS has several records with the same CUSTNO'),
  ]);
});

test('a table that is open but not related cannot be read from', () => {
  const opened = open(shop());
  opened.workspace.open(opened.area.table.path.replace('orders', 'customer'));
  expect(() => recnos(opened, 'customer->STATE = "OH"')).toThrow(
    'CUSTOMER is open, but is not related to ORDERS',
  );
});

test.each([
  [['CUSTNO customer'], 'is not a relation'],
  [['CUSTNO INTO nosuch'], 'no table'],
  [['CUSTN INTO customer'], 'Did you mean CUSTNO?'],
  [['ITEM INTO customer'], 'CUSTOMER has no field ITEM. Name its key with ON'],
  [['QTY INTO customer ON CUSTNO'], 'QTY in ORDERS is a number, but CUSTNO in CUSTOMER is text'],
  [['QTY INTO orders'], 'cannot be related to itself'],
  [[...TO_CUSTOMER, 'ITEM INTO customer ON NAME'], 'related already'],
])('%j is refused', (relate, cause) => expect(() => open(shop(), { relate })).toThrow(cause));

test('the key table agrees with a Map', () => {
  const key = fc.uint8Array({ maxLength: 14, max: 2 });
  const property = fc.property(
    fc.array(fc.tuple(key, fc.boolean()), { maxLength: 600, size: 'max' }),
    (steps) => {
      const [table, model] = [new KeyTable(), new Map<string, number>()];
      for (const [bytes, adds] of steps) {
        const number = table.numberOf(
          { bytes: Buffer.from([9, ...bytes, 9]), start: 1, end: bytes.length + 1 },
          adds ? model.size + 1 : 0,
        );
        if (adds && !model.has(bytes.join())) model.set(bytes.join(), model.size + 1);
        expect(number).toBe(model.get(bytes.join()) ?? 0);
      }
    },
  );
  fc.assert(property, { numRuns: 50 });
});

test('children that are judged a block at a time give the same rows, and the faults of only those that are reached', () => {
  const children = Array.from({ length: 9000 }, (_, key) => [
    key,
    key % 1000 === 1 ? '***' : key % 1000 === 3 ? 0 : 1 + (key % 5),
  ]);
  const parents = Array.from({ length: 4000 }, (_, index) => [((index * 7919) % 4500) * 2]);
  const over = (more: number[][]) =>
    open(
      scratch({
        'p.dbf': tableBytes('K N4', [...parents, ...more]),
        'c.dbf': tableBytes('K N4,N N3', children),
      }),
      { table: 'p', relate: ['K INTO c'] },
    );
  const [sound, unreadable] = [over([]), over([[1001]])];
  expect([recnos(sound, '6 / c->N = 2'), sound.warnings]).toEqual([
    parents.flatMap(([key], index) => (key % 5 === 2 ? index + 1 : [])),
    [],
  ]);
  recnos(unreadable, '6 / c->N = 2');
  expect(unreadable.warnings).toEqual([expect.stringContaining('record 1,002')]);
  expect(() => recnos(over([[1003]]), '6 / c->N = 2')).toThrow('divided by zero');
});
