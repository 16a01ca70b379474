// Records that a program has changed and that are not written yet. As in FoxPro, each is locked meanwhile.
// Gathering them lets rules see a whole record, and lets a loop pay for one journal in a hundred records.
import { realpathSync } from 'node:fs';
import { Cursor } from '../../data/cursor.ts';
import { fieldProperties } from '../../data/field-properties.ts';
import type { Field, RecordBytes, Storable, Writing } from '../../data/field.ts';
import { finish, type Job } from '../../data/job.ts';
import type { ByteRange } from '../../data/locks/system-locks.ts';
import { DELETE_MARK, LIVE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { PlacedError, UserError } from '../../data/user-error.ts';
import { counted } from '../../data/wording.ts';
import { blankRecord, PLAIN_WRITING, spansOf } from '../../data/writing/records.ts';
import { assign } from '../../workspace/changes/assignment.ts';
import { makeChange } from '../../workspace/changes/change.ts';
import { FEW_RECORDS, type TableChange } from '../../workspace/changes/table-change.ts';
import { tagsOf } from '../../workspace/indexes/table-tags.ts';
import { RecordRules } from '../../workspace/rules/record-rules.ts';
import { childRulesOf, readRules } from '../../workspace/rules/rules-file.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { ProgramLocks } from './program-locks.ts';

export interface Draft extends RecordBytes {
  recno: number;
  readonly isNew: boolean;
  readonly values: Map<Field, Storable>;
  isMarkSet?: boolean;
  readonly claim?: readonly ByteRange[] | undefined;
}

/** Past any real memo file, and within the four bytes or ten digits of a pointer. */
const FIRST_DRAFT_BLOCK = 2_100_000_000;
const MOST_NEW = 2000;

export class Drafts {
  readonly changed = new Map<number, Draft>();
  readonly added: Draft[] = [];
  /** The fields that have been set in any of them. */
  readonly fields = new Set<Field>();
  private hasMarks = false;
  /** Starts small, so that a table that cannot be written says so at the first record. */
  private room = 1;
  private known:
    { readonly rules: RecordRules; readonly isGuarded: boolean; readonly blank: Buffer } | undefined;
  private readonly writing: Writing;

  constructor(
    private readonly workspace: Workspace,
    private readonly table: Table,
    private readonly locks: ProgramLocks,
  ) {
    const addMemo = (content: Buffer, type: string): number => {
      const drafted = table.memoFile?.drafted;
      if (!drafted) return PLAIN_WRITING.addMemo(content, type);
      return FIRST_DRAFT_BLOCK + drafted.set(FIRST_DRAFT_BLOCK + drafted.size, content).size - 1;
    };
    this.writing = { ...PLAIN_WRITING, addMemo };
  }

  get isEmpty(): boolean {
    return this.changed.size === 0 && this.added.length === 0;
  }

  /** A rule may refuse a record, so each is then written by itself, as the program leaves it. */
  get isGuarded(): boolean {
    return this.facts.isGuarded;
  }

  get isFull(): boolean {
    return this.changed.size >= Math.min(this.room, FEW_RECORDS) || this.added.length >= this.room;
  }

  /** Whether writing them could move a record in an order that rests on these fields. */
  disturbs(fields: readonly Field[]): boolean {
    return (
      this.added.length > 0 ||
      (fields.length > 0 && (this.hasMarks || fields.some((field) => this.fields.has(field))))
    );
  }

  /** Locks the record and reads it anew. Undefined if another program has it locked. */
  begin(recno: number): Draft | undefined {
    const { table, locks } = this;
    const isHeld = locks.holds(recno);
    const claim = isHeld ? undefined : locks.claim(recno);
    if (!isHeld && !claim) return undefined;
    const draft = {
      bytes: Buffer.allocUnsafe(table.header.recordLength),
      at: 0,
      recno,
      isNew: false,
      values: new Map(),
      claim,
    };
    this.changed.set(recno, draft);
    table.readRecords(draft.bytes, 0, recno, 1);
    return draft;
  }

  add(): Draft {
    const { rules, blank } = this.facts;
    const recno = this.table.recordCount + this.added.length + 1;
    const draft = { bytes: Buffer.from(blank), at: 0, recno, isNew: true, values: new Map() };
    rules.standOn(draft);
    assign(this.table, draft, rules.defaults, this.writing);
    this.added.push(draft);
    return draft;
  }

  set(draft: Draft, field: Field, value: Storable): void {
    const before = Buffer.from(draft.bytes);
    try {
      assign(this.table, draft, [{ field, value: () => value }], this.writing);
    } catch (error) {
      before.copy(draft.bytes);
      throw error;
    }
    draft.values.set(field, value);
    this.fields.add(field);
  }

  mark(draft: Draft, isDeleted: boolean): void {
    draft.bytes[0] = isDeleted ? DELETE_MARK : LIVE_MARK;
    this.hasMarks = draft.isMarkSet = true;
  }

  /** New records get their real numbers. If it fails, none is written, and all are given up. */
  commit(): void {
    const count = this.changed.size + this.added.length;
    try {
      finish(
        makeChange(this.workspace, { title: `a program's change to ${this.table.fileName}` }, (change) =>
          this.plan(change.of(this.table)),
        ),
      );
      if (!this.isGuarded) this.room = Math.min(MOST_NEW, 4 * this.room);
    } catch (error) {
      if (count === 1 || !(error instanceof UserError)) throw error;
      throw new PlacedError(
        `${error.message} The changes to the last ${counted(count, 'record')} are not written.`,
      );
    } finally {
      this.locks.give([...this.changed.values()].map(({ claim }) => claim));
      for (const kept of [this.changed, this.fields, this.table.memoFile?.drafted]) kept?.clear();
      [this.added.length, this.hasMarks] = [0, false];
    }
  }

  private *plan(part: TableChange): Job {
    const fill = (record: RecordBytes, { values, isMarkSet, bytes }: Draft): void => {
      part.assign(
        record,
        [...values].map(([field, value]) => ({ field, value: () => value })),
      );
      if (isMarkSet) record.bytes[record.at] = bytes[0]!;
    };
    const cursor = new Cursor(this.table);
    const spans = spansOf(this.table.header, [...this.fields]);
    yield* part.visitLocked(cursor, [...this.changed.keys()], () =>
      part.update(cursor, spans, () => fill(cursor, this.changed.get(cursor.recno)!)),
    );
    for (const draft of this.added) draft.recno = part.append((record) => fill(record, draft));
  }

  private get facts(): NonNullable<typeof this.known> {
    if (this.known) return this.known;
    const { table, workspace } = this;
    const path = realpathSync(table.path);
    const sections = readRules(path);
    const isGuarded =
      sections.length + childRulesOf(path).length + fieldProperties(table.header).length > 0 ||
      tagsOf(workspace, table).some(({ isCandidate }) => isCandidate);
    const rules = new RecordRules(table, sections, workspace.settings);
    return (this.known = { rules, isGuarded, blank: blankRecord(table.header, table.fields) });
  }
}
