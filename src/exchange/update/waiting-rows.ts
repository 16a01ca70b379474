import { Spool } from '../../base/files/spool.ts';
import type { Row } from '../sources/source.ts';

const MEMORY_BYTES = 4 * 1024 * 1024;
/** A row of this many characters has a length in bytes that fits in 16 bits. */
const LONGEST_ROW = 20_000;

/** JSON has only one word for "nothing", so a missing cell is stored as 0. */
type StoredRow = [cells: (string | null | 0)[], types?: Row['types']];

/**
 * Holds rows of a file by the records that they are for. A table is changed many times faster from its first record to
 * its last than in the order of some other file.
 */
export class WaitingRows {
  private readonly spool = new Spool(MEMORY_BYTES);
  private readonly scratch = Buffer.alloc(3 * LONGEST_ROW);
  private readonly positions: Uint32Array;
  private readonly lengths: Uint16Array;

  constructor(recordCount: number) {
    this.positions = new Uint32Array(recordCount + 1);
    this.lengths = new Uint16Array(recordCount + 1);
  }

  get isEmpty(): boolean {
    return this.spool.size === 0;
  }

  has(recno: number): boolean {
    return this.lengths[recno]! > 0;
  }

  /** Keeps a row for later. It gives false for one that is too long, or once 4 GB are kept. */
  add(recno: number, { cells, types }: Row): boolean {
    const stored = Array.from(cells, (cell) => (cell === undefined ? 0 : cell));
    const text = JSON.stringify(types ? [stored, types] : [stored]);
    if (text.length > LONGEST_ROW || this.spool.size >= 2 ** 32) return false;
    const length = this.scratch.write(text);
    this.positions[recno] = this.spool.size;
    this.lengths[recno] = length;
    this.spool.add(this.scratch, 0, length);
    return true;
  }

  /** Gives the row for a record. `place` is its line in the file. */
  rowFor(recno: number, place: number): Row {
    this.spool.readInto(this.scratch, 0, this.lengths[recno]!, this.positions[recno]!);
    const text = this.scratch.toString('utf8', 0, this.lengths[recno]);
    const [cells, types] = JSON.parse(text) as StoredRow;
    return {
      place,
      cells: cells.map((cell) => (cell === 0 ? undefined : cell)),
      types: types?.map((type) => type ?? undefined),
    };
  }

  close(): void {
    this.spool.close();
  }
}
