// A rescued query is one that was in the editor when the terminal's connection dropped. It waits in the
// user's own folder until its table is opened again.
import { join, resolve } from 'node:path';
import { userFolder } from '../../base/environment.ts';
import { findFile } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { Access } from '../../engine/access.ts';
import { isSameFile } from '../../engine/connection.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { RELATION_KEYS, relationIn, relationSection } from '../relations/saved-relations.ts';
import { HELD_QUERY_KEYS, heldQuery, heldQuerySections } from './held-query.ts';

/** A rescued query, with the function that deletes its file. */
export interface Rescued {
  readonly query: SavedQuery;
  readonly forget: () => void;
}

const KEYS = {
  unsaved: ['version', 'table', 'name'],
  ...HELD_QUERY_KEYS,
  relation: RELATION_KEYS,
};

function folder(): string {
  return join(userFolder(), 'unsaved');
}

/**
 * Saves a query that was being edited. It is called as the program ends, so it is synchronous and ignores
 * failure.
 */
export function rescueQuery({ files }: Access, table: string, query: SavedQuery): void {
  const sections = [
    iniSection('unsaved', { version: FORMAT_VERSION, table: resolve(table), name: query.name || undefined }),
    ...heldQuerySections(query),
    ...query.relations.map(relationSection),
  ];
  try {
    files.makeFolder(folder());
    files.writeText(join(folder(), `${Date.now()}-${process.pid}.ini`), sections.join('\n'), false, 0o600);
  } catch {
    // The home folder is full, or cannot be written.
  }
}

function rescuedIn({ files }: Access, path: string, table: string): Rescued | undefined {
  const [head, ...parts] = files.readIni(path, 'unsaved', KEYS);
  const named = (name: string): typeof parts => parts.filter((part) => part.name === name);
  const [own, [filter]] = [findFile(head.required('table')), named('filter')];
  if (!own || !filter || !isSameFile(own, table)) return undefined;
  const query = {
    ...heldQuery(filter, named('question')),
    name: head.text('name') ?? '',

    relations: named('relation').map(relationIn),
  };
  return { query, forget: () => files.remove(path) };
}

/** Lists a table's rescued queries, latest first. A file that cannot be read is left where it is. */
export function rescuedQueries(access: Access, table: string): Rescued[] {
  return access.files
    .namesIn(folder())
    .toSorted()
    .toReversed()
    .flatMap((name) => ifPossible(() => rescuedIn(access, join(folder(), name), table)) ?? []);
}
