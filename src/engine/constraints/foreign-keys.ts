// This file enforces foreign keys. A change that would leave a child without its parent is refused, or is
// cascaded to the child.
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK, type Field, type RecordBytes, type Storable } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { spansOf } from '../../data/writing/records.ts';
import type { TableChange } from '../changes/table-change.ts';
import type { Validator } from '../changes/validator.ts';
import { keyOf } from '../keys/keys.ts';
import { fieldColumn } from '../rows/columns.ts';
import type { ForeignKey } from './constraints-file.ts';
import { DatabaseSection } from './database-section.ts';
import { KeyCounter, keyText } from './key-counter.ts';
import type { KeyLookups } from './key-lookups.ts';

/** How a foreign key reaches its two tables during a change. Neither is opened before it is needed. */
export interface ForeignKeyTables {
  readonly read: (path: string) => Table;
  readonly write: (path: string) => TableChange;
  readonly lookups: KeyLookups;
}

/**
 * Matches a child's key that needs no parent. A zero is how most applications say "none" in a numeric key,
 * and STR() puts blanks before it.
 */
export const NO_PARENT = /^[0\0 ]+$/;

/**
 * Returns the key counter for one side of a foreign key. Throws unless the key is a list of fields, or comes from the tag
 * of a database's relation.
 */
export function keyFieldsCounter(
  table: Table,
  key: string,
  section: IniSection,
  lookups?: KeyLookups,
): KeyCounter {
  const counter = new KeyCounter(table, key, section, lookups);
  if (section instanceof DatabaseSection || counter.columns.every(({ expression }) => expression.source))
    return counter;
  throw section.fault(`${key} is not a field, or a list of fields. Name only fields here.`);
}

/** Throws unless the two sides of a foreign key have the same number and types of fields. */
export function checkKeyTypes(
  { section, key, on }: Pick<ForeignKey, 'section' | 'key' | 'on'>,
  ...counters: [KeyCounter, KeyCounter]
): void {
  const [ofParent, ofChild] = counters.map(({ columns }) => columns.map(({ type }) => type).join());
  if (ofParent !== ofChild)
    throw section.fault(`${key} and the parent's ${on} must be as many fields, of the same types.`);
}

/** Tells whether two keys read as many fields, of the same types, so that values can be copied from one to the other. */
export function areAlike(a: readonly Field[], b: readonly Field[]): boolean {
  return a.length === b.length && a.every(({ kind }, index) => kind.valueType === b[index]!.kind.valueType);
}

/**
 * Enforces one foreign key during one change. Its validators gather the keys that change, `cascade` passes
 * them on to the children, and `check` refuses whatever would leave an orphan.
 */
export class ForeignKeyEnforcer {
  private counters: { parent?: KeyCounter; child?: KeyCounter } = {};
  /** The cascades still to run, by a parent's old key: its new values, or null if it was deleted. */
  private moves = new Map<string, readonly Storable[] | null>();
  /** Holds the keys that parents have given up under a rule that does not care about their children. */
  private readonly ignored = new Set<string>();

  constructor(
    readonly foreignKey: ForeignKey,
    private readonly tables: ForeignKeyTables,
  ) {}

  /** True if `cascade` has work to do. */
  get hasPendingCascades(): boolean {
    return this.moves.size > 0;
  }

  private get parent(): KeyCounter {
    return (this.counters.parent ??= this.counterOf(this.foreignKey.parentPath, this.foreignKey.on));
  }

  private get child(): KeyCounter {
    return (this.counters.child ??= this.counterOf(this.foreignKey.childPath, this.foreignKey.key));
  }

  /** Returns the validator for the child table's records. */
  childValidator(): Validator {
    const { child } = this;
    return { see: (old, fresh) => void child.note(old, fresh) };
  }

