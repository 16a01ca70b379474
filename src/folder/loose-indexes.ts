// An index such as an NTX or an NDX does not say which table it belongs to. This file works that out for a whole folder.
import { dirname, extname, join } from 'node:path';
import { isFile, stemOf } from '../base/files/find-file.ts';
import type { Job } from '../base/job.ts';
import { ifPossible } from '../base/user-error.ts';
import { fullName } from '../data/field.ts';
import { INDEX_EXTENSIONS } from '../data/indexes/formats/index.ts';
import { readIndex, type IndexFile } from '../data/indexes/index-file.ts';
import type { Table } from '../data/table.ts';
import type { Connection } from '../engine/connection.ts';
import { belongsTo } from '../engine/indexes/unopened-indexes.ts';

/** An index that is locked for longer than this many tries is left without a table. */
const TRIES = 5;

function capitalStem(path: string): string {
  return stemOf(path).toUpperCase();
}

/** Says how much two names are alike, by the letters that both start with. The very same name counts most. */
function likeness(a: string, b: string): number {
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  return a === b ? Infinity : shared;
}

function withQuietTable<T>({ access }: Connection, path: string, read: (table: Table) => T): T | undefined {
  return ifPossible(() => {
    const table = access.openTable(path, { isReadOnly: true });
    try {
      return read(table);
    } finally {
      table.close();
    }
  });
}

/** Gives the tables whose records bear an index out. Those with the names most like its own are tried first. */
function ownersOf(
  connection: Connection,
  index: IndexFile,
  fieldNames: ReadonlyMap<string, readonly string[]>,
): string[] {
  const words = new Set(
    index.tags.flatMap(({ key }) =>
      key
        .toString('latin1')
        .toUpperCase()
        .split(/[^\w\x80-\uffff]+/),
    ),
  );
  const byLikeness = new Map<number, string[]>();
  for (const [path, names] of fieldNames) {
    if (!names.some((name) => words.has(name) || /\W/.test(name))) continue;
    const score = likeness(capitalStem(path), capitalStem(index.file.path));
    if (!byLikeness.get(score)?.push(path)) byLikeness.set(score, [path]);
  }
  for (const [, paths] of [...byLikeness].sort(([a], [b]) => b - a)) {
    const owners = paths.filter((path) =>
      withQuietTable(connection, path, (table) => belongsTo(table, index, connection.settings)),
    );
    if (owners.length > 0) return owners.sort((a, b) => a.length - b.length);
  }
  return [];
}

/**
 * Gives the path of each index file that no table opens by itself, with the paths of the tables that it fits, the
 * likeliest first. An index is held only against the tables of its own folder.
 */
export function* looseIndexesOf(
  connection: Connection,
  tablePaths: readonly string[],
): Job<Map<string, string[]>> {
  const owners = new Map<string, string[]>();
  const locking = { ...connection.settings, reprocess: TRIES };
  for (const folder of new Set(tablePaths.map((path) => dirname(path)))) {
    const tables = tablePaths.filter((path) => dirname(path) === folder);
    const stems = new Set(tables.map(capitalStem));
    const indexes = connection.access.files
      .namesIn(folder)
      .filter((name) => INDEX_EXTENSIONS.includes(extname(name).toLowerCase()))
      .filter(
        (name) => !(/\.[cm]dx$/i.test(name) && stems.has(capitalStem(name))) && isFile(join(folder, name)),
      );
    const fieldNames = new Map<string, string[]>();
    for (const path of indexes.length > 0 ? tables : []) {
      const names = withQuietTable(connection, path, ({ fields }) =>
        fields.flatMap((field) => [field.label, fullName(field)]),
      );
      fieldNames.set(path, names?.map((name) => name.toUpperCase()) ?? []);
      yield 0;
    }
    for (const [number, name] of indexes.entries()) {
      const path = join(folder, name);
      const read = (): string[] => {
        connection.access.checkRead(path, 'index');
        return readIndex(path, locking, (index) => ownersOf(connection, index, fieldNames));
      };
      owners.set(path, ifPossible(read) ?? []);
      yield number / indexes.length;
    }
  }
  return owners;
}

/** Lists the loose indexes whose likeliest table is this one. */
export function indexesOwnedBy(owners: ReadonlyMap<string, readonly string[]>, tablePath: string): string[] {
  return [...owners].flatMap(([index, [owner]]) => (owner === tablePath ? index : []));
}
