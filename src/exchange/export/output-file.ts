import type { WritableFile } from '../../base/files/writable-file.ts';
import type { Job } from '../../base/job.ts';
import type { Access } from '../../engine/access.ts';

/** The size of the buffer. The longest record fits in it, with all that a format adds. */
const SIZE = 256 * 1024;
/** More bytes than this are written as they are, and not copied to the buffer first. */
const LONG = 32 * 1024;

/**
 * A buffered file that is written from start to end. For speed, a writer may call `reserve`, put its bytes straight
 * into `bytes`, and advance `used`.
 */
export class OutputFile {
  readonly bytes = Buffer.allocUnsafeSlow(SIZE);
  used = 0;
  private position = 0;

  constructor(private readonly file: Pick<WritableFile, 'write'>) {}

  reserve(length: number): void {
    if (this.used + length > SIZE) this.flush();
  }

  text(text: string): void {
    if (3 * text.length > SIZE) return this.add(Buffer.from(text));
    this.reserve(3 * text.length);
    this.used += this.bytes.write(text, this.used);
  }

  add(bytes: Uint8Array): void {
    this.reserve(bytes.length > LONG ? SIZE : bytes.length);
    if (bytes.length > LONG) return this.send(bytes);
    this.bytes.set(bytes, this.used);
    this.used += bytes.length;
  }

  flush(): void {
    this.send(this.bytes.subarray(0, this.used));
    this.used = 0;
  }

  private send(bytes: Uint8Array): void {
    this.file.write(this.position, bytes);
    this.position += bytes.length;
  }
}

/**
 * Writes a file under a temporary name, and gives it its own name only when it is whole. With `keepsMode`, a script that
 * is replaced can still be run, and a protected file stays protected.
 */
export function* writeWholeFile<T>(
  access: Access,
  path: string,
  replaces: boolean,
  write: (output: OutputFile) => Job<T>,
  keepsMode = false,
): Job<T> {
  const files = access.files.newFiles(replaces);
  try {
    const before = access.files.stats(path);
    const file = files.add(path, before);
    if (before && keepsMode) file.setMode(before.mode);
    const output = new OutputFile(file);
    const result = yield* write(output);
    output.flush();
    files.publish();
    files.keep();
    return result;
  } finally {
    files.close();
  }
}
