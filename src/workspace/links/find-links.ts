import { extname, join, resolve } from 'node:path';
import { keepingListings, stemOf } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Table } from '../../data/table.ts';
import type { Connection } from '../../engine/connection.ts';
import { CONSTRAINTS_EXTENSION } from '../../engine/constraints/constraints-file.ts';
import { isBackup } from '../../engine/structure/backup-name.ts';
import { VIEW_EXTENSION } from '../files/view-file.ts';
import { FolderTables } from './folder-tables.ts';
import { LinkGuesser } from './guess-links.ts';
import { databaseLinks, rulesLinks, viewLinks, withoutTidying, type DatabaseMember } from './stated-links.ts';
import type { TableLink } from './table-link.ts';
import { outlineOf, type TableOutline } from './table-outline.ts';

/** Narrows a search for links, or follows it. */
export interface LinkSearch {
  /** If this path is given, only the links to and from that table are found. */
  readonly table?: string | undefined;
  /** This is called once for each table of the folder, while it is open, or with the error that opening it caused. */
  readonly onTable?: ((path: string, table: Table | UserError) => void) | undefined;
}

/** Identifies a key of a table, however its path and its expression are spelt. */
function endOf(path: string, key: string): string {
  return `${resolve(path)}\0${withoutTidying(key).toUpperCase().replaceAll(' ', '')}`;
}

/** Keeps the first of the links that join the same two keys, in either direction. */
function withoutRepeats(links: readonly TableLink[]): TableLink[] {
  const seen = new Set<string>();
  return links.filter(({ child, key, parent, on }) => {
    const ends = [endOf(child, key), endOf(parent, on)].sort().join('\0');
    return !seen.has(ends) && seen.add(ends);
  });
}

function* search(tables: FolderTables, folder: string, { table, onTable }: LinkSearch): Job<TableLink[]> {
  const { files } = tables.connection.access;
  const paths = files.tablesIn(folder).map((name) => join(folder, name));
  const outlines: TableOutline[] = [];
  const members: DatabaseMember[] = [];
  for (const [index, path] of paths.entries()) {
    const opened = tables.tryToOpen(path);
    onTable?.(path, opened);
    if (!(opened instanceof UserError) && !isBackup(path)) {
      outlines.push(outlineOf(opened));
      const membership = tables.connection.databases.memberOf(opened);
      if (membership) members.push({ ...membership, path });
    }
    tables.trim();
    yield index / paths.length / 2;
  }

  const names = files.namesIn(folder);
  const named = (extension: string): string[] =>
    names.filter((name) => extname(name).toLowerCase() === extension);
  const ruled = new Set(named(CONSTRAINTS_EXTENSION).map((name) => stemOf(name).toUpperCase()));
  const readers = [
    ...members.map((member) => () => databaseLinks(tables, member, members)),
    ...paths
      .filter((path) => ruled.has(stemOf(path).toUpperCase()))
      .map((path) => () => rulesLinks(tables, path)),
    ...named(VIEW_EXTENSION).map((name) => () => viewLinks(tables, join(folder, name))),
  ];
  const links: TableLink[] = [];
  for (const read of readers) {
    links.push(...read());
    tables.trim();
    yield 0.5;
  }

  const stated = new Set(links.map(({ child, key }) => endOf(child, key)));
  const isWanted = (path: string): boolean => table === undefined || resolve(path) === resolve(table);
  const wantedPath = table === undefined ? undefined : (paths.find(isWanted) ?? table);
  const guesser = new LinkGuesser(tables, outlines);
  for (const [index, child] of outlines.entries()) {
    for (const field of child.fields) {
      const link = guesser.guess(child, field, isWanted(child.path) ? undefined : wantedPath);
      if (link && !stated.has(endOf(child.path, field.name))) links.push(link);
    }
    yield 0.5 + index / outlines.length / 2;
  }
  return withoutRepeats(links).filter(({ child, parent }) => isWanted(child) || isWanted(parent));
}

/**
 * Finds the links among the tables of a folder, from their headers and from samples of their records. Those of a
 * database come first, then those of rules, those of views, and guesses. A field with a stated link gets no guess.
 * Files that cannot be read are passed over, and nothing is written.
 */
export function* findLinks(
  connection: Connection,
  folder: string,
  options: LinkSearch = {},
): Job<TableLink[]> {
  const tables = new FolderTables(connection);
  try {
    return yield* keepingListings(search(tables, folder, options));
  } finally {
    tables.trim(0);
  }
}
