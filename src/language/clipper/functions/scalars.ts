// These functions on text, numbers and dates differ from those of the other dialects, mostly in the widths of numbers.
import { trimBlanks } from '../../../base/value.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { isEmptyValue } from '../../../query/functions/tests.ts';
import { leadingNumber, modulo, roundTo } from '../../../query/values/numbers.ts';
import { repeated } from '../../../query/values/text.ts';
import { asNumber, asTagged, asText, asWhole, decimalsOf, needs, type Datum } from '../../values/datum.ts';
import { List } from '../../values/list.ts';
import { compare } from '../operators.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import {
  letterOf,
  numberText,
  sized,
  textOr,
  transformed,
  valueText,
  wholeOr,
  widthOfNumber,
  type Argument,
} from '../values.ts';

const LEADING_SPACE = /^[ \t\r\n]+/;

function str({ machine }: Runtime, number: Argument, width?: Argument, decimals?: Argument): string {
  asNumber(number);
  const columns = width && Math.min(asWhole(width), 255);
  return numberText(
    asTagged(number),
    machine.settings,
    columns === undefined || columns > 0 ? columns : 10,
    decimals && Math.max(0, asWhole(decimals)),
  );
}

/** The number is as wide as its text, and has the decimals that the text has. */
function val(_: Runtime, given: Argument): Datum {
  const text = asText(given);
  const decimals = /^\s*[-+]?\d*\.(.*)/s.exec(text)?.[1]?.length ?? 0;
  const columns = text.length + Number(/^[-+]?\./.test(text));
  return sized(leadingNumber(text.replace(/e.*/is, ''), '.'), decimals, text === '' ? undefined : columns);
}

function padding(share: number): ClipperBody['run'] {
  return ({ machine }, value, length, filler) => {
    if (!value || !'CND'.includes(value.type) || length?.type !== 'N') return '';
    const whole = valueText(value, machine.settings);
    const text = (value.type === 'N' ? whole.trim() : whole).slice(0, Math.max(0, asWhole(length)));
    const [room, fill] = [asWhole(length) - text.length, textOr(filler, '').charAt(0) || ' '];
    const before = Math.floor(room * share);
    return repeated(fill, before) + text + repeated(fill, room - before);
  };
}

function extreme(sign: number): ClipperBody['run'] {
  return ({ machine }, a, b) => {
    const order = a?.type === 'C' ? undefined : compare(machine, a ?? null, b ?? null);
    if (order === undefined) throw needs('A number or a date', b);
    return sign * order >= 0 ? a : b;
  };
}

/** Makes the body of a function that gives a part of a date in so many columns. */
function datePart(columns: number, part: (day: Date) => number): ClipperBody['run'] {
  const JULIAN_1970 = 2_440_588;
  return (_, date) => {
    if (date?.type !== 'D') throw needs('A date', date);
    return sized(
      date.value ? part(new Date((Number(date.value) - JULIAN_1970) * 86_400_000)) : 0,
      0,
      columns,
    );
  };
}

