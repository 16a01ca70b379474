// This file reads the links that somebody has stated: in a database container, in rules, or in a saved view.
import { basename, dirname, join } from 'node:path';
import { parseIni } from '../../base/files/ini-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { Membership } from '../../data/database.ts';
import { fullName, textLengthOf, type Field } from '../../data/field.ts';
import { findTable } from '../../data/find-table.ts';
import { aliasOfFile } from '../../engine/connection.ts';
import { foreignKeyOf, readConstraints } from '../../engine/constraints/constraints-file.ts';
import { keyPartsOf } from '../../engine/constraints/database-relations.ts';
import { tagsOf } from '../../engine/indexes/table-tags.ts';
import { compileExpression } from '../../query/compile.ts';
import { pathIn } from '../relations/saved-relations.ts';
import type { FolderTables } from './folder-tables.ts';
import { isUnique, sampleKey } from './key-sample.ts';
import type { TableLink } from './table-link.ts';

/** Describes a table that belongs to a database container. */
export interface DatabaseMember extends Membership {
  readonly path: string;
}

const TAG_NAME_LENGTH = 10;
const VIEW_SAMPLE = 1024;

/** Gives the result of `work` as a list, which is empty if a file that it needs is missing or faulty. */
function unlessFaulty<T>(work: () => T | readonly T[] | undefined): T[] {
  const result = attempt(work);
  return result === undefined || result instanceof UserError ? [] : ([result].flat() as T[]);
}

/** Takes off the functions that an index puts around a field only to even out its letter case and blanks. */
export function withoutTidying(key: string): string {
  const inner = /^\s*(?:UPPER|LOWER|ALLTRIM|RTRIM|LTRIM|TRIM)\s*\(([\p{L}\w\s()]*)\)\s*$/iu.exec(key)?.[1];
  return inner === undefined ? key.trim() : withoutTidying(inner);
}

/** Spells both keys in the usual way. It gives undefined if they differ in type, and throws if one has a fault. */
function checked(tables: FolderTables, link: TableLink): TableLink | undefined {
  const side = (path: string, text: string): { text: string; type: string } => {
    const field = tables.open(path).fieldNamed(text.trim());
    if (field) return { text: fullName(field), type: field.kind.valueType };
    return { text: text.trim(), type: compileExpression(text, tables.scopeOf(path)).type };
  };
  const [key, on] = [side(link.child, link.key), side(link.parent, link.on)];
  return key.type === on.type ? { ...link, key: key.text, on: on.text } : undefined;
}

/** Gives the persistent relations in which `child` is the child. Their keys are those of the tags that they name. */
export function databaseLinks(
  tables: FolderTables,
  child: DatabaseMember,
  members: readonly DatabaseMember[],
): TableLink[] {
  const quiet = { settings: tables.connection.settings, warn: () => undefined };
  const keyOfTag = (path: string, tag: string): string | undefined =>
    tagsOf(quiet, tables.open(path)).find(({ name }) => name === tag.slice(0, TAG_NAME_LENGTH))?.key;
  return child.database.relations
    .filter((relation) => relation.child === child.entry)
    .flatMap((relation) =>
      unlessFaulty(() => {
        const parent = members.find(
          ({ database, entry }) =>
            database.path === child.database.path && entry.name === relation.parent.name,
        );
        const key = keyOfTag(child.path, relation.childTag);
        const on = parent && keyOfTag(parent.path, relation.parentTag);
        if (!parent || !key || !on) return undefined;
        // FoxPro matches the start of the child's key, so a tag on ORDERNO+ITEM serves a parent's ORDERNO.
        const keys = [keyPartsOf(key).slice(0, keyPartsOf(on).length).join('+'), on];
        // With UPPER() on one side alone, a key in small letters would not match even itself.
        const isLopsided = keys.some((one) => withoutTidying(one) === one.trim());
        const [ofChild, ofParent] = isLopsided ? keys.map(withoutTidying) : keys;
        const ends = { child: child.path, key: ofChild!, parent: parent.path, on: ofParent! };
        return checked(tables, {
          ...ends,
          source: 'database',
          reason: `from the database ${child.database.fileName}`,
        });
      }),
    );
}

