import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { zap } from '../../src/engine/structure/copy-records.ts';
import { Template } from '../../src/query/values/template.ts';
import { append, edit, filesIn, lines } from '../support/edits.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop } from '../support/shop.ts';
import { packed, tableBytes } from '../support/table-bytes.ts';

const rules = (...sections: string[]) => ['[rules]', ...sections].join('\n').replaceAll('; ', '\n');
const orders = (...sections: string[]) => open(shop({ 'orders.rules': rules(...sections) }));

test.each([
  ['name=ITEM; required=on', 'ITEM=""', /record 1, ITEM: A value is required/],
  ['name=QTY; required=yes', 'QTY=', /QTY: A value is required/],
  ['name=QTY; minimum=1', 'QTY=0', /at least 1, and 0 is not/],
  ['name=AMOUNT; maximum=1,000.50', 'AMOUNT=1000.51', /at most 1000.50, and 1000.51 is not/],
  ['name=ORDERED; minimum=1990-01-01', 'ORDERED={^1989-12-31}', /at least 01\/01\/1990/],
  ['name=SHIPPED; maximum=DATE()', 'SHIPPED=DATE()+1', /at most/],
  ['name=CUSTNO; picture=!9', 'CUSTNO="c1"', /the form !9, and "c1" does not/],
  ['name=AMOUNT; picture=999.9', 'AMOUNT=1.25', /the form 999.9/],
  [
    'name=SHIPPED; valid=SHIPPED >= ORDERED; message=Not before the order',
    'ORDERED={^2020-01-01}',
    /SHIPPED: Not before the order\./,
  ],
])('%s refuses %s', (rule, set, message) => {
  expect(() => edit(orders(`[field]; ${rule}`), [set], 'ORDERNO = 101')).toThrow(message);
});

test('a rule is asked only when its fields change, and limits leave a blank alone', () => {
  const opened = orders('[field]; name=QTY; minimum=1', '[check]; valid=AMOUNT > 0');
  expect(edit(opened, ['NOTE="x"']).changed).toBe(6);
  expect(edit(opened, ['QTY=']).changed).toBe(6);
  expect(() => append(opened, 'QTY=1')).toThrow('new record 8: The rule AMOUNT > 0 does not hold.');
});

test('defaults fill a new record, unless a value is given', () => {
  const opened = orders(
    '[field]; name=QTY; default=1',
    '[field]; name=ITEM; default="Fins"',
    '[field]; name=PAID; default=no',
  );
  append(opened, 'QTY=QTY+4');
  expect(lines(opened, 'ITEM', 'QTY', 'PAID').at(-1)).toBe('Fins|5|false');
});

test.each([
  ['[field]; name=QUANTITY', /orders\.rules:3: There is no field QUANTITY/],
  ['[field]; name=QTY; minimun=1', /orders\.rules:4: .*Did you mean minimum/],
  ['[field]; name=ORDERED; minimum=01/02/1990', /orders\.rules:4: ORDERED holds a date/],
  ['[parent]; table=nowhere; key=CUSTNO', /There is no table nowhere/],
  ['[parent]; table=customer; key=CUSTNO; delete=maybe', /Give restrict or cascade/],
])('a faulty rule stops all writing: %s', (section, message) => {
  expect(() => edit(orders(section), ['NOTE="x"'])).toThrow(message);
});

test.each([
  ['(999) 999-9999', '4195551234', '(419) 555-1234', '(419) 555-1234'],
  ['(999) 999-9999', '(419) 555-1234', '(419) 555-1234', '(419) 555-1234'],
  ['@R 99-99', '1234', '12-34', '1234'],
  ['@!', 'oh', 'OH', 'OH'],
  ['!AA-9', 'abc1', 'Abc-1', 'Abc-1'],
])('the picture %s takes the typing %s', (picture, typed, shown, stored) => {
  const template = new Template(picture);
  expect([
    template.completed(typed),
    template.stored(shown),
    template.shown(stored),
    template.fits(stored),
  ]).toEqual([shown, stored, shown, true]);
  expect(template.fits(`${stored}x`)).toBe(false);
});

describe('a unique key', () => {
  const UNIQUE = '[unique]; key=ORDERNO';

  test('refuses a value that another record has, or gets', () => {
    const opened = orders(UNIQUE);
    expect(() => append(opened, 'ORDERNO=103')).toThrow('ORDERNO must be unique, and record 3 has 103 too');
    expect(() => edit(opened, ['ORDERNO=1'])).toThrow('another changed record has 1 too');
  });

  test('is judged on the outcome, and leaves out deleted records until they are recalled', () => {
    const opened = orders(UNIQUE);
    expect(edit(opened, ['ORDERNO=ORDERNO+1']).changed).toBe(6);
    expect(() => edit(opened, 'recall')).toThrow(/record 5, ORDERNO: .* record 4 has 105 too/);
  });

  test('may be of several fields or an expression', () => {
    const opened = orders('[unique]; key=CUSTNO, UPPER(ITEM)');
    append(opened, 'CUSTNO="C3"', 'ITEM="mask"');
    expect(() => append(opened, 'CUSTNO="C1"', 'ITEM="mask"')).toThrow('record 1 has C1, MASK too');
  });
});

