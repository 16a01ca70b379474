// SQL's functions for text. They count whole characters, as PostgreSQL does.
import { UserError } from '../../base/user-error.ts';
import { functionTable, overloadsOf } from '../functions/entry.ts';
import { TEXT_SHAPING } from '../functions/text-shaping.ts';
import { overload, WHOLE, type Overload } from '../overload.ts';
import { replaced, type Ends } from '../values/text-parts.ts';
import { lower, repeated, upper, wholeCount } from '../values/text.ts';

const SURROGATE = /[\ud800-\udfff]/;

function lengthOf(text: string): number {
  return SURROGATE.test(text) ? [...text].length : text.length;
}

function sliced(text: string, from: number, to?: number): string {
  return SURROGATE.test(text) ? [...text].slice(from, to).join('') : text.slice(from, to);
}

function positionIn(text: string, sought: string): number {
  const at = text.indexOf(sought);
  return at < 0 ? 0 : lengthOf(text.slice(0, at)) + 1;
}

/** The places before the first character count towards the length, though they hold nothing. */
function substring(text: string, start: number, length = Infinity): string {
  if (length < 0)
    throw new UserError(`SUBSTRING cannot take ${length} characters. Give a length of 0 or more.`);
  const from = Math.trunc(start) - 1;
  return sliced(text, Math.max(0, from), Math.max(0, from + Math.trunc(length)));
}

function rightPart(text: string, length: number): string {
  return Math.trunc(length) === 0 ? '' : sliced(text, -Math.trunc(length));
}

/** Removes any of the unwanted characters, in whatever order they stand. */
function trimming(ends: Ends): Overload {
  return overload('C C? -> C', (text, unwanted = ' ') => {
    const characters = SURROGATE.test(text) ? [...text] : text;
    let [from, to] = [0, characters.length];
    while (ends !== 'end' && from < to && unwanted.includes(characters[from]!)) from++;
    while (ends !== 'start' && from < to && unwanted.includes(characters[to - 1]!)) to--;
    return sliced(text, from, to);
  });
}

function padding(join: (text: string, fill: string) => string): Overload[] {
  return [
    overload('C N C? -> C', (text, length, filler = ' ') => {
      const missing = wholeCount(length - lengthOf(text));
      const fill = filler && repeated(filler, Math.ceil(missing / lengthOf(filler)));
      return join(sliced(text, 0, wholeCount(length)), sliced(fill, 0, missing));
    }),
  ];
}

function capitalised(text: string): string {
  return lower(text).replace(/(?<![\p{L}\p{M}\p{N}])\p{L}/gu, upper);
}

function splitPart(text: string, divider: string, place: number): string {
  const whole = Math.trunc(place);
  if (whole === 0) throw new UserError('SPLIT_PART has no part 0. The first is 1, and the last is -1.');
  return (divider === '' ? [text] : text.split(divider)).at(whole > 0 ? whole - 1 : whole) ?? '';
}

