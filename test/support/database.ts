// Builds a Visual FoxPro database container byte by byte, with no code of the product.
import { bytes, memoBytes, packed, tableBytes } from './table-bytes.ts';

type Properties = Record<number, string | undefined>;

export interface DatabaseTable {
  name: string;
  path: string;
  fields: string[];
  primaryTag?: string;
  /** Further properties of the table, and of its fields, by their numbers. */
  properties?: Properties;
  ofFields?: Record<string, Properties>;
  /** `rules` has a letter each for update, delete and insert: C cascades, R restricts and I ignores. */
  relations?: { childTag: string; parent: string; parentTag: string; rules?: string; isDeleted?: boolean }[];
}

function properties(values: Properties = {}) {
  const entries = Object.entries(values).flatMap(([number, value]) =>
    value === undefined
      ? []
      : [packed('UInt32LE', value.length + 8), Buffer.of(1, 0, Number(number)), bytes(`${value}\0`)],
  );
  return Buffer.concat(entries);
}

/** Gives the files shop.dbc and shop.dct. Text is taken as bytes, one to a character. `views` has SELECTs by name. */
export function databaseFiles(tables: DatabaseTable[], folder = '', views: Record<string, string> = {}) {
  const objects: {
    parent: number;
    type: string;
    name: string;
    memo: Buffer;
    rules?: string;
    isDeleted?: boolean;
  }[] = [{ parent: 1, type: 'Database', name: 'Database', memo: properties() }];
  for (const { name, path, fields, primaryTag, relations = [], ofFields, ...table } of tables) {
    const memo = properties({ 7: 'A comment', 1: path, 20: primaryTag, ...table.properties });
    const parent = objects.push({ parent: 1, type: 'Table', name, memo });
    for (const field of fields)
      objects.push({ parent, type: 'Field', name: field, memo: properties(ofFields?.[field]) });
    for (const { childTag, parent: other, parentTag, rules, isDeleted } of relations) {
      const memo = properties({ 13: childTag, 18: other, 19: parentTag });
      objects.push({ parent, type: 'Relation', name: 'Relation 1', memo, rules, isDeleted });
    }
  }
  for (const [name, select] of Object.entries(views))
    objects.push({ parent: 1, type: 'View', name, memo: properties({ 2: '\x06', 42: select }) });
  const memos = memoBytes(
    'fox',
    objects.map(({ memo }) => memo),
    64,
  );
  const rows = objects.map(({ parent, type, name, memo, rules = '' }, index) => [
    packed('Int32LE', index + 1),
    packed('Int32LE', parent),
    type,
    name,
    packed('Int32LE', memo.length > 0 ? memos.blocks[index] : 0),
    rules,
  ]);
  const deleted = objects.flatMap(({ isDeleted }, index) => (isDeleted ? index + 1 : []));
  const layout = 'OBJECTID I4,PARENTID I4,OBJECTTYPE C10,OBJECTNAME C128,PROPERTY M4,RIINFO C6';
  return {
    [`${folder}shop.dbc`]: tableBytes(layout, rows, { version: 0x30, deleted }),
    [`${folder}shop.dct`]: memos.file,
  };
}
