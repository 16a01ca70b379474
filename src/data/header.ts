import { dayNumber } from '../base/calendar.ts';
import type { OpenFile } from '../base/files/open-file.ts';
import { UserError } from '../base/user-error.ts';
import { dialectsOf, UNKNOWN_DIALECT, type Dialect, type HeaderLayout } from './dialects.ts';

/** Describes a field as the header states it. Its name is still bytes, because the code page is chosen later. */
export interface Descriptor {
  readonly nameBytes: Buffer;
  readonly type: string;
  /** The offset counts from the start of the record, whose first byte is the delete mark. */
  readonly offset: number;
  readonly length: number;
  readonly decimals: number;
  readonly flags: number;
  /** These are the descriptor's own bytes, and `entryAt` is their offset in the header. */
  readonly entry: Buffer;
  readonly entryAt: number;
}

/** Holds what a table's header says, apart from the record count, which other programs may change at any time. */
export interface Header {
  readonly dialect: Dialect;
  readonly version: number;
  readonly headerLength: number;
  readonly recordLength: number;
  /** This is a day number, or the blank date if the header holds no real date. */
  readonly lastUpdate: number;
  readonly hasStructuralIndex: boolean;
  readonly codePageMark: number;
  readonly driverName: string;
  /** This is the path of the Visual FoxPro database container, relative to the table. */
  readonly containerPath: Buffer;
  readonly descriptors: readonly Descriptor[];
  /** This is the whole header as it was when the table was opened. Its count and counters may be out of date. */
  readonly bytes: Buffer;
  /** These bytes follow the descriptors and their end mark. */
  readonly tail: Buffer;
  /** Each of these sentences says something that is wrong with the header. */
  readonly faults: readonly string[];
}

/** Reports a file that cannot be opened as a table, and that a repair may be able to save. */
export class DamagedTable extends UserError {
  constructor(
    readonly path: string,
    message: string,
  ) {
    super(message);
  }
}

const LONGEST_HEADER = 0xffff;
/** This byte follows the last field descriptor. */
export const DESCRIPTORS_END = 0x0d;
/** Among a field's flags, this one says that its bytes are not translated between code pages. */
export const BINARY_FLAG = 0x04;
/** This bit of the header's flags says that the table has a structural index, which opens with it. */
export const STRUCTURAL_INDEX_FLAG = 0x01;
const DBASE_IV = { unfinishedTransactionAt: 14, encryptedAt: 15 };
const DRIVER_NAME_SIZE = 32;
/** Harbour's types for UTF-16 text are control characters in the header. They go by these printable letters here. */
export const UNICODE_TYPES = { text: 'c', varying: 'q', memo: 'm' };
/** Maps the type bytes of Harbour's UTF-16 fields to the letters that stand for them here. */
export const UNICODE_TYPE_BYTES: Readonly<Record<number, string>> = {
  0x1a: UNICODE_TYPES.text,
  0x1b: UNICODE_TYPES.varying,
  0x1c: UNICODE_TYPES.memo,
};
/** In fields of these types, the decimals byte may be the high byte of the length. */
export const LONG_TYPES = ['C', UNICODE_TYPES.text, UNICODE_TYPES.varying];

function untilNul(bytes: Buffer, start: number, end: number): Buffer {
  const part = bytes.subarray(start, end);
  return part.includes(0) ? part.subarray(0, part.indexOf(0)) : part;
}

function byteAt(bytes: Buffer, at: number | undefined): number {
  return at === undefined ? 0 : (bytes[at] ?? 0);
}

function withOffsets(descriptors: readonly Descriptor[]): Descriptor[] {
  let end = 1;
  return descriptors.map((descriptor) => ({
    ...descriptor,
    offset: (end += descriptor.length) - descriptor.length,
  }));
}

/** Gives the length of a record with these fields, counting the delete mark. */
export function recordLengthOf(fields: readonly { readonly length: number }[]): number {
  return fields.reduce((sum, { length }) => sum + length, 1);
}

