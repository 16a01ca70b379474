// This file finds the files that must go wherever a table goes.
import { dirname, extname, join } from 'node:path';
import { findCompanion } from '../../base/files/find-file.ts';
import type { Job } from '../../base/job.ts';
import { ifPossible } from '../../base/user-error.ts';
import { isTable } from '../../engine/access-paths.ts';
import type { Connection } from '../../engine/connection.ts';
import { looseIndexesOf } from '../loose-indexes.ts';
import { COMPANIONS, databaseOf } from './plan-snapshot.ts';

/** FoxPro keeps a design as a table, whose memo file has a T in place of the X. */
const DESIGN_TABLE = /^\.(sc|vc|fr|lb|mn)x$/i;

function companionExtensions(path: string): string[] {
  const extension = extname(path).toLowerCase();
  if (DESIGN_TABLE.test(extension)) return [extension.replace(/x$/, 't')];
  if (extension === '.dbc') return ['.dct', '.dcx'];
  // Some applications give their tables other endings, such as .dat.
  return ifPossible(() => isTable(path))
    ? [...COMPANIONS.filter((one) => !one.startsWith('.dc')), '.smt', '.dbv']
    : [];
}

/** Gives the files of the same name that belong to a table, a database or one of FoxPro's designs. Other files have none. */
export function companionsOf(path: string): string[] {
  return companionExtensions(path).flatMap((one) => ifPossible(() => findCompanion(path, one)) ?? []);
}

/** Gives each table's memo file, indexes, rules and database. An index of another name goes with the table that it fits. */
export function* filesOfTables(
  connection: Connection,
  tables: readonly string[],
): Job<Map<string, string[]>> {
  const { files } = connection.access;
  // The tables beside them are tried too, or their indexes would go to whichever of these has a field of the same name.
  const neighbours = [...new Set(tables.map((path) => dirname(path)))].flatMap((folder) =>
    files.tablesIn(folder).map((name) => join(folder, name)),
  );
  const owners = [...(yield* looseIndexesOf(connection, neighbours))];
  return new Map(
    tables.map((path) => {
      const database = databaseOf(connection, path);
      const indexes = owners.flatMap(([index, paths]) => (paths.includes(path) ? index : []));
      return [
        path,
        [...companionsOf(path), ...indexes, ...(database ? [database, ...companionsOf(database)] : [])],
      ];
    }),
  );
}
