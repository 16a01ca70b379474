// A Visual FoxPro database of clients, their orders and the orders' lines, with rules, relations and views.
import { databaseFiles } from './database.ts';
import { index } from './indexes.ts';
import { addFiles, scratch } from './scratch.ts';
import { open } from './shop.ts';
import { tableBytes } from './table-bytes.ts';

const IN_SHOP = { version: 0x30, container: 'shop.dbc' };
const [RULE, MESSAGE, DEFAULT, MASK, FORMAT, CAPTION] = [9, 10, 11, 54, 55, 56];
const TAGS = {
  cust: { CODE: 'UPPER(code)' },
  orders: { ID: 'STR(id)', CLIENT: 'UPPER(client)' },
  items: { ORDERLINE: 'STR(orderid)+product' },
};
const VIEWS = {
  'order sums': 'SELECT orderid, SUM(quantity) AS units FROM shop!order_lines GROUP BY orderid',
  large: 'SELECT * FROM order_sums WHERE units > ?nLeast',
  of_client: 'SELECT id FROM orders WHERE client = ?clients.code AND client <> "?"',
  circle: 'SELECT * FROM circle',
};

export interface TradingOptions {
  /** The letters of the relation from orders to clients, for update, delete and insert. */
  rules?: string;
  /** Properties of the table orders: 9 is its rule, and 14 to 16 are the insert, update and delete triggers. */
  ofOrders?: Record<number, string>;
  idDefault?: string;
}

export function trading({ rules = 'CRR', ofOrders, idDefault }: TradingOptions = {}) {
  const folder = scratch({
    'cust.dbf': tableBytes(
      'CODE C3,COMPANY_NA C12,PHONE C8',
      [
        ['ANN', 'Ann Ltd'],
        ['BOB', 'Bob & Co'],
        ['CY', 'Cy'],
      ],
      IN_SHOP,
    ),
    'orders.dbf': tableBytes(
      'ID N3,CLIENT C3,PAID L1',
      [
        [1, 'ANN', 'T'],
        [2, 'ann', 'F'],
        [3, 'BOB', 'F'],
      ],
      IN_SHOP,
    ),
    'items.dbf': tableBytes(
      'ORDERID N3,PRODUCT C6,QUANTITY N3',
      [
        [1, 'Mask', 2],
        [1, 'Fins', 3],
        [3, 'Tank', 1],
      ],
      IN_SHOP,
    ),
  });
  for (const [table, tags] of Object.entries(TAGS)) {
    const opened = open(folder, { table });
    for (const [tag, key] of Object.entries(tags)) index(opened, `${table}.cdx`, key, { tag });
    opened.workspace.closeAll();
  }
  const tables = [
    {
      name: 'clients',
      path: 'CUST.DBF',
      fields: ['code', 'company_name', 'phone'],
      primaryTag: 'code',
      properties: { 15: '__ri_update_clients()', 16: '__RI_DELETE_clients()' },
      ofFields: {
        code: { [FORMAT]: '!' },
        company_name: { [CAPTION]: 'Firm:', [RULE]: '.NOT.EMPTY(clients.company_name)' },
        phone: { [MASK]: '999-9999' },
      },
    },
    {
      name: 'orders',
      path: 'orders.dbf',
      fields: ['id', 'client', 'paid'],
      primaryTag: 'id',
      properties: ofOrders,
      ofFields: { id: { [DEFAULT]: idDefault } },
      relations: [{ childTag: 'client', parent: 'clients', parentTag: 'code', rules }],
    },
    {
      name: 'order_lines',
      path: 'items.dbf',
      fields: ['orderid', 'product', 'quantity'],
      properties: {
        [RULE]: 'product <> "Tank" OR quantity < 5',
        [MESSAGE]: '"Too many of " + TRIM(product)',
      },
      ofFields: { quantity: { [DEFAULT]: '1', [RULE]: 'quantity=>1', [MESSAGE]: '"Order at least one."' } },
      relations: [{ childTag: 'orderline', parent: 'orders', parentTag: 'id', rules: 'CCR' }],
    },
  ];
  addFiles(folder, databaseFiles(tables, '', VIEWS));
  return folder;
}
