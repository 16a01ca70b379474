import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import {
  overload,
  overloadAt,
  SAME_WIDTH,
  TYPED_ONLY,
  WHOLE,
  type Overload,
  type Site,
} from '../overload.ts';
import { codePageOf, dialectOf, tableCodePageOf } from '../scope.ts';
import { recaserOf, type LetterCase } from '../values/letter-case.ts';
import { pictured } from '../values/picture.ts';
import { proper, replaced, trimmedOf, type Ends } from '../values/text-parts.ts';
import { joined, repeated, trimLeading, wholeCount } from '../values/text.ts';
import { functionTable } from './entry.ts';

/**
 * Makes PADL, PADR or PADC. `share` is how much of the padding goes on the left. Numbers and dates are turned into
 * text first.
 */
function padding(share: number): Overload[] {
  return [
    overloadAt(
      'A N C? -> C',
      ({ scope, args }) =>
        (value, length, filler = ' ') => {
          const text = pictured(value, '', scope.rules, args[0]).slice(0, wholeCount(length));
          const fill = repeated(filler.charAt(0) || ' ', wholeCount(length) - text.length);
          const left = Math.floor(fill.length * share);
          return fill.slice(0, left) + text + fill.slice(left);
        },
      { keepsDigits: true },
    ),
  ];
}

function substring(text: string, start: number, length = Infinity): string {
  return start < 1 ? '' : text.slice(wholeCount(start) - 1, wholeCount(start) - 1 + wholeCount(length));
}

/** In Clipper, a start below 0 counts from the end of the text, and 0 is the same as 1. */
function substringFromEnd(text: string, start: number, length?: number): string {
  const whole = Math.trunc(start);
  return substring(text, Math.max(1, whole < 0 ? text.length + whole + 1 : whole), length);
}

function substringAt({ scope, args: [, start] }: Site): typeof substringFromEnd {
  const isFromOne = start?.kind === 'constant' && Number(start.value) >= 1;
  return isFromOne || dialectOf(scope).substrBelowOne === 'empty' ? substring : substringFromEnd;
}

function stuffed(text: string, start: number, length: number, insert: string): string {
  const at = wholeCount(start - 1);
  return joined(text.slice(0, at), joined(insert, text.slice(at + wholeCount(length))));
}

/** Gives the overloads of a function that trims. `ofBlanks` is the quick one for text alone. */
function trimming(ends: Ends, ofBlanks: (text: string) => string): Overload[] {
  const withFlags = (text: string, flags: number, ...parts: string[]): string =>
    trimmedOf(text, ends, flags, parts);
  return [
    overload('C -> C', ofBlanks),
    overload('C C... -> C', (text, ...parts) => withFlags(text, 0, ...parts), TYPED_ONLY),
    overload('C N -> C', withFlags, TYPED_ONLY),
    overload('C N C... -> C', withFlags, TYPED_ONLY),
  ];
}

function translated(text: string, from: string, to: string): string {
  return text.replace(/[^]/g, (character) =>
    from.includes(character) ? to.charAt(from.indexOf(character)) : character,
  );
}

/** Gives the character with this code in a code page. Throws if there is none. */
export function characterIn(code: number, page: CodePage): string {
  const whole = Math.trunc(code);
  if (whole >= 0 && whole < 0x80) return String.fromCharCode(whole);
  if (whole >= 0 && whole <= 0x10ffff && page.name === 'utf-8') return String.fromCodePoint(whole);
  const bytes = Buffer.from(whole > 0xff ? [whole >> 8, whole] : [whole]);
  const character = page.decode(bytes, 0, bytes.length);
  if (whole >= 0 && whole <= 0xffff && character.length === 1) return character;
  throw new UserError(`CHR has no character for ${whole} in ${page.name}. Give a code from 0 to 255.`);
}

/** Gives the code of the first character in a code page, or its Unicode number if the page lacks it. */
export function characterCode(text: string, page: CodePage): number {
  const codePoint = text.codePointAt(0) ?? 0;
  const bytes = codePoint < 0x80 || page.name === 'utf-8' ? undefined : page.encode(text.charAt(0));
  return bytes ? bytes.readUIntBE(0, bytes.length) : codePoint;
}

function recasing(wanted: LetterCase): Overload[] {
  const bind = ({ scope }: Site): ((text: string) => string) =>
    recaserOf(wanted, dialectOf(scope).letterCase, tableCodePageOf(scope));
  return [overloadAt('C -> C', bind, SAME_WIDTH)];
}

