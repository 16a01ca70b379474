import { realpathSync } from 'node:fs';
import { basename, dirname, relative } from 'node:path';
import { OpenFile } from '../../base/files/open-file.ts';
import { WritableFile } from '../../base/files/writable-file.ts';
import { finish, type Job } from '../../base/job.ts';
import { attempt, messageOf, UserError } from '../../base/user-error.ts';
import { InUse } from '../locks/retry.ts';
import { WRITER_BYTE } from '../locks/schemes.ts';
import { lockBytes } from '../locks/system-locks.ts';
import { clearMark, writeMark, type MarkStage } from './change-mark.ts';
import { ChangedFile } from './changed-file.ts';
import { FileWindow } from './file-window.ts';
import { JournalWriter, type Journal } from './journal-file.ts';
import { journalPathOf } from './journal-place.ts';
import type { Side } from './patches.ts';
import { findJournal, hasJournalElsewhere, recover } from './recover.ts';

/** These options say whether a transaction really writes, and where its warnings go. */
export interface TransactionOptions {
  /** If true, the transaction works everything out, but takes no lock and writes nothing. */
  readonly isTrial?: boolean | undefined;
  readonly warn: (warning: string) => void;
}

/** Reports a change that could be neither written nor taken back. Recovery will keep all of it or none. */
export class UnfinishedChange extends UserError {}

/**
 * Takes a table's writer's lock, or throws InUse. A journal that is there once we have the lock was left by a writer
 * that died. Then `release` must free the lock, the table is recovered, and the change must start again.
 */
export function lockForWriting(
  table: OpenFile,
  takeWriterLock: () => boolean,
  release: () => void,
  warn: TransactionOptions['warn'],
): void {
  const name = basename(table.path);
  const busy = (): InUse => new InUse(`${name} is in use by another program. Try again in a moment.`);
  if (!takeWriterLock()) throw busy();
  if (!findJournal(table) && !hasJournalElsewhere(table)) return;
  release();
  const { outcome, message } = recover(table.path, { mayWrite: true });
  if (outcome === 'stuck') throw new UserError(`${name}: ${message}`);
  if (outcome === 'recovered') warn(`${name}: ${message}`);
  throw busy();
}

/** Makes a change to any number of files in full or not at all. Its locks last until `close`. */
export class Transaction {
  /** Names the backup that was made for a pack or the like. */
  backup: string | undefined;
  private readonly files: ChangedFile[] = [];
  private readonly guards = new Map<string, OpenFile>();
  private readonly journals: JournalWriter[] = [];
  private isJournalNeeded = false;

  constructor(private readonly options: TransactionOptions) {}

  get isTrial(): boolean {
    return this.options.isTrial ?? false;
  }

  get isChanged(): boolean {
    return this.files.some(({ isChanged }) => isChanged);
  }

  /** Keeps dbfdesk's other writers from a table that is only read, as for a constraint. */
  guard(tablePath: string): void {
    if (this.isTrial || this.guards.has(tablePath)) return;
    const file = new OpenFile(tablePath);
    this.guards.set(tablePath, file);
    this.lockForWriting(file, () => lockBytes(file, WRITER_BYTE, 'shared'));
  }

  /** Opens a table for the change, and takes its writer's lock. The first table to be opened gets the journal. */
  openTable(path: string): ChangedFile {
    const guard = this.guards.get(path);
    const changed = this.open(path);
    if (this.isTrial) return changed;
    // Our own guard would stand in the way, so its lock is handed over first.
    if (guard && lockBytes(changed.file, WRITER_BYTE, 'shared')) guard.close();
    this.guards.set(path, changed.file);
    this.lockForWriting(changed.file, () => lockBytes(changed.file, WRITER_BYTE, 'exclusive'));
    return changed;
  }

  open(path: string): ChangedFile {
    return this.include(new WritableFile(path));
  }

  /** Adds a file that is open already. If it is a table, the caller holds its writer's lock. */
  include(file: WritableFile): ChangedFile {
    const number = this.files.length;
    const changed = new ChangedFile(file, (lane, chunk) => {
      if (!this.isTrial) this.leader().add(number, lane, chunk);
    });
    this.files.push(changed);
    return changed;
  }

  /** Makes the journal now, which tells those who open the table that a change is under way. */
  begin(): void {
    if (!this.isTrial) this.leader();
  }

