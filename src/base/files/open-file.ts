import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { fileError } from '../user-error.ts';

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
      throw fileError(error, flags === 'r' ? 'open' : 'write', path);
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
    const [stats, overlay] = [fstatSync(this.descriptor), this.overlay];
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
    if (!this.isClosed) closeSync(this.descriptor);
    this.isClosed = true;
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
