// These functions test or choose among values of any type.
import { attempt, UserError } from '../../base/user-error.ts';
import type { Value } from '../../base/value.ts';
import type { Table } from '../../data/table.ts';
import { LimitError } from '../limits.ts';
import type { Tagged } from '../operands.ts';
import {
  choiceOverload,
  COMPARISON,
  MOST_DECIMALS,
  NEVER_NULL,
  nullOverload,
  overloadAt,
  TYPED_ONLY,
  VOLATILE,
  type Overload,
  type Site,
  type Traits,
} from '../overload.ts';
import { comparer, matcher, wholeComparer } from '../values/compare.ts';
import { functionTable } from './entry.ts';

const FALLBACK: Traits = {
  facts: (args) => ({ ...MOST_DECIMALS.facts?.(args), nullable: args[1]?.nullable ?? false }),
};

/** Tells whether a value is empty as EMPTY() means it: only white space, zero, the blank date or false. */
export function isEmptyValue(value: Value): boolean {
  return typeof value === 'string' ? /^[ \t\r\n]*$/.test(value) : value === 0 || value === false;
}

/** Binds ISBLANK. Only a field or a CHILD function can tell a blank from zero or false. */
function blankTest({ args: [arg], generic }: Site): (value: Value) => boolean {
  if (arg?.isBlank && (generic === 'N' || generic === 'L')) return arg.isBlank;
  const isBlank = arg?.kind === 'field' ? arg.field.reader.isBlank : undefined;
  if (arg?.kind === 'field' && isBlank)
    return () => !arg.field.isNull?.(arg.area.locate()) && isBlank(arg.area.locate());
  if (generic === 'C') return (value) => typeof value === 'string' && /^ *$/.test(value);
  return (value) => generic !== 'N' && value === 0;
}

function listTest({ generic, scope }: Site): (value: Value, ...list: Value[]) => boolean | null {
  const matches = matcher(generic, scope);
  return (value, ...list) => {
    if (value === null) return null;
    return list.some((item) => item !== null && matches(value, item)) || (list.includes(null) ? null : false);
  };
}

function extreme(sign: number): Overload[] {
  const bind = ({ generic, scope }: Site): ((...values: NonNullable<Value>[]) => NonNullable<Value>) => {
    const compare = wholeComparer(generic, scope);
    return (...values) => values.reduce((best, next) => (sign * compare(next, best) > 0 ? next : best));
  };
  return [overloadAt('X X... -> X', bind, MOST_DECIMALS)];
}

/** Gives the second value where `isMissing` rejects the first. The two may differ in type. */
function fallback(isMissing: (value: Value) => boolean): Overload[] {
  return [
    nullOverload('X X -> X', () => (value, other) => (isMissing(value) ? other : value), FALLBACK),
    nullOverload(
      'A A -> A',
      () => (value, other) => (isMissing(value?.value ?? null) ? other : value),
      FALLBACK,
    ),
  ];
}

/** Memo, currency and binary fields keep their own letters, as in FoxPro. */
export const OWN_TYPE_LETTERS = 'MGYQW';

/** Gives the letter of a value's type, which is Y for currency. */
export function typeLetterOf({ type, isCurrency }: Tagged): string {
  return isCurrency ? 'Y' : type;
}

/** With its second argument true, VARTYPE gives the type that a NULL would have had. */
function variableType({ args: [arg] }: Site): (value: Tagged | null, isDeclared?: boolean | null) => string {
  const declared = arg!.type === 'null' || arg!.type === 'varies' ? 'L' : arg!.isCurrency ? 'Y' : arg!.type;
  return (value, isDeclared) => (value ? typeLetterOf(value) : isDeclared ? declared : 'X');
}

/** Gives the answer of TYPE() for text that only names a field. `tableOf` is asked with no alias for the current table. */
export function typeOfField(
  text: string,
  tableOf: (alias: string | undefined) => Table | undefined,
): string | undefined {
  const [, alias, name = ''] = /^\s*(?:(\w+)(?:->|\.))?(\w+)\s*$/.exec(text) ?? [];
  const table = tableOf(alias?.toUpperCase());
  const field = table?.fieldNamed(name);
  if (!table || !field) return undefined;
  // Other programs give the letters Q and W to other types.
  const isOwn =
    OWN_TYPE_LETTERS.includes(field.type) &&
    (table.header.dialect.isVisualFoxPro || !'QW'.includes(field.type));
  return isOwn ? field.type : field.kind.valueType;
}

