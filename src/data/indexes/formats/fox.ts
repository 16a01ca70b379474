// This file reads and writes FoxPro's CDX, and its IDX files of both kinds. A CDX is a compact index of tag names, each
// of which points at the compact index of that tag.
import { SPACE } from '../../../base/ascii.ts';
import type { OpenFile } from '../../../base/files/open-file.ts';
import { finish } from '../../../base/job.ts';
import { indexLocks, type LockSchemeName } from '../../locks/schemes.ts';
import type { ByteRange } from '../../locks/system-locks.ts';
import { buildTree } from '../build-tree.ts';
import {
  DamagedIndex,
  FileEnd,
  headerAt,
  textAt,
  unreadableHeader,
  word,
  type EditStart,
  type IndexEditor,
  type IndexFormat,
  type Tag,
  type TagSpec,
} from '../index-format.ts';
import {
  LOGICAL_KEYS,
  SORTABLE_DOUBLES,
  SORTABLE_MOMENTS,
  sortableIntegers,
  textKeys,
  type KeyEncoding,
  type KeyFacts,
} from '../key-encodings.ts';
import { KeyList } from '../key-list.ts';
import { sortedEntries } from '../sorted-entries.ts';
import { Tree } from '../tree.ts';
import { compactCodec, FOX_PAGE, wholeKeyCodec } from './fox-pages.ts';
import { PLAIN_TAG, singleKeyEditor, tagNameOf } from './single-key.ts';

const HEADER = { rootAt: 0, freeListAt: 4, counterAt: 8, keyLengthAt: 12, optionsAt: 14, signatureAt: 15 };
const COMPACT = {
  size: 1024,
  collationAt: 494,
  descendingAt: 502,
  conditionStartAt: 504,
  conditionSizeAt: 506,
  keySizeAt: 510,
  textAt: 512,
  textRoom: 512,
};
const PLAIN = { size: 512, sizeAt: 8, keyAt: 16, conditionAt: 236, textRoom: 220 };
const OPTIONS = {
  unique: 0x01,
  nullable: 0x02,
  candidate: 0x04,
  condition: 0x08,
  compact: 0x20,
  compound: 0x40,
  directory: 0x80,
};
/** Visual FoxPro 9 keeps a BINARY tag as a bit for each record. */
const BITMAP_SIGNATURE = 5;
/** Harbour alone puts the sizes of a header and of a page, 1024 and 512, in each tag's header. */
const HARBOUR_SIZES = { at: 16, value: 0x0200_0400 };
const NAME_LENGTH = 10;
const LONGEST_KEY = 240;

/** Tells from the first bytes of a FoxPro index whether its leaves are compressed. */
export function isCompactIndex(header: Buffer): boolean {
  return ((header[HEADER.optionsAt] ?? 0) & OPTIONS.compact) !== 0;
}

/** Tells from the first bytes of a FoxPro index whether it is a CDX, which holds several tags. */
export function isCompoundIndex(header: Buffer): boolean {
  return isCompactIndex(header) && (header[HEADER.optionsAt]! & OPTIONS.compound) !== 0;
}

function commonFacts(file: OpenFile, header: Buffer, name: string): Omit<Tag, 'key'> {
  const [keyLength, options] = [header.readUInt16LE(HEADER.keyLengthAt), header[HEADER.optionsAt]!];
  if (keyLength < 1 || keyLength > LONGEST_KEY) throw unreadableHeader(file);
  const root = header.readUInt32LE(HEADER.rootAt);
  return {
    ...PLAIN_TAG,
    name,
    header,
    keyLength,
    root,
    pageSize: FOX_PAGE,
    isUnique: (options & OPTIONS.unique) !== 0,
  };
}

function compactTag(file: OpenFile, position: number, name: string): Tag {
  const header = headerAt(file, position, COMPACT.size);
  const options = header[HEADER.optionsAt]!;
  const conditionAt = header.indexOf(0, COMPACT.textAt) + 1;
  const hasCondition = (options & OPTIONS.condition) !== 0 && conditionAt > 0;
  const collation = textAt(header, COMPACT.collationAt, 8).toString('latin1');
  const isUnreadable = header[HEADER.signatureAt] === BITMAP_SIGNATURE;
  const isCollated = collation !== '' && collation.toUpperCase() !== 'MACHINE';
  return {
    ...commonFacts(file, header, name),
    headerAt: position,
    key: textAt(header, COMPACT.textAt, COMPACT.textRoom),
    condition: textAt(header, conditionAt, hasCondition ? COMPACT.textRoom : 0),
    isCandidate: (options & OPTIONS.candidate) !== 0,
    isNullable: (options & OPTIONS.nullable) !== 0,
    isDescending: header[COMPACT.descendingAt] === 1,
    isUnreadable,
    collation: isCollated ? collation : undefined,
    isByHarbour: header.readUInt32LE(HARBOUR_SIZES.at) === HARBOUR_SIZES.value,
    whyUnsupported: isUnreadable ? 'is a BINARY one' : undefined,
  };
}

