import { isAsciiText, SPACE } from '../../base/ascii.ts';
import { checkTextLength } from '../limits.ts';

/** Changes case one character at a time, so that the length holds: ß does not become SS. */
function recased(text: string, recase: (text: string) => string): string {
  if (isAsciiText(text)) return recase(text);
  return text.replace(/[^ß\u00b5]/gu, (character) => {
    const changed = recase(character);
    return changed.length === character.length ? changed : character === 'İ' ? 'i' : character;
  });
}

const toUpper = (text: string): string => text.toUpperCase();
const toLower = (text: string): string => text.toLowerCase();

/** Converts text to capitals without changing its length. */
export function upper(text: string): string {
  return recased(text, toUpper);
}

/** Converts text to small letters without changing its length. */
export function lower(text: string): string {
  return recased(text, toLower);
}

/** Removes the blanks at the start of a text. */
export function trimLeading(text: string): string {
  let start = 0;
  while (text.charCodeAt(start) === SPACE) start++;
  return text.slice(start);
}

/** Joins two texts. Throws if the result would pass the limit on length. */
export function joined(a: string, b: string): string {
  checkTextLength(a.length + b.length);
  return a + b;
}

/** Returns a count as xBase takes it: whole, and never below zero. */
export function wholeCount(count: number): number {
  return Math.max(0, Math.trunc(count));
}

/** Repeats a text. Throws if the result would pass the limit on length. */
export function repeated(text: string, times: number): string {
  checkTextLength(text.length * wholeCount(times));
  return text === '' ? '' : text.repeat(wholeCount(times));
}

/**
 * Returns where the `occurrence`th match starts, counted from 1, or 0 if there is none. Matches may overlap,
 * and empty text is found nowhere.
 */
export function positionOf(sought: string, text: string, occurrence = 1): number {
  let at = -1;
  for (let left = sought === '' ? 0 : wholeCount(occurrence); left > 0; left--) {
    at = text.indexOf(sought, at + 1);
    if (at < 0) break;
  }
  return at + 1;
}

/** Does the same as `positionOf`, but counts the matches from the end of the text. */
export function lastPositionOf(sought: string, text: string, occurrence = 1): number {
  let at = sought === '' || occurrence < 1 ? -1 : text.length;
  for (let left = wholeCount(occurrence); left > 0 && at >= 0; left--)
    at = at === 0 ? -1 : text.lastIndexOf(sought, at - 1);
  return at + 1;
}

/** `*` stands for any run of characters and `?` for one. Going back only to the last `*` keeps it quick. */
export function isLike(pattern: string, text: string, wildcards = '*?'): boolean {
  const [star, questionMark] = [wildcards.charCodeAt(0), wildcards.charCodeAt(1)];
  let inPattern = 0;
  let afterStar = -1;
  for (let inText = 0, resume = 0; inText < text.length;) {
    const wanted = inPattern < pattern.length ? pattern.charCodeAt(inPattern++) : -1;
    if (wanted === star) {
      if (inPattern === pattern.length) return true;
      afterStar = inPattern;
      resume = inText;
    } else if (wanted === questionMark || wanted === text.charCodeAt(inText)) inText++;
    else if (afterStar < 0) return false;
    else {
      inPattern = afterStar;
      inText = ++resume;
    }
  }
  while (inPattern < pattern.length && pattern.charCodeAt(inPattern) === star) inPattern++;
  return inPattern === pattern.length;
}