  /** Returns the validator for the parent table's records. It queues cascades only if `cascades` is true. */
  parentValidator(cascades: boolean): Validator {
    const { parent, foreignKey } = this;
    const columns = parent.fields.map((field) => fieldColumn(parent.scope.current, field));
    const see = (old: RecordBytes | undefined, fresh: RecordBytes): void => {
      const from = parent.note(old, fresh)?.from;
      const isDeleted = fresh.bytes[fresh.at] === DELETE_MARK;
      const action = isDeleted ? foreignKey.onDelete : foreignKey.onChange;
      if (from !== undefined && action === 'ignore') this.ignored.add(from);
      if (from === undefined || !cascades || action !== 'cascade') return;
      parent.scope.cursor.standOn(fresh);
      const values = columns.map(({ expression, cell }) => (cell() === null ? BLANK : keyOf(expression)));
      this.moves.set(from, isDeleted ? null : values);
    };
    return { see };
  }

  /**
   * Deletes or re-keys the children of the changed parents, unless another parent with the same key remains.
   */
  *cascade(): Job {
    const { moves, parent, child } = this;
    this.moves = new Map();
    checkKeyTypes(this.foreignKey, parent, child);
    yield* parent.count([...moves.keys()]);
    const { fields } = child;
    // A new key can be passed on only field by field. Otherwise the children stay, and `check` refuses the change.
    if (!areAlike(fields, parent.fields)) for (const [key, move] of moves) if (move) moves.delete(key);
    const spans = spansOf(child.table.header, fields);
    const cursor = new Cursor(child.table);
    const found: number[] = [];
    const moveOf = (key: string | undefined): readonly Storable[] | null | undefined =>
      key === undefined || !moves.has(key) || parent.remaining(key) > 0 ? undefined : moves.get(key);
    const followed = [...moves.keys()].filter((key) => moveOf(key) !== undefined);
    if (followed.length > 0) yield* child.visitRecordsWith(followed, (_, recno) => found.push(recno));
    if (found.length === 0) return;
    const change = this.tables.write(this.foreignKey.childPath);
    change.hold();
    yield* change.visitLocked(cursor, found, () => {
      const key = child.keyOf(cursor);
      const move = moveOf(key);
      if (move === undefined) return;
      change.update(cursor, spans, () => {
        // The change itself may have given this record another parent already.
        if (child.keyOf(cursor) !== key) return;
        if (move === null) cursor.bytes[cursor.at] = DELETE_MARK;
        else
          change.assign(
            cursor,
            fields.map((field, index) => ({ field, value: () => move[index]! })),
          );
      });
    });
  }

  /** Throws if a changed child has no parent, or if a key that children still use is gone from the parent. */
  *check(): Job {
    const gained =
      this.foreignKey.onInsert === 'ignore' ? [] : (this.counters.child?.keysWith('added') ?? []);
    const added = gained.filter((key) => !NO_PARENT.test(key));
    const removed = this.counters.parent?.keysWith('removed').filter((key) => !this.ignored.has(key)) ?? [];
    if (added.length + removed.length === 0) return;
    const { parent, child } = this;
    checkKeyTypes(this.foreignKey, parent, child);
    yield* parent.count([...added, ...removed]);
    const orphan = added.find((key) => parent.total(key) === 0);
    if (orphan !== undefined)
      throw child.refusal(
        child.countsOf(orphan).addedAt,
        `${parent.table.fileName} has no record whose ${parent.text} is ${excerpt(keyText(orphan))}. Add that first.`,
      );
    const lost = removed.filter((key) => parent.remaining(key) <= 0);
    yield* child.count(lost);
    const needed = lost.find((key) => child.remaining(key) > 0);
    if (needed !== undefined)
      throw parent.refusal(
        parent.countsOf(needed).removedAt,
        `${child.table.fileName} has ${counted(child.remaining(needed), 'record')} whose ${child.text} is ${excerpt(keyText(needed))}. Delete or change those first.`,
      );
  }

  private counterOf(path: string, key: string): KeyCounter {
    return keyFieldsCounter(this.tables.read(path), key, this.foreignKey.section, this.tables.lookups);
  }
}
