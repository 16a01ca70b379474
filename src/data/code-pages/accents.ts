// This file deals with the ways in which a table's code page spells accented letters.
import { composed, hasAccents } from '../../base/accents.ts';
import type { CodePage } from './code-page.ts';

/** Tells whether a table in this page can hold a letter and its accent as two characters. */
export function holdsSeparateAccents({ name }: CodePage): boolean {
  return /^(utf-8|(cp|windows)1258)$/.test(name);
}

/** The Vietnamese page 1258 has few letters with a tone mark. It spells the others as a letter and then the mark. */
function withSeparateMark(letter: string, page: CodePage): string {
  const parts = [...letter.normalize('NFD')];
  const spellings = parts.map((mark, index) => parts.toSpliced(index, 1).join('').normalize() + mark);
  return spellings.slice(1).find((spelling) => page.encode(spelling)) ?? letter;
}

/** Spells accented letters in whichever way the page can hold them. A letter that it cannot hold is left composed. */
export function speltFor(page: CodePage, text: string): string {
  return composed(text).replace(/[^\0-\x7f]/gu, (letter) =>
    page.encode(letter) ? letter : withSeparateMark(letter, page),
  );
}

/** Gives the ways in which a table in this page may hold a text, the given one first. An index keeps them apart. */
export function storedSpellings(text: string, page: CodePage): string[] {
  if (!hasAccents(text) || !holdsSeparateAccents(page)) return [text];
  const decomposed = text.normalize('NFD');
  const separate = page.encode(decomposed)
    ? decomposed
    : composed(text).replace(/[^\0-\x7f]/gu, (letter) => withSeparateMark(letter, page));
  return [...new Set([text, composed(text), separate])];
}
