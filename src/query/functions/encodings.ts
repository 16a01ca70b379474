// These functions put text into another code page or encoding. As in FoxPro, the result holds the bytes of that
// encoding, each shown as the character that it is in the table's code page.
import { UserError } from '../../base/user-error.ts';
import { BYTE_PAGE, findCodePage, type CodePage } from '../../data/code-pages/code-page.ts';
import { checkTextLength } from '../limits.ts';
import { overloadAt, WHOLE, type Overload, type Site } from '../overload.ts';
import { codePageOf, tableCodePageOf, type Scope } from '../scope.ts';
import { argumentEncoder, bytesDecoder, inPage } from '../values/bytes.ts';
import { lower, upper } from '../values/text.ts';
import { overloadsOf, overridableFunctions, type Example, type FunctionEntry } from './entry.ts';
import { TEXT_SEARCH } from './text-search.ts';
import { TEXT_SHAPING } from './text-shaping.ts';

/** These are Windows' numbers for the character sets of fonts, each with its code page. */
const CHARACTER_SETS: Readonly<Record<number, number>> = {
  0: 1252, 77: 10000, 128: 932, 129: 949, 134: 936, 136: 950, 161: 1253, 162: 1254, 163: 1258, 177: 1255,
  178: 1256, 186: 1257, 204: 1251, 222: 874, 238: 1250,
}; // prettier-ignore

/** Each code page is listed with the languages that use it. The low ten bits of a Windows locale give its language. */
const LANGUAGES: Readonly<Record<number, readonly number[]>> = {
  1250: [5, 14, 21, 24, 27, 28, 36], 1251: [2, 25, 34, 35], 1252: [3, 6, 7, 9, 10, 11, 12, 15, 16, 19, 20, 22, 29, 33],
  1253: [8], 1254: [31], 1255: [13], 1256: [1], 1257: [37, 38, 39], 874: [30], 932: [17], 949: [18],
}; // prettier-ignore

/** These locales share a language, but not a code page. */
const LOCALES: Readonly<Record<number, number>> = { 1028: 950, 2052: 936, 1050: 1250 };

/** Each Windows code page is listed with the DOS page that goes with it. */
const DOS_PAGES: Readonly<Record<number, number>> = {
  1250: 852, 1251: 866, 1252: 850, 1253: 737, 1254: 857, 1255: 862, 1257: 775,
}; // prettier-ignore

const HIRAGANA_TO_KATAKANA = 0x60;
const ASCII_TO_FULL_WIDTH = 0xfee0;

function pageNumbered(number: number): CodePage {
  const page = Number.isInteger(number) && number > 0 ? findCodePage(`cp${number}`) : undefined;
  if (page) return page;
  throw new UserError(`There is no code page ${number}. Give a number such as 437, 850 or 1252.`);
}

function ownPageOf(scope: Scope): CodePage {
  return scope.programPage?.() ?? tableCodePageOf(scope);
}

function numberOfPage({ name }: CodePage): number {
  return name === 'utf-8' ? 65001 : Number(/^cp(\d+)$/.exec(name)?.[1] ?? 0);
}

/** `kind` says what `region` is: 0 a locale, 1 a code page, 2 a font's character set. */
function pageOfRegion(region: number, kind: number): CodePage {
  const ofLanguage = Object.entries(LANGUAGES).find(([, languages]) => languages.includes(region & 0x3ff));
  const number = [LOCALES[region] ?? ofLanguage?.[0], region, CHARACTER_SETS[region]][kind];
  if (number !== undefined) return pageNumbered(Number(number));
  throw new UserError(
    `STRCONV does not know the region ${region}. Give a code page and then 1, as in STRCONV(text, 9, 1252, 1).`,
  );
}

/** A character that the page lacks becomes a question mark, as in FoxPro. */
function encodedLoosely(text: string, page: CodePage): Buffer {
  return (
    page.encode(text) ?? page.encode(text.replace(/[^\0-\x7f]/gu, (one) => (page.encode(one) ? one : '?')))!
  );
}

function decoded(bytes: Buffer, page: CodePage): string {
  return page.decode(bytes, 0, bytes.length);
}

