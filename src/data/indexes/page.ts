// Every index format is a tree of pages. A codec reads and writes the pages of one format.

/**
 * Holds one decoded page of an index. A key is a string with one character for each byte, so that `<` orders keys as
 * their bytes do. In a branch, `keys[i]` is the greatest key under `children[i]`, or in an NTX the entry that follows
 * it.
 */
export interface Page {
  /** This is the page's offset in the file, in bytes. */
  readonly address: number;
  keys: string[];
  /** Each key has its record number here. In a branch it is 0 if the format keeps none. */
  recnos: number[];
  /** A branch has the addresses of its children here. A leaf has undefined. */
  children: number[] | undefined;
  /** These are the page's neighbours on the same level, in formats that link them. 0 means none. */
  left: number;
  right: number;
  /**
   * Holds each key's bytes in the file, where a transform stands between them and `keys`. Programs differ in how they
   * write one value, so a key that has these is written back as it was.
   */
  stored?: readonly (string | undefined)[] | undefined;
}

/** Converts between a `Page` and its bytes in one format, and says how that format's trees are shaped. */
export interface PageCodec {
  readonly pageSize: number;
  /** True if a branch has a key for its last child too. The formats that do so also link their pages. */
  readonly keysLastChild: boolean;
  /** True if a branch's keys are entries in their own right, which no leaf repeats. */
  readonly hasEntriesInBranches: boolean;
  /** A page holds at most this many keys. For leaves that are compressed it is only an upper bound. */
  readonly capacity: { readonly leaf: number; readonly branch: number };
  /**
   * Gives how many of these entries, from the first on, fit in one leaf. Only formats that compress their leaves have
   * this.
   */
  readonly fitting?: (keys: readonly string[], recnos: readonly number[]) => number;
  /** Gives a fault in words in place of a page that makes no sense. Keys may be left empty if not `withKeys`. */
  decode(bytes: Buffer, address: number, withKeys: boolean): Page | string;
  encode(page: Page, isRoot: boolean): Buffer;
  /** Gives the part of a page that links it to its neighbours. A format whose pages are not linked lacks this. */
  readonly encodeLinks?: (page: Page) => { readonly offset: number; readonly bytes: Buffer };
}

/** Converts keys for the formats whose stored bytes do not sort in the order of the values. */
export interface KeyTransform {
  readonly sortable: (stored: string) => string;
  readonly stored: (sortable: string) => string;
}

/** Makes a page with no keys and no neighbours. */
export function emptyPage(address: number, isLeaf: boolean): Page {
  return { address, keys: [], recnos: [], children: isLeaf ? undefined : [], left: 0, right: 0 };
}

/** Gives a page's worth of zeros. They come from Node's pool, since a buffer of their own costs more than filling it. */
export function blankPage(size: number): Buffer {
  return Buffer.allocUnsafe(size).fill(0);
}

/** Words the fault that a codec gives for a page whose count of keys is impossible. */
export function tooManyKeys(count: number): string {
  return `claims ${count} keys, which is more than it can hold`;
}

/** Copies a key's characters from `start` on into `bytes` at offset `at`. */
export function putKey(key: string, bytes: Uint8Array, at: number, start = 0): void {
  for (let index = start; index < key.length; index++) bytes[at + index - start] = key.charCodeAt(index);
}

/** Wraps a codec so that it gives and takes keys whose bytes sort. */
export function withTransform(codec: PageCodec, transform: KeyTransform | undefined): PageCodec {
  if (!transform) return codec;
  const { fitting } = codec;
  return {
    ...codec,
    ...(fitting && { fitting: (keys, recnos) => fitting(keys.map(transform.stored), recnos) }),
    decode(bytes, address, withKeys) {
      const page = codec.decode(bytes, address, withKeys);
      if (typeof page === 'string' || !withKeys) return page;
      // A compressed leaf is measured by `keys`, so it must be written from them too.
      const stored = codec.fitting ? undefined : page.keys;
      return { ...page, stored, keys: page.keys.map(transform.sortable) };
    },
    encode(page, isRoot) {
      const keys = page.keys.map((key, index) => page.stored?.[index] ?? transform.stored(key));
      return codec.encode({ ...page, keys }, isRoot);
    },
  };
}
