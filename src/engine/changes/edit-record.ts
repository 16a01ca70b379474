// A change to one record that a person has looked at. No lock is held while they think, so it is read again.
import type { Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Connection } from '../connection.ts';
import { makeChange, type ChangeOptions } from './change.ts';
import { editorOf, othersOf, type Edit, type Outcome } from './edit-rows.ts';
import { Snapshot } from './snapshot.ts';

/** The refusal of a change to a record that is no longer as it was seen. */
export class ChangedMeanwhile extends PlacedError {
  constructor(readonly now: Snapshot) {
    super(
      `${now.table.fileName}, record ${grouped(now.record.recno)} was changed by someone else while you were looking at it.`,
    );
  }
}

/** Changes one record. It throws `ChangedMeanwhile` unless the record is still as it was `seen`. */
export function* editRecord(
  connection: Connection,
  seen: Snapshot,
  edit: Edit,
  options: ChangeOptions,
): Job<Omit<Outcome, 'samples'>> {
  const { table, record } = seen;
  const { change, changed } = yield* makeChange(connection, options, function* (change) {
    const part = change.of(table);
    const cursor = new Cursor(table);
    yield* part.visitLocked(cursor, [record.recno], () => {
      const now = new Snapshot(table, cursor);
      if (now.isDeleted !== seen.isDeleted || now.fieldsUnlike(seen).length > 0)
        throw new ChangedMeanwhile(now);
      editorOf(part, cursor, edit)();
    });
    return { change, changed: part.changedCount };
  });
  return { matched: 1, changed, others: othersOf(change, changed) };
}