/** Some writers end the list with another byte than 0x0D, or with none, so a missing type ends it too. */
function readDescriptors(bytes: Buffer, layout: HeaderLayout, recordLength: number): Descriptor[] {
  const { size, nameSize, typeAt, lengthAt, decimalsAt, flagsAt } = layout.descriptor;
  const descriptors: Descriptor[] = [];
  let used = 1;
  for (let at = layout.firstDescriptorAt; at + size <= bytes.length; at += size) {
    const entry = bytes.subarray(at, at + size);
    const hasType = entry[typeAt]! > 0x20 && entry[typeAt]! < 0x7f;
    const isMissingFromRecord = entry[lengthAt]! > 0 && used + entry[lengthAt]! <= recordLength;
    const isJunk = used === recordLength && entry[0]! <= 0x20;
    if (
      entry[0] === DESCRIPTORS_END ||
      isJunk ||
      !(hasType || isMissingFromRecord || (entry[typeAt]! in UNICODE_TYPE_BYTES && used < recordLength))
    )
      break;
    used += entry[lengthAt]!;
    descriptors.push({
      nameBytes: untilNul(entry, 0, nameSize),
      type: hasType
        ? String.fromCharCode(entry[typeAt]!).toUpperCase()
        : (UNICODE_TYPE_BYTES[entry[typeAt]!] ?? '?'),
      offset: 0,
      length: entry[lengthAt]!,
      decimals: entry[decimalsAt]!,
      flags: byteAt(entry, flagsAt),
      entry,
      entryAt: at,
    });
  }
  return descriptors;
}

/** Clipper keeps the high byte of a long text field's length in the decimals byte. Excel leaves junk there. */
function withTextLengths(descriptors: readonly Descriptor[], recordLength: number): Descriptor[] {
  const reading = (highByte: number): Descriptor[] =>
    descriptors.map((one) =>
      LONG_TYPES.includes(one.type)
        ? { ...one, length: one.length + highByte * one.decimals, decimals: 0 }
        : one,
    );
  return withOffsets(recordLengthOf(reading(256)) === recordLength ? reading(256) : reading(0));
}

/** The year counts from 1900, but many writers keep only its last two digits. */
function lastUpdateOf(bytes: Buffer, { updatedAt }: HeaderLayout): number {
  const year = byteAt(bytes, updatedAt.year);
  return dayNumber(
    year + (year < 78 ? 2000 : 1900),
    byteAt(bytes, updatedAt.month),
    byteAt(bytes, updatedAt.day),
  );
}

/** Reads the start of a file as a header of one dialect. Gives undefined if the stated header length is impossible. */
export function readAs(dialect: Dialect, file: Buffer): Header | undefined {
  const { layout } = dialect;
  const headerLength =
    'fixed' in layout.headerLength ? layout.headerLength.fixed : file.readUInt16LE(layout.headerLength.at);
  const recordLength = file.readUInt16LE(layout.recordLengthAt);
  if (headerLength < layout.firstDescriptorAt || headerLength > file.length) return undefined;
  const bytes = file.subarray(0, headerLength);
  const descriptors = withTextLengths(readDescriptors(bytes, layout, recordLength), recordLength);
  const descriptorsEnd = layout.firstDescriptorAt + descriptors.length * layout.descriptor.size;
  const { driverNameAt } = layout;
  return {
    dialect,
    version: bytes[0]!,
    headerLength,
    recordLength,
    lastUpdate: lastUpdateOf(bytes, layout),
    hasStructuralIndex: (byteAt(bytes, layout.flagsAt) & STRUCTURAL_INDEX_FLAG) !== 0,
    codePageMark: byteAt(bytes, layout.codePageMarkAt),
    driverName: driverNameAt
      ? untilNul(bytes, driverNameAt, driverNameAt + DRIVER_NAME_SIZE).toString('latin1')
      : '',
    containerPath: untilNul(bytes, descriptorsEnd + 1, dialect.isVisualFoxPro ? headerLength : 0),
    descriptors,
    bytes,
    tail: bytes.subarray(descriptorsEnd + 1),
    faults: [],
  };
}

