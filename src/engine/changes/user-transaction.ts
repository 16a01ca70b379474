// A user's transaction gathers many changes, to any tables, and writes them together. See docs/transactions.md.
import { stepless, type Job } from '../../base/job.ts';
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import { UnfinishedChange, type Transaction } from '../../data/journal/transaction.ts';
import type { HeldLocksByFile } from '../../data/locks/held-locks.ts';
import { StagedFiles } from '../../data/staging/staged-files.ts';
import { StagedStatement } from '../../data/staging/staged-statement.ts';
import type { WorkArea } from '../work-area.ts';
import type { History } from './history.ts';
import type { UndoStep } from './undo-step.ts';

/** FoxPro allows this many transactions inside one another. */
const MOST_LEVELS = 5;

/** What a transaction needs of its connection. */
export interface TransactionOwner {
  readonly areas: readonly WorkArea[];
  readonly heldLocks: HeldLocksByFile;
  readonly history: History | undefined;
  readonly settings: { readonly reprocess: number };
  readonly tagVerifiers: Map<string, object>;
  onWarning(warning: string): void;
}

/** The transaction of one connection. While it is open, every change of the connection joins it. */
export class UserTransaction {
  private files: StagedFiles | undefined;
  /** Holds the undo steps of each open level, from the outermost on. They reach the history when all is committed. */
  private readonly levels: UndoStep[][] = [];

  constructor(private readonly connection: TransactionOwner) {}

  get isOpen(): boolean {
    return this.levels.length > 0;
  }

  /** Gives the number of transactions that are open inside one another. */
  get level(): number {
    return this.levels.length;
  }

  /** Opens a transaction. It takes no lock until a table is changed. Inside another it is refused, unless `mayNest`. */
  begin({ mayNest = false } = {}): void {
    const { connection } = this;
    if (this.isOpen && !mayNest)
      throw new UserError('A transaction is open already. Commit it or roll it back first.');
    if (this.level === MOST_LEVELS)
      throw new UserError(
        `At most ${MOST_LEVELS} transactions can be open inside one another. End one first.`,
      );
    if (this.files) this.files.addSavepoint();
    else this.files = new StagedFiles(connection.heldLocks, (warning) => connection.onWarning(warning));
    this.levels.push([]);
  }

  /**
   * Ends the innermost transaction and keeps its changes. Only the outermost writes them. If that fails or is abandoned,
   * the transaction is rolled back, so it is over either way.
   */
  *commit(): Job {
    const files = this.openFiles('commit');
    if (this.level > 1) {
      const steps = this.levels.pop()!;
      for (const step of steps) this.addToHistory(step);
      return files.endSavepoint(true);
    }
    try {
      yield* files.commit(this.connection.settings.reprocess);
      for (const step of this.levels.pop()!) this.addToHistory(step);
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof UnfinishedChange) throw error;
      throw new PlacedError(
        `${error.message} The transaction is not committed, and none of its changes is kept.`,
      );
    } finally {
      this.close();
    }
  }

  /** Ends the innermost transaction and drops its changes. */
  rollBack(): Job {
    return stepless(() => {
      const files = this.openFiles('roll back');
      if (this.level === 1) return this.close();
      for (const step of this.levels.pop()!) step.close();
      files.endSavepoint(false);
      this.refreshTables();
    });
  }

  /** Rolls back every level at once. It does nothing if no transaction is open. */
  close(): void {
    if (!this.files) return;
    for (const step of this.levels.splice(0).flat()) step.close();
    this.files.close();
    this.files = undefined;
    this.refreshTables();
  }

  /** Refuses work that a rollback could not take back. `what` is the subject of the message, such as "DROP TABLE". */
  checkNotOpen(what: string): void {
    if (this.isOpen)
      throw new UserError(`${what} cannot be part of a transaction. Commit it or roll it back first.`);
  }

  /** Gives what the next change is to be planned in, or undefined if no transaction is open. */
  newStatement(): Transaction | undefined {
    return this.files && new StagedStatement(this.files);
  }

  /** Adds a change to the undo history, at once or else when the open transaction is committed. */
  addToHistory(step: UndoStep): void {
    if (this.isOpen) this.levels.at(-1)!.push(step);
    else this.connection.history?.add(step);
  }

  private openFiles(verb: string): StagedFiles {
    if (this.files) return this.files;
    throw new UserError(`No transaction is open, so there is nothing to ${verb}.`);
  }

  private refreshTables(): void {
    this.connection.tagVerifiers.clear();
    for (const { table } of this.connection.areas) attempt(() => table.refresh());
  }
}
