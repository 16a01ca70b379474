// Turns a program's drafts into one change to their table, and says which of them could not be written.
import { finish, type Job } from '../../base/job.ts';
import { attempt, PlacedError, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { spansOf } from '../../data/writing/records.ts';
import { RefusedValue } from '../changes/assignment.ts';
import { makeChange } from '../changes/change.ts';
import type { TableChange } from '../changes/table-change.ts';
import type { Connection } from '../connection.ts';
import type { Draft, Part } from './draft.ts';

export class DraftWriter {
  /** `fieldsSet` gives the fields that any draft of the present batch sets. */
  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly fieldsSet: () => Field[],
  ) {}

  /** Writes the finished part of each draft. If a rule refuses one of them, the others are still written. */
  writeFinished(drafts: readonly Draft[]): void {
    try {
      this.write(drafts, 'finished');
    } catch (error) {
      if (!(error instanceof Error && error.cause instanceof RefusedValue)) throw error;
      this.writeSingly(drafts);
    }
  }

  /** Another program has made a rule refuse a finished record after all. The others of its batch are not to blame. */
  private writeSingly(drafts: readonly Draft[]): void {
    const failures = drafts.flatMap((draft) => attempt(() => this.write([draft], 'finished')) ?? []);
    const [first] = failures;
    if (!first) return;
    const reason = first.message.replace(/ Nothing was changed\.$/, '');
    const others = failures.length > 1 ? `, nor ${counted(failures.length - 1, 'other')}` : '';
    throw new PlacedError(`${reason} The program had left that record already. It is not written${others}.`);
  }

  /** Writes one part of each of these drafts, in one change. */
  write(drafts: readonly Draft[], part: Part): void {
    const title = `a program's change to ${this.table.fileName}`;
    try {
      const recnos = finish(
        makeChange(this.connection, { title }, (change) => this.plan(change.of(this.table), drafts, part)),
      );
      for (const [at, draft] of drafts.filter(({ isNew }) => isNew).entries())
        Object.assign(draft, { recno: recnos[at], isNew: false });
      for (const draft of drafts) draft[part] = undefined;
    } catch (error) {
      if (drafts.length === 1 || !(error instanceof UserError)) throw error;
      const loss = `The changes to the last ${counted(drafts.length, 'record')} are not written.`;
      throw Object.assign(new PlacedError(`${error.message} ${loss}`), { cause: error });
    }
  }

  /** Gives the numbers of the new records. */
  private *plan(change: TableChange, drafts: readonly Draft[], part: Part): Job<number[]> {
    const fill = (record: RecordBytes, draft: Draft): void => {
      const { values, mark } = draft[part]!;
      change.assign(
        record,
        [...values].map(([field, value]) => ({ field, value: () => value })),
      );
      if (mark !== undefined) record.bytes[record.at] = mark;
    };
    const cursor = new Cursor(this.table);
    const spans = spansOf(this.table.header, this.fieldsSet());
    const changed = new Map(drafts.filter(({ isNew }) => !isNew).map((draft) => [draft.recno, draft]));
    yield* change.visitLocked(cursor, [...changed.keys()], () =>
      change.update(cursor, spans, () => fill(cursor, changed.get(cursor.recno)!)),
    );
    return drafts.filter(({ isNew }) => isNew).map((draft) => change.append((record) => fill(record, draft)));
  }
}
