// This file builds the headers of new tables, and of tables whose fields change.
import { UserError } from '../../base/user-error.ts';
import { COUNTER_AT, COUNTER_FLAG, NULL_FLAGS_TYPE, NULLABLE_FLAG, VARYING_TYPES } from '../build-fields.ts';
import { codePageNamed } from '../code-pages/code-page.ts';
import { driverOfPage, markOfPage } from '../code-pages/marks.ts';
import { DBASE_III, dialectsOf, type Dialect } from '../dialects.ts';
import { withFieldsMoved } from '../field-properties.ts';
import { encodedText, HARBOUR_NULL_FLAGS } from '../field-types/text.ts';
import {
  BINARY_FLAG,
  DESCRIPTORS_END,
  LONG_TYPES,
  readAs,
  STRUCTURAL_INDEX_FLAG,
  UNICODE_TYPE_BYTES,
  UNICODE_TYPES,
  type Header,
} from '../header.ts';
import { FAMILIES, type TableFamily } from './families.ts';
import { keepsStorage, type FieldDesign } from './field-design.ts';

const VISUAL_FOXPRO = {
  offsetAt: 12,
  backlinkSize: 263,
  hasMemoFlag: 0x02,
  nullFieldFlags: 0x05,
  versions: { counter: 0x31, varying: 0x32 },
};
/** At this offset, a descriptor says that the production index has a tag for its field. */
const TAG_FLAG_AT = { 'dBASE II': -1, 'dBASE III': 31, 'dBASE 7': 37 };
const HEADER_LENGTH_AT = DBASE_III.headerLength.at;
const MOST_BYTES = 0xffff;

/** Tells whether a designed field keeps its content in the memo file. */
export function isMemoDesign({ type, length }: FieldDesign): boolean {
  return 'MGPW'.includes(type) || type === UNICODE_TYPES.memo || (type === 'B' && length !== 8);
}

function dialectOf(version: number, family: TableFamily): Dialect {
  const isDbase7 = family === FAMILIES.dbase7;
  return dialectsOf(version).find(({ layout }) => layout.name === (isDbase7 ? 'dBASE 7' : 'dBASE III'))!;
}

function versionOf(
  fields: readonly FieldDesign[],
  family: TableFamily,
  model: Header | undefined,
  hadMemo: boolean,
): number {
  const has = (types: string): boolean => fields.some(({ type }) => types.includes(type));
  const { versions } = VISUAL_FOXPRO;
  if (family === FAMILIES.vfp)
    return has('VQW') ? versions.varying : has('+') ? versions.counter : family.version.plain;
  const hasMemo = fields.some(isMemoDesign);
  return model && hasMemo === hadMemo
    ? model.version
    : hasMemo
      ? family.version.withMemo
      : family.version.plain;
}

/**
 * Makes a field's descriptor. A field whose type and size stay the same keeps its whole descriptor, with whatever its
 * own program has put there.
 */
function descriptorOf(
  field: FieldDesign,
  { layout, isVisualFoxPro }: Dialect,
  start: Header | string,
): Buffer {
  const model = typeof start === 'string' ? undefined : start;
  const { size, nameSize, typeAt, lengthAt, decimalsAt, flagsAt } = layout.descriptor;
  const old = model?.descriptors.find(
    ({ offset, type }) => offset === field.source?.offset && type === field.source.type,
  );
  const isKept = old !== undefined && keepsStorage(field);
  const entry = isKept ? Buffer.from(old.entry) : Buffer.alloc(size);
  entry.fill(0, 0, nameSize);
  if (old && field.name === field.source?.label) old.nameBytes.copy(entry);
  else if (typeof start === 'string')
    encodedText(field.name, codePageNamed(start)).copy(entry, 0, 0, nameSize);
  else entry.write(field.name, 'latin1');
  if (!isKept) {
    entry.write(isVisualFoxPro && field.type === '+' ? 'I' : field.type, typeAt, 'latin1');
    for (const [byte, letter] of Object.entries(UNICODE_TYPE_BYTES))
      if (letter === field.type) entry[typeAt] = Number(byte);
    entry[lengthAt] = field.length & 0xff;
    entry[decimalsAt] = LONG_TYPES.includes(field.type) ? field.length >> 8 : field.decimals;
    const isBinary = 'IYBT+WQ0'.includes(field.type) || (field.isUntranslated && 'CVM'.includes(field.type));
    if (isVisualFoxPro && isBinary) entry[flagsAt!] = BINARY_FLAG;
    if (field.type === 'Q' && field.isUntranslated) entry[flagsAt!] = BINARY_FLAG;
    if (field.type === NULL_FLAGS_TYPE)
      entry[flagsAt!] = isVisualFoxPro
        ? VISUAL_FOXPRO.nullFieldFlags
        : (model?.descriptors.find(({ type }) => type === NULL_FLAGS_TYPE)?.flags ?? HARBOUR_NULL_FLAGS);
    if (field.type === '+') entry.writeInt32LE(1, isVisualFoxPro ? COUNTER_AT.foxpro : COUNTER_AT.dbase7);
    if (field.type === '+' && isVisualFoxPro)
      [entry[flagsAt!], entry[COUNTER_AT.foxproStep]] = [entry[flagsAt!]! | COUNTER_FLAG, 1];
    if (old && !isVisualFoxPro) entry[TAG_FLAG_AT[layout.name]] = old.entry[TAG_FLAG_AT[layout.name]]!;
  }
  if (isVisualFoxPro)
    entry[flagsAt!] = (entry[flagsAt!]! & ~NULLABLE_FLAG) | (field.isNullable ? NULLABLE_FLAG : 0);
  return entry;
}

