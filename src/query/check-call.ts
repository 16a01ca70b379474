// This file type-checks one use of an operator or function, whose arguments are checked already.
import { DOUBLE_DIGITS } from '../base/decimal.ts';
import { attempt, UserError } from '../base/user-error.ts';
import type { Value, ValueType } from '../base/value.ts';
import type { CallContext, Callee } from './callee.ts';
import { lateCall } from './late-call.ts';
import { conversionOf, matchOverloads, resultType, type OverloadMatch } from './match-overload.ts';
import type { Scope } from './scope.ts';
import { applied, constant, tagged, type RunValue, type Typed, type TypedCall } from './typed.ts';

/** Longer text is not folded into a constant, so that many such constants cannot fill the memory. */
const LONGEST_FOLDED_TEXT = 65_536;
const MONEY_DECIMALS = 4;

/** Wraps a field so that the user is warned if it holds more than the 15 digits that arithmetic keeps. */
function withDigitWarning(arg: Typed, scope: Scope): Typed {
  if (!arg.exact || (arg.kind !== 'field' && (arg.kind === 'constant' || !scope.sql))) return arg;
  // The decimals of money count among the digits. Those of a measurement, which can be many more, do not.
  const { decimals = 0 } = arg;
  const largest = 10 ** (DOUBLE_DIGITS - (scope.sql && decimals <= MONEY_DECIMALS ? decimals : 0));
  const label = arg.kind === 'field' ? arg.field.label : 'A calculation';
  let isTold = false;
  const watch = (value: number): number => {
    if (!isTold && Math.abs(value) >= largest) {
      isTold = true;
      scope.warn(
        `${label} holds numbers of more than ${DOUBLE_DIGITS} digits. Calculations round them; comparisons, SUM and STR do not.`,
      );
    }
    return value;
  };
  return { ...applied('N', watch, arg), decimals: arg.decimals, isCurrency: arg.isCurrency };
}

function adapted(arg: Typed, wanted: ValueType | 'A'): Typed {
  if (wanted === 'A') return tagged(arg);
  const conversion = conversionOf(arg.type, wanted);
  return conversion ? folded(applied(wanted, conversion, arg)) : arg;
}

function constantValue(node: Typed): { value: RunValue } | undefined {
  if (node.kind === 'constant') return node;
  const isTagging = node.kind === 'call' && node.name === '' && node.args[0]?.kind === 'constant';
  return isTagging ? resultOf(node) : undefined;
}

/**
 * Evaluates a call whose arguments are all constant. A call that fails is left for run time, since it may
 * stand in a branch that is never taken.
 */
function resultOf({ run, args, takesNull }: TypedCall): { value: RunValue } | undefined {
  const values = args.map(constantValue);
  if (values.includes(undefined)) return undefined;
  const given = values.map((one) => one!.value);
  const value = !takesNull && given.includes(null) ? null : attempt(() => run(...(given as never[])));
  return value instanceof UserError ? undefined : { value };
}

function folded(call: TypedCall): Typed {
  const result = call.type === 'varies' ? undefined : resultOf(call);
  if (!result || (typeof result.value === 'string' && result.value.length > LONGEST_FOLDED_TEXT)) return call;
  const { decimals, exact, isCurrency } = call;
  return constant(call.type, result.value as Value, { decimals, exact, isCurrency });
}

function knownCall(name: string, match: OverloadMatch, given: readonly Typed[], context: CallContext): Typed {
  const { overload, generic, wanted } = match;
  const watched = overload.keepsDigits ? given : given.map((arg) => withDigitWarning(arg, context.scope));
  const call: TypedCall = {
    kind: 'call',
    name,
    type: resultType(match),
    run: overload.bind!({ ...context, args: given, generic }),
    args: watched.map((arg, index) => adapted(arg, wanted[index]!)),
    takesNull: overload.takesNull,
    reads: overload.isVolatile && 'anything',
    nullable: given.some((arg) => arg.nullable),
    ...overload.facts?.(given),
  };
  const dependsOnLiveSettings = context.scope.program?.isLive && /^\w/.test(name);
  return overload.isVolatile || dependsOnLiveSettings ? call : folded(call);
}

/**
 * Chooses the overload that fits the arguments, and returns the typed call, or its value if that is constant.
 * Throws if no overload fits.
 */
export function checkCall(callee: Callee, args: readonly Typed[], context: CallContext): Typed {
  const types = args.map((arg) => arg.type);
  const matches = matchOverloads(callee.overloads, types);
  const [first] = matches;
  if (!first) throw callee.mismatch(types);
  const isLate = types.some((type, index) => type === 'varies' && first.wanted[index] !== 'A');
  if (isLate) return lateCall(callee, matches, args, context);
  // NULL fits every overload, so with it the result may have no single type.
  const isOpen =
    types.includes('null') && !first.overload.takesNull && new Set(matches.map(resultType)).size > 1;
  return isOpen ? constant('null', null) : knownCall(callee.name, first, args, context);
}
