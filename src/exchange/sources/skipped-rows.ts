// The rows of a file that do not become records. The user is told of them, and can have them kept.
import { counted, grouped } from '../../base/wording.ts';
import type { Row, Source } from './source.ts';

/** The advice that ends a note about rows that were left out. */
export const HOW_TO_KEEP = '--keep-rows keeps such rows.';

/**
 * Passes a file's records on to `visit` for one pass, and counts the rows that it leaves out. Empty rows after the last
 * record never count.
 */
export class SkippedRows {
  /** The places of the empty rows that have come since the last record. */
  private readonly waiting: number[] = [];
  private readonly empty = { count: 0, first: 0 };
  private readonly repeated = { count: 0, first: 0 };

  constructor(
    private readonly about: Pick<Source, 'unit' | 'notes' | 'reading'>,
    private readonly visit: (row: Row) => void,
  ) {}

  addEmpty(place: number): void {
    this.waiting.push(place);
  }

  addRepeatedHeadings(row: Row): void {
    if (this.about.reading.keepRows) return this.addRecord(row);
    this.repeated.count++;
    this.repeated.first ||= row.place;
  }

  addRecord(row: Row): void {
    this.beforeRecords();
    this.visit(row);
  }

  /** Deals with the empty rows so far. Call it before records that do not go through `addRecord`. */
  beforeRecords(): void {
    if (this.waiting.length > 0) this.flushEmpty();
  }

  /** Adds the notes. Call it after the last row. */
  finish(): void {
    const { unit, notes } = this.about;
    const { empty, repeated } = this;
    if (repeated.count > 0)
      notes.add(
        `The headings come again further down, first in ${unit} ${grouped(repeated.first)}, and were left out there. ${HOW_TO_KEEP}`,
      );
    if (empty.count > 0)
      notes.add(
        `${counted(empty.count, `empty ${unit}`)} among the records ${empty.count === 1 ? 'was' : 'were'} left out, starting at ${unit} ${grouped(empty.first)}. ${HOW_TO_KEEP}`,
      );
  }

  private flushEmpty(): void {
    const places = this.waiting.splice(0);
    if (this.about.reading.keepRows) return places.forEach((place) => this.visit({ place, cells: [] }));
    this.empty.count += places.length;
    this.empty.first ||= places[0]!;
  }
}
