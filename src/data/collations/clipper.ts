// The national orders of Clipper and Harbour. Each puts the bytes below "A" first, then the language's capital letters,
// then the six signs between "Z" and "a", then its small letters, and last every other byte in its own order.
//
// No two single bytes compare as equal. In CS852, however, Harbour ignores the case of the "h" in the letter "ch", so
// "CH" equals "Ch" and "ch" equals "cH".

import { codePageNamed } from '../code-pages/code-page.ts';
import type { ClipperCollation } from './collation.ts';

interface Alphabet {
  readonly name: string;
  readonly codePage: string;
  /** These are the small letters in their order. Each has a capital in the same place, except for the sharp s. */
  readonly letters: string;
  /** True if "ch" is a single letter, which follows "h". */
  readonly hasCh?: boolean;
  /** True if the alphabet only says what UPPER() and LOWER() change, and the order is that of the bytes. */
  readonly isInByteOrder?: boolean;
}

const ALPHABETS: readonly Alphabet[] = [
  { name: 'DE850', codePage: 'cp850', letters: 'aäbcdefghijklmnoöpqrsßtuüvwxyz' },
  { name: 'ES850', codePage: 'cp850', letters: 'aáàäbcçdeéèëfghiíìïjklmnñoóòöpqrstuúùüvwxyz' },
  { name: 'PT850', codePage: 'cp850', letters: 'aáàâãäbcçdeéèêfghiíìîïjklmnñoóòôõöpqrstuúùûüvwxyz' },
  { name: 'RU866', codePage: 'cp866', letters: 'абвгдежзийклмнопрстуфхцчшщъыьэюя', isInByteOrder: true },
  { name: 'PL852', codePage: 'cp852', letters: 'aąbcćdeęfghijklłmnńoópqrsśtuvwxyzźż' },
  { name: 'CS852', codePage: 'cp852', letters: 'aáäbcčdďeéěëfghiíjklmnňoóöpqrřsštťuúůüvwxyýzž', hasCh: true },
];

/** Each table is indexed by a byte. */
interface Tables {
  readonly rank: Uint8Array;
  readonly upper: Uint8Array;
  readonly lower: Uint8Array;
}

const [CAPITAL_A, CAPITAL_C, CAPITAL_H, SMALL_A] = [0x41, 0x43, 0x48, 0x61];
/** In ASCII, this bit is all that tells a small letter from its capital. */
const SMALL_BIT = 0x20;
/** Where weights have two bytes, the second says whether the first stands for a byte of its own or for "ch". */
const [SINGLE, PAIRED] = ['\0', '\x01'];

function tablesOf({ codePage, letters, isInByteOrder }: Alphabet): Tables {
  const page = codePageNamed(codePage);
  const bytesOf = (text: string): number[] => [...page.encode(text)!];
  const everyByte = Array.from({ length: 256 }, (_, byte) => byte);

  const upper = Uint8Array.from(everyByte);
  const lower = Uint8Array.from(everyByte);
  const paired = letters.replace('ß', '');
  const capitals = bytesOf(paired.toUpperCase());
  for (let letter = 0; letter < 26; letter++) {
    upper[SMALL_A + letter] = CAPITAL_A + letter;
    lower[CAPITAL_A + letter] = SMALL_A + letter;
  }
  bytesOf(paired).forEach((small, place) => {
    upper[small] = capitals[place]!;
    lower[capitals[place]!] = small;
  });

  const smalls = bytesOf(letters);
  const others = everyByte.filter((byte) => !capitals.includes(byte) && !smalls.includes(byte));
  const byteOfRank = Uint8Array.from(
    isInByteOrder
      ? everyByte
      : [
          ...others.filter((byte) => byte < CAPITAL_A),
          ...capitals,
          ...others.filter((byte) => byte > CAPITAL_A && byte < SMALL_A),
          ...smalls,
          ...others.filter((byte) => byte > SMALL_A),
        ],
  );
  return { rank: Uint8Array.from(everyByte, (byte) => byteOfRank.indexOf(byte)), upper, lower };
}

function translated(text: string, table: Uint8Array): string {
  let result = '';
  for (let at = 0; at < text.length; at++) result += String.fromCharCode(table[text.charCodeAt(at)]!);
  return result;
}

function isChAt(text: string, at: number): boolean {
  return (
    (text.charCodeAt(at) & ~SMALL_BIT) === CAPITAL_C && (text.charCodeAt(at + 1) & ~SMALL_BIT) === CAPITAL_H
  );
}

/**
 * Gives two bytes for each byte of text. A "ch" has the rank of the "h" in the case of its "c", marked as paired so that
 * it follows that "h". Its other two bytes are constant.
 */
function weightsWithCh(text: string, rank: Uint8Array): string {
  let result = '';
  for (let at = 0; at < text.length; at++) {
    const byte = text.charCodeAt(at);
    if (isChAt(text, at)) {
      at++;
      result += String.fromCharCode(rank[CAPITAL_H | (byte & SMALL_BIT)]!) + PAIRED;
      result += `h${PAIRED}`;
    } else result += String.fromCharCode(rank[byte]!) + SINGLE;
  }
  return result;
}

function collationOf(alphabet: Alphabet): ClipperCollation {
  const { name, codePage, hasCh, isInByteOrder = false } = alphabet;
  let known: Tables | undefined;
  const tables = (): Tables => (known ??= tablesOf(alphabet));
  return {
    kind: 'clipper',
    name,
    codePage,
    weightSize: hasCh ? 2 : 1,
    isInByteOrder,
    weightsOf: (text) => (hasCh ? weightsWithCh : translated)(text, tables().rank),
    upper: (text) => translated(text, tables().upper),
    lower: (text) => translated(text, tables().lower),
  };
}

/** Lists the national orders of Clipper and Harbour that are known here. */
export const CLIPPER_COLLATIONS: readonly ClipperCollation[] = ALPHABETS.map(collationOf);
