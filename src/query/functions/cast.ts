// CAST turns a value into what a field of some type would hold.
import { UserError } from '../../base/user-error.ts';
import { BLANK_VALUES, TYPE_NAMES, type Value, type ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import { toDate, toDateTime } from '../match-overload.ts';
import type { Tagged } from '../operands.ts';
import { nullOverload, type Overload, type Site } from '../overload.ts';
import type { Rules } from '../rules.ts';
import type { Facts, Typed } from '../typed.ts';
import { leadingDate, lenientDateTime } from '../values/dates.ts';
import { fittedText, leadingNumber, roundTo } from '../values/numbers.ts';
import { pictured } from '../values/picture.ts';
import { repeated, wholeCount } from '../values/text.ts';
import { overridableFunctions } from './entry.ts';

type Sizes = readonly (number | undefined)[];

/** A type that CAST can convert to, under all its names. */
export interface CastType {
  readonly names: readonly string[];
  readonly gives: ValueType;
  /** Cuts, pads or rounds a value that is already of the type `gives`. */
  readonly fit?: (value: never, sizes: Sizes) => NonNullable<Value>;
  readonly facts?: (sizes: Sizes) => Pick<Facts, 'decimals' | 'isCurrency'>;
}

const MOST_DECIMALS = 18;
const WIDEST_NUMBER = 400;
const LARGEST_INTEGER = 2 ** 31 - 1;

/** Lists, for each type, the types that can be converted to it. */
const SOURCES: Readonly<Record<ValueType, string>> = { C: 'CNDTL', N: 'CNL', D: 'CDT', T: 'CDT', L: 'CNL' };

function placesOf(decimals = 0): number {
  return Math.min(MOST_DECIMALS, wholeCount(decimals));
}

function cutText(text: string, [width = Infinity]: Sizes): string {
  return text.slice(0, wholeCount(width));
}

function paddedText(text: string, [width = text.length]: Sizes): string {
  return cutText(text, [width]) + repeated(' ', width - text.length);
}

function fittedNumber(value: number, [width = WIDEST_NUMBER, decimals]: Sizes): number {
  const text = fittedText(value, Math.min(WIDEST_NUMBER, wholeCount(width)), placesOf(decimals));
  if (/\d/.test(text)) return Number(text) + 0;
  throw new UserError(`${value} does not fit in a width of ${width}. Give CAST a greater width.`, 'overflow');
}

function integer(value: number): number {
  if (Math.abs(value) < LARGEST_INTEGER + 1) return Math.trunc(value) + 0;
  throw new UserError(`${value} is too large for an integer. Cast it to N(20) instead.`, 'overflow');
}

const TYPES: readonly CastType[] = [
  { names: ['C', 'CHAR', 'CHARACTER'], gives: 'C', fit: paddedText },
  { names: ['V', 'VARCHAR'], gives: 'C', fit: cutText },
  { names: ['M', 'MEMO'], gives: 'C' },
  {
    names: ['N', 'NUM', 'NUMERIC', 'F', 'FLOAT'],
    gives: 'N',
    fit: fittedNumber,
    facts: ([, decimals]) => ({ decimals: placesOf(decimals) }),
  },
  { names: ['I', 'INT', 'INTEGER'], gives: 'N', fit: integer, facts: () => ({ decimals: 0 }) },
  { names: ['B', 'DOUBLE'], gives: 'N' },
  {
    names: ['Y', 'CURRENCY'],
    gives: 'N',
    fit: (value: number) => roundTo(value, 4),
    facts: () => ({ decimals: 4, isCurrency: true }),
  },
  { names: ['D', 'DATE'], gives: 'D' },
  { names: ['T', 'DATETIME'], gives: 'T' },
  { names: ['L', 'LOGICAL'], gives: 'L' },
];

/** Finds a type of CAST by its name or letter. Throws if there is none. */
export function castTypeNamed(name: string): CastType {
  const type = TYPES.find(({ names }) => names.includes(name.trim().toUpperCase()));
  if (type) return type;
  throw new UserError(`CAST has no type ${excerpt(name)}. Give C, V, M, N, F, I, B, Y, D, T or L.`);
}

function checkSource(source: ValueType, { gives }: CastType): void {
  if (SOURCES[gives].includes(source)) return;
  const what = TYPE_NAMES[source] ?? 'an array or an object';
  throw new UserError(`CAST cannot turn ${what} into ${TYPE_NAMES[gives]}. Cast it to another type.`);
}

function fromText(text: string, wanted: ValueType, rules: Rules): NonNullable<Value> {
  if (wanted === 'N') return leadingNumber(text, rules.point);
  if (wanted === 'L') return /^\s*\.?[TY]/i.test(text);
  return wanted === 'D' ? leadingDate(text, rules).date : lenientDateTime(text, rules);
}

function converted(given: Tagged, wanted: ValueType, rules: Rules): NonNullable<Value> {
  const { type, value } = given;
  if (type === wanted) return value;
  if (typeof value === 'string') return fromText(value, wanted, rules);
  if (wanted === 'C') return pictured(given, type === 'L' ? 'L' : '', rules);
  if (typeof value === 'boolean') return Number(value);
  if (wanted === 'L') return value !== 0;
  return wanted === 'D' ? toDate(value) : toDateTime(value);
}

function constantSizes(args: readonly Typed[]): Sizes | undefined {
  const sizes = args.slice(2).map((arg) => (arg.kind === 'constant' ? Number(arg.value) : undefined));
  return sizes.includes(undefined) ? undefined : sizes;
}

type Caster = (
  given: Tagged | null,
  name: string | null,
  ...sizes: (number | null | undefined)[]
) => Tagged | null;

/**
 * Gives the overloads of one CAST, whose arguments are the value, the type's name and its sizes. Without `known`,
 * the type is only named as the expression runs. With `isNeverNull`, NULL becomes the type's blank value.
 */
export function castOverloads(known: CastType | undefined, isNeverNull: boolean): Overload[] {
  const caster = ({ scope, args: [source] }: Site): Caster => {
    if (known && source!.type !== 'varies' && source!.type !== 'null') checkSource(source!.type, known);
    return (given, name, ...numbers) => {
      const type = known ?? castTypeNamed(name ?? '');
      if (given === null && !isNeverNull) return null;
      if (given) checkSource(given.type, type);
      const sizes = numbers.map((size) => size ?? undefined);
      const value = given ? converted(given, type.gives, scope.rules) : BLANK_VALUES[type.gives];
      return { type: type.gives, value: type.fit?.(value as never, sizes) ?? value, ...type.facts?.(sizes) };
    };
  };
  if (!known) return [nullOverload('A C N? N? -> A', caster, { facts: () => ({ nullable: true }) })];
  const bind = (site: Site): ((...args: Parameters<Caster>) => Value) => {
    const cast = caster(site);
    return (...args) => cast(...args)?.value ?? null;
  };
  const facts = (args: readonly Typed[]): Partial<Facts> => {
    const sizes = constantSizes(args);
    return { ...(sizes && known.facts?.(sizes)), nullable: !isNeverNull && args[0]!.nullable };
  };
  return [{ ...nullOverload('A C N? N? -> X', bind, { facts }), gives: known.gives }];
}

/**
 * CAST is a part of the grammar, so its entry has no overloads. It serves the reference, and the error for a CAST
 * without AS.
 */
export const CAST = overridableFunctions({
  'CAST(value AS type(width, decimals))': {
    help: 'As a field of that type would hold it: C, V, M, N, F, I, B, Y, D, T or L',
    example: ['CAST("12.345" AS N(8, 2))', '12.35'],
    overloads: [],
  },
});
