import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { finish } from '../../src/base/job.ts';
import { History } from '../../src/engine/changes/history.ts';
import { replay } from '../../src/engine/changes/replay.ts';
import { zap } from '../../src/engine/structure/copy-records.ts';
import { parseSql } from '../../src/query/sql/sql-parser.ts';
import type { SqlRows } from '../../src/sql/sql-rows.ts';
import { SqlSession } from '../../src/sql/sql-session.ts';
import { fails, succeeds } from '../support/command.ts';
import { append, edit, filesIn, lines } from '../support/edits.ts';
import { failure, words } from '../support/program.ts';
import { addFiles } from '../support/scratch.ts';
import { open } from '../support/shop.ts';
import { trading } from '../support/trading.ts';

const at = (folder: string, table: string, settings = {}) => open(folder, { table, settings });

function sql(folder: string, text: string, values: Record<string, string> = {}) {
  const parameter = (name: string) => ({ type: 'C' as const, value: values[name] });
  const session = new SqlSession(at(folder, 'cust').workspace, { folder, dialect: 'standard', parameter });
  let rows: string[] = [];
  for (const statement of parseSql(text, 'standard')) {
    const { selection, columns } = finish(session.run(text, statement)) as SqlRows;
    rows = [];
    if (selection) finish(selection.each(() => void rows.push(columns.map(({ cell }) => cell()).join('|'))));
  }
  session.close();
  return rows;
}

describe('rules and defaults', () => {
  test('hold with their messages, and nothing is said of what is enforced', () => {
    const folder = trading();
    const [items, clients] = [at(folder, 'items'), at(folder, 'cust')];
    expect(() => edit(items, ['QUANTITY=0'])).toThrow('record 1, QUANTITY: Order at least one. Nothing');
    expect(() => edit(items, ['QUANTITY=9'])).toThrow('record 3: Too many of Tank. Nothing');
    expect(() => append(clients, 'CODE="DI"')).toThrow('The rule .NOT.EMPTY(company_name) does not hold.');
    expect(() => append(clients, 'CODE="bob"', 'COMPANY_NAME="x"')).toThrow(
      'must be unique, and record 2 has BOB',
    );
    append(items, 'ORDERID=2', 'PRODUCT="Belt"');
    edit(clients, 'delete', 'CODE="CY"');
    expect(lines(items).at(-1)).toBe('2|Belt|1');
    expect([...items.warnings, ...clients.warnings]).toEqual([]);
  });

  test('hold for programs, SQL and imports', async () => {
    const folder = trading();
    addFiles(folder, { 'more.csv': 'orderid,product\n1,Belt\n8,Belt\n' });
    const before = filesIn(folder, /\.(dbf|cdx)/);
    expect(await failure('USE items\nREPLACE quantity WITH 0\nSKIP\n? 1', { folder })).toMatch(
      /:3: .*Order at least one/,
    );
    expect(() => sql(folder, 'update order_lines set quantity = 0')).toThrow('Order at least one');
    expect(fails(folder, 'import', 'more.csv', 'items', '--append')).toMatch(
      /line 3.*orders.dbf has no record/,
    );
    expect(filesIn(folder, /\.(dbf|cdx)/)).toEqual(before);
    expect(await words('USE items\nAPPEND BLANK\n? quantity', { folder })).toEqual(['1']);
  });

  test('a value that a program gives need not fit an input mask, but is remarked on', () => {
    const clients = at(trading(), 'cust');
    edit(clients, ['PHONE="555-12"']);
    expect(clients.warnings).toEqual([]);
    edit(clients, ['PHONE="none"']);
    expect(clients.warnings).toEqual([
      'cust.dbf: A new value of PHONE does not fit its input mask, 999-9999.',
    ]);
  });
});

describe('relations', () => {
  test('restrict, by the keys of their tags', () => {
    const folder = trading({ rules: 'RRR' });
    const [clients, orders] = [at(folder, 'cust'), at(folder, 'orders')];
    expect(() => edit(clients, 'delete', 'CODE="ANN"')).toThrow('orders.dbf has 2 records whose');
    expect(() => edit(clients, ['CODE="AN"'], 'CODE="ANN"')).toThrow('orders.dbf has 2 records whose');
    expect(() => append(orders, 'ID=4', 'CLIENT="DI"')).toThrow('cust.dbf has no record whose');
    expect(append(orders, 'ID=4', 'CLIENT="cy"')).toBe(4);
  });

  test.each(['III', ''])('with the rules "%s" let anything happen', (rules) => {
    const folder = trading({ rules });
    edit(at(folder, 'cust'), 'delete');
    append(at(folder, 'orders'), 'ID=4', 'CLIENT="DI"');
    expect(lines(at(folder, 'orders'), 'CLIENT')).toEqual(['ANN', 'ann', 'BOB', 'DI']);
  });

  test('cascade through two tables as one change, which is undone as one', () => {
    const folder = trading({ rules: 'CCR' });
    const clients = at(folder, 'cust');
    const state = () =>
      [lines(at(folder, 'orders'), 'ID', 'CLIENT'), lines(at(folder, 'items'), 'ORDERID')].join(' ');
    clients.workspace.history = new History();
    edit(clients, ['CODE="AN"'], 'CODE="ANN"');
    edit(at(folder, 'orders'), ['ID=7'], 'ID=1');
    expect(state()).toBe('7|AN,2|AN,3|BOB 7,7,3');
    edit(clients, 'delete', 'CODE="AN"');
    expect(state()).toBe('3|BOB 3');
    finish(replay(clients.workspace, 'undo'));
    expect(state()).toBe('7|AN,2|AN,3|BOB 7,7,3');
  });

  test("a cascade that a child's trigger refuses changes nothing", () => {
    const folder = trading({ rules: 'CCR', ofOrders: { 16: '__ri_delete_orders().AND..NOT.paid' } });
    const before = filesIn(folder);
    expect(() => edit(at(folder, 'cust'), 'delete')).toThrow(
      'In shop.dbc, the delete trigger .NOT.paid does not allow this.',
    );
    expect(filesIn(folder)).toEqual(before);
    expect(edit(at(folder, 'cust'), 'delete', 'CODE="BOB"').others).toHaveLength(2);
  });
});