function addsUp(header: Header): boolean {
  return recordLengthOf(header.descriptors) === header.recordLength;
}

/** Only a header whose fields still look like fields is worth mending; anything else is some other file. */
function isMendable({ dialect, descriptors }: Header): boolean {
  const isLikely = ({ nameBytes, type }: Descriptor): boolean =>
    /^[A-Z_]\w*$/i.test(nameBytes.toString('latin1')) && 'CNDLMFI'.includes(type);
  const isZeroPadded = descriptors.some((one) => one.nameBytes.length < dialect.layout.descriptor.nameSize);
  return dialect !== UNKNOWN_DIALECT && isZeroPadded && descriptors.some(isLikely);
}

/**
 * Corrects a header whose record length is not the sum of its fields. The file's size decides which is the true one.
 */
function mended(header: Header, file: OpenFile): Header {
  const { recordLength, descriptors } = header;
  const needed = recordLengthOf(descriptors);
  const count = statedCount(file, header.dialect.layout);
  const fitsFile = (length: number): boolean =>
    Math.abs(file.stats().size - header.headerLength - count * length) <= 1;
  const mismatch = `The header gives records ${recordLength} bytes, but their fields take ${needed}.`;
  if (recordLength === 0 || (fitsFile(needed) && !fitsFile(recordLength))) {
    return {
      ...header,
      recordLength: needed,
      faults: [`${mismatch} They are read as ${needed} bytes each.`],
    };
  }
  const kept = descriptors.filter((one) => one.offset + one.length <= recordLength);
  const outcome = kept.length < descriptors.length ? 'The fields that do not fit are left out. ' : '';
  return {
    ...header,
    descriptors: kept,
    faults: [`${mismatch} ${outcome}Check that the values look right.`],
  };
}

function stateFaults(header: Header, bytes: Buffer): string[] {
  const faults: string[] = [];
  if (header.dialect === UNKNOWN_DIALECT) {
    faults.push(
      `The version byte 0x${header.version.toString(16)} is unknown. The table is read as dBASE III.`,
    );
  }
  if (header.dialect.layout.name === 'dBASE II') return faults;
  if (bytes[DBASE_IV.unfinishedTransactionAt] === 1) {
    faults.push(
      'The header marks an unfinished transaction. Let the application that owns the table finish or undo it.',
    );
  }
  if (bytes[DBASE_IV.encryptedAt] === 1) {
    faults.push(
      'The header marks the table as encrypted. If the values look wrong, make a plain copy with its application.',
    );
  }
  return faults;
}

/** Reads the record count that the header has at this moment. Other programs may be appending. */
export function statedCount(file: OpenFile, { count }: HeaderLayout): number {
  const bytes = file.read(count.at, count.size);
  return bytes.length === count.size ? bytes.readUIntLE(0, count.size) : 0;
}

/**
 * Reads a table's header in the dialect that fits it. It throws for a file that is no table or is encrypted, and lists
 * lesser faults in the result.
 */
export function readHeader(file: OpenFile): Header {
  const bytes = file.read(0, LONGEST_HEADER);
  const readings =
    bytes.length < 32 ? [] : dialectsOf(bytes[0]!).flatMap((dialect) => readAs(dialect, bytes) ?? []);
  const found = readings.find(addsUp) ?? readings.find(isMendable);
  if (!found) {
    const refusal = `${file.path} is not an xBase table:`;
    const advice = 'Check the name, or restore the file from a backup.';
    if (bytes.length === 0) throw new UserError(`${refusal} it is empty. ${advice}`);
    throw new DamagedTable(
      file.path,
      `${refusal} its header is not that of a table, or is cut off. ${advice} If it is a damaged table, "dbfdesk repair" shows what can be saved.`,
    );
  }
  if (found.dialect.isEncrypted) {
    throw new UserError(`${file.path} is encrypted. Make a plain copy with the application that owns it.`);
  }
  const header = addsUp(found) ? found : mended(found, file);
  return { ...header, faults: [...header.faults, ...stateFaults(header, bytes)] };
}
