// Unicode can spell é as one character, or as e followed by a combining accent, as macOS often gives it.
// Text is stored and compared in the first spelling.

/**
 * These characters join the one before them: accents, the hamza and madda of Arabic, the vowels and final consonants of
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
