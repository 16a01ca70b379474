// This file matches the fields of two tables by name, and compares their definitions.
import { fullName, type Field } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { outputName } from '../../engine/field-names.ts';
import { textCell } from '../typed-cell.ts';
import type { Difference } from './difference.ts';

/** A field that both tables have. */
export interface FieldPair {
  readonly old: Field;
  readonly new: Field;
}

/** Gives a field's type and size in short, such as "N 10.2" or "C 20 NULL". */
export function definitionOf({ type, length, decimals, isNull, kind }: Field): string {
  const size = kind.isMemo ? '' : ` ${length}${decimals > 0 ? `.${decimals}` : ''}`;
  return `${type}${size}${isNull ? ' NULL' : ''}`;
}

/** Pairs the fields by their long names, or by those in the header, since a copy may lack its database. */
export function pairFields(old: Table, fresh: Table): FieldPair[] {
  const partners = new Map<Field, Field>();
  for (const nameOf of [fullName, ({ label }: Field) => label]) {
    const taken = new Set(partners.values());
    const free = old.fields.filter((field) => !taken.has(field));
    const byName = new Map(free.map((field) => [nameOf(field).toUpperCase(), field]));
    for (const field of fresh.fields) {
      const partner = byName.get(nameOf(field).toUpperCase());
      if (partner && !partners.has(field) && !(partner.longName && field.longName && nameOf !== fullName))
        partners.set(field, partner);
    }
  }
  return fresh.fields.flatMap((field) =>
    partners.has(field) ? { old: partners.get(field)!, new: field } : [],
  );
}

/** Lists the fields that were removed, added, or given another type or size. */
export function structureDifferences(old: Table, fresh: Table, pairs: readonly FieldPair[]): Difference[] {
  const paired = new Set(pairs.flatMap((pair) => [pair.old, pair.new]));
  const lone = (table: Table): Field[] => table.fields.filter((field) => !paired.has(field));
  const row = (change: Difference['change'], before?: Field, after?: Field): Difference => ({
    change,
    field: after ? outputName(fresh, after) : outputName(old, before!),
    old: before && textCell(definitionOf(before)),
    new: after && textCell(definitionOf(after)),
  });
  return [
    ...lone(old).map((field) => row('removed', field)),
    ...lone(fresh).map((field) => row('added', undefined, field)),
    ...pairs
      .filter((pair) => definitionOf(pair.old) !== definitionOf(pair.new))
      .map((pair) => row('changed', pair.old, pair.new)),
  ];
}
