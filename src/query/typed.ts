// The tree after type checking: names are resolved, and each operator or function has become a plain call.
import type { Decimal } from '../base/decimal.ts';
import type { Value, ValueType } from '../base/value.ts';
import { keepsBytes } from '../data/field-bytes.ts';
import type { Field } from '../data/field.ts';
import { taggedText, type AreaAccess, type Opaque, type Tagged } from './operands.ts';

/** `null` is the type of .NULL. itself. Values whose type `varies` are `Tagged` as the expression runs. */
export type StaticType = ValueType | 'null' | 'varies';

export type RunValue = Value | Tagged | Opaque;

/** Arguments are `never` here because only generated code, whose types were checked, calls a runner. */
export type Runner = (...args: never[]) => RunValue;

/** A runner that may have to wait, as a user's function does for a key. What it yields is the program's affair. */
export type PausingRunner = (...args: never[]) => Generator<unknown, RunValue, never>;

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
  /** Every digit, for a field or literal that can have more than a double keeps. */
  readonly exact?: (() => Decimal) | undefined;
}

export interface TypedConstant extends Facts {
  readonly kind: 'constant';
  readonly value: Value;
}

export interface TypedField extends Facts {
  readonly kind: 'field';
  readonly area: AreaAccess;
  readonly field: Field;
}

export interface TypedCall extends Facts {
  readonly kind: 'call';
  readonly name: string;
  readonly run: Runner;
  readonly args: readonly Typed[];
  /** Otherwise a NULL argument makes the result NULL, and `run` is not called. */
  readonly takesNull: boolean;
  /** What `run` reads besides its arguments: one area's record, or things that cannot be known. */
  readonly reads?: AreaAccess | 'anything' | undefined;
}

export interface TypedLogic extends Facts {
  readonly kind: 'logic';
  readonly operator: '.AND.' | '.OR.';
  readonly args: readonly Typed[];
}

/** IIF and ICASE: only the chosen result is evaluated. */
export interface TypedChoice extends Facts {
  readonly kind: 'choice';
  readonly cases: readonly (readonly [condition: Typed, result: Typed])[];
  readonly otherwise: Typed;
}

export interface TypedPause extends Facts {
  readonly kind: 'pause';
  readonly run: PausingRunner;
  readonly args: readonly Typed[];
}

export type Typed = TypedPause | TypedConstant | TypedField | TypedCall | TypedLogic | TypedChoice;

export function constant(type: StaticType, value: Value, facts: Partial<Facts> = {}): TypedConstant {
  return { kind: 'constant', type, value, nullable: value === null, ...facts };
}

export function logic(operator: TypedLogic['operator'], args: readonly Typed[]): TypedLogic {
  return { kind: 'logic', type: 'L', operator, args, nullable: args.some((arg) => arg.nullable) };
}

/** A call that the checker adds, such as a conversion. NULL passes through it. */
export function applied(type: StaticType, run: Runner, arg: Typed): TypedCall {
  return { kind: 'call', name: '', type, run, args: [arg], takesNull: false, nullable: arg.nullable };
}

export function tagged(arg: Typed): Typed {
  const { type } = arg;
  if (type === 'varies' || type === 'null') return arg;
  if (arg.kind === 'field' && (keepsBytes(arg.field) || arg.field.kind.isMemo))
    return applied('varies', (value: string) => taggedText(arg.field, arg.area.locate(), value), arg);
  const { decimals, columns, exact, isCurrency } = arg;
  const tag = (value: Tagged['value']): Tagged => ({ type, value });
  const tagNumber = (value: number): Tagged => ({ type, value, decimals, columns, exact: exact?.() });
  const tagCurrency = (value: number): Tagged => ({ ...tagNumber(value), isCurrency });
  return applied('varies', type !== 'N' ? tag : isCurrency ? tagCurrency : tagNumber, arg);
}
