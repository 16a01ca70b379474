// Dictionary order: letters decide first, whatever their case, and accents only decide between words that are otherwise
// alike. Blanks come first, then signs, digits, and the Latin, Greek and Cyrillic alphabets, and then other scripts by
// their Unicode numbers. It rests on Unicode's decompositions alone, so the machine's locale plays no part.
import { isAsciiText } from '../../base/ascii.ts';

/** Unicode does not take these letters apart. Each sorts as the letters beside it would with an accent. */
const SPELLINGS: Readonly<Record<string, string>> = {
  ß: 'ss', æ: 'ae', œ: 'oe', þ: 'th', ø: 'o', ł: 'l', đ: 'd', ð: 'd', ħ: 'h', ı: 'i', ŧ: 't', ŋ: 'n', ς: 'σ',
}; // prettier-ignore

/** One sequence serves Russian, Ukrainian, Belarusian, Bulgarian, Serbian and Macedonian. Ё is an accented Е. */
const CYRILLIC = 'абвгґдђѓеєжзѕиіїйјклљмнњопрстћќуўфхцчџшщъыьэюя';

/** A weight starts with one of these bytes, except that an ASCII digit or small letter is its own weight. */
const FIRST_BYTE = { control: 1, blank: 2, sign: 3, beforeCyrillic: 0x7f, cyrillic: 0x80, later: 0xff };
const FIRST_CYRILLIC = 0x400;

/** Among the accent weights, each letter has this byte, followed by a greater one for each of its accents. */
const NO_ACCENT = '\x01';
const FIRST_ACCENT = 0x300;
const ACCENT = /[\u0300-\u036f]/;
const SPELLED_OUT = '\xff';

interface Weights {
  readonly main: string;
  readonly accents: string;
}

/** Gives a character's Unicode number as three bytes. */
export function codePointBytes(code: number): string {
  return String.fromCharCode(code >> 16, (code >> 8) & 0xff, code & 0xff);
}

function mainWeightOf(character: string): string {
  const code = character.codePointAt(0)!;
  if (/[0-9a-z]/.test(character)) return character;
  if (character === ' ') return String.fromCharCode(FIRST_BYTE.blank);
  if (code < 0x20) return String.fromCharCode(FIRST_BYTE.control, code);
  if (CYRILLIC.includes(character))
    return String.fromCharCode(FIRST_BYTE.cyrillic + CYRILLIC.indexOf(character));
  const letterKind = code < FIRST_CYRILLIC ? FIRST_BYTE.beforeCyrillic : FIRST_BYTE.later;
  const kind = /[\p{L}\p{M}\p{N}]/u.test(character) ? letterKind : FIRST_BYTE.sign;
  return String.fromCharCode(kind) + codePointBytes(code);
}

function weigh(character: string): Weights {
  const small = character.toLowerCase();
  let [main, accents] = ['', ''];
  // Unicode would take Й and its like apart, but they are letters of their own.
  for (const part of CYRILLIC.includes(small) ? small : small.normalize('NFKD').toLowerCase()) {
    if (ACCENT.test(part)) {
      accents += String.fromCharCode(part.charCodeAt(0) - FIRST_ACCENT + 2);
      continue;
    }
    for (const letter of SPELLINGS[part] ?? part) {
      main += mainWeightOf(letter);
      accents += NO_ACCENT;
    }
    if (part in SPELLINGS) accents += SPELLED_OUT;
  }
  return { main, accents };
}

/** Gives the weights by which text is put in dictionary order. */
export class DictionaryWeights {
  /** Caches the weights of the characters that have been met, by their Unicode numbers. */
  private readonly known: (Weights | undefined)[] = [];

  main(text: string): string {
    return this.joined(text, 'main');
  }

  /** Gives the accent weights. Plain letters at the end are left out, so text with no accents gives nothing. */
  accents(text: string): string {
    if (isAsciiText(text)) return '';
    const accents = this.joined(text, 'accents');
    let end = accents.length;
    while (accents[end - 1] === NO_ACCENT) end--;
    return accents.slice(0, end);
  }

  private joined(text: string, level: keyof Weights): string {
    const composed = isAsciiText(text) ? text : text.normalize('NFC');
    let result = '';
    for (let at = 0; at < composed.length; at++) {
      const code = composed.codePointAt(at)!;
      result += (this.known[code] ??= weigh(String.fromCodePoint(code)))[level];
      if (code > 0xffff) at++;
    }
    return result;
  }
}
