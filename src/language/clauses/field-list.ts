import { UserError } from '../../base/user-error.ts';
import type { Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { findField } from '../../query/find-name.ts';
import { isLike } from '../../query/values/text.ts';
import type { Machine } from '../machine.ts';
import type { Reader } from '../reader.ts';
import { datumOf } from '../values/datum.ts';

/** Gives the fields of the selected table that a FIELDS clause names. */
export interface FieldList {
  (table: Table): readonly Field[];
  /** The names as they were written, for a command that can take fields of other areas too. */
  readonly names?: readonly FieldName[];
}

/** A field as a command names it, in upper case. */
export interface FieldName {
  readonly alias: string | undefined;
  readonly name: string;
}

/** Reads a name, which may stand between colons if it has blanks or signs in it. */
function readName(reader: Reader): string {
  return (
    reader
      .match(/^:[^:]+:/)
      ?.slice(1, -1)
      .toUpperCase() ?? reader.name()
  );
}

/** Reads NAME, alias->NAME or alias.NAME. */
export function readFieldName(reader: Reader): FieldName {
  const first = readName(reader);
  if (!reader.match(/^(->|\.)/)) return { alias: undefined, name: first };
  return { alias: /^_?FIELD$/.test(first) ? undefined : first, name: readName(reader) };
}

/** Splits text such as "orders->qty" into its alias and its name. */
export function fieldNameIn(text: string): FieldName {
  const [name = '', alias] = text.trim().toUpperCase().split(/->|\./).reverse();
  return { alias, name: name.replace(/^:(.+):$/, '$1') };
}

/** Reads what follows FIELDS: a list of names, or patterns after LIKE or EXCEPT. */
export function readFieldList(reader: Reader): FieldList {
  const sense = reader.word('LIKE', 'EXCEPT');
  if (sense) {
    const patterns = reader.list(() => reader.match(/^[\w*?]+/)?.toUpperCase() ?? '');
    return ({ fields }) =>
      fields.filter(
        ({ name }) => patterns.some((pattern) => isLike(pattern, name.toUpperCase())) === (sense === 'LIKE'),
      );
  }
  const names = reader.list(readFieldName);
  const list = (): Field[] => {
    const { scope, areas } = reader.machine;
    return names.map(({ alias, name }) => {
      if (alias !== undefined && areas.named(alias) !== areas.current)
        throw new UserError(
          `Only the fields of ${areas.here.alias} can be listed here, and not those of ${alias}.`,
        );
      return findField(scope, areas.here, name);
    });
  };
  return Object.assign(list, { names });
}

/** Gives the fields that a FIELDS clause names, or all of them if there is no such clause. */
export function fieldsOfClause(list: FieldList | undefined, table: Table): readonly Field[] {
  return list?.(table) ?? table.fields;
}

/** Finds the field that a command names, with the pointer of its work area. */
export function findNamedField(
  machine: Machine,
  { alias, name }: FieldName,
): { pointer: Pointer; field: Field } {
  const pointer = machine.areas.required(alias === undefined ? undefined : datumOf(alias));
  return { pointer, field: pointer.table.fieldNamed(name) ?? findField(machine.scope, pointer, name) };
}
