import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { fileError, PlacedError } from '../user-error.ts';
import { checkNotInZip, placeInZip, ZipMember } from './zip-file.ts';

/** Holds changes to a file that are not written to it yet, but are to be read as if they were. */
export interface Overlay {
  /** The size that the file has with the changes. It is never less than the size on the disk was. */
  readonly size: number;
  /** This number is different for each state of the changes. */
  readonly version: number;
  /** Copies the changed bytes over a stretch of the file that was read into `target`. */
  layOver(target: Buffer, start: number, length: number, position: number): void;
}

/** Holds a file that is open for reading, and words its system errors for the user. */
export class OpenFile {
  /**
   * Holds the overlays of open transactions, by the identity of each file. Like the system's own cache, they apply to
   * every opening of the file in this process, so no reader can miss one.
   */
  static readonly overlays = new Map<string, Overlay>();

  readonly descriptor: number;
  /** For a file in a zip file, this owns the descriptor, which is that of an unpacked copy. */
  private readonly member: ZipMember | undefined;
  private isClosed = false;
  private knownIdentity: string | undefined;

  constructor(
    readonly path: string,
    flags = 'r',
    mode?: number,
  ) {
    try {
      this.descriptor = openSync(path, flags, mode);
    } catch (error) {
      if (flags !== 'r') checkNotInZip(path.replace(/(-draft-\d+|\.new)$/, ''));
      const place = placeInZip(path);
      if (!place) throw fileError(error, flags === 'r' ? 'open' : 'write', path);
      this.member = ZipMember.at(place);
      if (!this.member)
        throw new PlacedError(
          `Cannot open ${path}: the zip file has no such file. Check the name.`,
          'outOfReach',
        );
      this.descriptor = this.member.acquire(path, place.zipPath);
    }
  }

  /** This text is the same for all openings of one file, under any of its names. */
  get identity(): string {
    if (this.knownIdentity !== undefined) return this.knownIdentity;
    const { dev, ino } = fstatSync(this.descriptor, { bigint: true });
    return (this.knownIdentity = `${dev} ${ino}`);
  }

  /** Under an overlay, the time of the last change is no real time. It only tells one state from another. */
  stats(): Stats {
    const [stats, overlay] = [this.member?.stats() ?? fstatSync(this.descriptor), this.overlay];
    return overlay ? Object.assign(stats, { size: overlay.size, mtimeMs: -overlay.version }) : stats;
  }

  /** Returns how many bytes were read, which is fewer than `length` only at the end of the file. */
  readInto(target: Buffer, start: number, length: number, position: number): number {
    const stored = this.readStored(target, start, length, position);
    const { overlay } = this;
    if (!overlay) return stored;
    const count = Math.max(0, Math.min(length, overlay.size - position));
    if (stored < count) target.fill(0, start + stored, start + count);
    overlay.layOver(target, start, count, position);
    return count;
  }

  /** Reads like `readInto`, but gives what is on the disk even under an overlay. */
  readStored(target: Buffer, start: number, length: number, position: number): number {
    this.checkOpen();
    let done = 0;
    try {
      while (done < length) {
        const count = readSync(this.descriptor, target, start + done, length - done, position + done);
        if (count === 0) break;
        done += count;
      }
    } catch (error) {
      throw fileError(error, 'read', this.path);
    }
    return done;
  }

  /**
   * Reads into a new buffer, which is shorter at the end of the file. The caller must limit `length`, since that much
   * is allocated.
   */
  read(position: number, length: number): Buffer {
    const bytes = Buffer.allocUnsafe(length);
    return bytes.subarray(0, this.readInto(bytes, 0, length, position));
  }

  close(): void {
    if (this.isClosed) return;
    this.isClosed = true;
    if (this.member) this.member.release();
    else closeSync(this.descriptor);
  }

  /** Throws once the file is closed, since the system may have given its descriptor's number to another file. */
  protected checkOpen(): void {
    if (this.isClosed) throw new Error(`${this.path} was used after it was closed`);
  }

  private get overlay(): Overlay | undefined {
    return OpenFile.overlays.size > 0 ? OpenFile.overlays.get(this.identity) : undefined;
  }
}

/** Opens a file for reading for as long as `read` runs, and gives its result. */
export function withOpenFile<T>(path: string, read: (file: OpenFile) => T): T {
  const file = new OpenFile(path);
  try {
    return read(file);
  } finally {
    file.close();
  }
}

/** Gives `read` a path that other libraries can open. For a file in a zip file, it leads to the unpacked copy. */
export async function withPathOnDisk<T>(path: string, read: (onDisk: string) => Promise<T>): Promise<T> {
  if (!placeInZip(path)) return read(path);
  const copy = new OpenFile(path);
  return read(`/dev/fd/${copy.descriptor}`).finally(() => copy.close());
}
