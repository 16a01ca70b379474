import { statSync } from 'node:fs';
import type { OpenFile } from '../../base/files/open-file.ts';
import { PlacedError } from '../../base/user-error.ts';
import { readHeader, type Header } from '../header.ts';
import type { Table } from '../table.ts';

function structureOf({ headerLength, recordLength, descriptors }: Header): string {
  const fields = descriptors.map(({ nameBytes, type, length, decimals }) => [
    nameBytes.toString('hex'),
    type,
    length,
    decimals,
  ]);
  return [headerLength, recordLength, ...fields].join();
}

export function refusal({ fileName }: Table, cause: string): PlacedError {
  return new PlacedError(`${fileName} cannot be changed. ${cause}`);
}

export function checkSameFile(table: Table, read: OpenFile, written: OpenFile): void {
  const [was, is] = [read.stats(), written.stats()];
  if (was.ino !== is.ino || was.dev !== is.dev)
    throw refusal(table, `Another program has replaced ${read.path}. Close the table and open it again.`);
}

/** Whether another program has put a new file in the table's place, or given it other fields. */
export function isOutdated({ path, file, header }: Table): boolean {
  const named = statSync(path, { throwIfNoEntry: false });
  if (!named) return false;
  return named.ino !== file.stats().ino || structureOf(readHeader(file)) !== structureOf(header);
}

/** `file` is the table's name opened anew. What we know of the table must still hold for it, beyond doubt. */
export function checkWritable(table: Table, file: OpenFile): void {
  checkSameFile(table, table.file, file);
  const header = readHeader(file);
  if (structureOf(header) !== structureOf(table.header))
    throw refusal(table, 'Another program has changed its fields. Close the table and open it again.');
  if (header.faults.length > 0) throw refusal(table, header.faults.join(' '));
}
