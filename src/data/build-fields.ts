import { UserError } from '../base/user-error.ts';
import type { CodePage } from './code-pages/code-page.ts';
import { fieldTypeOf } from './field-types/index.ts';
import {
  BLANK,
  type Counter,
  type Field,
  type FieldReader,
  type FieldSetting,
  type FieldWriter,
  type MemoSource,
  type RecordBytes,
} from './field.ts';
import { BINARY_FLAG, type Descriptor, type Header } from './header.ts';

/** Holds what `buildFields` needs to know about a table. */
export interface FieldSources {
  readonly header: Header;
  readonly codePage: CodePage;
  readonly memoFile: MemoSource | undefined;
  /** The long names come from the database container, and are in the order of the fields. */
  readonly longNames: readonly string[];
  readonly report: (record: RecordBytes, field: string, kind: string, fault: string) => void;
}

type BitTest = (record: RecordBytes) => boolean;

interface Bit {
  readonly isSet: BitTest;
  readonly set: (record: RecordBytes, isSet: boolean) => void;
}

/** This is the type letter of Visual FoxPro's hidden _NullFlags field. */
export const NULL_FLAGS_TYPE = '0';
/** This bit of a descriptor's flags says that the field can hold NULL. */
export const NULLABLE_FLAG = 0x02;
/** This bit of a descriptor's flags says that the field is an auto-increment field. */
export const COUNTER_FLAG = 0x08;
/** These are the type letters of varchar and varbinary, each of which takes a length bit in _NullFlags. */
export const VARYING_TYPES = 'VQ';
/**
 * Gives the offsets at which a descriptor keeps the next value and the step of an auto-increment field. Harbour uses
 * Visual FoxPro's offsets, except for counters of eight bytes.
 */
export const COUNTER_AT = { dbase7: 42, foxpro: 19, foxproStep: 23, long: 24 };
const RESERVED_AT = 12;
const RESERVED_WORDS = /^(AND|OR|NOT)$/i;

/** Gives the descriptors of the fields that users see, which are all but _NullFlags. */
export function visibleDescriptors(header: Header): Descriptor[] {
  return header.descriptors.filter(({ type }) => type !== NULL_FLAGS_TYPE);
}

/** Turns any text into a name that expressions can use. */
export function validName(text: string): string {
  const name = text.replace(/[^\w\u00a1-\uffff]/g, '_').replace(/^(?=\d|$)/, '_');
  return RESERVED_WORDS.test(name) ? `${name}_` : name;
}

/**
 * Makes names unique by adding _2, _3 and so on to repeats. It never takes a name that a later field has of its own.
 */
export function withoutRepeats(names: readonly string[]): string[] {
  const own = new Set(names.map((name) => name.toUpperCase()));
  const taken = new Set<string>();
  return names.map((name) => {
    let unique = name;
    for (
      let count = 2;
      taken.has(unique.toUpperCase()) || (unique !== name && own.has(unique.toUpperCase()));
      count++
    ) {
      unique = `${name}_${count}`;
    }
    taken.add(unique.toUpperCase());
    return unique;
  });
}

/** Gives a function that allocates the bits of Visual FoxPro's hidden _NullFlags field in order, lowest first. */
function bitAllocator(header: Header): () => Bit | undefined {
  const flags = header.descriptors.find(({ type }) => type === NULL_FLAGS_TYPE);
  let next = 0;
  return () => {
    if (!flags || next >= 8 * flags.length) return undefined;
    const offset = flags.offset + (next >> 3);
    const mask = 1 << (next++ & 7);
    return {
      isSet: ({ bytes, at }) => (bytes[at + offset]! & mask) !== 0,
      set: ({ bytes, at }, isSet) =>
        (bytes[at + offset] = (bytes[at + offset]! & ~mask) | (isSet ? mask : 0)),
    };
  };
}

function withNulls(reader: FieldReader, isNull: BitTest): FieldReader {
  const { value } = reader;
  return { ...reader, value: (record) => (isNull(record) ? null : value(record)) };
}

function nullWriter(write: FieldWriter, nullBit: Bit | undefined): Field['write'] {
  return (record, value, writing) => {
    if (value === null && !nullBit)
      throw new UserError('This field cannot hold NULL. Give a value, or leave it blank.');
    write(record, value ?? BLANK, writing);
    nullBit?.set(record, value === null);
  };
}

