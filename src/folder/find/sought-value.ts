// This file says what it means for a field to hold the value that the user typed.
import { composed } from '../../base/accents.ts';
import { dayOf } from '../../base/calendar.ts';
import {
  compareDecimals,
  decimalNumber,
  decimalText,
  parseDecimal,
  withoutNoise,
  type Decimal,
} from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import type { Field, RecordBytes } from '../../data/field.ts';
import { compileExpression } from '../../query/compile.ts';
import { plainValue } from '../../query/conditions/plain-value.ts';
import type { Rules } from '../../query/rules.ts';
import { scopeWithoutTables } from '../../query/scope.ts';
import { literalOf } from '../../query/syntax/print-tree.ts';
import { upper } from '../../query/values/text.ts';
import { textCell, type TypedCell } from '../typed-cell.ts';

/** Tells whether one field of a record holds the value. */
export type FieldTest = (record: RecordBytes) => boolean;

/** An excerpt of a long text has this many characters before the match, and this many after it. */
const CONTEXT = { before: 15, after: 60 };

function numberTest({ reader, isNull }: Field, exact: Decimal): FieldTest {
  const sought = decimalNumber(exact);
  const tolerance = Math.abs(sought) * 1e-12;
  return (record) => {
    const value = reader.value(record) as number | null;
    if (value === null || Math.abs(value - sought) > tolerance) return false;
    if (isNull?.(record) || reader.isBlank?.(record)) return false;
    if (reader.exact) return compareDecimals(reader.exact(record), exact) === 0;
    return value === sought || withoutNoise(value) === sought;
  };
}

/** What the user typed, read as text, and also as a number or a date if it can be one. */
export class SoughtValue {
  /** This is the text in capitals. */
  readonly text: string;
  private readonly number: Decimal | undefined;
  private readonly moment: { readonly value: number; readonly hasTime: boolean } | undefined;

  constructor(typed: string, rules: Rules) {
    if (typed.trim() === '') throw new UserError('Type the text or the number to look for.');
    this.text = upper(composed(typed.trim()));
    const number = plainValue(typed, 'N', rules);
    this.number = number === undefined ? undefined : parseDecimal(number);
    const literal = /\d/.test(typed) ? plainValue(typed, 'T', rules) : undefined;
    const moment = literal === undefined ? undefined : compileExpression(literal, scopeWithoutTables(rules));
    this.moment = moment && { value: Number(moment.value()), hasTime: moment.type === 'T' };
  }

  /** Gives the test for a field, or undefined if a field of its type cannot hold the value. */
  testFor(field: Field): FieldTest | undefined {
    const { text, number, moment } = this;
    const { kind, reader } = field;
    if (kind.valueType === 'N') return number && numberTest(field, number);
    if (kind.valueType === 'L' || kind.isBinary) return undefined;
    if (kind.valueType === 'C')
      return (record) => upper((reader.value(record) as string | null) ?? '').includes(text);
    if (!moment || (moment.hasTime && kind.valueType === 'D')) return undefined;
    if (moment.hasTime || kind.valueType === 'D') return (record) => reader.value(record) === moment.value;
    return (record) => dayOf(Number(reader.value(record))) === moment.value;
  }

  /** Gives a condition that holds whenever the field's test does, if the engine can evaluate one faster than that test. */
  conditionFor({ name, kind, reader }: Field): string | undefined {
    const { number, moment } = this;
    if (number && reader.units) return `${name} = ${decimalText(number)}`;
    return moment && kind.valueType === 'D' ? `${name} = ${literalOf('D', moment.value)}` : undefined;
  }

  /** Cuts a long text down to the part around the match, and puts it on one line. Other values stay as they are. */
  shortened(value: TypedCell): TypedCell {
    const { cell: whole, heading } = value;
    if (whole === null || heading.type !== 'C') return value;
    const at = upper(whole).indexOf(this.text);
    const isShort = whole.length <= CONTEXT.after;
    const from = isShort ? 0 : Math.max(0, at - CONTEXT.before);
    const to = at + this.text.length + CONTEXT.after;
    return textCell(
      `${from > 0 ? '…' : ''}${whole.slice(from, to).replace(/\s+/g, ' ')}${to < whole.length ? '…' : ''}`,
    );
  }
}
