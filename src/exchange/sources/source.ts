// Rows on their way into a table, whatever they come from.
import type { OpenFile } from '../../base/files/open-file.ts';
import type { Job } from '../../base/job.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import type { ValueType } from '../../base/value.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import type { Column } from '../../engine/rows/columns.ts';

export const DATE_ORDERS = ['mdy', 'dmy', 'ymd'] as const;
export const DECIMAL_MARKS = ['point', 'comma'] as const;
export type DateOrder = (typeof DATE_ORDERS)[number];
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
  /** Keeps the apostrophe that guards a formula. */
  readonly raw?: boolean | undefined;
  /** Makes records of empty rows, and of rows that repeat the headings. */
  readonly keepRows?: boolean | undefined;
}

/** A file that can be read in two ways. The command line shows the advice, and the screen asks the question. */
export class Undecided extends UserError {
  constructor(
    readonly question: string,
    advice: string,
    /** The flag that settles it. */
    readonly choice: 'dates' | 'decimal' | 'header' | 'type',
    /** The rows that could be the headings, or the column whose type is in question. */
    readonly candidates: readonly { readonly place: number; readonly text: string }[] = [],
  ) {
    super(`${question} ${advice}`);
  }
}

export interface Row {
  /** Its line, row or record number. */
  readonly place: number;
  /** The empty text is blank, and null is NULL. A missing cell is blank. */
  readonly cells: readonly (string | null | undefined)[];
  /** Where the source states a cell's type. Such a cell is spelt as in JSON output. */
  readonly types?: readonly (ValueType | undefined)[] | undefined;
}

export interface Source {
  readonly name: string;
  readonly unit: 'line' | 'row' | 'record';
  /** In JSON, more can turn up as the rows are read. */
  readonly headings: readonly string[];
  /** For a source that is itself a table. */
  readonly columns?: readonly Column[];
  /** How the file is being read, detected or chosen. */
  readonly reading: ReadingChoices;
  readonly sheets?: readonly string[];
  /** What was assumed or left out, for the user to know. Complete once the rows have been read. */
  readonly notes: Set<string>;
  /** Set if the row taken for the headings could be a record. No survey is made of such a source. */
  readonly doubt?: Undecided | undefined;
  /** It can be run more than once. */
  each(visit: (row: Row) => void): Job;
}

/** `target` is the table to which the rows are to be added, if there is one. */
export type SourceOpener = (
  file: SourceFile,
  choices: ReadingChoices,
  target: Table | undefined,
) => Job<Source>;

/** For one line, or one object, in characters. */
export const LINE_LIMIT = 4 * 1024 * 1024;
export const COLUMN_LIMIT = 1024;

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

export function lineTooLong(name: string, line: number): PlacedError {
  return faultAt(
    { name, unit: 'line' },
    line,
    'This row is longer than the limit of 4 MB. Look for a quote that is never closed.',
  );
}

export function lineEndsIn(text: string): number {
  return text.match(/\r\n|\r|\n/g)?.length ?? 0;
}

/** A file to import. It is opened anew for each pass over it. */
export interface SourceFile {
  readonly path: string;
  readonly open: () => OpenFile;
}
