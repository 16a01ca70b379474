// This file creates and removes tags.
import { basename, dirname, extname, isAbsolute, join } from 'node:path';
import { companionPath, findFile, realFileOf } from '../../base/files/find-file.ts';
import type { NewFiles } from '../../base/files/new-files.ts';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { STRUCTURAL_INDEX_FLAG } from '../../data/header.ts';
import { formatOfName } from '../../data/indexes/formats/index.ts';
import { tagNameOf } from '../../data/indexes/formats/single-key.ts';
import { openIndexesOf, sharesNameWithTable, structuralIndexesOf } from '../../data/indexes/index-file.ts';
import type { IndexFormat } from '../../data/indexes/index-format.ts';
import { FAMILIES, familyOf } from '../../data/structure/families.ts';
import type { Table } from '../../data/table.ts';
import type { TableWriter } from '../../data/writing/table-writer.ts';
import type { DialectName } from '../../query/dialects.ts';
import { withIif } from '../../query/syntax/with-iif.ts';
import { changeAlone } from '../changes/change-alone.ts';
import { Connection, isSameFile } from '../connection.ts';
import { TagBuild } from './build-tags.ts';
import { checkNotDatabaseTag } from './database-tags.ts';
import { lockIndex } from './index-upkeep.ts';
import { choiceForNewTag } from './new-tag.ts';
import type { TagRequest } from './plan-tag.ts';
import { belongsTo } from './unopened-indexes.ts';

/** A request to create a tag, or an index file that holds one key. */
export interface IndexRequest extends Omit<TagRequest, 'name'> {
  readonly tag?: string | undefined;
  /** The index file to write to. The default is the table's structural index. */
  readonly file?: string | undefined;
  /** The extension whose format a new file gets if its own is not that of an index. It is that of a file of one key. */
  readonly usualExtension?: string | undefined;
  /**
   * If true, an existing file of one key is overwritten, whatever table it was for. Programs use one name for
   * many temporary indexes.
   */
  readonly replaces?: boolean | undefined;
  /** The dialect by which that program works out the keys that it seeks, if it is not dbfdesk's own. */
  readonly programRules?: DialectName | undefined;
  /**
   * The names of the settings that were given for this very tag. They win over the key rules of existing
   * tags.
   */
  readonly overriding?: readonly string[] | undefined;
}

/** A tag that was built, with its file and the number of its keys. */
export interface BuiltTag {
  readonly path: string;
  readonly name: string;
  readonly keyCount: number;
}

/** Returns the path of a table's structural index, or the path that one would have if it were created. */
export function structuralPathOf(table: Table): string {
  const family = familyOf(table);
  // dBASE IV and FoxPro both use a dBASE III table as it is, so the running application decides between their indexes.
  const { openedBy } = table;
  const usual =
    family === FAMILIES.clipper && openedBy instanceof Connection
      ? openedBy.application?.structuralExtension
      : undefined;
  const extension = usual ?? (family === FAMILIES.dbase4 || family === FAMILIES.dbase7 ? '.mdx' : '.cdx');
  return structuralIndexesOf(table.path)[0] ?? companionPath(realFileOf(table.path), extension);
}

function isStructural(table: Table, path: string): boolean {
  return (
    formatOfName(path, '.idx').isCompound &&
    [table.path, realFileOf(table.path)].some(
      (name) => companionPath(name, extname(path)).toUpperCase() === path.toUpperCase(),
    )
  );
}

/** Returns the path of the index file that was asked for. A name with no folder is beside the table. */
function pathFor(table: Table, file: string | undefined): string {
  if (file === undefined) return structuralPathOf(table);
  const path = isAbsolute(file) || dirname(file) !== '.' ? file : join(dirname(table.path), file);
  return findFile(path) ?? path;
}

/** Returns a tag's name in capitals. Throws if the name is not valid for this table's indexes. */
export function checkedTagName(typed: string, { header }: Table): string {
  const most = header.dialect.layout.name === 'dBASE 7' ? 31 : 10;
  if (/^[A-Z_]\w*$/i.test(typed) && typed.length <= most) return typed.toUpperCase();
  throw new UserError(
    `"${excerpt(typed)}" cannot name a tag. Use up to ${most} letters, digits and _, starting with a letter.`,
  );
}

function nameFor(table: Table, format: IndexFormat, path: string, { tag, key }: IndexRequest): string {
  if (!format.isCompound && tag !== undefined)
    throw new UserError(`${basename(path)} holds one key, so it has no tags. Leave the tag's name out.`);
  if (!format.isCompound) return tagNameOf(path);
  const name = tag ?? table.fieldNamed(key.trim())?.name.slice(0, 10);
  if (name === undefined)
    throw new UserError('Give the tag a name, with --tag; or name a file for one key, with --to.');
  return checkedTagName(name, table);
}