describe('what cannot be run', () => {
  const options = {
    ofOrders: { 9: 'valorder()', 16: 'audit("D") AND __ri_delete_orders()' },
    idDefault: 'newid()',
  };

  test('is named by the changes that call for it, and by no others', () => {
    const folder = trading(options);
    const warningsOf = (change: (orders: ReturnType<typeof at>) => unknown) => {
      const orders = at(folder, 'orders');
      change(orders);
      return orders.warnings.map((warning) => /cannot run the (.*) of shop/.exec(warning)?.[1]);
    };
    expect(warningsOf((orders) => edit(orders, 'delete', 'ID=2'))).toEqual(['delete trigger audit("D")']);
    expect(warningsOf((orders) => edit(orders, ['PAID=.T.'], 'ID=1'))).toEqual([]);
    expect(warningsOf((orders) => append(orders, 'ID=4'))).toEqual(['record rule valorder()']);
    expect(warningsOf((orders) => append(orders))).toEqual([
      'default newid() for ID',
      'record rule valorder()',
    ]);
  });

  test('refuses the change under triggers=refuse, for a program too', async () => {
    const folder = trading(options);
    const before = filesIn(folder, /\.(dbf|cdx)/);
    const settings = { triggers: 'refuse' as const };
    expect(() => edit(at(folder, 'orders', settings), 'delete')).toThrow(/audit\("D"\)[^]*set triggers=warn/);
    expect(await failure('USE orders\nREPLACE paid WITH .F.\nSKIP\n? 1', { folder, settings })).toMatch(
      /:3: .*valorder/,
    );
    const clients = at(folder, 'cust', settings);
    expect(() => finish(zap(clients.workspace, clients.area))).toThrow('A zap skips the relations');
    expect(filesIn(folder, /\.(dbf|cdx)/)).toEqual(before);
  });

  test.each([
    ['orders.cdx', 'cannot enforce the relation from ORDERS to CLIENTS'],
    ['shop.dct', 'whose rules and triggers are not enforced here'],
  ])('includes what is lost with %s', (file, message) => {
    const folder = trading();
    rmSync(join(folder, file));
    expect(() => edit(at(folder, 'cust', { triggers: 'refuse' }), 'delete')).toThrow(message);
    const clients = at(folder, 'cust');
    edit(clients, 'delete');
    expect(clients.warnings.join()).toContain(message);
  });
});

describe('local views', () => {
  test('are tables to SQL, may read each other, and follow a change', () => {
    const folder = trading();
    expect(sql(folder, 'select * from "order sums" order by 1')).toEqual(['1|5', '3|1']);
    expect(
      sql(folder, 'select client, units from large join orders on id = orderid', { NLEAST: '2' }),
    ).toEqual(['ANN|5']);
    expect(sql(folder, 'select * from of_client', { CLIENTS_CODE: 'BOB' })).toEqual(['3']);
    const twice =
      'select * from order_sums; delete from items where quantity = 3; select sum(units) from order_sums';
    expect(sql(folder, twice)).toEqual(['3']);
  });

  test('cannot be changed, or read themselves', () => {
    const folder = trading();
    expect(() => sql(folder, 'delete from order_sums')).toThrow('can be read, but not changed');
    expect(() => sql(folder, 'select * from circle')).toThrow(
      'The view CIRCLE of shop.dbc cannot be run. It reads itself.',
    );
  });
});

test('the setting longnames heads output with the long names', () => {
  const folder = trading();
  const heading = (...more: string[]) =>
    succeeds(folder, 'list', 'cust', '--format', 'csv', ...more).split(/\r?\n/)[0];
  expect([heading(), heading('--setting', 'longnames=on')]).toEqual([
    'CODE,COMPANY_NA,PHONE',
    'CODE,COMPANY_NAME,PHONE',
  ]);
});
