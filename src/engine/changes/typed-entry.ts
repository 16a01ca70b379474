// This file converts field values from the text that people type, and from JSON.
import { composed } from '../../base/accents.ts';
import { dayOf, now, SECONDS_A_DAY } from '../../base/calendar.ts';
import { parseDecimal } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES, type Value, type ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import { BLANK, type Field, type Storable } from '../../data/field.ts';
import { plainValue, typingAdvice } from '../../query/conditions/plain-value.ts';
import { DEFAULT_RULES, type Rules } from '../../query/rules.ts';
import { parseDateLiteral } from '../../query/values/dates.ts';

/**
 * Converts typed text to a value of a type. The text is never read as an expression, and empty text makes the
 * field blank.
 */
export function storableOf(typed: string, valueType: ValueType, rules: Rules): Exclude<Storable, Buffer> {
  if (valueType === 'C') return composed(typed);
  if (typed.trim() === '') return BLANK;
  const literal = plainValue(typed, valueType, rules);
  if (literal === undefined)
    throw new UserError(
      `"${excerpt(typed.trim())}" will not do here. Type ${typingAdvice(valueType, rules)}.`,
    );
  if (valueType === 'N') return parseDecimal(literal)!;
  if (valueType === 'L') return literal === '.T.';
  const { type, value } =
    literal === 'DATE()'
      ? { type: 'D', value: dayOf(now()) }
      : parseDateLiteral(literal.slice(1, -1), rules)!;
  return type === valueType ? value : value * SECONDS_A_DAY;
}

/**
 * Converts a value as JSON output spells it: dates in ISO form, binary in base64, and long numbers as text.
 */
export function storableOfJson(value: Value, field: Field): Storable {
  const { valueType, isBinary } = field.kind;
  if (value === null) return field.isNull ? null : BLANK;
  if (typeof value === 'string' && isBinary) return Buffer.from(value, 'base64').toString('latin1');
  if (typeof value === 'string' && valueType === 'C') return composed(value);
  if (typeof value === 'string' && (valueType === 'N' ? /^-?[\d.]+$/ : /^\d{4}-/).test(value))
    return storableOf(value, valueType, DEFAULT_RULES);
  if (valueType === 'N' ? Number.isFinite(value) : valueType === 'L' && typeof value === 'boolean')
    return value;
  const form = valueType === 'D' || valueType === 'T' ? ', as text such as 2024-12-31' : '';
  throw new UserError(`${excerpt(String(value))} will not do here. Give ${TYPE_NAMES[valueType]}${form}.`);
}
