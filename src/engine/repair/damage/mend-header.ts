// This file finds the header that a table should have: its own, one rebuilt from its list of fields, or another table's.
import { basename } from 'node:path';
import { findCompanion } from '../../../base/files/find-file.ts';
import type { OpenFile } from '../../../base/files/open-file.ts';
import { attempt, UserError } from '../../../base/user-error.ts';
import { counted } from '../../../base/wording.ts';
import { COUNTER_FLAG } from '../../../data/build-fields.ts';
import { pageInHeader } from '../../../data/code-pages/stated-page.ts';
import { DBASE_III, dialectsOf, UNKNOWN_DIALECT, type HeaderLayout } from '../../../data/dialects.ts';
import { fieldTypeOf } from '../../../data/field-types/index.ts';
import { UNKNOWN_TYPE } from '../../../data/field-types/text.ts';
import {
  DESCRIPTORS_END,
  readAs,
  readHeader,
  recordLengthOf,
  statedCount,
  STRUCTURAL_INDEX_FLAG,
  type Header,
} from '../../../data/header.ts';
import { structuralIndexesOf } from '../../../data/indexes/index-file.ts';
import { withoutMark } from '../../../data/journal/change-mark.ts';
import { MemoFile } from '../../../data/memo-file.ts';
import { DELETE_MARK, LIVE_MARK } from '../../../data/record-count.ts';
import { FAMILIES } from '../../../data/structure/families.ts';
import type { Table } from '../../../data/table.ts';
import type { Finding } from './finding.ts';

/** Holds the header to go by, and says where it came from. */
export interface MendedHeader {
  readonly header: Header;
  readonly source: 'own' | 'rebuilt' | 'model';
  /** The record count of the file's own header, unless that header is damaged. */
  readonly stated: number | undefined;
  readonly findings: readonly Finding[];
}

/** Thrown for a table that can be repaired only with the help of a sound table that has the same fields. */
export class ModelNeeded extends UserError {
  constructor(readonly reason: string) {
    super(
      `${reason} If you have a sound table with the same fields, such as an old backup, name it with --like. Its records are not used.`,
    );
  }
}

const LONGEST_HEADER = 0xffff;
/** A Visual FoxPro header ends with this many bytes for the path of its database. */
const CONTAINER_PATH_SIZE = 263;
/** A descriptor of Visual FoxPro holds the field's offset in the record here. */
const DISPLACEMENT_AT = 12;
/** Visual FoxPro keeps these beside the flag for a structural index. */
const VISUAL_FOXPRO_FLAGS = { hasMemo: 0x02, isDatabase: 0x04 };
const VISUAL_FOXPRO_VERSIONS = { withCounter: 0x31, withVarying: 0x32 };

/** Reads the bytes of a header that is known to be sound. */
export function headerFrom(bytes: Buffer, { dialect }: Pick<Header, 'dialect'>): Header {
  return readAs(dialect, bytes)!;
}

function isConsistent(header: Header, file: OpenFile): boolean {
  const { dialect, descriptors, headerLength, recordLength } = header;
  const stored = readAs(dialect, file.read(0, headerLength));
  return (
    dialect !== UNKNOWN_DIALECT &&
    stored?.recordLength === recordLength &&
    stored.descriptors.length === descriptors.length &&
    recordLengthOf(descriptors) === recordLength
  );
}

/**
 * Reads the descriptors without trusting any number before them. They must end with the proper mark. Clipper keeps
 * the high byte of a text field's length in its decimals, and other writers leave junk there, so `highByteValue` is 256 or 0.
 */
function descriptorsIn(start: Buffer, version: number, highByteValue: number): Header | undefined {
  const [dialect] = dialectsOf(version);
  const { firstDescriptorAt, descriptor, recordLengthAt } = dialect!.layout;
  const { size, lengthAt, decimalsAt, typeAt } = descriptor;
  let [end, recordLength] = [firstDescriptorAt, 1];
  for (; end + size <= start.length && start[end] !== DESCRIPTORS_END; end += size) {
    if (!/^[A-Z_\x80-\xff][ -\xff]*(\0|$)/i.test(start.toString('latin1', end, end + descriptor.nameSize)))
      return undefined;
    const highByte = start[end + typeAt] === 'C'.charCodeAt(0) ? start[end + decimalsAt]! : 0;
    recordLength += start[end + lengthAt]! + highByteValue * highByte;
  }
  if (start[end] !== DESCRIPTORS_END || end === firstDescriptorAt || recordLength > LONGEST_HEADER)
    return undefined;
  const bytes = Buffer.from(start.subarray(0, end + 1));
  bytes[0] = version;
  bytes.writeUInt16LE(bytes.length, DBASE_III.headerLength.at);
  bytes.writeUInt16LE(recordLength, recordLengthAt);
  const header = headerFrom(bytes, { dialect: dialect! });
  const isKnown = header.descriptors.every(
    (one) => one.type === '0' || fieldTypeOf(one, header) !== UNKNOWN_TYPE,
  );
  return isKnown && recordLengthOf(header.descriptors) === recordLength ? header : undefined;
}

