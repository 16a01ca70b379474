// Converts the values of a statement to what a field stores.
import { BLANK_DATE, dayOf, SECONDS_A_DAY } from '../../base/calendar.ts';
import { decimalText, negated, parseDecimal, withoutNoise } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES, type ValueType } from '../../base/value.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { BLANK, type Field, type Storable } from '../../data/field.ts';
import type { Table } from '../../data/table.ts';
import { storableOf } from '../../engine/changes/typed-entry.ts';
import { isDecimal, keyOf, type Key } from '../../engine/keys/keys.ts';
import { cellOf, type Column } from '../../engine/rows/columns.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Tree } from '../../query/syntax/tree.ts';

/** A value that is not NULL, with its type. */
export interface Given {
  readonly type: ValueType;
  readonly value: NonNullable<Key>;
  readonly decimals?: number | undefined;
  readonly isBinary?: boolean | undefined;
}

/** Gives the value of a plain constant, and undefined for anything that a query must work out. */
export function constantOf(tree: Tree): Given | null | undefined {
  if (tree.kind === 'null') return null;
  if (tree.kind === 'text') return { type: 'C', value: tree.value };
  if (tree.kind === 'logical') return { type: 'L', value: tree.value };
  const isNegative = tree.kind === 'prefix' && tree.operator === '-';
  const operand = isNegative ? tree.operand : tree;
  const value =
    operand.kind === 'number' && /^\d+(\.\d+)?$/.test(operand.digits) && parseDecimal(operand.digits);
  return value ? { type: 'N', value: isNegative ? negated(value) : value } : undefined;
}

/** Gives a column's value in the row that its cursor stands on. */
export function givenOf({ expression, type, decimals, isBinary }: Column): Given | null {
  const keepsBlanks = type === 'C' && !expression.source?.field.kind.isPlainText;
  const value = keepsBlanks ? expression.value() : keyOf(expression);
  return value === null ? null : { type, value, decimals, isBinary };
}

/** Tells whether a field has a blank that SQL reads as NULL. A blank is written to FoxPro's double as zero. */
export function hasBlank({ type, reader, kind: { valueType } }: Field): boolean {
  return (reader.isBlank !== undefined && !'B8Z'.includes(type)) || valueType === 'D' || valueType === 'T';
}

function converted(given: Given, field: Field, { codePage }: Table): Storable {
  const { type, value } = given;
  const { valueType, isBinary, hasAnyDecimals } = field.kind;
  if (typeof value === 'string') {
    if (isBinary) return given.isBinary ? value : encodedText(value, codePage).toString('latin1');
    return storableOf(value, valueType, DEFAULT_RULES);
  }
  const tidy = typeof value === 'number' && type === 'N' && !hasAnyDecimals ? withoutNoise(value) : value;
  if (type === valueType) return tidy;
  if (valueType === 'C')
    return isDecimal(tidy) ? decimalText(tidy) : (cellOf(tidy, { ...given, name: '' }) ?? BLANK);
  if (type === 'D' && valueType === 'T') return value === BLANK_DATE ? BLANK : Number(value) * SECONDS_A_DAY;
  if (type === 'T' && valueType === 'D') {
    if (Number(value) % SECONDS_A_DAY === 0) return dayOf(Number(value));
    throw new UserError(
      'The field holds a date, so the time of day would be lost. CAST it to DATE if that is meant.',
    );
  }
  if (type === 'L' && valueType === 'N') return Number(value);
  const digit = type === 'N' && valueType === 'L' ? cellOf(value, { name: '', type }) : undefined;
  if (digit === '0' || digit === '1') return digit === '1';
  throw new UserError(
    `The field holds ${TYPE_NAMES[valueType]}, but the value is ${TYPE_NAMES[type]}.`,
    'mixedTypes',
  );
}

/**
 * Converts a value for a field, or throws if it will not do. Outside FoxPro's SQL, NULL becomes a blank in a field that
 * has no NULL of its own. In a Visual FoxPro table, which could have given the field one, only a blank that reads as NULL
 * will do.
 */
export function storedValue(given: Given | null, field: Field, table: Table, isFoxPro: boolean): Storable {
  if (given) return converted(given, field, table);
  if (field.isNull || isFoxPro) return null;
  return hasBlank(field) || !table.header.dialect.isVisualFoxPro ? BLANK : null;
}
