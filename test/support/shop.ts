// Three small related tables, few enough rows to work every answer out by eye.
import { join } from 'node:path';
import { Access } from '../../src/engine/access.ts';
import { relateByClause } from '../../src/workspace/relations/relate.ts';
import { DEFAULT_SETTINGS, type Settings } from '../../src/workspace/settings.ts';
import { Workspace } from '../../src/workspace/workspace.ts';
import { scratch } from './scratch.ts';
import { tableBytes, type Raw } from './table-bytes.ts';

const ORDERS: Raw[][] = [
  [101, 'C1', '19881230', '19890105', 'Mask', 2, 12500.5, 'T', 'rush'],
  [102, 'C2', '19890101', '19890120', 'Fins', 10, 10000, 'F', 'ITEM'],
  [103, 'C3', '19890302', '', 'Masks', 0, 15000, 'F', 'Rush, back door'],
  [104, 'C1', '19900615', '19900616', 'Fins', 5, 99.95, 'T', ''],
  [105, 'C1', '19910801', '19910802', 'Knife', 1, 20000, 'T', 'deleted'],
  [106, 'C9', '20000229', '20000315', 'Mask', 7, 30000, 'F', 'no customer'],
  [107, 'C2', '20011231', '20020101', 'Tank', 3, -20.1, ' ', `a"b'c]d`],
];
const CUSTOMERS: Raw[][] = [
  ['C3', 'Cobalt Labs', 'San José', 'CA', 2],
  ['C2', 'Bluefin Marine', 'TOLEDO', 'OH', 1],
  ['C1', 'Acme Tools', 'Toledo', 'OH', 2],
];

export function shopFiles() {
  return {
    'orders.dbf': tableBytes(
      'ORDERNO N5,CUSTNO C4,ORDERED D8,SHIPPED D8,ITEM C10,QTY N3,AMOUNT N9.2,PAID L1,NOTE C20',
      ORDERS,
      { deleted: [5] },
    ),
    'customer.dbf': tableBytes('CUSTNO C6,NAME C20,CITY C12,STATE C2,REPNO N2', CUSTOMERS),
    'rep.dbf': tableBytes('REPNO N3,REGION C8', [
      [1, 'East'],
      [2, 'West'],
    ]),
  };
}

export function shop(more: Record<string, string | Uint8Array> = {}) {
  return scratch({ ...shopFiles(), ...more });
}

export interface OpenOptions {
  table?: string;
  relate?: string[];
  settings?: Partial<Settings>;
  isReadOnly?: boolean;
  encoding?: string;
}

export function open(
  folder: string,
  { table = 'orders', relate = [], settings, isReadOnly, ...options }: OpenOptions = {},
) {
  const warnings: string[] = [];
  const workspace = new Workspace({
    ...options,
    access: new Access(isReadOnly ? 'read-only' : 'full'),
    settings: { ...DEFAULT_SETTINGS, ...settings },
    onWarning: (warning) => warnings.push(warning),
  });
  const area = workspace.open(join(folder, table));
  for (const clause of relate) relateByClause(workspace, area, clause);
  return { workspace, area, warnings };
}

export const TO_CUSTOMER = ['CUSTNO INTO customer'];

/** A library as the old query program left it. Its QDCODE is not documented, so filler stands there. */
export function oldLibrary(queries: Record<string, string>, deleted: number[] = []) {
  const rows = Object.entries(queries).map(([name, condition]) => [
    name,
    'From 1991',
    '19910801',
    '07~2~\xfe~11',
    condition,
  ]);
  return tableBytes('QDNAME C8,QDESCRIPT C55,QDLEDIT D8,QDCODE C254,QDQUERY C240', rows, {
    mark: 0,
    deleted,
  });
}
