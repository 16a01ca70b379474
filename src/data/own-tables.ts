// Small dBASE III tables of dbfdesk's own, the query library and the demo, are written through dbffile.
import { closeSync, openSync, writeSync } from 'node:fs';
import type { FieldDescriptor } from 'dbffile';
import { calendarDate } from '../base/calendar.ts';
import { DBASE_III } from './dialects.ts';

/** dbffile passes bytes through unchanged under this name, which leaves code pages to the caller. */
export const RAW_BYTES = { encoding: 'latin1' } as const;

/** Overwrites bytes of an existing file, with no lock and no journal. A short write is thrown as a full disk. */
export function writeBytesAt(path: string, position: number, bytes: Uint8Array): void {
  const descriptor = openSync(path, 'r+');
  try {
    if (writeSync(descriptor, bytes, 0, bytes.length, position) < bytes.length) {
      throw Object.assign(new Error('short write'), { code: 'ENOSPC' });
    }
  } finally {
    closeSync(descriptor);
  }
}

/** Gives a day as dbffile takes it, which is a Date at midnight UTC. */
export function utcDate(dayNumber: number): Date {
  const { year, month, day } = calendarDate(dayNumber);
  return new Date(Date.UTC(year, month - 1, day));
}

/** Creates an empty dBASE III table with a code page mark. It fails if the file exists. */
export async function createOwnTable(
  path: string,
  fields: readonly FieldDescriptor[],
  codePageMark: number,
): Promise<void> {
  const { DBFFile } = await import('dbffile');
  await DBFFile.create(path, [...fields], RAW_BYTES);
  writeBytesAt(path, DBASE_III.codePageMarkAt, Uint8Array.of(codePageMark));
}

/**
 * Appends records to one of our own tables. Text must already be bytes, with one character for each. Text and numbers
 * must fit, since dbffile cuts what does not.
 */
export async function appendRecords(
  path: string,
  records: readonly Record<string, unknown>[],
): Promise<void> {
  const { DBFFile } = await import('dbffile');
  const file = await DBFFile.open(path, { ...RAW_BYTES, readMode: 'loose' });
  // dbffile leaves out a number's trailing zeros, which old programs expect. As text, they are written as given.
  const numeric = file.fields.filter(({ type }) => type === 'N');
  const digitsIn = (record: Record<string, unknown>): [string, string][] =>
    numeric.map(({ name, size, decimalPlaces }) => [
      name,
      typeof record[name] === 'number' ? record[name].toFixed(decimalPlaces).padStart(size) : '',
    ]);
  file.fields = file.fields.map((field) => (numeric.includes(field) ? { ...field, type: 'C' } : field));
  await file.appendRecords(records.map((record) => ({ ...record, ...Object.fromEntries(digitsIn(record)) })));
}
