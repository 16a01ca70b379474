import type { WritableFile } from '../../base/files/writable-file.ts';
import type { Job } from '../../base/job.ts';
import type { Access } from '../../engine/access.ts';

/** The longest record fits, with all that a format adds to it. */
const SIZE = 256 * 1024;

/** A file that is written from start to end. Writers in a hurry put their bytes straight into `bytes`, after `reserve`. */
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
    this.reserve(bytes.length);
    if (bytes.length > SIZE) return this.send(bytes);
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

/** The file is written under another name, and takes its own only when it is whole. */
export function* writeWholeFile<T>(
  access: Access,
  path: string,
  replaces: boolean,
  write: (output: OutputFile) => Job<T>,
): Job<T> {
  const files = access.files.newFiles(replaces);
  try {
    const output = new OutputFile(files.add(path, access.files.stats(path)));
    const result = yield* write(output);
    output.flush();
    files.publish();
    files.keep();
    return result;
  } finally {
    files.close();
  }
}
