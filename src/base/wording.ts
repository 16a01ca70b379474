import { distance } from 'fastest-levenshtein';

/** Writes 1234567 as 1,234,567. It avoids `toLocaleString`, which costs start-up time. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

/** Writes a count with its noun in the singular or plural, such as "1 record" or "2,000 entries". */
export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${count === 1 ? noun : `${noun.replace(/ry$/, 'rie')}s`}`;
}

/** Writes a byte in hexadecimal, such as 0x0d for 13. */
export function hexByte(byte: number): string {
  return `0x${byte.toString(16).padStart(2, '0')}`;
}

/** Writes one UTF-16 code unit as a JSON escape. */
export function unicodeEscape(character: string): string {
  return `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
}

/** Shortens a user's input so that a message can quote it. */
export function excerpt(text: string, length = 40): string {
  return text.length > length ? `${text.slice(0, length - 3)}...` : text;
}

/** Joins items as a sentence lists them: "a", "a or b", "a, b or c". */
export function listed(items: readonly string[], conjunction = 'or'): string {
  return items.length < 2
    ? items.join('')
    : `${items.slice(0, -1).join(', ')} ${conjunction} ${items.at(-1)}`;
}

/** Gives the name that `typed` was most likely meant to be, or undefined if none is close. */
export function nearestName(typed: string, names: readonly string[]): string | undefined {
  const wanted = typed.toUpperCase().slice(0, 200);
  let best: string | undefined;
  let bestDistance = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const name of names) {
    const known = name.toUpperCase();
    const isCutShort =
      Math.min(known.length, wanted.length) > 2 && (wanted.startsWith(known) || known.startsWith(wanted));
    const edits = distance(wanted, known);
    const isSwap = edits === 2 && [...wanted].sort().join('') === [...known].sort().join('');
    const apart = isSwap ? 0.9 : Math.min(edits, isCutShort ? 1.5 : Infinity);
    if (apart < bestDistance && apart < Math.max(wanted.length, known.length))
      [best, bestDistance] = [name, apart];
  }
  return best;
}

/**
 * Gives " Did you mean X?" if a name is close, or else `otherwise`. Either has a blank in front, so that it can follow
 * a sentence.
 */
export function suggestion(typed: string, names: readonly string[], otherwise = ''): string {
  const nearest = nearestName(typed, names);
  return nearest === undefined ? otherwise && ` ${otherwise}` : ` Did you mean ${nearest}?`;
}