/** Converts between one argument's text, its bytes and its letters, at the place where a function is called. */
class Recoder {
  /** The code page that the expression's text is held in. */
  private readonly held: CodePage;
  private readonly tablePage: CodePage;
  private readonly encode: (text: string) => Buffer;
  private readonly byteByByte: (bytes: Buffer) => string;

  constructor({ scope, args }: Site, argument: number) {
    [this.held, this.tablePage] = [scope.programPage?.() ?? codePageOf(scope), ownPageOf(scope)];
    this.encode = argumentEncoder(args[argument], scope, this.held);
    this.byteByByte = bytesDecoder(this.held);
  }

  bytesOf(text: string): Buffer {
    return this.encode(inPage(text, this.held));
  }

  /** Gives the text of bytes. In a double-byte page or UTF-8, bytes that make whole characters are given as those. */
  textOf(bytes: Buffer): string {
    checkTextLength(bytes.length);
    const text = decoded(bytes, this.held);
    return this.held.encode(text)?.equals(bytes) ? text : this.byteByByte(bytes);
  }

  /** Gives what the text says if its bytes are read in `page`, which is the table's unless given. */
  lettersOf(text: string, page?: CodePage): string {
    if (!page && this.held !== BYTE_PAGE) return inPage(text, this.held);
    return decoded(this.bytesOf(text), page ?? this.tablePage);
  }

  fromLetters(letters: string, page?: CodePage): string {
    return !page && this.held !== BYTE_PAGE
      ? letters
      : this.textOf(encodedLoosely(letters, page ?? this.tablePage));
  }
}

type Conversion = (text: string, recoder: Recoder, page: CodePage | undefined) => string;

function ofLetters(change: (letters: string) => string): Conversion {
  return (text, recoder, page) => recoder.fromLetters(change(recoder.lettersOf(text, page)), page);
}

function moved(letters: string, pattern: RegExp, by: number): string {
  return letters.replace(pattern, (one) => String.fromCharCode(one.charCodeAt(0) + by));
}

function toUnicode(encoding: BufferEncoding): Conversion {
  return (text, recoder, page) => recoder.textOf(Buffer.from(recoder.lettersOf(text, page), encoding));
}

function fromUnicode(encoding: BufferEncoding): Conversion {
  return (text, recoder, page) => recoder.fromLetters(recoder.bytesOf(text).toString(encoding), page);
}

function between(from: BufferEncoding, to: BufferEncoding): Conversion {
  return (text, recoder) => recoder.textOf(Buffer.from(recoder.bytesOf(text).toString(from), to));
}

/** STRCONV's conversions, by their numbers. The first two change the width of ASCII's characters only. */
const CONVERSIONS: Readonly<Record<number, Conversion>> = {
  1: ofLetters((letters) => moved(letters, /[!-~]/g, ASCII_TO_FULL_WIDTH).replaceAll(' ', '\u3000')),
  2: ofLetters((letters) =>
    moved(letters, /[\uff01-\uff5e]/g, -ASCII_TO_FULL_WIDTH).replaceAll('\u3000', ' '),
  ),
  3: ofLetters((letters) => moved(letters, /[\u30a1-\u30f6]/g, -HIRAGANA_TO_KATAKANA)),
  4: ofLetters((letters) => moved(letters, /[\u3041-\u3096]/g, HIRAGANA_TO_KATAKANA)),
  5: toUnicode('utf16le'),
  6: fromUnicode('utf16le'),
  7: ofLetters(lower),
  8: ofLetters(upper),
  9: toUnicode('utf8'),
  10: between('utf16le', 'utf8'),
  11: fromUnicode('utf8'),
  12: between('utf8', 'utf16le'),
  13: (text, recoder) => recoder.bytesOf(text).toString('base64'),
  14: (text, recoder) => recoder.textOf(Buffer.from(text.replace(/[^A-Z\d+/=]/gi, ''), 'base64')),
  15: (text, recoder) => recoder.bytesOf(text).toString('hex').toUpperCase(),
  16: (text, recoder) => recoder.textOf(Buffer.from(text.replace(/[^A-F\d]/gi, ''), 'hex')),
};

