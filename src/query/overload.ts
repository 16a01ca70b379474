// An overload is one way to call an operator or function, and is written as its signature: `C N N? -> C`.
// Besides the value types, X is any type as long as all the Xs agree, and A is any type, passed as `Tagged`.
// A parameter may end in ? (optional) or ... (one or more).
import type { Value, ValueType } from '../base/value.ts';
import type { Tagged } from './operands.ts';
import type { Scope } from './scope.ts';
import type { Facts, Runner, Typed } from './typed.ts';

/** A type's letter in a signature. */
export type Letter = ValueType | 'X' | 'A';

type Meaning<P extends string> = P extends `C${string}`
  ? string
  : P extends `L${string}`
    ? boolean
    : P extends `X${string}`
      ? NonNullable<Value>
      : P extends `A${string}`
        ? Tagged
        : number;

type Arguments<S extends string, Null> = S extends `-> ${string}`
  ? []
  : S extends `${infer First} ${infer Rest}`
    ? First extends `${string}...`
      ? (Meaning<First> | Null)[]
      : [Meaning<First> | Null | (First extends `${string}?` ? undefined : never), ...Arguments<Rest, Null>]
    : never;

type Result<S extends string> = S extends `${string}-> ${infer Gives}` ? Meaning<Gives> : never;
type Run<S extends string, Null = never> = (...args: Arguments<S, Null>) => Result<S> | Null;

/** A call site: what an overload can know of the place where it is called. */
export interface Site {
  readonly scope: Scope;
  readonly args: readonly Typed[];
  /** The type that X in the signature stands for. */
  readonly generic: ValueType;
  /** Compiles text that is only known as the expression runs. */
  readonly compile: (text: string) => () => Tagged | null;
}

/** The optional properties of an overload. `facts` says what is known of its result. */
export interface Traits {
  /** True if the result can change from row to row though the arguments do not. */
  readonly isVolatile?: true;
  /**
   * True if the overload handles numbers of more than 15 digits itself, so no warning of rounding is needed.
   */
  readonly keepsDigits?: true;
  /**
   * True if the popup of functions leaves this overload out, because recorded macros depend on the popup's
   * questions.
   */
  readonly isTypedOnly?: true;
  readonly facts?: (args: readonly Typed[]) => Partial<Facts>;
}

/** One parameter of an overload. */
export interface Parameter {
  readonly letter: Letter;
  readonly isOptional: boolean;
  readonly repeats: boolean;
}

/** One signature of an operator or function, with the code that runs it. */
export interface Overload extends Traits {
  readonly takes: readonly Parameter[];
  readonly gives: Letter;
  readonly takesNull: boolean;
  /** Returns the function to run at a call site. An overload made by `choiceOverload` has none. */
  readonly bind: ((site: Site) => Runner) | undefined;
}

function overloadOf(
  signature: string,
  bind: ((site: Site) => unknown) | undefined,
  traits: Traits,
  takesNull: boolean,
): Overload {
  const words = signature.split(' ');
  const takes = words.slice(0, -2).map((word) => ({
    letter: word[0] as Letter,
    isOptional: word.endsWith('?'),
    repeats: word.endsWith('...'),
  }));
  return { ...traits, takes, gives: words.at(-1) as Letter, takesNull, bind: bind as Overload['bind'] };
}

/** Defines an overload that runs the same function wherever it is called. A NULL argument gives NULL. */
export function overload<S extends string>(signature: S, run: Run<S>, traits: Traits = {}): Overload {
  return overloadOf(signature, () => run, traits, false);
}

/**
 * Defines an overload that depends on where it is called: on the settings, the code page or the work areas.
 */
export function overloadAt<S extends string>(
  signature: S,
  bind: (site: Site) => Run<S>,
  traits: Traits = {},
): Overload {
  return overloadOf(signature, bind, traits, false);
}

/** Defines an overload that is given NULL arguments, and may return NULL. */
export function nullOverload<S extends string>(
  signature: S,
  bind: (site: Site) => Run<S, null>,
  traits: Traits = {},
): Overload {
  return overloadOf(signature, bind, traits, true);
}

/**
 * Defines an overload that takes conditions and results in turn, as IIF does. Only the chosen result is
 * evaluated, so the code generator writes the call itself.
 */
export function choiceOverload(signature: string): Overload {
  return overloadOf(signature, undefined, {}, true);
}

/** The traits of a function whose result can change though its arguments do not. */
export const VOLATILE: Traits = { isVolatile: true };
/** The traits of an overload that the popup of functions does not offer. */
export const TYPED_ONLY: Traits = { isTypedOnly: true };
/** The traits of a comparison, which uses every digit of a long number. */
export const COMPARISON: Traits = { keepsDigits: true };
/** The traits of an overload whose result is a whole number. */
export const WHOLE: Traits = { facts: () => ({ decimals: 0 }) };
/** The traits of an overload whose result is never NULL. */
export const NEVER_NULL: Traits = { keepsDigits: true, facts: () => ({ nullable: false }) };
/** The traits of an overload whose result is as wide as its first argument. */
export const SAME_WIDTH: Traits = { facts: ([first]) => ({ width: first?.width }) };

/** Says whether a result is currency. As in FoxPro, it is if any argument is. */
export function currencyAmong(args: readonly Typed[]): Pick<Facts, 'isCurrency'> {
  return { isCurrency: args.some((arg) => arg.isCurrency) || undefined };
}

/**
 * The traits of an overload whose result has as many decimals as the argument with the most, if all are
 * known.
 */
export const MOST_DECIMALS: Traits = {
  facts: (args) => ({
    ...currencyAmong(args),
    decimals: args.every((arg) => arg.decimals !== undefined)
      ? Math.max(...args.map((arg) => arg.decimals!))
      : undefined,
  }),
};
