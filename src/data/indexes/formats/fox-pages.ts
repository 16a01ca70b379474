// This file encodes the pages of FoxPro's indexes: plain ones, and the compact ones of CDX files, whose leaves are
// compressed.
import { blankPage, emptyPage, putKey, tooManyKeys, type Page, type PageCodec } from '../page.ts';

/** Every page of a FoxPro index has this many bytes. */
export const FOX_PAGE = 512;
const PAGE = { attributesAt: 0, countAt: 2, leftAt: 4, rightAt: 8, entriesAt: 12 };
const LEAF = {
  freeAt: 12,
  recnoMaskAt: 14,
  sharedMaskAt: 18,
  trailMaskAt: 19,
  recnoBitsAt: 20,
  sharedBitsAt: 21,
  trailBitsAt: 22,
  infoSizeAt: 23,
  entriesAt: 24,
};
const ATTRIBUTES = { root: 1, leaf: 2 };
const NO_PAGE = 0xffffffff;
const LEAF_ROOM = FOX_PAGE - LEAF.entriesAt;
const LEAST_INFO_SIZE = 3;

function pageFrom(bytes: Buffer, address: number): Page {
  const page = emptyPage(address, (bytes[PAGE.attributesAt]! & ATTRIBUTES.leaf) !== 0);
  const linkAt = (at: number): number => (bytes.readUInt32LE(at) === NO_PAGE ? 0 : bytes.readUInt32LE(at));
  return Object.assign(page, { left: linkAt(PAGE.leftAt), right: linkAt(PAGE.rightAt) });
}

function linksOf({ left, right }: Page): Buffer {
  const bytes = Buffer.alloc(PAGE.entriesAt - PAGE.leftAt);
  bytes.writeUInt32LE(left || NO_PAGE);
  bytes.writeUInt32LE(right || NO_PAGE, PAGE.rightAt - PAGE.leftAt);
  return bytes;
}

function bytesFor(page: Page, isRoot: boolean): Buffer {
  const { children, keys } = page;
  const bytes = blankPage(FOX_PAGE);
  bytes[PAGE.attributesAt] = (isRoot ? ATTRIBUTES.root : 0) | (children ? 0 : ATTRIBUTES.leaf);
  bytes.writeUInt16LE(keys.length, PAGE.countAt);
  linksOf(page).copy(bytes, PAGE.leftAt);
  return bytes;
}

/**
 * Gives the codec for pages that are not compressed. Each entry is a whole key and big-endian `numbers`: a record's or a
 * child's in a plain IDX, and both in the branch of a compact index.
 */
export function wholeKeyCodec(keyLength: number, numbers: 1 | 2): PageCodec {
  const size = keyLength + 4 * numbers;
  const most = Math.floor((FOX_PAGE - PAGE.entriesAt) / size);
  return {
    pageSize: FOX_PAGE,
    keysLastChild: true,
    hasEntriesInBranches: false,
    capacity: { leaf: most, branch: most },
    encodeLinks: (page) => ({ offset: PAGE.leftAt, bytes: linksOf(page) }),
    decode(bytes, address, withKeys) {
      const [page, count] = [pageFrom(bytes, address), bytes.readUInt16LE(PAGE.countAt)];
      if (count > most) return tooManyKeys(count);
      for (let at = PAGE.entriesAt; at < PAGE.entriesAt + count * size; at += size) {
        if (withKeys) page.keys.push(bytes.toString('latin1', at, at + keyLength));
        page.recnos.push(page.children && numbers === 1 ? 0 : bytes.readUInt32BE(at + keyLength));
        page.children?.push(bytes.readUInt32BE(at + size - 4));
      }
      return page;
    },
    encode(page, isRoot) {
      const bytes = bytesFor(page, isRoot);
      for (const [index, key] of page.keys.entries()) {
        const at = PAGE.entriesAt + index * size;
        putKey(key, bytes, at);
        bytes.writeUInt32BE(page.recnos[index]!, at + keyLength);
        if (page.children) bytes.writeUInt32BE(page.children[index]!, at + size - 4);
      }
      return bytes;
    },
  };
}

function bitsOf(value: number): number {
  return 32 - Math.clz32(value);
}

/**
 * A leaf's entries are packed numbers from its start: the record, the bytes shared with the key before, and the
 * bytes of padding. What is left of each key lies at the page's end, going backwards.
 */
class CompactLeaves {
  private readonly countBits: number;
  private readonly key: Buffer;

  constructor(
    private readonly keyLength: number,
    private readonly filler: number,
  ) {
    this.countBits = bitsOf(keyLength);
    this.key = Buffer.alloc(keyLength);
  }

