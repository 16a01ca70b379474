// A late call has an argument whose type is known only at run time. Its overload is chosen then, in the same
// way as the type checker would choose it.
import type { Value, ValueType } from '../base/value.ts';
import { keepsBytes } from '../data/field-bytes.ts';
import type { CallContext, Callee } from './callee.ts';
import { conversionOf, matchOverloads, resultType, type OverloadMatch } from './match-overload.ts';
import type { Opaque, Tagged } from './operands.ts';
import { tagged, type Facts, type RunValue, type StaticType, type Typed, type TypedCall } from './typed.ts';

type Given = Tagged | Opaque | null;

/** The chosen overload, which is reused for as long as the arguments stay of the same kind. */
interface Choice {
  readonly kinds: readonly Given[];
  readonly run: (values: readonly Given[]) => RunValue;
  /** This does the same for one or two values without their tags. It is set only where none must be converted. */
  readonly onBare?: (a: unknown, b?: unknown) => RunValue;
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

/** Gives the function that turns a value into an argument, or undefined if it need only be taken out of its tag. */
function converterOf(value: Given, wanted: ValueType | 'A'): ((value: Given) => unknown) | undefined {
  if (value === null || wanted === 'A') return (same) => same;
  const conversion = value.type === 'O' ? undefined : conversionOf(value.type, wanted);
  return conversion && ((one) => conversion(one!.value as number));
}

/** Gives the function that puts the facts of a result beside its value. An object passes as it is. */
function taggerOf(
  type: ValueType,
  { decimals, columns, isCurrency }: Partial<Facts>,
): (value: RunValue) => RunValue {
  return (value) => {
    if (typeof value === 'object') return value;
    const result = { type, value, decimals, columns, exact: undefined };
    return isCurrency ? { ...result, isCurrency } : result;
  };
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
  const converters = kinds.map((value, index) => converterOf(value, wanted[index]!));
  const type = resultType(match);
  const isBare = call.type !== 'varies' || type === 'varies' || type === 'null';
  const tag = isBare ? undefined : taggerOf(type, overload.facts?.(args) ?? {});
  const run = (values: readonly Given[]): RunValue => {
    const result = runner(
      ...converters.map((convert, at) => (convert ? convert(values[at]!) : values[at]!.value)),
    );
    return tag ? tag(result) : result;
  };
  if (kinds.length > 2 || converters.some(Boolean)) return { kinds, run };
  if (kinds.length === 1) return { kinds, run, onBare: tag ? (a) => tag(runner(a)) : (a) => runner(a) };
  return { kinds, run, onBare: tag ? (a, b) => tag(runner(a, b)) : runner };
}

/** Tells whether a node's tag is the same each time, so that it can be left off and put on when it is needed. */
function hasFixedTag(node: Typed): boolean {
  if (node.kind === 'field' && (keepsBytes(node.field) || node.field.kind.isMemo)) return false;
  return node.type === 'N' ? !node.exact : node.type === 'D' || node.type === 'C';
}

/**
 * Gives the runner and the arguments for a call on two values. Operators are most of what programs do, so while the
 * choice still fits this makes no array, and no tag for an operand whose type is known.
 */
function onTwo(
  [left, right]: readonly [Typed, Typed],
  chooser: { choice?: Choice },
  run: (...values: Given[]) => RunValue,
): Pick<TypedCall, 'run' | 'args'> {
  const tagOf = (node: Typed): ((value: Value) => Given) => {
    const tag = (tagged(node) as TypedCall).run as (value: Value) => Tagged;
    return (value) => (value === null ? null : tag(value));
  };
  if (hasFixedTag(left)) {
    const tag = tagOf(left);
    const onLeft = (a: Value, b: Given): RunValue => {
      const { choice } = chooser;
      return choice?.onBare && a !== null && isSameKind(choice.kinds[1]!, b)
        ? choice.onBare(a, b!.value)
        : run(tag(a), b);
    };
    return { run: onLeft, args: [left, right] };
  }
  if (hasFixedTag(right)) {
    const tag = tagOf(right);
    const onRight = (a: Given, b: Value): RunValue => {
      const { choice } = chooser;
      return choice?.onBare && b !== null && isSameKind(choice.kinds[0]!, a)
        ? choice.onBare(a!.value, b)
        : run(a, tag(b));
    };
    return { run: onRight, args: [left, right] };
  }
  const onBoth = (a: Given, b: Given): RunValue => {
    const { choice } = chooser;
    const isSame = choice?.onBare && isSameKind(choice.kinds[0]!, a) && isSameKind(choice.kinds[1]!, b);
    return isSame ? choice.onBare(a!.value, b!.value) : run(a, b);
  };
  return { run: onBoth, args: [tagged(left), tagged(right)] };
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
  const chooser: { choice?: Choice } = {};
  const run = (...values: Given[]): RunValue => {
    if (chooser.choice && fits(chooser.choice, values)) return chooser.choice.run(values);
    const object = values.find((value): value is Opaque => value?.type === 'O' && value.plain !== undefined);
    if (object) {
      const plain = values.map((value) => (value?.type === 'O' ? (value.plain ?? value) : value));
      const own = type === 'varies' ? object.operated?.(callee.name, plain as (Tagged | null)[]) : undefined;
      return own ?? run(...plain);
    }
    chooser.choice = choose(callee, { type, args }, values, context);
    return chooser.choice.run(values);
  };
  const onOne = (a: Given): RunValue => {
    const { choice } = chooser;
    return choice?.onBare && isSameKind(choice.kinds[0]!, a) ? choice.onBare(a!.value) : run(a);
  };
  return {
    kind: 'call',
    name: '',
    type,
    ...(args.length === 2
      ? onTwo([args[0]!, args[1]!], chooser, run)
      : { run: args.length === 1 ? onOne : run, args: args.map(tagged) }),
    takesNull: true,
    nullable: true,
    reads: 'anything',
  };
}
