import type { OpenFile } from '../base/files/open-file.ts';
import { counted, grouped } from '../base/wording.ts';
import { statedCount, type Header } from './header.ts';

/** A deleted record starts with this byte, an asterisk. */
export const DELETE_MARK = 0x2a;
/** A record that is not deleted starts with this byte, a blank. */
export const LIVE_MARK = 0x20;
/** This byte, Ctrl+Z, follows a table's last record. It also ends a dBASE III memo. */
export const END_OF_FILE = 0x1a;

/** CP/M and early DOS programs round a file up to whole sectors. */
const SECTOR = 512;

/** Holds the number of records to read, with a warning if the header and the file's size disagree. */
export interface RecordCount {
  readonly count: number;
  readonly fault?: string;
  /** True if the table's own program opens it all the same. */
  readonly isNote?: true;
}

/** Decides how many records to read, from both the header's count and the file's size. */
export function countRecords(file: OpenFile, header: Header): RecordCount {
  const { headerLength, recordLength } = header;
  const stated = statedCount(file, header.dialect.layout);
  const size = Math.max(0, file.stats().size - headerLength);
  const held = Math.floor(size / recordLength);
  const claim = `The header counts ${counted(stated, 'record')}, but the file holds`;
  if (held < stated) {
    return {
      count: held,
      fault: `${claim} only ${grouped(held)}. Those are read; look for the rest in a backup.`,
    };
  }
  if (held === stated) return { count: stated };

  const markOf = (index: number): number | undefined => file.read(headerLength + index * recordLength, 1)[0];
  const isRecord = (index: number): boolean => markOf(index) === LIVE_MARK || markOf(index) === DELETE_MARK;
  if (isRecord(stated) && isRecord(held - 1) && size % recordLength <= 1) {
    return {
      count: held,
      isNote: true,
      fault: `${claim} ${grouped(held)}. All are read, though its application may not see the last ones.`,
    };
  }
  const spare = size - stated * recordLength;
  const isPadding =
    spare === 1 ||
    (markOf(stated) === END_OF_FILE && (headerLength + size) % SECTOR === 0 && spare < 2 * SECTOR);
  if (isPadding) return { count: stated };
  return {
    count: stated,
    isNote: true,
    fault: `${claim} ${counted(spare, 'more byte')} after them, which are not read. They may be left over from a pack.`,
  };
}
