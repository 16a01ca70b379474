// This file finds the index files that evidently belong to a table but are not open. A change to the table
// would leave them out of date.
import { basename, dirname, extname, join } from 'node:path';
import { findFile, namesIn, realFileOf, stemOf } from '../../base/files/find-file.ts';
import { attempt } from '../../base/user-error.ts';
import { listed } from '../../base/wording.ts';
import { Cursor } from '../../data/cursor.ts';
import { INDEX_EXTENSIONS } from '../../data/indexes/formats/index.ts';
import { openIndexesOf, readIndex, type IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { isSameFile, type Connection, type EngineSettings } from '../connection.ts';
import { readsOf } from './key-text.ts';
import { verifyTag } from './tag-verifier.ts';

const SAMPLE_ENTRIES = 20;

/**
 * True if a tag seems to index this table. Many tables have the same field names, so a sample of the keys
 * must match the records. A majority is enough, as the index may be out of date.
 */
function agrees(table: Table, index: IndexFile, tag: Tag, settings: EngineSettings): boolean {
  const verifier = verifyTag(table, index, tag, settings, 'none');
  const isNamesake = stemOf(index.file.path).toUpperCase() === stemOf(table.path).toUpperCase();
  if (typeof verifier === 'string') return isNamesake && readsOf(table, tag).fields.length > 0;
  const cursor = new Cursor(table);
  let [tried, right] = [0, 0];
  const visit = (key: string, recno: number): boolean => {
    cursor.goTo(recno);
    if (!cursor.isPastEnd && verifier.candidates.outcomesOf(likely, cursor).includes(key)) right++;
    return ++tried >= SAMPLE_ENTRIES;
  };
  const likely = verifier.candidates.list('likely');
  verifier.keys.plainTreeIn(index, tag).walk({ visit });
  return isNamesake || (tried === 0 ? table.recordCount === 0 : 2 * right > tried);
}

/** True if any tag of an index file seems to index this table. */
export function belongsTo(table: Table, index: IndexFile, settings: EngineSettings): boolean {
  return index.tags.some((tag) => attempt(() => agrees(table, index, tag, settings)) === true);
}

/** Lists the index files in the table's folder that are neither open nor another table's structural index. */
export function closedIndexesBeside(table: Table): string[] {
  const open = openIndexesOf(table);
  const isStructural = (path: string): boolean =>
    /\.[cm]dx$/i.test(path) && findFile(join(dirname(path), `${stemOf(path)}.dbf`)) !== undefined;
  const [folder, realFolder] = [dirname(table.path), dirname(realFileOf(table.path))];
  return (isSameFile(folder, realFolder) ? [folder] : [folder, realFolder])
    .flatMap((one) => namesIn(one).map((name) => join(one, name)))
    .filter((path) => INDEX_EXTENSIONS.includes(extname(path).toLowerCase()))
    .flatMap((path) => findFile(path) ?? [])
    .filter((path) => !isStructural(path) && !open.some((one) => isSameFile(one, path)));
}

/** Lists the index files that belong to a table but are not open. Each file is examined only once. */
export function unopenedIndexesOf(table: Table, settings: EngineSettings): string[] {
  const known = table.ownsIndex;
  return closedIndexesBeside(table).filter((path) => {
    const verdict =
      known.get(path) ??
      attempt(() =>
        readIndex(path, { ...settings, reprocess: 2 }, (index) => belongsTo(table, index, settings)),
      );
    if (typeof verdict === 'boolean') known.set(path, verdict);
    return verdict === true;
  });
}

/** Returns the warning that these indexes of a table are not open. */
export function unopenedIndexWarning(table: Table, paths: readonly string[]): string {
  const [is, it] = paths.length === 1 ? ['is an index', 'it'] : ['are indexes', 'them'];
  const names = paths.map((path) => basename(path));
  return `${listed(names, 'and')} ${is} of ${table.fileName} but not open, so a change may leave ${it} out of date, and the application may then miss records.`;
}

/**
 * Warns, before a change, of the table's indexes that are not open. It leaves out those that the user was
 * asked about on screen and chose to leave closed.
 */
export function warnOfUnopenedIndexes(
  { settings, warn, indexesLeftClosed, indexOwners, areas, program }: Connection,
  table: Table,
): void {
  // Tables with the same fields may seem to share an index, but it belongs to the table that has it open, or had it last.
  const isAnothers = (path: string): boolean =>
    [...indexOwners].some(([index, owner]) => isSameFile(index, path) && !isSameFile(owner, table.path)) ||
    areas.some(
      ({ table: other }) =>
        !isSameFile(other.path, table.path) && other.indexPaths.some((open) => isSameFile(open, path)),
    );
  const paths = unopenedIndexesOf(table, settings).filter(
    (path) => !indexesLeftClosed.has(path) && !isAnothers(path),
  );
  const advice = program
    ? 'Open each with USE ... INDEX or SET INDEX TO, or build it again afterwards.'
    : 'Open each with --index, or Order, Index, Open.';
  if (paths.length > 0) warn(`${unopenedIndexWarning(table, paths)} ${advice}`);
}
