// This file converts what is typed on the query editor's value line to an expression of the expected type.
import { BLANK_DATE, calendarDate, clockTime, dayOf } from '../../base/calendar.ts';
import { attempt, ifPossible, UserError } from '../../base/user-error.ts';
import { TYPE_NAMES, type ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import { compileExpression, type Expression } from '../compile.ts';
import { reasonOf } from '../expression-error.ts';
import type { Scope } from '../scope.ts';
import { parse } from '../syntax/parser.ts';
import { printTree } from '../syntax/print-tree.ts';
import { dateText, dateTimeText, DAY_NAMES, dayOfWeek, MONTH_NAMES } from '../values/dates.ts';
import { spelledText } from './literal.ts';
import { daysOf, periodOf, type PeriodEnd } from './periods.ts';
import { plainValue, typingAdvice } from './plain-value.ts';

/** One way to understand a typed value, such as a field name or plain text. */
export interface ValueReading {
  readonly expression: string;
  /** Says how the value was read, in words that follow "Read as". */
  readonly meaning: string;
}

function inWords(date: number): string {
  const { year, month, day } = calendarDate(date);
  return `${DAY_NAMES[dayOfWeek(date) - 1]} ${day} ${MONTH_NAMES[month - 1]} ${year}`;
}

function meaningOf({ text, type, source, value }: Expression): string {
  const tree = parse(text);
  if (source) return `the field ${text}`;
  if (spelledText(tree) !== undefined) return `the text ${text}`;
  if (tree.kind === 'date' && value() !== BLANK_DATE) {
    const moment = Number(value());
    return type === 'D' ? inWords(moment) : `${inWords(dayOf(moment))} at ${clockTime(moment)}`;
  }
  return /^-?[\d.]+$/.test(text) ? `the number ${text}` : `the expression ${text}`;
}

function isMoment(type: ValueType): boolean {
  return type === 'D' || type === 'T';
}

/** Compiles what was typed as an expression of a fitting type, or returns the reason why it is not one. */
function asExpression(typed: string, type: ValueType, scope: Scope): Expression | UserError {
  return attempt(() => {
    const complaints: string[] = [];
    const expression = compileExpression(typed, {
      ...scope,
      warn: (complaint) => complaints.push(complaint),
    });
    if (complaints[0]) throw new UserError(complaints[0]);
    if (expression.type !== type && !(isMoment(expression.type) && isMoment(type))) {
      throw new UserError(`${excerpt(typed)} is ${TYPE_NAMES[expression.type]}.`);
    }
    return expression;
  });
}

/** Respells a field's name as its table has it, whatever letter case was typed. */
function respelt(expression: Expression): Expression {
  const tree = parse(expression.text);
  const field = expression.source?.field;
  const isShortName = tree.kind === 'name' && tree.name.toUpperCase() === field?.name.toUpperCase();
  return isShortName ? { ...expression, text: printTree({ ...tree, name: field.name }) } : expression;
}

/**
 * Lists the ways to read what was typed, with the likelier first. A valid expression of the right type comes
 * before plain text. Throws if there is no way.
 */
export function readingsOf(input: string, type: ValueType, scope: Scope): ValueReading[] {
  const typed = input.trim();
  const advice = typingAdvice(type, scope.rules);
  if (isMoment(type) && periodOf(typed))
    throw new UserError(
      `${excerpt(typed)} is a period, but a single date is needed here. For several periods, add a line for each.`,
      'mixedTypes',
    );
  if (typed === '') throw new UserError(`Type ${advice}.`);
  const plainText = plainValue(typed, type, scope.rules);
  const plain = plainText === undefined ? undefined : compileExpression(plainText, scope);
  const expression = asExpression(typed, type, scope);
  if (expression instanceof UserError && !plain) {
    const cause = /[a-z]/i.test(typed)
      ? reasonOf(expression).replace(/ If (it|this) is text.*/, '')
      : `${excerpt(typed)} is not ${TYPE_NAMES[type]}.`;
    throw new UserError(`${cause} Type ${advice}.`);
  }
  // `$12.50` is a valid expression too, but there is only one thing that it can mean.
  const isSame = expression instanceof UserError || (type !== 'C' && plain && !expression.source);
  const found = [...(isSame ? [] : [respelt(expression)]), ...(plain ? [plain] : [])];
  return found.map((one) => ({ expression: one.text, meaning: meaningOf(one) }));
}

/** Reads what was typed as a period of days, and gives the days that `end` asks for. */
export function periodReadingOf(
  input: string,
  end: PeriodEnd,
  scope: Scope,
): { expressions: string[]; meaning: string } | undefined {
  const period = periodOf(input);
  if (!period) return undefined;
  const expressions = daysOf(period, end);
  const days = expressions.map((text) => inWords(Number(compileExpression(text, scope).value())));
  const which = end === 'both' ? '' : `its ${end} day, `;
  const note = period.first.includes('DATE()') ? '. It moves on with the calendar' : '';
  return { expressions, meaning: `${which}${days.join(' to ')}${note}` };
}

/** Splits at commas and semicolons outside quotes and parentheses. In numbers, a comma must have a blank after it. */
function itemsOf(input: string, type: ValueType): string[] {
  const item = /\s*((?:"[^"]*"|^'[^']*'|\([^)]*\)|[^,;])+)/g;
  const numberItem = /\s*((?:\([^)]*\)|,(?=\d{3}(?!\d))|[^,;])+)/g;
  const items = Array.from(input.matchAll(type === 'N' ? numberItem : item), (match) =>
    match[1]!.trim(),
  ).filter(Boolean);
  if (type === 'N' && items.length === 1 && items[0]!.includes(',') && !/[$€£¥(]/.test(input)) {
    throw new UserError(
      `${excerpt(input)} could be one number or several. Put a blank after each comma that divides the list.`,
    );
  }
  return items.length > 0 ? items : [''];
}

/**
 * Lists the ways to read a typed list. The first takes each item in its likelier way. If any item can be read
 * in two ways, a second takes them all as plain values.
 */
export function listReadingsOf(
  input: string,
  type: ValueType,
  scope: Scope,
): { expressions: string[]; meaning: string }[] {
  const each = itemsOf(input, type).map((item) => readingsOf(item, type, scope));
  const ways = [
    each.map((readings) => readings[0]!),
    ...(each.some(({ length }) => length > 1) ? [each.map((readings) => readings.at(-1)!)] : []),
  ];
  return ways.map((way) => {
    const expressions = way.map(({ expression }) => expression);
    return {
      expressions,
      meaning: `the list ${expressions.map((one) => shownValue(one, scope)).join(', ')}`,
    };
  });
}

/**
 * Returns a value as the editor shows it: dates and numbers in the user's style, and all else as it is
 * written.
 */
export function shownValue(expression: string, scope: Scope): string {
  if (/^-?[\d.]+$/.test(expression)) return expression.replace('.', scope.rules.point);
  const compiled = expression.startsWith('{^') && ifPossible(() => compileExpression(expression, scope));
  if (!compiled || parse(expression).kind !== 'date') return expression;
  const write = compiled.type === 'D' ? dateText : dateTimeText;
  return write(Number(compiled.value()), { ...scope.rules, century: true });
}

/**
 * Returns what to put on the value line so that Enter gives the same expression again. Text loses its quotes
 * where that is safe.
 */
export function retypedValue(expression: string, type: ValueType, scope: Scope): string {
  const tree = ifPossible(() => parse(expression));
  const bare = (tree && spelledText(tree)) ?? shownValue(expression, scope);
  return ifPossible(() => readingsOf(bare, type, scope))?.[0]?.expression === expression ? bare : expression;
}
