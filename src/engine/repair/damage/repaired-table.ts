import type { OpenFile } from '../../../base/files/open-file.ts';
import { setMemoBlock } from '../../../data/field-types/memos.ts';
import type { Field } from '../../../data/field.ts';
import { Table, type TableParts } from '../../../data/table.ts';

/** A piece is a run of records of the repaired table. It lies in the damaged file, or is one record said `count` times. */
export interface Piece {
  readonly first: number;
  readonly count: number;
  readonly from: number | Buffer;
}

/**
 * A table as it will be after its repair, read from the damaged file. Cursors, checks and index builds use it like any
 * other table.
 */
export class RepairedTable extends Table {
  /** For a memo field, this has a 1 for each record whose pointer is to be taken out. */
  readonly lostMemos = new Map<Field, Uint8Array>();
  /** These records, by their numbers, take the place of those that the pieces give. */
  readonly mendedRecords = new Map<number, Buffer>();
  private readonly damaged: OpenFile;

  constructor(
    parts: TableParts & { readonly file: OpenFile },
    private readonly pieces: readonly Piece[],
  ) {
    super({ ...parts, isPlanned: true });
    this.damaged = parts.file;
    this.recordCount = pieces.reduce((sum, { count }) => sum + count, 0);
  }

  /** The repair makes sure that nobody has written to the file, so there is nothing to take note of. */
  override refresh(): void {}

  override readRecords(target: Buffer, start: number, first: number, count: number): void {
    const { recordLength } = this.header;
    const offsetOf = (recno: number): number => start + (recno - first) * recordLength;
    for (let [recno, index] = [first, this.indexOf(first)]; recno < first + count; index++) {
      const { from, ...piece } = this.pieces[index]!;
      const end = Math.min(first + count, piece.first + piece.count);
      if (typeof from !== 'number') target.fill(from, offsetOf(recno), offsetOf(end));
      else
        this.damaged.readInto(
          target,
          offsetOf(recno),
          (end - recno) * recordLength,
          from + (recno - piece.first) * recordLength,
        );
      recno = end;
    }
    if (this.mendedRecords.size > 0)
      for (let recno = first; recno < first + count; recno++)
        this.mendedRecords.get(recno)?.copy(target, offsetOf(recno));
    for (const [field, isLost] of this.lostMemos)
      for (let recno = first; recno < first + count; recno++)
        if (isLost[recno]) setMemoBlock(field, { bytes: target, at: offsetOf(recno), recno }, 0);
  }

  private indexOf(recno: number): number {
    let [low, high] = [0, this.pieces.length - 1];
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.pieces[middle]!.first <= recno) low = middle;
      else high = middle - 1;
    }
    return low;
  }
}
