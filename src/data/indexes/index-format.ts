// What an index format must provide. The formats are listed in formats/index.ts.
import type { OpenFile } from '../../base/files/open-file.ts';
import { PlacedError } from '../../base/user-error.ts';
import type { Header } from '../header.ts';
import type { ByteSink } from '../journal/changed-file.ts';
import type { LockSchemeName } from '../locks/schemes.ts';
import type { ByteRange } from '../locks/system-locks.ts';
import type { KeyEncoding, KeyFacts } from './key-encodings.ts';
import type { PageCodec } from './page.ts';

/** One order in an index file. A single-key file has one, named after the file. */
export interface TagSpec {
  readonly name: string;
  /** Expressions are bytes in the table's code page. The condition is empty where there is none. */
  readonly key: Buffer;
  readonly condition: Buffer;
  /** xBase's UNIQUE: of the records with one key, only one is listed. */
  readonly isUnique: boolean;
  /** Primary, candidate or distinct: no two records may have one key. */
  readonly isCandidate: boolean;
  readonly isDescending: boolean;
  /** Each key starts with a byte that tells NULL from a value. `keyLength` counts it. */
  readonly isNullable: boolean;
  readonly keyLength: number;
  /** Only NTX keeps decimals, and only MDX and NDX the type's letter. */
  readonly decimals: number;
  readonly keyType: string;
  /** What the header holds where FoxPro names a collation, unless that is nothing or MACHINE. */
  readonly collation?: string | undefined;
  /** True if the header shows that Harbour made the tag. */
  readonly isByHarbour?: boolean | undefined;
  /** The tag's header as its own program wrote it, which is kept when the tag is built again. */
  readonly header?: Buffer | undefined;
  /** Why its keys cannot be worked out here, as far as the header tells. It follows "The tag". */
  readonly doubt?: string | undefined;
  /** It is not a tree of keys at all. */
  readonly isUnreadable?: boolean | undefined;
}

export interface Tag extends TagSpec {
  readonly headerAt: number;
  readonly root: number;
  readonly pageSize: number;
}

/** Changes one file. No place in it is written twice. */
export interface IndexEditor {
  /** Room for a page, past the end. */
  allocate(): number;
  /** Raises the counter by which other programs notice a change. It comes before the tag's pages. */
  touch(tag: Tag): void;
  /** After the tag's pages are written. */
  setRoot(tag: Tag, root: TreeEnds): void;
  /** Adds a tag, or replaces the one of that name. Its pages are written next, and then it is finished. */
  place(spec: TagSpec): { readonly tag: Tag; readonly finish: (ends: TreeEnds) => void };
  remove?(tag: Tag): void;
  /** Gives the size that the file is to have. */
  finish(): number;
}

export interface TreeEnds {
  readonly root: number;
  readonly firstLeaf: number;
  readonly lastLeaf: number;
}

export interface EditStart {
  readonly sink: ByteSink;
  /** The file as it is, unless it is new. */
  readonly file: OpenFile | undefined;
  /** It is written from its start, with no tag but those that are placed. */
  readonly isAfresh: boolean;
  readonly path: string;
  readonly table: { readonly path: string; readonly header: Header };
}

export interface IndexFormat {
  readonly title: string;
  readonly isCompound: boolean;
  /** Whether a descending tag is stored backwards, and not just read so. */
  readonly storesDescending: boolean;
  /** Whether its programs' UPPER and LOWER leave letters outside ASCII alone. */
  readonly hasAsciiCase?: true;
  readonly takes: {
    readonly condition: boolean;
    readonly descending: boolean;
    readonly candidate: boolean;
    readonly nullable?: true;
    readonly collation?: true;
  };
  readonly most: { readonly keyLength: number; readonly expression: number; readonly tags: number };
  /** The scheme's index locks, and those of the format's own program, which may be at work whatever the scheme. */
  locks(file: OpenFile, scheme: LockSchemeName): ByteRange[];
  readTags(file: OpenFile): Tag[];
  /** `filler` is the byte with which short keys are padded. */
  codecOf(tag: Tag, filler: number): PageCodec;
  /** Undefined where the format has no key of this type. `tag` is absent for a tag that is being planned. */
  encodingOf(key: KeyFacts, tag: TagSpec | undefined): KeyEncoding | undefined;
  edit(start: EditStart): IndexEditor;
}

export class DamagedIndex extends PlacedError {
  constructor(
    path: string,
    readonly fault: string,
    advice = 'Build it again with "dbfdesk reindex", or Order, Index, Rebuild.',
  ) {
    super(`The index ${path} is damaged: ${fault}. ${advice}`);
  }
}

export function unreadableHeader({ path }: OpenFile, fault = 'its header makes no sense'): DamagedIndex {
  return new DamagedIndex(
    path,
    fault,
    'Move it away, and make it again in its own application or with "dbfdesk index".',
  );
}

/** Exactly `length` bytes of a header. */
export function headerAt(file: OpenFile, position: number, length: number): Buffer {
  const bytes = file.read(position, length);
  if (bytes.length < length) throw unreadableHeader(file, 'a header lies past its end');
  return bytes;
}

/** Text that ends at a NUL, or at the end of its room. */
export function textAt(bytes: Buffer, at: number, room: number): Buffer {
  const text = bytes
    .toString('latin1', at, at + room)
    .replace(/\0[^]*/, '')
    .replace(/ +$/, '');
  return Buffer.from(text, 'latin1');
}

export function word(value: number, size = 4): Buffer {
  const bytes = Buffer.alloc(size);
  bytes.writeUIntLE(value % 2 ** (8 * size), 0, size);
  return bytes;
}

/** Hands out room at the end of a file. Every format points with 32 bits. */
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
