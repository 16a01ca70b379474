import { sortableDate } from '../../base/calendar.ts';
import { compileExpression, type Expression } from '../compile.ts';
import type { Scope } from '../scope.ts';
import { parse } from '../syntax/parser.ts';
import { textLiteral } from '../syntax/print-tree.ts';
import { PRECEDENCE, precedenceOf } from '../syntax/tree.ts';
import { lower, upper } from '../values/text.ts';
import { denies } from './comparisons.ts';
import { spelledText } from './literal.ts';
import type { Term } from './read-term.ts';

function asOperand(text: string): string {
  return precedenceOf(parse(text)) <= PRECEDENCE['='] ? `(${text})` : text;
}

function isWholeDate({ text, type, value }: Expression): boolean {
  return type === 'D' && parse(text).kind === 'date' && value() !== 0;
}

/**
 * Returns both sides of a date comparison written through DTOS, the one spelling that every xBase program
 * reads alike under every DATE setting. It also makes a date-time match all through the day that is named.
 */
function throughDtos(left: Expression, values: readonly Expression[]): string[] | undefined {
  const areDates = values.length > 0 && values.every(({ type }) => type === 'D');
  if (!areDates || !(left.type === 'T' || values.some(isWholeDate))) return undefined;
  return [left, ...values].map((side) =>
    isWholeDate(side) ? `"${sortableDate(Number(side.value()))}"` : `DTOS(${side.text})`,
  );
}

/**
 * Pads the left side to the value's width. Text never matches a longer right side, even one that is longer
 * only by its padding.
 */
function widened(left: Expression, value: Expression | undefined): string {
  const width = value?.width ?? 0;
  return width > (left.width ?? 0) ? `PADR(${left.text}, ${width})` : left.text;
}

/** Returns the xBase text of one line. Throws if a side is not a valid expression. */
export function writeTerm(
  { left: leftText, comparison, values: valueTexts, keepsNull }: Term,
  scope: Scope,
): string {
  const left = compileExpression(leftText, scope);
  const values = valueTexts.map((text) => compileExpression(text, scope));
  const plainSides = [comparison.needsEqualWidths ? widened(left, values[0]) : leftText, ...valueTexts];
  const [subject = '', ...others] = (throughDtos(left, values) ?? plainSides).map(asOperand);
  const isValueConstant = valueTexts.every((text) => spelledText(parse(text)) !== undefined);
  const template =
    comparison.templates[
      comparison.pick?.({ type: left.type, isNullable: left.readsNullable, isValueConstant }) ?? 0
    ]!;
  const first = comparison.values === 'list' ? others.join(', ') : others[0];
  const test = template.replace(
    /\b[LVKW]\b/g,
    (placeholder) => (placeholder === 'L' ? subject : placeholder === 'W' ? others[1] : first) ?? '',
  );
  return keepsNull && left.readsNullable && denies(comparison) ? `(ISNULL(${leftText}) .OR. ${test})` : test;
}

function insideUpper(text: string): string | undefined {
  const tree = parse(text);
  const inner = tree.kind === 'call' && tree.name === 'UPPER' ? tree.args[0] : undefined;
  return inner && text.slice(inner.at, inner.end);
}

/** True if a term ignores letter case, which it does by having UPPER around its left side. */
export function ignoresCase(term: Term): boolean {
  return insideUpper(term.left) !== undefined;
}

/**
 * Puts constant text in the letter case of a left side that is UPPER(x) or LOWER(x), so that it can match.
 */
export function inCaseOfLeft(term: Term): Term {
  const left = parse(term.left);
  if (left.kind !== 'call' || (left.name !== 'LOWER' && left.name !== 'UPPER')) return term;
  const recase = left.name === 'LOWER' ? lower : upper;
  const recased = (value: string): string => {
    const text = spelledText(parse(value));
    return text === undefined ? value : textLiteral(recase(text));
  };
  return { ...term, values: term.values.map(recased) };
}

/** Gives an expression for a value's text in capitals. Constant text stays constant. */
export function valueInCapitals(value: string): string {
  const text = spelledText(parse(value));
  return text === undefined ? `UPPER(${insideUpper(value) ?? value})` : textLiteral(upper(text));
}

/** Returns the same test with letter case ignored on both sides, or heeded again if it was ignored. */
export function withCaseSwitched(term: Term): Term {
  if (ignoresCase(term))
    return {
      ...term,
      left: insideUpper(term.left)!,
      values: term.values.map((value) => insideUpper(value) ?? value),
    };
  return { ...term, left: `UPPER(${term.left})`, values: term.values.map(valueInCapitals) };
}