/** The functions that cut, pad and change text. */
export const TEXT_SHAPING = functionTable({
  'UPPER(text)': {
    help: 'In capital letters',
    example: ['UPPER("Café")', '"CAFÉ"'],
    overloads: recasing('upper'),
  },
  'LOWER(text)': {
    help: 'In small letters',
    example: ['LOWER("Café")', '"café"'],
    overloads: recasing('lower'),
  },
  'PROPER(text)': {
    help: 'With a capital at the start of each word',
    example: ['PROPER("SAN JOSÉ")', '"San José"'],
    overloads: [overload('C -> C', proper, SAME_WIDTH)],
  },
  'TRIM(text, [flags], [unwanted], ...)': {
    synonyms: ['RTRIM'],
    help: 'Without blanks at the end',
    example: ['TRIM(" Fins  ")', '" Fins"'],
    overloads: trimming('end', trimBlanks),
  },
  'LTRIM(text, [flags], [unwanted], ...)': {
    help: 'Without blanks at the start',
    example: ['LTRIM(" Fins ")', '"Fins "'],
    overloads: trimming('start', trimLeading),
  },
  'ALLTRIM(text, [flags], [unwanted], ...)': {
    help: 'Without blanks at either end',
    example: ['ALLTRIM(" Fins ")', '"Fins"'],
    overloads: trimming('both', (text) => trimLeading(trimBlanks(text))),
  },
  'LEFT(text, length)': {
    synonyms: ['LEFTC'],
    help: 'The first characters',
    example: ['LEFT("43604-4325", 5)', '"43604"'],
    overloads: [overload('C N -> C', (text, length) => text.slice(0, wholeCount(length)))],
  },
  'RIGHT(text, length)': {
    synonyms: ['RIGHTC'],
    help: 'The last characters, trailing blanks included',
    example: ['RIGHT("43604-4325", 4)', '"4325"'],
    overloads: [
      overload('C N -> C', (text, length) => text.slice(Math.max(0, text.length - wholeCount(length)))),
    ],
  },
  'SUBSTR(text, start, [length])': {
    synonyms: ['SUBSTRC'],
    help: 'A part from the middle; the first character is 1',
    example: ['SUBSTR("8005550177", 4, 3)', '"555"'],
    overloads: [overloadAt('C N N? -> C', substringAt)],
  },
  'STUFF(text, start, length, new text)': {
    help: 'With a part replaced',
    example: ['STUFF("Wet suit", 1, 3, "Dry")', '"Dry suit"'],
    overloads: [overload('C N N C -> C', stuffed)],
  },
  'STRTRAN(text, old text, [new text], [first], [count], [flags])': {
    help: 'With some text replaced wherever it occurs',
    example: ['STRTRAN("a-b-c", "-", "/")', '"a/b/c"'],
    overloads: [overload('C C C? N? N? -> C', replaced), overload('C C C N N N -> C', replaced, TYPED_ONLY)],
  },
  'CHRTRAN(text, old characters, new characters)': {
    help: 'With single characters replaced or dropped',
    example: ['CHRTRAN("(800) 555", "() ", "")', '"800555"'],
    overloads: [overload('C C C -> C', translated)],
  },
  'PADL(value, length, [filler])': {
    help: 'Filled out on the left',
    example: ['PADL(42, 5, "0")', '"00042"'],
    overloads: padding(1),
  },
  'PADR(value, length, [filler])': {
    help: 'Filled out on the right',
    example: ['PADR("OH", 4, ".")', '"OH.."'],
    overloads: padding(0),
  },
  'PADC(value, length, [filler])': {
    help: 'Filled out on both sides',
    example: ['PADC("OH", 4, "*")', '"*OH*"'],
    overloads: padding(0.5),
  },
  'REPLICATE(text, count)': {
    help: 'Repeated',
    example: ['REPLICATE("-", 3)', '"---"'],
    overloads: [overload('C N -> C', repeated)],
  },
  'SPACE(count)': {
    help: 'So many blanks',
    example: ['SPACE(2)', '"  "'],
    overloads: [overload('N -> C', (count) => repeated(' ', count))],
  },
  'CHR(code)': {
    help: "The character with this code in the table's code page",
    example: ['CHR(65)', '"A"'],
    overloads: [
      overloadAt(
        'N -> C',
        ({ scope }) =>
          (code) =>
            characterIn(code, codePageOf(scope)),
      ),
    ],
  },
  'ASC(text)': {
    help: "The first character's code in the table's code page",
    example: ['ASC("A")', '65'],
    overloads: [
      overloadAt(
        'C -> N',
        ({ scope }) =>
          (text) =>
            characterCode(text, codePageOf(scope)),
        WHOLE,
      ),
    ],
  },
});