function typeOfText({ scope, compile }: Site, text: string): string {
  const ofField = typeOfField(
    text,
    (alias) => (alias ? scope.reachable.find((one) => one.alias === alias) : scope.current)?.table,
  );
  if (ofField) return ofField;
  const result = attempt((): Tagged | null => compile(text)());
  if (result instanceof LimitError) throw result;
  return result instanceof UserError ? 'U' : result ? typeLetterOf(result) : 'L';
}

/** The functions that test values or choose among them. */
export const TESTS = functionTable({
  'IIF(condition, if true, if false)': {
    synonyms: ['IF'],
    help: 'One of two values',
    example: ['IIF(1 < 2, "yes", "no")', '"yes"'],
    overloads: [choiceOverload('L X X -> X')],
  },
  'ICASE(condition, result, ..., [otherwise])': {
    help: 'The result that follows the first true condition',
    example: ['ICASE(1 > 2, "a", 2 > 1, "b", "c")', '"b"'],
    overloads: [choiceOverload('L X... -> X')],
  },
  'BETWEEN(value, low, high)': {
    help: 'Whether it lies in a range, ends included',
    example: ['BETWEEN(5, 1, 5)', '.T.'],
    overloads: [
      overloadAt(
        'X X X -> L',
        ({ generic, scope }) => {
          const compare = comparer(generic, scope);
          return (value, low, high) => compare(value, low) >= 0 && compare(value, high) <= 0;
        },
        COMPARISON,
      ),
    ],
  },
  'INLIST(value, choice, ...)': {
    help: 'Whether it matches one of the choices',
    example: ['INLIST("OK", "OH", "OK")', '.T.'],
    overloads: [nullOverload('X X... -> L', listTest, COMPARISON)],
  },
  'MAX(value, other, ...)': {
    help: 'The greatest or latest',
    example: ['MAX(3, 7, 5)', '7'],
    overloads: extreme(1),
  },
  'MIN(value, other, ...)': {
    help: 'The least or earliest',
    example: ['MIN(3, 7, 5)', '3'],
    overloads: extreme(-1),
  },
  'EMPTY(value)': {
    help: 'Whether it is blank, zero or false; NULL is not empty',
    example: ['EMPTY("  ")', '.T.'],
    overloads: [nullOverload('X -> L', () => isEmptyValue, NEVER_NULL)],
  },
  'ISBLANK(value)': {
    help: 'Whether it was never filled in; zero is not blank',
    example: ['ISBLANK(0)', '.F.'],
    overloads: [nullOverload('X -> L', blankTest, NEVER_NULL)],
  },
  'ISNULL(value)': {
    help: 'Whether it is NULL',
    example: ['ISNULL(1 + .NULL.)', '.T.'],
    overloads: [nullOverload('X -> L', () => (value) => value === null, NEVER_NULL)],
  },
  'NVL(value, fallback)': {
    help: 'The value, or the fallback if it is NULL',
    example: ['NVL(.NULL., "none")', '"none"'],
    overloads: fallback((value) => value === null),
  },
  'EVL(value, fallback)': {
    help: 'The value, or the fallback if it is empty',
    example: ['EVL("", "none")', '"none"'],
    overloads: fallback((value) => value === null || isEmptyValue(value)),
  },
  'VARTYPE(value, [of null])': {
    synonyms: ['VALTYPE'],
    help: "A value's type: C, N, Y, D, T, L, or X for NULL",
    example: ['VARTYPE(DATE())', '"D"'],
    overloads: [
      nullOverload('A -> C', variableType, NEVER_NULL),
      nullOverload('A L -> C', variableType, { ...NEVER_NULL, ...TYPED_ONLY }),
    ],
  },
  'TYPE(text)': {
    help: 'The type of the expression in the text, or U if it has a fault',
    example: ['TYPE("1 + 1")', '"N"'],
    overloads: [overloadAt('C -> C', (site) => (text) => typeOfText(site, text), VOLATILE)],
  },
  'EVALUATE(text)': {
    help: 'The value of the expression in the text',
    example: ['EVALUATE("2 * 3")', '6'],
    overloads: [
      nullOverload(
        'C -> A',
        ({ compile }) =>
          (text) =>
            text === null ? null : compile(text)(),
        { ...VOLATILE, facts: () => ({ nullable: true }) },
      ),
    ],
  },
});
