import { decimalText, tidied } from '../../base/decimal.ts';
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { Cursor } from '../../data/cursor.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { differsIn, hasChanged, MARK_SPAN } from '../../data/writing/records.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { UNSTEADY } from '../indexes/key-expression.ts';
import { isDecimal, keyOf } from '../keys/keys.ts';
import { columnsOf, type Column } from '../rows/columns.ts';
import { fieldsIn, recordScope, type RecordScope } from '../rows/record-scope.ts';
import { scan } from '../rows/scan.ts';
import type { KeyLookups } from './key-lookups.ts';

/** How one key stands, in the file and in the change. Deleted records do not count. */
export interface Tally {
  added: number;
  removed: number;
  /** Known after `count`. */
  stored: number;
  /** A record to which the change gives the key, one from which it takes it, and one that has it in the file. */
  addedAt: number;
  removedAt: number;
  storedAt: number;
}

/** A record's keys before and after a change. A key that is blank, NULL or in a deleted record is none. */
export interface KeyMove {
  readonly from: string | undefined;
  readonly to: string | undefined;
}

const BETWEEN_PARTS = '\0';
/** Reading one record by itself takes about as long as scanning this many. */
const JUMP_COST = 8;

export function keyText(key: string): string {
  return key.split(BETWEEN_PARTS).join(', ');
}

/** What a change does to one key of one table, so that rules can be checked before anything is written. */
export class KeyLedger {
  readonly tallies = new Map<string, Tally>();
  readonly columns: readonly Column[];
  readonly scope: RecordScope;
  /** False if the key reads the clock, a variable or a user's function, so that a record's key may change by itself. */
  readonly isSteady: boolean;
  private readonly fields: readonly Field[];
  private readonly cursor: Cursor;

  constructor(
    readonly table: Table,
    readonly text: string,
    section: IniSection,
    private readonly lookups?: KeyLookups,
  ) {
    this.scope = recordScope(table);
    this.cursor = new Cursor(table);
    this.columns = section.at(section.line, () => columnsOf(this.scope, splitList(text)));
    this.fields = this.columns.flatMap(({ expression }) => fieldsIn(expression.text, table));
    this.isSteady = !UNSTEADY.test(text) && !this.columns.some(({ expression }) => expression.usesProgram);
  }

  get firstField(): Field | undefined {
    return this.fields[0];
  }

  /** Equal values give equal keys, whatever their fields' widths. */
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

  /** Gives undefined if the record keeps its key. */
  moveOf(old: RecordBytes | undefined, fresh: RecordBytes): KeyMove | undefined {
    if (
      old &&
      !differsIn(MARK_SPAN, old, fresh) &&
      !this.fields.some((field) => hasChanged(field, old, fresh))
    )
      return undefined;
    const [from, to] = [old && this.keyOf(old), this.keyOf(fresh)];
    return from === to ? undefined : { from, to };
  }

  note(old: RecordBytes | undefined, fresh: RecordBytes): KeyMove | undefined {
    const move = this.moveOf(old, fresh);
    if (!move) return undefined;
    const { from, to } = move;
    if (from !== undefined) Object.assign(this.tallyOf(from), { removedAt: fresh.recno }).removed++;
    if (to !== undefined) Object.assign(this.tallyOf(to), { addedAt: fresh.recno }).added++;
    return move;
  }

  tallyOf(key: string): Tally {
    const tally = this.tallies.get(key) ?? {
      added: 0,
      removed: 0,
      stored: 0,
      addedAt: 0,
      removedAt: 0,
      storedAt: 0,
    };
    this.tallies.set(key, tally);
    return tally;
  }

  keysWith(kind: 'added' | 'removed'): string[] {
    return [...this.tallies].filter(([, tally]) => tally[kind] > 0).map(([key]) => key);
  }

  /** Reads the table to learn how often it holds each of these keys. */
  *count(keys: readonly string[]): Job {
    if (keys.length === 0) return;
    for (const key of keys) this.tallyOf(key);
    for (const tally of this.tallies.values()) tally.stored = 0;
    yield* this.visitHolders(keys, (key, recno) => {
      const tally = this.tallyOf(key);
      tally.stored++;
      if (recno !== tally.removedAt) tally.storedAt ||= recno;
    });
  }

  /** Visits, in record order, the records in the file that have one of these keys. */
  *visitHolders(keys: readonly string[], visit: (key: string, recno: number) => void): Job {
    const { table, cursor } = this;
    const wanted = new Set(keys);
    const look = (): void => {
      const key = this.keyOf(cursor);
      if (key !== undefined && wanted.has(key)) visit(key, cursor.recno);
    };
    const isFew = (count: number): boolean => JUMP_COST * count <= table.recordCount;
    const lookup =
      this.isSteady && isFew(keys.length) ? this.lookups?.lookupFor(table, this.text) : undefined;
    table.refresh();
    if (lookup) yield* lookup.catchUp(table, (record) => this.keyOf(record));
    const recnos = lookup?.candidatesFor(keys);
    if (!recnos || !isFew(recnos.length)) return yield* scan({ cursor, hidesDeleted: true, visit: look });
    for (const recno of recnos) {
      cursor.readBlock(recno, 1);
      look();
    }
  }

  /** The records that have the key now and keep it. */
  unmoved(key: string): number {
    const { stored, removed } = this.tallyOf(key);
    return stored - removed;
  }

  /** The records that will have the key. */
  total(key: string): number {
    return this.unmoved(key) + this.tallyOf(key).added;
  }
}
