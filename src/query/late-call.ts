// A late call has an argument whose type is known only at run time. Its overload is chosen then, in the same
// way as the type checker would choose it.
import type { Value, ValueType } from '../base/value.ts';
import type { CallContext, Callee } from './callee.ts';
import { conversionOf, matchOverloads, resultType, type OverloadMatch } from './match-overload.ts';
import type { Opaque, Tagged } from './operands.ts';
import { tagged, type RunValue, type StaticType, type Typed, type TypedCall } from './typed.ts';

type Given = Tagged | Opaque | null;

/** The chosen overload, which is reused for as long as the arguments stay of the same kind. */
interface Choice {
  readonly kinds: readonly Given[];
  readonly run: (values: readonly Given[]) => RunValue;
}

const TAKES_OPAQUE = ['=', '==', '<>', 'EMPTY', 'ISNULL', 'ISBLANK', 'NVL', 'EVL', 'INLIST'];

function isSameKind(a: Given, b: Given): boolean {
  if (a === null || b === null) return a === b;
  if (a.type !== 'N' || b.type !== 'N') return a.type === b.type;
  return a.decimals === b.decimals && a.isCurrency === b.isCurrency;
}

function fits({ kinds }: Choice, values: readonly Given[]): boolean {
  for (let index = 0; index < values.length; index++)
    if (!isSameKind(kinds[index]!, values[index]!)) return false;
  return true;
}

function untagger(value: Given, wanted: ValueType | 'A'): (value: Given) => unknown {
  if (value === null || wanted === 'A') return (same) => same;
  const conversion = value.type === 'O' ? undefined : conversionOf(value.type, wanted);
  return conversion ? (one) => conversion(one!.value as number) : (one) => one!.value;
}

function choose(
  callee: Callee,
  call: Pick<TypedCall, 'type' | 'args'>,
  kinds: readonly Given[],
  context: CallContext,
): Choice {
  const types = kinds.map((value) => value?.type ?? 'null') as StaticType[];
  const [match] = matchOverloads(callee.overloads, types);
  if (!match || (kinds.some((value) => value?.type === 'O') && !TAKES_OPAQUE.includes(callee.name)))
    throw callee.mismatch(types);
  const { overload, generic, wanted } = match;
  if (!overload.takesNull && kinds.includes(null)) return { kinds, run: () => null };
  const args = call.args.map((arg, index): Typed => {
    const kind = kinds[index] as Tagged | null;
    return arg.type === 'varies' ? { ...arg, decimals: kind?.decimals, isCurrency: kind?.isCurrency } : arg;
  });
  const runner = overload.bind!({ ...context, args, generic }) as (...values: unknown[]) => RunValue;
  const steps = kinds.map((value, index) => untagger(value, wanted[index]!));
  const [first, second] = steps;
  // Operators are most of what programs do, so a call with two arguments avoids making an array.
  const plain = (values: readonly Given[]): RunValue =>
    steps.length === 2
      ? runner(first!(values[0]!), second!(values[1]!))
      : runner(...steps.map((step, index) => step(values[index]!)));
  const type = resultType(match);
  if (call.type !== 'varies' || type === 'varies' || type === 'null') return { kinds, run: plain };
  const { decimals, columns, isCurrency } = overload.facts?.(args) ?? {};
  const run = (values: readonly Given[]): RunValue => {
    const value = plain(values) as Value | object;
    if (typeof value === 'object') return value as Opaque | null;
    const result = { type, value, decimals, columns, exact: undefined };
    return isCurrency ? { ...result, isCurrency } : result;
  };
  return { kinds, run };
}

/**
 * Returns a call that chooses its overload at run time. `matches` are the overloads that may turn out to fit.
 */
export function lateCall(
  callee: Callee,
  matches: readonly OverloadMatch[],
  args: readonly Typed[],
  context: CallContext,
): TypedCall {
  const results = new Set(
    matches.map((match) => (match.overload.gives === 'X' ? 'varies' : resultType(match))),
  );
  // A program prints a number with the decimals of its operands, which only a `Tagged` result can carry.
  const keepsTag = results.size > 1 || (results.has('N') && context.scope.program?.isLive);
  const type = keepsTag ? 'varies' : [...results][0]!;
  let choice: Choice | undefined;
  const run = (...values: Given[]): RunValue => {
    if (!choice || !fits(choice, values)) choice = choose(callee, { type, args }, values, context);
    return choice.run(values);
  };
  return {
    kind: 'call',
    name: '',
    type,
    run,
    args: args.map(tagged),
    takesNull: true,
    nullable: true,
    reads: 'anything',
  };
}
