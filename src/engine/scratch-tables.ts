// A scratch table is an ordinary table in a private temporary folder, such as a program's SQL cursor.
import { mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileError } from '../base/user-error.ts';
import { realPathOf } from './access-paths.ts';

/** Gives the long name of each field whose name does not fit in a header, by the name that it has there. */
export type LongNames = ReadonlyMap<string, string>;

/** The scratch tables of one user. Each has a folder of its own, which is removed when the process ends at the latest. */
export class ScratchTables {
  private readonly folders = new Map<string, LongNames>();

  get isEmpty(): boolean {
    return this.folders.size === 0;
  }

  /** Makes the folder for a new scratch table, with the text of its .rules file, and gives the path that the table is to have. */
  add(stem: string, longNames: LongNames, constraints?: string): string {
    try {
      const folder = realpathSync.native(mkdtempSync(join(tmpdir(), 'dbfdesk-cursor-')));
      if (this.folders.size === 0) process.on('exit', this.removeAll);
      this.folders.set(folder, longNames);
      if (constraints !== undefined) writeFileSync(join(folder, `${stem}.rules`), constraints);
      return join(folder, `${stem}.dbf`);
    } catch (error) {
      throw fileError(error, 'keep a temporary table in', tmpdir());
    }
  }

  /** Tells whether a path is that of a scratch table, or of a file beside one. */
  has(path: string): boolean {
    return this.longNamesOf(path) !== undefined;
  }

  /** Gives the long field names of a scratch table, or undefined for any other table. */
  longNamesOf(path: string): LongNames | undefined {
    return this.folders.size === 0 ? undefined : this.folders.get(dirname(realPathOf(path)));
  }

  /** Removes a scratch table with its memos, indexes and backups. Any other path is left alone. */
  remove(path: string): void {
    if (this.has(path)) this.removeFolder(dirname(realPathOf(path)));
  }

  private readonly removeAll = (): void => {
    for (const folder of this.folders.keys()) this.removeFolder(folder);
  };

  private removeFolder(folder: string): void {
    rmSync(folder, { recursive: true, force: true });
    this.folders.delete(folder);
    if (this.folders.size === 0) process.off('exit', this.removeAll);
  }
}
