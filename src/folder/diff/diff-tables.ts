// This file compares two tables. A record that is marked as deleted counts as absent.
import { stage, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { counted, excerpt } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { columnsOf, fieldColumn, type Column } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { numberCell, type TypedCell } from '../typed-cell.ts';
import type { ReportDifference } from './difference.ts';
import { KeyGroups } from './key-groups.ts';
import { pairFields, structureDifferences, type FieldPair } from './pair-fields.ts';
import { RecordComparer, type Side } from './record-comparer.ts';

const GROUPS_A_STEP = 1024;
/** Among more records of one key than this, the identical ones are not looked for, since that takes memory for each. */
const LARGEST_MATCHED_GROUP = 200_000;

/** Reports that all of two tables was compared except their memos. */
export class LostMemos extends UserError {}

/** The comparison of two open tables. */
export class TableDiff {
  private readonly rows: Record<Side, RowScope>;
  private readonly pairs: readonly FieldPair[];
  private readonly comparer: RecordComparer;
  private readonly withoutMemos: Table | undefined;

  constructor(
    private readonly connection: Connection,
    areas: Record<Side, WorkArea>,
    private readonly report: ReportDifference,
  ) {
    this.rows = { old: new RowScope(connection, areas.old), new: new RowScope(connection, areas.new) };
    this.pairs = pairFields(areas.old.table, areas.new.table);
    const hasMemos = this.pairs.some((pair) => pair.old.kind.isMemo && pair.new.kind.isMemo);
    this.withoutMemos = [areas.old.table, areas.new.table].find(({ memoFile }) => hasMemos && !memoFile);
    const readable = this.pairs.filter((pair) => !(this.withoutMemos && pair.new.kind.isMemo));
    this.comparer = new RecordComparer(this.rows, readable);
  }

  /** Gives the columns of a key in both tables, and throws if it does not fit them. */
  keyColumns(key: string): Record<Side, Column[]> {
    const parts = splitList(key).map((text) => this.keyPart(text));
    if (parts.length === 0) throw new UserError('Name the fields of the key.');
    return { old: parts.map((part) => part.old), new: parts.map((part) => part.new) };
  }

  /**
   * Reports the differences of structure, and then those of the records, which are matched by `key` or else by their
   * numbers. If the memos could not be compared, it throws `LostMemos` after all the rest.
   */
  *run(key: Record<Side, Column[]> | undefined): Job {
    const [old, fresh] = [this.rows.old.cursor.table, this.rows.new.cursor.table];
    const stamps = [old.stamp, fresh.stamp];
    structureDifferences(old, fresh, this.pairs).forEach((difference) => this.report(difference));
    yield* key ? this.byKey(key) : this.byNumber();
    for (const [index, table] of [old, fresh].entries()) {
      table.refresh();
      if (table.stamp !== stamps[index])
        this.connection.warn(
          `${table.path} changed while it was read, so some rows may be wrong. Compare a snapshot of it.`,
        );
    }
    if (this.withoutMemos)
      throw new LostMemos(
        `The memo file of ${this.withoutMemos.path} cannot be read, so memos were not compared.`,
      );
  }

  /** A field's long name serves for both tables, even if only one of them still has its database. */
  private keyPart(text: string): Record<Side, Column> {
    const named = [this.rows.old, this.rows.new].map(({ cursor }) => cursor.table.fieldNamed(text));
    const pair = this.pairs.find((one) => one.old === named[0] || one.new === named[1]);
    const columnIn = (side: Side): Column => {
      const row = this.rows[side];
      const column = attempt(() =>
        pair ? fieldColumn(row.current, pair[side]) : columnsOf(row, [text])[0]!,
      );
      if (column instanceof UserError) throw new UserError(`${row.cursor.table.path}: ${reasonOf(column)}`);
      return column;
    };
    const part = { old: columnIn('old'), new: columnIn('new') };
    if (part.old.type === part.new.type) return part;
    throw new UserError(
      `${text} is ${TYPE_NAMES[part.old.type]} in ${this.rows.old.cursor.table.path}, but ${TYPE_NAMES[part.new.type]} in the other table. Choose another key, or leave the key out to compare by record number.`,
    );
  }

  private reportRecord(side: Side, key: TypedCell): void {
    const { recno } = this.rows[side].cursor;
    this.report({
      change: side === 'old' ? 'removed' : 'added',
      key,
      [side]: this.comparer.summaryOf(side),
      recno,
    });
  }

  /** The longer table is scanned, and the other follows it a block at a time. */
  private *byNumber(): Job {
    const [old, fresh] = [this.rows.old.cursor, this.rows.new.cursor];
    const isShorter = fresh.table.recordCount < old.table.recordCount;
    const [leader, follower] = isShorter ? [old, fresh] : [fresh, old];
    const { recordCount, header } = follower.table;
    const keyOf = (): TypedCell => numberCell(leader.recno);
    let left = 0;
    const visit = (): void => {
      if (leader.recno > recordCount) follower.goPastEnd();
      else if (left-- > 0) [follower.at, follower.recno] = [follower.at + header.recordLength, leader.recno];
      else {
        left = Math.min(follower.blockRecords, recordCount - leader.recno + 1) - 1;
        follower.readBlock(leader.recno, left + 1);
      }
      const hasOld = !old.isPastEnd && !old.isDeleted;
      const hasNew = !fresh.isPastEnd && !fresh.isDeleted;
      if (hasOld && hasNew) this.comparer.compare(keyOf, this.report);
      else if (hasOld || hasNew) this.reportRecord(hasOld ? 'old' : 'new', keyOf());
    };
    yield* scan({ cursor: leader, hidesDeleted: false, visit });
    if (isShorter)
      this.connection.warn(
        `${fresh.table.fileName} has fewer records than before. If it was packed, its records have other numbers now, so compare by a key.`,
      );
  }

  private *byKey(key: Record<Side, Column[]>): Job {
    const groups = { old: new KeyGroups(this.rows.old, key.old), new: new KeyGroups(this.rows.new, key.new) };
    yield* stage(0, 0.25, groups.old.sort());
    yield* stage(0.25, 0.5, groups.new.sort());
    const repeated = { count: 0, first: '' };
    for (let steps = 1; !groups.old.isAtEnd || !groups.new.isAtEnd; steps++) {
      const order = groups.old.compareWith(groups.new);
      const [old, fresh] = [order <= 0 ? groups.old.recnos : [], order >= 0 ? groups.new.recnos : []];
      const progress = 0.5 + (groups.old.progress + groups.new.progress) / 4;
      if (old.length > 1 || fresh.length > 1) {
        const side = fresh.length > 1 ? 'new' : 'old';
        this.rows[side].cursor.goTo(groups[side].recnos[0]!);
        if (repeated.count++ === 0) repeated.first = groups[side].keyCell().cell ?? '';
        yield* stage(progress, progress, this.compareGroup(groups, old, fresh));
      } else this.comparePair(groups, old[0], fresh[0]);
      if (order <= 0) groups.old.next();
      if (order >= 0) groups.new.next();
      if (steps % GROUPS_A_STEP === 0) yield progress;
    }
    if (repeated.count > 0)
      this.connection.warn(
        `${this.rows.new.cursor.table.fileName}: More than one record has the same key, for ${counted(repeated.count, 'key')} such as "${excerpt(repeated.first)}". Identical records were matched first, and the others in their order.`,
      );
  }

  private comparePair(
    groups: Record<Side, KeyGroups>,
    old: number | undefined,
    fresh: number | undefined,
  ): void {
    if (old !== undefined) this.rows.old.cursor.goTo(old);
    if (fresh !== undefined) this.rows.new.cursor.goTo(fresh);
    if (old === undefined) this.reportRecord('new', groups.new.keyCell());
    else if (fresh === undefined) this.reportRecord('old', groups.old.keyCell());
    else this.comparer.compare(groups.new.keyCell, this.report);
  }

  /** Compares records that share a key. Those that are the same in both tables are matched first. */
  private *compareGroup(
    groups: Record<Side, KeyGroups>,
    old: ArrayLike<number>,
    fresh: ArrayLike<number>,
  ): Job {
    const [olds, freshes] = [Uint32Array.from(old), Uint32Array.from(fresh)];
    const checksumAt = (side: Side, recno: number): number => {
      this.rows[side].cursor.goTo(recno);
      return this.comparer.checksumOf(side);
    };
    if (olds.length > 0 && freshes.length > 0 && olds.length <= LARGEST_MATCHED_GROUP) {
      const places = new Map<number, number[]>();
      for (let place = olds.length - 1; place >= 0; place--) {
        const checksum = checksumAt('old', olds[place]!);
        if (!places.get(checksum)?.push(place)) places.set(checksum, [place]);
        if (place % GROUPS_A_STEP === GROUPS_A_STEP - 1) yield 0;
      }
      for (const [place, recno] of freshes.entries()) {
        const twin = places.get(checksumAt('new', recno))?.pop();
        if (place % GROUPS_A_STEP === GROUPS_A_STEP - 1) yield 0;
        if (twin === undefined) continue;
        // Different records can have the same checksum, so these are compared like any others.
        this.comparePair(groups, olds[twin], recno);
        olds[twin] = freshes[place] = 0;
      }
    }
    const [oldRest, freshRest] = [olds.filter(Boolean), freshes.filter(Boolean)];
    for (let place = 0; place < Math.max(oldRest.length, freshRest.length); place++) {
      this.comparePair(groups, oldRest[place], freshRest[place]);
      if (place % GROUPS_A_STEP === GROUPS_A_STEP - 1) yield 0;
    }
  }
}
