import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { bytesToCopy } from '../../data/field-bytes.ts';
import { BLANK, fullName, type Field, type RecordBytes } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { RecordBuffer } from '../../engine/buffer/record-buffer.ts';
import type { Assignment } from '../../engine/changes/assignment.ts';
import { recordTexts } from '../../engine/changes/record-texts.ts';
import { Snapshot } from '../../engine/changes/snapshot.ts';
import type { Connection } from '../../engine/connection.ts';
import { RecordValidator } from '../../engine/constraints/record-validator.ts';
import { constraintsOf } from '../../engine/constraints/table-constraints.ts';
import { captionsOf } from '../../engine/field-names.ts';
import { keyOf } from '../../engine/keys/keys.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { FieldEntry, whyNotTyped } from './field-entry.ts';

/** Gives the values of the last record that is not deleted, but for those that number themselves. */
function carried(table: Table): Assignment[] {
  const cursor = new Cursor(table);
  for (cursor.goTo(table.recordCount); !cursor.isPastEnd && cursor.isDeleted;) cursor.goTo(cursor.recno - 1);
  const { current, cursor: probe } = recordScope(table);
  probe.standOn(cursor);
  return table.fields
    .filter((field) => !cursor.isPastEnd && !field.counter && field.kind.letters !== '')
    .map((field) => {
      const { cell, expression } = fieldColumn(current, field);
      const value = field.isNull?.(probe)
        ? null
        : cell() === null
          ? BLANK
          : (bytesToCopy(field, probe, field, true) ?? keyOf(expression));
      return { field, value: () => value };
    });
}

/** A record as it is being typed. Nothing is locked or written until it is saved. */
export class RecordDraft {
  readonly entries: readonly FieldEntry[];
  readonly validator: RecordValidator;
  /** Holds what the user has seen of the stored record. It is undefined for a new one. */
  seen: Snapshot | undefined;
  readonly table: Table;
  /** This is the record's number. A new record has one once it is saved. */
  recno: number | undefined;
  private readonly start: readonly Assignment[];
  private readonly captions: ReadonlyMap<Field, string>;
  /** Holds the fields of a new record whose default is in a stored procedure, which cannot be run. */
  private readonly unfilled: readonly (Field | undefined)[];

  /** A new record starts with the values of `key`, which tie it to its parent. */
  constructor(
    readonly area: WorkArea,
    connection: Connection,
    record: number | 'blank' | 'carry',
    private readonly key: readonly Assignment[] = [],
  ) {
    const { settings } = connection;
    const table = (this.table = area.table);
    table.refresh();
    const { sections, omissions } = constraintsOf(connection, table);
    this.validator = new RecordValidator(table, sections, settings);
    this.captions = captionsOf(table);
    this.recno = typeof record === 'number' ? record : undefined;
    this.seen = typeof record === 'number' ? Snapshot.read(table, record) : undefined;
    this.unfilled = this.seen ? [] : omissions.map(({ field }) => field);
    this.start = record === 'carry' ? carried(table) : key;
    const textOf = recordTexts(table, settings);
    this.entries = this.tryOut([], (base) =>
      table.fields.map((field) => {
        const text = field.counter && !this.seen ? '' : textOf(base, field);
        const isNull = field.reader.value(base) === null;
        return new FieldEntry(field, isNull ? null : text, settings, this.validator.templates.get(field));
      }),
    );
  }

  get hasChanges(): boolean {
    return this.entries.some(({ isChanged }) => isChanged);
  }

  /** Only what was typed is written, so every other field keeps its very bytes. */
  get assignments(): Assignment[] {
    return [...this.start, ...this.entries.filter(({ isChanged }) => isChanged).map(assignmentOf)];
  }

  /** Gives the index of the first field that is the user's to fill in. */
  get firstToType(): number {
    const isOpen = (field: Field): boolean =>
      !whyNotTyped(field) && !this.key.some((one) => one.field === field);
    return Math.max(0, this.table.fields.findIndex(isOpen));
  }

  /** Gives a field's caption if its database has one, or else its name. */
  titleOf(field: Field): string {
    return this.captions.get(field) ?? fullName(field);
  }

  /** Gives the line that says what may be typed in a field. It starts with the field's name if a caption hides that. */
  noteOn({ field, advice }: FieldEntry): string {
    const name = this.captions.has(field) && !field.counter ? `${fullName(field)}: ` : '';
    const remarks = [
      advice.replace(/\.$/, ''),
      this.validator.required.has(field) && 'required',
      this.unfilled.includes(field) && 'type it, as its default cannot be run here',
    ];
    return name + remarks.filter(Boolean).join('; ');
  }

  entryOf(field: Field | undefined): FieldEntry | undefined {
    return this.entries.find((entry) => entry.field === field);
  }

  /** Throws unless the field can hold what was typed, to the last decimal, and its own rules allow it. */
  check(entry: FieldEntry): void {
    if (!entry.isChanged || whyNotTyped(entry.field)) return;
    this.tryOut([assignmentOf(entry)], (record) => this.validator.check(undefined, record, entry.field));
  }

  /** Makes the record in a buffer, with `typed` put in, for as long as `look` takes. */
  private tryOut<T>(typed: readonly Assignment[], look: (record: RecordBytes) => T): T {
    const { table, seen, validator } = this;
    const buffer = seen ? RecordBuffer.ofSeen(seen) : RecordBuffer.ofNew(table, validator);
    try {
      validator.standOn(buffer);
      for (const one of this.start) buffer.set(one);
      for (const one of typed) buffer.set(one, () => refuseRounding(one.field));
      return look(buffer);
    } finally {
      buffer.discard();
    }
  }
}

function assignmentOf(entry: FieldEntry): Assignment {
  return { field: entry.field, value: () => entry.value() };
}

function refuseRounding({ decimals, kind }: Field): never {
  const room =
    kind.title === 'double'
      ? '15 digits'
      : decimals === 0
        ? 'no decimals'
        : `only ${counted(decimals, 'decimal')}`;
  throw new UserError(`This field keeps ${room}. Round the number yourself.`);
}
