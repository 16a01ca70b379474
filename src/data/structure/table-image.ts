import { SinkBuffer, type ByteSink } from '../../base/files/sink-buffer.ts';
import { PlacedError } from '../../base/user-error.ts';
import { grouped } from '../../base/wording.ts';
import { memoBlock, setMemoBlock } from '../field-types/memos.ts';
import type { Counter, Field, RecordBytes, Writing } from '../field.ts';
import type { Header } from '../header.ts';
import { withoutMark } from '../journal/change-mark.ts';
import { END_OF_FILE } from '../record-count.ts';
import type { Table } from '../table.ts';
import { counterBytes, counterIn, countPart, datePart } from '../writing/header-facts.ts';
import type { MemoWriter } from '../writing/memo-writer.ts';
import { copySpan, PLAIN_WRITING } from '../writing/records.ts';

/** Writes a whole table from its first record to its last, either for a new table or as an old one's new content. */
export class TableImage {
  count = 0;
  readonly addMemo: Writing['addMemo'];
  /** This is told of each memo that is added, with its block. */
  onMemo: ((block: number, content: Buffer) => void) | undefined;
  private readonly records: SinkBuffer;
  private readonly bytes: Buffer;

  /** Without `memos`, the pointers to memos are left as they are. */
  constructor(
    readonly header: Header,
    private readonly sink: ByteSink,
    readonly memos: MemoWriter | undefined,
  ) {
    this.records = new SinkBuffer(sink, header.headerLength);
    this.bytes = withoutMark(header.bytes);
    this.addMemo = (content, type) => {
      const block = memos ? memos.add(content, type) : PLAIN_WRITING.addMemo(content, type);
      this.onMemo?.(block, content);
      return block;
    };
  }

  get size(): number {
    return this.records.position;
  }

  add({ bytes, at }: RecordBytes): void {
    this.records.add(bytes, at, this.header.recordLength);
    this.count++;
  }

  /** Adds the records that fill a buffer. */
  addAll(records: Buffer): void {
    this.records.add(records, 0, records.length);
    this.count += records.length / this.header.recordLength;
  }

  /** Takes a memo over from `source` byte for byte. The two records may be the same. */
  copyMemo(source: Table, field: Field, from: RecordBytes, target: Field, to: RecordBytes): void {
    const block = memoBlock(field, from);
    if (block === 0) return;
    if (!this.memos) return copySpan(field, from, target, to);
    const { bytes, fault = bytes ? undefined : 'The memo file is missing.' } =
      source.memoFile?.read(block) ?? {};
    if (fault)
      throw new PlacedError(
        `${source.fileName}, record ${grouped(from.recno)}, ${field.label}: ${fault} It would be lost for good, so nothing was changed. Restore it, or make it blank first.`,
      );
    setMemoBlock(target, to, bytes!.length === 0 ? 0 : this.addMemo(bytes!, target.type));
  }

  counterValue({ at, size }: Counter): bigint {
    return counterIn(this.bytes.subarray(at, at + size));
  }

  setCounter({ at, size }: Counter, next: bigint): void {
    counterBytes(next, size).copy(this.bytes, at);
  }

  /**
   * Writes the end mark and the header. Set `isDated` for a new table; an old one's date is set after its change is
   * made.
   */
  finish(isDated: boolean): void {
    this.records.add(Buffer.of(END_OF_FILE), 0, 1);
    this.records.flush();
    const parts = [countPart(this.header, this.count), ...(isDated ? [datePart(this.header)] : [])];
    for (const { position, bytes } of parts) bytes.copy(this.bytes, position);
    this.sink.write(0, this.bytes);
    this.memos?.finish();
  }
}
