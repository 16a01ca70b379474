// Another program can pack a table and append to it until it has as many records as before. The journal's positions then
// mean other records. A pack that moves any changed record moves the last of them too, so that one is recognised by content.
import { crc32 } from 'node:zlib';
import type { OpenFile } from '../../base/files/open-file.ts';
import type { Anchor, TableShape } from './manifest.ts';

function checksumsOf(
  file: OpenFile,
  table: TableShape,
  { recno, changed }: Omit<Anchor, 'checksums'>,
): number[] {
  return [recno, recno + 1]
    .filter((one) => one <= table.recordCount)
    .map((one) => {
      const bytes = file.read(table.headerLength + (one - 1) * table.recordLength, table.recordLength);
      for (const { offset, length } of changed)
        bytes.fill(0, Math.min(offset, bytes.length), Math.min(offset + length, bytes.length));
      return crc32(bytes);
    });
}

/** Takes the checksums of the last record that a change alters and of the one after it, without the fields that it sets. */
export function anchorIn(file: OpenFile, table: TableShape, place: Omit<Anchor, 'checksums'>): Anchor {
  return { ...place, checksums: checksumsOf(file, table, place) };
}

/** True if either of the two records is still where it was. An edit to one of them does not mean that they have moved. */
export function isInPlace(file: OpenFile, table: TableShape, anchor: Anchor): boolean {
  const upToBoth = { ...table, recordCount: anchor.recno + anchor.checksums.length - 1 };
  return checksumsOf(file, upToBoth, anchor).some((checksum, at) => checksum === anchor.checksums[at]);
}
