import iconv from 'iconv-lite';
import { isAsciiRange } from '../../base/ascii.ts';
import { latin1Text } from '../../base/byte-copy.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';

/** Converts between a table's bytes and text. In every code page, bytes below 0x80 alone are ASCII. */
export interface CodePage {
  readonly name: string;
  decode(bytes: Buffer, start: number, end: number): string;
  /** Gives the text's bytes, or undefined when the page lacks one of the characters. */
  encode(text: string): Buffer | undefined;
  /** Orders text by its bytes in this page. Characters that it lacks come last. */
  compare(a: string, b: string): number;
  /** Gives the place in that order of a character past ASCII. It is at least 0x80, and fits in five bytes. */
  rankOf(codePoint: number): number;
}

/** Lists bytes 0x80 to 0xAF of two DOS pages that FoxPro knows and iconv-lite does not. The rest is as in 437. */
const NATIONAL_PAGES: Readonly<Record<string, string>> = {
  cp620: 'ÇüéâäàąçêëèïîćÄĄĘęłôöĆûùŚÖÜ¢Ł¥śƒŹŻóÓńŃźż¿⌐¬½¼¡«»',
  cp895: 'ČüéďäĎŤčěĚĹÍľĺÄÁÉžŽôöÓůÚýÖÜŠĽÝŘťáíóúňŇŮÔšřŕŔ¼§«»',
};

/** Maps other names of pages, as users and `.cpg` files write them but without punctuation, to the standard names. */
const SYNONYMS: Readonly<Record<string, string>> = {
  utf8: 'utf-8', cp65001: 'utf-8', ansi: 'cp1252', oem: 'cp437', mazovia: 'cp620', kamenicky: 'cp895',
  sjis: 'cp932', shiftjis: 'cp932', gbk: 'cp936', gb2312: 'cp936', euckr: 'cp949', big5: 'cp950',
  cp10000: 'macroman', cp10006: 'macgreek', cp10007: 'maccyrillic', cp10029: 'maccenteuro',
  cp20866: 'koi8r', latin1: 'iso-8859-1',
}; // prettier-ignore

/** A decoder gives this character for bytes that are not valid in its page. */
export const REPLACEMENT = '\ufffd';
const pages = new Map<string, CodePage>();

/** Compares by the rank of the first characters that differ. ASCII ranks as itself in every page. */
export function compareByRank(a: string, b: string, rankOf: (codePoint: number) => number): number {
  const shared = Math.min(a.length, b.length);
  for (let at = 0; at < shared; at++) {
    if (a.charCodeAt(at) === b.charCodeAt(at)) continue;
    const left = a.codePointAt(at)!;
    const right = b.codePointAt(at)!;
    return left < 0x80 || right < 0x80 ? left - right : rankOf(left) - rankOf(right);
  }
  return a.length - b.length;
}

/** This page is for text that is held as its bytes: each byte is the character of that number. */
export const BYTE_PAGE: CodePage = {
  name: 'bytes',
  decode: latin1Text,
  encode: (text) => (/[\u0100-\uffff]/.test(text) ? undefined : Buffer.from(text, 'latin1')),
  compare: (a, b) => compareByRank(a, b, Number),
  rankOf: Number,
};

/**
 * Gives the character of each of the 256 bytes. Bytes that the page leaves undefined get characters of their own, so
 * that no two bytes read alike.
 */
function charactersOf(name: string): string {
  const national = NATIONAL_PAGES[name];
  const everyByte = Buffer.from(Array.from({ length: 256 }, (_, byte) => byte));
  const decoded = iconv.decode(everyByte, national ? 'cp437' : name);
  const characters = national ? decoded.slice(0, 0x80) + national + decoded.slice(0xb0) : decoded;
  return characters.replaceAll(REPLACEMENT, (_, byte: number) =>
    String.fromCharCode(byte < 0xa0 ? byte : 0xf700 + byte),
  );
}

/**
 * Makes a single-byte page. Its tables are built when the first character past ASCII is met, which in most runs is
 * never.
 */
