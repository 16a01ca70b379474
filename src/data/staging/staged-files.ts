// An open transaction writes nothing to its files. Its changes are staged in overlays, and the commit writes them as one
// ordinary change, with one journal. So a crash before the commit leaves nothing to recover.
import { basename } from 'node:path';
import { OpenFile, withOpenFile } from '../../base/files/open-file.ts';
import type { PageOverlay } from '../../base/files/page-overlay.ts';
import { PageStore } from '../../base/files/page-store.ts';
import { WritableFile } from '../../base/files/writable-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { attempt } from '../../base/user-error.ts';
import type { ChangedFile } from '../journal/changed-file.ts';
import { lockForWriting, Transaction } from '../journal/transaction.ts';
import type { HeldLocksByFile } from '../locks/held-locks.ts';
import { InUse, retrying } from '../locks/retry.ts';
import { WRITER_BYTE } from '../locks/schemes.ts';
import { lockBytes, type ByteRange } from '../locks/system-locks.ts';
import { datePart } from '../writing/header-facts.ts';
import { planCompanion, planTable } from './net-changes.ts';
import { StagedFile } from './staged-file.ts';

/** Holds all the files of an open transaction. Its locks last until `close`. */
export class StagedFiles {
  private readonly store = new PageStore();
  private readonly files = new Map<string, StagedFile>();
  /** Holds the tables that constraints have only read, by identity. */
  private readonly guards = new Map<string, OpenFile>();
  private savepointCount = 0;

  constructor(
    private readonly heldLocks: HeldLocksByFile,
    readonly warn: (warning: string) => void,
  ) {}

  /** Keeps dbfdesk's other writers from a table that a constraint has read, since they cannot see what now rests on it. */
  guard(path: string): void {
    const identity = identityOf(path);
    if (this.files.has(identity) || this.guards.has(identity)) return;
    const file = new OpenFile(path);
    this.lockOrClose(file, () => lockBytes(file, WRITER_BYTE, 'shared'));
    this.guards.set(identity, file);
  }

  /** Gives a table's part in the transaction, and takes its writer's lock if it had none. */
  openTable(path: string): StagedFile {
    const identity = identityOf(path);
    const known = this.files.get(identity);
    if (known) return known;
    const file = new WritableFile(path);
    this.lockOrClose(file, () => {
      // Our own guard would stand in the way, so its lock is handed over first. It stays a guard if the upgrade fails.
      const guard = this.guards.get(identity);
      if (guard && lockBytes(file, WRITER_BYTE, 'shared')) lockBytes(guard, WRITER_BYTE, 'free');
      if (lockBytes(file, WRITER_BYTE, 'exclusive')) return true;
      if (guard) lockBytes(guard, WRITER_BYTE, 'shared');
      return false;
    });
    const staged = this.add(file);
    staged.heldLocks = this.heldLocks.share(file);
    return staged;
  }

  /** Gives the part of a memo file or an index in the transaction. */
  open(path: string): StagedFile {
    return this.files.get(identityOf(path)) ?? this.add(new WritableFile(path));
  }

  /** Locks ranges of a file as `StagedFile.lock` describes. */
  lock(staged: StagedFile, ranges: readonly ByteRange[]): ByteRange | undefined {
    return staged.lock(ranges, this.savepointCount);
  }

  /** Lets go of the tables that a statement could not lock, so that whoever is in the way can finish writing them. */
  releaseUnlocked(): void {
    for (const [identity, staged] of this.files) {
      if (staged.overlay) continue;
      const guard = this.guards.get(identity);
      if (guard) for (const file of [staged.file, guard]) lockBytes(file, WRITER_BYTE, 'shared');
      staged.close();
      this.files.delete(identity);
    }
  }

  addSavepoint(): void {
    this.savepointCount++;
    for (const overlay of this.overlays) overlay.addSavepoint();
  }

  /** Drops the latest savepoint, and keeps or drops the changes that were made since. Their locks stay either way. */
  endSavepoint(keepsChanges: boolean): void {
    this.savepointCount--;
    for (const overlay of this.overlays) {
      if (keepsChanges) overlay.releaseSavepoint();
      else overlay.rollBackToSavepoint();
    }
  }

  /** Writes all the changes, or none. `attempts` says how long to wait for an index that another program is reading. */
  *commit(attempts: number): Job {
    for (const overlay of this.overlays) overlay.remove();
    const written = [...this.files.values()].filter(({ needsWriting }) => needsWriting);
    // The first file gets the journal, and must be a table.
    written.sort((a, b) => Number(!a.header) - Number(!b.header));
    if (!written[0]?.header) return;
    yield* retrying(attempts, () => this.write(written));
    for (const { file, header } of written) {
      const date = header && datePart(header);
      if (date) attempt(() => file.write(date.position, date.bytes));
    }
  }

  /** Frees the locks, and drops the changes unless they were committed. */
  close(): void {
    for (const file of [...this.files.values(), ...this.guards.values(), this.store]) file.close();
  }

  private get overlays(): PageOverlay[] {
    return [...this.files.values()].flatMap(({ overlay }) => overlay ?? []);
  }

  private add(file: WritableFile): StagedFile {
    const staged = new StagedFile(file, this.store);
    this.files.set(file.identity, staged);
    return staged;
  }

  private lockOrClose(file: OpenFile, takeWriterLock: () => boolean): void {
    try {
      lockForWriting(file, takeWriterLock, () => file.close(), this.warn);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  private *write(written: readonly StagedFile[]): Job {
    const transaction = new Transaction({ warn: this.warn });
    try {
      const parts = new Map(written.map((staged) => [staged, lockedFor(transaction, staged)]));
      for (const staged of written) yield* staged.checkUntouched();
      for (const [{ overlay, header, owner }, changed] of parts) {
        changed.owner = owner && parts.get(owner);
        yield* header ? planTable(changed, overlay!, header) : planCompanion(changed, overlay!);
      }
      yield* stage(0.3, 1, transaction.commit());
    } finally {
      transaction.close();
    }
  }
}

function identityOf(path: string): string {
  return withOpenFile(path, ({ identity }) => identity);
}

/** Adds a file to the change that writes it. An index or a memo file is opened anew, so its locks end with this attempt. */
function lockedFor(transaction: Transaction, { file, heldLocks, locks }: StagedFile): ChangedFile {
  const changed = heldLocks ? transaction.include(file) : transaction.open(file.path);
  changed.holder = heldLocks;
  changed.isBorrowed = changed.isWholeLocked = heldLocks !== undefined;
  if (changed.lock(locks))
    throw new InUse(`${basename(file.path)} is in use: another program has locked it.`);
  return changed;
}
