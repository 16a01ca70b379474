import { ifPossible } from '../base/user-error.ts';
import { fullName } from '../data/field.ts';
import type { Table } from '../data/table.ts';
import type { Connection } from '../engine/connection.ts';
import { readConstraints } from '../engine/constraints/constraints-file.ts';
import { tagsOf, type TagFacts } from '../engine/indexes/table-tags.ts';
import { fieldsIn } from '../engine/rows/record-scope.ts';

/** A tag's name is cut to this length in the index, but not in the database. */
const TAG_NAME_LENGTH = 10;

/**
 * Lists the keys that are declared to be unique in a table: those of its database first, then those of its rules, and
 * then its candidate tags. Each is a list of fields or expressions, with commas between them.
 */
export function declaredKeysOf(
  connection: Connection,
  table: Table,
  tags: readonly TagFacts[] = tagsOf(connection, table),
): string[] {
  const stated = connection.databases.memberOf(table)?.entry.keyTags ?? [];
  const fieldsOf = ({ key }: TagFacts): string =>
    [...new Set(ifPossible(() => fieldsIn(key, table)))].map(fullName).join(', ');
  const rules = ifPossible(() => readConstraints(table.path)) ?? [];
  const keys = [
    ...stated
      .flatMap((one) => tags.filter(({ name }) => name === one.slice(0, TAG_NAME_LENGTH)))
      .map(fieldsOf),
    ...rules.filter(({ name }) => name === 'unique').map((section) => section.text('key') ?? ''),
    ...tags.filter(({ isCandidate }) => isCandidate).map(fieldsOf),
  ];
  return [...new Set(keys.filter(Boolean))];
}
