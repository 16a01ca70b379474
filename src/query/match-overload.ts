import { BLANK_DATE, dayOf, SECONDS_A_DAY } from '../base/calendar.ts';
import { TYPE_NAMES, type ValueType } from '../base/value.ts';
import { counted, listed } from '../base/wording.ts';
import type { Letter, Overload } from './overload.ts';
import type { StaticType } from './typed.ts';

/** An implicit conversion between a date and a date-time. */
export type Conversion = (value: number) => number;

/** An overload, with the types that its parameters take in one call. */
export interface OverloadMatch {
  readonly overload: Overload;
  /** The type that X in the signature stands for. */
  readonly generic: ValueType;
  /** For each argument, the type that the overload wants. */
  readonly wanted: readonly (ValueType | 'A')[];
}

/** Converts a date to the date-time of its midnight. */
export const toDateTime: Conversion = (date) => date * SECONDS_A_DAY;
/** Converts a date-time to its date. */
export const toDate: Conversion = (dateTime) => (dateTime === BLANK_DATE ? BLANK_DATE : dayOf(dateTime));

/** Returns the implicit conversion from one type to another, if there is one. */
export function conversionOf(given: StaticType, wanted: ValueType | 'A'): Conversion | undefined {
  if (given === 'D' && wanted === 'T') return toDateTime;
  return given === 'T' && wanted === 'D' ? toDate : undefined;
}

/** True if an overload accepts this number of arguments. */
export function takesCount({ takes }: Overload, count: number): boolean {
  const required = takes.filter((parameter) => !parameter.isOptional).length;
  return count >= required && (count <= takes.length || takes.at(-1)?.repeats === true);
}

function letterAt({ takes }: Overload, index: number): Letter {
  return takes[Math.min(index, takes.length - 1)]!.letter;
}

function isKnown(type: StaticType): type is ValueType {
  return type !== 'null' && type !== 'varies';
}

/** Matches each overload that takes this number of arguments, whether their types fit it or not. */
function matchesByCount(overloads: readonly Overload[], types: readonly StaticType[]): OverloadMatch[] {
  return overloads.flatMap((overload) => {
    if (!takesCount(overload, types.length)) return [];
    const letters = types.map((_, index) => letterAt(overload, index));
    const generics = types.filter((_, index) => letters[index] === 'X').filter(isKnown);
    const generic = generics[0] === 'D' && generics.includes('T') ? 'T' : (generics[0] ?? 'L');
    return { overload, generic, wanted: letters.map((letter) => (letter === 'X' ? generic : letter)) };
  });
}

/** Returns the index of the first argument that does not fit, or -1. */
function misfit(
  { wanted }: OverloadMatch,
  types: readonly StaticType[],
  conversions: readonly Conversion[],
): number {
  return types.findIndex((type, index) => {
    const conversion = conversionOf(type, wanted[index]!);
    return (
      isKnown(type) &&
      wanted[index] !== 'A' &&
      wanted[index] !== type &&
      !(conversion && conversions.includes(conversion))
    );
  });
}

/**
 * Returns the overloads that fit the argument types best. It tries the types as they are, then with dates
 * taken as midnight, and then with the time of day dropped.
 */
export function matchOverloads(
  overloads: readonly Overload[],
  types: readonly StaticType[],
): OverloadMatch[] {
  const matches = matchesByCount(overloads, types);
  for (const conversions of [[], [toDateTime], [toDate]]) {
    const fitting = matches.filter((match) => misfit(match, types, conversions) < 0);
    if (fitting.length > 0) return fitting;
  }
  return [];
}

/** Names a type in the words of an error message. */
export function typeName(type: StaticType): string {
  if (isKnown(type)) return TYPE_NAMES[type] ?? 'an array or an object';
  return type === 'null' ? 'NULL' : 'a value of either type';
}

const CONVERTERS: Readonly<Record<string, string>> = {
  CN: 'VAL() turns text into a number',
  NC: 'STR() turns a number into text',
  CD: 'CTOD() turns text into a date',
  DC: 'DTOC() turns a date into text',
  CT: 'CTOT() turns text into a date-time',
  TC: 'TTOC() turns a date-time into text',
  ND: 'Write a date as {^1989-01-31}',
  CL: 'Write true as .T. and false as .F.',
  NL: 'Write true as .T. and false as .F.',
};

function advice(given: StaticType, wanted: string): string {
  const converter = CONVERTERS[given + wanted];
  return converter ? ` ${converter.replace(/\.?$/, '.')}` : '';
}

/** Returns the message for an operator that does not work on these types. */
export function operatorMismatch(operator: string, types: readonly StaticType[]): string {
  const [left = 'null', right] = types;
  const help = right ? advice(right, left) : '';
  return `${operator} does not work on ${types.map(typeName).join(' and ')}.${help}`;
}

/** Says why no overload of a function fits, and which argument is to blame, if one is. */
export function functionMismatch(
  usage: string,
  overloads: readonly Overload[],
  types: readonly StaticType[],
): { reason: string; index?: number } {
  const name = usage.slice(0, usage.indexOf('('));
  const matches = matchesByCount(overloads, types);
  if (matches.length === 0)
    return { reason: `${name} does not take ${counted(types.length, 'argument')}. Write ${usage}.` };
  const misfits = matches.map((match) => misfit(match, types, [toDate, toDateTime]));
  const index = Math.max(0, ...misfits);
  const wanted = [
    ...new Set(
      matches.filter((_, at) => misfits[at] === index).map((match) => match.wanted[index] as ValueType),
    ),
  ];
  const given = types[index]!;
  const need = listed(wanted.map((type) => TYPE_NAMES[type] ?? 'a value'));
  return {
    reason: `Argument ${index + 1} of ${usage} must be ${need}, not ${typeName(given)}.${advice(given, wanted[0] ?? '')}`,
    index,
  };
}

/** Returns the type of a matched call's result. */
export function resultType({ overload, generic }: OverloadMatch): StaticType {
  return overload.gives === 'A' ? 'varies' : overload.gives === 'X' ? generic : overload.gives;
}
