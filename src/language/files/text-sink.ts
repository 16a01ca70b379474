import type { TextOutput } from '../../engine/access-files.ts';
import type { Access } from '../../engine/access.ts';

const BUFFER_LENGTH = 65_536;

/** A file that a program's output is written to as it comes, in UTF-8. */
export class TextSink {
  private readonly file: TextOutput;
  private pending = '';
  private endsLine = true;

  constructor(
    { files }: Access,
    readonly path: string,
    isAdditive: boolean,
  ) {
    this.file = files.openText(path, isAdditive);
  }

  write(text: string): void {
    if (text !== '') this.endsLine = /[\n\f]$/.test(text);
    if ((this.pending += text).length >= BUFFER_LENGTH) this.flush();
  }

  flush(): void {
    const text = this.pending;
    this.pending = '';
    this.file.write(text);
  }

  close(): void {
    try {
      if (!this.endsLine) this.write('\n');
      this.flush();
    } finally {
      this.file.close();
    }
  }
}
