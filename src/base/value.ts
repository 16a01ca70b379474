/** Character, numeric, date, date-time and logical. */
export type ValueType = 'C' | 'N' | 'D' | 'T' | 'L';

/**
 * A value whose type is known from its place. A date is a Julian day number and a date-time is
 * `day * 86400 + seconds`; both are 0 when blank. `null` is NULL.
 */
export type Value = string | number | boolean | null;

export const VALUE_TYPES: readonly ValueType[] = ['C', 'N', 'D', 'T', 'L'];

export const TYPE_NAMES: Readonly<Record<ValueType, string>> = {
  C: 'text',
  N: 'a number',
  D: 'a date',
  T: 'a date-time',
  L: 'true or false',
};

/** The longest text that an expression or a memo may hold, in characters. */
export const TEXT_LIMIT = 64 * 1024 * 1024;

/** Text without its trailing blanks. Tabs and line ends stay, as in xBase. */
export function trimBlanks(text: string): string {
  let end = text.length;
  while (end > 0 && text.charCodeAt(end - 1) === 0x20) end--;
  return end === text.length ? text : text.slice(0, end);
}
