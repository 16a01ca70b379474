import { CAST } from './cast.ts';
import { CHILDREN } from './children.ts';
import { CONVERSIONS } from './conversions.ts';
import { DATES } from './dates.ts';
import { ENCODINGS } from './encodings.ts';
import type { FunctionEntry } from './entry.ts';
import { INDEX_KEYS } from './index-keys.ts';
import { NUMBERS } from './numbers.ts';
import { PATHS } from './paths.ts';
import { RECORDS } from './records.ts';
import { FunctionRegistry } from './registry.ts';
import { TESTS } from './tests.ts';
import { TEXT_SEARCH } from './text-search.ts';
import { TEXT_SHAPING } from './text-shaping.ts';

/** The functions that every expression has, under the headings that the reference uses. */
export const FUNCTION_FAMILIES: Readonly<Record<string, readonly FunctionEntry[]>> = {
  'Shaping text': TEXT_SHAPING,
  'Searching text': TEXT_SEARCH,
  'Dates and times': DATES,
  Numbers: NUMBERS,
  Conversions: [...CONVERSIONS, ...CAST],
  'Code pages and encodings': ENCODINGS,
  'Index keys': INDEX_KEYS,
  'Tests and choices': TESTS,
  'Records, work areas and files': [...RECORDS, ...PATHS],
  'Rows of a related table': CHILDREN,
};

/** The functions that every expression has, as one list. */
export const FUNCTIONS: readonly FunctionEntry[] = Object.values(FUNCTION_FAMILIES).flat();

/** The registry of the functions that every expression has. A program extends it. */
export const EXPRESSION_FUNCTIONS = new FunctionRegistry(FUNCTIONS);

/** Tells whether the name means the built-in function even in a program that defines its own. */
export function isReservedName(name: string): boolean {
  const entry = EXPRESSION_FUNCTIONS.named(name);
  return entry !== undefined && !entry.isOverridable;
}

/** Finds a function by its name in upper case, which may be cut to four letters or more. Throws if there is none. */
export function findFunction(name: string): FunctionEntry {
  return EXPRESSION_FUNCTIONS.required(name);
}