function optionsOf({ isUnique, isNullable, isCandidate, condition }: TagSpec): number {
  const flags = [
    isUnique && OPTIONS.unique,
    isNullable && OPTIONS.nullable,
    isCandidate && OPTIONS.candidate,
    condition.length > 0 && OPTIONS.condition,
  ];
  return flags.reduce<number>((all, flag) => all | Number(flag), 0);
}

/** A tag that is built again keeps its own header, without the list of free pages. */
function compactHeader(spec: TagSpec, kind: number): Buffer {
  if (spec.header) return Buffer.from(spec.header).fill(0, HEADER.freeListAt, HEADER.counterAt);
  const header = Buffer.alloc(COMPACT.size);
  header.writeUInt16LE(spec.keyLength, HEADER.keyLengthAt);
  header.set([optionsOf(spec) | OPTIONS.compact | kind, 1], HEADER.optionsAt);
  header.write(spec.collation ?? '', COMPACT.collationAt, 'latin1');
  header[COMPACT.descendingAt] = Number(spec.isDescending);
  header.writeUInt16LE(spec.key.length + 1, COMPACT.conditionStartAt);
  header.writeUInt16LE(spec.condition.length + 1, COMPACT.conditionSizeAt);
  header.writeUInt16LE(spec.key.length + 1, COMPACT.keySizeAt);
  Buffer.concat([spec.key, Buffer.of(0), spec.condition]).copy(header, COMPACT.textAt);
  return header;
}

function nextCounter(header: Buffer): Buffer {
  return word(header.readUInt32BE(HEADER.counterAt) + 1).reverse();
}

function compoundTags(file: OpenFile): Tag[] {
  const directory = compactTag(file, 0, 'list');
  const places: [string, number][] = [];
  try {
    const tree = new Tree(file, compactCodec(directory.keyLength, SPACE), directory.root, directory.name);
    const nameIn = (key: string): string => key.split('\0')[0]!.trim().toUpperCase();
    tree.walk({ visit: (key, position) => void places.push([nameIn(key), position]) });
  } catch (error) {
    throw error instanceof DamagedIndex ? unreadableHeader(file, 'its list of tags cannot be read') : error;
  }
  // Programs number the tags in the order in which they were made.
  return places.sort(([, a], [, b]) => a - b).map(([name, position]) => compactTag(file, position, name));
}

function compoundEditor({ sink, file, isAfresh }: EditStart): IndexEditor {
  const old = Buffer.concat([file?.read(0, COMPACT.size) ?? Buffer.alloc(0)], COMPACT.size);
  const end = isAfresh ? new FileEnd(COMPACT.size) : FileEnd.of(file!, FOX_PAGE);
  const places = new Map(isAfresh ? [] : compoundTags(file!).map(({ name, headerAt }) => [name, headerAt]));
  const allocate = (): number => end.take(FOX_PAGE);
  let [isTouched, hasOtherTags] = [isAfresh, isAfresh];
  const touch = (): void => {
    if (!isTouched) sink.write(HEADER.counterAt, nextCounter(old));
    isTouched = true;
  };
  const writeDirectory = (): void => {
    const keyLength = isAfresh ? NAME_LENGTH : old.readUInt16LE(HEADER.keyLengthAt);
    const entries = new KeyList(keyLength);
    for (const [name, position] of places) entries.add(name.padEnd(keyLength), position);
    const store = { codec: compactCodec(keyLength, SPACE), sink, allocate };
    const { root } = finish(buildTree(store, finish(sortedEntries(entries))));
    if (!isAfresh) return sink.write(HEADER.rootAt, word(root));
    const header = compactHeader(
      { ...PLAIN_TAG, name: '', key: Buffer.alloc(0), keyLength },
      OPTIONS.compound | OPTIONS.directory,
    );
    header.writeUInt32LE(root, HEADER.rootAt);
    nextCounter(old).copy(header, HEADER.counterAt);
    sink.write(0, header);
  };
  return {
    allocate,
    touch,
    setRoot: (tag, { root }) => sink.write(tag.headerAt + HEADER.rootAt, word(root)),
    place(spec) {
      touch();
      const tag = { ...spec, headerAt: end.take(COMPACT.size), root: 0, pageSize: FOX_PAGE };
      const header = compactHeader(spec, OPTIONS.compound);
      places.set(spec.name, tag.headerAt);
      hasOtherTags = true;
      return {
        tag,
        finish: ({ root }) => sink.write(tag.headerAt, Buffer.concat([word(root), header.subarray(4)])),
      };
    },
    remove({ name }) {
      touch();
      hasOtherTags = places.delete(name);
    },
    finish() {
      if (hasOtherTags) writeDirectory();
      return end.size;
    },
  };
}