/** Clipper's functions on single values. */
export const SCALAR_FUNCTIONS = functionTable<ClipperBody>({
  'STR(number, [length], [decimals])': {
    help: 'A number as text, by default in its own width',
    example: ['? LEN(STR(4.50)), STR(1234, 3)', '13 ***'],
    run: str,
  },
  'STRZERO(number, [length], [decimals])': {
    help: 'The same, with leading zeros',
    example: ['? STRZERO(-5, 4)', '-005'],
    run: (runtime, ...[number, width, decimals]) =>
      str(runtime, number, width, decimals).replace(
        /^( *)(-?)/,
        (_, blanks: string, sign: string) => sign + '0'.repeat(blanks.length),
      ),
  },
  'VAL(text)': {
    help: 'The number that text starts with',
    example: ['? "[" + STR(VAL("12.50")) + "]"', '[12.50]'],
    run: val,
  },
  'TRANSFORM(value, picture)': {
    help: 'A value as text, by a picture',
    example: ['? TRANSFORM(1234.5, "@E 9,999.99")', '1.234,50'],
    run({ machine }, value, given) {
      const picture = textOr(given, '');
      const text = transformed(asTagged(value), picture, machine.settings);
      // Text grows to the length of its picture only under @R.
      return value?.type === 'C' && !/^@\S*R/i.test(picture) ? text.slice(0, asText(value).length) : text;
    },
  },
  'LTRIM(text)': {
    help: 'Text without the blanks, tabs and line ends at its start',
    example: ['? LEN(LTRIM(CHR(9) + " a"))', '1'],
    run: (_, text) => asText(text).replace(LEADING_SPACE, ''),
  },
  'ALLTRIM(text)': {
    help: 'The same, and without the blanks at its end',
    example: ['? LEN(ALLTRIM(CHR(9) + " a "))', '1'],
    run: (_, text) => trimBlanks(asText(text).replace(LEADING_SPACE, '')),
  },
  'INT(number)': {
    help: 'A number without its decimals',
    example: ['? INT(-2.7)', '-2'],
    run({ machine: { settings } }, number) {
      const [value, decimals] = [asWhole(number) + 0, decimalsOf(asTagged(number), settings)];
      return sized(
        value,
        0,
        asTagged(number).columns &&
          widthOfNumber(asTagged(number), settings) - decimals - Math.sign(decimals),
      );
    },
  },
  'ABS(number)': {
    help: 'A number without its sign',
    example: ['? ABS(-2.50)', '2.50'],
    run: ({ machine }, number) =>
      asNumber(number) < 0
        ? sized(-asNumber(number), decimalsOf(asTagged(number), machine.settings))
        : number,
  },
  'ROUND(number, decimals)': {
    help: 'A number rounded to so many decimals',
    example: ['? ROUND(2.345, 2), ROUND(1250, -2)', '2.35 1300'],
    run: (_, number, places) =>
      sized(roundTo(asNumber(number), asWhole(places)), Math.max(0, asWhole(places))),
  },
  'MOD(number, divisor)': {
    help: "The remainder, with the divisor's sign",
    example: ['? MOD(-7, 3)', '2.00'],
    run: ({ machine }, a, b) =>
      sized(asNumber(b) === 0 ? asNumber(a) : modulo(asNumber(a), asNumber(b)), machine.settings.decimals),
  },
  'SQRT(number)': {
    help: 'The square root, or 0 for a negative number',
    example: ['? SQRT(9), SQRT(-1)', '3.00 0.00'],
    run: ({ machine }, number) => sized(Math.sqrt(Math.max(0, asNumber(number))), machine.settings.decimals),
  },
  'MAX(value, other)': {
    help: 'The greater of two numbers or dates',
    example: ['? MAX(1.50, 1)', '1.50'],
    run: extreme(1),
  },
  'MIN(value, other)': { help: 'The lesser', example: ['? MIN(1.50, 1)', '1'], run: extreme(-1) },
  'YEAR(date)': {
    help: "A date's year",
    example: ['? YEAR(CTOD("08/01/91"))', '1991'],
    run: datePart(5, (day) => day.getUTCFullYear()),
  },
  'MONTH(date)': {
    help: 'Its month',
    example: ['? MONTH(CTOD("08/01/91"))', '8'],
    run: datePart(3, (day) => day.getUTCMonth() + 1),
  },
  'DAY(date)': {
    help: 'Its day of the month',
    example: ['? DAY(CTOD("08/01/91"))', '1'],
    run: datePart(3, (day) => day.getUTCDate()),
  },
  'DOW(date)': {
    help: 'Its day of the week, from 1 for Sunday',
    example: ['? DOW(CTOD("08/01/91"))', '5'],
    run: datePart(3, (day) => day.getUTCDay() + 1),
  },
  'CHR(code)': {
    help: 'The character with this code, of which only the low byte counts',
    example: ['? CHR(321)', 'A'],
    run: ({ machine }, code) =>
      machine.language.functions.required('CHR').run!(machine, sized(asWhole(code) & 255, 0)),
  },
  'LEN(value)': {
    help: 'The length of text or of an array',
    example: ['? LEN({1, {2, 3}})', '2'],
    run: (_, value) => (value instanceof List ? value.items : asText(value)).length,
  },
  'EMPTY(value)': {
    help: 'Whether a value is blank, zero, false, NIL or an array of no elements',
    example: ['? EMPTY(NIL), EMPTY({}), EMPTY({0})', '.T. .T. .F.'],
    run: (_, value) =>
      !value ||
      (value instanceof List ? value.items.length === 0 : value.type !== 'O' && isEmptyValue(value.value)),
  },
  'VALTYPE(value)': {
    help: "The letter of a value's type",
    example: ['? VALTYPE(NIL), VALTYPE({|| 1})', 'U B'],
    run: (_, value) => letterOf(value),
  },
  'SUBSTR(text, start, [length])': {
    help: 'A part of text. A negative start counts from the end',
    example: ['? SUBSTR("Snorkel", -3, 2)', 'ke'],
    run(_, given, start, length) {
      const text = asText(given);
      const from = Math.max(0, asWhole(start) < 0 ? text.length + asWhole(start) : asWhole(start) - 1);
      return text.slice(from, length && from + Math.max(0, asWhole(length)));
    },
  },
  'STRTRAN(text, old, [new], [first], [count])': {
    help: 'Text with one part put in place of another',
    example: ['? STRTRAN("a-b-c", "-",, 2)', 'a-bc'],
    run(_, text, old, other, first, count) {
      let seen = 1 - wholeOr(first, 1);
      const isChosen = (): boolean => ++seen >= 1 && seen <= wholeOr(count, Infinity);
      return asText(old) === ''
        ? asText(text)
        : asText(text).replaceAll(asText(old), (same) => (isChosen() ? textOr(other, '') : same));
    },
  },
  'PADR(value, length, [filler])': {
    synonyms: ['PAD'],
    help: 'A value filled out on the right',
    example: ['? PADR(12, 4, ".")', '12..'],
    run: padding(0),
  },
  'PADL(value, length, [filler])': {
    help: 'The same on the left',
    example: ['? PADL(12, 4, "0")', '0012'],
    run: padding(1),
  },
  'PADC(value, length, [filler])': {
    help: 'The same on both sides',
    example: ['? PADC("a", 4, ".")', '.a..'],
    run: padding(0.5),
  },
});
