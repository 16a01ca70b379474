// A Visual FoxPro database container (.dbc) is itself a table, with a record for each table, field and relation.
import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, resolve, win32 } from 'node:path';
import { findFile, namesIn, resolvedPath, stemOf } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { REPLACEMENT, type CodePage } from './code-pages/code-page.ts';
import { Cursor } from './cursor.ts';
import { memoBlock } from './field-types/memos.ts';
import type { Field } from './field.ts';
import type { Table } from './table.ts';

/** Describes a relation that the database keeps. It names tables as the database does, and tags in place of keys. */
export interface StoredRelation {
  readonly child: string;
  readonly childTag: string;
  readonly parent: string;
  readonly parentTag: string;
}

/** Holds what a database says about the tags of one table. All names are in upper case. */
export interface DatabaseKeys {
  /** This is the table's name in the database, which need not be that of its file. */
  readonly table: string;
  readonly primaryTag: string | undefined;
  /** Lists the relations in which the table is the child or the parent. */
  readonly relations: readonly StoredRelation[];
}

/** Holds one record of a container. Its texts are in capitals. */
export interface Entry {
  readonly id: string;
  readonly parent: string;
  readonly type: string;
  readonly name: string;
  /** This is the memo block that holds the entry's properties, or 0 if it has none. */
  readonly propertyBlock: number;
  /** A relation has three letters here, for its rules on update, delete and insert. */
  readonly integrity: string;
  /** This is set once the properties have been read. */
  properties?: ReadonlyMap<number, string> | undefined;
}

/** Gives the numbers of the properties that are read here. */
export const PROPERTY = {
  path: 1,
  class: 2,
  comment: 7,
  rule: 9,
  message: 10,
  default: 11,
  childTag: 13,
  insertTrigger: 14,
  updateTrigger: 15,
  deleteTrigger: 16,
  isKey: 17,
  parentTable: 18,
  parentTag: 19,
  primaryTag: 20,
  select: 42,
  inputMask: 54,
  format: 55,
  caption: 56,
};
/** A property starts with its whole length and the size of its number. The number and the value follow. */
const PROPERTY_LAYOUT = { lengthAt: 0, numberSizeAt: 4, numberAt: 6 };
/** This many characters of a long name are sure to survive in the header, where names that clash end in a number. */
const SHARED_START = 7;

/** Follows a relative Windows path, whose folders and file may be in any letter case. */
function followPath(folder: string, windowsPath: string): string | undefined {
  const path = join(folder, windowsPath.replaceAll('\\', '/'));
  const inAnyCase = (wanted: string): string => {
    if (existsSync(wanted) || dirname(wanted) === wanted) return wanted;
    const above = inAnyCase(dirname(wanted));
    const name = basename(wanted);
    return join(above, namesIn(above).find((one) => one.toUpperCase() === name.toUpperCase()) ?? name);
  };
  return findFile(join(inAnyCase(dirname(path)), basename(path)));
}

/**
 * Finds a table's database container. The header holds a Windows path, relative to the table's real file. A copied
 * folder often has the container beside the table instead.
 */
export function findContainer(tablePath: string, statedPath: string): string | undefined {
  const from = (folder: string): string | undefined =>
    followPath(folder, statedPath) ?? findFile(join(folder, win32.basename(statedPath)));
  return (
    from(dirname(tablePath)) ?? (existsSync(tablePath) ? from(dirname(realpathSync(tablePath))) : undefined)
  );
}

/**
 * Puts a name in capitals. A letter whose capital the code page lacks stays as it is, so that the name can be written
 * in a key.
 */
function inCapitals(name: string, page: CodePage): string {
  return name.replace(/[a-z]+|[^\0-\x7f]/g, (letters) => {
    const capitals = letters.toUpperCase();
    return capitals.length === letters.length && page.encode(capitals) ? capitals : letters;
  });
}

/** Every table of a database reads the container as it is opened, so the last one's entries are kept while it is unchanged. */
let lastRead: { readonly stamp: string; readonly entries: readonly Entry[] } | undefined;

/** Gives the records of a container that are not deleted. */
export function entriesOf(container: Table): readonly Entry[] {
  const files = [container.file, container.memoFile?.file].map((file) => {
    const stats = file?.stats();
    return `${stats?.ino} ${stats?.size} ${stats?.mtimeMs} ${stats?.ctimeMs}`;
  });
  const stamp = [resolve(container.path), container.codePage.name, ...files].join();
  if (lastRead?.stamp !== stamp) lastRead = { stamp, entries: readEntries(container) };
  return lastRead.entries;
}

function readEntries(container: Table): Entry[] {
  const cursor = new Cursor(container);
  const properties = container.fieldNamed('PROPERTY');
  const text = (name: string): string =>
    inCapitals(String(container.fieldNamed(name)?.reader.value(cursor) ?? '').trim(), container.codePage);
  const entries: Entry[] = [];
  for (let recno = 1; recno <= container.recordCount; recno++) {
    cursor.goTo(recno);
    if (cursor.isDeleted) continue;
    entries.push({
      id: text('OBJECTID'),
      parent: text('PARENTID'),
      type: text('OBJECTTYPE'),
      name: text('OBJECTNAME'),
      propertyBlock: properties?.kind.isMemo ? memoBlock(properties, cursor) : 0,
      integrity: text('RIINFO'),
    });
  }
  return entries;
}