function foxEncoding({ type, field, width }: KeyFacts, length: number | undefined): KeyEncoding {
  if (type === 'C') return textKeys(length ?? width);
  if (type === 'L') return LOGICAL_KEYS;
  if (type === 'T') return SORTABLE_MOMENTS;
  if (type === 'N' && (length ?? (field?.type === 'I' ? field.length : 8)) === 4)
    return sortableIntegers(4, 0);
  return field?.type === 'Y' ? sortableIntegers(8, field.decimals) : SORTABLE_DOUBLES;
}

/**
 * Gives the bytes to lock in a FoxPro index. dBASE has no such index, so under its scheme there is no telling whose
 * locks the index's own program takes.
 */
function foxLocks(_: OpenFile, scheme: LockSchemeName): ByteRange[] {
  return indexLocks(scheme === 'dbase' || scheme === 'tdbf' ? 'auto' : scheme);
}

/** This is FoxPro's compound index, which holds any number of tags. */
export const CDX: IndexFormat = {
  title: 'CDX',
  isCompound: true,
  storesDescending: false,
  takes: { condition: true, descending: true, candidate: true, nullable: true, collation: true },
  most: { keyLength: LONGEST_KEY, expression: 254, tags: Infinity },
  locks: foxLocks,
  readTags: compoundTags,
  codecOf: ({ keyLength }, filler) => compactCodec(keyLength, filler),
  encodingOf: (key, tag) => foxEncoding(key, tag && tag.keyLength - Number(tag.isNullable)),
  edit: compoundEditor,
};

/** This is FoxPro's index of one key with compressed leaves, as INDEX ... COMPACT makes it. */
export const COMPACT_IDX: IndexFormat = {
  ...CDX,
  title: 'compact IDX',
  isCompound: false,
  takes: { condition: true, descending: false, candidate: false, collation: true },
  readTags: (file) => [compactTag(file, 0, tagNameOf(file.path))],
  edit: singleKeyEditor({
    headerSize: COMPACT.size,
    pageSize: FOX_PAGE,
    rootAt: HEADER.rootAt,
    counter: { at: HEADER.counterAt, next: nextCounter },
    headerOf: (spec) => compactHeader(spec, 0),
  }),
};

function plainTags(file: OpenFile): Tag[] {
  const header = headerAt(file, 0, PLAIN.size);
  const hasCondition = (header[HEADER.optionsAt]! & OPTIONS.condition) !== 0;
  return [
    {
      ...commonFacts(file, header, tagNameOf(file.path)),
      key: textAt(header, PLAIN.keyAt, PLAIN.textRoom),
      condition: textAt(header, PLAIN.conditionAt, hasCondition ? PLAIN.textRoom : 0),
    },
  ];
}

function plainHeader(spec: TagSpec): Buffer {
  const header = Buffer.alloc(PLAIN.size).fill(0xff, HEADER.freeListAt, PLAIN.sizeAt);
  header.writeUInt16LE(spec.keyLength, HEADER.keyLengthAt);
  header.set([optionsOf(spec), spec.header?.[HEADER.signatureAt] ?? 0], HEADER.optionsAt);
  spec.key.copy(header, PLAIN.keyAt);
  spec.condition.copy(header, PLAIN.conditionAt);
  return header;
}

/** This is the index of one key that FoxBASE and FoxPro make without COMPACT. */
export const PLAIN_IDX: IndexFormat = {
  ...COMPACT_IDX,
  title: 'IDX',
  takes: { condition: true, descending: false, candidate: false },
  most: { keyLength: 100, expression: PLAIN.textRoom - 1, tags: 1 },
  readTags: plainTags,
  codecOf: ({ keyLength }) => wholeKeyCodec(keyLength, 1),
  edit: singleKeyEditor({
    headerSize: PLAIN.size,
    pageSize: FOX_PAGE,
    rootAt: HEADER.rootAt,
    sizeAt: PLAIN.sizeAt,
    headerOf: plainHeader,
  }),
};