/** Writes a field as text of a fixed width, so that several can be joined into one key. */
function keyPart(field: Field, other: Field): string {
  const name = fullName(field);
  switch (field.kind.valueType) {
    case 'C': {
      const width = Math.max(textLengthOf(field), textLengthOf(other));
      return field.kind.isPlainText && field.length === width ? name : `PADR(${name}, ${width})`;
    }
    case 'N': {
      const decimals = Math.max(field.decimals, other.decimals);
      return `STR(${name}, 20${decimals > 0 ? `, ${decimals}` : ''})`;
    }
    case 'D':
      return `DTOS(${name})`;
    case 'T':
      return `TTOC(${name}, 1)`;
    case 'L':
      return `IIF(${name}, "T", "F")`;
  }
}

/** Gives the foreign keys in a table's rules. A key of several fields becomes one expression. */
export function rulesLinks(tables: FolderTables, path: string): TableLink[] {
  const sections = unlessFaulty(() => readConstraints(path)).filter(({ name }) => name === 'parent');
  return sections.flatMap((section) =>
    unlessFaulty(() => {
      const { parentPath: parent, key, on } = foreignKeyOf(section, path);
      const reason = `from the rules in ${basename(section.path)}`;
      const link = { child: path, key, parent, on, source: 'rules', reason } as const;
      if (!key.includes(',')) return checked(tables, link);
      const fieldsIn = (table: string, list: string): Field[] =>
        list.split(',').flatMap((name) => tables.open(table).fieldNamed(name.trim()) ?? []);
      const [ofChild, ofParent] = [fieldsIn(path, key), fieldsIn(parent, on)];
      if (ofChild.length !== key.split(',').length || ofChild.length !== ofParent.length) return undefined;
      const joined = (own: Field[], others: Field[]): string =>
        own.map((field, index) => keyPart(field, others[index]!)).join(' + ');
      return checked(tables, { ...link, key: joined(ofChild, ofParent), on: joined(ofParent, ofChild) });
    }),
  );
}

/** A view's relation may run from either side, so the values tell which table has one record for each key. */
function withParentUnique(tables: FolderTables, link: TableLink): TableLink {
  const isUniqueIn = (path: string, key: string): boolean => {
    const scope = tables.scopeOf(path);
    return isUnique(sampleKey(scope.cursor, compileExpression(key, scope).value, VIEW_SAMPLE));
  };
  const { child, key, parent, on } = link;
  const isReversed = !isUniqueIn(parent, on) && isUniqueIn(child, key);
  return isReversed ? { ...link, child: parent, key: on, parent: child, on: key } : link;
}

/** Gives the relations of the view at `path`. One whose key needs a third table is left out. */
export function viewLinks(tables: FolderTables, path: string): TableLink[] {
  const sections = unlessFaulty(() => parseIni(path, tables.connection.access.files.readText(path)));
  const areas = sections.filter(({ name }) => name === 'area');
  const endAt = (alias: string, key: string): [string, string] | undefined => {
    const area = areas.find(
      (one) => (one.text('alias') ?? aliasOfFile(pathIn(one, 'file'))).toUpperCase() === alias.toUpperCase(),
    );
    const bareKey = key.replace(/([\p{L}\w]+)->/gu, (whole, name: string) =>
      name.toUpperCase() === alias.toUpperCase() ? '' : whole,
    );
    return area && [findTable(join(dirname(path), pathIn(area, 'file'))), bareKey];
  };
  return sections
    .filter(({ name }) => name === 'relation')
    .flatMap((section) =>
      unlessFaulty(() => {
        const from = endAt(section.required('parent'), section.required('key'));
        const to = endAt(section.required('child'), section.text('on') ?? section.required('key'));
        if (!from || !to) return undefined;
        const ends = { child: from[0], key: from[1], parent: to[0], on: to[1] };
        const link = checked(tables, { ...ends, source: 'view', reason: `from the view ${basename(path)}` });
        return link && withParentUnique(tables, link);
      }),
    );
}
