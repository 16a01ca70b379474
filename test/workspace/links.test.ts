import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { RowScope } from '../../src/engine/rows/row-scope.ts';
import { findLinks } from '../../src/workspace/links/find-links.ts';
import { followLink, linkedTables } from '../../src/workspace/links/follow-link.ts';
import { describeLink } from '../../src/workspace/links/table-link.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { databaseFiles } from '../support/database.ts';
import { index } from '../support/indexes.ts';
import { scratch } from '../support/scratch.ts';
import { open, shop, shopFiles } from '../support/shop.ts';
import { tableBytes, type Raw } from '../support/table-bytes.ts';

const found = (folder: string, table?: string) =>
  finish(findLinks(new Workspace(), folder, { table: table && join(folder, table) }));
const lines = (folder: string, table?: string) => found(folder, table).map(describeLink);
const rows = (count: number, row: (n: number) => Raw[]) =>
  Array.from({ length: count }, (_, n) => row(n + 1));
const guessed = (tables: Record<string, [string, Raw[][]]>) =>
  lines(
    scratch(
      Object.fromEntries(
        Object.entries(tables).map(([name, [layout, values]]) => [`${name}.dbf`, tableBytes(layout, values)]),
      ),
    ),
  );
const SHOP = ['CUSTOMER.REPNO = REP.REPNO', 'ORDERS.CUSTNO = CUSTOMER.CUSTNO'];

describe('guesses', () => {
  test('a key of the same name leads to the table that it names, and says that it is a guess', () => {
    expect(lines(shop())).toEqual(SHOP);
    expect(found(shop())[0]).toMatchObject({ source: 'guess', reason: 'guessed from the names and values' });
    expect(lines(shop(), 'rep.dbf')).toEqual([SHOP[0]]);
    expect(lines(shop(), 'customer.dbf')).toEqual(SHOP);
  });

  test('copies, archives and files that are no tables add no wrong link', () => {
    const { 'customer.dbf': customer, 'orders.dbf': orders } = shopFiles();
    const folder = shop({
      'before.dbf': customer,
      'cust_old.dbf': customer,
      'ord1990.dbf': orders,
      'bad.dbf': 'x',
    });
    expect(lines(folder).filter((line) => !line.endsWith('REP.REPNO'))).toEqual([
      'ORD1990.CUSTNO = CUSTOMER.CUSTNO',
      'ORDERS.CUSTNO = CUSTOMER.CUSTNO',
    ]);
  });

  test('numbered sets of tables are linked each within itself', () => {
    const { 'customer.dbf': customer, 'orders.dbf': orders } = shopFiles();
    const files = {
      'cust96.dbf': customer,
      'cust97.dbf': customer,
      'ord97.dbf': orders,
      'ord98.dbf': orders,
    };
    expect(lines(scratch(files))).toEqual(['ORD97.CUSTNO = CUST97.CUSTNO']);
  });

  test.each(['CUSTOMER_I', 'CUSTOMERID', 'IDCUSTOMER', 'CUST_ID', 'ICUSTID', 'CUSTOMER', 'TO_CUSTNO'])(
    '%s leads to CUSTOMERS.ID, but one ID never leads to another',
    (name) => {
      const customers: [string, Raw[][]] = ['ID N4,NAME C4', rows(9, (n) => [n, `n${n}`])];
      const sales: [string, Raw[][]] = [`ID N4,${name} N4`, rows(8, (n) => [n, 1 + (n % 3)])];
      expect(guessed({ customers, sales })).toEqual([`SALES.${name} = CUSTOMERS.ID`]);
    },
  );

  test.each<[string, string, (n: number) => Raw[], string]>([
    ['values that the parent lacks', 'CUSTNO N4', (n) => [100 + n], 'CUSTNO N4'],
    ['another type', 'CUSTNO C4', (n) => [String(n)], 'CUSTNO N4'],
    ['an amount', 'CUSTNO N6.2', (n) => [n], 'CUSTNO N4'],
    ['a name that says nothing', 'QTY N4', (n) => [n], 'CUSTNO N4'],
    ['a name that any table has', 'NAME N4', (n) => [n], 'NAME N4'],
  ])('there is no guess from %s', (_, field, value, key) => {
    const sales = rows(12, (n) => [0, ...value(1 + (n % 6))]);
    expect(guessed({ customer: [key, rows(6, (n) => [n])], sales: [`X N1,${field}`, sales] })).toEqual([]);
  });

  test('a key that repeats makes no parent', () => {
    const repeating = rows(8, (n) => [1 + (n % 2)]);
    expect(guessed({ custnote: ['CUSTNO N4', repeating], sales: ['CUSTNO N4', repeating] })).toEqual([]);
  });

  test('a name that only hints needs values that all fit and use most of the keys', () => {
    const shippers: [string, Raw[][]] = ['SHIPPERID N2', rows(4, (n) => [n])];
    const via = (...values: number[]) =>
      guessed({ shippers, sales: ['X N1,SHIP_VIA N2', values.map((value) => [0, value])] });
    expect(via(1, 2, 3, 3)).toEqual(['SALES.SHIP_VIA = SHIPPERS.SHIPPERID']);
    expect(via(1, 2, 3, 4, 9)).toEqual([]);
    expect(via(1, 2, 2)).toEqual([]);
  });

  test('there is no guess where two different tables fit equally well', () => {
    const sales: [string, Raw[][]] = ['X N1,ZONENO N2', rows(6, (n) => [0, 1 + (n % 3)])];
    const north: [string, Raw[][]] = ['ZONENO N2,A C1', rows(3, (n) => [n, ''])];
    expect(guessed({ sales, north })).toEqual(['SALES.ZONENO = NORTH.ZONENO']);
    expect(guessed({ sales, north, south: ['ZONENO N2,B C1', north[1]] })).toEqual([]);
  });

  test('a parent that is too large to read whole is judged by the range and the look of its keys', () => {
    const code = (letter: string, n: number) => letter + String(n).padStart(5, '0');
    const customer: [string, Raw[][]] = ['CUSTNO C6', rows(25_000, (n) => [code('C', n)])];
    const sales = (letter: string): [string, Raw[][]] => [
      'X N1,CUSTNO C6',
      rows(9, (n) => [0, code(letter, n * 2500)]),
    ];
    expect(guessed({ customer, sales: sales('C') })).toEqual(['SALES.CUSTNO = CUSTOMER.CUSTNO']);
    expect(guessed({ customer, sales: sales('V') })).toEqual([]);
  });
});

