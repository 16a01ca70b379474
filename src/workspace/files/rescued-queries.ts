// A rescued query is one that was in the editor when the terminal's connection dropped. It waits in the
// user's own folder until its table is opened again.
import { join, resolve } from 'node:path';
import { BLANK_DATE } from '../../base/calendar.ts';
import { userFolder } from '../../base/environment.ts';
import { findFile } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Access } from '../../engine/access.ts';
import { isSameFile } from '../../engine/connection.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { RULE_NAMES } from '../../query/rules.ts';
import { RELATION_KEYS, relationIn, relationSection } from '../relations/saved-relations.ts';
import { heldQuery, heldQuerySections } from './held-query.ts';

/** A rescued query, with the function that deletes its file. */
export interface Rescued {
  readonly query: SavedQuery;
  readonly forget: () => void;
}

const KEYS = {
  unsaved: ['version', 'table', 'name'],
  filter: ['condition', 'description', ...RULE_NAMES],
  question: ['name', 'type'],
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
    lastEdit: BLANK_DATE,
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
    .flatMap((name) => {
      const rescued = attempt(() => rescuedIn(access, join(folder(), name), table));
      return rescued instanceof UserError ? [] : (rescued ?? []);
    });
}
