// This file converts between text and the bytes that it stands for, for the functions that work on bytes.
import { isAsciiText } from '../../base/ascii.ts';
import { codePageNamed, REPLACEMENT, type CodePage } from '../../data/code-pages/code-page.ts';
import { encodedBinary, encodedText } from '../../data/field-types/text.ts';
import { codePageOf, type Scope } from '../scope.ts';
import type { Typed } from '../typed.ts';

/**
 * In UTF-8 and the double-byte pages, a byte past ASCII is no character by itself. It is held as the
 * private-use character whose code is this much more than the byte.
 */
const LONE_BYTE_OFFSET = 0xf700;
const LONE_BYTES = /([\uf780-\uf7ff]+)/;
const HIGH_BYTES = Buffer.from(Array.from({ length: 0x80 }, (_, index) => 0x80 + index));

function hasCharacterForEachByte(page: CodePage): boolean {
  const text = page.decode(HIGH_BYTES, 0, HIGH_BYTES.length);
  return text.length === HIGH_BYTES.length && !text.includes(REPLACEMENT);
}

/** Gives a function that turns any bytes into text, with one character for each byte. */
export function bytesDecoder(page: CodePage): (bytes: Buffer) => string {
  if (hasCharacterForEachByte(page)) return (bytes) => page.decode(bytes, 0, bytes.length);
  return (bytes) =>
    Array.from(bytes, (byte) => String.fromCharCode(byte < 0x80 ? byte : LONE_BYTE_OFFSET + byte)).join('');
}

/**
 * Replaces each line-drawing character that a code page lacks with the page's character for the same byte as
 * in code page 437. Such characters come from CHR(), so this restores the byte that the program asked for.
 */
export function inPage(text: string, page: CodePage): string {
  if (isAsciiText(text) || page.encode(text)) return text;
  return text.replace(/[\u2500-\u259f]/g, (line) => {
    const byte = page.encode(line) ? undefined : codePageNamed('cp437').encode(line);
    return byte ? page.decode(byte, 0, 1) : line;
  });
}

/** Encodes text in a code page. Unlike `encodedText`, it also takes whatever `bytesDecoder` gave. */
export function encodedWithLoneBytes(text: string, page: CodePage): Buffer {
  if (!LONE_BYTES.test(text)) return encodedText(text, page);
  const parts = text
    .split(LONE_BYTES)
    .map((part) =>
      LONE_BYTES.test(part)
        ? Buffer.from(Array.from(part, (character) => character.charCodeAt(0) - LONE_BYTE_OFFSET))
        : encodedText(part, page),
    );
  return Buffer.concat(parts);
}

/**
 * Gives a function that finds the bytes of a text argument. A character field is copied from its record,
 * because its value as text has blanks in place of trailing NULs.
 */
export function argumentEncoder(
  argument: Typed | undefined,
  scope: Scope,
  givenPage?: CodePage,
): (text: string) => Buffer {
  if (argument?.kind === 'field' && argument.field.kind.isBinary) return encodedBinary;
  if (argument?.kind === 'field' && argument.field.kind.isPlainText) {
    const { area, field } = argument;
    return () => {
      const { bytes, at } = area.locate();
      return Buffer.from(bytes.subarray(at + field.offset, at + field.offset + field.length));
    };
  }
  const page = givenPage ?? codePageOf(scope);
  return (text) => encodedWithLoneBytes(text, page);
}