  readonly fitting = (keys: readonly string[], recnos: readonly number[]): number => {
    let [highest, keyBytes, before] = [0, 0, ''];
    for (let index = 0; index < keys.length; index++) {
      const content = this.contentOf(keys[index]!);
      keyBytes += content.length - sharedBy(before, content);
      highest = Math.max(highest, recnos[index]!);
      if (keyBytes + (index + 1) * this.infoSizeFor(highest) > LEAF_ROOM) return index;
      before = content;
    }
    return keys.length;
  };

  decode(bytes: Buffer, page: Page, withKeys: boolean): Page | string {
    const { keyLength, filler, key } = this;
    const [count, size] = [bytes.readUInt16LE(PAGE.countAt), bytes[LEAF.infoSizeAt]!];
    if (count === 0) return page;
    if (size < 1 || size > 6 || count * size > LEAF_ROOM) return tooManyKeys(count);
    const [recnoUnit, sharedUnit] = [2 ** bytes[LEAF.recnoBitsAt]!, 2 ** bytes[LEAF.sharedBitsAt]!];
    for (let index = 0, end = FOX_PAGE; index < count; index++) {
      const info = bytes.readUIntLE(LEAF.entriesAt + index * size, size);
      const counts = Math.floor(info / recnoUnit);
      page.recnos.push(info - counts * recnoUnit);
      if (!withKeys) continue;
      const [shared, trail] = [
        counts & bytes[LEAF.sharedMaskAt]!,
        (counts / sharedUnit) & bytes[LEAF.trailMaskAt]!,
      ];
      const own = keyLength - shared - trail;
      end -= own;
      if (own < 0 || end < LEAF.entriesAt + count * size) return 'holds keys that do not fit it';
      for (let at = 0; at < own; at++) key[shared + at] = bytes[end + at]!;
      for (let at = keyLength - trail; at < keyLength; at++) key[at] = filler;
      page.keys.push(key.toString('latin1'));
    }
    return page;
  }

  encode({ keys, recnos }: Page, bytes: Buffer): Buffer {
    const { countBits, keyLength } = this;
    const size = this.infoSizeFor(Math.max(0, ...recnos));
    const recnoBits = Math.min(32, 8 * size - 2 * countBits);
    // Bits that a record number cannot use go to the two counts, so that the three always fill their bytes.
    const sharedBits = (8 * size - recnoBits) >> 1;
    let [end, before] = [FOX_PAGE, ''];
    for (const [index, key] of keys.entries()) {
      const content = this.contentOf(key);
      const shared = sharedBy(before, content);
      const counts = shared + ((keyLength - content.length) << sharedBits);
      bytes.writeUIntLE(recnos[index]! + counts * 2 ** recnoBits, LEAF.entriesAt + index * size, size);
      putKey(content, bytes, (end -= content.length - shared), shared);
      before = content;
    }
    bytes.writeUInt16LE(end - LEAF.entriesAt - keys.length * size, LEAF.freeAt);
    bytes.writeUInt32LE(2 ** recnoBits - 1, LEAF.recnoMaskAt);
    bytes.set(
      [2 ** sharedBits - 1, 2 ** sharedBits - 1, recnoBits, sharedBits, sharedBits, size],
      LEAF.sharedMaskAt,
    );
    return bytes;
  }

  private infoSizeFor(highestRecno: number): number {
    return Math.max(LEAST_INFO_SIZE, (bitsOf(highestRecno) + 2 * this.countBits + 7) >> 3);
  }

  private contentOf(key: string): string {
    let end = key.length;
    while (end > 0 && key.charCodeAt(end - 1) === this.filler) end--;
    return end === key.length ? key : key.slice(0, end);
  }
}

function sharedBy(a: string, b: string): number {
  const most = Math.min(a.length, b.length);
  let count = 0;
  while (count < most && a.charCodeAt(count) === b.charCodeAt(count)) count++;
  return count;
}

/** Gives the codec for a CDX tag or a compact IDX. Its leaves leave out each key's trailing `filler` bytes. */
export function compactCodec(keyLength: number, filler: number): PageCodec {
  const branches = wholeKeyCodec(keyLength, 2);
  const leaves = new CompactLeaves(keyLength, filler);
  return {
    ...branches,
    capacity: { leaf: Math.floor(LEAF_ROOM / LEAST_INFO_SIZE), branch: branches.capacity.branch },
    fitting: leaves.fitting,
    decode(bytes, address, withKeys) {
      const page = pageFrom(bytes, address);
      return page.children ? branches.decode(bytes, address, withKeys) : leaves.decode(bytes, page, withKeys);
    },
    encode: (page, isRoot) =>
      page.children ? branches.encode(page, isRoot) : leaves.encode(page, bytesFor(page, isRoot)),
  };
}