/**
 * Sets or clears the header's flag for a structural index. The application opens that index only if it is
 * set.
 */
function setStructuralFlag({ table, changed }: TableWriter, isThere: boolean): void {
  const { flagsAt } = table.header.dialect.layout;
  if (flagsAt === undefined)
    throw new UserError('A dBASE II table cannot have a structural index. Name a file such as name.ndx.');
  const flags = changed.file.read(flagsAt, 1)[0]!;
  changed.write(flagsAt, Buffer.of(isThere ? flags | STRUCTURAL_INDEX_FLAG : flags & ~STRUCTURAL_INDEX_FLAG));
}

function* intoNewFile(
  connection: Connection,
  table: Table,
  path: string,
  request: IndexRequest,
  files: NewFiles,
): Job<BuiltTag> {
  const format = formatOfName(path, request.usualExtension);
  const name = nameFor(table, format, path, request);
  const choice = choiceForNewTag(connection, { table, format, path }, { ...request, name });
  const sink = files.add(path, table.file.stats());
  const editor = format.edit({ sink, file: undefined, isAfresh: true, path, table });
  const keyCount = yield* new TagBuild(choice, connection.warn).fromTable(editor, sink);
  sink.truncate(editor.finish());
  files.publish();
  return { path, name, keyCount };
}

function* intoOldFile(
  connection: Connection,
  writer: TableWriter,
  path: string,
  request: IndexRequest,
): Job<BuiltTag> {
  const { table } = writer;
  const { changed, index } = lockIndex(writer, path, connection.settings);
  const { format, file, tags } = index;
  const isOurs =
    (request.replaces && !format.isCompound) ||
    openIndexesOf(table).some((open) => isSameFile(open, path)) ||
    belongsTo(table, index, connection.settings);
  if (!isOurs)
    throw new UserError(
      `${path} exists, and does not look like an index of ${table.fileName}. Choose another name.`,
    );
  const name = nameFor(table, format, path, request);
  if (tags.some((tag) => tag.name === name)) checkNotDatabaseTag(table, path, name, 'replaced');
  if (format.isCompound && tags.filter((tag) => tag.name !== name).length >= format.most.tags)
    throw new UserError(`${basename(path)} has ${tags.length} tags, and can hold no more. Remove one first.`);
  const choice = choiceForNewTag(connection, { table, format, path, index }, { ...request, name });
  const editor = format.edit({ sink: changed, file, isAfresh: !format.isCompound, path, table });
  const keyCount = yield* new TagBuild(choice, connection.warn).fromTable(editor, changed);
  changed.endAt(editor.finish());
  return { path, name, keyCount };
}

/**
 * Creates a tag, and replaces any tag of the same name. It normally needs exclusive use of the table, since
 * other programs that have it open would not know of the new tag and would leave it out of date.
 */
export function makeIndex(connection: Connection, table: Table, given: IndexRequest): Job<BuiltTag> {
  const request = {
    ...given,
    key: withIif(given.key),
    condition: given.condition && withIif(given.condition),
  };
  const path = pathFor(table, request.file);
  if (isStructural(table, path) && sharesNameWithTable(table.path))
    throw new UserError(
      `${basename(path)} belongs to the .dbf of that name, and not to ${table.fileName}. Make an index file with another name.`,
    );
  connection.access.checkChange(path);
  const isNew = findFile(path) === undefined;
  return changeAlone(
    connection,
    table,
    {
      mayShare: isNew
        ? !isStructural(table, path)
        : request.replaces && !formatOfName(path, request.usualExtension).isCompound,
    },
    function* (writer, files) {
      if (isStructural(table, path)) setStructuralFlag(writer, true);
      return yield* isNew
        ? intoNewFile(connection, table, path, request, files)
        : intoOldFile(connection, writer, path, request);
    },
  );
}

/** Removes a tag from a compound index. Throws if the table's database depends on the tag. */
export function removeTag(connection: Connection, table: Table, path: string, name: string): Job {
  checkNotDatabaseTag(table, path, name, 'deleted');
  return changeAlone(connection, table, {}, function* (writer) {
    const { changed, index } = lockIndex(writer, path, connection.settings);
    const editor = index.format.edit({ sink: changed, file: index.file, isAfresh: false, path, table });
    for (const tag of index.tags) if (tag.name === name) editor.remove?.(tag);
    changed.growTo(editor.finish());
    yield 1;
  });
}
