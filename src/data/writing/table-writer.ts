import { basename } from 'node:path';
import { now } from '../../base/calendar.ts';
import { withOpenFile, type OpenFile } from '../../base/files/open-file.ts';
import { SinkBuffer } from '../../base/files/sink-buffer.ts';
import { attempt } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { COUNTER_AT } from '../build-fields.ts';
import type { Counter, Field, RecordBytes, Writing } from '../field.ts';
import { statedCount } from '../header.ts';
import { anchorIn } from '../journal/anchor.ts';
import { hasRoomForMark, newMarkId } from '../journal/change-mark.ts';
import type { ChangedFile } from '../journal/changed-file.ts';
import type { Transaction } from '../journal/transaction.ts';
import { isOpenElsewhere } from '../locks/other-users.ts';
import { InUse } from '../locks/retry.ts';
import { WRITER_BYTE, type LockSchemeName } from '../locks/schemes.ts';
import { lockBytes, lockOpening, type ByteRange } from '../locks/system-locks.ts';
import { TableLocks } from '../locks/table-locks.ts';
import { DELETE_MARK, END_OF_FILE } from '../record-count.ts';
import { deletionWarning, guardShapes } from '../shapefile.ts';
import type { Table } from '../table.ts';
import { checkSameFile, checkWritable, refusal } from './check-writable.ts';
import { counterBytes, counterIn, countPart, datePart } from './header-facts.ts';
import { MemoWriter } from './memo-writer.ts';
import { blankRecord, differsIn, PLAIN_WRITING, type Span } from './records.ts';
import { STAMP_TYPES, stampsOf } from './row-stamps.ts';

/** The old programs stop at this size, as they count bytes in signed 32 bits. */
const OLD_SIZE_LIMIT = 2 ** 31;

/** These options say which locks a table's writer takes, and where its warnings go. */
export interface WriterOptions {
  readonly scheme: LockSchemeName;
  readonly warn: (warning: string) => void;
}

/** Plans changes to one table and its memos within a transaction, under the locks that other programs heed. */
export class TableWriter {
  readonly changed: ChangedFile;
  readonly locks: TableLocks;
  /** These are the fields that `stamp` sets. */
  readonly stamps: readonly Field[];
  private version: { readonly at: number; last: bigint } | undefined;
  private memos: MemoWriter | undefined;
  private appended: SinkBuffer | undefined;
  private count: number;
  /** For each offset in a record at which some field was changed, this holds that field's length. */
  private changedLengths: Uint32Array | undefined;
  private lastChanged = 0;
  private firstNew = 0;
  private hasDeleted = false;
  private blank: Buffer | undefined;
  private readonly counters = new Map<Counter, bigint>();

  constructor(
    readonly transaction: Transaction,
    readonly table: Table,
    private readonly options: WriterOptions,
  ) {
    const { headerLength, recordLength, dialect } = table.header;
    this.changed = transaction.openTable(table.path);
    this.changed.holder = table.heldLocks;
    const { file } = this.changed;
    if (!transaction.isTrial && !lockOpening(file, 'shared'))
      throw this.inUse('is in exclusive use by another program');
    checkWritable(table, file);
    table.refresh();
    this.count = table.recordCount;
    this.stamps = stampsOf(table);
    this.locks = new TableLocks(options.scheme, table);
    this.changed.table = { headerLength, recordLength, recordCount: statedCount(file, dialect.layout) };
    if (hasRoomForMark(file, table.header)) this.changed.mark = newMarkId();
    if (file.stats().nlink > 1)
      options.warn(
        `${table.fileName} has more than one name (a hard link). A journal, a memo file and an index are found only beside the name in use, so always change the table by the same name.`,
      );
  }

  readonly addMemo: Writing['addMemo'] = (content, type) => {
    const { memoFile } = this.table;
    if (!memoFile) return PLAIN_WRITING.addMemo(content, type);
    this.memos ??= MemoWriter.continuing(memoFile, this.openMemoFile());
    const block = this.memos.add(content, type);
    memoFile.planned.set(block, content);
    return block;
  };

