import { statsOf } from '../../base/files/find-file.ts';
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

/** Makes the error that says why a table cannot be changed. */
export function refusal({ fileName }: Table, cause: string): PlacedError {
  return new PlacedError(`${fileName} cannot be changed. ${cause}`);
}

/** Throws if the file that was opened for writing is not the one that was read, because another program replaced it. */
export function checkSameFile(table: Table, read: OpenFile, written: OpenFile): void {
  const [was, is] = [read.stats(), written.stats()];
  if (was.ino !== is.ino || was.dev !== is.dev)
    throw refusal(table, `Another program has replaced ${read.path}. Close the table and open it again.`);
}

/** Tells whether another program has put a new file in the table's place, or given it other fields. */
export function isOutdated({ path, file, header }: Table): boolean {
  const named = statsOf(path);
  if (!named) return false;
  return named.ino !== file.stats().ino || structureOf(readHeader(file)) !== structureOf(header);
}

/**
 * Throws unless `file`, which is the table's path opened anew, is the same file with the same fields and a sound
 * header.
 */
export function checkWritable(table: Table, file: OpenFile): void {
  checkSameFile(table, table.file, file);
  const header = readHeader(file);
  if (structureOf(header) !== structureOf(table.header))
    throw refusal(table, 'Another program has changed its fields. Close the table and open it again.');
  if (header.faults.length > 0) throw refusal(table, header.faults.join(' '));
}
