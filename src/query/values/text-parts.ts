// This file trims, replaces and cuts out parts of text. The flags are numbered as in Visual FoxPro, and add
// up.
import { checkTextLength } from '../limits.ts';
import { lower, positionOf, upper } from './text.ts';

const ANY_CASE = 1;
const REPLACE = { keepsCase: 2 };
const EXTRACT = { needsNoEnd: 2, withMarkers: 4 };
const SPLIT = { trims: 1, keepsEmptyLast: 2, dropsEmpty: 4, anyCase: 8, withEndings: 16 };

/** The end or ends of a text that are trimmed. */
export type Ends = 'start' | 'end' | 'both';

/** Gives the form in which text is searched. Positions are the same in both, since `upper` keeps the length. */
function folding(isAnyCase: boolean): (text: string) => string {
  return isAnyCase ? upper : (text) => text;
}

/** True if a flag is set. A negative number stands for no flags. */
function has(flags: number, flag: number): boolean {
  return flags > 0 && (flags & flag) !== 0;
}

/** Gives each word a capital and puts the rest in small letters, as PROPER does. */
export function proper(text: string): string {
  return lower(text).replace(/(?<!\S)\S/gu, upper);
}

/** Takes any of `parts` off the ends for as long as one stands there. With no parts, it takes blanks. */
export function trimmedOf(text: string, ends: Ends, flags: number, parts: readonly string[]): string {
  const fold = folding(has(flags, ANY_CASE));
  const searched = fold(text);
  const unwanted = parts.length === 0 ? [' '] : parts.filter(Boolean).map(fold);
  let [start, end] = [0, text.length];
  const lengthWhere = (stands: (part: string) => boolean): number =>
    unwanted.find((part) => part.length <= end - start && stands(part))?.length ?? 0;
  for (let step = Number(ends !== 'end'); step > 0; start += step)
    step = lengthWhere((part) => searched.startsWith(part, start));
  for (let step = Number(ends !== 'start'); step > 0; end -= step)
    step = lengthWhere((part) => searched.endsWith(part, end));
  return text.slice(start, end);
}

/** Puts a replacement in the letter case of the text that was found, unless that is a mixture of cases. */
function inCaseOf(found: string, replacement: string): string {
  const recase =
    upper(found) === lower(found) ? undefined : [upper, lower, proper].find((one) => one(found) === found);
  return recase ? recase(replacement) : replacement;
}

/** Replaces occurrences of a text, as STRTRAN does. A `first`, `count` or `flags` of -1 means the default. */
export function replaced(
  text: string,
  sought: string,
  replacement = '',
  first = 1,
  count = -1,
  flags = 0,
): string {
  if (sought === '') return text;
  const fold = folding(has(flags, ANY_CASE));
  const from = Math.max(1, Math.trunc(first));
  const to = count < 0 ? Infinity : from + Math.trunc(count);
  const [searched, wanted] = [fold(text), fold(sought)];
  let [result, copied] = ['', 0];
  for (let seen = 1, at = searched.indexOf(wanted); at >= 0 && seen < to; seen++) {
    const end = at + sought.length;
    if (seen >= from) {
      checkTextLength(result.length + replacement.length + text.length - copied - sought.length);
      if (at > copied) result += text.slice(copied, at);
      if (replacement !== '')
        result += has(flags, REPLACE.keepsCase) ? inCaseOf(text.slice(at, end), replacement) : replacement;
      copied = end;
    }
    // Matches often come in runs, as a field's padding does, and a search costs much more than looking at one character.
    at =
      wanted.length === 1 && end < searched.length && searched[end] === wanted
        ? end
        : searched.indexOf(wanted, end);
  }
  return result + text.slice(copied);
}

/** Returns the text between two markers, as STREXTRACT does. */
export function extracted(text: string, before: string, after = '', occurrence = 1, flags = 0): string {
  const fold = folding(has(flags, ANY_CASE));
  const searched = fold(text);
  const start = before === '' ? 0 : positionOf(fold(before), searched, occurrence) - 1;
  if (start < 0) return '';
  const end = after === '' ? text.length : searched.indexOf(fold(after), start + before.length);
  if (end < 0 && !has(flags, EXTRACT.needsNoEnd)) return '';
  return has(flags, EXTRACT.withMarkers)
    ? text.slice(start, end < 0 ? undefined : end + after.length)
    : text.slice(start + before.length, end < 0 ? undefined : end);
}

const LINE_ENDINGS = ['\r\n', '\n\r', '\r', '\n'];

/** Yields the parts of text between its endings, as ALINES lists them. With no endings, it splits at the ends of lines. */
export function* partsOf(text: string, flags: number, given: readonly string[]): Generator<string> {
  const fold = folding(has(flags, SPLIT.anyCase));
  const searched = fold(text);
  const endings = given.length === 0 ? LINE_ENDINGS : given.filter(Boolean).map(fold);
  for (let start = 0, at = 0; at <= text.length;) {
    const ending = endings.find((one) => searched.startsWith(one, at)) ?? '';
    const isLast = at === text.length;
    if (ending === '' && !isLast) {
      at++;
      continue;
    }
    const whole = text.slice(start, has(flags, SPLIT.withEndings) ? at + ending.length : at);
    const part = has(flags, SPLIT.trims) ? trimmedOf(whole, 'both', 0, []) : whole;
    const isUnwantedLast = isLast && start === at && !has(flags, SPLIT.keepsEmptyLast);
    if (!isUnwantedLast && !(part === '' && has(flags, SPLIT.dropsEmpty))) yield part;
    start = at += ending.length || 1;
  }
}