describe('parents and children', () => {
  function family(reactions = '', more = {}) {
    const folder = shop({
      'orders.rules': rules(`[parent]; table=customer; key=CUSTNO; ${reactions}`),
      ...more,
    });
    return { folder, children: open(folder), parents: open(folder, { table: 'customer' }) };
  }

  test('a child needs its parent, but may have none at all', () => {
    const { children } = family();
    expect(() => append(children, 'CUSTNO="C7"')).toThrow('customer.dbf has no record whose CUSTNO is C7');
    expect([
      append(children, 'CUSTNO="C3"'),
      append(children),
      edit(children, ['QTY=1'], 'CUSTNO = "C9"').changed,
    ]).toEqual([8, 9, 1]);
  });

  test('restrict keeps a parent that has children, and its key', () => {
    const { folder, parents } = family();
    const before = filesIn(folder);
    expect(() => edit(parents, 'delete', 'CUSTNO = "C1"')).toThrow(
      /customer\.dbf, record 3, CUSTNO: orders\.dbf has 2 records whose CUSTNO is C1/,
    );
    expect(() => edit(parents, ['CUSTNO="C" + STR(RECNO(), 1)'])).toThrow(/Delete or change those first/);
    expect(() => finish(zap(parents.workspace, parents.area))).toThrow(/orders\.dbf has/);
    expect(filesIn(folder)).toEqual(before);
  });

  test('cascade passes a swap of keys on, and refuses a key that a child cannot hold', () => {
    const { children, parents } = family('change=cascade');
    expect(edit(parents, ['CUSTNO="C" + STR(RECNO(), 1)']).others).toEqual([
      { fileName: 'orders.dbf', count: 3 },
    ]);
    expect(lines(children, 'CUSTNO').join()).toBe('C3,C2,C1,C3,C9,C2');
    expect(() => edit(parents, ['CUSTNO="LONGER"'], 'RECNO() = 1')).toThrow(
      /orders\.dbf, record 3, CUSTNO: "LONGER" takes 6/,
    );
  });

  test('a deletion goes down two generations, and one undo brings all back', () => {
    const { folder, children } = family('delete=cascade', {
      'customer.rules': rules('[parent]; table=rep; key=REPNO; delete=cascade'),
    });
    const [before, reps] = [filesIn(folder), open(folder, { table: 'rep' })];
    reps.workspace.history = new History();
    edit(reps, 'delete', 'REPNO = 2');
    expect(lines(children, 'ORDERNO').join()).toBe('102,106,107');
    finish(replay(reps.workspace, 'undo'));
    expect(filesIn(folder)).toEqual(before);
  });

  test('children stay while another parent has the same key', () => {
    const { children, parents } = family('delete=cascade');
    append(parents, 'CUSTNO="C1"');
    expect([edit(parents, 'delete', 'RECNO() = 3').others, lines(children).length]).toEqual([[], 6]);
  });

  test('a table can be its own parent', () => {
    const staff = tableBytes('ID N2,BOSS N2', [
      [1, 0],
      [2, 1],
      [3, 2],
      [4, 1],
    ]);
    const opened = open(
      scratch({
        't.dbf': staff,
        't.rules': rules('[parent]; table=t; key=BOSS; on=ID; delete=cascade; change=cascade'),
      }),
      { table: 't' },
    );
    edit(opened, ['ID=ID+1']);
    expect(lines(opened)).toEqual(['2|0', '3|2', '4|3', '5|2']);
    edit(opened, 'delete', 'ID = 3');
    expect(lines(opened)).toEqual(['2|0', '5|2']);
  });
});

test("a dBASE 7 header's required, minimum, maximum and default hold, in their latest generation", () => {
  const plain = tableBytes('NAME C3,QTY N2', [], { driver: 'DBWINUS0' });
  const properties = [
    [1, 1, 1, ''],
    [2, 2, 2, ' 5'],
    [1, 2, 2, ' 1'],
    [1, 2, 3, '20'],
    [1, 2, 4, ' 7'],
  ] as const;
  const dataAt = 16 + 15 * properties.length;
  const block = Buffer.concat([
    packed('UInt16LE', properties.length, 16, 0, dataAt, 0, dataAt, dataAt, dataAt + 10),
    ...properties.flatMap(([generation, field, kind, data], index) => [
      packed('UInt16LE', generation, field),
      Buffer.of(kind, 2, 2, 0, 0, 0, 0),
      packed('UInt16LE', data ? dataAt + 2 * index : 0, data.length),
    ]),
    Buffer.from(properties.map(([, , , data]) => data.padStart(2)).join('')),
  ]);
  const bytes = Buffer.concat([plain.subarray(0, -1), block]);
  bytes.writeUInt16LE(bytes.length, 8);
  const opened = open(scratch({ 't.dbf': bytes }), { table: 't' });
  expect(() => append(opened)).toThrow(/NAME: A value is required/);
  append(opened, 'NAME="a"');
  expect(lines(opened)).toEqual(['a|7']);
  expect(() => edit(opened, ['QTY=4'])).toThrow(/at least 5/);
  expect(() => edit(opened, ['QTY=21'])).toThrow(/at most 20/);
});
