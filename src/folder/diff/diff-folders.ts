// This file compares two tables by their paths, or the tables of two folders by their names.
import { composed } from '../../base/accents.ts';
import { stage, stepless, type Job } from '../../base/job.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { Connection } from '../../engine/connection.ts';
import type { WorkArea } from '../../engine/work-area.ts';
import { declaredKeysOf } from '../declared-keys.ts';
import { eachTable, someOf, withTable, type TableFile, type UnreadTable } from '../folder-tables.ts';
import { textCell } from '../typed-cell.ts';
import { LostMemos, TableDiff } from './diff-tables.ts';
import type { Difference } from './difference.ts';
import type { Side } from './record-comparer.ts';

/** Says how records are matched. A table that has neither kind of key is compared by record number. */
export interface Matching {
  /** These are the fields of a key, with commas between them. */
  readonly key?: string | undefined;
  /** True to use the key that a table's database, rules or index declare, where `key` does not apply. */
  readonly ownKeys?: boolean | undefined;
}

/** A table's name, with its file on each side that has it. `path` is the new file if there is one. */
export interface TablePair extends TableFile, Partial<Record<Side, string>> {}

/** Takes the rows of a comparison, each with the tables that it is about. */
export type ReportPaired = (difference: Difference, pair: TablePair) => void;

/** Pairs the tables of two folders by name, in any letter case. A table of exactly the same name is preferred. */
export function pairTables(olds: readonly TableFile[], freshes: readonly TableFile[]): TablePair[] {
  const partners = new Map<TableFile, TableFile>();
  const free = new Set(olds);
  for (const spelt of [String, (name: string) => composed(name).toUpperCase()]) {
    const byName = new Map([...free].map((table) => [spelt(table.name), table]));
    for (const table of freshes) {
      const old = byName.get(spelt(table.name));
      if (old && !partners.has(table) && free.delete(old)) partners.set(table, old);
    }
  }
  return [
    ...freshes.map((table) => ({ ...table, old: partners.get(table)?.path, new: table.path })),
    ...[...free].map((table) => ({ ...table, old: table.path })),
  ].sort((a, b) => (a.name.toUpperCase() < b.name.toUpperCase() ? -1 : 1));
}

function withBoth(
  connection: Connection,
  pair: TablePair,
  work: (areas: Record<Side, WorkArea>) => Job,
): Job {
  return withTable(connection, pair.old!, (old) =>
    withTable(connection, pair.new!, (fresh) => work({ old, new: fresh })),
  );
}

/** Gives the columns of the first of these keys that both tables have. */
function firstFitting(
  diff: TableDiff,
  keys: readonly string[],
): ReturnType<TableDiff['keyColumns']> | undefined {
  for (const key of keys) {
    const columns = attempt(() => diff.keyColumns(key));
    if (!(columns instanceof UserError)) return columns;
  }
  return undefined;
}

function ownKeysOf(connection: Connection, areas: Record<Side, WorkArea>, { ownKeys }: Matching): string[] {
  return ownKeys ? [areas.new, areas.old].flatMap(({ table }) => declaredKeysOf(connection, table)) : [];
}

/** Compares two tables. It throws if the key does not fit them, and gives the pair back if its memos are lost. */
export function* diffTables(
  connection: Connection,
  pair: TablePair,
  matching: Matching,
  report: ReportPaired,
): Job<UnreadTable[]> {
  const job = withBoth(connection, pair, (areas) => {
    const diff = new TableDiff(connection, areas, (difference) => report(difference, pair));
    if (matching.key !== undefined) return diff.run(diff.keyColumns(matching.key));
    const key = firstFitting(diff, ownKeysOf(connection, areas, matching));
    if (matching.ownKeys && !key)
      connection.warn(`${pair.name} declares no key, so it was compared by record number.`);
    return diff.run(key);
  });
  try {
    yield* job;
    return [];
  } catch (error) {
    if (error instanceof LostMemos) return [{ ...pair, reason: error.message }];
    throw error;
  }
}

function reportLoneTable(connection: Connection, pair: TablePair, report: ReportPaired): Job {
  const [change, side] = pair.old === undefined ? (['added', 'new'] as const) : (['removed', 'old'] as const);
  return stepless(() => {
    const table = attempt(() => connection.access.openTable(pair.path, { isReadOnly: true }));
    const size = table instanceof UserError ? 'unreadable' : counted(table.recordCount, 'record');
    if (!(table instanceof UserError)) table.close();
    report({ change, [side]: textCell(size) }, pair);
  });
}

/** Throws if a key fits no pair of tables, as when it is mistyped. */
function* checkSomeTableHas(connection: Connection, pairs: readonly TablePair[], key: string): Job {
  const paired = pairs.filter((pair) => pair.old !== undefined && pair.new !== undefined);
  let fits = paired.length === 0;
  function* tryKey(areas: Record<Side, WorkArea>): Job {
    fits ||= firstFitting(new TableDiff(connection, areas, () => undefined), [key]) !== undefined;
    yield 1;
  }
  for (const pair of paired)
    if (!fits)
      yield* stage(
        0,
        0,
        eachTable(connection.access.files, [pair], () => withBoth(connection, pair, tryKey)),
      );
  if (!fits)
    throw new UserError(
      `No table has the key ${key}, with the same type in both folders. Check the names, or leave the key out.`,
    );
}

/**
 * Compares the tables of two folders. A table that only one of them has gives a single row. The job goes on past a table
 * that cannot be read, and gives those tables.
 */
export function* diffFolders(
  connection: Connection,
  pairs: readonly TablePair[],
  matching: Matching,
  report: ReportPaired,
): Job<UnreadTable[]> {
  if (matching.key !== undefined) yield* checkSomeTableHas(connection, pairs, matching.key);
  const unkeyed: string[] = [];
  const compare = (pair: TablePair): Job =>
    withBoth(connection, pair, (areas) => {
      const diff = new TableDiff(connection, areas, (difference) => report(difference, pair));
      const given = matching.key === undefined ? [] : [matching.key];
      const key = firstFitting(diff, [...given, ...ownKeysOf(connection, areas, matching)]);
      if (!key) unkeyed.push(pair.name);
      return diff.run(key);
    });
  const unread = yield* eachTable(connection.access.files, pairs, (pair) =>
    pair.old === undefined || pair.new === undefined
      ? reportLoneTable(connection, pair, report)
      : compare(pair),
  );
  if (unkeyed.length > 0 && (matching.key !== undefined || matching.ownKeys))
    connection.warn(
      `No key of one type on both sides was found for ${someOf(unkeyed)}, so the records were compared by number.`,
    );
  return unread;
}
