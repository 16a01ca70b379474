// Records that a program has changed and that are not written yet. As in FoxPro, each is locked meanwhile.
// Gathering them lets rules see a whole record, and lets a loop pay for one journal in many records.
//
// A change is open while the program may still be making it. When the program moves on, it is written, unless nothing
// can refuse it. Then it is finished: it waits for the rest of its batch, and seeks and skips see it as if it were written.
import { realpathSync } from 'node:fs';
import { attempt, PlacedError } from '../../base/user-error.ts';
import { fieldProperties } from '../../data/field-properties.ts';
import type { Field, Storable, Writing } from '../../data/field.ts';
import { DELETE_MARK, LIVE_MARK } from '../../data/record-count.ts';
import type { Table } from '../../data/table.ts';
import { blankRecord, PLAIN_WRITING } from '../../data/writing/records.ts';
import { assign } from '../changes/assignment.ts';
import { FEW_RECORDS } from '../changes/table-change.ts';
import type { Connection } from '../connection.ts';
import { foreignKeysTo, readConstraints } from '../constraints/constraints-file.ts';
import { RecordValidator } from '../constraints/record-validator.ts';
import { tagsOf } from '../indexes/table-tags.ts';
import type { Pending, PendingChange } from '../navigation/sequence.ts';
import type { AreaLocks } from './area-locks.ts';
import { DraftCheck } from './draft-check.ts';
import { DraftWriter } from './draft-writer.ts';
import type { Draft, Edit, Part } from './draft.ts';

/** Past any real memo file, and within the four bytes or ten digits of a pointer. */
const FIRST_DRAFT_BLOCK = 2_100_000_000;
/** A batch is written when it reaches any of these. */
const MOST = { records: 2000, changes: 10_000, memoBytes: 16 * 2 ** 20, milliseconds: 250 };
/** Where no change can be finished, the attempt is only made once in so many records. */
const MOST_UNTRIED = 64;

export class Drafts implements Pending {
  readonly added: Draft[] = [];
  changes: PendingChange[] = [];
  private readonly changed = new Map<number, Draft>();
  private readonly open = new Set<Draft>();
  /** What has been set in any of the drafts, and in the open changes alone. */
  private touched = { inAll: new Set<Field | 'mark'>(), inOpen: new Set<Field | 'mark'>() };
  private memoBytes = 0;
  private dueAt = Infinity;
  /** Starts small, so that a table that cannot be written says so at the first record. */
  private room = 1;
  private readonly untried = { left: 0, next: 0 };
  private known:
    { readonly rules: RecordValidator; readonly isGuarded: boolean; readonly blank: Buffer } | undefined;
  private readonly check: DraftCheck;
  private readonly writer: DraftWriter;
  private readonly writing: Writing;

  constructor(
    private readonly connection: Connection,
    private readonly table: Table,
    private readonly locks: AreaLocks,
  ) {
    const addMemo = (content: Buffer, type: string): number => {
      const drafted = table.memoFile?.drafted;
      if (!drafted) return PLAIN_WRITING.addMemo(content, type);
      this.memoBytes += content.length;
      return FIRST_DRAFT_BLOCK + drafted.set(FIRST_DRAFT_BLOCK + drafted.size, content).size - 1;
    };
    this.writing = { ...PLAIN_WRITING, addMemo };
    this.check = new DraftCheck(connection, table);
    this.writer = new DraftWriter(connection, table, () =>
      [...this.touched.inAll].filter((one) => one !== 'mark'),
    );
  }

  get isEmpty(): boolean {
    return this.changed.size === 0 && this.added.length === 0;
  }

  get hasOpen(): boolean {
    return this.open.size > 0;
  }

  /** True if some new record has not been finished yet. Such records are always the last. */
  get hasOpenNew(): boolean {
    return this.added.length > 0 && !this.added.at(-1)!.finished;
  }

