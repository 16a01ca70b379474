// Checks one use of an operator or function, given its checked arguments.
import { DOUBLE_DIGITS } from '../data/decimal.ts';
import { attempt, UserError } from '../data/user-error.ts';
import type { Value, ValueType } from '../data/value.ts';
import type { Form, Site } from './form.ts';
import { conversionOf, matchForms, type Match } from './match-form.ts';
import type { Scope, Tagged } from './scope.ts';
import {
  applied,
  constant,
  tagged,
  type RunValue,
  type StaticType,
  type Typed,
  type TypedCall,
} from './typed.ts';

export interface Callee {
  readonly name: string;
  readonly forms: readonly Form[];
  /** The error for arguments that fit no form. */
  readonly mismatch: (types: readonly StaticType[]) => UserError;
}

export interface CallContext {
  readonly scope: Scope;
  readonly compile: Site['compile'];
}

/** Longer constants are made anew for each row, so that many of them cannot fill the memory. */
const LONGEST_FOLDED_TEXT = 65_536;

function resultType({ form, generic }: Match): StaticType {
  return form.gives === 'A' ? 'varies' : form.gives === 'X' ? generic : form.gives;
}

/** Arithmetic keeps 15 digits. Where a field holds more, the user is told rather than given a near answer. */
function withDigitWarning(arg: Typed, scope: Scope): Typed {
  if (arg.kind !== 'field' || !arg.exact) return arg;
  const largest = 10 ** DOUBLE_DIGITS;
  let isTold = false;
  const watch = (value: number): number => {
    if (!isTold && Math.abs(value) >= largest) {
      isTold = true;
      scope.warn(
        `${arg.field.label} holds numbers of more than ${DOUBLE_DIGITS} digits. Calculations round them; comparisons, SUM and STR do not.`,
      );
    }
    return value;
  };
  return { ...applied('N', watch, arg), decimals: arg.decimals };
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

/** A call that fails is left for run time: it may stand in a branch that is never taken. */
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
  return constant(call.type, result.value as Value, { decimals: call.decimals, exact: call.exact });
}

function knownCall(name: string, match: Match, given: readonly Typed[], context: CallContext): Typed {
  const { form, generic, wanted } = match;
  const watched = form.keepsDigits ? given : given.map((arg) => withDigitWarning(arg, context.scope));
  const call: TypedCall = {
    kind: 'call',
    name,
    type: resultType(match),
    run: form.bind!({ ...context, args: given, generic }),
    args: watched.map((arg, index) => adapted(arg, wanted[index]!)),
    takesNull: form.takesNull,
    reads: form.isVolatile && 'anything',
    nullable: given.some((arg) => arg.nullable),
    ...form.facts?.(given),
  };
  return form.isVolatile ? call : folded(call);
}

/** Some argument's type is known only for each row, so the form is chosen then, by the same rules. */
function lateCall(
  callee: Callee,
  matches: readonly Match[],
  args: readonly Typed[],
  context: CallContext,
): Typed {
  const results = new Set(matches.map((match) => (match.form.gives === 'X' ? 'varies' : resultType(match))));
  const type = results.size === 1 ? [...results][0]! : 'varies';
  const run = (...values: (Tagged | null)[]): RunValue => {
    const types = values.map((value) => value?.type ?? 'null');
    const [match] = matchForms(callee.forms, types);
    if (!match) throw callee.mismatch(types);
    if (!match.form.takesNull && values.includes(null)) return null;
    const plain = values.map((value, index) => {
      const wanted = match.wanted[index]!;
      if (value === null || wanted === 'A') return value;
      return conversionOf(value.type, wanted)?.(Number(value.value)) ?? value.value;
    });
    const result = match.form.bind!({ ...context, args, generic: match.generic })(...(plain as never[]));
    const given = resultType(match);
    const needsTag = type === 'varies' && given !== 'varies' && given !== 'null' && result !== null;
    return needsTag ? { type: given, value: result as Tagged['value'] } : result;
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

export function checkCall(callee: Callee, args: readonly Typed[], context: CallContext): Typed {
  const types = args.map((arg) => arg.type);
  const matches = matchForms(callee.forms, types);
  const [first] = matches;
  if (!first) throw callee.mismatch(types);
  const isLate = types.some((type, index) => type === 'varies' && first.wanted[index] !== 'A');
  if (isLate) return lateCall(callee, matches, args, context);
  // NULL fits every form, so with it the result has no one type.
  const isOpen = types.includes('null') && !first.form.takesNull && new Set(matches.map(resultType)).size > 1;
  return isOpen ? constant('null', null) : knownCall(callee.name, first, args, context);
}
