// What every index format comes down to: a tree of pages. A codec reads and writes one format's pages.

/**
 * A key is held as a string with one character for each byte, so that `<` orders keys as their bytes do.
 * In a branch, `keys[i]` is the greatest key under `children[i]`, or in an NTX the entry that follows it.
 */
export interface Page {
  /** Its position in the file, in bytes. */
  readonly address: number;
  keys: string[];
  /** In a branch, 0 where the format keeps none. */
  recnos: number[];
  /** Undefined for a leaf. */
  children: number[] | undefined;
  /** Its neighbours on the same level, where the format links them. 0 for none. */
  left: number;
  right: number;
  /**
   * Each key's bytes in the file, where a transform stands between them and `keys`. Programs differ in how they write
   * one value, so a key that has these is written back as it was.
   */
  stored?: readonly (string | undefined)[] | undefined;
}

export interface PageCodec {
  readonly pageSize: number;
  /** Whether a branch has a key for its last child too. The formats that do also link their pages. */
  readonly keysLastChild: boolean;
  /** Whether a branch's keys are entries in their own right, which no leaf repeats. */
  readonly hasEntriesInBranches: boolean;
  /** The most keys in a page. For leaves that are compressed it is only an upper bound. */
  readonly capacity: { readonly leaf: number; readonly branch: number };
  /** For compressed leaves: how many of these entries, from the first on, fit in one. */
  readonly fitting?: (keys: readonly string[], recnos: readonly number[]) => number;
  /** Gives a fault in words in place of a page that makes no sense. Keys may be left empty if not `withKeys`. */
  decode(bytes: Buffer, address: number, withKeys: boolean): Page | string;
  encode(page: Page, isRoot: boolean): Buffer;
  /** Gives the part of a page that links it to its neighbours. A format whose pages are not linked lacks this. */
  readonly encodeLinks?: (page: Page) => { readonly offset: number; readonly bytes: Buffer };
}

/** For formats whose keys, as they are stored, do not order as their bytes do. */
export interface KeyTransform {
  readonly sortable: (stored: string) => string;
  readonly stored: (sortable: string) => string;
}

export function emptyPage(address: number, isLeaf: boolean): Page {
  return { address, keys: [], recnos: [], children: isLeaf ? undefined : [], left: 0, right: 0 };
}

export function tooManyKeys(count: number): string {
  return `claims ${count} keys, which is more than it can hold`;
}

export function putKey(key: string, bytes: Uint8Array, at: number, start = 0, end = key.length): void {
  for (let index = start; index < end; index++) bytes[at + index - start] = key.charCodeAt(index);
}

/** The same codec, giving and taking keys in their sortable form. */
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
