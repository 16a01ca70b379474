// This file reads and writes Clipper's NTX. It is a classic B-tree, whose branches hold entries too.
import type { OpenFile } from '../../../base/files/open-file.ts';
import { indexLocks } from '../../locks/schemes.ts';
import {
  headerAt,
  textAt,
  unreadableHeader,
  word,
  type IndexFormat,
  type Tag,
  type TagSpec,
} from '../index-format.ts';
import { DIGIT_DATES, digitNumbers, LOGICAL_KEYS, textKeys } from '../key-encodings.ts';
import { blankPage, emptyPage, putKey, tooManyKeys, type PageCodec } from '../page.ts';
import { PLAIN_TAG, singleKeyEditor, tagNameOf } from './single-key.ts';

const PAGE_SIZE = 1024;
const HEADER = {
  flagsAt: 0, counterAt: 2, rootAt: 4, freeListAt: 8, itemSizeAt: 12, keyLengthAt: 14, decimalsAt: 16, mostKeysAt: 18,
  halfAt: 20, keyAt: 22, uniqueAt: 278, descendingAt: 280, conditionAt: 282, textRoom: 256,
}; // prettier-ignore
const FLAGS = { usual: 0x06, condition: 0x01, custom: 0x20, harbourOnly: 0x8600 };
/** A page is a count, then an offset for each item. An item is a child, a record and a key. */
const ITEM = { offsetsAt: 2, recnoAt: 4, keyAt: 8 };
const LONGEST_KEY = 256;
/** Clipper gives a calculated number this many places before its decimals. */
const WHOLE_DIGITS = 10;

function mostKeysFor(keyLength: number): number {
  return (Math.floor((PAGE_SIZE - ITEM.offsetsAt) / (keyLength + ITEM.keyAt + 2)) - 1) & ~1;
}

function readTags(file: OpenFile): Tag[] {
  const header = headerAt(file, 0, PAGE_SIZE);
  const [flags, keyLength, most] = [HEADER.flagsAt, HEADER.keyLengthAt, HEADER.mostKeysAt].map((at) =>
    header.readUInt16LE(at),
  ) as [number, number, number];
  if (flags & FLAGS.harbourOnly)
    throw unreadableHeader(file, "it is one of Harbour's own kinds, which is not read here");
  const isSound =
    keyLength > 0 &&
    keyLength <= LONGEST_KEY &&
    header.readUInt16LE(HEADER.itemSizeAt) === keyLength + ITEM.keyAt;
  if (!isSound || most < 2 || most > mostKeysFor(keyLength) + 1) throw unreadableHeader(file);
  const isUsual = (flags & FLAGS.usual) === FLAGS.usual;
  return [
    {
      ...PLAIN_TAG,
      name: tagNameOf(file.path),
      header,
      keyLength,
      root: header.readUInt32LE(HEADER.rootAt),
      pageSize: PAGE_SIZE,
      decimals: header.readUInt16LE(HEADER.decimalsAt),
      key: textAt(header, HEADER.keyAt, HEADER.textRoom),
      // Summer '87 sets the same flag with no condition, and leaves junk where later versions keep theirs.
      condition: textAt(header, HEADER.conditionAt, isUsual && flags & FLAGS.condition ? HEADER.textRoom : 0),
      isUnique: header[HEADER.uniqueAt] === 1,
      isDescending: isUsual && header[HEADER.descendingAt] === 1,
      whyUnsupported: flags & FLAGS.custom ? 'is a custom one, whose keys its program chooses' : undefined,
    },
  ];
}

