import type { CodePage } from './code-page.ts';
import type { Field, FieldReader, RecordBytes } from './field.ts';
import { fieldTypeOf } from './field-types/index.ts';
import type { Descriptor, Header } from './header.ts';
import type { MemoFile } from './memo-file.ts';

export interface FieldSources {
  readonly header: Header;
  readonly codePage: CodePage;
  readonly memoFile: MemoFile | undefined;
  /** From the database container, in the order of the fields. */
  readonly longNames: readonly string[];
  readonly report: (record: RecordBytes, field: string, kind: string, fault: string) => void;
}

type BitTest = (record: RecordBytes) => boolean;

const NULL_FLAGS_TYPE = '0';
const NULLABLE_FLAG = 0x02;
const VARYING_TYPES = 'VQ';
const RESERVED_WORDS = /^(AND|OR|NOT)$/i;

export function visibleDescriptors(header: Header): Descriptor[] {
  return header.descriptors.filter(({ type }) => type !== NULL_FLAGS_TYPE);
}

/** Turns any text into a name that expressions can use. */
export function validName(text: string): string {
  const name = text.replace(/[^\w\u00a1-\uffff]/g, '_').replace(/^(?=\d|$)/, '_');
  return RESERVED_WORDS.test(name) ? `${name}_` : name;
}

/** Gives repeats the suffixes _2, _3 and so on, never taking a name that a later field has of its own. */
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

/** Hands out the bits of Visual FoxPro's hidden _NullFlags field in order, lowest first. */
function bitDealer(header: Header): () => BitTest | undefined {
  const flags = header.descriptors.find(({ type }) => type === NULL_FLAGS_TYPE);
  let next = 0;
  return () => {
    if (!flags || next >= 8 * flags.length) return undefined;
    const offset = flags.offset + (next >> 3);
    const mask = 1 << (next++ & 7);
    return ({ bytes, at }) => (bytes[at + offset]! & mask) !== 0;
  };
}

function withNulls(reader: FieldReader, isNull: BitTest): FieldReader {
  const { value } = reader;
  return { ...reader, value: (record) => (isNull(record) ? null : value(record)) };
}

export function buildFields({ header, codePage, memoFile, longNames, report }: FieldSources): Field[] {
  const descriptors = visibleDescriptors(header);
  const stored = descriptors.map(({ nameBytes }) => codePage.decode(nameBytes, 0, nameBytes.length).trim());
  const labels = withoutRepeats(stored.map((name, index) => name || `FIELD${index + 1}`));
  const names = withoutRepeats(labels.map(validName));
  const nextBit = bitDealer(header);
  return descriptors.map((descriptor, index) => {
    const [label, name, longName] = [labels[index]!, names[index]!, longNames[index]];
    const kind = fieldTypeOf(descriptor, header);
    // A field that is both varying and nullable takes two bits, the length bit first.
    const isShortened = VARYING_TYPES.includes(descriptor.type) ? nextBit() : undefined;
    const isNull = descriptor.flags & NULLABLE_FLAG ? nextBit() : undefined;
    const reader = kind.reader({
      ...descriptor,
      codePage,
      memoFile,
      isShortened: isShortened ?? (() => false),
      report: (record, faultKind, fault) => report(record, label, faultKind, fault),
    });
    return {
      name,
      label,
      longName: longName?.toUpperCase() === name.toUpperCase() ? undefined : longName,
      type: descriptor.type,
      kind,
      offset: descriptor.offset,
      length: descriptor.length,
      decimals: kind.valueType === 'N' ? (kind.decimals ?? descriptor.decimals) : 0,
      isNull,
      reader: isNull ? withNulls(reader, isNull) : reader,
    };
  });
}