function nullFlagsField(fields: readonly FieldDesign[]): FieldDesign[] {
  const bits =
    fields.filter(({ isNullable }) => isNullable).length +
    fields.filter(({ type }) => VARYING_TYPES.includes(type)).length;
  const length = Math.ceil(bits / 8);
  return bits === 0
    ? []
    : [{ name: '_NullFlags', type: NULL_FLAGS_TYPE, length, decimals: 0, isNullable: false }];
}

function tailOf(fields: readonly FieldDesign[], dialect: Dialect, model: Header | undefined): Buffer {
  if (!model) return Buffer.alloc(dialect.isVisualFoxPro ? VISUAL_FOXPRO.backlinkSize : 0);
  return withFieldsMoved(model, (index, hasData) =>
    fields.findIndex(
      (field) =>
        field.source?.offset === model.descriptors[index]?.offset && (!hasData || keepsStorage(field)),
    ),
  );
}

/** Builds a header for these fields. `start` is the table's present header, or the name of a new table's code page. */
export function buildHeader(
  fields: readonly FieldDesign[],
  family: TableFamily,
  start: Header | string,
  hadMemo = false,
): Header {
  const model = typeof start === 'string' ? undefined : start;
  const version = versionOf(fields, family, model, hadMemo);
  const dialect = dialectOf(version, family);
  const { layout } = dialect;
  const hasFlags =
    dialect.isVisualFoxPro ??
    model?.descriptors.some(({ type }) => type === NULL_FLAGS_TYPE) ??
    fields.some(({ type }) => type === 'Q');
  const all = [...fields, ...(hasFlags ? nullFlagsField(fields) : [])];
  const head = Buffer.alloc(layout.firstDescriptorAt);
  model?.bytes.copy(head, 0, 0, head.length);
  head[0] = version;
  if (typeof start === 'string') head[DBASE_III.codePageMarkAt] = markOfPage(start);
  if (typeof start === 'string' && layout.driverNameAt)
    head.write(driverOfPage(start) ?? '', layout.driverNameAt, 'latin1');
  if (dialect.isVisualFoxPro)
    head[DBASE_III.flagsAt] =
      (head[DBASE_III.flagsAt]! & ~VISUAL_FOXPRO.hasMemoFlag) |
      (fields.some(isMemoDesign) ? VISUAL_FOXPRO.hasMemoFlag : 0);
  let recordLength = 1;
  const entries = all.map((field) => {
    const entry = descriptorOf(field, dialect, start);
    if (family.memo.format === 'FoxPro') entry.writeUInt32LE(recordLength, VISUAL_FOXPRO.offsetAt);
    recordLength += field.length;
    return entry;
  });
  const bytes = Buffer.concat([head, ...entries, Buffer.of(DESCRIPTORS_END), tailOf(fields, dialect, model)]);
  if (Math.max(bytes.length, recordLength) > MOST_BYTES)
    throw new UserError('The fields are too many or too wide for one table. Remove some.');
  bytes.writeUInt16LE(bytes.length, HEADER_LENGTH_AT);
  bytes.writeUInt16LE(recordLength, layout.recordLengthAt);
  return readAs(dialect, bytes)!;
}

/** Gives a header with the same fields for a table that stands alone, with no index and in no database. */
export function detached(header: Header): Header {
  const { dialect, descriptors, tail } = header;
  const bytes = Buffer.from(header.bytes);
  const { flagsAt, name } = dialect.layout;
  if (flagsAt !== undefined) bytes[flagsAt]! &= ~STRUCTURAL_INDEX_FLAG;
  if (dialect.isVisualFoxPro) bytes.fill(0, bytes.length - tail.length);
  else if (name !== 'dBASE II') for (const { entryAt } of descriptors) bytes[entryAt + TAG_FLAG_AT[name]] = 0;
  return readAs(dialect, bytes)!;
}
