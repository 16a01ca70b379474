// Finds the journal of a writer that died, makes sure that it is dead, and has its change settled.
import { existsSync, renameSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { OpenFile } from '../files/open-file.ts';
import { removeFile, WritableFile } from '../files/writable-file.ts';
import { InUse } from '../locks/retry.ts';
import { WRITER_BYTE } from '../locks/schemes.ts';
import { lockBytes, lockOpening, lockWithin } from '../locks/system-locks.ts';
import { attempt, fileError, UserError } from '../user-error.ts';
import { Journal, JOURNAL_ENDING, journalPathOf, readJournal } from './journal-file.ts';
import type { FileEntry } from './manifest.ts';
import { undoJournal } from './undo-journal.ts';

export interface Recovery {
  /** `busy` may pass with time; `stuck` will not. */
  readonly outcome: 'none' | 'recovered' | 'busy' | 'stuck';
  readonly message: string;
}

const NOTHING: Recovery = { outcome: 'none', message: '' };
const UNSURE = 'What you see may hold part of it.';
/** Anyone who can write to the folder can leave a journal, so it may name only the files that go with tables. */
const COMPANIONS = /\.(\w\wt|\w\wx|rules)$/i;

class Rescue {
  private readonly opened: OpenFile[] = [];
  private readonly tables = new Map<string, WritableFile>();

  close(): void {
    for (const file of this.opened) file.close();
  }

  /** Gives what became of the change, if there was one. */
  settle(path: string, isLeader = false): string | undefined {
    this.takeTurn(path);
    if (!existsSync(path)) return undefined;
    const journal = this.read(path);
    if (journal === 'damaged')
      return `The journal of an interrupted change is damaged, so nothing was undone. Look the records over. ${this.setAside(path)}`;
    if (journal === 'unsealed') return this.discard(path);
    if (journal.manifest.leader !== undefined) return isLeader ? undefined : this.follow(path, journal);
    const files = journal.manifest.files.map((entry) => this.lock(entry, journal));
    const { message, isDoubtful } = undoJournal(journal, files);
    journal.file.close();
    const remark = isDoubtful ? ` ${this.setAside(path)}` : '';
    for (const note of new Set([path, ...this.tables.keys()])) removeFile(note);
    return message + remark;
  }

  private discard(path: string): string {
    removeFile(path);
    return 'The last change was interrupted before it began. The table is as it was.';
  }

  /** A note outlives its journal only when the change was over. */
  private follow(path: string, { manifest, file }: Journal): string | undefined {
    const leader = resolve(dirname(path), manifest.leader!);
    const isOurs = leader.endsWith(JOURNAL_ENDING) && this.idOf(leader) === manifest.id;
    file.close();
    const message = isOurs ? this.settle(leader, true) : undefined;
    removeFile(path);
    return message;
  }

  private idOf(path: string): string | undefined {
    const journal = existsSync(path) && this.read(path);
    if (!(journal instanceof Journal)) return undefined;
    journal.file.close();
    return journal.manifest.id;
  }

  private read(path: string): ReturnType<typeof readJournal> {
    return readJournal(this.kept(new OpenFile(path)));
  }

  private kept<T extends OpenFile>(file: T): T {
    this.opened.push(file);
    return file;
  }

  private takeTurn(journalPath: string): WritableFile {
    const file =
      this.tables.get(journalPath) ??
      this.kept(new WritableFile(journalPath.slice(0, -JOURNAL_ENDING.length)));
    this.tables.set(journalPath, file);
    if (!lockBytes(file, WRITER_BYTE, 'exclusive')) throw new InUse('Another dbfdesk is at work on it.');
    return file;
  }

  private lock(
    { path: name, table, locks }: FileEntry,
    { file: { path: own }, manifest }: Journal,
  ): WritableFile {
    const path = resolve(dirname(own), name);
    const note = path + JOURNAL_ENDING;
    if (table ? note !== own && this.idOf(note) !== manifest.id : !COMPANIONS.test(path))
      throw new UserError(
        `It names ${name}, which does not belong to it. Move it away, and look the records over.`,
      );
    const file = table ? this.takeTurn(note) : this.kept(new WritableFile(path));
    if (!lockOpening(file, 'shared') || !locks.every((range) => lockBytes(file, range, 'exclusive')))
      throw new InUse(`Another program has ${basename(path)} locked. Open it again later.`);
    return file;
  }

  private setAside(path: string): string {
    const aside = `${path}-${Date.now()}`;
    try {
      renameSync(path, aside);
    } catch (error) {
      throw fileError(error, 'rename', path);
    }
    return `The journal is kept as ${basename(aside)}.`;
  }
}

function isWriterAlive(tablePath: string): boolean {
  const file = new OpenFile(tablePath);
  try {
    const lock = attempt(() => lockWithin(file, WRITER_BYTE));
    return lock !== undefined && !(lock instanceof UserError);
  } finally {
    file.close();
  }
}

export function recover(tablePath: string, { mayWrite }: { readonly mayWrite: boolean }): Recovery {
  const path = journalPathOf(tablePath);
  if (!existsSync(path)) return NOTHING;
  if (isWriterAlive(tablePath))
    return { outcome: 'busy', message: `A change is being made just now. ${UNSURE}` };
  const rescue = new Rescue();
  try {
    const result = mayWrite
      ? attempt(() => rescue.settle(path))
      : new UserError('Open the table once without --read-only.');
    if (typeof result === 'string') return { outcome: 'recovered', message: result };
    if (result === undefined || !existsSync(path)) return NOTHING;
    return {
      outcome: result instanceof InUse ? 'busy' : 'stuck',
      message: `${basename(path)} holds an interrupted change that cannot be undone now. ${UNSURE} ${result.message}`,
    };
  } finally {
    rescue.close();
  }
}
