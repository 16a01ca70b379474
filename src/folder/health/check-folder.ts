import { basename, join } from 'node:path';
import type { ErrorKind } from '../../base/error-kinds.ts';
import { isFile, keepingListings } from '../../base/files/find-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { counted } from '../../base/wording.ts';
import { Connection } from '../../engine/connection.ts';
import { findLinks } from '../../workspace/links/find-links.ts';
import type { TableLink } from '../../workspace/links/table-link.ts';
import { eachTable, withTable, type FolderTables, type TableFile } from '../folder-tables.ts';
import { indexesOwnedBy, looseIndexesOf } from '../loose-indexes.ts';
import { faultyTables, Findings, type Finding } from './findings.ts';
import { repairStep, TableHealth } from './table-health.ts';

/** What a check of a folder has found. */
export interface Health {
  readonly tableCount: number;
  readonly databaseCount: number;
  readonly findings: readonly Finding[];
}

/** Says in one sentence how many of the tables have faults. */
export function verdictOf({ findings, tableCount, databaseCount }: Health): string {
  const { size } = faultyTables(findings);
  const databases = databaseCount > 0 ? ` and ${counted(databaseCount, 'database')}` : '';
  const read = `${counted(tableCount, 'table')}${databases} checked`;
  return size === 0 ? `${read}, no fault found.` : `${read}, ${size} with faults.`;
}

function databasesOf({ access }: Connection, { folder, places }: FolderTables): TableFile[] {
  return places.flatMap((place) =>
    access.files
      .namesIn(join(folder, place))
      .filter((name) => /\.dbc$/i.test(name) && !name.startsWith('._') && isFile(join(folder, place, name)))
      .map((name) => ({ name: join(place, name), path: join(folder, place, name) })),
  );
}

/** After an error of these kinds the table itself may be sound, so no repair is advised. */
const OUT_OF_REACH: readonly ErrorKind[] = ['outOfReach', 'noFile', 'noTable', 'fileInUse'];

/** Gives the next step for a table that cannot be read at all. */
function stepForUnread(path: string, kind: ErrorKind | undefined): string {
  return kind && OUT_OF_REACH.includes(kind) ? 'Do as this says, and check again.' : repairStep(path);
}

function* check(user: Connection, listing: FolderTables): Job<Health> {
  const warnings: string[] = [];
  // The check has a connection of its own, since warnings become its notes.
  const connection = new Connection(user.settings, {
    ...user.options,
    access: user.access,
    onWarning: (warning) => warnings.push(warning),
  });
  connection.program = user.program;
  const links: TableLink[] = [];
  for (const place of listing.places)
    links.push(...(yield* stage(0, 0, findLinks(connection, join(listing.folder, place)))));
  const unenforced = links.filter(({ source }) => source === 'guess' || source === 'view');
  const owners = yield* stage(
    0,
    0.05,
    looseIndexesOf(
      connection,
      listing.tables.map(({ path }) => path),
    ),
  );
  const findings = new Findings();
  const databases = databasesOf(connection, listing);
  const tables = [...listing.tables, ...databases];
  const checkOne = (file: TableFile): Job => {
    warnings.length = 0;
    return withTable(connection, file.path, function* ({ table }) {
      const report = findings.reporterFor(file);
      const health = new TableHealth(connection, table, report);
      yield* health.run({ links: unenforced, looseIndexes: indexesOwnedBy(owners, file.path) });
      for (const warning of new Set(warnings)) {
        const text = warning.replace(`${basename(file.path)}: `, '');
        if (!health.said.includes(text)) report('note', { text }, '');
      }
    });
  };
  const unread = yield* stage(0.05, 1, eachTable(connection.access.files, tables, checkOne));
  for (const { reason, kind, ...file } of unread)
    findings.reporterFor(file)('unreadable', { text: reason }, stepForUnread(file.path, kind));
  return {
    tableCount: listing.tables.length,
    databaseCount: databases.length,
    findings: findings.worstFirst(),
  };
}

/**
 * Checks every table and database of a folder: their records, memos and indexes, and then their rules, keys and links. It
 * goes on past a table that cannot be read.
 */
export function checkFolder(connection: Connection, listing: FolderTables): Job<Health> {
  return keepingListings(check(connection, listing));
}
