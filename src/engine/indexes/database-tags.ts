// A Visual FoxPro database names tags as primary keys and in relations. Its application fails without them.
import { basename } from 'node:path';
import { attempt, UserError } from '../../base/user-error.ts';
import { databaseKeysIn, type DatabaseKeys } from '../../data/database-container.ts';
import { structuralIndexesOf } from '../../data/indexes/index-file.ts';
import { containerPathOf, withContainer } from '../../data/open-table.ts';
import type { Table } from '../../data/table.ts';
import { isSameFile } from '../connection.ts';

const TAG_NAME_LENGTH = 10;

/** Says what the database uses a tag for, in words that follow "uses it". */
function useOf({ table, primaryTag, relations }: DatabaseKeys, name: string): string | undefined {
  const isThisTag = (tag: string | undefined): boolean =>
    tag?.slice(0, TAG_NAME_LENGTH) === name.toUpperCase();
  if (isThisTag(primaryTag)) return `as the primary key of ${table}`;
  const relation = relations.find(
    ({ child, childTag, parent, parentTag }) =>
      (child === table && isThisTag(childTag)) || (parent === table && isThisTag(parentTag)),
  );
  return relation && `to relate ${relation.child} to ${relation.parent}`;
}

/**
 * Throws if the table's database depends on this tag of the index at `path`, or cannot be read. A table that was
 * copied without its database has no such tags.
 */
export function checkNotDatabaseTag(
  table: Table,
  path: string,
  name: string,
  fate: 'replaced' | 'deleted',
): void {
  const containerPath = containerPathOf(table.path, table.header, table.codePage);
  if (!containerPath || !structuralIndexesOf(table.path).some((own) => isSameFile(own, path))) return;
  const keys = attempt(() =>
    withContainer(containerPath, table.codePage, (container) => databaseKeysIn(container, table.path)),
  );
  const refusal = `The tag ${name} cannot be ${fate}, because the database ${basename(containerPath)}`;
  if (keys instanceof UserError)
    throw new UserError(`${refusal} may depend on it and cannot be read. ${keys.message} Restore it first.`);
  const use = keys && useOf(keys, name);
  const advice =
    fate === 'replaced' ? 'Give the new tag another name.' : 'Change that in Visual FoxPro first.';
  if (use) throw new UserError(`${refusal} uses it ${use}. ${advice}`);
}
