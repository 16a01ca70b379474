// This file opens an interrupted change for recovery: its journal, and its files under the locks that their writer
// held.
import { existsSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { OpenFile } from '../../base/files/open-file.ts';
import { WritableFile } from '../../base/files/writable-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { InUse } from '../locks/retry.ts';
import { WRITER_BYTE } from '../locks/schemes.ts';
import { lockBytes, lockOpening } from '../locks/system-locks.ts';
import { clearMark } from './change-mark.ts';
import { FoundFile } from './found-file.ts';
import { Journal, readJournal, writeProgress } from './journal-file.ts';
import { isJournalName, journalPathOf, retireJournal, tableOfJournal } from './journal-place.ts';
import type { FileEntry } from './manifest.ts';

/** Anyone who can write to the folder can leave a journal, so it may name only the files that go with tables. */
const COMPANIONS = /\.(\w\wt|\w\wx|rules)$/i;

/** Reports a journal that cannot be used, and that only a person may set aside. The message says why. */
export class UnusableJournal extends UserError {}

/**
 * Holds the journal and the files of an interrupted change while it is dealt with. Always `close` it, which frees the
 * locks.
 */
export class Interruption {
  private readonly opened: OpenFile[] = [];
  /** Holds the tables whose writer's lock we have, by the path of the journal or note beside each. */
  private readonly tables = new Map<string, WritableFile>();
  /**
   * This is the path of the journal that holds the change. A change to several tables leaves only a note beside the
   * others.
   */
  path: string;

  constructor(path: string) {
    this.path = path;
  }

  close(): void {
    for (const file of this.opened) file.close();
  }

  /** Gives the table beside which the journal lies, open for writing and locked against every other dbfdesk. */
  get table(): WritableFile {
    return this.takeWriterLock(this.path);
  }

  /** Reads the journal. Gives nothing if it has gone meanwhile, and `over` for a note whose change was ended. */
  read(): ReturnType<typeof readJournal> | 'over' | undefined {
    this.takeWriterLock(this.path);
    if (!existsSync(this.path)) return undefined;
    const journal = this.journalAt(this.path);
    const leader = journal instanceof Journal && journal.manifest.leader;
    if (!leader) return journal;
    const leaderPath = resolve(dirname(this.path), leader);
    if (!isJournalName(leaderPath) || this.idOf(leaderPath) !== journal.manifest.id) return 'over';
    this.takeWriterLock(leaderPath);
    this.path = leaderPath;
    const whole = this.journalAt(leaderPath);
    return whole instanceof Journal && whole.manifest.leader !== undefined ? 'damaged' : whole;
  }

  /** Locks the files that the journal names, and compares each with it. */
  survey(journal: Journal): FoundFile[] {
    const files = journal.manifest.files.map((entry) => this.lock(entry, journal));
    return files.map((file, number) => new FoundFile(journal, number, file));
  }

  /** Takes the marks out of the tables and removes the journal with its notes. The files must be synced by now. */
  end(outcome?: { readonly journal: Journal; readonly progress: 'kept' | 'undone' }): void {
    if (outcome) {
      // This only spares the user a decision if we are killed in the next moment, so a journal that we may not write is
      // no obstacle.
      attempt(() => writeProgress(this.kept(new WritableFile(this.path)), outcome.journal, outcome.progress));
    }
    for (const table of this.tables.values()) clearMark(table);
    for (const path of new Set([this.path, ...this.tables.keys()])) retireJournal(path);
  }

  private idOf(path: string): string | undefined {
    const journal = existsSync(path) && this.journalAt(path);
    return journal instanceof Journal ? journal.manifest.id : undefined;
  }

  private journalAt(path: string): ReturnType<typeof readJournal> {
    const file = attempt(() => this.kept(new OpenFile(path)));
    if (file instanceof UserError) throw new UnusableJournal(file.message);
    return readJournal(file);
  }

  private kept<T extends OpenFile>(file: T): T {
    this.opened.push(file);
    return file;
  }

  private takeWriterLock(journalPath: string): WritableFile {
    const file = this.tables.get(journalPath) ?? this.kept(new WritableFile(tableOfJournal(journalPath)));
    this.tables.set(journalPath, file);
    if (!lockBytes(file, WRITER_BYTE, 'exclusive')) throw new InUse('Another dbfdesk is at work on it.');
    return file;
  }

  private lock({ path: name, table, locks }: FileEntry, { manifest }: Journal): WritableFile {
    const path = resolve(dirname(this.path), name);
    if (!existsSync(path)) throw new UnusableJournal(`It names ${name}, which is not there.`);
    const note = path === tableOfJournal(this.path) ? this.path : journalPathOf(path);
    if (table ? note !== this.path && this.idOf(note) !== manifest.id : !COMPANIONS.test(path))
      throw new UnusableJournal(`It names ${name}, which does not belong to it.`);
    const file = table ? this.takeWriterLock(note) : this.kept(new WritableFile(path));
    if (!lockOpening(file, 'shared') || !locks.every((range) => lockBytes(file, range, 'exclusive')))
      throw new InUse(`Another program has ${basename(path)} locked. Open it again later.`);
    return file;
  }
}
