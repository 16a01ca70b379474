import { trimBlanks } from '../../base/value.ts';
import { overload, TYPED_ONLY, WHOLE, type Overload } from '../overload.ts';
import { rememberingSplits } from '../values/recent-splits.ts';
import { extracted } from '../values/text-parts.ts';
import { isLike, lastPositionOf, positionOf, upper, wholeCount } from '../values/text.ts';
import { wrapText } from '../values/wrap-text.ts';
import { functionTable } from './entry.ts';

/** The sound of each letter from A to Z; 0 is not counted. */
export const SOUNDS = '01230120022455012623010202';
/** FoxPro's default for SET MEMOWIDTH. */
export const MEMO_WIDTH = 50;

function soundex(text: string): string {
  const letters = text
    .normalize('NFD')
    .toUpperCase()
    .replace(/[^A-Z]/g, '');
  const sounds = letters
    .replace(/./g, (letter) => SOUNDS.charAt(letter.charCodeAt(0) - 65))
    .replace(/(.)\1+/g, '$1');
  return (letters.charAt(0) + sounds.slice(1).replaceAll('0', '')).padEnd(4, '0').slice(0, 4);
}

function likeness(a: string, b: string): number {
  const other = soundex(b);
  return [...soundex(a)].filter((sound, index) => sound === other[index]).length;
}

function occurrences(sought: string, text: string): number {
  let count = 0;
  for (let at = sought === '' ? -1 : text.indexOf(sought); at >= 0; at = text.indexOf(sought, at + 1))
    count++;
  return count;
}

function splitIntoWords(text: string, dividers: string): string[] {
  const words = [''];
  for (const character of text) {
    if (!dividers.includes(character)) words[words.length - 1] += character;
    else if (words.at(-1) !== '') words.push('');
  }
  return words.at(-1) === '' ? words.slice(0, -1) : words;
}

const recentWords = rememberingSplits(splitIntoWords);

function wordsOf(text: string, dividers = ' \t\r\n'): readonly string[] {
  return recentWords(text, dividers);
}

function splitIntoLines(text: string, width: number): string[] {
  const most = Math.max(1, wholeCount(width));
  const paragraphs = text === '' ? [] : text.replace(/(\r\n|\r|\n)$/, '').split(/\r\n|\r|\n/);
  return paragraphs
    .map(trimBlanks)
    .flatMap((paragraph) =>
      paragraph.length <= most
        ? paragraph
        : Array.from(wrapText(paragraph, most), ({ start, end }) => trimBlanks(paragraph.slice(start, end))),
    );
}

const recentLines = rememberingSplits(splitIntoLines);

/** Gives the lines that text takes when it is wrapped at words. */
export function linesOf(text: string, width = MEMO_WIDTH): readonly string[] {
  return recentLines(text, width);
}

const DROPPED_AT_LINE_END = / *(?:\r\n|\r|\n)?/y;

/** Gives the offset after a line that starts at `start`, past the blanks and the line ending that wrapping dropped. */
export function endOfLine(text: string, line: string, start: number): number {
  DROPPED_AT_LINE_END.lastIndex = Math.max(start, text.indexOf(line, start)) + line.length;
  return DROPPED_AT_LINE_END.test(text) ? DROPPED_AT_LINE_END.lastIndex : text.length;
}

/** Gives the number of the line in which a position lies, both counted from 1. Position 0 gives line 0. */
function lineAt(position: number, text: string, width: number): number {
  if (position === 0) return 0;
  const lines = linesOf(text, width);
  let end = 0;
  const index = lines.findIndex((line) => (end = endOfLine(text, line, end)) >= position);
  return index < 0 ? lines.length : index + 1;
}

type LineFinder = (sought: string, text: string, width?: number) => number;

function lineFinder(find: (sought: string, text: string) => number): LineFinder {
  return (sought, text, width = MEMO_WIDTH) => lineAt(find(sought, text), text, width);
}

/** Each of these gives the line in which the sought text starts, even if it runs on into the next. */
export const LINE_FINDERS = {
  ATLINE: lineFinder(positionOf),
  ATCLINE: lineFinder(positionInAnyCase),
  RATLINE: lineFinder(lastPositionOf),
};

function positionInAnyCase(sought: string, text: string, occurrence?: number): number {
  return positionOf(upper(sought), upper(text), occurrence);
}

function startsWith(pattern: RegExp): Overload[] {
  return [overload('C -> L', (text) => pattern.test(text))];
}

