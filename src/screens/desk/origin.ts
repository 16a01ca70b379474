// This file tells whether a row of a result still stands for the record that it was copied from.
import { Cursor } from '../../data/cursor.ts';
import type { Table } from '../../data/table.ts';
import type { Origin } from '../../engine/work-area.ts';

/** These are the constants of the 32-bit FNV-1a hash. */
const FNV = { basis: 0x811c9dc5, prime: 0x01000193 };

/** Returns a checksum of the bytes of the record that a cursor stands on. */
export function checksumOf({ bytes, at, table }: Cursor): number {
  const end = at + table.header.recordLength;
  let sum = FNV.basis;
  for (let index = at; index < end; index++) sum = Math.imul(sum ^ bytes[index]!, FNV.prime);
  return sum >>> 0;
}

/** Returns true if the record behind a row of a result, counted from 1, is in the table just as it was read. */
export function isStillSame({ recnos, checksums }: Origin, row: number, table: Table): boolean {
  table.refresh();
  const cursor = new Cursor(table);
  cursor.goTo(recnos[row - 1]!);
  return !cursor.isPastEnd && checksumOf(cursor) === checksums[row - 1];
}
