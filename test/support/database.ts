// Builds a Visual FoxPro database container byte by byte, with no code of the product.
import { bytes, memoBytes, packed, tableBytes } from './table-bytes.ts';

export interface DatabaseTable {
  name: string;
  path: string;
  fields: string[];
  primaryTag?: string;
  relations?: { childTag: string; parent: string; parentTag: string; isDeleted?: boolean }[];
}

function properties(values: Record<number, string | undefined>) {
  const entries = Object.entries(values).flatMap(([number, value]) =>
    value === undefined
      ? []
      : [packed('UInt32LE', value.length + 8), Buffer.of(1, 0, Number(number)), bytes(`${value}\0`)],
  );
  return Buffer.concat(entries);
}

/** Gives the files shop.dbc and shop.dct. Text is taken as bytes, one to a character. */
export function databaseFiles(tables: DatabaseTable[], folder = '') {
  const objects = [{ parent: 1, type: 'Database', name: 'Database', memo: properties({}), isDeleted: false }];
  for (const { name, path, fields, primaryTag, relations = [] } of tables) {
    const memo = properties({ 7: 'A comment', 1: path, 20: primaryTag });
    const parent = objects.push({ parent: 1, type: 'Table', name, memo, isDeleted: false });
    for (const field of fields)
      objects.push({ parent, type: 'Field', name: field, memo: properties({}), isDeleted: false });
    for (const { childTag, parent: table, parentTag, isDeleted = false } of relations) {
      const memo = properties({ 13: childTag, 18: table, 19: parentTag });
      objects.push({ parent, type: 'Relation', name: 'Relation 1', memo, isDeleted });
    }
  }
  const memos = memoBytes(
    'fox',
    objects.map(({ memo }) => memo),
    64,
  );
  const rows = objects.map(({ parent, type, name, memo }, index) => [
    packed('Int32LE', index + 1),
    packed('Int32LE', parent),
    type,
    name,
    packed('Int32LE', memo.length > 0 ? memos.blocks[index] : 0),
  ]);
  const deleted = objects.flatMap(({ isDeleted }, index) => (isDeleted ? index + 1 : []));
  const layout = 'OBJECTID I4,PARENTID I4,OBJECTTYPE C10,OBJECTNAME C128,PROPERTY M4';
  return {
    [`${folder}shop.dbc`]: tableBytes(layout, rows, { version: 0x30, deleted }),
    [`${folder}shop.dct`]: memos.file,
  };
}
