// A form is one way to call an operator or function, written as its signature: `C N N? -> C`.
// Besides the value types, X is any type as long as all the Xs agree, and A is any type, passed `Tagged`.
// A parameter may end in ? (optional) or ... (one or more).
import type { Value, ValueType } from '../base/value.ts';
import type { Tagged } from './operands.ts';
import type { Scope } from './scope.ts';
import type { Facts, Runner, Typed } from './typed.ts';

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

/** What a form can know of the place where it is called. */
export interface Site {
  readonly scope: Scope;
  readonly args: readonly Typed[];
  /** What X stands for. */
  readonly generic: ValueType;
  /** Compiles text that is only known as the expression runs. */
  readonly compile: (text: string) => () => Tagged | null;
}

export interface Traits {
  /** The result can change from row to row though the arguments do not. */
  readonly isVolatile?: true;
  /** The form looks after numbers of more than 15 digits itself. */
  readonly keepsDigits?: true;
  /** The popup of functions does not offer this form, because recorded macros depend on the questions that it asks. */
  readonly isTypedOnly?: true;
  readonly facts?: (args: readonly Typed[]) => Partial<Facts>;
}

export interface Parameter {
  readonly letter: Letter;
  readonly isOptional: boolean;
  readonly repeats: boolean;
}

export interface Overload extends Traits {
  readonly takes: readonly Parameter[];
  readonly gives: Letter;
  readonly takesNull: boolean;
  /** Absent in a choice form. */
  readonly bind: ((site: Site) => Runner) | undefined;
}

function formOf(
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

export function overload<S extends string>(signature: S, run: Run<S>, traits: Traits = {}): Overload {
  return formOf(signature, () => run, traits, false);
}

/** A form that depends on where it is called: on the settings, the code page or the work areas. */
export function overloadAt<S extends string>(
  signature: S,
  bind: (site: Site) => Run<S>,
  traits: Traits = {},
): Overload {
  return formOf(signature, bind, traits, false);
}

/** A form that is given NULL arguments, and may give NULL. */
export function nullOverload<S extends string>(
  signature: S,
  bind: (site: Site) => Run<S, null>,
  traits: Traits = {},
): Overload {
  return formOf(signature, bind, traits, true);
}

/** Conditions and results in turn. Only the chosen result is evaluated, so the generator writes the code. */
export function choiceOverload(signature: string): Overload {
  return formOf(signature, undefined, {}, true);
}

export const VOLATILE: Traits = { isVolatile: true };
export const TYPED_ONLY: Traits = { isTypedOnly: true };
export const COMPARISON: Traits = { keepsDigits: true };
export const WHOLE: Traits = { facts: () => ({ decimals: 0 }) };
export const NEVER_NULL: Traits = { keepsDigits: true, facts: () => ({ nullable: false }) };
export const SAME_WIDTH: Traits = { facts: ([first]) => ({ width: first?.width }) };

/** As in FoxPro, a calculation in which an amount of currency takes part gives currency. */
export function currencyAmong(args: readonly Typed[]): Pick<Facts, 'isCurrency'> {
  return { isCurrency: args.some((arg) => arg.isCurrency) || undefined };
}

/** As many decimals as the argument with the most, if all are known. */
export const MOST_DECIMALS: Traits = {
  facts: (args) => ({
    ...currencyAmong(args),
    decimals: args.every((arg) => arg.decimals !== undefined)
      ? Math.max(...args.map((arg) => arg.decimals!))
      : undefined,
  }),
};
