// Unicode can spell é as one character, or as e followed by a combining accent, as macOS often gives it.
// Text is stored and compared in the first form.
import type { CodePage } from './code-page.ts';

/**
 * What joins the character before it: accents, the hamza and madda of Arabic, the vowels and final consonants of
 * Korean, and the voicing marks of Japanese. The marks of Hebrew and Thai are characters in their own right.
 */
const JOINING = '\\u0300-\\u036f\\u0653-\\u0655\\u3099\\u309a\\u1161-\\u1175\\u11a8-\\u11c2';
const HAS_JOINING = new RegExp(`[${JOINING}]`);
/** No writing puts more than a few marks on one letter, and sorting a very long run of them is slow. */
const CLUSTER = new RegExp(`\\p{L}[${JOINING}]{1,8}`, 'gu');

/** Makes one character of each letter and its accents, where Unicode has one. Nothing else in the text changes. */
export function composed(text: string): string {
  return HAS_JOINING.test(text) ? text.replace(CLUSTER, (cluster) => cluster.normalize()) : text;
}

/** Tells whether the text has a letter that can be spelt in both ways. */
export function hasAccents(text: string): boolean {
  return /[\u00c0-\uffff]/.test(text) && HAS_JOINING.test(text.normalize('NFD'));
}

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
