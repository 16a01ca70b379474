// These are the functions that give text, as they work on spans. Each gives null where the ordinary function must do
// the work. Their numbers are whole and not negative, since the dialects differ on all others.
import { SPACE } from '../../base/ascii.ts';
import { endOf, lengthOf, spanOf, startOf, type Span, type TextBuffer } from './text-buffer.ts';

/** The empty text. */
export const EMPTY: Span = 0;
const CASE_BIT = 0x20;
/** The letter case of so many code units is remembered, which takes in the Latin, Greek and Cyrillic alphabets. */
const CASED_UNITS = 0x600;

/** Tells whether a unit is a blank, a tab or part of a line ending. */
export function isSpacing(unit: number): boolean {
  return unit === SPACE || unit === 9 || unit === 10 || unit === 13;
}

/** Joins two texts, which costs nothing if they lie side by side. */
export function joined(buffer: TextBuffer, a: Span, b: Span): Span | null {
  if (endOf(a) === startOf(b)) return spanOf(startOf(a), endOf(b));
  if (!buffer.hasRoom(lengthOf(a) + lengthOf(b))) return null;
  return buffer.take(buffer.copy(startOf(b), endOf(b), buffer.copy(startOf(a), endOf(a), buffer.top)));
}

/** Joins two texts as the minus sign does. */
export function closedUp(buffer: TextBuffer, a: Span, b: Span): Span | null {
  const both = joined(buffer, buffer.trimEnd(a), b);
  return both === null ? null : padded(0, buffer, both, lengthOf(a) + lengthOf(b));
}

/** Cuts out a part, as SUBSTR does. */
export function part(_: TextBuffer, text: Span, first: number, length = lengthOf(text)): Span | null {
  const start = Math.min(startOf(text) + first - 1, endOf(text));
  return first < 1 ? null : spanOf(start, Math.min(start + length, endOf(text)));
}

/** Cuts out the last units, as RIGHT does. */
export function lastPart(_: TextBuffer, text: Span, length: number): Span {
  return spanOf(Math.max(startOf(text), endOf(text) - length), endOf(text));
}

/** Replaces a part, as STUFF does. */
export function stuffed(
  buffer: TextBuffer,
  text: Span,
  first: number,
  length: number,
  insert: Span,
): Span | null {
  if (!buffer.hasRoom(lengthOf(text) + lengthOf(insert))) return null;
  const cut = Math.min(startOf(text) + Math.max(0, first - 1), endOf(text));
  const afterHead = buffer.copy(startOf(text), cut, buffer.top);
  return buffer.take(
    buffer.copy(cut + length, endOf(text), buffer.copy(startOf(insert), endOf(insert), afterHead)),
  );
}

/** Replaces every occurrence, as STRTRAN does. */
export function replaced(buffer: TextBuffer, text: Span, sought: Span, replacement = EMPTY): Span | null {
  const { units } = buffer;
  const length = lengthOf(sought);
  if (length === 0) return text;
  if (!buffer.hasRoom(lengthOf(text) * Math.max(1, lengthOf(replacement)))) return null;
  const first = units[startOf(sought)];
  let to = buffer.top;
  for (let at = startOf(text), end = endOf(text); at < end; at++) {
    const unit = units[at]!;
    if (unit === first && (length === 1 || (at + length <= end && buffer.standsAt(sought, at)))) {
      to = buffer.copy(startOf(replacement), endOf(replacement), to);
      at += length - 1;
    } else units[to++] = unit;
  }
  return buffer.take(to);
}

/** Replaces or drops single characters, as CHRTRAN does. */
export function translated(buffer: TextBuffer, text: Span, old: Span, fresh: Span): Span | null {
  const { units } = buffer;
  if (!buffer.hasRoom(lengthOf(text))) return null;
  const first = startOf(old);
  const count = lengthOf(old);
  let to = buffer.top;
  for (let at = startOf(text), end = endOf(text); at < end; at++) {
    let index = 0;
    while (index < count && units[first + index] !== units[at]) index++;
    if (index === count) units[to++] = units[at]!;
    else if (index < lengthOf(fresh)) units[to++] = units[startOf(fresh) + index]!;
  }
  return buffer.take(to);
}

/** Fills a text out, or cuts it. `share` is how much of the padding goes on the left. */
export function padded(
  share: number,
  buffer: TextBuffer,
  text: Span,
  length: number,
  filler = EMPTY,
): Span | null {
  const missing = length - lengthOf(text);
  if (missing <= 0) return spanOf(startOf(text), startOf(text) + length);
  if (!buffer.hasRoom(length)) return null;
  const unit = lengthOf(filler) === 0 ? SPACE : buffer.units[startOf(filler)]!;
  const left = Math.floor(missing * share);
  const afterText = buffer.copy(startOf(text), endOf(text), buffer.fill(unit, left, buffer.top));
  return buffer.take(buffer.fill(unit, missing - left, afterText));
}

