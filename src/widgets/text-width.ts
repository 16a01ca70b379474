// This file measures text as a terminal shows it. Some characters take two cells, some none, and some must never be
// sent.
import { eastAsianWidth } from 'get-east-asian-width';

/** Matches control characters, and those that turn the direction of text or break its lines. */
const UNSAFE = /[\p{Cc}\u2028-\u202e\u2066-\u2069]|\p{Cs}/gu;
const NO_WIDTH = /[\p{Mn}\p{Me}\p{Cf}]/u;

/** Tells whether a character is sure to be printable and one cell wide: ASCII, a Latin letter, an ellipsis, a line or an arrow. */
function isUsual(code: number): boolean {
  if (code < 0x7f) return code >= 0x20;
  return (code >= 0xae && code <= 0x17f) || code === 0x2026 || (code >= 0x2500 && code <= 0x25c4);
}

/** Tells whether all of a text's characters are usual. That spares most screens the patterns above, which are slow to start. */
function isPlain(text: string): boolean {
  if (text.length > 24 && /^[ -~]*$/.test(text)) return true;
  for (let at = 0; at < text.length; at++) if (!isUsual(text.charCodeAt(at))) return false;
  return true;
}

/** Replaces the characters that could control a terminal. Line ends and tabs become blanks. */
export function printable(text: string): string {
  return isPlain(text) ? text : text.replace(/\r\n|[\t\n\r]/g, ' ').replace(UNSAFE, '\ufffd');
}

/** Does what `printable` does, but keeps the line ends. */
export function printableLines(text: string): string {
  return text.split(/\r?\n/).map(printable).join('\n');
}

/** Splits text into one string for each cell. A wide character's second cell is the empty string. */
export function cellsOf(text: string): string[] {
  if (isPlain(text)) return text.split('');
  const cells: string[] = [];
  for (const character of printable(text)) {
    if (!NO_WIDTH.test(character))
      cells.push(...(eastAsianWidth(character.codePointAt(0)!) === 2 ? [character, ''] : [character]));
    else if (cells.length > 0 && character !== '\ufe0f' && character !== '\u200d')
      cells[cells.length - (cells.at(-1) === '' ? 2 : 1)] += character;
  }
  return cells;
}

/** Gives the number of cells that a text takes. */
export function widthOf(text: string): number {
  return isPlain(text) ? text.length : cellsOf(text).length;
}

/** Cuts text to `width` cells, ending it in an ellipsis if anything was lost. */
export function clipped(text: string, width: number): string {
  if (text.length <= width && isPlain(text)) return text;
  // No text takes fewer cells than a quarter of its length, short of a pile of accents.
  const cells = cellsOf(text.slice(0, 4 * width + 4));
  if (cells.length <= width) return cells.join('');
  if (width < 1) return '';
  return `${cells.slice(0, cells[width - 1] === '' ? width - 2 : width - 1).join('')}…`;
}

/** Cuts or pads text to exactly `width` cells. */
export function fitted(text: string, width: number, align: 'left' | 'right' = 'left'): string {
  const shown = clipped(text, width);
  const padding = ' '.repeat(Math.max(0, width - widthOf(shown)));
  return align === 'left' ? shown + padding : padding + shown;
}

function wrappedLine(line: string, width: number, most: number): string[] {
  const cells = cellsOf(line);
  const lines: string[] = [];
  let start = 0;
  while (cells.length - start > width && lines.length < most) {
    const blank = cells.slice(start, start + width + 1).lastIndexOf(' ');
    const end =
      blank > 0 ? start + blank : start + width - (cells[start + width] === '' && width > 1 ? 1 : 0);
    lines.push(cells.slice(start, end).join(''));
    start = blank > 0 ? end + 1 : end;
  }
  return [...lines, cells.slice(start).join('')];
}

/**
 * Breaks text at blanks into lines of at most `width` cells. With more than `most` lines, the last ends in an ellipsis.
 */
export function wrapped(text: string, width: number, most = Infinity): string[] {
  const lines = text.split(/\r\n|\r|\n/).flatMap((line) => wrappedLine(line, Math.max(1, width), most));
  if (lines.length <= most) return lines;
  return [...lines.slice(0, most - 1), clipped(`${lines[most - 1]} ${lines[most]}`.padEnd(width + 1), width)];
}
