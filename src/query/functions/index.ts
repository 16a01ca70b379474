import { UserError } from '../../base/user-error.ts';
import { excerpt, listed, suggestion } from '../../base/wording.ts';
import { CONVERSIONS } from './conversions.ts';
import { DATES } from './dates.ts';
import { ENCODINGS } from './encodings.ts';
import { nameOf, type FunctionEntry } from './entry.ts';
import { INDEX_KEYS } from './index-keys.ts';
import { NUMBERS } from './numbers.ts';
import { PATHS } from './paths.ts';
import { RECORDS } from './records.ts';
import { TESTS } from './tests.ts';
import { TEXT_SEARCH } from './text-search.ts';
import { TEXT_SHAPING } from './text-shaping.ts';

export const FUNCTION_FAMILIES: Readonly<Record<string, readonly FunctionEntry[]>> = {
  'Shaping text': TEXT_SHAPING,
  'Searching text': TEXT_SEARCH,
  'Dates and times': DATES,
  Numbers: NUMBERS,
  Conversions: CONVERSIONS,
  'Code pages and encodings': ENCODINGS,
  'Index keys': INDEX_KEYS,
  'Tests and choices': TESTS,
  'Records, work areas and files': [...RECORDS, ...PATHS],
};

export const FUNCTIONS: readonly FunctionEntry[] = Object.values(FUNCTION_FAMILIES).flat();

const SHORTEST_ABBREVIATION = 4;

const BY_NAME = new Map(
  FUNCTIONS.flatMap((entry) =>
    [nameOf(entry), ...(entry.synonyms ?? [])].map((name) => [name, entry] as const),
  ),
);

/** True if the name means the built-in function even in a program that defines its own. */
export function isReservedName(name: string): boolean {
  return BY_NAME.has(name) && !BY_NAME.get(name)!.yieldsToPrograms;
}

/** By its name in upper case, which may be cut to four letters or more. */
export function findFunction(name: string): FunctionEntry {
  const known = BY_NAME.get(name);
  if (known) return known;
  const fitting =
    name.length < SHORTEST_ABBREVIATION ? [] : [...BY_NAME.keys()].filter((full) => full.startsWith(name));
  // A function that was added later never takes an abbreviation from an earlier one.
  const longer = fitting.some(isReservedName) ? fitting.filter(isReservedName) : fitting;
  const entries = [...new Set(longer.map((full) => BY_NAME.get(full)!))];
  if (entries.length === 1) return entries[0]!;
  if (entries.length > 1) throw new UserError(`${name} could be ${listed(longer)}. Write more of the name.`);
  throw new UserError(
    `There is no function ${excerpt(name)}.${suggestion(name, [...BY_NAME.keys()], 'F4 in the query editor lists them all.')}`,
  );
}
