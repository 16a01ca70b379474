import { UserError } from '../../base/user-error.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import { keepsBytes } from '../field-bytes.ts';
import type { Field } from '../field.ts';
import { recordLengthOf } from '../header.ts';
import type { Table } from '../table.ts';
import type { TableFamily, TypeOffer } from './families.ts';

/** Describes a field that a new or restructured table is to have. */
export interface FieldDesign {
  readonly name: string;
  readonly type: string;
  readonly length: number;
  readonly decimals: number;
  readonly isNullable: boolean;
  /** True if the field is to be marked as binary, in a dialect that has such a mark. */
  readonly isUntranslated?: boolean | undefined;
  /** The new field takes over the values of this one. */
  readonly source?: Field | undefined;
}

/** Gives the design that keeps an existing field as it is. */
export function designOfField(source: Field): FieldDesign {
  const { label, type, length, decimals, isNull, counter } = source;
  return {
    name: label,
    type: counter && type === 'I' ? '+' : type,
    length,
    decimals,
    isNullable: isNull !== undefined,
    isUntranslated: keepsBytes(source),
    source,
  };
}

/** Gives the design that keeps all of a table's fields as they are. */
export function designOf({ fields }: Table): FieldDesign[] {
  return fields.map(designOfField);
}

/**
 * Tells whether a designed field has its source's type, length and decimals, so that values are stored in the same
 * bytes.
 */
export function keepsStorage({ source, type, length, decimals }: FieldDesign): boolean {
  const was = source && designOfField(source);
  return was?.type === type && was.length === length && was.decimals === decimals;
}

/** Gives the family's type that a designed field is of, or undefined if the family does not offer it. */
export function offerOf({ types }: TableFamily, { type, length }: FieldDesign): TypeOffer | undefined {
  return types.find(
    (offer) => offer.type === type && (offer.mostLength !== undefined || offer.length === length),
  );
}

/** Gives a typed field name as it is stored, or throws if it is not valid or is among `others`. */
export function checkedName(typed: string, others: readonly FieldDesign[], { most }: TableFamily): string {
  const name = typed.trim().toUpperCase();
  if (!/^[A-Z][A-Z\d_]*$/.test(name) || name.length > most.nameLength || /^(AND|OR|NOT)$/.test(name))
    throw new UserError(
      `"${excerpt(typed)}" cannot name a field. Use up to ${most.nameLength} letters, digits and _, starting with a letter.`,
    );
  if (others.some((other) => other.name.toUpperCase() === name))
    throw new UserError(`There is a field ${name} already. Choose another name.`);
  return name;
}

/** Gives the most decimals that a field can have. Room must be left for the point and one digit before it. */
export function mostDecimals({ type, length }: FieldDesign): number {
  return type === 'B' ? 18 : Math.max(0, Math.min(length - 2, 18));
}

/** Words the first of the family's limits that the fields exceed, or gives undefined if they exceed none. */
export function excessOf(fields: readonly FieldDesign[], family: TableFamily): string | undefined {
  const { most } = family;
  for (const field of fields) {
    const widest = offerOf(family, field)?.mostLength ?? Infinity;
    if (field.length > widest) return `${field.name} is wider than ${widest}`;
  }
  if (fields.length > most.fields) return `there are more than ${grouped(most.fields)} fields`;
  return recordLengthOf(fields) > most.recordLength
    ? `a record has more than ${grouped(most.recordLength)} bytes`
    : undefined;
}

/**
 * Throws if a design has no fields, too many, or too long a record. A table that is past its family's limits already
 * may stay as large as it `was`.
 */
export function checkDesign(
  fields: readonly FieldDesign[],
  { title, most }: TableFamily,
  was: readonly FieldDesign[] = [],
): void {
  if (fields.length === 0) throw new UserError('A table needs at least one field. Add one.');
  if (fields.length > Math.max(most.fields, was.length))
    throw new UserError(
      `A ${title} table has at most ${grouped(most.fields)} fields, and this has ${grouped(fields.length)}.`,
    );
  if (recordLengthOf(fields) > Math.max(most.recordLength, recordLengthOf(was)))
    throw new UserError(
      `A ${title} record has at most ${grouped(most.recordLength)} bytes, and this has ${grouped(recordLengthOf(fields))}. Narrow some fields, or make them memos.`,
    );
}
