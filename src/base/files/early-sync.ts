import { close, fdatasync } from 'node:fs';
import { attempt } from '../user-error.ts';
import { OpenFile } from './open-file.ts';

const BYTES_A_SYNC = 16 * 1024 * 1024;

/**
 * Flushes a long file to disk in the background while it is being written, so that the final sync has little left to
 * wait for. It uses a descriptor of its own, since the system reports a failed write only once to each descriptor.
 */
export class EarlySync {
  private file: OpenFile | undefined;
  private pending = 0;
  private unsynced = 0;

  constructor(private readonly path: string) {}

  wrote(length: number): void {
    if ((this.unsynced += length) < BYTES_A_SYNC) return;
    this.unsynced = 0;
    const file = this.file ?? attempt(() => new OpenFile(this.path));
    if (!(file instanceof OpenFile)) return;
    this.file = file;
    this.pending++;
    fdatasync(file.descriptor, () => {
      if (--this.pending > 0) return;
      this.file = undefined;
      close(file.descriptor, () => undefined);
    });
  }
}