/** The functions for text that SQL has and xBase has not. */
export const SQL_TEXT = functionTable({
  'LENGTH(text)': {
    synonyms: ['CHAR_LENGTH', 'CHARACTER_LENGTH'],
    help: 'The number of characters',
    example: ["LENGTH('Café')", '4'],
    overloads: [overload('C -> N', lengthOf, WHOLE)],
  },
  'BTRIM(text, [characters])': {
    help: 'Without blanks, or these characters, at either end',
    example: ["BTRIM('xyFinsyx', 'xy')", "'Fins'"],
    overloads: [trimming('both')],
  },
  'STRPOS(text, sought)': {
    synonyms: ['INSTR'],
    help: 'Where some text starts, or 0',
    example: ["STRPOS('banana', 'an')", '2'],
    overloads: [overload('C C -> N', positionIn, WHOLE)],
  },
  'LOCATE(sought, text)': {
    help: 'Where some text starts, or 0',
    example: ["LOCATE('an', 'banana')", '2'],
    overloads: [overload('C C -> N', (sought, text) => positionIn(text, sought), WHOLE)],
  },
  'STARTS_WITH(text, start)': {
    help: 'Whether it starts with some text',
    example: ["STARTS_WITH('Toledo', 'To')", 'TRUE'],
    overloads: [overload('C C -> L', (text, start) => text.startsWith(start))],
  },
  'REPLACE(text, old text, new text)': {
    help: 'With some text replaced wherever it occurs',
    example: ["REPLACE('a-b-c', '-', '/')", "'a/b/c'"],
    overloads: [overload('C C C -> C', replaced)],
  },
  'TRANSLATE(text, old characters, new characters)': {
    help: 'With single characters replaced or dropped',
    example: ["TRANSLATE('(800) 555', ' ()', '-')", "'800-555'"],
    overloads: overloadsOf(TEXT_SHAPING, 'CHRTRAN'),
  },
  'LPAD(text, length, [filler])': {
    help: 'Filled out on the left, or cut',
    example: ["LPAD('42', 5, '0')", "'00042'"],
    overloads: padding((text, fill) => fill + text),
  },
  'RPAD(text, length, [filler])': {
    help: 'Filled out on the right, or cut',
    example: ["RPAD('OH', 5, '.-')", "'OH.-.'"],
    overloads: padding((text, fill) => text + fill),
  },
  'REPEAT(text, count)': {
    help: 'Repeated',
    example: ["REPEAT('ab', 2)", "'abab'"],
    overloads: overloadsOf(TEXT_SHAPING, 'REPLICATE'),
  },
  'REVERSE(text)': {
    help: 'Backwards',
    example: ["REVERSE('Fins')", "'sniF'"],
    overloads: [overload('C -> C', (text) => [...text].reverse().join(''))],
  },
  'INITCAP(text)': {
    help: 'With a capital at the start of each run of letters and digits',
    example: ["INITCAP('JEAN-LUC o''neil')", "'Jean-Luc O''Neil'"],
    overloads: [overload('C -> C', capitalised)],
  },
  'SPLIT_PART(text, divider, number)': {
    help: 'One of the parts between dividers',
    example: ["SPLIT_PART('a,b,c', ',', 2)", "'b'"],
    overloads: [overload('C C N -> C', splitPart)],
  },
  'ASCII(text)': {
    help: "The first character's number in Unicode",
    example: ["ASCII('A')", '65'],
    overloads: [overload('C -> N', (text) => text.codePointAt(0) ?? 0, WHOLE)],
  },
});

/** The functions for text whose names mean something else in xBase. FoxPro's forms with flags keep their meaning. */
export const STANDARD_TEXT = functionTable({
  'TRIM(text, [characters])': {
    help: 'Without blanks, or these characters, at either end',
    example: ["TRIM(' Fins ') || '!'", "'Fins!'"],
    overloads: [trimming('both'), ...overloadsOf(TEXT_SHAPING, 'TRIM')],
  },
  'LTRIM(text, [characters])': {
    help: 'Without blanks, or these characters, at the start',
    example: ["LTRIM('0-042', '-0')", "'42'"],
    overloads: [trimming('start'), ...overloadsOf(TEXT_SHAPING, 'LTRIM')],
  },
  'RTRIM(text, [characters])': {
    help: 'Without blanks, or these characters, at the end',
    example: ["RTRIM('42.00', '.0')", "'42'"],
    overloads: [trimming('end'), ...overloadsOf(TEXT_SHAPING, 'TRIM')],
  },
  'SUBSTR(text, start, [length])': {
    help: 'A part from the middle; the first character is 1',
    example: ["SUBSTR('Toledo', 0, 3)", "'To'"],
    overloads: [overload('C N N? -> C', substring)],
  },
  'LEFT(text, length)': {
    help: 'The first characters; a negative length drops so many from the end',
    example: ["LEFT('Toledo', -2)", "'Tole'"],
    overloads: [overload('C N -> C', (text, length) => sliced(text, 0, Math.trunc(length)))],
  },
  'RIGHT(text, length)': {
    help: 'The last characters; a negative length drops so many from the start',
    example: ["RIGHT('Toledo', -2)", "'ledo'"],
    overloads: [overload('C N -> C', rightPart)],
  },
});
