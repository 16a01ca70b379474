// A program opens files with FOPEN() and FCREATE() to read and write their bytes.
import type { OpenFile } from '../../base/files/open-file.ts';
import type { WritableFile } from '../../base/files/writable-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';

/** The numbers that FERROR() gives. */
export const FILE_ERRORS = { none: 0, notFound: 2, tooMany: 4, denied: 5, badHandle: 6, failed: 31 };
const MOST_OPEN = 99;
/** DOS kept the lower numbers for its devices. */
const FIRST_HANDLE = 5;

/** An open file, with the position that the next read or write starts at. */
export interface Handle {
  readonly file: OpenFile | WritableFile;
  position: number;
}

/** The files that a program has open, by their handle numbers, and the last error for FERROR(). */
export class FileHandles {
  error = FILE_ERRORS.none;
  private readonly open = new Map<number, Handle>();

  /** Opens a file by calling `make`, and gives its handle. On failure it gives -1 and sets FERROR(). */
  add(make: () => OpenFile | undefined): number {
    const file = this.open.size < MOST_OPEN ? attempt(make) : null;
    if (!file || file instanceof UserError)
      return this.fail(
        file === null ? FILE_ERRORS.tooMany : file ? FILE_ERRORS.denied : FILE_ERRORS.notFound,
        -1,
      );
    let number = FIRST_HANDLE;
    while (this.open.has(number)) number++;
    this.open.set(number, { file, position: 0 });
    this.error = FILE_ERRORS.none;
    return number;
  }

  /** Runs `work` on an open file. A handle that is not open gives `otherwise`, and sets FERROR(). */
  use<T>(number: number, otherwise: T, work: (handle: Handle) => T): T {
    const handle = this.open.get(number);
    this.error = FILE_ERRORS.none;
    return handle ? work(handle) : this.fail(FILE_ERRORS.badHandle, otherwise);
  }

  /** Writes bytes and gives their count. Programs seldom look at the count, so a write that fails is an error. */
  write(number: number, bytes: Buffer): number {
    const handle = this.open.get(number);
    if (!handle || !('write' in handle.file))
      throw new UserError(
        handle
          ? `${handle.file.path} is open for reading only. Open it with FOPEN(name, 2).`
          : `${number} is not an open file. Check what FOPEN() or FCREATE() gave.`,
      );
    handle.file.write(handle.position, bytes);
    handle.position += bytes.length;
    return bytes.length;
  }

  close(number: number): boolean {
    return this.use(number, false, ({ file }) => (file.close(), this.open.delete(number)));
  }

  closeAll(): void {
    for (const number of [...this.open.keys()]) this.close(number);
  }

  private fail<T>(error: number, result: T): T {
    this.error = error;
    return result;
  }
}
