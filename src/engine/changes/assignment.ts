// This file works out what a change puts in a field: an expression's value, or a value that is given as it
// stands.
import { dayOf, SECONDS_A_DAY } from '../../base/calendar.ts';
import { PlacedError, UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import { encodedText } from '../../data/field-types/text.ts';
import {
  BLANK,
  fullName,
  type Field,
  type RecordBytes,
  type Storable,
  type Writing,
} from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import { findField } from '../../query/find-name.ts';
import { toDateTime } from '../../query/match-overload.ts';
import type { Scope } from '../../query/scope.ts';
import { fieldsIn } from '../rows/record-scope.ts';

/** An assignment returns this in place of a value to leave the field as it is. */
export const KEEP = Symbol('keep');

/** A field to set, with the function that gives its new value for the current record. */
export interface Assignment {
  readonly field: Field;
  readonly value: () => Storable | typeof KEEP;
  readonly expression?: Expression | undefined;
}

/** The error for a value that a field or a constraint refuses. A form takes the user back to `field`. */
export class RefusedValue extends PlacedError {
  constructor(
    readonly table: Table,
    readonly recno: number,
    readonly field: Field | undefined,
    readonly reason: string,
    kind?: UserError['kind'],
  ) {
    const record = recno > table.recordCount ? `new record ${grouped(recno)}` : `record ${grouped(recno)}`;
    super(
      `${table.fileName}, ${record}${field ? `, ${fullName(field)}` : ''}: ${reason} Nothing was changed.`,
      kind,
    );
  }
}

/** Returns the reason why a field cannot be set, if there is one. Only an auto-increment field has one. */
export function whyFixed(field: Field): string | undefined {
  return field.counter && `${fullName(field)} numbers itself, and cannot be set.`;
}

/** Finds the field of the current area that an assignment names. Throws if it cannot be set. */
export function targetField(name: string, scope: Scope): Field {
  const field = findField(scope, scope.current, name.trim());
  if (field.counter) throw new UserError(`${whyFixed(field)} Leave it out.`);
  return field;
}

/** Splits FIELD=EXPRESSION into its two sides. Throws if the text has another form. */
export function splitAssignment(text: string): { name: string; expression: string } {
  const [, name, expression] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (name === undefined || expression === undefined)
    throw new UserError(
      `"${excerpt(text)}" does not set a field. Write it as FIELD=EXPRESSION, such as QTY=QTY+1.`,
    );
  return { name: name.trim(), expression: expression.trim() };
}

function wholeDay(dateTime: number): number {
  if (dateTime % SECONDS_A_DAY === 0) return dayOf(dateTime);
  throw new UserError(
    'The field holds a date, so the time of day would be lost. Use TTOD() if that is meant.',
  );
}

function converted(field: Field, expression: Expression, scope: Scope): () => Storable {
  const { type, value, exact, text } = expression;
  const { valueType, isBinary } = field.kind;
  const through =
    <T>(convert: (found: T) => Storable) =>
    (): Storable => {
      const found = value();
      return found === null ? null : convert(found as T);
    };
  if (type === 'D' && valueType === 'T') return through(toDateTime);
  if (type === 'T' && valueType === 'D') return through(wholeDay);
  if (type !== valueType && !(expression.isConstant && value() === null))
    throw new UserError(
      `${fullName(field)} holds ${TYPE_NAMES[valueType]}, but ${excerpt(text)} is ${TYPE_NAMES[type]}.${TYPE_ADVICE[valueType]}`,
      'mixedTypes',
    );
  const readsBytes = scope.reachable.some(({ table }) =>
    fieldsIn(text, table).some(({ kind }) => kind.isBinary),
  );
  if (isBinary && !readsBytes)
    return through((found: string) => encodedText(found, scope.current!.table.codePage).toString('latin1'));
  return exact ? through(exact) : value;
}

const DATE_ADVICE = ' Write a date like {^2024-12-31}.';
const TYPE_ADVICE = {
  C: ' Put text in quotes.',
  N: ' VAL() makes a number of text.',
  D: DATE_ADVICE,
  T: DATE_ADVICE,
  L: ' Write .T. or .F.',
};

/**
 * Compiles the assignment of an expression to a field, and checks its type. Empty text makes the field blank.
 */
export function assignmentOf(field: Field, text: string, scope: Scope): Assignment {
  if (text.trim() === '') return { field, value: () => BLANK };
  const expression = compileExpression(text, scope);
  return { field, expression, value: converted(field, expression, scope) };
}

/**
 * Writes assignments into a record in memory. They run in order, so that each sees what the earlier ones have
 * set, as in xBase's REPLACE.
 */
export function assign(
  table: Table,
  record: RecordBytes,
  assignments: readonly Assignment[],
  writing: Writing,
): void {
  for (const { field, value } of assignments) {
    try {
      const found = value();
      if (found !== KEEP) field.write(record, found, writing);
    } catch (error) {
      if (!(error instanceof UserError) || error instanceof PlacedError) throw error;
      throw new RefusedValue(table, record.recno, field, error.message, error.kind);
    }
  }
}
