// FoxPro's key for a text is the main weights of its characters, then the accent weights of those that have one, and
// then zeros. Trailing blanks are left out. Case plays no part, and accents only decide between texts that are
// otherwise alike.
//
// Real tags show how such keys are stored:
// - The key length is twice the width of the text. One tag has a shorter length, and holds the weights of the whole
//   text as far as they fit. The longest seen is 200; FoxPro's limit of 240 leaves room for 120 characters.
// - A tag that takes nulls is one byte longer, and the key of a value that is not null is 0x80 and then the weights.
//   A candidate tag has no such byte, even on a field that takes nulls.
// - The bytes that a compressed leaf leaves off the end of a key are zeros, not blanks.
import { SPACE } from '../../base/ascii.ts';
import { latin1Text } from '../../base/byte-copy.ts';
import { codePageNamed } from '../code-pages/code-page.ts';
import type { FoxProCollation } from './collation.ts';
import {
  CONTROL_WEIGHT,
  GENERAL_1252,
  RUSSIAN_1251,
  SPANISH_1252,
  SPANISH_437,
  SPANISH_850,
  type Weights,
} from './foxpro-weights.ts';

/**
 * Gives the weights of each collation by code page. A pair is listed only if the keys of a real index confirm it.
 * RUSSIAN in code page 866 is left out because real tags hold two different sets of weights under that one name.
 */
const CONFIRMED: Readonly<Record<string, Readonly<Record<string, Weights>>>> = {
  GENERAL: { cp1252: GENERAL_1252 },
  RUSSIAN: { cp1251: RUSSIAN_1251 },
  SPANISH: { cp437: SPANISH_437, cp850: SPANISH_850, cp1252: SPANISH_1252 },
};

/** Names the FoxPro collations that are known here, in capitals as a tag's header has them. */
export const FOXPRO_COLLATION_NAMES: readonly string[] = Object.keys(CONFIRMED);

const NO_ACCENT = 0xff;

/** Holds a collation's weights, looked up by the bytes of one code page. */
interface ByteWeights {
  readonly main: Uint8Array;
  readonly accent: Uint8Array;
  /** For a ligature, this holds the byte of its first letter times 256 plus that of its second. Other bytes have 0. */
  readonly ligature: Uint16Array;
  /**
   * Gives the main weight of a digraph, found by its first byte and then by its second. It is 0 where the two make
   * none.
   */
  readonly digraph: readonly (Uint8Array | undefined)[];
}

function byteWeightsOf(weights: Weights, codePage: string): ByteWeights {
  const page = codePageNamed(codePage);
  const bytesOf = (characters: string): number[] =>
    [...(characters + characters.toLowerCase()).replaceAll('␣', ' ')].flatMap(
      (one) => page.encode(one)?.[0] ?? [],
    );

  const main = new Uint8Array(256).fill(CONTROL_WEIGHT);
  for (const [first, row] of Object.entries(weights.main))
    for (const [place, group] of row.split(' ').entries())
      for (const byte of bytesOf(group)) main[byte] = Number(first) + place;

  const accent = new Uint8Array(256).fill(NO_ACCENT);
  for (const [weight, characters] of weights.accents.entries())
    for (const byte of bytesOf(characters)) accent[byte] = weight;

  const ligature = new Uint16Array(256);
  for (const [character, letters] of Object.entries(weights.ligatures ?? {}))
    for (const byte of bytesOf(character))
      ligature[byte] = letters.charCodeAt(0) * 256 + letters.charCodeAt(1);

  const digraph = new Array<Uint8Array | undefined>(256).fill(undefined);
  for (const [letters, weight] of Object.entries(weights.digraphs ?? {}))
    for (const first of bytesOf(letters[0]!))
      for (const second of bytesOf(letters[1]!)) (digraph[first] ??= new Uint8Array(256))[second] = weight;

  return { main, accent, ligature, digraph };
}

class WeightedCollation implements FoxProCollation {
  readonly kind = 'foxpro';
  readonly name: string;
  readonly codePage: string;
  readonly #weights: Weights;
  #byteWeights: ByteWeights | undefined;
  /** Every call works in these two buffers, because a rebuild asks for the key of each record. */
  #key = Buffer.alloc(0);
  #accents = new Uint8Array(0);
  #accentCount = 0;

  constructor(name: string, codePage: string, weights: Weights) {
    this.name = name;
    this.codePage = codePage;
    this.#weights = weights;
  }

  keyOf(text: string, keyLength: number): string {
    this.#makeRoom(Math.max(keyLength, 2 * text.length));
    const key = this.#key;
    const accents = this.#accents;
    let length = this.#weigh(text);
    for (let at = 0; at < this.#accentCount && length < keyLength; at++) key[length++] = accents[at]!;
    while (length < keyLength) key[length++] = 0;
    return latin1Text(key, 0, keyLength);
  }

  /**
   * Trailing blanks are left out here too, since a key has no weights for them: the start for "AB " is also that of
   * "ABC". A digraph is a letter of its own, so in SPANISH "CHILE" does not start with "C".
   */
  startOf(text: string): string {
    this.#makeRoom(2 * text.length);
    return latin1Text(this.#key, 0, this.#weigh(text));
  }

  #makeRoom(size: number): void {
    if (size <= this.#key.length) return;
    this.#key = Buffer.alloc(2 * size);
    this.#accents = new Uint8Array(2 * size);
  }

  /** Puts the text's main weights and its accent weights in their buffers, and gives the number of main weights. */
  #weigh(text: string): number {
    const { main, accent, ligature, digraph } = (this.#byteWeights ??= byteWeightsOf(
      this.#weights,
      this.codePage,
    ));
    const key = this.#key;
    const accents = this.#accents;
    let end = text.length;
    while (end > 0 && text.charCodeAt(end - 1) === SPACE) end--;
    let length = 0;
    let accentCount = 0;
    for (let at = 0; at < end; at++) {
      let byte = text.charCodeAt(at);
      const digraphWeight = at + 1 < end ? digraph[byte]?.[text.charCodeAt(at + 1)] : 0;
      if (digraphWeight) {
        key[length++] = digraphWeight;
        at++;
        continue;
      }
      const letters = ligature[byte];
      if (letters) {
        const first = letters >> 8;
        key[length++] = main[first]!;
        if (accent[first] !== NO_ACCENT) accents[accentCount++] = accent[first]!;
        byte = letters & 0xff;
      }
      key[length++] = main[byte]!;
      if (accent[byte] !== NO_ACCENT) accents[accentCount++] = accent[byte]!;
    }
    this.#accentCount = accentCount;
    return length;
  }
}

const collations = new Map<string, FoxProCollation>();

/** Finds a collation by its name, in any case. Gives undefined unless it is confirmed for that code page. */
export function foxProCollation(name: string, codePage: string): FoxProCollation | undefined {
  const capitals = name.toUpperCase();
  const pages = Object.hasOwn(CONFIRMED, capitals) ? CONFIRMED[capitals]! : {};
  if (!Object.hasOwn(pages, codePage)) return undefined;
  const id = `${capitals} ${codePage}`;
  if (!collations.has(id)) collations.set(id, new WeightedCollation(capitals, codePage, pages[codePage]!));
  return collations.get(id);
}
