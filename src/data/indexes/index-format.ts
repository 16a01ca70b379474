// This file says what an index format must provide. The formats are listed in formats/index.ts.
import type { OpenFile } from '../../base/files/open-file.ts';
import type { ByteSink } from '../../base/files/sink-buffer.ts';
import { PlacedError } from '../../base/user-error.ts';
import type { Header } from '../header.ts';
import type { LockSchemeName } from '../locks/schemes.ts';
import type { ByteRange } from '../locks/system-locks.ts';
import type { KeyEncoding, KeyFacts } from './key-encodings.ts';
import type { PageCodec } from './page.ts';

/** Describes one order in an index file. A single-key file has one, named after the file. */
export interface TagSpec {
  readonly name: string;
  /** Expressions are bytes in the table's code page. The condition is empty where there is none. */
  readonly key: Buffer;
  readonly condition: Buffer;
  /** True for xBase's UNIQUE, which lists only one of the records that share a key. */
  readonly isUnique: boolean;
  /** True for a primary, candidate or distinct tag, in which no two records may share a key. */
  readonly isCandidate: boolean;
  readonly isDescending: boolean;
  /** Each key starts with a byte that tells NULL from a value. `keyLength` counts it. */
  readonly isNullable: boolean;
  readonly keyLength: number;
  /** Only NTX keeps decimals, and only MDX and NDX the type's letter. */
  readonly decimals: number;
  readonly keyType: string;
  /** This is the FoxPro collation that the header names, unless that is nothing or MACHINE. */
  readonly collation?: string | undefined;
  /** True if the header shows that Harbour made the tag. */
  readonly isByHarbour?: boolean | undefined;
  /** This is the tag's header as its own program wrote it, which is kept when the tag is built again. */
  readonly header?: Buffer | undefined;
  /** Says why the tag's keys cannot be computed here, as far as the header tells. A message puts it after "The tag". */
  readonly whyUnsupported?: string | undefined;
  /** True if the tag is not a tree of keys at all. */
  readonly isUnreadable?: boolean | undefined;
}

/** Describes a tag that has a place in a file. `headerAt` and `root` are offsets in bytes. */
export interface Tag extends TagSpec {
  readonly headerAt: number;
  readonly root: number;
  readonly pageSize: number;
}

/** Changes one index file. It writes no place in the file twice. */
export interface IndexEditor {
  /** Gives the address of a new page, past the end of the file. */
  allocate(): number;
  /** Raises the counter by which other programs notice a change. Call it before the tag's pages are written. */
  touch(tag: Tag): void;
  /** Records the root and the end leaves of a tag. Call it after the tag's pages are written. */
  setRoot(tag: Tag, root: TreeEnds): void;
  /** Adds a tag, or replaces the one of that name. Its pages are written next, and then it is finished. */
  place(spec: TagSpec): { readonly tag: Tag; readonly finish: (ends: TreeEnds) => void };
  remove?(tag: Tag): void;
  /** Ends the editing, and gives the size that the file is to have. */
  finish(): number;
}

/** Holds the addresses of a tree's root and of its first and last leaves, which headers record. */
export interface TreeEnds {
  readonly root: number;
  readonly firstLeaf: number;
  readonly lastLeaf: number;
}

/** Holds what a format needs in order to start editing a file. */
export interface EditStart {
  readonly sink: ByteSink;
  /** This is the file as it stands, or undefined for a new one. */
  readonly file: OpenFile | undefined;
  /** True if the file is written from its start, with no tag but those that are placed. */
  readonly isAfresh: boolean;
  readonly path: string;
  readonly table: { readonly path: string; readonly header: Header };
}

/** Describes one kind of index file: its limits, its locks, and how its tags, pages and keys are read and written. */
export interface IndexFormat {
  readonly title: string;
  readonly isCompound: boolean;
  /** True if a descending tag is stored backwards, and not just read so. */
  readonly storesDescending: boolean;
  /** True if its programs' UPPER and LOWER leave letters outside ASCII alone. */
  readonly hasAsciiCase?: true;
  readonly takes: {
    readonly condition: boolean;
    readonly descending: boolean;
    readonly candidate: boolean;
    readonly nullable?: true;
    readonly collation?: true;
  };
  readonly most: { readonly keyLength: number; readonly expression: number; readonly tags: number };
  /**
   * Gives the scheme's index locks, and those of the format's own program, which may be at work whatever the scheme.
   */
  locks(file: OpenFile, scheme: LockSchemeName): ByteRange[];
  readTags(file: OpenFile): Tag[];
  /** `filler` is the byte with which short keys are padded. */
  codecOf(tag: Tag, filler: number): PageCodec;
  /**
   * Gives the encoding of a key, or undefined if the format has none of that type. `tag` is absent for a tag that is
   * being planned.
   */
  encodingOf(key: KeyFacts, tag: TagSpec | undefined): KeyEncoding | undefined;
  edit(start: EditStart): IndexEditor;
}

/** Reports an index whose bytes make no sense, with advice on how to make it again. */
export class DamagedIndex extends PlacedError {
  constructor(
    path: string,
    readonly fault: string,
    advice = 'Build it again with "dbfdesk reindex", or Order, Index, Rebuild.',
  ) {
    super(`The index ${path} is damaged: ${fault}. ${advice}`);
  }
}

/** Makes the error for an index whose header cannot be read, so that it cannot even be rebuilt. */
export function unreadableHeader({ path }: OpenFile, fault = 'its header makes no sense'): DamagedIndex {
  return new DamagedIndex(
    path,
    fault,
    'Move it away, and make it again in its own application or with "dbfdesk index".',
  );
}

/** Reads exactly `length` bytes of a header, or throws if the file is too short. */
export function headerAt(file: OpenFile, position: number, length: number): Buffer {
  const bytes = file.read(position, length);
  if (bytes.length < length) throw unreadableHeader(file, 'a header lies past its end');
  return bytes;
}

/** Reads text from a header, without trailing blanks. It ends at a NUL, or after `room` bytes. */
export function textAt(bytes: Buffer, at: number, room: number): Buffer {
  const text = bytes
    .toString('latin1', at, at + room)
    .replace(/\0[^]*/, '')
    .replace(/ +$/, '');
  return Buffer.from(text, 'latin1');
}

/** Gives a number as `size` little-endian bytes. One that is too large wraps round, as change counters do. */
export function word(value: number, size = 4): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntLE(value % 2 ** (8 * size), 0, size);
  return bytes;
}

/** Allocates room at the end of an index file. It stops at 4 GB, since every format's pointers have 32 bits. */
export class FileEnd {
  constructor(public size: number) {}

  static of(file: OpenFile, unit: number, stated = 0): FileEnd {
    const { size } = file.stats();
    // A header may count pages that were handed out and never written, but not many.
    return new FileEnd(Math.ceil(Math.max(size, stated <= size + 64 * unit ? stated : 0) / unit) * unit);
  }

  take(length: number): number {
    if (this.size + length >= 2 ** 32)
      throw new PlacedError(
        'The index would grow past 4 GB, which its format cannot hold. Use a shorter key.',
      );
    return (this.size += length) - length;
  }
}
