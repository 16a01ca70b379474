// Queries that were in the editor when a line dropped. Each waits in the user's own folder for its table to be opened.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { BLANK_DATE } from '../../base/calendar.ts';
import { findFile, namesIn } from '../../base/files/find-file.ts';
import { FORMAT_VERSION, iniSection } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { readIniOfKind } from '../../data/text-file.ts';
import { isSameFile } from '../../engine/connection.ts';
import type { SavedQuery } from '../../query/library/saved-query.ts';
import { RULE_NAMES } from '../../query/rules.ts';
import { RELATION_KEYS, relationIn, relationSection } from '../relations/saved-relations.ts';
import { heldQuery, heldQuerySections } from './held-query.ts';
import { userFolder } from './settings-files.ts';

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

/** It is called as the program ends, so it cannot wait, and has nobody to tell of a failure. */
export function rescueQuery(table: string, query: SavedQuery): void {
  const sections = [
    iniSection('unsaved', { version: FORMAT_VERSION, table: resolve(table), name: query.name || undefined }),
    ...heldQuerySections(query),
    ...query.relations.map(relationSection),
  ];
  try {
    mkdirSync(folder(), { recursive: true });
    writeFileSync(join(folder(), `${Date.now()}-${process.pid}.ini`), sections.join('\n'), { mode: 0o600 });
  } catch {
    // The home folder is full, or cannot be written.
  }
}

function rescuedIn(path: string, table: string): Rescued | undefined {
  const [head, ...parts] = readIniOfKind(path, 'unsaved', KEYS);
  const named = (name: string): typeof parts => parts.filter((part) => part.name === name);
  const [own, [filter]] = [findFile(head.required('table')), named('filter')];
  if (!own || !filter || !isSameFile(own, table)) return undefined;
  const query = {
    ...heldQuery(filter, named('question')),
    name: head.text('name') ?? '',
    lastEdit: BLANK_DATE,
    relations: named('relation').map(relationIn),
  };
  return { query, forget: () => rmSync(path, { force: true }) };
}

/** The latest first. A file that cannot be read is left where it is. */
export function rescuedQueries(table: string): Rescued[] {
  return namesIn(folder())
    .toSorted()
    .toReversed()
    .flatMap((name) => {
      const rescued = attempt(() => rescuedIn(join(folder(), name), table));
      return rescued instanceof UserError ? [] : (rescued ?? []);
    });
}
