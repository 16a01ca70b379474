// This file reads and writes the MDX of dBASE IV to 7. It starts with a table of tags, each of which points at a header
// like an NDX's.
import { stemOf } from '../../../base/files/find-file.ts';
import type { OpenFile } from '../../../base/files/open-file.ts';
import { putDbase7Milliseconds } from '../../field-types/dates.ts';
import { indexLocks } from '../../locks/schemes.ts';
import { datePart } from '../../writing/header-facts.ts';
import { bcdNumbers } from '../bcd-numbers.ts';
import {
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
  type TreeEnds,
} from '../index-format.ts';
import {
  plainDates,
  SORTABLE_DOUBLES,
  sortableIntegers,
  textKeys,
  type KeyEncoding,
  type KeyFacts,
} from '../key-encodings.ts';
import { DBASE_LONGEST_KEY, DBASE_UNIT, dbaseCodec, newTagHeader, TAG, tagFacts } from './dbase-pages.ts';
import { PLAIN_TAG, tagNameOf } from './single-key.ts';

const FILE = {
  madeAt: 1,
  nameAt: 4,
  blockUnitsAt: 20,
  blockSizeAt: 22,
  productionAt: 24,
  slotCountAt: 25,
  slotSizeAt: 26,
  tagCountAt: 28,
  languageAt: 31,
  sizeAt: 32,
  freeListAt: 36,
  changedAt: 44,
  slotsAt: 512,
};
/** Slot 0 is the root of a tree of the names. After a slot's name come a format, three links, a 2 and the key's type. */
const LEVELS = {
  4: { version: 2, slotSize: 32, nameRoom: 11, blockSize: 1024 },
  7: { version: 3, slotSize: 43, nameRoom: 33, blockSize: 1024 },
};
/** The TDbf library pads the slots of level 7 to this. */
const PADDED_SLOT = 48;
const SLOT = { count: 48, nameAt: 4, format: 0, left: 1, right: 2, parent: 3, marker: 4, type: 5 };
const MDX_TAG = {
  size: 1024,
  formatAt: 8,
  typeAt: 9,
  counterAt: 20,
  hasConditionAt: 245,
  hasKeysAt: 246,
  firstLeafAt: 248,
  lastLeafAt: 252,
  conditionAt: 762,
};
const FORMATS = { descending: 0x08, usual: 0x10, distinct: 0x20, unique: 0x40 };
const UNIQUE_BYTES = { unique: 0x40, distinct: 0x21 };
const ITEM = { firstAt: 8, recnoAt: 0, keyAt: 4 };
const BLANK_DATE_KEY = 1e300;

type Level = (typeof LEVELS)[4];

function levelOf(file: OpenFile): Level {
  const head = headerAt(file, 0, FILE.slotsAt);
  const slotSize = head[FILE.slotSizeAt]!;
  const level = Object.values(LEVELS).find(
    (one) => one.slotSize === (slotSize === PADDED_SLOT ? 43 : slotSize),
  );
  const blockSize = head.readUInt16LE(FILE.blockUnitsAt) * DBASE_UNIT;
  if (
    !level ||
    blockSize < MDX_TAG.size ||
    blockSize > 64 * DBASE_UNIT ||
    head.readUInt16LE(FILE.tagCountAt) >= SLOT.count
  )
    throw unreadableHeader(file);
  return { ...level, slotSize, blockSize };
}

function readTags(file: OpenFile): Tag[] {
  const { slotSize, nameRoom, blockSize } = levelOf(file);
  return Array.from({ length: headerAt(file, FILE.tagCountAt, 2).readUInt16LE() }, (_, index) => {
    const slot = headerAt(file, FILE.slotsAt + (index + 1) * slotSize, slotSize);
    const position = slot.readUInt32LE() * DBASE_UNIT;
    const header = headerAt(file, position, MDX_TAG.size);
    const format = header[MDX_TAG.formatAt]!;
    return {
      ...PLAIN_TAG,
      ...tagFacts(file, header, blockSize, ITEM),
      name: textAt(slot, SLOT.nameAt, nameRoom).toString('latin1').toUpperCase(),
      headerAt: position,
      condition: textAt(header, MDX_TAG.conditionAt, header[MDX_TAG.hasConditionAt] === 1 ? TAG.textRoom : 0),
      isCandidate: (format & FORMATS.distinct) !== 0,
      isUnique: (format & FORMATS.unique) !== 0 && (format & FORMATS.distinct) === 0,
      isDescending: (format & FORMATS.descending) !== 0,
      keyType: String.fromCharCode(header[MDX_TAG.typeAt]!),
    };
  });
}

