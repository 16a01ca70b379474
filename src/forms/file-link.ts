import { basename, resolve } from 'node:path';
import { finish, stepless } from '../base/job.ts';
import { EditableText } from '../data/editable-text.ts';
import { writeWholeFile } from '../exchange/export/output-file.ts';
import { outputPath } from '../language/clauses/destination.ts';
import type { Machine } from '../language/machine.ts';
import { asText, datumOf, type Datum } from '../language/values/datum.ts';
import type { DataLink } from './links.ts';
import { Refusal } from './part.ts';

/**
 * Links an editor to a text file. The file keeps its code page and its line ends, and is replaced whole or not at all.
 * One that does not exist is made by the first change.
 */
export class FileLink implements DataLink {
  readonly name: string;
  readonly stamp: string;
  private readonly path: string;
  private content: EditableText;
  private value: Datum = null;

  constructor(
    private readonly machine: Machine,
    name: string,
  ) {
    const { folders } = machine;
    this.path = this.stamp = resolve(folders.find(name, []) ?? folders.pathOf(name));
    this.name = basename(this.path);
    this.content = this.take(this.bytesOnDisk());
  }

  get(): Datum {
    return this.value;
  }

  begin(): void {
    this.target();
  }

  set(value: Datum): void {
    const [path, present] = [this.target(), this.bytesOnDisk()];
    if (!present.equals(this.content.bytes)) {
      this.content = this.take(present);
      throw new Refusal(
        `Someone else has changed ${this.name}. Press Esc to see their text, or leave again to replace it.`,
      );
    }
    const bytes = this.content.bytesOf(asText(value).split(/\r\n?|\n/));
    finish(
      writeWholeFile(this.machine.workspace.access, path, true, (output) =>
        stepless(() => output.add(bytes)),
      ),
    );
    // The code page is not guessed again, since the edited text could lead to another guess.
    const { encoding } = this.content;
    this.content = this.take(bytes, encoding.startsWith('utf') ? undefined : encoding);
  }

  /** Returns the path to write, or throws the reason why the file may not be written. */
  private target(): string {
    return outputPath(this.machine, this.path, '');
  }

  private bytesOnDisk(): Buffer {
    const { files } = this.machine.folders;
    return files.stats(this.path) ? files.readTextBytes(this.path) : Buffer.alloc(0);
  }

  private take(bytes: Buffer, encoding?: string): EditableText {
    const content = new EditableText(bytes, encoding, this.path);
    this.value = datumOf(content.lines.join('\r\n'));
    return content;
  }
}