  lockRecord(recno: number): void {
    if (!this.changed.isWholeLocked) this.lock(this.locks.record(recno), recno);
  }

  lockFile(): void {
    if (!this.changed.isWholeLocked) this.lock([...this.locks.file, ...this.locks.gapsInFile]);
    this.changed.isWholeLocked = true;
    this.table.refresh();
  }

  /** Takes exclusive use of the table, for a pack or the like. The caller has given up its own shared use of it. */
  lockExclusively(): void {
    if (!this.transaction.isTrial && !lockOpening(this.changed.file, 'exclusive')) throw this.notAlone();
    this.lockFile();
    this.lock(this.locks.header);
    this.transaction.begin();
  }

  /**
   * Refuses while another process has the table open, even with no lock. It follows `lockExclusively`. `own` are this
   * process's other openings of the file, which must hold no lock.
   */
  checkAlone(own: readonly OpenFile[]): void {
    const { file, holder } = this.changed;
    if (isOpenElsewhere(holder?.file ?? file, [file, ...own], this.options.warn)) throw this.notAlone();
    // Where a program's locks were kept, the writer's own opening was renewed instead, and has lost these two.
    if (!lockOpening(file, 'exclusive') || !lockBytes(file, WRITER_BYTE, 'exclusive')) throw this.notAlone();
  }

  /**
   * Refuses while another process has the memo file or an index open. It must come before the transaction opens them.
   */
  checkCompanionsAlone(paths: readonly string[], own: readonly OpenFile[]): void {
    for (const path of paths) {
      // A warning that the table could not be checked says enough.
      if (withOpenFile(path, (file) => isOpenElsewhere(file, own, () => undefined)))
        throw this.notAlone(basename(path));
    }
  }

  openMemoFile(): ChangedFile {
    const { file } = this.table.memoFile!;
    const changed = this.transaction.open(file.path);
    checkSameFile(this.table, file, changed.file);
    if (!this.transaction.isTrial && changed.lock(this.locks.memo))
      throw this.inUse('has its memo file locked by another program');
    return changed;
  }

  /** Plans a patch for each span in which the records differ. `old` must have been read under the record's lock. */
  update(old: RecordBytes, fresh: RecordBytes, spans: readonly Span[]): void {
    const start = this.positionOf(old.recno);
    this.hasDeleted ||= fresh.bytes[fresh.at] === DELETE_MARK && old.bytes[old.at] !== DELETE_MARK;
    for (const span of spans) {
      const { offset, length } = span;
      if (!differsIn(span, old, fresh)) continue;
      (this.changedLengths ??= new Uint32Array(this.table.header.recordLength))[offset] = length;
      if (old.recno > this.lastChanged) this.lastChanged = old.recno;
      this.changed.patch(start + offset, length, old.bytes, old.at + offset, fresh.bytes, fresh.at + offset);
    }
  }

  /** Gives a blank record with its number and its auto-increment values. Fill it in, then `append` it. */
  newRecord(): RecordBytes {
    const { header, fields } = this.table;
    this.appended ??= this.startAppending();
    const record = {
      bytes: Buffer.from((this.blank ??= blankRecord(header, fields))),
      at: 0,
      recno: this.count + 1,
    };
    for (const field of fields) if (field.counter) this.number(record, field, field.counter);
    return record;
  }

  /** Sets the time of the change and the next row version, in a record that is about to be written. */
  stamp(record: RecordBytes): void {
    let version: bigint | undefined;
    for (const field of this.stamps) {
      const isTime = field.type === STAMP_TYPES.time;
      field.write(
        record,
        isTime ? now() : { units: (version ??= this.nextVersion(field)), scale: 0 },
        PLAIN_WRITING,
      );
    }
  }

  append({ bytes, at }: RecordBytes): void {
    this.appended!.add(bytes, at, this.table.header.recordLength);
    this.count++;
  }