function tagHeader(spec: TagSpec, blockSize: number): Buffer {
  if (spec.header) return Buffer.concat([spec.header], blockSize);
  const { isDescending, isUnique, isCandidate, keyType, condition } = spec;
  const header = newTagHeader(spec, blockSize, ITEM);
  header[MDX_TAG.formatAt] =
    FORMATS.usual |
    (isDescending ? FORMATS.descending : 0) |
    (isUnique || isCandidate ? FORMATS.unique : 0) |
    (isCandidate ? FORMATS.distinct : 0);
  header.write(keyType, MDX_TAG.typeAt, 'latin1');
  header[TAG.isDoubleAt] = Number(keyType === 'D');
  header[TAG.uniqueAt] = isCandidate ? UNIQUE_BYTES.distinct : isUnique ? UNIQUE_BYTES.unique : 0;
  header[MDX_TAG.hasConditionAt] = Number(condition.length > 0);
  condition.copy(header, MDX_TAG.conditionAt);
  return header;
}

/** Builds the table of slots, with the links that make a search tree of their names. */
function slotTable(tags: readonly Tag[], { slotSize, nameRoom }: Level): Buffer {
  const table = Buffer.alloc(SLOT.count * slotSize);
  const at = (slot: number, part: number): number => slot * slotSize + SLOT.nameAt + nameRoom + part;
  for (const [index, { name, headerAt: position, keyType }] of tags.entries()) {
    const slot = index + 1;
    table.writeUInt32LE(position / DBASE_UNIT, slot * slotSize);
    table.write(name, slot * slotSize + SLOT.nameAt, 'latin1');
    let [parent, side] = [0, SLOT.right];
    while (table[at(parent, side)] !== 0) {
      parent = table[at(parent, side)]!;
      side = name < tags[parent - 1]!.name ? SLOT.left : SLOT.right;
    }
    table[at(parent, side)] = slot;
    table.set([FORMATS.usual, 0, 0, parent, 2, keyType.charCodeAt(0)], at(slot, SLOT.format));
  }
  return table;
}

function fileHeader({ file, path, table }: EditStart, level: Level): Buffer {
  if (file) return headerAt(file, 0, FILE.slotsAt).fill(0, FILE.freeListAt, FILE.changedAt);
  const header = Buffer.alloc(FILE.slotsAt);
  header[0] = level.version;
  for (const at of [FILE.madeAt, FILE.changedAt]) datePart(table.header).bytes.copy(header, at);
  header.write(stemOf(table.path).toUpperCase().slice(0, 15), FILE.nameAt, 'latin1');
  header.writeUInt16LE(level.blockSize / DBASE_UNIT, FILE.blockUnitsAt);
  header.writeUInt16LE(level.blockSize, FILE.blockSizeAt);
  header.set(
    [Number(tagNameOf(path) === tagNameOf(table.path)), SLOT.count, level.slotSize],
    FILE.productionAt,
  );
  header[FILE.languageAt] = table.header.codePageMark;
  return header;
}

