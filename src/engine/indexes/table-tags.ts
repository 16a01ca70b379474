// This file lists and finds a table's tags, and opens further index files.
import { basename, dirname, extname, join } from 'node:path';
import { findFile, realFileOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { INDEX_EXTENSIONS } from '../../data/indexes/formats/index.ts';
import { openIndexesOf, readIndex, type IndexFile } from '../../data/indexes/index-file.ts';
import type { Tag } from '../../data/indexes/index-format.ts';
import type { Table } from '../../data/table.ts';
import { isSameFile, type Connection } from '../connection.ts';
import { parseOrder, type Order } from '../plans/order.ts';
import type { WorkArea } from '../work-area.ts';
import { textOfExpression } from './key-text.ts';

/** A tag's definition as text, for lists and messages. */
export interface TagFacts {
  readonly name: string;
  readonly path: string;
  readonly key: string;
  readonly condition: string;
  readonly isUnique: boolean;
  readonly isCandidate: boolean;
  readonly isDescending: boolean;
  /** True if the tag is the only key of its file, as in an NDX, NTX or IDX. */
  readonly isAlone: boolean;
}

function tagsIn(table: Table, { file, format, tags }: IndexFile): TagFacts[] {
  return tags.map(({ name, key, condition, isUnique, isCandidate, isDescending }) => ({
    name,
    path: file.path,
    key: textOfExpression(table, key),
    condition: textOfExpression(table, condition),
    isUnique,
    isCandidate,
    isDescending,
    isAlone: !format.isCompound,
  }));
}

/**
 * Lists the tags of a table's open indexes. An index that cannot be read causes a warning and is left out.
 */
export function tagsOf({ settings, warn }: Pick<Connection, 'settings' | 'warn'>, table: Table): TagFacts[] {
  return openIndexesOf(table).flatMap((path) => {
    const tags = attempt(() => readIndex(path, settings, (index) => tagsIn(table, index)));
    if (tags instanceof UserError) warn(tags.message);
    return tags instanceof UserError ? [] : tags;
  });
}

/** Returns a tag's key and options as they are written in INDEX ON. */
export function describeTag({ key, condition, isUnique, isCandidate, isDescending }: TagFacts): string {
  return [
    key,
    condition && `FOR ${condition}`,
    isUnique && 'UNIQUE',
    isCandidate && 'CANDIDATE',
    isDescending && 'DESCENDING',
  ]
    .filter(Boolean)
    .join(' ');
}

/**
 * Calls `use` with the named tag, under its index's lock. If two files have a tag of that name, the one that
 * was opened last is used. Throws if there is none.
 */
export function withTag<T>(
  connection: Connection,
  table: Table,
  name: string,
  use: (index: IndexFile, tag: Tag) => T,
): T {
  const tags = tagsOf(connection, table);
  const path = tags.findLast((tag) => tag.name === name)?.path;
  const names = tags.map((tag) => tag.name);
  const advice = suggestion(name, names, 'Open its index first.');
  const missing = new UserError(`${table.fileName} has no tag ${excerpt(name)}.${advice}`);
  if (path === undefined) throw missing;
  return readIndex(path, connection.settings, (index) => {
    const tag = index.tags.find((one) => one.name === name);
    if (!tag) throw missing;
    return use(index, tag);
  });
}

/** Returns the order that --order names: a tag if there is one of that name, or else a list of keys. */
export function orderNamed(connection: Connection, table: Table, text: string): Order {
  const tag =
    /^[\w$-]+$/.test(text.trim()) &&
    tagsOf(connection, table).find(({ name }) => name === text.trim().toUpperCase());
  return tag ? { keys: [], tag: tag.name } : parseOrder(text);
}

function findIndex(table: Table, name: string): string {
  const names = extname(name) === '' ? INDEX_EXTENSIONS.map((extension) => name + extension) : [name];
  const path = names
    .flatMap((one) => [one, join(dirname(table.path), one), join(dirname(realFileOf(table.path)), one)])
    .map(findFile)
    .find(Boolean);
  if (path) return path;
  throw new UserError(`There is no index ${name}. Check the name and the folder.`, 'noIndex').about(name);
}

/** Opens an index file, so that it is kept up to date from now on, and returns its tags. */
export function openIndex(connection: Connection, { table }: WorkArea, name: string): TagFacts[] {
  const path = findIndex(table, name);
  connection.access.checkRead(path, 'index');
  const tags = readIndex(path, connection.settings, (index) => tagsIn(table, index));
  const owner = /\.[cm]dx$/i.test(path) && findFile(path.replace(/\.\w+$/, '.dbf'));
  if (owner && !isSameFile(owner, table.path))
    throw new UserError(
      `${basename(path)} is the index of ${basename(owner)}, and not of ${table.fileName}.`,
    );
  if (!openIndexesOf(table).some((open) => isSameFile(open, path))) table.indexPaths.push(path);
  connection.indexOwners.set(path, table.path);
  return tags;
}

/** Opens index files as --index does. The first file that holds one key also sets the order. */
export function openIndexes(connection: Connection, area: WorkArea, names: readonly string[]): void {
  const first = names.flatMap((name) => openIndex(connection, area, name)).find(({ isAlone }) => isAlone);
  if (first) area.order = { keys: [], tag: first.name };
}
