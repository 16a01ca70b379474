// This file pairs the key fields that the user names with the columns of a file.
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { pairsOf } from '../import/append-rows.ts';
import type { Match } from '../import/record-filler.ts';
import type { Survey } from '../reading/survey.ts';

/** Finds the fields in a list such as "ORDERNO, LINE". It throws if one is unknown or cannot be part of a key. */
export function keyFieldsIn(list: string, table: Table): Field[] {
  const names = list.split(/[,+]/).map((name) => name.trim());
  const fields = names.map((name) => {
    const field = table.fieldNamed(name);
    if (!field)
      throw new UserError(
        `${table.fileName} has no field "${excerpt(name)}".${suggestion(name, table.fields.map(fullName), 'Name the key fields, with commas between them.')}`,
      );
    if (field.kind.isMemo)
      throw new UserError(`${fullName(field)} is a memo, so it cannot be part of a key.`);
    return field;
  });
  return [...new Set(fields)];
}

/** Gives the column for a key field. An auto-increment field can be a key, although no column fills it. */
export function columnOfKey(
  all: Survey,
  table: Table,
  matches: readonly Match[],
  field: Field,
): Match | undefined {
  return (field.counter ? pairsOf(all, table) : matches).find((match) => match.field === field);
}

/** Pairs each key field with its column. It throws if one has none. */
export function keyColumns(
  all: Survey,
  table: Table,
  matches: readonly Match[],
  fields: readonly Field[],
): Match[] {
  return fields.map((field) => {
    const match = columnOfKey(all, table, matches, field);
    if (match) return match;
    throw new UserError(
      `No column of ${all.source.name} goes to the key field ${fullName(field)}. Head one with that name.`,
    );
  });
}
