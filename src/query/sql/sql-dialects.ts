/** The points on which the three kinds of SQL differ. docs/sql.md describes them for users. */
export interface SqlDialect {
  /**
   * Says what a blank number, date or logical is. With `null` it is NULL throughout, and text has no trailing blanks. With
   * `tested` it keeps its xBase value, but IS NULL finds it, aggregates skip it, and a blank date is in no order.
   */
  readonly blanks: 'null' | 'tested' | 'values';
  /** With `ansi`, SET ANSI decides whether = compares text only as far as the shorter side goes. */
  readonly textEquals: 'whole' | 'ansi';
  /** True if text in quotes stands for a date, a number or a logical where it meets one. */
  readonly convertsText: boolean;
  readonly doubleQuotes: 'name' | 'text';
  /** True if -- starts a comment even in the middle of a line. Otherwise it does so only at the start of one. */
  readonly hasLineEndComments: boolean;
  readonly nullsSort: 'last' | 'first';
  readonly columnNames: 'asWritten' | 'foxpro' | 'xbase';
  /** True if a name that is no column may be a program's variable, and a column need not be in GROUP BY. */
  readonly isOfProgram: boolean;
}

/** The dialects of SQL: that of the subcommand and of .sql files, that of programs, and that of rowsets. */
export const SQL_DIALECTS = {
  standard: {
    blanks: 'null',
    textEquals: 'whole',
    convertsText: true,
    doubleQuotes: 'name',
    hasLineEndComments: true,
    nullsSort: 'last',
    columnNames: 'asWritten',
    isOfProgram: false,
  },
  foxpro: {
    blanks: 'values',
    textEquals: 'ansi',
    convertsText: false,
    doubleQuotes: 'text',
    hasLineEndComments: false,
    nullsSort: 'first',
    columnNames: 'foxpro',
    isOfProgram: true,
  },
  rowset: {
    blanks: 'tested',
    textEquals: 'whole',
    convertsText: true,
    doubleQuotes: 'text',
    hasLineEndComments: false,
    nullsSort: 'first',
    columnNames: 'xbase',
    isOfProgram: false,
  },
} as const satisfies Record<string, SqlDialect>;

/** The name of a dialect of SQL. */
export type SqlDialectName = keyof typeof SQL_DIALECTS;
