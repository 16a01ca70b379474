// This file carries out undo and redo. Each is a change like any other, with its locks and its journal.
import { areSameBytes } from '../../base/byte-copy.ts';
import { stage, type Job } from '../../base/job.ts';
import { PlacedError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { lockFieldOf } from '../../data/writing/change-counter.ts';
import { copySpan, spansOf } from '../../data/writing/records.ts';
import type { Connection } from '../connection.ts';
import { makeChange, type Change } from './change.ts';
import type { Direction } from './history.ts';
import { FEW_RECORDS } from './table-change.ts';
import { memoChecksum, type TableLog } from './undo-step.ts';

const ROWS_A_STEP = 1024;

/** The error for an undo or redo of a record that someone else has changed since. */
export class ChangedSince extends PlacedError {}

function* replayLog(change: Change, log: TableLog, direction: Direction): Job {
  const table = change.tableAt(log.path);
  const part = change.of(table);
  const { header, fields } = table;
  const cursor = new Cursor(table);
  const spans = spansOf(header, fields);
  if (log.count > FEW_RECORDS) part.writer.lockFile();
  else for (const { after } of log.entries()) part.writer.lockRecord(after.recno);
  const selfSet = [lockFieldOf(header) ?? [], part.writer.stamps].flat();
  let done = 0;
  for (const { before, after } of log.entries()) {
    const [from, to] = direction === 'undo' ? [after, before] : [before, after];
    cursor.goTo(from.recno);
    const isThere = !cursor.isPastEnd && header.recordLength === log.recordLength;
    // dBASE's lock field and Harbour's stamps are not undone, so both states get them as they are now.
    for (const span of isThere ? selfSet : [])
      for (const state of [from, to]) copySpan(span, cursor, span, state);
    const isAsLeft =
      isThere &&
      areSameBytes(cursor.bytes, cursor.at, from.bytes, from.at, log.recordLength) &&
      memoChecksum(table, from, to) === from.memos &&
      memoChecksum(table, to, from) === to.memos;
    if (!isAsLeft)
      throw new ChangedSince(
        `${table.fileName}, record ${grouped(from.recno)} has been changed by someone else since, so nothing was ${direction === 'undo' ? 'undone' : 'redone'}.`,
      );
    part.update(cursor, spans, () => to.bytes.copy(cursor.bytes, cursor.at, to.at, to.at + log.recordLength));
    if (++done % ROWS_A_STEP === 0) yield done / log.count;
  }
}

/** Undoes or redoes the next step of the connection's history. The caller has made sure that there is one. */
export function* replay(connection: Connection, direction: Direction): Job {
  const history = connection.history!;
  const logs = history.next(direction)!.logs.filter(({ count }) => count > 0);
  yield* makeChange(connection, { isReplay: true }, function* (change) {
    for (const [index, log] of logs.entries())
      yield* stage(index / logs.length, (index + 1) / logs.length, replayLog(change, log, direction));
  });
  history.advance(direction);
}
