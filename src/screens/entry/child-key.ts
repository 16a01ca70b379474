import { UserError } from '../../base/user-error.ts';
import { fullName, type Field } from '../../data/field.ts';
import type { Assignment } from '../../engine/changes/assignment.ts';
import { areAlike } from '../../engine/constraints/foreign-keys.ts';
import { keyOf } from '../../engine/keys/keys.ts';
import type { Link } from '../../engine/relations/link.ts';
import { columnOf, fieldColumn, shownCell } from '../../engine/rows/columns.ts';
import { fieldsIn } from '../../engine/rows/record-scope.ts';
import type { RowScope } from '../../engine/rows/row-scope.ts';
import { compileExpression } from '../../query/compile.ts';

/** Holds the values that make a new record a child of one parent. */
export interface ChildKey {
  readonly assignments: readonly Assignment[];
  /** This names the parent, as in "ORDERS 1004". */
  readonly parent: string;
}

/** Gives the child's fields that a link's key reads. */
export function keyFieldsOf({ relation, table }: Link): Field[] {
  return [...new Set(fieldsIn(relation.on, table))];
}

/**
 * Gives the key for a new child of the row that `row` stands on. A key that joins several fields is copied field by
 * field. Throws if the key is blank or cannot be copied.
 */
export function childKeyOf(link: Link, row: RowScope): ChildKey {
  const { relation, parent, table, alias } = link;
  const fields = keyFieldsOf(link);
  const sources = [...new Set(fieldsIn(relation.key, parent.table))];
  const columns = table.fieldNamed(relation.on.trim())
    ? [columnOf(compileExpression(relation.key, row.with({ current: parent, rules: relation.rules })))]
    : areAlike(fields, sources)
      ? sources.map((field) => fieldColumn(parent, field))
      : [];
  const advice = `Add it in ${alias} itself, which Areas, Select goes to.`;
  if (relation.match === 'recno' || columns.length === 0)
    throw new UserError(
      `The key ${relation.on} of ${alias} cannot be filled in from ${relation.key}. ${advice}`,
    );
  const numbered = fields.find(({ counter }) => counter);
  if (numbered)
    throw new UserError(
      `${fullName(numbered)} of ${alias} numbers itself, and cannot be filled in. ${advice}`,
    );
  if (parent.locate().isPastEnd || columns.every(({ cell }) => !cell()))
    throw new UserError(
      `This record of ${parent.alias} has no ${relation.key}, so nothing in ${alias} could belong to it. Fill that in first.`,
    );
  const values = columns.map(({ expression }) => keyOf(expression));
  const shown = columns.map((column) => shownCell(column.cell(), column, row.rules).trim());
  return {
    assignments: fields.map((field, index) => ({ field, value: () => values[index] ?? null })),
    parent: `${parent.alias} ${shown.join(', ')}`,
  };
}
