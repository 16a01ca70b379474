import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Copier } from '../byte-copy.ts';
import { removeFile, WritableFile } from './writable-file.ts';

const MEMORY_BYTES = 1024 * 1024;
const GROWTH = 8;
/** Closes the file of a spool that was dropped without being closed, such as one whose rows were on screen. */
const ABANDONED = new FinalizationRegistry<WritableFile>((file) => file.close());

/** Makes a temporary file that has no name, so that it leaves no trace once it is closed. */
export function namelessFile(): WritableFile {
  const name = `dbfdesk-${process.pid}-${Math.random().toString(36).slice(2)}`;
  const file = new WritableFile(join(tmpdir(), name), 'wx+', 0o600);
  removeFile(file.path);
  return file;
}

/**
 * Stores bytes to be read back later. It keeps them in memory while they are few, and then in a temporary file that has
 * no name and so leaves no trace.
 */
export class Spool {
  size = 0;
  private pending: Buffer = Buffer.alloc(0);
  private readonly copier = new Copier();
  private stored = 0;
  private file: WritableFile | undefined;

  constructor(private readonly memoryBytes = MEMORY_BYTES) {}

  add(bytes: Buffer, at: number, length: number): void {
    // Once there is a file, it is written in small pieces, so that no single write keeps the keyboard waiting.
    const most = this.file ? Math.min(this.memoryBytes, MEMORY_BYTES) : this.memoryBytes;
    if (this.size - this.stored + length > most) this.spill();
    const used = this.size - this.stored;
    if (used + length > this.pending.length) this.enlarge(used, used + length);
    this.copier.copy(bytes, at, this.pending, used, length);
    this.size += length;
  }

  read(position: number, length: number): Buffer {
    if (!this.file) return this.pending.subarray(position, Math.min(position + length, this.size));
    this.spill();
    return this.file.read(position, length);
  }

  readInto(target: Buffer, start: number, length: number, position: number): void {
    if (!this.file) return void this.pending.copy(target, start, position, position + length);
    this.spill();
    this.file.readInto(target, start, length, position);
  }

  /** Drops all the bytes. The spool can then be filled again. */
  close(): void {
    this.file?.close();
    [this.file, this.size, this.stored] = [undefined, 0, 0];
  }

  /** The new memory is not filled beforehand, since touching all of it at once would be a long step. */
  private enlarge(used: number, needed: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, Math.min(this.memoryBytes, GROWTH * needed)));
    this.pending.copy(larger, 0, 0, used);
    this.pending = larger;
  }

  private spill(): void {
    if (!this.file) {
      this.file = namelessFile();
      ABANDONED.register(this, this.file);
    }
    this.file.write(this.stored, this.pending.subarray(0, this.size - this.stored));
    this.stored = this.size;
  }
}
