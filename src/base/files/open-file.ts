import { closeSync, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { fileError } from '../user-error.ts';

/** Holds a file that is open for reading, and words its system errors for the user. */
export class OpenFile {
  readonly descriptor: number;
  private isClosed = false;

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

  stats(): Stats {
    return fstatSync(this.descriptor);
  }

  /** Returns how many bytes were read, which is fewer than `length` only at the end of the file. */
  readInto(target: Buffer, start: number, length: number, position: number): number {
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
