// This file holds what dBASE's NDX and MDX share: the start of a tag's header, and the layout of a page.
import type { OpenFile } from '../../../base/files/open-file.ts';
import { textAt, unreadableHeader, type Tag, type TagSpec } from '../index-format.ts';
import { blankPage, emptyPage, putKey, tooManyKeys, type PageCodec } from '../page.ts';

/** Page pointers count in units of this many bytes. */
export const DBASE_UNIT = 512;
/** A key of an NDX or MDX has at most this many bytes. */
export const DBASE_LONGEST_KEY = 100;
/** Gives the offsets in a tag's header. `textRoom` is the number of bytes that an expression may take. */
export const TAG = {
  rootAt: 0,
  keyLengthAt: 12,
  mostKeysAt: 14,
  isDoubleAt: 16,
  itemSizeAt: 18,
  uniqueAt: 23,
  keyAt: 24,
  textRoom: 220,
};

/**
 * Gives the offsets of a page's items. An item is a child's pointer, a record number and a key. MDX has one number for
 * both of the first two.
 */
export interface ItemLayout {
  readonly firstAt: number;
  readonly recnoAt: number;
  readonly keyAt: number;
}

function itemSizeOf(keyLength: number, { keyAt }: ItemLayout): number {
  return (keyAt + keyLength + 3) & ~3;
}

/** After the last item there must be room for one more pointer. */
function roomFor(size: number, pageSize: number, { firstAt }: ItemLayout): number {
  return Math.floor((pageSize - firstAt - 4) / size);
}

/** Reads the parts of a tag's header that NDX and MDX share, and throws if its sizes make no sense. */
export function tagFacts(
  file: OpenFile,
  header: Buffer,
  pageSize: number,
  item: ItemLayout,
): Pick<Tag, 'header' | 'key' | 'keyLength' | 'root' | 'pageSize'> {
  const [keyLength, size] = [header.readUInt16LE(TAG.keyLengthAt), header.readUInt16LE(TAG.itemSizeAt)];
  if (keyLength < 1 || size < item.keyAt + keyLength || roomFor(size, pageSize, item) < 3)
    throw unreadableHeader(file);
  return {
    header,
    keyLength,
    pageSize,
    key: textAt(header, TAG.keyAt, TAG.textRoom),
    root: header.readUInt32LE(TAG.rootAt) * DBASE_UNIT,
  };
}

/** Makes the header of a new tag, with the parts that NDX and MDX share filled in. */
export function newTagHeader({ keyLength, key }: TagSpec, pageSize: number, item: ItemLayout): Buffer {
  const header = Buffer.alloc(pageSize);
  const size = itemSizeOf(keyLength, item);
  header.writeUInt16LE(keyLength, TAG.keyLengthAt);
  header.writeUInt16LE(roomFor(size, pageSize, item), TAG.mostKeysAt);
  header.writeUInt16LE(size, TAG.itemSizeAt);
  key.copy(header, TAG.keyAt);
  return header;
}

/** Gives the codec for the pages of an NDX or MDX tag. */
export function dbaseCodec({ keyLength, pageSize, header }: Tag, item: ItemLayout): PageCodec {
  const size = header?.readUInt16LE(TAG.itemSizeAt) ?? itemSizeOf(keyLength, item);
  const room = roomFor(size, pageSize, item);
  const most = Math.max(3, Math.min(room, header?.readUInt16LE(TAG.mostKeysAt) ?? room));
  const itemAt = (index: number): number => item.firstAt + index * size;
  return {
    pageSize,
    keysLastChild: false,
    hasEntriesInBranches: false,
    // Some programs count a branch's last pointer as a key.
    capacity: { leaf: most, branch: most - 1 },
    decode(bytes, address, withKeys) {
      const count = bytes.readUInt32LE(0);
      if (count > room) return tooManyKeys(count);
      // Where records and children share a place, only a branch has a number after its last key.
      const page = emptyPage(address, bytes.readUInt32LE(itemAt(item.recnoAt === 0 ? count : 0)) === 0);
      for (let index = 0, at = itemAt(0); index < count; index++, at += size) {
        page.children?.push(bytes.readUInt32LE(at) * DBASE_UNIT);
        page.recnos.push(page.children ? 0 : bytes.readUInt32LE(at + item.recnoAt));
        if (withKeys) page.keys.push(bytes.toString('latin1', at + item.keyAt, at + item.keyAt + keyLength));
      }
      page.children?.push(bytes.readUInt32LE(itemAt(count)) * DBASE_UNIT);
      return page;
    },
    encode({ keys, recnos, children }) {
      const bytes = blankPage(pageSize);
      bytes.writeUInt32LE(keys.length);
      for (const [index, key] of keys.entries()) {
        if (!children) bytes.writeUInt32LE(recnos[index]!, itemAt(index) + item.recnoAt);
        putKey(key, bytes, itemAt(index) + item.keyAt);
      }
      for (const [index, child] of children?.entries() ?? [])
        bytes.writeUInt32LE(child / DBASE_UNIT, itemAt(index));
      return bytes;
    },
  };
}