  get recordCount(): number {
    return this.added.length > 0 ? this.added.at(-1)!.recno : this.table.recordCount;
  }

  /** A rule may refuse a record, so each is then judged by itself, as the program leaves it. */
  get isGuarded(): boolean {
    return this.facts.isGuarded;
  }

  get isFull(): boolean {
    const { room, changes } = this;
    return (
      this.changed.size >= (this.locks.isWhole ? room : Math.min(room, FEW_RECORDS)) ||
      this.added.length >= room ||
      this.memoBytes >= MOST.memoBytes ||
      changes.length >= MOST.changes ||
      (changes.length > 0 && performance.now() >= this.dueAt)
    );
  }

  isNew(recno: number): boolean {
    return this.added.length > 0 && recno >= this.added[0]!.recno && recno <= this.recordCount;
  }

  at(recno: number): Draft | undefined {
    if (this.isNew(recno)) return this.added[recno - this.added[0]!.recno];
    return this.changed.size > 0 ? this.changed.get(recno) : undefined;
  }

  /** Gives the number that a draft's record has now, or 0 if it was new and has been given up. */
  numberOf(draft: Draft): number {
    return draft.isNew && this.at(draft.recno) !== draft ? 0 : draft.recno;
  }

  /** Whether writing them could move a record in an order that rests on these fields. */
  disturbs(fields: readonly Field[]): boolean {
    return this.added.length > 0 || bearsOn(this.touched.inAll, fields);
  }

  /** Whether the open changes must end before the pointer moves in an order that rests on these fields. */
  mustFinishFor(fields: readonly Field[]): boolean {
    return this.hasOpen && (this.isGuarded || this.hasOpenNew || bearsOn(this.touched.inOpen, fields));
  }

  /** Locks the record and reads it anew. Undefined if another program has it locked. */
  begin(recno: number): Draft | undefined {
    const { table, locks } = this;
    const isHeld = locks.holds(recno);
    const claim = isHeld ? undefined : locks.claim(recno);
    if (!isHeld && !claim) return undefined;
    const draft = { bytes: Buffer.allocUnsafe(table.header.recordLength), at: 0, recno, isNew: false, claim };
    this.changed.set(recno, draft);
    try {
      table.readRecords(draft.bytes, 0, recno, 1);
    } finally {
      this.editOf(draft);
    }
    return draft;
  }

  add(): Draft {
    const { rules, blank } = this.facts;
    const draft = { bytes: Buffer.from(blank), at: 0, recno: this.recordCount + 1, isNew: true };
    rules.standOn(draft);
    assign(this.table, draft, rules.defaults, this.writing);
    this.added.push(draft);
    this.editOf(draft);
    return draft;
  }

  set(draft: Draft, field: Field, value: Storable): void {
    const edit = this.editOf(draft);
    const before = Buffer.from(draft.bytes);
    try {
      assign(this.table, draft, [{ field, value: () => value }], this.writing);
    } catch (error) {
      before.copy(draft.bytes);
      throw error;
    }
    edit.values.set(field, value);
    this.touch(field);
  }

  mark(draft: Draft, isDeleted: boolean): void {
    const edit = this.editOf(draft);
    draft.bytes[0] = edit.mark = isDeleted ? DELETE_MARK : LIVE_MARK;
    this.touch('mark');
  }

  /** Makes every open change a finished one. It gives false, and does nothing, if one of them might be refused. */
  finishOpen(): boolean {
    const { untried } = this;
    if (this.room === 1 || untried.left-- > 0) return false;
    const changes = [...this.open].map(({ before, bytes, recno }) => ({
      old: before && { bytes: before, at: 0, recno },
      fresh: { bytes: Buffer.from(bytes), at: 0, recno },
    }));
    if (!changes.every(({ old, fresh }) => this.check.isSureOf(old, fresh))) {
      untried.left = untried.next;
      untried.next = Math.min(MOST_UNTRIED, 2 * untried.next + 1);
      return false;
    }
    untried.next = 0;
    if (this.changes.length === 0) this.dueAt = performance.now() + MOST.milliseconds;
    this.changes.push(...changes);
    for (const draft of this.open) {
      const { values, mark } = draft.open!;
      draft.finished = {
        values: draft.finished ? new Map([...draft.finished.values, ...values]) : values,
        mark: mark ?? draft.finished?.mark,
      };
      draft.open = undefined;
    }
    this.open.clear();
    this.touched.inOpen.clear();
    return true;
  }

