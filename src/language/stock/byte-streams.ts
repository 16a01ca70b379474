// A File object reads and writes through one of these: a file on disk, or the program's standard input and output.
import { UserError } from '../../base/user-error.ts';
import { checkTextLength } from '../../query/limits.ts';
import type { FileHandles, Handle } from '../files/file-handles.ts';
import type { Machine } from '../machine.ts';

/** Bytes with a position, which reading and writing move on. */
export interface ByteStream {
  readonly handle: number;
  readonly position: number;
  /** Gives the next `count` bytes without moving, or fewer at the end. */
  peek(count: number): Buffer;
  skip(count: number): void;
  write(bytes: Buffer, isAppended: boolean): void;
  /** Moves from the start, with `origin` 1 from the position, or with 2 from the end. */
  seek(offset: number, origin: number): void;
  flush(): void;
  close(): void;
}

/** A file on disk. It is among the program's handles, so it is closed when the program ends. */
export class DiskStream implements ByteStream {
  private readonly opened: Handle | undefined;

  constructor(
    private readonly files: FileHandles,
    readonly handle: number,
  ) {
    this.opened = this.current;
  }

  get position(): number {
    return this.open.position;
  }

  peek(count: number): Buffer {
    const { file, position } = this.open;
    const length = Math.max(0, Math.min(count, file.stats().size - position));
    checkTextLength(length);
    return file.read(position, length);
  }

  skip(count: number): void {
    this.open.position += count;
  }

  write(bytes: Buffer, isAppended: boolean): void {
    const { open } = this;
    if (isAppended) open.position = open.file.stats().size;
    this.files.write(this.handle, bytes);
  }

  seek(offset: number, origin: number): void {
    const { open } = this;
    const { size } = open.file.stats();
    open.position = Math.max(0, Math.min(([0, open.position, size][origin] ?? 0) + offset, size));
  }

  flush(): void {
    const { file } = this.open;
    if ('sync' in file) file.sync();
  }

  close(): void {
    if (this.current === this.opened) this.files.close(this.handle);
  }

  private get current(): Handle | undefined {
    return this.files.use<Handle | undefined>(this.handle, undefined, (handle) => handle);
  }

  /** After FCLOSE() or CLOSE ALL, the number may have gone to another file, which must not be touched. */
  private get open(): Handle {
    if (this.opened && this.current === this.opened) return this.opened;
    throw new UserError('The file of this File object has been closed. Open it again.');
  }
}

/** Standard input and output. What is written appears where ? prints, whatever SET CONSOLE says. */
export class StandardStream implements ByteStream {
  position = 0;
  private held: Buffer = Buffer.alloc(0);

  /** `handle` is 0 for input and 1 for output. */
  constructor(
    private readonly machine: Machine,
    readonly handle: 0 | 1,
  ) {}

  peek(count: number): Buffer {
    if (this.handle === 1) throw new UserError('StdOut can only be written. Open "StdIn" to read.');
    const { pipedBytes } = this.machine.stage;
    if (!pipedBytes)
      throw new UserError(
        'StdIn is read from a pipe or a file, as in "dbfdesk do PROGRAM < FILE". Ask a person with ACCEPT.',
      );
    const parts = [this.held];
    for (let length = this.held.length; length < count; length += parts.at(-1)!.length) {
      checkTextLength(length);
      parts.push(pipedBytes());
      if (parts.at(-1)!.length === 0) break;
    }
    if (parts.length > 1) this.held = Buffer.concat(parts);
    return this.held.subarray(0, count);
  }

  skip(count: number): void {
    this.held = this.held.subarray(count);
    this.position += count;
  }

  write(bytes: Buffer): void {
    if (this.handle === 0) throw new UserError('StdIn can only be read. Open "StdOut" to write.');
    const { output, stage } = this.machine;
    const text = bytes.toString().replaceAll('\r\n', '\n');
    output.screen.print(text);
    stage.print(text);
    this.position += bytes.length;
  }

  seek(): never {
    throw new UserError(
      'Standard input and output have no position to move to. Read or write them in order.',
    );
  }

  flush(): void {
    this.machine.output.flush();
  }

  close(): void {
    this.flush();
  }
}