  /** Writes the planned changes to the files. If this fails or is abandoned, the files are put back as they were. */
  *commit(): Job {
    if (this.isTrial || !this.isChanged) return;
    const journal = this.seal();
    this.isJournalNeeded = true;
    let isDone = false;
    try {
      // The marks must be on the disk before any part of the change is, or a power cut would leave nothing to prove it by.
      for (const file of this.markAll('begun')) file.sync();
      this.leader().note(journal, 'marked');
      yield* this.bringTo('after', journal);
      this.markAll('written');
      this.end(journal, 'kept');
      isDone = true;
    } finally {
      if (!isDone) this.rollBack(journal);
      this.isJournalNeeded = false;
    }
    this.dropJournals();
  }

  close(): void {
    this.dropJournals();
    for (const file of [...this.files, ...this.guards.values()]) file.close();
  }

  /**
   * Removes the journals unless recovery needs them. One that cannot be removed does no harm: the next open finds the
   * files in one state, and says so.
   */
  private dropJournals(): void {
    for (const journal of this.journals.splice(0)) {
      if (this.isJournalNeeded) journal.close();
      else this.isJournalNeeded = attempt(() => journal.remove()) instanceof UserError;
    }
  }

  private lockForWriting(table: OpenFile, takeWriterLock: () => boolean): void {
    lockForWriting(table, takeWriterLock, () => this.close(), this.options.warn);
  }

  private journalBeside({ file }: ChangedFile): JournalWriter {
    const journal = new JournalWriter(journalPathOf(file.path), file.stats());
    this.journals.push(journal);
    return journal;
  }

  private leader(): JournalWriter {
    return this.journals[0] ?? this.journalBeside(this.files[0]!);
  }

  private seal(): Journal {
    for (const changed of this.files) changed.flush();
    const leader = this.leader();
    const id = `${Date.now()}-${process.pid}-${Math.random().toString(36).slice(2)}`;
    for (const changed of this.files.slice(1).filter(({ table }) => table)) {
      const note = this.journalBeside(changed);
      note.seal({ id, files: [], leader: relative(dirname(note.path), leader.path) });
    }
    const files = this.files.map((changed) => ({
      ...changed.entry(relative(dirname(leader.path), realpathSync.native(changed.file.path))),
      owner: changed.owner && this.files.indexOf(changed.owner),
    }));
    return leader.seal({ id, files, backup: this.backup });
  }

  /**
   * Writes one side of every patch. Tables are written last, so that a record never points at a memo that is not there
   * yet.
   */
  private *bringTo(side: Side, journal: Journal): Job {
    const inOrder = this.files.toSorted((a, b) => Number(Boolean(a.table)) - Number(Boolean(b.table)));
    let done = 0;
    for (const changed of side === 'after' ? inOrder : inOrder.toReversed()) {
      const number = this.files.indexOf(changed);
      const window = new FileWindow(changed.file, changed.isWholeLocked);
      for (const chunk of journal.chunksOf(number)) {
        for (const patch = journal.patchesOf(chunk); patch.next();) {
          if (side === 'after') window.make(patch);
          else window.takeBack(patch);
        }
        window.flush();
        if (++done < journal.chunks.length) yield done / journal.chunks.length;
      }
      const { sizes } = journal.manifest.files[number]!;
      if (sizes && changed.file.stats().size !== sizes[side]) changed.file.truncate(sizes[side]);
    }
  }

  /** Writes the mark into each table that has room for one, and gives those files. */
  private markAll(stage: MarkStage): WritableFile[] {
    return this.files.flatMap(({ file, mark }) => {
      if (mark !== undefined) writeMark(file, { stage, id: mark });
      return mark === undefined ? [] : file;
    });
  }

  /** Syncs what was written, and then takes the marks out. */
  private end(journal: Journal, outcome: 'kept' | 'undone'): void {
    for (const { file } of this.files.filter(({ isChanged }) => isChanged)) file.sync();
    this.leader().note(journal, outcome);
    for (const { file, mark } of this.files) if (mark !== undefined) clearMark(file);
  }

  private rollBack(journal: Journal): void {
    const failure = attempt(() => {
      finish(this.bringTo('before', journal));
      this.end(journal, 'undone');
    });
    if (!failure) return;
    throw new UnfinishedChange(
      `${messageOf(failure)} The change is unfinished. Keep ${basename(journal.file.path)}: the next time that dbfdesk opens the table, it puts this right.`,
    );
  }
}
