// A source is a set of rows on their way into a table, whatever they come from.
import type { OpenFile } from '../../base/files/open-file.ts';
import type { Job } from '../../base/job.ts';
import type { KernelMemory } from '../../base/kernels/kernel-memory.ts';
import type { Address } from '../../base/kernels/kernels.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import type { Column } from '../../engine/rows/columns.ts';

/** The orders in which a date's month, day and year may stand. */
export const DATE_ORDERS = ['mdy', 'dmy', 'ymd'] as const;
/** The signs that may stand before a number's decimals. */
export const DECIMAL_MARKS = ['point', 'comma'] as const;
/** One of `DATE_ORDERS`. */
export type DateOrder = (typeof DATE_ORDERS)[number];
/** One of `DECIMAL_MARKS`. */
export type DecimalMark = (typeof DECIMAL_MARKS)[number];

/** What the user has said about a file. Whatever is left out is detected. */
export interface ReadingChoices {
  readonly encoding?: string | undefined;
  readonly separator?: string | undefined;
  /** The line of the headings, or 0 if there are none. */
  readonly header?: number | undefined;
  readonly sheet?: string | undefined;
  readonly dates?: DateOrder | undefined;
  readonly decimal?: DecimalMark | undefined;
  /** If true, the apostrophe that guards a formula is kept. */
  readonly raw?: boolean | undefined;
  /** If true, empty rows and rows that repeat the headings become records. */
  readonly keepRows?: boolean | undefined;
}

/**
 * Thrown for a file that can be read in two ways. The command line shows the advice, and the screen asks the question.
 */
export class Undecided extends UserError {
  constructor(
    readonly question: string,
    advice: string,
    /** The flag that resolves it. */
    readonly choice: 'dates' | 'decimal' | 'header' | 'type',
    /** The rows that could be the headings, or the column whose type is in question. */
    readonly candidates: readonly { readonly place: number; readonly text: string }[] = [],
  ) {
    super(`${question} ${advice}`);
  }
}

/** One row of a source, with its cells as text. */
export interface Row {
  /** The number of its line, row or record. */
  readonly place: number;
  /** The empty text is blank, and null is NULL. A missing cell is blank. */
  readonly cells: readonly (string | null | undefined)[];
  /** The types of the cells for which the source states one. Such a cell is spelt as in JSON output. */
  readonly types?: readonly (ValueType | undefined)[] | undefined;
}

/**
 * Plain rows that follow one another, and lie in the kernels' memory until the next rows are read. A plain row is one
 * line with a cell for each heading. It is neither empty nor the headings again, and no cell needs anything taken off.
 */
export interface RowRun {
  readonly memory: KernelMemory;
  /** The number of its first line. */
  readonly place: number;
  readonly count: number;
  /** The distance in memory from a cell to the one below it. */
  readonly stride: number;
  addressOf(row: number, column: number): Address;
  textAt(row: number, column: number): string;
  rowAt(row: number): Row;
}

/** Is called before the first run of a pass, and gives the function that takes each run. */
export type RunVisit = (memory: KernelMemory) => (run: RowRun) => void;

/** The rows of a file or a table, with their headings. */
export interface Source {
  readonly name: string;
  readonly unit: 'line' | 'row' | 'record';
  /** The headings of the columns. In JSON, more can turn up as the rows are read. */
  readonly headings: readonly string[];
  /** The columns, if the source is itself a table. */
  readonly columns?: readonly Column[];
  /** Says how the file is being read, whether that was detected or chosen. */
  readonly reading: ReadingChoices;
  readonly sheets?: readonly string[];
  /** Tells the user what was assumed or left out. The notes are complete once the rows have been read. */
  readonly notes: Set<string>;
  /** This is set if the row that was taken for the headings could be a record. No survey is made of such a source. */
  readonly ambiguity?: Undecided | undefined;
  /** Calls `visit` with each row, but for those that go to `runVisit` in their turn. It can be run more than once. */
  each(visit: (row: Row) => void, runVisit?: RunVisit): Job;
}

/** Opens a file of one format. `target` is the table to which the rows are to be added, if there is one. */
export type SourceOpener = (
  file: SourceFile,
  choices: ReadingChoices,
  target: Table | undefined,
) => Job<Source>;

/** The most characters in one line, or in one JSON object. */
export const LINE_LIMIT = 4 * 1024 * 1024;
/** The most columns that a source may have. */
export const COLUMN_LIMIT = 1024;

/** Makes an error that names the source, the line or row, and perhaps the column. */
export function faultAt(
  { name, unit }: Pick<Source, 'name' | 'unit'>,
  place: number,
  fault: string,
  column?: string,
): PlacedError {
  return new PlacedError(
    `${name}, ${unit} ${grouped(place)}${column ? `, column ${excerpt(column)}` : ''}: ${fault}`,
  );
}

/** Makes the error for a line that is longer than `LINE_LIMIT`. */
export function lineTooLong(name: string, line: number): PlacedError {
  return faultAt(
    { name, unit: 'line' },
    line,
    'This row is longer than the limit of 4 MB. Look for a quote that is never closed.',
  );
}

/** Counts the line ends in a text, in any system's convention. */
export function lineEndsIn(text: string): number {
  return text.match(/\r\n|\r|\n/g)?.length ?? 0;
}

/** A file to import. It is opened anew for each pass over it. */
export interface SourceFile {
  readonly path: string;
  readonly open: () => OpenFile;
}
