// Parent-child integrity for one rule: no child without its parent, by refusing or by passing changes on.
import type { IniSection } from '../../base/files/ini-file.ts';
import type { Job } from '../../base/job.ts';
import { counted, excerpt } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { BLANK, type RecordBytes, type Storable } from '../../data/field.ts';
import { DELETE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { spansOf } from '../../data/writing/records.ts';
import { RefusedValue } from '../changes/assignment.ts';
import type { TableChange } from '../changes/table-change.ts';
import type { Watcher } from '../changes/watcher.ts';
import { keyOf } from '../keys/keys.ts';
import type { ForeignKey } from './constraints-file.ts';
import { KeyLedger, keyText } from './key-ledger.ts';
import type { KeyLookups } from './key-lookups.ts';

/** How the rule reaches its two tables. Neither is opened before it is needed. */
export interface Relatives {
  readonly read: (path: string) => Table;
  readonly write: (path: string) => TableChange;
  readonly lookups: KeyLookups;
}

/** A zero is how most applications say "none" in a numeric key. */
export const NO_PARENT = /^[0\0]+$/;

export function keyFieldsLedger(
  table: Table,
  key: string,
  section: IniSection,
  lookups?: KeyLookups,
): KeyLedger {
  const ledger = new KeyLedger(table, key, section, lookups);
  if (ledger.columns.every(({ expression }) => expression.source)) return ledger;
  throw section.fault(`${key} is not a field, or a list of fields. Name only fields here.`);
}

export function checkKeyTypes({ section, key, on }: ForeignKey, ...ledgers: [KeyLedger, KeyLedger]): void {
  const [ofParent, ofChild] = ledgers.map(({ columns }) => columns.map(({ type }) => type).join());
  if (ofParent !== ofChild)
    throw section.fault(`${key} and the parent's ${on} must be as many fields, of the same types.`);
}

export class Family {
  private ledgers: { parent?: KeyLedger; child?: KeyLedger } = {};
  /** By a parent's old key: its new values, or null if it was deleted. */
  private moves = new Map<string, readonly Storable[] | null>();

  constructor(
    readonly rule: ForeignKey,
    private readonly relatives: Relatives,
  ) {}

  get hasMoves(): boolean {
    return this.moves.size > 0;
  }

  private get parent(): KeyLedger {
    return (this.ledgers.parent ??= this.ledgerOf(this.rule.parentPath, this.rule.on));
  }

  private get child(): KeyLedger {
    return (this.ledgers.child ??= this.ledgerOf(this.rule.childPath, this.rule.key));
  }

  childWatcher(): Watcher {
    const { child } = this;
    return { see: (old, fresh) => void child.note(old, fresh) };
  }

  parentWatcher(cascades: boolean): Watcher {
    const { parent, rule } = this;
    const see = (old: RecordBytes | undefined, fresh: RecordBytes): void => {
      const from = parent.note(old, fresh)?.from;
      const isDeleted = fresh.bytes[fresh.at] === DELETE_MARK;
      if (from === undefined || !cascades || (isDeleted ? rule.onDelete : rule.onChange) !== 'cascade')
        return;
      parent.scope.cursor.standOn(fresh);
      const values = parent.columns.map(({ expression, cell }) =>
        cell() === null ? BLANK : keyOf(expression),
      );
      this.moves.set(from, isDeleted ? null : values);
    };
    return { see };
  }

  /** Children follow a parent, unless another parent with the same key stays behind for them. */
  *cascade(): Job {
    const { moves, parent, child } = this;
    this.moves = new Map();
    checkKeyTypes(this.rule, parent, child);
    yield* parent.count([...moves.keys()]);
    const fields = child.columns.map(({ expression }) => expression.source!.field);
    const spans = spansOf(child.table.header, fields);
    const cursor = new Cursor(child.table);
    const found: number[] = [];
    const moveOf = (key: string | undefined): readonly Storable[] | null | undefined =>
      key === undefined || !moves.has(key) || parent.unmoved(key) > 0 ? undefined : moves.get(key);
    const followed = [...moves.keys()].filter((key) => moveOf(key) !== undefined);
    if (followed.length > 0) yield* child.visitHolders(followed, (_, recno) => found.push(recno));
    if (found.length === 0) return;
    const change = this.relatives.write(this.rule.childPath);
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

  *check(): Job {
    const adopted = this.ledgers.child?.keysWith('added').filter((key) => !NO_PARENT.test(key)) ?? [];
    const gone = this.ledgers.parent?.keysWith('removed') ?? [];
    if (adopted.length + gone.length === 0) return;
    const { parent, child } = this;
    checkKeyTypes(this.rule, parent, child);
    yield* parent.count([...adopted, ...gone]);
    const orphan = adopted.find((key) => parent.total(key) === 0);
    if (orphan !== undefined)
      throw this.refusal(
        child,
        child.tallyOf(orphan).addedAt,
        `${parent.table.fileName} has no record whose ${parent.text} is ${excerpt(keyText(orphan))}. Add that first.`,
      );
    const lost = gone.filter((key) => parent.unmoved(key) <= 0);
    yield* child.count(lost);
    const needed = lost.find((key) => child.unmoved(key) > 0);
    if (needed !== undefined)
      throw this.refusal(
        parent,
        parent.tallyOf(needed).removedAt,
        `${child.table.fileName} has ${counted(child.unmoved(needed), 'record')} whose ${child.text} is ${excerpt(keyText(needed))}. Delete or change those first.`,
      );
  }

  private refusal({ table, firstField }: KeyLedger, recno: number, cause: string): RefusedValue {
    return new RefusedValue(
      table,
      recno,
      firstField,
      [this.rule.section.text('message'), cause].filter(Boolean).join(' '),
    );
  }

  private ledgerOf(path: string, key: string): KeyLedger {
    return keyFieldsLedger(this.relatives.read(path), key, this.rule.section, this.relatives.lookups);
  }
}
