// The operations on files that the folders above the engine may use. Each asks `Access` before it touches the disk.
import {
  closeSync,
  mkdirSync,
  openSync,
  renameSync,
  statfsSync,
  statSync,
  writeFileSync,
  type Stats,
  type StatsFs,
} from 'node:fs';
import { join } from 'node:path';
import { isFile, namesIn, statsOf } from '../base/files/find-file.ts';
import { parseIniOfKind, type IniSection } from '../base/files/ini-file.ts';
import { NewFiles, refuseExisting } from '../base/files/new-files.ts';
import { OpenFile, withOpenFile } from '../base/files/open-file.ts';
import { removeFile, WritableFile } from '../base/files/writable-file.ts';
import { isInZip, zipPlaceOf } from '../base/files/zip-file.ts';
import { fileError } from '../base/user-error.ts';
import { tablesIn } from '../data/find-table.ts';
import { readDecoded, readTextFile, saveTextFile, textBytesOf, type DecodedText } from '../data/text-file.ts';

/** The decisions that `Access` makes about single files. */
export interface FilePolicy {
  /** Says whether a listing of a folder may show this name. Folders, tables and indexes are shown everywhere. */
  maySee(path: string): boolean;
  /** Throws unless a file may be read. Less is needed to open it as an index, or to learn facts such as its size. */
  checkRead(path: string, purpose?: 'index' | 'facts'): void;
  /** Throws unless a file may be created, changed or removed. A file with hard links may be a table's under another name. */
  checkWrite(path: string, hasOtherNames?: boolean): void;
}

/** A file that text is written to from start to end, in UTF-8. */
export interface TextOutput {
  write(text: string): void;
  close(): void;
}

/** The part of `GuardedFiles` that changes nothing. */
export type ReadableFiles = Pick<GuardedFiles, 'namesIn' | 'readText' | 'readIni'>;

function worded<T>(verb: string, path: string, systemCall: () => T): T {
  try {
    return systemCall();
  } catch (error) {
    throw fileError(error, verb, path);
  }
}

class GuardedNewFiles extends NewFiles {
  constructor(
    private readonly policy: FilePolicy,
    replaces: boolean,
  ) {
    super(replaces);
  }

  override add(path: string, like?: Stats): WritableFile {
    this.policy.checkWrite(path);
    return super.add(path, like);
  }
}

/** Reads, writes and lists files for a user, as far as the policy allows. */
export class GuardedFiles {
  constructor(private readonly policy: FilePolicy) {}

  /** Gives the names in a folder that the user may see, sorted without regard to letter case. */
  namesIn(folder: string): string[] {
    return namesIn(folder).filter((name) => this.policy.maySee(join(folder, name)));
  }

  /** Gives the names of the .dbf files in a folder. */
  tablesIn(folder: string): string[] {
    return tablesIn(folder).filter((name) => this.policy.maySee(join(folder, name)));
  }

  /** Gives a file's size, times and identity, or undefined if there is no such file. */
  stats(path: string): Stats | undefined {
    this.policy.checkRead(path, 'facts');
    if (isInZip(path)) return statsOf(path);
    return worded('open', path, () => statSync(path, { throwIfNoEntry: false }));
  }

  /** Gives the size and the free space of the disk that a folder is on. */
  diskOf(folder: string): StatsFs {
    return worded('open', folder, () => statfsSync(zipPlaceOf(folder)?.zipPath ?? folder));
  }

  /** Opens a file for reading. The caller closes it. */
  open(path: string): OpenFile {
    this.policy.checkRead(path);
    return new OpenFile(path);
  }

  /** Reads a text file. `warn` is told if its code page had to be guessed. */
  readText(path: string, warn?: (warning: string) => void): string {
    this.policy.checkRead(path);
    return readTextFile(path, warn);
  }

  /** Reads a text file, and also gives its code page. `encoding` is used if the file is not Unicode. */
  readDecoded(path: string, encoding?: string): DecodedText {
    this.policy.checkRead(path);
    return readDecoded(path, encoding);
  }

  /** Reads the bytes of a text file, for an editor that must write them back as they were. */
  readTextBytes(path: string): Buffer {
    this.policy.checkRead(path);
    return withOpenFile(path, textBytesOf);
  }

  /** Reads one of dbfdesk's own INI files, whose first section is `kind`. `keys` lists the keys of each section. */
  readIni(
    path: string,
    kind: string,
    keys: Readonly<Record<string, readonly string[]>>,
    newest?: number,
  ): [IniSection, ...IniSection[]] {
    return parseIniOfKind(path, this.readText(path), kind, keys, newest);
  }

  /** Writes a text file whole or not at all. `edit` is given the text that is there. A new file is shared as `like` is. */
  async saveText(path: string, edit: (before: string | undefined) => string, like?: string): Promise<void> {
    this.policy.checkWrite(path);
    await saveTextFile(path, edit, like);
  }

  /** Gives a set of files that appear whole or not at all. With `replaces`, files of the same names give way. */
  newFiles(replaces: boolean): NewFiles {
    return new GuardedNewFiles(this.policy, replaces);
  }

  /** Opens a file for reading and for writing in place, and creates it if it is missing. The caller closes it. */
  openToWrite(path: string): WritableFile {
    this.checkWriteInPlace(path);
    return isFile(path) ? new WritableFile(path) : WritableFile.create(path);
  }

  /** Opens a file or a device for text, which is added to its end or takes the place of what it holds. */
  openText(path: string, isAdditive: boolean, mode?: number): TextOutput {
    this.checkWriteInPlace(path);
    const descriptor = worded('write', path, () => openSync(path, isAdditive ? 'a' : 'w', mode));
    return {
      write: (text) => worded('write', path, () => writeFileSync(descriptor, text)),
      close: () => closeSync(descriptor),
    };
  }

  /** Writes text in one step, as `openText` does. */
  writeText(path: string, text: string, isAdditive = false, mode?: number): void {
    const output = this.openText(path, isAdditive, mode);
    try {
      output.write(text);
    } finally {
      output.close();
    }
  }

  /** Makes a folder and those above it, unless they exist. */
  makeFolder(path: string): void {
    this.policy.checkWrite(path);
    worded('make the folder', path, () => mkdirSync(path, { recursive: true }));
  }

  /** Removes a file. One that is missing is no fault. */
  remove(path: string): void {
    this.policy.checkWrite(path);
    removeFile(path);
  }

  /** Gives a file a name that no other file has. */
  rename(from: string, to: string): void {
    for (const path of [from, to]) this.policy.checkWrite(path);
    refuseExisting(to);
    worded('rename', from, () => renameSync(from, to));
  }

  private checkWriteInPlace(path: string): void {
    this.policy.checkWrite(path, isFile(path) && statSync(path).nlink > 1);
  }
}
