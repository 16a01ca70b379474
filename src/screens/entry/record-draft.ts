import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { bytesToCopy } from '../../data/field-bytes.ts';
import { BLANK, type Field, type RecordBytes, type Writing } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, copyOf, PLAIN_WRITING } from '../../data/writing/records.ts';
import { assign, type Assignment } from '../../engine/changes/assignment.ts';
import { Snapshot } from '../../engine/changes/edit-record.ts';
import { recordTexts } from '../../engine/changes/record-texts.ts';
import { readConstraints } from '../../engine/constraints/constraints-file.ts';
import { RecordValidator } from '../../engine/constraints/record-validator.ts';
import { keyOf } from '../../engine/keys/keys.ts';
import { fieldColumn } from '../../engine/rows/columns.ts';
import { recordScope } from '../../engine/rows/record-scope.ts';
import type { Rules } from '../../query/rules.ts';
import { FieldEntry, whyNotTyped } from './field-entry.ts';

/** Past any real block, for memos that are only being tried out. */
const FIRST_TRIAL_BLOCK = 4_000_000_000;

/** The values of the last record that is not deleted, but for those that number themselves. */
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
  readonly rules: RecordValidator;
  /** What the user has seen of the stored record. Absent for a new one. */
  seen: Snapshot | undefined;
  private readonly start: readonly Assignment[];

  constructor(
    readonly table: Table,
    settings: Rules,
    record: number | 'blank' | 'carry',
  ) {
    table.refresh();
    this.rules = new RecordValidator(table, readConstraints(table.path), settings);
    this.seen = typeof record === 'number' ? Snapshot.read(table, record) : undefined;
    this.start = record === 'carry' ? carried(table) : [];
    const textOf = recordTexts(table, settings);
    this.entries = this.tryOut([], (base) =>
      table.fields.map((field) => {
        const text = field.counter && !this.seen ? '' : textOf(base, field);
        const isNull = field.reader.value(base) === null;
        return new FieldEntry(field, isNull ? null : text, settings, this.rules.templates.get(field));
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

  entryOf(field: Field | undefined): FieldEntry | undefined {
    return this.entries.find((entry) => entry.field === field);
  }

  /** Throws unless the field can hold what was typed, to the last decimal, and its own rules allow it. */
  check(entry: FieldEntry): void {
    if (!entry.isChanged || whyNotTyped(entry.field)) return;
    this.tryOut([assignmentOf(entry)], (record) => this.rules.check(undefined, record, entry.field));
  }

  /** Makes the record in memory, with `typed` put in, for as long as `look` takes. */
  private tryOut<T>(typed: readonly Assignment[], look: (record: RecordBytes) => T): T {
    const { table, seen, rules } = this;
    const { header, fields, memoFile } = table;
    const record = seen
      ? copyOf(seen.record, header)
      : { bytes: blankRecord(header, fields), at: 0, recno: table.recordCount + 1 };
    const addMemo: Writing['addMemo'] = (content, type) => {
      const block = FIRST_TRIAL_BLOCK + (memoFile?.planned.size ?? PLAIN_WRITING.addMemo(content, type));
      memoFile?.planned.set(block, content);
      return block;
    };
    try {
      rules.standOn(record);
      if (!seen) assign(table, record, [...rules.defaults, ...this.start], { ...PLAIN_WRITING, addMemo });
      for (const one of typed)
        assign(table, record, [one], { addMemo, onRounded: () => refuseRounding(one.field) });
      return look(record);
    } finally {
      memoFile?.planned.clear();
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