/** Repeats a text, as REPLICATE does. */
export function repeated(buffer: TextBuffer, text: Span, times: number): Span | null {
  if (!buffer.hasRoom(lengthOf(text) * times)) return null;
  let to = buffer.top;
  for (const end = to + lengthOf(text) * times; to < end;) to = buffer.copy(startOf(text), endOf(text), to);
  return buffer.take(to);
}

/**
 * Makes a function that changes letter case, and asks `recase` once about each character. With `isAsciiOnly` it leaves
 * any other text to the ordinary code, in which a byte's meaning may depend on its neighbours.
 */
export function recaser(
  recase: (text: string) => string,
  isAsciiOnly: boolean,
): (buffer: TextBuffer, text: Span) => Span | null {
  const known = new Uint16Array(isAsciiOnly ? 0x80 : CASED_UNITS);
  return (buffer, text) => {
    const { units } = buffer;
    if (!buffer.hasRoom(lengthOf(text))) return null;
    let to = buffer.top;
    for (let at = startOf(text), end = endOf(text); at < end; at++) {
      const unit = units[at]!;
      if (unit >= known.length) return null;
      units[to++] = known[unit] ||= recase(String.fromCharCode(unit)).charCodeAt(0);
    }
    return buffer.take(to);
  };
}

/** Gives each word of an ASCII text a capital, as PROPER does. */
export function proper(buffer: TextBuffer, text: Span): Span | null {
  const { units } = buffer;
  if (!buffer.hasRoom(lengthOf(text))) return null;
  let to = buffer.top;
  for (let at = startOf(text), before = SPACE; at < endOf(text); before = units[at++]!) {
    const unit = units[at]!;
    if (unit < SPACE || unit >= 0x80) return null;
    const small = unit | CASE_BIT;
    units[to++] = small < 0x61 || small > 0x7a ? unit : before === SPACE ? small - CASE_BIT : small;
  }
  return buffer.take(to);
}

/** Gives the first word from `from` on, which is empty at the end of the text. */
export function nextWord(buffer: TextBuffer, from: number, end: number, dividers: Span | undefined): Span {
  let start = from;
  while (start < end && divides(buffer, start, dividers)) start++;
  let after = start;
  while (after < end && !divides(buffer, after, dividers)) after++;
  return spanOf(start, after);
}

function divides(buffer: TextBuffer, at: number, dividers: Span | undefined): boolean {
  if (dividers === undefined) return isSpacing(buffer.units[at]!);
  return buffer.find(spanOf(at, at + 1), startOf(dividers), endOf(dividers)) >= 0;
}

/** Picks one word, as GETWORDNUM does. */
export function word(buffer: TextBuffer, text: Span, number: number, dividers?: Span): Span {
  let found = spanOf(startOf(text), startOf(text));
  for (let left = Math.min(number, lengthOf(text) + 1); left > 0; left--)
    found = nextWord(buffer, endOf(found), endOf(text), dividers);
  return found;
}

/** Cuts out the part between two markers, as STREXTRACT does. */
export function extracted(buffer: TextBuffer, text: Span, before: Span, after = EMPTY): Span {
  const marker = lengthOf(before) === 0 ? startOf(text) : buffer.find(before, startOf(text), endOf(text));
  if (marker < 0) return EMPTY;
  const start = marker + lengthOf(before);
  const end = lengthOf(after) === 0 ? endOf(text) : buffer.find(after, start, endOf(text));
  return end < 0 ? EMPTY : spanOf(start, end);
}

/** Gives a line of a text that is too short to be wrapped at `width`, as MLINE does. */
export function onlyLine(width: number, buffer: TextBuffer, text: Span, number: number): Span | null {
  const line = buffer.trimEnd(text);
  for (let at = startOf(line); at < endOf(line); at++) if (buffer.units[at]! < SPACE) return null;
  return lengthOf(line) > width ? null : number === 1 ? line : EMPTY;
}

/** Gives the code of an ASCII text, as SOUNDEX does. `sounds` has a digit for each letter, and 0 is not counted. */
export function soundex(sounds: string, buffer: TextBuffer, text: Span): Span | null {
  const { units, top } = buffer;
  if (!buffer.hasRoom(4)) return null;
  const end = buffer.fill(0x30, 4, top);
  for (let at = startOf(text), to = top, last = 0; at < endOf(text) && to < end; at++) {
    if (units[at]! >= 0x80) return null;
    const letter = (units[at]! | CASE_BIT) - 0x61;
    if (letter < 0 || letter >= sounds.length) continue;
    const sound = sounds.charCodeAt(letter);
    if (to === top) units[to++] = 0x41 + letter;
    else if (sound !== last && sound !== 0x30) units[to++] = sound;
    last = sound;
  }
  return buffer.take(end);
}
