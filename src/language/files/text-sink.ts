import { closeSync, openSync, writeFileSync } from 'node:fs';
import { fileError } from '../../base/user-error.ts';

const BUFFER_LENGTH = 65_536;

/** A file that a program's output is written to as it comes, in UTF-8. */
export class TextSink {
  private readonly descriptor: number;
  private pending = '';
  private endsLine = true;

  constructor(
    readonly path: string,
    isAdditive: boolean,
  ) {
    try {
      this.descriptor = openSync(path, isAdditive ? 'a' : 'w');
    } catch (error) {
      throw fileError(error, 'write', path);
    }
  }

  write(text: string): void {
    if (text !== '') this.endsLine = /[\n\f]$/.test(text);
    if ((this.pending += text).length >= BUFFER_LENGTH) this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = '';
    try {
      writeFileSync(this.descriptor, text);
    } catch (error) {
      throw fileError(error, 'write', this.path);
    }
  }

  close(): void {
    try {
      if (!this.endsLine) this.write('\n');
      this.flush();
    } finally {
      closeSync(this.descriptor);
    }
  }
}