describe('stated links', () => {
  test("a database's relation takes its keys from the tags", () => {
    const inShop = { version: 0x30, container: 'shop.dbc' };
    const folder = scratch({
      'cust.dbf': tableBytes('CODE C1', [['a']], inShop),
      'sales.dbf': tableBytes('BUYER C1', [['a']], inShop),
      ...databaseFiles([
        { name: 'clients', path: 'cust.dbf', fields: ['code'] },
        {
          name: 'sales',
          path: 'sales.dbf',
          fields: ['buyer'],
          relations: [{ childTag: 'who', parent: 'clients', parentTag: 'code' }],
        },
      ]),
    });
    for (const [table, key, tag] of [
      ['cust', 'CODE', 'CODE'],
      ['sales', 'UPPER(BUYER)', 'WHO'],
    ]) {
      const opened = open(folder, { table });
      index(opened, `${table}.cdx`, key, { tag });
      opened.workspace.closeAll();
    }
    expect(found(folder).map((link) => `${describeLink(link)}, ${link.reason}`)).toEqual([
      'SALES.BUYER = CUST.CODE, from the database shop.dbc',
    ]);
  });

  test('a rule takes the place of a guess, and a view that runs from the parent is turned round', () => {
    const folder = shop({
      'orders.rules': '[rules]\nversion=1\n[parent]\ntable=customer\nkey=custno\n',
      'reps.view':
        '[view]\nversion=1\n[area]\nfile=rep.dbf\n[area]\nfile=customer.dbf\nalias=c\n[relation]\nparent=rep\nkey=rep->repno\nchild=c\non=repno\n',
      'broken.view': 'nonsense',
    });
    expect(found(folder).map((link) => `${describeLink(link)}, ${link.reason}`)).toEqual([
      'ORDERS.CUSTNO = CUSTOMER.CUSTNO, from the rules in orders.rules',
      'CUSTOMER.REPNO = REP.REPNO, from the view reps.view',
    ]);
  });

  test('a rule on several fields of different widths gives a link that finds its records', () => {
    const folder = scratch({
      'bin.dbf': tableBytes('AISLE C2,SHELF N2', [
        ['A', 1],
        ['A', 2],
        ['B', 2],
      ]),
      'part.dbf': tableBytes('A C5,S N4', [['B', 2]]),
      'part.rules': '[rules]\nversion=1\n[parent]\ntable=bin\nkey=A, S\non=AISLE, SHELF\n',
    });
    const { workspace, area } = open(folder, { table: 'part' });
    followLink(workspace, area, linkedTables(found(folder), area.table.path)[0]);
    const row = new RowScope(workspace, area);
    row.cursor.goTo(1);
    expect(row.links[0].children()).toEqual([3]);
  });
});

test('a table that is linked to itself is opened a second time, and only once for each direction', () => {
  const folder = scratch({
    'staff.dbf': tableBytes('STAFFNO N2,BOSS N2', [
      [1, 0],
      [2, 1],
      [3, 1],
    ]),
  });
  const { workspace, area } = open(folder, { table: 'staff' });
  const [up, down] = linkedTables(found(folder), area.table.path);
  const relations = [up, down, up].map((linked) => followLink(workspace, area, linked));
  expect(relations.map(({ key, child, on }) => `${key} ${child.alias} ${on}`)).toEqual([
    'BOSS STAFF_2 STAFFNO',
    'STAFFNO STAFF_3 BOSS',
    'BOSS STAFF_2 STAFFNO',
  ]);
});
