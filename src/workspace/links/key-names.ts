// This file holds what the names of fields and tables say about keys. All names are in capitals.

/** These words mark a key, in English and in the other languages that xBase applications are most often written in. */
const KEY_WORDS =
  'CODIGO CODICE NUMERO NUMBER CLAVE CODE NUMB COD KOD NUM NRO NBR KEY REF CVE ID NO NR CD PK FK'.split(' ');
/** A field with one of these names, less its key word, points at another record of its own table. */
const SELF_WORDS = /^(PARENT|REPORTSTO|MANAGER|BOSS|SUPERVISOR|PADRE|PAI)$/;
/** Any table may have a field of such a name, which says nothing about other tables. */
const DESCRIPTIVE_NAME = /^(NAME|NOMBRE|NOME?|NAIM|NAZ[VW]\w*|DESC\w*|TITLE|TEXT|NOTES?|VALUE|VALOR|RECNO)$/;
/** A table with such a name is a program's work space. FoxPro starts the names of its own with an underscore. */
const SCRATCH_NAME = /^(_|TE?MP(\d|_|$))/;
/** A table with such a name is likely to be a copy of another. */
const COPY_NAME = /^(TE?MP|OLD|BA?K|COPY|COPIA)|(TE?MP|OLD|BA?K|BKP|BACKUP|COPY|COPIA|\d)\)?$/;
/** A header keeps this many characters of a field's name. */
const HEADER_NAME_LENGTH = 10;
/** Fewer letters than this do not identify a table. */
export const SHORTEST_ROOT = 3;

/** These are the degrees to which a field's name can refer to a table. */
export const NAMING = { none: 0, start: 1, shortened: 2, whole: 3 } as const;

/** Takes the underscores and blanks out of a name. */
export function compact(name: string): string {
  return name.replace(/[_ -]/g, '');
}

/** Tells whether a name, such as ID or CODE, says that a field is a key but not of what. */
export function isPlainKeyWord(name: string): boolean {
  return KEY_WORDS.includes(compact(name)) || /^[CIN]_?(ID|CODE)$/.test(name);
}

/** Gives what may be left of a name without its key word: CUST for CUSTNO, CODCUST, ID_CUST or N_CUST. */
export function keyRootsOf(name: string): string[] {
  const letters = compact(name);
  const roots = KEY_WORDS.flatMap((word) => [
    ...(letters.endsWith(word) ? [letters.slice(0, -word.length)] : []),
    ...(letters.startsWith(word) ? [letters.slice(word.length)] : []),
  ]);
  // The header cuts CUSTOMER_ID to CUSTOMER_I, and SUPPLIER_NO to SUPPLIER_N.
  if (name.length === HEADER_NAME_LENGTH && /(I|_N|_NU|_C|_CO)$/.test(name))
    roots.push(compact(name.replace(/(I|_N|_NU|_C|_CO)$/, '')));
  if (name.startsWith('N_')) roots.push(letters.slice(1));
  return roots.filter((root) => root.length >= (name.includes('_') ? 1 : 2));
}

/** Gives the words in a field's name that may be the name of a table. */
export function rootsOf(name: string): string[] {
  const roots = keyRootsOf(name);
  // Many FoxPro programs put a letter for the type in front, as in cCustId.
  const untyped = roots.flatMap((root) => (/^[CIN]/.test(root) ? root.slice(1) : []));
  // A role may come first, as in BILL_CUSTNO.
  const lastWords = [...name.matchAll(/_/g)].flatMap(({ index }) => keyRootsOf(name.slice(index + 1)));
  const all = [...roots, ...untyped, ...lastWords, compact(name)];
  return [...new Set(all)].filter((root) => root.length >= SHORTEST_ROOT);
}

/** Gives the spellings of what a table holds: CATEGORIES and CATEGORY for TBL_CATEGORIES. */
export function nounsOf(table: string): string[] {
  const names = [table, table.replace(/^(TBL|TAB|TB|CAD|MAE|[A-Z]{1,3}_)/, '')].map(compact);
  const forms = names.flatMap((name) => [
    name,
    name.replace(/S$/, ''),
    name.replace(/ES$/, ''),
    name.replace(/IES$/, 'Y'),
  ]);
  return [...new Set(forms)].filter((noun) => noun.length >= SHORTEST_ROOT);
}

/** Says how clearly a field's name refers to a table that has these nouns. It gives a value of `NAMING`. */
export function namingOf(name: string, roots: readonly string[], nouns: readonly string[]): number {
  if (roots.some((root) => nouns.includes(root))) return NAMING.whole;
  if (roots.some((root) => nouns.some((noun) => noun.startsWith(root)))) return NAMING.shortened;
  const start = compact(name).slice(0, SHORTEST_ROOT + 1);
  return start.length > SHORTEST_ROOT && nouns.some((noun) => noun.startsWith(start))
    ? NAMING.start
    : NAMING.none;
}

/** Tells whether a field's name says that it points at another record of its own table. */
export function isSelfReference(roots: readonly string[]): boolean {
  return roots.some((root) => SELF_WORDS.test(root));
}

/** Tells whether a table's name suggests a copy of another, as CUST_OLD and CUST2 do. */
export function looksLikeCopy(table: string): boolean {
  return COPY_NAME.test(table);
}

/** Tells whether a table's name suggests that a program fills it anew for each job. */
export function looksLikeScratch(table: string): boolean {
  return SCRATCH_NAME.test(table);
}

/** Tells whether a name, such as ID or NAME, is too common to tie two tables together. */
export function isCommonName(name: string): boolean {
  return isPlainKeyWord(name) || DESCRIPTIVE_NAME.test(name);
}

/** Gives the start that nearly all the fields of a table share, such as CLI_, or an empty text if there is none. */
export function sharedPrefixOf(names: readonly string[]): string {
  const prefix = /^[A-Z\d]{1,4}_/.exec(names[0] ?? '')?.[0] ?? '';
  const count = names.filter((name) => name.startsWith(prefix)).length;
  return count >= 2 && count >= names.length * 0.8 ? prefix : '';
}
