// This file cuts large CSV files into rows with a kernel, and makes no text of a cell until somebody asks for it.
import { QUOTE } from '../../base/ascii.ts';
import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import type { Address } from '../../base/kernels/kernels.ts';
import { lineEndsIn, type Row, type RowRun } from './source.ts';

/** A cell is two numbers, and so is a row. See `splitRows` among the kernels. */
const PAIR = { numbers: 2, bytes: 8 };
/** A text of more bytes, which must have a very long row, is left to the ordinary parser. */
const MOST_BYTES = 256 * 1024;

/** Cuts text into rows. Those that need no second look come in runs, and the others one by one. */
export class RowSplitter {
  private readonly text: Buffer;
  private readonly cells: Int32Array;
  private readonly rows: Int32Array;
  private readonly initials: Buffer;

  /** The separator is one ASCII character. A row is plain only if it differs from the `headings`. */
  constructor(
    private readonly memory: KernelMemory,
    private readonly separator: string,
    private readonly headings: readonly string[],
  ) {
    this.text = memory.bytes(MOST_BYTES);
    this.cells = memory.integers(PAIR.numbers * MOST_BYTES);
    this.rows = memory.integers(PAIR.numbers * MOST_BYTES);
    this.initials = memory.bytes(headings.length + 1);
    headings.forEach((heading, index) => (this.initials[index] = Math.min(heading.charCodeAt(0) || 0, 0x80)));
  }

  /**
   * Gives the rows at the start of a text whose first line has the number `line`. It stops at a row that is not whole, or
   * that has stray text after a closing quote, and then gives the rest of the text and the number of its first line.
   */
  *split(whole: string, line: number): Generator<Row | RowRun, [rest: string, line: number]> {
    const { memory, text, cells, rows, headings } = this;
    const length = text.write(whole);
    if (length > MOST_BYTES - 4) return [whole, line];
    const count = memory.kernels.splitRows(
      text.byteOffset,
      text.byteOffset + length,
      this.separator.charCodeAt(0),
      this.initials.byteOffset,
      headings.length,
      cells.byteOffset,
      rows.byteOffset,
    );
    let [place, cell] = [line, 0];
    for (let row = 0; row < count;) {
      const first = row;
      while (row < count && rows[PAIR.numbers * row]! > 0) row++;
      if (row > first) {
        yield this.runOf(cell, row - first, place);
        place += row - first;
        cell += (row - first) * headings.length;
      } else {
        const texts = Array.from({ length: -rows[PAIR.numbers * row++]! }, () => this.textOf(cell++));
        yield { place, cells: texts };
        place += 1 + lineEndsIn(texts.join(' '));
      }
    }
    const used = count === 0 ? 0 : rows[PAIR.numbers * count - 1]! - text.byteOffset;
    return [text.toString('utf8', used, length), place];
  }

  private textOf(cell: number): string {
    const { text, cells } = this;
    const start = cells[PAIR.numbers * cell]! - text.byteOffset;
    const content = text.toString('utf8', start, cells[PAIR.numbers * cell + 1]! - text.byteOffset);
    return text[start - 1] === QUOTE ? content.replaceAll('""', '"') : content;
  }

  private runOf(firstCell: number, count: number, place: number): RowRun {
    const { memory, cells, headings } = this;
    const cellAt = (row: number, column: number): number => firstCell + row * headings.length + column;
    const textAt = (row: number, column: number): string => this.textOf(cellAt(row, column));
    return {
      memory,
      place,
      count,
      stride: PAIR.bytes * headings.length,
      addressOf: (row, column): Address => cells.byteOffset + PAIR.bytes * cellAt(row, column),
      textAt,
      rowAt: (row) => ({ place: place + row, cells: headings.map((_, column) => textAt(row, column)) }),
    };
  }
}
