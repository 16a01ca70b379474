// A program's changes may still be in its areas' batches or in its rowsets. This file keeps those in step with the
// connection's transaction.
import { attempt, UserError } from '../../base/user-error.ts';
import type { Steps } from '../steps.ts';
import type { Areas } from './areas.ts';

/** What a transaction needs of a rowset that has moved or been typed into since it began. */
export interface TransactionRowset {
  readonly isModified: boolean;
  save(): Steps<boolean>;
  /** Drops what was typed, and makes sure that the rowset stands on a row that still exists. */
  afterRollBack(): Steps;
}

/** Begins and ends transactions for one running program, or for the dot prompt. */
export class ProgramTransactions {
  /** Holds the rowsets that were used in the open transaction, each with the innermost level that used it. */
  private readonly rowsets = new Map<TransactionRowset, number>();
  /** This many of the open levels were begun before the running program, or typed at the dot prompt, and outlast it. */
  private lastingLevels = 0;

  /** False if the last rollback failed. */
  hasRolledBack = true;

  constructor(
    private readonly areas: Areas,
    private readonly isAtPrompt: () => boolean,
  ) {}

  get level(): number {
    return this.areas.connection.transaction.level;
  }

  begin(): void {
    const isTyped = this.isAtPrompt() && this.lastingLevels >= this.level;
    this.areas.commit();
    this.areas.connection.transaction.begin({ mayNest: true });
    if (isTyped) this.lastingLevels = this.level;
  }

  /** Ends the innermost transaction and keeps its changes. If a record in hand is refused, the transaction stays open. */
  *commit(): Steps {
    for (const rowset of this.usedRowsets())
      if (rowset.isModified && !(yield* rowset.save()))
        throw new UserError(
          'A row could not be saved, as canSave forbids it, so the transaction is still open.',
        );
    this.areas.commit();
    const used = this.usedRowsets();
    try {
      yield* this.areas.connection.transaction.commit();
    } catch (error) {
      yield* this.catchUp(used);
      throw error;
    }
    this.leaveLevel();
    this.areas.refresh();
  }

  /** Ends the innermost transaction and drops its changes, those in hand included. */
  *rollBack(): Steps {
    const used = this.usedRowsets();
    // The batches are emptied into the transaction, so it does not matter whether their records are refused.
    if (this.level > 0) attempt(() => this.areas.commit());
    this.hasRolledBack = false;
    yield* this.areas.connection.transaction.rollBack();
    this.hasRolledBack = true;
    yield* this.catchUp(used);
  }

  /** Notes that a rowset has moved or been typed into. */
  noteUse(rowset: TransactionRowset): void {
    if (this.level > 0) this.rowsets.set(rowset, this.level);
  }

  /** Notes that a program or a typed command starts. The transactions that are open now are not its own to end. */
  startRun(): void {
    this.lastingLevels = this.level;
  }

  /**
   * Rolls back the transactions that a program has left open, and throws an error that says so. With `isLeaving`, those
   * that were typed at the dot prompt go too.
   */
  *endRun(isLeaving = false): Steps {
    const kept = isLeaving ? 0 : this.lastingLevels;
    if (this.level <= kept) return;
    while (this.level > kept) yield* this.rollBack();
    throw new UserError(
      'A transaction was still open, so it was rolled back, and none of its changes is kept. END TRANSACTION keeps them.',
    );
  }

  private usedRowsets(): TransactionRowset[] {
    return [...this.rowsets].flatMap(([rowset, level]) => (level >= this.level ? rowset : []));
  }

  /** Passes the rowsets of a level that has ended to the one around it. */
  private leaveLevel(): void {
    const { level, rowsets } = this;
    this.lastingLevels = Math.min(this.lastingLevels, level);
    if (level === 0) rowsets.clear();
    for (const [rowset, used] of rowsets) rowsets.set(rowset, Math.min(used, level));
  }

  /** Reads every current record again after a rollback. A pointer on a record that is gone moves to end of file. */
  private *catchUp(rowsets: readonly TransactionRowset[]): Steps {
    const { areas } = this;
    this.leaveLevel();
    for (const pointer of [...areas.open, ...areas.apart]) pointer.refresh(true);
    for (const pointer of areas.open) areas.moved(pointer);
    for (const rowset of rowsets) yield* rowset.afterRollBack();
  }
}
