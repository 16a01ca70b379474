import { decimalText, tidied } from '../../base/decimal.ts';
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { differsIn, hasChanged, MARK_SPAN } from '../../data/writing/records.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { RefusedValue } from '../changes/assignment.ts';
import { NONDETERMINISTIC } from '../indexes/key-expression.ts';
import { isDecimal, keyOf } from '../keys/keys.ts';
import { columnsOf, type Column } from '../rows/columns.ts';
import { fieldsIn, recordScope, type RecordScope } from '../rows/record-scope.ts';
import { scan } from '../rows/scan.ts';
import { visitAfresh } from '../rows/visit-afresh.ts';
import type { KeyLookups } from './key-lookups.ts';

/**
 * How many records have one key in the file, and how many gain or lose it in a change. Deleted records do not
 * count.
 */
export interface KeyCount {
  added: number;
  removed: number;
  /** The number of records in the file that have the key. It is known only after `count`. */
  stored: number;
  /**
   * These are record numbers for messages: one that gains the key, one that loses it, and one that has it in
   * the file.
   */
  addedAt: number;
  removedAt: number;
  storedAt: number;
}

/**
 * A record's key before and after a change. It is undefined if it is blank or NULL, or if the record is
 * deleted.
 */
export interface KeyChange {
  readonly from: string | undefined;
  readonly to: string | undefined;
}

const BETWEEN_PARTS = '\0';
/** Reading one record by itself takes about as long as scanning this many. */
const JUMP_COST = 8;

/** Returns a key as messages show it, with commas between its parts. */
export function keyText(key: string): string {
  return key
    .split(BETWEEN_PARTS)
    .map((part) => part.trim())
    .join(', ');
}

/**
 * Counts what a change does to the values of one key of one table, so that unique and foreign keys can be
 * checked before anything is written.
 */
export class KeyCounter {
  readonly counts = new Map<string, KeyCount>();
  readonly columns: readonly Column[];
  readonly scope: RecordScope;
  /** False if the key reads the clock, a variable or a user's function, so that a record's key may change by itself. */
  readonly isDeterministic: boolean;
  /** Lists the fields that the key reads, in its order. */
  readonly fields: readonly Field[];
  private readonly cursor: Cursor;

  constructor(
    readonly table: Table,
    readonly text: string,
    private readonly section: IniSection,
    private readonly lookups?: KeyLookups,
  ) {
    this.scope = recordScope(table);
    this.cursor = new Cursor(table);
    this.columns = section.at(section.line, () => columnsOf(this.scope, splitList(text)));
    this.fields = this.columns.flatMap(({ expression }) => fieldsIn(expression.text, table));
    this.isDeterministic =
      !NONDETERMINISTIC.test(text) && !this.columns.some(({ expression }) => expression.usesProgram);
  }

  /** Returns the error that refuses a record's key. The constraint's own message, if any, precedes `cause`. */
  refusal(recno: number, cause: string): RefusedValue {
    const reason = [this.section.text('message'), cause].filter(Boolean).join(' ');
    return new RefusedValue(this.table, recno, this.fields[0], reason);
  }

  /**
   * Returns a record's key, or undefined as in `KeyChange`. Equal values give equal keys, whatever their
   * fields' widths.
   */
  keyOf(record: RecordBytes): string | undefined {
    if (record.bytes[record.at] === DELETE_MARK) return undefined;
    this.scope.cursor.standOn(record);
    let [key, isBlank] = ['', true];
    for (const [index, { expression, cell }] of this.columns.entries()) {
      const value = keyOf(expression);
      if (value === null) return undefined;
      isBlank &&= typeof value === 'string' ? value === '' : cell() === null;
      const part = isDecimal(value)
        ? decimalText(tidied(value))
        : 'DT'.includes(expression.type)
          ? cell()
          : String(value);
      key += (index > 0 ? BETWEEN_PARTS : '') + (part ?? '');
    }
    return isBlank ? undefined : key;
  }

  /** Returns a record's old and new key, or undefined if it keeps its key. */
  moveOf(old: RecordBytes | undefined, fresh: RecordBytes): KeyChange | undefined {
    if (
      old &&
      !differsIn(MARK_SPAN, old, fresh) &&
      !this.fields.some((field) => hasChanged(field, old, fresh))
    )
      return undefined;
    const [from, to] = [old && this.keyOf(old), this.keyOf(fresh)];
    return from === to ? undefined : { from, to };
  }

  /** Counts a record's change of key, and returns it. */
  note(old: RecordBytes | undefined, fresh: RecordBytes): KeyChange | undefined {
    const move = this.moveOf(old, fresh);
    if (!move) return undefined;
    const { from, to } = move;
    if (from !== undefined) Object.assign(this.countsOf(from), { removedAt: fresh.recno }).removed++;
    if (to !== undefined) Object.assign(this.countsOf(to), { addedAt: fresh.recno }).added++;
    return move;
  }

  countsOf(key: string): KeyCount {
    const count = this.counts.get(key) ?? {
      added: 0,
      removed: 0,
      stored: 0,
      addedAt: 0,
      removedAt: 0,
      storedAt: 0,
    };
    this.counts.set(key, count);
    return count;
  }

  /** Lists the keys that some record gains, or those that some record loses. */
  keysWith(kind: 'added' | 'removed'): string[] {
    return [...this.counts].filter(([, count]) => count[kind] > 0).map(([key]) => key);
  }

  /** Reads the table to learn how often it holds each of these keys. */
  *count(keys: readonly string[]): Job {
    if (keys.length === 0) return;
    for (const key of keys) this.countsOf(key);
    for (const count of this.counts.values()) count.stored = 0;
    yield* this.visitRecordsWith(keys, (key, recno) => {
      const count = this.countsOf(key);
      count.stored++;
      if (recno !== count.removedAt) count.storedAt ||= recno;
    });
  }

  /** Visits, in record order, the records in the file that have one of these keys. */
  *visitRecordsWith(keys: readonly string[], visit: (key: string, recno: number) => void): Job {
    const { table, cursor } = this;
    const wanted = new Set(keys);
    const look = (): void => {
      const key = this.keyOf(cursor);
      if (key !== undefined && wanted.has(key)) visit(key, cursor.recno);
    };
    const isFew = (count: number): boolean => JUMP_COST * count <= table.recordCount;
    const lookup =
      this.isDeterministic && isFew(keys.length) ? this.lookups?.lookupFor(table, this.text) : undefined;
    table.refresh();
    if (lookup) yield* lookup.catchUp(table, (record) => this.keyOf(record));
    const recnos = lookup?.candidatesFor(keys);
    if (!recnos || !isFew(recnos.length)) return yield* scan({ cursor, hidesDeleted: true, visit: look });
    yield* visitAfresh(cursor, recnos, look);
  }

  /** Returns the number of records that have the key in the file and keep it. */
  remaining(key: string): number {
    const { stored, removed } = this.countsOf(key);
    return stored - removed;
  }

  /** Returns the number of records that will have the key after the change. */
  total(key: string): number {
    return this.remaining(key) + this.countsOf(key).added;
  }
}
