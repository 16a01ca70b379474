// This file has pack, zap, sort and copy structure, which all write a table's records unaltered under the
// same fields.
import { extname } from 'node:path';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted, listed } from '../../base/wording.ts';
import { ANSI_MARK } from '../../data/code-pages/stated-page.ts';
import { Cursor } from '../../data/cursor.ts';
import type { RecordBytes } from '../../data/field.ts';
import { readHeader } from '../../data/header.ts';
import { detached } from '../../data/structure/build-header.ts';
import { familyOf } from '../../data/structure/families.ts';
import { writeNewTable } from '../../data/structure/new-table.ts';
import type { TableImage } from '../../data/structure/table-image.ts';
import type { Table } from '../../data/table.ts';
import { editRows } from '../changes/edit-rows.ts';
import type { Connection } from '../connection.ts';
import { foreignKeysTo } from '../constraints/constraints-file.ts';
import { omissionRefusal } from '../constraints/omissions.ts';
import { rowsOf } from '../plans/build-plan.ts';
import { execute } from '../plans/execute.ts';
import { scan } from '../rows/scan.ts';
import { Selection } from '../rows/selection.ts';
import type { WorkArea } from '../work-area.ts';
import { rewrite, type Rewritten } from './rewrite.ts';

/**
 * True if a table's memos may be given new blocks. They may not if a field of an unknown type could point
 * into the memo file too.
 */
export function canMoveMemos({ memoFile, fields }: Table): boolean {
  return memoFile !== undefined && !fields.some(({ kind }) => kind.mayPointAtMemo);
}

/**
 * Returns a function that adds the cursor's record to `image`. It overwrites the memo pointers in the
 * cursor's own copy of the record.
 */
function copier(cursor: Cursor, image: TableImage, onRecord?: (record: RecordBytes) => void): () => void {
  const { table } = cursor;
  const memoFields = image.memos ? table.fields.filter(({ kind }) => kind.isMemo) : [];
  return () => {
    onRecord?.({ bytes: cursor.bytes, at: cursor.at, recno: image.count + 1 });
    for (const field of memoFields) image.copyMemo(table, field, cursor, field, cursor);
    image.add(cursor);
  };
}

/** The result of a pack, with the number of deleted records that it removed. */
export interface Packed extends Rewritten {
  readonly removed: number;
}

/** Says what a pack did or, after a trial, what it would do. */
export function packText({ removed, recordCount, bytesSaved, backup }: Packed, isTrial = false): string {
  if (removed === 0 && (isTrial ? bytesSaved <= 0 : !backup)) return 'There is nothing to pack.';
  const freed = `${counted(Math.max(0, Math.ceil(bytesSaved / 1024)), 'kilobyte')} freed`;
  const text = `${counted(removed, 'deleted record')} ${isTrial ? 'would be ' : ''}removed and ${freed}, leaving ${counted(recordCount, 'record')}.`;
  return backup ? `${text} The backup is ${backup}.` : text;
}

/** Removes a table's deleted records and compacts its memos, after making a backup. */
export function* pack(connection: Connection, { table }: WorkArea, isTrial = false): Job<Packed> {
  const cursor = new Cursor(table);
  const outcome = yield* rewrite(connection, table, isTrial, (header) => ({
    header,
    memos: canMoveMemos(table),
    fill: (image, onRecord) => scan({ cursor, hidesDeleted: true, visit: copier(cursor, image, onRecord) }),
  }));
  return { ...outcome, removed: table.recordCount - outcome.recordCount };
}

/** Visual FoxPro zaps a table without heeding its relations or its trigger, and programs rely on that. So this only warns. */
function checkZapOfMember({ databases, settings, warn }: Connection, table: Table): void {
  const member = databases.memberOf(table);
  if (!member) return;
  const { database, entry } = member;
  const isParent = database.relations.some(
    ({ parent, rules }) => parent === entry && rules.delete !== 'ignore',
  );
  if (!isParent && entry.triggers.delete === undefined) return;
  const omitted = `${table.fileName}: A zap skips the relations and the delete trigger of ${database.fileName}, so other tables may keep records that refer to this one.`;
  if (settings.triggers === 'refuse') throw omissionRefusal([omitted]);
  warn(omitted);
}

/**
 * Removes all of a table's records, after making a backup. A zap cannot cascade, so it is refused while any
 * of them has children.
 */
export function* zap(connection: Connection, area: WorkArea): Job<Rewritten> {
  const { table } = area;
  if (foreignKeysTo(table.path).length > 0) {
    const trial = editRows(connection, execute(connection, rowsOf(area)), 'delete', { isTrial: true });
    const children = (yield* stage(0, 0, trial)).others.map(({ fileName }) => fileName);
    if (children.length > 0)
      throw new UserError(
        `Records of ${listed(children, 'and')} belong to those of ${table.fileName}. Delete all rows first, which deletes them too.`,
      );
  }
  checkZapOfMember(connection, table);
  return yield* rewrite(connection, table, false, (header) => ({
    header,
    memos: table.memoFile !== undefined,
    *fill() {},
  }));
}

/**
 * Writes a new table with the same fields, and with the selection's rows in its order if one is given.
 * Returns the number of records.
 */
export function copyTable(
  connection: Connection,
  table: Table,
  path: string,
  rows?: Selection,
  replaces = false,
): Job<number> {
  connection.access.checkNewTable(path);
  const { memoFile, encoding, fields } = table;
  const variant = fields.find(({ kind }) => kind.title === 'variant');
  if (variant && rows)
    throw new UserError(
      `${variant.label} is a variant field, whose longer values would not reach the copy. Use Export, which copies them as text.`,
    );
  const ownMemo = memoFile && {
    ...memoFile.layout,
    extension: memoFile.layout.format === 'FoxPro' ? '.fpt' : extname(memoFile.file.path).toLowerCase(),
  };
  const memo = fields.some(({ kind }) => kind.isMemo) ? (ownMemo ?? familyOf(table).memo) : undefined;
  // An empty copy would take the mark for ANSI to mean 1252, so it is told the page that was guessed.
  const isUnstated = encoding.source === 'guess' && table.header.codePageMark !== ANSI_MARK;
  const codePage = isUnstated ? undefined : table.codePage.name;
  const fill = rows && ((image: TableImage): Job => rows.each(copier(rows.row.cursor, image)));
  return writeNewTable({ path, header: detached(readHeader(table.file)), memo, codePage, replaces }, fill);
}
