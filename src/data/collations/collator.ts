// A collator applies a collation to Unicode text, so that a table in any code page can be ordered by it. Weights are
// bytes, held in a string with one character for each.
import { isAsciiText } from '../../base/ascii.ts';
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import { codePageNamed, type CodePage } from '../code-pages/code-page.ts';
import { CLIPPER_COLLATIONS } from './clipper.ts';
import type { ClipperCollation, FoxProCollation } from './collation.ts';
import { codePointBytes, DictionaryWeights } from './dictionary.ts';
import { foxProCollation } from './foxpro.ts';

interface Weights {
  /** Gives the weights that decide first. Trailing blanks have weights too. */
  main(text: string): string;
  /** Gives the weights that decide between texts whose main weights are equal. None of them is zero. */
  accents(text: string): string;
}

const TOP = '\xff';
const LOWEST = '\0';
/** Clipper pads the shorter text with blanks, so the end of a text comes after the control characters. */
const CLIPPER_END = '\x1f\xff\xff';
/** Where a FoxPro collation is not known for a table's own code page, the first of these that it is known for serves. */
const FOXPRO_PAGES = ['cp1252', 'cp1250', 'cp1251', 'cp1253', 'cp1254', 'cp850', 'cp852', 'cp866', 'cp437'];
/** This character has one main weight and no accent weight in every FoxPro collation. */
const PLAIN_SIGN = '.';

function bytesIn(page: CodePage, text: string): string | undefined {
  return isAsciiText(text) ? text : page.encode(text)?.toString('latin1');
}

/** Makes main weights for any text out of those for a code page's bytes. Characters that the page lacks come last. */
function forAnyText(page: CodePage, weigh: (bytes: string) => string): Weights['main'] {
  const escaped = (bytes: string): string => weigh(bytes).replaceAll(TOP, `${TOP}\0`);
  return (text) => {
    const whole = bytesIn(page, text);
    if (whole !== undefined) return escaped(whole);
    let [weights, run] = ['', ''];
    for (const character of text) {
      const byte = bytesIn(page, character);
      if (byte === undefined)
        weights += `${escaped(run)}${TOP}\x01${codePointBytes(character.codePointAt(0)!)}`;
      run = byte === undefined ? '' : run + byte;
    }
    return weights + escaped(run);
  };
}

function clipperWeights({ codePage, weightsOf }: ClipperCollation): Weights {
  return { main: forAnyText(codePageNamed(codePage), weightsOf), accents: () => '' };
}

function foxProWeights(collation: FoxProCollation): Weights {
  const page = codePageNamed(collation.codePage);
  return {
    // The added sign keeps the weights of trailing blanks, which FoxPro's keys leave out.
    main: forAnyText(page, (bytes) => collation.startOf(bytes + PLAIN_SIGN).slice(0, -1)),
    accents(text) {
      const bytes =
        bytesIn(page, text) ?? Array.from(text, (one) => bytesIn(page, one) ?? PLAIN_SIGN).join('');
      const start = collation.startOf(bytes).length;
      const key = collation.keyOf(bytes, 2 * start);
      let end = key.length;
      while (end > start && key[end - 1] === LOWEST) end--;
      let accents = '';
      for (let at = start; at < end; at++) accents += String.fromCharCode(key.charCodeAt(at) + 1);
      return accents;
    },
  };
}

function compared(a: string, b: string): number {
  return a < b ? -1 : Number(a > b);
}

/** Compares Unicode text in the order of one collation, and makes sort keys for it. */
export class Collator {
  /** `end` follows a text's main weights, and decides its place among the longer texts that start with it. */
  constructor(
    private readonly weights: Weights,
    private readonly end = LOWEST,
  ) {}

  /** Gives bytes whose plain order is the collation's. Texts that it takes as equal, such as "a" and "A", may share them. */
  weightsOf(text: string): string {
    const trimmed = trimBlanks(text);
    return this.weights.main(trimmed) + this.end + this.weights.accents(trimmed) + LOWEST;
  }

  /** Compares whole texts, apart from their trailing blanks. */
  compare(a: string, b: string): number {
    return a === b ? 0 : compared(this.weightsOf(a), this.weightsOf(b));
  }

  /** Compares only as far as `start` goes, as the operators do with EXACT off. */
  compareStart(text: string, start: string): number {
    const { weights } = this;
    const wanted = weights.main(start);
    const order = compared(weights.main(text).slice(0, wanted.length), wanted);
    if (order !== 0) return order;
    // One character can weigh as two letters, so the matching part of the text need not be as long as `start`.
    const reaches = (length: number): boolean => weights.main(text.slice(0, length)).length >= wanted.length;
    let length = Math.min(start.length, text.length);
    while (!reaches(length)) length++;
    while (length > 0 && reaches(length - 1)) length--;
    return compared(weights.accents(text.slice(0, length)), weights.accents(start));
  }
}

/**
 * Gives the collator for a value of the setting `collate`, or undefined where text is ordered by its bytes in `page`.
 */
export function collatorNamed(name: string | undefined, page: CodePage): Collator | undefined {
  if (!name || name === 'machine') return undefined;
  if (name === 'dictionary') return new Collator(new DictionaryWeights());
  const clipper = CLIPPER_COLLATIONS.find((one) => one.name.toLowerCase() === name);
  if (clipper) return new Collator(clipperWeights(clipper), CLIPPER_END);
  const foxPro = [page.name, ...FOXPRO_PAGES].map((one) => foxProCollation(name, one)).find(Boolean);
  if (!foxPro) throw new UserError(`There is no collation ${excerpt(name)}.`);
  return new Collator(foxProWeights(foxPro));
}