function editor(start: EditStart): IndexEditor {
  const { sink, file, isAfresh, table } = start;
  const level = file ? levelOf(file) : LEVELS[table.header.dialect.layout.name === 'dBASE 7' ? 7 : 4];
  const { blockSize, slotSize } = level;
  const head = fileHeader(start, level);
  const firstBlock = Math.ceil((FILE.slotsAt + SLOT.count * slotSize) / blockSize) * blockSize;
  const end = isAfresh
    ? new FileEnd(firstBlock)
    : FileEnd.of(file!, DBASE_UNIT, head.readUInt32LE(FILE.sizeAt) * DBASE_UNIT);
  let tags = isAfresh ? [] : readTags(file!);
  let hasOtherTags = isAfresh;
  const counterOf = ({ header }: TagSpec): Buffer => word((header?.[MDX_TAG.counterAt] ?? 0) + 1, 1);
  /** Only some writers keep the first and last leaf. Where they are kept, they must be right. */
  const endsOf = ({ header }: TagSpec, ends: TreeEnds): [number, Buffer][] => [
    [TAG.rootAt, word(ends.root / DBASE_UNIT)],
    [MDX_TAG.hasKeysAt, Buffer.of(1)],
    ...(['firstLeaf', 'lastLeaf'] as const)
      .filter((leaf) => header?.readUInt32LE(MDX_TAG[`${leaf}At`]))
      .map((leaf): [number, Buffer] => [MDX_TAG[`${leaf}At`], word(ends[leaf] / DBASE_UNIT)]),
  ];
  return {
    allocate: () => end.take(blockSize),
    touch: (tag) => sink.write(tag.headerAt + MDX_TAG.counterAt, counterOf(tag)),
    setRoot: (tag, ends) => endsOf(tag, ends).forEach(([at, bytes]) => sink.write(tag.headerAt + at, bytes)),
    place(spec) {
      const tag = { ...spec, headerAt: end.take(blockSize), root: 0, pageSize: blockSize };
      const header = tagHeader(spec, blockSize);
      const index = tags.findIndex(({ name }) => name === spec.name);
      tags = index < 0 ? [...tags, tag] : tags.with(index, tag);
      hasOtherTags = true;
      const finish = (ends: TreeEnds): void => {
        for (const [at, bytes] of [...endsOf(spec, ends), [MDX_TAG.counterAt, counterOf(spec)] as const])
          bytes.copy(header, at);
        sink.write(tag.headerAt, header);
      };
      return { tag, finish };
    },
    remove({ name }) {
      tags = tags.filter((tag) => tag.name !== name);
      hasOtherTags = true;
    },
    finish() {
      head.writeUInt16LE(tags.length, FILE.tagCountAt);
      head.writeUInt32LE(end.size / DBASE_UNIT, FILE.sizeAt);
      if (isAfresh) sink.write(0, head);
      else sink.write(FILE.tagCountAt, head.subarray(FILE.tagCountAt, FILE.freeListAt));
      if (hasOtherTags)
        sink.write(
          FILE.slotsAt,
          Buffer.concat([slotTable(tags, level)], isAfresh ? firstBlock - FILE.slotsAt : undefined),
        );
      return end.size;
    },
  };
}

/** dBASE 7's binary types are keys just as they lie in the record, where their bytes sort. */
function binaryEncoding(keyType: string): KeyEncoding | undefined {
  if (keyType === 'I' || keyType === '+') return { ...sortableIntegers(4, 0), keyType };
  if (keyType === 'O') return { ...SORTABLE_DOUBLES, keyType };
  const key = (moment: unknown): string => {
    const bytes = Buffer.alloc(8);
    if (moment !== 0) putDbase7Milliseconds(Number(moment), bytes);
    return bytes.toString('latin1');
  };
  return keyType === '@' ? { length: 8, filler: 0, keyType, key } : undefined;
}

/** dBASE sets this flag for a tag of numbers too, and TDbf only for one of text. */
function isMadeByTdbf(tag: TagSpec | undefined): boolean {
  return tag?.header !== undefined && (tag.header[MDX_TAG.formatAt]! & FORMATS.usual) === 0;
}

function encodingOf(key: KeyFacts, tag: TagSpec | undefined): KeyEncoding | undefined {
  const { type, width } = key;
  const keyType = tag?.keyType.replace('F', 'N') ?? type;
  if (keyType !== type) return type === (keyType === '@' ? 'T' : 'N') ? binaryEncoding(keyType) : undefined;
  if (type === 'C') return textKeys(tag?.keyLength ?? width);
  if (type === 'N') return bcdNumbers(key, isMadeByTdbf(tag));
  return type === 'D' ? plainDates(BLANK_DATE_KEY) : undefined;
}

/** This is the compound index of dBASE IV to 7, which holds up to 47 tags. */
export const MDX: IndexFormat = {
  title: 'MDX',
  isCompound: true,
  storesDescending: true,
  takes: { condition: true, descending: true, candidate: true },
  most: { keyLength: DBASE_LONGEST_KEY, expression: TAG.textRoom - 1, tags: SLOT.count - 1 },
  locks: (_, scheme) => indexLocks(scheme, 'dbase'),
  readTags,
  codecOf: (tag) => dbaseCodec(tag, ITEM),
  encodingOf,
  edit: editor,
};