/** Gives an entry's properties as text, by their numbers, or undefined if the memo file does not yield them. */
export function propertiesOf(container: Table, entry: Entry): ReadonlyMap<number, string> | undefined {
  return (entry.properties ??= readProperties(container, entry));
}

function readProperties(
  { memoFile, codePage }: Table,
  { propertyBlock }: Entry,
): Map<number, string> | undefined {
  const properties = new Map<number, string>();
  if (propertyBlock === 0) return properties;
  const bytes = memoFile?.read(propertyBlock).bytes;
  if (!bytes) return undefined;
  const { lengthAt, numberSizeAt, numberAt } = PROPERTY_LAYOUT;
  for (let at = 0; at + numberAt < bytes.length;) {
    const [length, numberSize] = [bytes.readUInt32LE(at + lengthAt), bytes.readUInt16LE(at + numberSizeAt)];
    if (length < numberAt + numberSize) return undefined;
    const value = bytes.subarray(at + numberAt + numberSize, at + length);
    // Longer numbers belong to properties that applications add for themselves.
    if (numberSize === 1)
      properties.set(bytes[at + numberAt]!, codePage.decode(value, 0, value.length).split('\0')[0]!);
    at += length;
  }
  return properties;
}

/**
 * Finds a table's entry. The one whose path leads to this very file wins, and files that were moved are matched by
 * name.
 */
export function entryOfTable(
  containerPath: string,
  entries: readonly Entry[],
  tablePath: string,
  pathOf: (entry: Entry) => string,
): Entry | undefined {
  const realPath = resolvedPath(tablePath);
  const stem = stemOf(realPath).toUpperCase();
  const tables = entries.filter(({ type }) => type === 'TABLE');
  const leadsHere = (entry: Entry): boolean => {
    const path = followPath(resolve(dirname(containerPath)), pathOf(entry));
    return path !== undefined && resolvedPath(path) === realPath;
  };
  const namesakes = tables.filter((entry) => stemOf(win32.basename(pathOf(entry))).toUpperCase() === stem);
  return (
    (namesakes.length > 1 ? namesakes.find(leadsHere) : undefined) ??
    namesakes[0] ??
    tables.find(({ name }) => name.toUpperCase() === stem)
  );
}

function entryIn(container: Table, entries: readonly Entry[], tablePath: string): Entry | undefined {
  const pathOf = (entry: Entry): string => propertiesOf(container, entry)?.get(PROPERTY.path) ?? '';
  return entryOfTable(container.path, entries, tablePath, pathOf);
}

/**
 * Tells whether a header's field name was cut from this long name. A name of double-byte characters is cut after fewer
 * letters, and sometimes in the middle of one.
 */
function isShortFormOf(longName: string, headerName: string): boolean {
  const start = headerName.split(REPLACEMENT)[0]!.replace(/(?<=[^\0-\x7f])_?\d+$/, '');
  return longName.toUpperCase().startsWith(start.toUpperCase().slice(0, SHARED_START));
}

/** Gives the long names of a table's fields, in order, or undefined if the container does not describe this table. */
export function longNamesIn(
  container: Table,
  tablePath: string,
  headerNames: readonly string[],
): string[] | undefined {
  const entries = entriesOf(container);
  const table = entryIn(container, entries, tablePath);
  const names = entries
    .filter(({ type, parent }) => type === 'FIELD' && parent === table?.id)
    .map(({ name }) => name);
  const agrees = (name: string, index: number): boolean => isShortFormOf(name, headerNames[index]!);
  return names.length === headerNames.length && names.every(agrees) ? names : undefined;
}

/**
 * Reads a table's primary key and relations. Gives undefined if the container does not list the table, and throws if
 * its properties cannot be read.
 */
export function databaseKeysIn(container: Table, tablePath: string): DatabaseKeys | undefined {
  const entries = entriesOf(container);
  const nameIn = (entry: Entry, property: number): string | undefined => {
    const properties = propertiesOf(container, entry);
    if (!properties) throw new UserError(`The memo file of ${container.fileName} is missing or damaged.`);
    return properties.get(property)?.trim().toUpperCase();
  };
  const entry = entryIn(container, entries, tablePath);
  if (!entry) return undefined;
  const tableNames = new Map(entries.map(({ id, name }) => [id, name.toUpperCase()]));
  const table = entry.name.toUpperCase();
  const relations = entries
    .filter(({ type, parent }) => type === 'RELATION' && tableNames.has(parent))
    .map((relation) => ({
      child: tableNames.get(relation.parent)!,
      childTag: nameIn(relation, PROPERTY.childTag) ?? '',
      parent: nameIn(relation, PROPERTY.parentTable) ?? '',
      parentTag: nameIn(relation, PROPERTY.parentTag) ?? '',
    }));
  return {
    table,
    primaryTag: nameIn(entry, PROPERTY.primaryTag),
    relations: relations.filter(({ child, parent }) => child === table || parent === table),
  };
}

/** Gives a field's long name if its table is in no database. Only the fields of an SQL cursor have such names. */
export function ownLongName({ header }: Table, { longName }: Field): string | undefined {
  return header.containerPath.length === 0 ? longName : undefined;
}
