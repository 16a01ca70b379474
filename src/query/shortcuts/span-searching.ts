// These are the operators and functions that turn text into a number or a logical value, as they work on spans. Each
// gives null where the ordinary function must do the work.
import { SPACE, STAR } from '../../base/ascii.ts';
import { isSpacing, nextWord } from './span-shaping.ts';
import { endOf, lengthOf, startOf, type Span, type TextBuffer } from './text-buffer.ts';

const QUESTION_MARK = 0x3f;

/** How a comparison treats the text past the end of the shorter side. */
export type Tail = 'ignored' | 'counts' | 'padded';

/** Gives the order of two texts as the sign of a number. It is NaN if they differ and only the code page can order them. */
export function orderOf(tail: Tail, { units }: TextBuffer, a: Span, b: Span): number {
  const inA = startOf(a);
  const inB = startOf(b);
  const lengthA = lengthOf(a);
  const lengthB = lengthOf(b);
  const length = tail === 'padded' ? Math.max(lengthA, lengthB) : Math.min(lengthA, lengthB);
  for (let index = 0; index < length; index++) {
    const left = index < lengthA ? units[inA + index]! : SPACE;
    const right = index < lengthB ? units[inB + index]! : SPACE;
    if (left !== right) return left < 0x80 || right < 0x80 ? left - right : NaN;
  }
  return tail === 'counts' || (tail === 'ignored' && lengthA < lengthB) ? lengthA - lengthB : 0;
}

/** Tells whether a text is empty as EMPTY means it. */
export function isEmpty({ units }: TextBuffer, text: Span): boolean {
  for (let at = startOf(text); at < endOf(text); at++) if (!isSpacing(units[at]!)) return false;
  return true;
}

/** Gives where a text starts in another, as AT does. */
export function positionOf(buffer: TextBuffer, sought: Span, text: Span, occurrence = 1): number {
  let at = startOf(text) - 1;
  for (let left = occurrence; left > 0; left--)
    if ((at = buffer.find(sought, at + 1, endOf(text))) < 0) return 0;
  return at - startOf(text) + 1;
}

/** Does the same as `positionOf` from the end, as RAT does. */
export function lastPositionOf(buffer: TextBuffer, sought: Span, text: Span, occurrence = 1): number {
  let left = lengthOf(sought) === 0 ? 0 : occurrence;
  for (let at = endOf(text) - lengthOf(sought); left > 0 && at >= startOf(text); at--)
    if (buffer.standsAt(sought, at) && --left === 0) return at - startOf(text) + 1;
  return 0;
}

/** Counts the places at which a text stands in another, as OCCURS does. */
export function occurrences(buffer: TextBuffer, sought: Span, text: Span): number {
  let count = 0;
  for (let at = startOf(text) - 1; (at = buffer.find(sought, at + 1, endOf(text))) >= 0;) count++;
  return count;
}

/** Counts words, as GETWORDCOUNT does. */
export function wordCount(buffer: TextBuffer, text: Span, dividers?: Span): number {
  for (let count = 0, at = startOf(text); ; count++) {
    const found = nextWord(buffer, at, endOf(text), dividers);
    if (lengthOf(found) === 0) return count;
    at = endOf(found);
  }
}

/** Tells whether a text fits a pattern, as LIKE does. */
export function isLike({ units }: TextBuffer, pattern: Span, text: Span): boolean {
  const patternEnd = endOf(pattern);
  let inPattern = startOf(pattern);
  for (let inText = startOf(text), afterStar = -1, resume = 0; inText < endOf(text);) {
    const wanted = inPattern < patternEnd ? units[inPattern++] : -1;
    if (wanted === STAR) {
      if (inPattern === patternEnd) return true;
      afterStar = inPattern;
      resume = inText;
    } else if (wanted === QUESTION_MARK || wanted === units[inText]) inText++;
    else if (afterStar < 0) return false;
    else {
      inPattern = afterStar;
      inText = ++resume;
    }
  }
  while (inPattern < patternEnd && units[inPattern] === STAR) inPattern++;
  return inPattern === patternEnd;
}

/** Counts the places at which two texts of the same length agree. */
export function agreements({ units }: TextBuffer, a: Span, b: Span): number {
  let count = 0;
  for (let index = 0; index < lengthOf(a); index++)
    if (units[startOf(a) + index] === units[startOf(b) + index]) count++;
  return count;
}
