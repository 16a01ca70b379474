// Words that are usual in headings, in English, German, French, Spanish, Italian, Portuguese and Dutch.
// They are only ever evidence beside the values: a heading that is in no list proves nothing.

function setOf(words: string): ReadonlySet<string> {
  return new Set(words.trim().split(/\s+/));
}

const VERSIONS = setOf('version versions ver vers versione versao versie release build firmware revision');

const CODES = setOf(`
  id ip ipv4 address addr host gateway netmask mask phone telephone tel fax mobile cell account acct iban code
  sortcode sku part serial ref reference zip postcode isbn ean ssn sin abn adresse telefon handy konto blz plz
  compte siren siret portable telefono movil cuenta codigo dni conto codice telefone conta cpf telefoon rekening`);

const NUMBERINGS = setOf('no nr num number nummer numero');

const AMOUNTS = setOf(`
  amount total sum price cost balance salary revenue sales income budget fee population quantity qty count weight
  rate score betrag summe preis kosten saldo umsatz gehalt einwohner menge anzahl montant prix solde habitants
  importe precio poblacion cantidad importo prezzo totale valor preco bedrag prijs aantal`);

const OTHERS = setOf(`
  name first last full given family middle firstname lastname surname forename title city town state country county
  region street postal email mail e url website date day month year time type kind category class group status
  description comment comments note notes remark remarks text label key value item product customer client company
  contact supplier vendor employee department dept role job position user username author owner manager location
  place colour color size unit gender sex age language subject word term definition question answer field column
  team order of vorname nachname ort stadt land strasse datum firma kunde artikel bezeichnung beschreibung
  bemerkung abteilung nom prenom ville pays rue societe libelle nombre apellido apellidos ciudad pais direccion
  fecha cliente descripcion nome cognome citta indirizzo data cidade endereco naam voornaam achternaam plaats adres`);

/**
 * Gives a heading's words in lower case. It splits at signs and at the capitals of camelCase, and drops accents and
 * whatever stands in brackets.
 */
export function wordsOf(heading: string): string[] {
  const plain = heading
    .normalize('NFD')
    .replace(/\p{M}|\([^()]*\)/gu, '')
    .replace(/(\p{Ll})(\p{Lu})/gu, '$1 $2')
    .replaceAll('#', ' no ')
    .replaceAll('ß', 'ss');
  return plain.toLowerCase().match(/[\p{L}\d]+/gu) ?? [];
}

/** Says whether a word, as `wordsOf` gives it, is usual in headings. */
export function isHeadingWord(word: string): boolean {
  return [VERSIONS, CODES, NUMBERINGS, AMOUNTS, OTHERS].some((words) => words.has(word));
}

/** The kind of value that a heading announces. */
export type Subject = 'version' | 'code' | 'amount';

/** Tells what a heading says its column holds. The last word counts most: an "account balance" is no account. */
export function subjectOf(heading: string): Subject | undefined {
  const words = wordsOf(heading);
  const last = words.at(-1) ?? '';
  const isNumbering = NUMBERINGS.has(last) && /\p{L}/u.test(words.at(-2) ?? '');
  const named = isNumbering ? words.at(-2)! : last;
  if (VERSIONS.has(named)) return 'version';
  if (CODES.has(named)) return 'code';
  if (words.some((word) => AMOUNTS.has(word))) return 'amount';
  return isNumbering || /.(nummer|nr)$/.test(last) ? 'code' : undefined;
}
