// This file finds the summaries of a design that a join makes too large, by repeating the rows that they add up.
import { sqlText } from '../../query/sql/sql-tokens.ts';
import { fromSql, isSummary, namesOf, type Design } from './design.ts';

/** Only this many joined rows are looked at. */
const SAMPLE_ROWS = 20_000;

/** Lists the summaries whose value depends on how often a row comes, each with the aliases of the tables that it reads. */
export function additiveSummaries({ tables, columns }: Design): { text: string; aliases: string[] }[] {
  const adds = (text: string): boolean =>
    isSummary(text) && /\b(SUM|AVG|COUNT) *\((?! *DISTINCT\b)/i.test(text);
  return columns
    .filter(({ text }) => tables.length > 1 && adds(text))
    .map(({ text }) => ({
      text,
      aliases: [...new Set(namesOf(text).flatMap(({ alias }) => alias?.toUpperCase() ?? []))],
    }))
    .filter(({ aliases }) => aliases.length > 0);
}

/** Writes a query that gives a row if the design's joins repeat some record of a table. */
export function repeatsQuery({ tables }: Design, alias: string): string {
  const sample = `SELECT RECNO(${sqlText(alias)}) AS number FROM ${fromSql(tables)} LIMIT ${SAMPLE_ROWS}`;
  return `SELECT number FROM (${sample}) AS sample GROUP BY number HAVING COUNT(number) > 1 LIMIT 1`;
}