function converter(site: Site): (text: string, number: number, region?: number, kind?: number) => string {
  const recoder = new Recoder(site, 0);
  return (text, number, region, kind = 0) => {
    const convert = CONVERSIONS[number];
    if (!convert) throw new UserError(`STRCONV has no conversion ${number}. Give a number from 1 to 16.`);
    const page = region === undefined ? undefined : pageOfRegion(region, kind);
    // Programs call STRCONV(text, 1) before other conversions, and count on its doing nothing to Western text.
    const hasNoWideForms = number === 1 && !/^cp9\d\d$/.test((page ?? ownPageOf(site.scope)).name);
    const result = hasNoWideForms ? text : convert(text, recoder, page);
    checkTextLength(result.length);
    return result;
  };
}

function pageChanger(site: Site, argument: number): (from: number, to: number, text: string) => string {
  const recoder = new Recoder(site, argument);
  return (from, to, text) =>
    recoder.fromLetters(recoder.lettersOf(text, pageNumbered(from)), pageNumbered(to));
}

/** Gives the Windows and the DOS code page of the table's region. */
function regionPages({ scope }: Site): readonly [windows: number, dos: number] {
  const own = numberOfPage(ownPageOf(scope));
  if (own === 437) return [1252, own];
  const pair = Object.entries(DOS_PAGES).find(([windows, dos]) => own === Number(windows) || own === dos);
  return pair ? [Number(pair[0]), pair[1]] : [own, own];
}

function withinRegion(wanted: 'windows' | 'dos'): Overload[] {
  const bind = (site: Site): ((text: string) => string) => {
    const [change, [windows, dos]] = [pageChanger(site, 0), regionPages(site)];
    return (text) => (wanted === 'dos' ? change(windows, dos, text) : change(dos, windows, text));
  };
  return [overloadAt('C -> C', bind)];
}

function currentPage(site: Site): (which?: number) => number {
  return (which = 0) => regionPages(site)[which - 1] ?? numberOfPage(ownPageOf(site.scope));
}

/** All text is counted in characters here, so FoxPro's function for double-byte text is the same as the plain one. */
function forDoubleBytes(plain: string, example: Example): Omit<FunctionEntry, 'usage'> {
  const overloads = overloadsOf([...TEXT_SHAPING, ...TEXT_SEARCH], plain);
  return { help: `The same as ${plain}`, example, overloads };
}

/** The functions for code pages and encodings. */
export const ENCODINGS = overridableFunctions({
  'STRCONV(text, conversion, [region], [kind])': {
    help: 'Converted: 9 to UTF-8, 11 from it, 13 to base64, 14 from it, 15 to hex, 16 from it',
    example: ['STRCONV("Fins", 13)', '"Rmlucw=="'],
    overloads: [overloadAt('C N N? N? -> C', converter)],
  },
  'CPCONVERT(old page, new page, text)': {
    help: 'With its bytes put from one code page into another',
    example: ['CPCONVERT(850, 1252, "caf" + CHR(130))', '"café"'],
    overloads: [overloadAt('N N C -> C', (site) => pageChanger(site, 2))],
  },
  'CPCURRENT([which])': {
    help: "The code page that text is in: the table's, or with 1 and 2 its Windows and DOS pages",
    example: ['CPCURRENT()', '1252'],
    overloads: [overloadAt('N? -> N', currentPage, WHOLE)],
  },
  'OEMTOANSI(text)': {
    help: 'With its bytes put from the DOS code page into the Windows one',
    example: ['OEMTOANSI(CHR(130))', '"é"'],
    overloads: withinRegion('windows'),
  },
  'ANSITOOEM(text)': {
    help: 'With its bytes put from the Windows code page into the DOS one',
    example: ['ASC(ANSITOOEM("é"))', '130'],
    overloads: withinRegion('dos'),
  },
  'ATCC(sought, text, [occurrence])': forDoubleBytes('ATC', ['ATCC("AN", "banana")', '2']),
  'RATC(sought, text, [occurrence])': forDoubleBytes('RAT', ['RATC("an", "banana")', '4']),
  'LIKEC(pattern, text)': forDoubleBytes('LIKE', ['LIKEC("T?l*", "Toledo")', '.T.']),
  'STUFFC(text, start, length, new text)': forDoubleBytes('STUFF', ['STUFFC("Wet", 1, 1, "S")', '"Set"']),
  'CHRTRANC(text, old characters, new characters)': forDoubleBytes('CHRTRAN', [
    'CHRTRANC("a-b", "-", "/")',
    '"a/b"',
  ]),
});