  /** Plans the headers. Only the count and the counters are written, never a whole header that may be stale. */
  finish(): void {
    this.memos?.finish();
    const { appended, changed, changedLengths } = this;
    if (changedLengths && !this.transaction.isTrial) {
      const spans = [...changedLengths].flatMap((length, offset) => (length > 0 ? { offset, length } : []));
      const shape = { ...changed.table!, recordCount: this.table.recordCount };
      changed.anchor = anchorIn(changed.file, shape, { recno: this.lastChanged, changed: spans });
    }
    if (Math.max(this.memos?.size ?? 0, appended?.position ?? 0) > OLD_SIZE_LIMIT)
      this.options.warn(
        `${this.table.fileName}: This takes the table or its memos past 2 GB, which dBASE, FoxPro and Clipper cannot open.`,
      );
    const shapeFile = this.hasDeleted && this.table.shapeFile;
    if (shapeFile) this.options.warn(deletionWarning(this.table.path, shapeFile));
    if (this.version) changed.write(this.version.at, counterBytes(this.version.last, 8));
    if (!appended) return;
    if (!changed.isWholeLocked) this.lock(this.locks.newRecords(this.firstNew, this.count));
    appended.add(Buffer.of(END_OF_FILE), 0, 1);
    appended.flush();
    for (const [{ at, size }, next] of this.counters) changed.write(at, counterBytes(next, size));
    const { position, bytes } = countPart(this.table.header, this.count);
    changed.write(position, bytes);
  }

  /**
   * Sets the header's date, after the commit. The date is outside the journal, since other programs set it too and
   * nothing depends on it.
   */
  stampDate(): void {
    const { position, bytes } = datePart(this.table.header);
    if (this.changed.isChanged) attempt(() => this.changed.file.write(position, bytes));
  }

  private positionOf(recno: number): number {
    const { headerLength, recordLength } = this.table.header;
    return headerLength + (recno - 1) * recordLength;
  }

  /** The count is read again under the header's lock, as another program may have appended a moment ago. */
  private startAppending(): SinkBuffer {
    const { table } = this;
    guardShapes('add', table.path);
    this.lock(this.locks.header);
    table.refresh();
    this.count = table.recordCount;
    if (statedCount(table.file, table.header.dialect.layout) !== this.count)
      throw refusal(table, 'Its header and its size disagree on where the records end. A pack mends that.');
    this.firstNew = this.count + 1;
    this.lockRecord(this.firstNew);
    return new SinkBuffer(this.changed, this.positionOf(this.firstNew));
  }

  /** The field's descriptor keeps the last version that was given out. It is read under the header's lock. */
  private nextVersion({ offset }: Field): bigint {
    if (!this.version) {
      const { header, file } = this.table;
      const at = header.descriptors.findLast((one) => one.offset === offset)!.entryAt + COUNTER_AT.long;
      this.lock(this.locks.header);
      this.version = { at, last: file.read(at, 8).readBigInt64LE() };
    }
    return ++this.version.last;
  }

  private number(record: RecordBytes, { write }: Field, counter: Counter): void {
    const units = this.counters.get(counter) ?? counterIn(this.table.file.read(counter.at, counter.size));
    write(record, { units, scale: 0 }, PLAIN_WRITING);
    this.counters.set(counter, units + BigInt(counter.step));
  }

  /**
   * Locks ranges, or throws InUse. A byte may stand for different records in two schemes, so the error names the record
   * that is `wanted`, if there is one.
   */
  private lock(ranges: readonly ByteRange[], wanted = Infinity): void {
    const blocker = this.transaction.isTrial ? undefined : this.changed.lock(ranges);
    if (!blocker) return;
    const held = this.locks.recordOf(blocker);
    const recno = held !== undefined && wanted <= this.table.recordCount ? wanted : held;
    throw recno === undefined
      ? this.inUse('is in use: another program has locked it')
      : new InUse(
          `${this.table.fileName}, record ${grouped(recno)} is in use: another program has locked it. ${ADVICE}`,
          'recordInUse',
        );
  }

  private notAlone(name = this.table.fileName): InUse {
    return new InUse(`${name} is open in another program, and this needs exclusive use of it. ${ADVICE}`);
  }

  private inUse(state: string): InUse {
    return new InUse(`${this.table.fileName} ${state}. ${ADVICE}`);
  }
}

const ADVICE = 'Nothing was changed; try again when it is free.';
