import { decimalText } from '../data/decimal.ts';
import type { ValueType } from '../data/value.ts';
import { compileExpression } from '../query/compile.ts';
import { comparisonNamed } from '../query/conditions/comparisons.ts';
import { literalOf } from '../query/conditions/literal.ts';
import { writeTerm } from '../query/conditions/write-term.ts';
import type { Scope } from '../query/scope.ts';
import { isDecimal, type Key } from './keys.ts';

export function literalOfKey(type: ValueType, key: Key): string {
  return isDecimal(key) ? decimalText(key) : literalOf(type, key);
}

/** A condition for the rows in which `left` has this value, or for all the others, those with NULL included. */
export function sameValueTest(left: string, key: Key, isSame: boolean, scope: Scope): string {
  const { type, readsNullable } = compileExpression(left, scope);
  const write = (label: string): string =>
    writeTerm(
      { left, comparison: comparisonNamed(label), values: type === 'L' ? [] : [literalOfKey(type, key)] },
      scope,
    );
  const test =
    key === null
      ? `ISNULL(${left})`
      : write(type === 'L' ? (key ? 'is true' : 'is false') : type === 'C' ? 'exactly matches' : 'matches');
  if (isSame) return test;
  if (key === null) return `.NOT. ${test}`;
  if (readsNullable) return `.NOT. NVL(${test}, .F.)`;
  return type === 'C'
    ? `.NOT. ${test}`
    : write(type === 'L' ? (key ? 'is false' : 'is true') : 'does not match');
}