  /** Writes everything. New records get their real numbers. Whatever cannot be written is given up. */
  commit(): void {
    if (this.changes.length > 0 && this.hasOpen) this.finishOpen();
    const earlier = attempt(() => this.commitFinished());
    const later = attempt(() => this.commitPart('open', (drafts) => this.writer.write(drafts, 'open')));
    if (earlier && later) throw new PlacedError(`${earlier.message} ${later.message}`);
    if (earlier) throw earlier;
    if (later) throw later;
  }

  /** Writes the finished changes, and keeps the open ones. */
  commitFinished(): void {
    this.commitPart('finished', (drafts) => this.writer.writeFinished(drafts));
  }

  private editOf(draft: Draft): Edit {
    if (draft.open) return draft.open;
    if (!draft.isNew || draft.finished) draft.before = Buffer.from(draft.bytes);
    this.open.add(draft);
    return (draft.open = { values: new Map() });
  }

  private touch(what: Field | 'mark'): void {
    this.touched.inAll.add(what);
    this.touched.inOpen.add(what);
  }

  private commitPart(part: Part, write: (drafts: readonly Draft[]) => void): void {
    const all = [...this.changed.values(), ...this.added];
    const drafts = all.filter((draft) => draft[part]);
    if (drafts.length === 0) return;
    try {
      write(drafts);
      this.room = Math.min(MOST.records, 4 * this.room);
    } finally {
      // An open change cannot stand without the finished one before it.
      const isKept = (draft: Draft): boolean => part === 'finished' && Boolean(draft.open) && !draft.finished;
      this.locks.give(all.filter((draft) => !isKept(draft)).map(({ claim }) => claim));
      this.startBatch(all.filter(isKept));
    }
  }

  /** `kept` are the drafts with open changes that the last batch has left. */
  private startBatch(kept: readonly Draft[]): void {
    const { table, locks, touched } = this;
    this.check.close();
    this.changed.clear();
    this.open.clear();
    this.added.length = 0;
    this.changes = [];
    if (kept.length === 0) {
      touched.inOpen.clear();
      table.memoFile?.drafted.clear();
      this.memoBytes = 0;
    } else table.refresh();
    touched.inAll = new Set(touched.inOpen);
    for (const draft of kept) {
      this.open.add(draft);
      if (draft.isNew) {
        draft.recno = this.recordCount + 1;
        this.added.push(draft);
      } else {
        if (!locks.holds(draft.recno)) draft.claim ??= locks.claim(draft.recno);
        this.changed.set(draft.recno, draft);
      }
    }
  }

  private get facts(): NonNullable<typeof this.known> {
    if (this.known) return this.known;
    const { table, connection } = this;
    const path = realpathSync(table.path);
    const sections = readConstraints(path, connection.warn);
    const isGuarded =
      sections.length + foreignKeysTo(path).length + fieldProperties(table.header).length > 0 ||
      tagsOf(connection, table).some(({ isCandidate }) => isCandidate);
    const rules = new RecordValidator(table, sections, connection.settings);
    return (this.known = { rules, isGuarded, blank: blankRecord(table.header, table.fields) });
  }
}

function bearsOn(touched: ReadonlySet<Field | 'mark'>, fields: readonly Field[]): boolean {
  return fields.length > 0 && (touched.has('mark') || fields.some((field) => touched.has(field)));
}