function headerOf(spec: TagSpec): Buffer {
  if (spec.header) return Buffer.from(spec.header).fill(0, HEADER.freeListAt, HEADER.itemSizeAt);
  const header = Buffer.alloc(PAGE_SIZE);
  const most = mostKeysFor(spec.keyLength);
  header.writeUInt16LE(FLAGS.usual | (spec.condition.length > 0 ? FLAGS.condition : 0), HEADER.flagsAt);
  const sizes = [spec.keyLength + ITEM.keyAt, spec.keyLength, spec.decimals, most, most / 2];
  for (const [index, value] of sizes.entries()) header.writeUInt16LE(value, HEADER.itemSizeAt + 2 * index);
  spec.key.copy(header, HEADER.keyAt);
  spec.condition.copy(header, HEADER.conditionAt);
  header[HEADER.uniqueAt] = Number(spec.isUnique);
  header[HEADER.descendingAt] = Number(spec.isDescending);
  return header;
}

function codecOf({ keyLength, header }: Tag): PageCodec {
  const most = header?.readUInt16LE(HEADER.mostKeysAt) ?? mostKeysFor(keyLength);
  const size = keyLength + ITEM.keyAt;
  const itemAt = (index: number): number => ITEM.offsetsAt + 2 * (most + 1) + index * size;
  return {
    pageSize: PAGE_SIZE,
    keysLastChild: false,
    hasEntriesInBranches: true,
    capacity: { leaf: most, branch: most },
    decode(bytes, address, withKeys) {
      const count = bytes.readUInt16LE(0);
      if (count > most) return tooManyKeys(count);
      const items = Array.from({ length: count + 1 }, (_, index) =>
        bytes.readUInt16LE(ITEM.offsetsAt + 2 * index),
      );
      if (items.some((at, index) => at + (index < count ? size : 4) > PAGE_SIZE))
        return 'points outside itself';
      const page = emptyPage(address, bytes.readUInt32LE(items[0]) === 0);
      for (const [index, at] of items.entries()) {
        page.children?.push(bytes.readUInt32LE(at));
        if (index < count) page.recnos.push(bytes.readUInt32LE(at + ITEM.recnoAt));
        if (index < count && withKeys) page.keys.push(bytes.toString('latin1', at + ITEM.keyAt, at + size));
      }
      return page;
    },
    encode({ keys, recnos, children }) {
      const bytes = blankPage(PAGE_SIZE);
      const view = new DataView(bytes.buffer, bytes.byteOffset, PAGE_SIZE);
      view.setUint16(0, keys.length, true);
      for (let index = 0; index <= most; index++) {
        view.setUint16(ITEM.offsetsAt + 2 * index, itemAt(index), true);
        if (children) bytes.writeUInt32LE(children[index] ?? 0, itemAt(index));
        // The item after the last key is only a pointer, and a header may leave no room for more of it.
        if (index >= keys.length) continue;
        view.setUint32(itemAt(index) + ITEM.recnoAt, recnos[index]!, true);
        putKey(keys[index]!, bytes, itemAt(index) + ITEM.keyAt);
      }
      return bytes;
    },
  };
}

/** This is Clipper's index, which holds one key. */
export const NTX: IndexFormat = {
  title: 'NTX',
  isCompound: false,
  storesDescending: true,
  hasAsciiCase: true,
  takes: { condition: true, descending: true, candidate: false },
  most: { keyLength: LONGEST_KEY, expression: HEADER.textRoom - 1, tags: 1 },
  locks: (_, scheme) => indexLocks(scheme, 'clipper'),
  readTags,
  codecOf,
  encodingOf({ type, field, width, decimals = 2 }, tag) {
    if (type === 'C') return textKeys(tag?.keyLength ?? width);
    if (type !== 'N') return { D: DIGIT_DATES, L: LOGICAL_KEYS, T: undefined }[type];
    const length =
      field && 'NF'.includes(field.type) ? field.length : WHOLE_DIGITS + Math.sign(decimals) + decimals;
    return digitNumbers(tag?.keyLength ?? length, tag?.decimals ?? decimals);
  },
  edit: singleKeyEditor({
    headerSize: PAGE_SIZE,
    pageSize: PAGE_SIZE,
    rootAt: HEADER.rootAt,
    counter: {
      at: HEADER.counterAt,
      next: (header) => word(header.readUInt16LE(HEADER.counterAt) + 1, 2),
    },
    headerOf,
  }),
};