function hasMemos(header: Header): boolean {
  return header.descriptors.some((one) => fieldTypeOf(one, header).isMemo);
}

/** Tells the kind of table from the fields, from the bytes after them and from the memo file. */
function versionOf(fields: Header, start: Buffer, path: string): number {
  const { descriptors, dialect, headerLength } = fields;
  if (dialect.layout.name === 'dBASE 7')
    return FAMILIES.dbase7.version[hasMemos(fields) ? 'withMemo' : 'plain'];
  const hasContainerPath =
    start[headerLength + CONTAINER_PATH_SIZE - 1] === 0 &&
    !isMark(start[headerLength]) &&
    descriptors.every(({ entry, offset }) => [0, offset].includes(entry.readUInt32LE(DISPLACEMENT_AT)));
  const isPadded = start[headerLength] === 0 && isMark(start[headerLength + 1]);
  if (hasContainerPath && !isPadded) {
    if (descriptors.some(({ type }) => 'VQW'.includes(type))) return VISUAL_FOXPRO_VERSIONS.withVarying;
    return descriptors.some(({ flags }) => flags & COUNTER_FLAG)
      ? VISUAL_FOXPRO_VERSIONS.withCounter
      : FAMILIES.vfp.version.plain;
  }
  if (!hasMemos(fields)) return FAMILIES.dbase3.version.plain;
  const memoFile = MemoFile.beside(path, dialect);
  memoFile?.file.close();
  const family = [FAMILIES.foxpro, FAMILIES.dbase4].find(
    ({ memo }) => memo.format === memoFile?.layout.format,
  );
  return (family ?? FAMILIES.dbase3).version.withMemo;
}

function isMark(byte: number | undefined): boolean {
  return byte === LIVE_MARK || byte === DELETE_MARK;
}

/** Sets the flags of a header that was made anew, from the files that lie beside the table. */
function setFlags(bytes: Buffer, header: Header, path: string): void {
  const { flagsAt } = header.dialect.layout as Required<HeaderLayout>;
  const isDatabase = /\.dbc$/i.test(path);
  const own =
    (hasMemos(header) ? VISUAL_FOXPRO_FLAGS.hasMemo : 0) | (isDatabase ? VISUAL_FOXPRO_FLAGS.isDatabase : 0);
  bytes[flagsAt] =
    (structuralIndexesOf(path).length > 0 ? STRUCTURAL_INDEX_FLAG : 0) |
    (header.dialect.isVisualFoxPro ? own : 0);
}

/** Makes a header anew around descriptors that are whole. The numbers before them all follow from the descriptors. */
function rebuiltHeader(file: OpenFile): Header | undefined {
  const start = file.read(0, LONGEST_HEADER);
  const readings = [FAMILIES.dbase3.version.plain, FAMILIES.dbase7.version.withMemo].flatMap((version) =>
    [256, 0].flatMap((highByteValue) => descriptorsIn(start, version, highByteValue) ?? []),
  );
  const fillsFile = ({ headerLength, recordLength }: Header): boolean =>
    [0, CONTAINER_PATH_SIZE].some(
      (padding) => (file.stats().size - headerLength - padding) % recordLength <= 2,
    );
  const fields = readings.find(fillsFile) ?? readings[0];
  if (!fields) return undefined;
  const derived = versionOf(fields, start, file.path);
  const { layout, isVisualFoxPro } = dialectsOf(derived)[0]!;
  const own = dialectsOf(start[0]!).find(
    (one) => one.layout === layout && one.isVisualFoxPro === isVisualFoxPro,
  );
  const least =
    fields.headerLength + (isVisualFoxPro ? CONTAINER_PATH_SIZE : Number(start[fields.headerLength] === 0));
  // dBASE 7 keeps properties after the fields, and other programs keep padding there.
  const stated = start.readUInt16LE(DBASE_III.headerLength.at);
  const length = stated > least && isMark(start[stated]) && !isMark(start[least]) ? stated : least;
  const bytes = Buffer.concat([start.subarray(0, length)], length);
  const hasOwnVersion = own !== undefined && own !== UNKNOWN_DIALECT && !own.isEncrypted;
  const rightNumbers = [
    hasOwnVersion,
    stated === length,
    start.readUInt16LE(DBASE_III.recordLengthAt) === fields.recordLength,
  ].filter(Boolean);
  // Where two of the three numbers are right, the bytes around them have not been overwritten either.
  const isMostlySound = rightNumbers.length >= 2;
  if (!isMostlySound) bytes.fill(0, 0, DBASE_III.firstDescriptorAt);
  bytes[0] = isMostlySound && hasOwnVersion ? start[0]! : derived;
  bytes.writeUInt16LE(bytes.length, DBASE_III.headerLength.at);
  bytes.writeUInt16LE(fields.recordLength, DBASE_III.recordLengthAt);
  const dialect = dialectsOf(bytes[0]).find((one) => one.layout === layout)!;
  if (!isMostlySound) setFlags(bytes, headerFrom(bytes, { dialect }), file.path);
  return headerFrom(bytes, { dialect });
}

