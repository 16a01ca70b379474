import { dirname } from 'node:path';
import type { Job } from '../base/job.ts';
import { ResultTable } from '../data/result-table.ts';
import type { Table } from '../data/table.ts';
import type { SavedQuery } from '../query/library/saved-query.ts';
import type { Tagged } from '../query/operands.ts';
import type { Rules } from '../query/rules.ts';
import type { Variables } from '../query/scope.ts';
import { NATURAL_ORDER } from './plans/order.ts';

/** A query in use. */
export interface Filter {
  /** It has no name if it was put together on the spot. */
  readonly query: SavedQuery;
  readonly variables: Variables;
  /** True if the library holds it just so. */
  readonly isSaved: boolean;
  /** A filter that a program set compares text by the program's collation, on the screens too. */
  readonly comparesBy?: string | undefined;
  /** This says in plain words which rows a query with no name keeps. */
  readonly title?: string | undefined;
  /** The filter that this one narrows, to go back to. It is null where that was no filter at all. */
  readonly wider?: Filter | null | undefined;
}

/** A column of the browse window. */
export interface ViewColumn {
  readonly expression: string;
  /** This is absent for a column that fits itself to its values. */
  readonly width?: number | undefined;
}

/** How the browse window shows an area. */
export interface Layout {
  /** Without this, every field is shown, in the table's order. */
  readonly columns?: readonly ViewColumn[] | undefined;
  /** The number of columns that stay at the left. */
  readonly frozen: number;
  readonly isOneRecord: boolean;
  /** The alias of the related area whose rows fill the lower window. */
  readonly split?: string | undefined;
  /** The form file that records are changed in, in place of the generated form. */
  readonly form?: string | undefined;
}

/** Ties the rows of a result to the records of the one table that they came from. */
export interface Origin {
  /** This is the path of that table. */
  readonly path: string;
  /** These are the record numbers in that table, one for each row of the result. */
  readonly recnos: Uint32Array;
  /** Each row has the checksum of its record as it was read, which tells whether the record is still the same. */
  readonly checksums: Uint32Array;
  /** Each column has the name of the field that it shows, or undefined if it is calculated. */
  readonly fields: readonly (string | undefined)[];
}

/** Describes the statement whose result a work area holds. */
export interface ResultSource {
  readonly statement: string;
  /** The statement found its tables in this folder. */
  readonly folder: string;
  readonly origin: Origin | undefined;
  /** This runs the statement again, with the same parameters. */
  readonly run: () => Job<{ table: Table; source: ResultSource }>;
}

/** Describes a result that an action has made, such as totals or the places where some text was found. */
export interface ResultDetails {
  /** This says in plain words what the rows are. */
  readonly title: string;
  /** Exports and views of the result are saved in this folder. */
  readonly folder: string;
  /** The user was in this area when the result was made. */
  readonly base: WorkArea | undefined;
  /** The screen shows this sentence if there are no rows. */
  readonly whenEmpty?: string | undefined;
  /** A column with an entry here is shown on screen by that function, except for the cells that it gives undefined for. */
  readonly formats?: readonly (((cell: string | null) => string | undefined) | undefined)[] | undefined;
  /** The screen shows these cells under the rows. The cell of a column that has no total is undefined. */
  readonly totalsRow?: readonly (string | null | undefined)[] | undefined;
}

/** An open table, with the user's way of looking at it. */
export class WorkArea {
  filter: Filter | undefined;
  order = NATURAL_ORDER;
  layout: Layout = { frozen: 0, isOneRecord: false };
  /** The record under the browse window's cursor, or 0 before there is one. */
  recno = 0;
  /** This is set if the area holds a result from the SQL window. */
  source: ResultSource | undefined;
  /** This is set if the area holds a result that an action has made. */
  details: ResultDetails | undefined;

  /** Plans name the area by its `id`, which no other area of its connection has. */
  constructor(
    readonly id: number,
    readonly alias: string,
    public table: Table,
  ) {}

  /** Is true if the table is the result of a query, and so has no file. */
  get isResult(): boolean {
    return this.table instanceof ResultTable;
  }

  /** Gives the folder in which the files that go with the table are looked for. */
  get folder(): string {
    return (this.source ?? this.details)?.folder ?? dirname(this.table.path);
  }
}

/** Says which records of `child` belong to a record of `parent`. */
export interface Relation {
  /**
   * With `equal`, they are those whose `on` equals the parent's `key`. A program's SET RELATION matches by `prefix`, where
   * the key need only start the key of the child's tag, or by `recno`.
   */
  readonly match: 'equal' | 'prefix' | 'recno';
  /** For a match by prefix: the child's tag when it was made, and the part of `on` that a view or a query saves. */
  readonly prefix?: { readonly tag: string; readonly on: string } | undefined;
  readonly parent: WorkArea;
  readonly key: string;
  readonly child: WorkArea;
  readonly on: string;
  /** The settings that the keys were written under. */
  readonly rules: Rules;
}

/** What a relation needs of a record pointer on its child. */
export interface ChildPointer {
  readonly area: WorkArea;
  readonly isAtEnd: boolean;
  readonly recordNumber: number;
  isFound: boolean;
  goTo(recno: number): void;
  seek(sought: Tagged | null, staysNear: boolean, isExact: boolean): boolean;
  skipWithinSeek(): boolean;
  refresh(isKnown: boolean): void;
}

/** Gives a relation as one line of text. */
export function describeRelation({ parent, key, child, on }: Relation): string {
  return `${parent.alias}: ${key} INTO ${child.alias} ON ${on}`;
}
