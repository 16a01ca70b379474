// Values on their way out, to a file or a screen.
import { BLANK_DATE, isoDate, isoDateTime } from '../../base/calendar.ts';
import {
  decimalText,
  LARGE_NUMBER,
  numberText,
  parseDecimal,
  tidied,
  withoutNoise,
} from '../../base/decimal.ts';
import { trimBlanks, type ValueType } from '../../base/value.ts';
import { withoutRepeats } from '../../data/build-fields.ts';
import type { Field } from '../../data/field.ts';
import { ResultTable, type ResultColumn } from '../../data/result-table.ts';
import { compileExpression, fieldExpression, type Expression } from '../../query/compile.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Rules } from '../../query/rules.ts';
import type { Scope } from '../../query/scope.ts';
import { named } from '../../query/syntax/named.ts';
import { dateText, dateTimeText, leadingDate, parseDateTime } from '../../query/values/dates.ts';
import { fixedText } from '../../query/values/numbers.ts';
import { outputName } from '../field-names.ts';
import { isDecimal, type Key } from '../keys/keys.ts';

/**
 * A value in its one spelling for output: text without trailing blanks, a number's every digit, ISO dates,
 * `true` or `false`, and base64 for binary. NULL and blank numbers, dates and logicals are `null`.
 */
export type Cell = string | null;

const MONEY_DECIMALS = 4;

/** The name and the type of a column. */
export interface Heading {
  readonly name: string;
  readonly type: ValueType;
  readonly isBinary?: boolean | undefined;
  /** This is undefined for numbers, such as quotients, that can have any number of decimals. */
  readonly decimals?: number | undefined;
}

/** A column whose `cell` reads the row that its scope's cursor stands on. */
export interface Column extends Heading {
  readonly expression: Expression;
  readonly cell: () => Cell;
  /** This is set if the column was listed as `EXPR AS NAME`, and holds all of that text. */
  readonly listedAs?: string | undefined;
}

/** Gives the spelling of a value for output. */
export function cellOf(value: Key, { type, decimals = 0, isBinary }: Heading): Cell {
  if (value === null) return null;
  if (isDecimal(value)) return decimalText(tidied(value, decimals));
  if (typeof value === 'string')
    return isBinary ? Buffer.from(value, 'latin1').toString('base64') : trimBlanks(value);
  if (typeof value === 'boolean') return String(value);
  if (type === 'N') return numberText(value, decimals);
  return value === BLANK_DATE ? null : type === 'D' ? isoDate(value) : isoDateTime(value);
}

/** Gives an expression's heading, which is the field's name if it is a field, and otherwise its text. */
export function headingOf({ source, text, type, decimals }: Expression): Heading {
  const isLongName =
    source?.field.longName !== undefined && text.toUpperCase().endsWith(source.field.longName.toUpperCase());
  return {
    name:
      (isLongName ? source.field.longName : source && outputName(source.area.table, source.field)) ?? text,
    type,
    decimals,
    isBinary: source?.field.kind.isBinary,
  };
}

/** Describes the column of a result table that is to hold an expression's values. */
export function resultColumnOf(expression: Expression): ResultColumn {
  const { width, exact, isAlwaysNull, source } = expression;
  const usualLength = source?.field.kind.isPlainText ? source.field.length : undefined;
  return { ...headingOf(expression), width, usualLength, isExact: exact !== undefined, isAlwaysNull };
}

/** Gives the column that shows an expression. */
export function columnOf(expression: Expression): Column {
  const { source, value, exact } = expression;
  const heading = headingOf(expression);
  const isBlank = source?.field.reader.isBlank;
  // A double keeps every digit of a small number in such a field.
  const hasFewDecimals = source !== undefined && (heading.decimals ?? Infinity) <= MONEY_DECIMALS;
  const cell = (): Cell => {
    const found = value();
    if (found === null || expression.isBlank?.() || (source && isBlank?.(source.area.locate()))) return null;
    const isCalculated = !source && typeof found === 'number';
    const isSmall = hasFewDecimals && typeof found === 'number' && Math.abs(found) < LARGE_NUMBER;
    return cellOf(isSmall ? found : (exact?.() ?? (isCalculated ? withoutNoise(found) : found)), heading);
  };
  return { ...heading, expression, cell };
}

/** Gives the field of a table's file that a column shows. The columns of a query's result have no fixed size, and give undefined. */
export function storedFieldOf({ expression: { source } }: Column): Field | undefined {
  return source?.area.table instanceof ResultTable ? undefined : source?.field;
}

/** Gives the column that shows a field. */
export function fieldColumn(area: AreaAccess, field: Field): Column {
  return columnOf(fieldExpression(area, field));
}

/** Gives repeated names a suffix. */
export function namedApart<T extends Heading>(headings: readonly T[]): T[] {
  const names = withoutRepeats(headings.map(({ name }) => name));
  return headings.map((heading, index) => ({ ...heading, name: names[index]! }));
}

function listedColumn(typed: string, scope: Scope): Column {
  const { text, name } = named(typed);
  const column = columnOf(compileExpression(text, scope));
  return name === undefined ? column : { ...column, name, listedAs: typed };
}

/** Gives a column for each expression, which AS NAME may follow, or with none, for each field of the current area. */
export function columnsOf(
  scope: Scope & { readonly current: AreaAccess },
  expressions?: readonly string[],
): Column[] {
  const { current } = scope;
  return (
    expressions?.map((text) => listedColumn(text, scope)) ??
    current.table.fields.map((field) => fieldColumn(current, field))
  );
}

/** Gives a cell as text for people to read, under their DATE, CENTURY and DECIMALS settings. */
export function shownCell(cell: Cell, { type, decimals, isBinary }: Heading, rules: Rules): string {
  if (cell === null || cell === '') return '';
  if (isBinary) {
    const length = Buffer.byteLength(cell, 'base64');
    return length > 12
      ? `(${length} bytes)`
      : `0h${Buffer.from(cell, 'base64').toString('hex').toUpperCase()}`;
  }
  if (type === 'N' && decimals !== undefined && rules.point === '.') return cell;
  if (type === 'N')
    return (decimals === undefined ? fixedText(parseDecimal(cell)!, rules.decimals) : cell).replace(
      '.',
      rules.point,
    );
  if (type === 'L') return cell === 'true' ? 'Y' : 'N';
  if (type === 'D') return dateText(leadingDate(cell, rules).date, rules);
  return type === 'T' ? dateTimeText(parseDateTime(cell, rules), rules) : cell;
}
