// This file tells the text in a memo from what is not text: a file's bytes, padding, and soft line breaks.
import { SPACE } from '../../base/ascii.ts';
import { REPLACEMENT, type CodePage } from '../code-pages/code-page.ts';

/** dBASE and Clipper put these bytes where their own editors wrapped a line. */
export const SOFT_BREAK = Buffer.of(0x8d, 0x0a);
const [LINE_FEED, RETURN] = [0x0a, 0x0d];
/** Text has tabs, line ends, form feeds and a printer's escapes. */
const TEXT_CONTROLS = [0x09, LINE_FEED, 0x0c, RETURN, 0x1b];
/** A tenth of a compressed file is other control bytes. Text has only a stray one here and there. */
const LEAST_BINARY_SHARE = 0.03;

function withoutTrailingNuls(bytes: Buffer): Buffer {
  let end = bytes.length;
  while (end > 0 && bytes[end - 1] === 0) end--;
  return end === bytes.length ? bytes : bytes.subarray(0, end);
}

/** True if there are NULs or other low control bytes. Those for tabs, lines, pages and printers come higher. */
export function hasControlBytes(bytes: Buffer): boolean {
  for (let at = 0; at < bytes.length; at++) if (bytes[at]! < 0x08) return true;
  return false;
}

/** True if a memo holds a file or the like, and not text. NULs at the end may only be a writer's padding. */
export function looksBinary(bytes: Buffer): boolean {
  const content = withoutTrailingNuls(bytes);
  if (!hasControlBytes(content)) return false;
  let controls = 0;
  for (const byte of content) if (byte < SPACE && !TEXT_CONTROLS.includes(byte)) controls++;
  return controls >= LEAST_BINARY_SHARE * content.length;
}

/**
 * Finds the offsets of a memo's soft line breaks. In some code pages 0x8D is a letter, or the end of one, and so may be
 * the last of a line that ends in a bare line feed. The editors that wrap end paragraphs with a return too, and wrap
 * after a blank unless a word fills the line.
 */
function softBreaksIn(bytes: Buffer, page: CodePage): number[] {
  const found: number[] = [];
  let [hasBareFeed, hasReturn, lineStart] = [false, false, 0];
  for (let at = bytes.indexOf(LINE_FEED); at >= 0; at = bytes.indexOf(LINE_FEED, (lineStart = at + 1))) {
    if (bytes[at - 1] === RETURN) hasReturn = true;
    else if (bytes[at - 1] === SOFT_BREAK[0] && !endsWideCharacter(bytes, lineStart, at, page))
      found.push(at - 1);
    else hasBareFeed = true;
  }
  const isWrapped = !hasBareFeed && (hasReturn || found.some((at) => bytes[at - 1] === SPACE));
  return isWrapped || !/\p{L}/u.test(page.decode(SOFT_BREAK, 0, 1)) ? found : [];
}

/** True if the line's last byte, 0x8D, is no character by itself but completes one. */
function endsWideCharacter(bytes: Buffer, start: number, end: number, page: CodePage): boolean {
  return (
    bytes[end - 2] !== SPACE &&
    page.decode(SOFT_BREAK, 0, 1) === REPLACEMENT &&
    !page.decode(bytes, start, end).endsWith(REPLACEMENT)
  );
}

/** Gives a text memo's bytes without its padding and its soft line breaks. A memo that is not text stays whole. */
export function textBytesOf(memo: Buffer, page: CodePage): Buffer {
  const bytes = withoutTrailingNuls(memo);
  const hasBreaks = bytes.includes(SOFT_BREAK);
  if ((bytes === memo && !hasBreaks) || hasControlBytes(bytes)) return memo;
  const breaks = hasBreaks ? softBreaksIn(bytes, page) : [];
  const starts = [0, ...breaks.map((at) => at + SOFT_BREAK.length)];
  return Buffer.concat(starts.map((start, index) => bytes.subarray(start, breaks[index])));
}
