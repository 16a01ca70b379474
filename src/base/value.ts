/** These letters name the types of values: character, numeric, date, date-time and logical. */
export type ValueType = 'C' | 'N' | 'D' | 'T' | 'L';

/**
 * Holds a value without its type, which is known from the field or expression that it came from. A date is a Julian day
 * number and a date-time is `day * 86400 + seconds`; both are 0 when blank. `null` is NULL.
 */
export type Value = string | number | boolean | null;

/** Lists every type of value. */
export const VALUE_TYPES: readonly ValueType[] = ['C', 'N', 'D', 'T', 'L'];

/** Gives the words by which messages name each type of value. */
export const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  C: 'text',
  N: 'a number',
  D: 'a date',
  T: 'a date-time',
  L: 'true or false',
};

/** An expression or a memo may hold text of at most this many characters. */
export const TEXT_LIMIT = 64 * 1024 * 1024;

/** Gives the text without its trailing blanks. Tabs and line ends stay, as in xBase. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
  return end === text.length ? text : text.slice(0, end);
}

/** The value of a field of each type that was never filled in. */
export const BLANK_VALUES = { C: '', N: 0, D: 0, T: 0, L: false } as const;