/** The functions that measure and search text. */
export const TEXT_SEARCH = functionTable({
  'LEN(text)': {
    synonyms: ['LENC'],
    help: 'The number of characters, trailing blanks included',
    example: ['LEN("Mask ")', '5'],
    overloads: [overload('C -> N', (text) => text.length, WHOLE)],
  },
  'AT(sought, text, [occurrence])': {
    synonyms: ['AT_C'],
    help: 'Where some text starts, or 0',
    example: ['AT("an", "banana")', '2'],
    overloads: [overload('C C N? -> N', positionOf, WHOLE)],
  },
  'ATC(sought, text, [occurrence])': {
    help: 'Where some text starts in any letter case, or 0',
    example: ['ATC("AN", "banana")', '2'],
    overloads: [overload('C C N? -> N', positionInAnyCase, WHOLE)],
  },
  'RAT(sought, text, [occurrence])': {
    help: 'Where some text starts, searching from the end',
    example: ['RAT("an", "banana")', '4'],
    overloads: [overload('C C N? -> N', lastPositionOf, WHOLE)],
  },
  'OCCURS(sought, text)': {
    help: 'How often some text occurs',
    example: ['OCCURS("a", "banana")', '3'],
    overloads: [overload('C C -> N', occurrences, WHOLE)],
  },
  'LIKE(pattern, text)': {
    help: 'Whether it fits a pattern: * is anything, ? is one character',
    example: ['LIKE("T?l*", "Toledo")', '.T.'],
    overloads: [overload('C C -> L', isLike)],
  },
  'STREXTRACT(text, before, [after], [occurrence], [flags])': {
    help: 'The part between two markers',
    example: ['STREXTRACT("Mask (blue)", "(", ")")', '"blue"'],
    overloads: [overload('C C C? N? -> C', extracted), overload('C C C N N -> C', extracted, TYPED_ONLY)],
  },
  'GETWORDCOUNT(text, [dividers])': {
    help: 'The number of words',
    example: ['GETWORDCOUNT("call at back door")', '4'],
    overloads: [overload('C C? -> N', (text, dividers) => wordsOf(text, dividers).length, WHOLE)],
  },
  'GETWORDNUM(text, number, [dividers])': {
    help: 'One word',
    example: ['GETWORDNUM("call at back door", 3)', '"back"'],
    overloads: [
      overload(
        'C N C? -> C',
        (text, number, dividers) => wordsOf(text, dividers)[wholeCount(number) - 1] ?? '',
      ),
    ],
  },
  'ISALPHA(text)': {
    help: 'Whether it starts with a letter',
    example: ['ISALPHA("é1")', '.T.'],
    overloads: startsWith(/^\p{L}/u),
  },
  'ISDIGIT(text)': {
    help: 'Whether it starts with a digit',
    example: ['ISDIGIT("1a")', '.T.'],
    overloads: startsWith(/^\d/),
  },
  'ISUPPER(text)': {
    help: 'Whether it starts with a capital',
    example: ['ISUPPER("Ab")', '.T.'],
    overloads: startsWith(/^\p{Lu}/u),
  },
  'ISLOWER(text)': {
    help: 'Whether it starts with a small letter',
    example: ['ISLOWER("Ab")', '.F.'],
    overloads: startsWith(/^\p{Ll}/u),
  },
  'SOUNDEX(text)': {
    help: 'A code that names which sound alike share',
    example: ['SOUNDEX("Meyer")', '"M600"'],
    overloads: [overload('C -> C', soundex)],
  },
  'DIFFERENCE(text, other text)': {
    help: 'How alike two names sound, from 0 to 4',
    example: ['DIFFERENCE("Smith", "Smythe")', '4'],
    overloads: [overload('C C -> N', likeness, WHOLE)],
  },
  'MEMLINES(text, [width])': {
    synonyms: ['MLCOUNT'],
    help: 'The number of lines, wrapped at 50 columns unless told',
    example: ['MEMLINES("a" + CHR(13) + "b")', '2'],
    overloads: [overload('C N? -> N', (text, width) => linesOf(text, width).length, WHOLE)],
  },
  'MLINE(text, number)': {
    help: 'One line, wrapped at 50 columns',
    example: ['MLINE("a" + CHR(13) + "b", 2)', '"b"'],
    overloads: [overload('C N -> C', (text, number) => linesOf(text)[wholeCount(number) - 1] ?? '')],
  },
  'ATLINE(sought, text)': {
    help: 'The first line that holds some text, or 0',
    example: ['ATLINE("b", "a" + CHR(13) + "b")', '2'],
    overloads: [overload('C C -> N', LINE_FINDERS.ATLINE, WHOLE)],
  },
  'ATCLINE(sought, text)': {
    help: 'The first line that holds some text in any letter case, or 0',
    example: ['ATCLINE("B", "a" + CHR(13) + "b")', '2'],
    overloads: [overload('C C -> N', LINE_FINDERS.ATCLINE, WHOLE)],
  },
  'RATLINE(sought, text)': {
    help: 'The last line that holds some text, or 0',
    example: ['RATLINE("a", "a" + CHR(13) + "a")', '2'],
    overloads: [overload('C C -> N', LINE_FINDERS.RATLINE, WHOLE)],
  },
});
