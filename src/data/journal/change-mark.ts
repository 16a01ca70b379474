// While a change is being written, eight reserved bytes of the table's header hold a mark that its journal holds too.
// A backup has no such mark, whatever its name, size and inode, so the mark proves that a table is the very file that the
// journal was writing. It is taken out again when the change ends.
import type { OpenFile } from '../../base/files/open-file.ts';
import type { WritableFile } from '../../base/files/writable-file.ts';
import type { Header } from '../header.ts';

/** Gives the offset and the size of the mark in a table's header. */
export const MARK = { at: 20, size: 8 };

/** `begun` means that any part of the change may be missing. `written` means that all of it was handed to the system. */
export type MarkStage = 'begun' | 'written';

/** A mark is one of these two pairs of bytes, and then six bytes that are drawn at random for each change. */
const STARTS: Readonly<Record<MarkStage, string>> = { begun: 'db01', written: 'db02' };
const ID_DIGITS = 12;

/** Holds the mark that a table's header bears while a change to it is being written. */
export interface ChangeMark {
  readonly stage: MarkStage;
  /** This is the six random bytes, in hexadecimal. */
  readonly id: string;
}

/** Draws the random bytes that identify one change. */
export function newMarkId(): string {
  return Math.floor(Math.random() * 16 ** ID_DIGITS)
    .toString(16)
    .padStart(ID_DIGITS, '0');
}

function markOf(bytes: Buffer): ChangeMark | undefined {
  const digits = bytes.toString('hex');
  const stage = (['begun', 'written'] as const).find((one) => digits.startsWith(STARTS[one]));
  return stage && { stage, id: digits.slice(-ID_DIGITS) };
}

/** Reads the mark in a table's header, or gives undefined if there is none. */
export function readMark(table: OpenFile): ChangeMark | undefined {
  return markOf(table.read(MARK.at, MARK.size));
}

/** Gives a copy of a header's bytes for another table, without the mark that it may have had when it was read. */
export function withoutMark(header: Buffer): Buffer {
  const [bytes, end] = [Buffer.from(header), MARK.at + MARK.size];
  return markOf(bytes.subarray(MARK.at, end)) ? bytes.fill(0, MARK.at, end) : bytes;
}

/**
 * Tells whether a table can bear a mark. dBASE II reserves no bytes, and bytes that another program has put to use are
 * left to it.
 */
export function hasRoomForMark(table: OpenFile, { dialect }: Header): boolean {
  if (dialect.layout.name === 'dBASE II') return false;
  return readMark(table) !== undefined || table.read(MARK.at, MARK.size).every((byte) => byte === 0);
}

/** Writes a mark into a table's header. It does not sync the file. */
export function writeMark(table: WritableFile, { stage, id }: ChangeMark): void {
  table.write(MARK.at, Buffer.from(STARTS[stage] + id, 'hex'));
}

/** Zeroes the mark in a table's header. Bytes that are no mark are left alone. */
export function clearMark(table: WritableFile): void {
  if (readMark(table)) table.write(MARK.at, Buffer.alloc(MARK.size));
}