function singleBytePage(name: string): CodePage {
  let known: { readonly codes: Uint16Array; readonly byteOf: Map<number, number> } | undefined;
  const tables = (): NonNullable<typeof known> => {
    if (known) return known;
    const codes = Uint16Array.from(charactersOf(name), (character) => character.charCodeAt(0));
    return (known = { codes, byteOf: new Map(Array.from(codes, (code, byte) => [code, byte])) });
  };
  const rankOf = (codePoint: number): number => tables().byteOf.get(codePoint) ?? 0x100 + codePoint;
  return {
    name,
    decode(bytes, start, end) {
      let at = start;
      while (at < end && (bytes[at]! < 0x80 || tables().codes[bytes[at]!] === bytes[at])) at++;
      if (at === end) return latin1Text(bytes, start, end);
      const { codes } = tables();
      const wide = Buffer.allocUnsafe(2 * (end - start));
      for (at = start; at < end; at++) wide.writeUInt16LE(codes[bytes[at]!]!, 2 * (at - start));
      return wide.toString('utf16le');
    },
    encode(text) {
      const bytes = Buffer.allocUnsafe(text.length);
      for (let at = 0; at < text.length; at++) {
        const code = text.charCodeAt(at);
        const byte = code < 0x80 ? code : tables().byteOf.get(code);
        if (byte === undefined) return undefined;
        bytes[at] = byte;
      }
      return bytes;
    },
    compare: (a, b) => compareByRank(a, b, rankOf),
    rankOf,
  };
}

function multiBytePage(name: string): CodePage {
  const decode = (bytes: Buffer, start: number, end: number): string =>
    name === 'utf-8' || isAsciiRange(bytes, start, end)
      ? bytes.toString('utf8', start, end)
      : iconv.decode(bytes.subarray(start, end), name);
  const encode = (text: string): Buffer | undefined => {
    const bytes = iconv.encode(text, name);
    return decode(bytes, 0, bytes.length) === text ? bytes : undefined;
  };
  const ranks = new Map<number, number>();
  const rankOf = (codePoint: number): number => {
    if (!ranks.has(codePoint)) {
      const bytes = encode(String.fromCodePoint(codePoint));
      ranks.set(codePoint, bytes ? Buffer.concat([bytes], 4).readUInt32BE() : 2 ** 32 + codePoint);
    }
    return ranks.get(codePoint)!;
  };
  return { name, decode, encode, compare: (a, b) => compareByRank(a, b, rankOf), rankOf };
}

function standardName(typed: string): string {
  const bare = typed.toLowerCase().replace(/[^a-z0-9]/g, '');
  const isoPart = /^(?:iso)?8859(\d+)$/.exec(bare)?.[1];
  if (isoPart) return `iso-8859-${isoPart}`;
  const numbered = bare.replace(/^(?:cp|windows|win|ansi|oem|ibm|dos|ms)?(\d+)$/, 'cp$1');
  return Object.hasOwn(SYNONYMS, numbered) ? SYNONYMS[numbered]! : numbered;
}

/** The usual pages are known without asking iconv-lite, which is slow to load. */
function buildPage(name: string): CodePage | undefined {
  if (Object.hasOwn(NATIONAL_PAGES, name) || /^cp(437|85[02]|866|125[0-4])$/.test(name))
    return singleBytePage(name);
  const probe = 'Az09 +/%';
  if (!iconv.encodingExists(name) || iconv.encode(probe, name).toString('latin1') !== probe) return undefined;
  const isMultiByte = iconv.encode('中', name).length > 1;
  return isMultiByte ? multiBytePage(name) : singleBytePage(name);
}

/** Finds a code page by any usual spelling of its name. Gives undefined if it is unknown or does not keep ASCII. */
export function findCodePage(typed: string): CodePage | undefined {
  const name = standardName(typed);
  const page = pages.get(name) ?? buildPage(name);
  if (page) pages.set(name, page);
  return page;
}

/** Finds a code page as `findCodePage` does, but throws a UserError if there is none. */
export function codePageNamed(typed: string): CodePage {
  const page = findCodePage(typed);
  if (page) return page;
  throw new UserError(
    `"${excerpt(typed)}" is not a code page for tables. Try a name such as cp437, cp850, cp1252 or utf-8.`,
  );
}