/**
 * Gives a descriptor's flags, or 0 if they look like junk. Harbour sets Visual FoxPro's flags in any table, but other
 * writers may leave junk there, and in the reserved bytes before them.
 */
function trustedFlags({ flags, entry }: Descriptor, { dialect }: Header): number {
  if (dialect.isVisualFoxPro) return flags;
  const isClean =
    flags <= (NULLABLE_FLAG | BINARY_FLAG | COUNTER_FLAG) && entry.readUInt32LE(RESERVED_AT) === 0;
  return isClean ? flags : 0;
}

/**
 * Finds the counter of an auto-increment field. Harbour allows one on any numeric field, and gives it eight bytes if
 * the field can hold ten digits or more.
 */
function counterOf(descriptor: Descriptor, header: Header): Counter | undefined {
  const { type, length, decimals, entry, entryAt } = descriptor;
  const { dialect } = header;
  const hasStep = entry[COUNTER_AT.foxproStep]! > 0 && dialect.layout.name === 'dBASE III';
  const mayCount = (type === 'I' && dialect.isVisualFoxPro) || ('INFB'.includes(type) && hasStep);
  if (type !== '+' && !(mayCount && trustedFlags(descriptor, header) & COUNTER_FLAG)) return undefined;
  if (dialect.layout.name === 'dBASE 7') return { at: entryAt + COUNTER_AT.dbase7, size: 4, step: 1 };
  const step = entry[COUNTER_AT.foxproStep] || 1;
  const isLong = 'NF'.includes(type)
    ? length - (decimals > 0 ? decimals + 1 : 0) > 9
    : type === 'B' || length - decimals > 4;
  return isLong
    ? { at: entryAt + COUNTER_AT.long, size: 8, step }
    : { at: entryAt + COUNTER_AT.foxpro, size: 4, step };
}

/** Makes a table's fields from its descriptors, each with a unique name, a reader and a writer. */
export function buildFields({ header, codePage, memoFile, longNames, report }: FieldSources): Field[] {
  const descriptors = visibleDescriptors(header);
  const stored = descriptors.map(({ nameBytes }) => codePage.decode(nameBytes, 0, nameBytes.length).trim());
  const labels = withoutRepeats(stored.map((name, index) => name || `FIELD${index + 1}`));
  const longOnes = new Set(longNames.map((name) => name.toUpperCase()));
  // A field whose short name is the long name of another goes by its own long name.
  const names = withoutRepeats(labels.map(validName)).map((name, index) =>
    longOnes.has(name.toUpperCase()) && longNames[index]!.toUpperCase() !== name.toUpperCase()
      ? longNames[index]!
      : name,
  );
  const nextBit = bitAllocator(header);
  return descriptors.map((descriptor, index) => {
    const [label, name, longName] = [labels[index]!, names[index]!, longNames[index]];
    const kind = fieldTypeOf(descriptor, header);
    // A field that is both varying and nullable takes two bits, the length bit first.
    const shortened = kind.isVarying ? nextBit() : undefined;
    const nullBit = descriptor.flags & NULLABLE_FLAG ? nextBit() : undefined;
    const isNull = nullBit?.isSet;
    const isUntranslated =
      ('CM'.includes(descriptor.type) || kind.title === 'varchar') &&
      (trustedFlags(descriptor, header) & BINARY_FLAG) !== 0;
    const setting: FieldSetting = {
      ...descriptor,
      isUntranslated,
      codePage,
      memoFile,
      isShortened: shortened?.isSet ?? (() => false),
      setShortened: shortened?.set ?? (() => undefined),
      report: (record, faultKind, fault) => report(record, label, faultKind, fault),
    };
    const reader = kind.reader(setting);
    return {
      name,
      label,
      longName: longName?.toUpperCase() === label.toUpperCase() ? undefined : longName,
      type: descriptor.type,
      kind,
      offset: descriptor.offset,
      length: descriptor.length,
      decimals: kind.valueType === 'N' ? (kind.decimals ?? descriptor.decimals) : 0,
      isNull,
      isUntranslated,
      reader: isNull ? withNulls(reader, isNull) : reader,
      write: nullWriter(kind.writer(setting), nullBit),
      counter: counterOf(descriptor, header),
    };
  });
}