function structureOf({ descriptors }: Header): string {
  return descriptors
    .map(({ nameBytes, type, length, decimals }) => [nameBytes.toString('hex'), type, length, decimals])
    .join();
}

function fromModel(model: Table, found: string): MendedHeader {
  const header = headerFrom(withoutMark(model.header.bytes), model.header);
  const remedy = `The header is taken from ${model.path}, which has ${counted(model.fields.length, 'field')}. The records are counted anew.`;
  const loss =
    'Nothing that is still in the file. With the old count gone, there is no telling whether records are missing.';
  return { header, source: 'model', stated: undefined, findings: [{ part: 'Header', found, remedy, loss }] };
}

/** Some writers leave a few spare bytes after the fields, but records there show that the stated length is too great. */
function swallowsRecords({ tail, recordLength, dialect }: Header): boolean {
  const spare = tail.subarray(dialect.isVisualFoxPro ? CONTAINER_PATH_SIZE : Number(tail[0] === 0));
  return dialect.layout.name !== 'dBASE II' && spare.length >= Math.min(recordLength, 4) && isMark(spare[0]);
}

/**
 * Gives the header by which a table is to be read and repaired. It throws if there is none to be had. `isPageNamed` says
 * that the user has named the code page, so that a lost mark is no loss.
 */
export function mendHeader(file: OpenFile, model: Table | undefined, isPageNamed: boolean): MendedHeader {
  const name = basename(file.path);
  const own = attempt(() => readHeader(file));
  if (own instanceof UserError && (file.stats().size === 0 || own.message.includes('is encrypted')))
    throw own;
  const isSound = !(own instanceof UserError) && isConsistent(own, file);
  const isWhole = isSound && !(swallowsRecords(own) && !fitsItsCount(own, file));
  if (isWhole && (!model || structureOf(own) === structureOf(model.header))) {
    const findings = own.faults.map((fault): Finding => ({
      part: 'Header',
      found: fault,
      remedy: 'This is left as it is.',
      isLeft: true,
    }));
    return { header: own, source: 'own', stated: statedCount(file, own.dialect.layout), findings };
  }
  if (isWhole && own.recordLength !== model!.header.recordLength)
    throw new UserError(
      `${name} has a sound header, whose fields are not those of ${model!.fileName}. Name a table with the same fields, or none.`,
    );
  if (isWhole) return fromModel(model!, `The header's fields differ from those of ${model!.fileName}.`);
  const found = 'The header is damaged.';
  if (model) return fromModel(model, found);
  const header = rebuiltHeader(file);
  if (!header)
    throw new ModelNeeded(
      `${name} has a damaged header, in which the list of fields is lost, or it is not a table at all.`,
    );
  const remedy = `Its list of fields is whole, so the rest is worked out from that: ${header.dialect.name}, with ${counted(header.descriptors.length, 'field')} in records of ${counted(header.recordLength, 'byte')}.`;
  const isPageKnown = isPageNamed || pageInHeader(header) || findCompanion(file.path, '.cpg');
  const loss = isPageKnown
    ? undefined
    : 'The mark that names the code page, if there was one. To have one again, name the page with --code-page, or a sound copy with --like.';
  return {
    header,
    source: 'rebuilt',
    stated: undefined,
    findings: [{ part: 'Header', found, remedy, loss }],
  };
}

function fitsItsCount({ headerLength, recordLength, dialect }: Header, file: OpenFile): boolean {
  return [0, 1].includes(file.stats().size - headerLength - statedCount(file, dialect.layout) * recordLength);
}
