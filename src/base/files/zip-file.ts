// A zip file is read like a folder: data.zip/sub/orders.dbf is the path of a file in it. `find-file.ts` and `OpenFile`
// come here for such paths, so the code above them needs to know nothing of zip files.
import { closeSync, constants, openSync, readSync, statSync, type Stats } from 'node:fs';
import { normalize } from 'node:path';
import { composed } from '../accents.ts';
import { fileError, PlacedError } from '../user-error.ts';
import { unpackEntry } from './unpack-entry.ts';
import { readZipDirectory, type ReadBytes, type ZipEntry } from './zip-directory.ts';

/** The lists of this many zip files are remembered. */
const MOST_LISTS = 8;
/** This many unpacked files stay at hand after they were closed, since a table's files are opened again and again. */
const MOST_IDLE_COPIES = 24;
/** macOS adds this folder, which holds a small file of its own under the name of each real one. */
const MAC_FOLDER = '__MACOSX';

/** Says where a path leads into a zip file. `parts` is empty for the zip file itself. */
interface ZipPlace {
  readonly zipPath: string;
  readonly zipStats: Stats;
  readonly parts: readonly string[];
}

function withZipBytes<T>(zipPath: string, work: (read: ReadBytes) => T): T {
  let descriptor: number | undefined;
  const read: ReadBytes = (position, length) => {
    const bytes = Buffer.allocUnsafe(length);
    try {
      descriptor ??= openSync(zipPath, 'r');
      return bytes.subarray(0, readSync(descriptor, bytes, 0, length, position));
    } catch (error) {
      throw fileError(error, 'read', zipPath);
    }
  };
  try {
    return work(read);
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A file or a folder in a zip file. */
export class ZipMember {
  private static count = 0;
  /** Holds the members whose unpacked copies nobody has open, the oldest first. */
  private static readonly idle = new Set<ZipMember>();
  /** Holds the top folder of each zip file that was listed, by the file's identity, size and time. */
  private static readonly roots = new Map<string, ZipMember>();

  /** This takes the place of an inode number. It is negative, so that no file on a disk has it. */
  readonly id = -++ZipMember.count;
  readonly children = new Map<string, ZipMember>();
  /** A sound zip file has one entry for a file. A folder has none here. */
  private readonly entries: ZipEntry[] = [];
  private copy: number | undefined;
  private users = 0;

  private constructor(private readonly zipStats: Stats) {}

  /** Finds the member at a place. Its folders may be named in any letter case. */
  static at(place: ZipPlace): ZipMember | undefined {
    let member: ZipMember | undefined = ZipMember.rootOf(place);
    for (const part of place.parts) member = member?.children.get(part) ?? member?.folderLike(part);
    return member;
  }

  private static rootOf({ zipPath, zipStats }: ZipPlace): ZipMember {
    const { roots } = ZipMember;
    const key = [zipStats.dev, zipStats.ino, zipStats.size, zipStats.mtimeMs].join();
    const known = roots.get(key);
    if (known) return known;
    const root = new ZipMember(zipStats);
    for (const entry of withZipBytes(zipPath, (read) => readZipDirectory(zipPath, read, zipStats.size))) {
      if (entry.parts.length === 0 || entry.parts[0] === MAC_FOLDER) continue;
      const member = entry.parts.reduce((folder, part) => folder.child(part), root);
      if (entry.kind !== 'folder') member.entries.push(entry);
    }
    if (roots.size === MOST_LISTS) roots.delete([...roots.keys()][0]!);
    roots.set(key, root);
    return root;
  }

  /** Gives the zip file's own facts, with the kind, size and time of this member. */
  stats(): Stats {
    const [entry] = this.entries;
    const mtime = entry?.modified ?? this.zipStats.mtime;
    const mode = (this.zipStats.mode & 0o666) | (entry ? constants.S_IFREG : constants.S_IFDIR);
    const stats = Object.create(this.zipStats, { mtime: { value: mtime } }) as Stats;
    return Object.assign(stats, {
      ino: this.id,
      nlink: 1,
      mode,
      size: entry?.size ?? 0,
      mtimeMs: mtime.getTime(),
    });
  }

  /** Gives a descriptor from which the content can be read, until `release` is called. It is shared with other readers. */
  acquire(path: string, zipPath: string): number {
    const [entry, second] = this.entries;
    if (!entry) throw fileError(Object.assign(new Error(), { code: 'EISDIR' }), 'open', path);
    if (second)
      throw new PlacedError(
        `${path} cannot be read: the zip file has ${this.entries.length} files of that name. Unpack the one that you want.`,
        'outOfReach',
      );
    this.copy ??= withZipBytes(zipPath, (read) => unpackEntry(path, entry, read));
    this.users++;
    ZipMember.idle.delete(this);
    return this.copy;
  }

  release(): void {
    const { idle } = ZipMember;
    if (--this.users === 0) idle.add(this);
    for (const oldest of [...idle].slice(0, -MOST_IDLE_COPIES)) {
      closeSync(oldest.copy!);
      oldest.copy = undefined;
      idle.delete(oldest);
    }
  }

  private child(name: string): ZipMember {
    if (!this.children.has(name)) this.children.set(name, new ZipMember(this.zipStats));
    return this.children.get(name)!;
  }

  private folderLike(name: string): ZipMember | undefined {
    const wanted = name.toUpperCase();
    for (const [own, child] of this.children)
      if (child.entries.length === 0 && own.toUpperCase() === wanted) return child;
    return undefined;
  }
}

/** Gives the facts of a file that starts as a zip file does. Any other file stays an ordinary one, whatever its name. */
function statsOfZip(path: string): Stats | undefined {
  try {
    const stats = statSync(path);
    return stats.isFile() && withZipBytes(path, (read) => read(0, 2).toString()) === 'PK' ? stats : undefined;
  } catch {
    return undefined;
  }
}

/** Splits a path that is a zip file's, or that leads into one. It gives undefined for any other path. */
export function zipPlaceOf(path: string): ZipPlace | undefined {
  for (const { index } of path.matchAll(/\.zip(?=\/|$)/gi)) {
    const zipPath = path.slice(0, index + '.zip'.length);
    const zipStats = statsOfZip(zipPath);
    if (!zipStats) continue;
    const parts = composed(normalize(`.${path.slice(zipPath.length)}`)).split('/');
    if (parts[0] === '..') return undefined;
    return { zipPath, zipStats, parts: parts.filter((part) => part !== '' && part !== '.') };
  }
  return undefined;
}

/** Gives the place of a path that lies inside a zip file, whether or not anything is there. */
export function placeInZip(path: string): ZipPlace | undefined {
  const place = zipPlaceOf(path);
  return place?.parts.length ? place : undefined;
}

/** Tells whether a path lies inside a zip file, where nothing can be written or locked. */
export function isInZip(path: string): boolean {
  return placeInZip(path) !== undefined;
}

/** Gives the reason why nothing can be written at a path inside a zip file. It is undefined for any other path. */
export function whyZipForbids(path: string): string | undefined {
  const place = placeInZip(path);
  return (
    place &&
    `${place.zipPath} is a zip file, which is only read. To change or add ${place.parts.at(-1)}, unpack it into a folder first.`
  );
}

/** Throws the reason that `whyZipForbids` gives, if there is one. */
export function checkNotInZip(path: string): void {
  const reason = whyZipForbids(path);
  if (reason) throw new PlacedError(reason);
}
