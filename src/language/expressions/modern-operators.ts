// The later dBASE differs from FoxPro in two ways: NULL is a value like any other, and + joins text to anything.
import type { Rules } from '../../query/rules.ts';
import type { Checking } from '../../query/scope.ts';
import type { BinaryOperator, Chain, EagerOperator } from '../../query/syntax/tree.ts';
import type { Typed, TypedCall } from '../../query/typed.ts';
import { joined } from '../../query/values/text.ts';
import { datumOf, plainText, type Datum } from '../values/datum.ts';
import { computed } from './nodes.ts';

type Special = (a: Datum, b: Datum, rules: Rules) => Datum | undefined;

function hasNoPlainValue(datum: Datum): boolean {
  return datum === null || (datum.type === 'O' && !datum.plain);
}

const sameness =
  (wanted: boolean): Special =>
  (a, b) =>
    hasNoPlainValue(a) || hasNoPlainValue(b) ? datumOf((a === b) === wanted) : undefined;

const SPECIALS: Readonly<Partial<Record<BinaryOperator, Special>>> = {
  '=': sameness(true),
  '==': sameness(true),
  '<>': sameness(false),
  '+': (a, b, rules) =>
    (a?.type === 'C') !== (b?.type === 'C')
      ? datumOf(joined(plainText(a, rules), plainText(b, rules)))
      : undefined,
};

/** Stands for an operand whose type is not known, so that the checker gives the usual operator for any types. */
const ANYTHING = computed(() => null);

/** Checks a chain of operators by the later dBASE's rules. Gives undefined if those rules do not bear on it. */
export function modernChain(chain: Chain, checking: Checking): Typed | undefined {
  if (!chain.links.some(({ operator }) => operator in SPECIALS)) return undefined;
  const { rules } = checking.scope;
  return chain.links.reduce((left, { operator, operand, at }) => {
    const right = checking.check(operand);
    const special = SPECIALS[operator];
    const binary = (a: Typed, b: Typed): Typed => checking.binary(operator as EagerOperator, a, b, at);
    if (!special) return binary(left, right);
    const { type, run } = binary(ANYTHING, ANYTHING) as TypedCall;
    const usual = run as (a: Datum, b: Datum) => Datum | boolean;
    return computed(
      (a: Datum, b: Datum) =>
        special(a, b, rules) ?? (type === 'L' ? datumOf(usual(a, b)) : (usual(a, b) as Datum)),
      [left, right],
    );
  }, checking.check(chain.first));
}
