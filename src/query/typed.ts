// This file defines the tree after type checking. Its names are resolved, and each operator or function has
// become a plain call.
import type { Decimal } from '../base/decimal.ts';
import type { Value, ValueType } from '../base/value.ts';
import { keepsBytes } from '../data/field-bytes.ts';
import type { Field } from '../data/field.ts';
import { taggedText, type AreaAccess, type Opaque, type Tagged } from './operands.ts';

/**
 * The type of a node. `null` is the type of .NULL. itself, and a value whose type `varies` is `Tagged` at run
 * time.
 */
export type StaticType = ValueType | 'null' | 'varies';

/** Any value that generated code passes around. */
export type RunValue = Value | Tagged | Opaque;

/**
 * The function that carries out a call. Its arguments are typed `never` because only generated code, whose
 * types were checked, calls it.
 */
export type Runner = (...args: never[]) => RunValue;

/**
 * A runner that may have to wait, as a user's function does for a key. Only the program interprets what it
 * yields.
 */
export type PausingRunner = (...args: never[]) => Generator<unknown, RunValue, never>;

/** What the type checker knows of a node's value. */
export interface Facts {
  readonly type: StaticType;
  readonly nullable: boolean;
  /** The length of text, where it is the same in every row. */
  readonly width?: number | undefined;
  /** The decimals of a number, where they are known. */
  readonly decimals?: number | undefined;
  /** The columns that a program prints a number in, where that is not the usual ten. */
  readonly columns?: number | undefined;
  /** True for a number of FoxPro's currency type. It calculates as any other, but TYPE and VARTYPE tell it apart. */
  readonly isCurrency?: true | undefined;
  /** Returns every digit of a field or literal that can have more than a double keeps. */
  readonly exact?: (() => Decimal) | undefined;
  /** Tells whether a calculated value is blank. A blank number counts as zero, and is shown as nothing. */
  readonly isBlank?: (() => boolean) | undefined;
}

/** A node whose value is known when it is compiled. */
export interface TypedConstant extends Facts {
  readonly kind: 'constant';
  readonly value: Value;
}

/** A node that reads a field of a work area. */
export interface TypedField extends Facts {
  readonly kind: 'field';
  readonly area: AreaAccess;
  readonly field: Field;
}

/**
 * A node that calls an operator or function. `name` is empty for a call that the compiler added or rewrote.
 */
export interface TypedCall extends Facts {
  readonly kind: 'call';
  readonly name: string;
  readonly run: Runner;
  readonly args: readonly Typed[];
  /**
   * True if `run` is given NULL arguments. Otherwise a NULL argument makes the result NULL without a call.
   */
  readonly takesNull: boolean;
  /** What `run` reads besides its arguments: one area's record, or things that cannot be known. */
  readonly reads?: AreaAccess | 'anything' | undefined;
  /** For a shortcut, this is the call that it stands for. */
  readonly original?: TypedCall | undefined;
}

/** A node that joins conditions with .AND. or .OR., and stops as soon as the result is known. */
export interface TypedLogic extends Facts {
  readonly kind: 'logic';
  readonly operator: '.AND.' | '.OR.';
  readonly args: readonly Typed[];
}

/** A node for IIF or ICASE, of which only the chosen result is evaluated. */
export interface TypedChoice extends Facts {
  readonly kind: 'choice';
  readonly cases: readonly (readonly [condition: Typed, result: Typed])[];
  readonly otherwise: Typed;
}

/** A node that calls code of a program, which may have to wait. */
export interface TypedPause extends Facts {
  readonly kind: 'pause';
  readonly run: PausingRunner;
  readonly args: readonly Typed[];
}

/** Any node of a type-checked expression. */
export type Typed = TypedPause | TypedConstant | TypedField | TypedCall | TypedLogic | TypedChoice;

/** Gives the nodes directly below a node. */
export function argumentsOf(node: Typed): readonly Typed[] {
  if (node.kind === 'choice') return [...node.cases.flat(), node.otherwise];
  return 'args' in node ? node.args : [];
}

/** Makes the node for a constant. */
export function constant(type: StaticType, value: Value, facts: Partial<Facts> = {}): TypedConstant {
  return { kind: 'constant', type, value, nullable: value === null, ...facts };
}

/** Makes the node that joins conditions with .AND. or .OR. */
export function logic(operator: TypedLogic['operator'], args: readonly Typed[]): TypedLogic {
  return { kind: 'logic', type: 'L', operator, args, nullable: args.some((arg) => arg.nullable) };
}

/** Makes a call that the type checker adds, such as a conversion. NULL passes through it. */
export function applied(type: StaticType, run: Runner, arg: Typed): TypedCall {
  return { kind: 'call', name: '', type, run, args: [arg], takesNull: false, nullable: arg.nullable };
}

const TAGGED_TRUE: Tagged = { type: 'L', value: true };
const TAGGED_FALSE: Tagged = { type: 'L', value: false };

/** Wraps a node so that its value carries its type at run time. */
export function tagged(arg: Typed): Typed {
  const { type } = arg;
  if (type === 'varies' || type === 'null') return arg;
  if (type === 'L') return applied('varies', (value: boolean) => (value ? TAGGED_TRUE : TAGGED_FALSE), arg);
  if (arg.kind === 'field' && (keepsBytes(arg.field) || arg.field.kind.isMemo))
    return applied('varies', (value: string) => taggedText(arg.field, arg.area.locate(), value), arg);
  const { decimals, columns, exact, isCurrency } = arg;
  const tag = (value: Tagged['value']): Tagged => ({ type, value });
  const tagNumber = (value: number): Tagged => ({ type, value, decimals, columns, exact: exact?.() });
  const tagCurrency = (value: number): Tagged => ({ ...tagNumber(value), isCurrency });
  return applied('varies', type !== 'N' ? tag : isCurrency ? tagCurrency : tagNumber, arg);
}
