// Applications were linked with more than Clipper's own library. These are the functions on text, dates and times that
// they most often take from Clipper Tools, and from the samples that came with the compiler.
import { calendarDate, dayNumber, dayOf, daysInMonth, now, SECONDS_A_DAY } from '../../../base/calendar.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { repeated } from '../../../query/values/text.ts';
import { Reference } from '../../expressions/nodes.ts';
import { asNumber, asText, asWhole } from '../../values/datum.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { textOr, wholeOr, type Argument } from '../values.ts';

const USUAL_SEPARATORS = '\0\t\n\r\x1a ,.;:!?/\\<>()^#&%+-*';

function secondsOf(time: Argument): number {
  const [hours = 0, minutes = 0, seconds = 0, hundredths = 0] = asText(time)
    .split(':')
    .map((part) => parseInt(part) || 0);
  return hours * 3600 + minutes * 60 + seconds + hundredths / 100;
}

function timeOf(seconds: number): string {
  const whole = ((Math.floor(seconds) % SECONDS_A_DAY) + SECONDS_A_DAY) % SECONDS_A_DAY;
  return new Date(whole * 1000).toISOString().slice(11, 19);
}

/** Cuts text at any of the separators. With `width`, only so many of them in a row count as one, so pieces may be empty. */
function piecesOf(text: Argument, separators: Argument, width?: Argument): string[] {
  const signs = (textOr(separators, '') || USUAL_SEPARATORS).replace(/[\\\]^-]/g, '\\$&');
  const most = wholeOr(width, 0);
  const pieces = asText(text).split(new RegExp(`[${signs}]{1,${most > 0 ? most : ''}}`));
  return pieces.filter((piece, at) => piece !== '' || (most > 0 && at < pieces.length - 1));
}

/** Gives where each occurrence starts, counting from 1, after the first `ignored` characters. */
function placesOf(sought: Argument, text: Argument, ignored: Argument): number[] {
  const [part, whole, places] = [asText(sought), asText(text), [] as number[]];
  for (let at = whole.indexOf(part, wholeOr(ignored, 0)); part !== '' && at >= 0;) {
    places.push(at + 1);
    at = whole.indexOf(part, at + part.length);
  }
  return places;
}

/** A character may be given as text or by its code. */
function characterOr(value: Argument, otherwise: string): string {
  return value?.type === 'N' ? String.fromCharCode(asWhole(value)) : textOr(value, '').charAt(0) || otherwise;
}

function keeping(isListed: boolean): ClipperBody['run'] {
  return (_, list, text) =>
    [...asText(text)].filter((one) => asText(list).includes(one) === isListed).join('');
}

function stripping(atStart: boolean, atEnd: boolean): ClipperBody['run'] {
  return (_, given, character) => {
    const [text, sign] = [asText(given), characterOr(character, ' ')];
    let [start, end] = [0, text.length];
    while (atStart && text[start] === sign) start++;
    while (atEnd && end > start && text[end - 1] === sign) end--;
    return text.slice(start, end);
  };
}

/** Gives the day number of a date, which is today's if the argument is of another type. */
function dayOrToday(date: Argument): number {
  return date?.type === 'D' ? Number(date.value) : dayOf(now());
}

/** Makes the body of a function that gives a day of a date's month. A blank date stays blank. */
function dayInMonth(pick: (length: number) => number): ClipperBody['run'] {
  return (_, date) => {
    const given = dayOrToday(date);
    const { year, month } = calendarDate(given);
    return { type: 'D', value: given && dayNumber(year, month, pick(daysInMonth(year, month))) };
  };
}

function lengthOfMonth(_: Runtime, given: Argument): number {
  const COMMON_YEAR = 1999;
  if (given?.type === 'N')
    return asWhole(given) >= 1 && asWhole(given) <= 12 ? daysInMonth(COMMON_YEAR, asWhole(given)) : 0;
  const day = dayOrToday(given);
  return day && daysInMonth(calendarDate(day).year, calendarDate(day).month);
}

/** The functions on text, dates and times of the libraries that were added to Clipper. */
export const TOOL_TEXT_FUNCTIONS = functionTable<ClipperBody>({
  'TOKEN(text, [separators], [number], [width])': {
    help: 'One of the pieces between separators, by default the last',
    example: ['? TOKEN("a,b;c", ",;", 2), TOKEN("one two")', 'b two'],
    run: (_, text, separators, number, width) =>
      piecesOf(text, separators, width).at(Math.max(0, wholeOr(number, 0)) - 1) ?? '',
  },
  'NUMTOKEN(text, [separators], [width])': {
    help: 'The number of those pieces',
    example: ['? NUMTOKEN("a,,b", ","), NUMTOKEN("a,,b,", ",", 1)', '2 3'],
    run: (_, text, separators, width) => piecesOf(text, separators, width).length,
  },
  'TOKENINIT([text], [separators], [width])': {
    help: 'Starts to go through the pieces, or with no text starts again',
    example: ['t := "a b"; TOKENINIT(@t); ? TOKENNEXT(t)', 'a'],
    run(runtime, given, separators, width) {
      const text = given instanceof Reference ? (given.box.value ?? undefined) : given;
      runtime.tokens = { all: text ? piecesOf(text, separators, width) : runtime.tokens.all, next: 0 };
      return true;
    },
  },
  'TOKENNEXT([text], [number])': {
    help: 'The next piece, or the one of that number',
    example: ['TOKENINIT("a b"); ? TOKENNEXT(), TOKENNEXT()', 'a b'],
    run: ({ tokens }, _, number) => tokens.all[number ? asWhole(number) - 1 : tokens.next++] ?? '',
  },
  'TOKENEND()': {
    help: 'Whether all have been given',
    example: ['TOKENINIT("a"); ? TOKENEND(), TOKENNEXT(), TOKENEND()', '.F. a .T.'],
    run: ({ tokens }) => tokens.next >= tokens.all.length,
  },
  'ATNUM(sought, text, [number], [ignored])': {
    help: 'Where one occurrence starts, by default the last',
    example: ['? ATNUM("a", "banana", 2), ATNUM("a", "banana")', '4 6'],
    run: (_, sought, text, number, ignored) =>
      placesOf(sought, text, ignored).at(Math.max(0, wholeOr(number, 0)) - 1) ?? 0,
  },
  'NUMAT(sought, text, [ignored])': {
    help: 'The number of occurrences',
    example: ['? NUMAT("an", "banana")', '2'],
    run: (_, sought, text, ignored) => placesOf(sought, text, ignored).length,
  },
  'CHARREM(characters, text)': {
    help: 'Text without any of the characters',
    example: ['? CHARREM(".-", "12.3-4")', '1234'],
    run: keeping(false),
  },
  'CHARONLY(characters, text)': {
    help: 'Text with only those',
    example: ['? CHARONLY("0123456789", "tel. 12-3")', '123'],
    run: keeping(true),
  },
  'CHARREPL(characters, text, replacements, [once])': {
    help: 'Replaces each character by the one in the same place, or by the last',
    example: ['? CHARREPL("abc", "cab", "12"), CHARREPL("ab", "ab", "bc", .T.)', '212 bc'],
    run(_, list, text, replacements, isOnce) {
      const [from, to] = [asText(list), asText(replacements)];
      const replacement = (at: number): string => to[at] ?? to.at(-1) ?? from[at]!;
      return isOnce?.value === true
        ? [...asText(text)].map((one) => (from.includes(one) ? replacement(from.indexOf(one)) : one)).join('')
        : [...from].reduce((result, one, at) => result.split(one).join(replacement(at)), asText(text));
    },
  },
  'CHARMIRR(text, [keep blanks])': {
    help: 'Text backwards. The blanks at its end can stay there',
    example: ['? "[" + CHARMIRR("abc ", .T.) + "]"', '[cba ]'],
    run(_, given, keepsBlanks) {
      const text = asText(given);
      return [...(keepsBlanks?.value === true ? text.trimEnd() : text)]
        .reverse()
        .join('')
        .padEnd(text.length);
    },
  },
  'REMALL(text, [character])': {
    help: 'Text without a character at either end',
    example: ['? REMALL("00120", "0")', '12'],
    run: stripping(true, true),
  },
  'REMLEFT(text, [character])': {
    help: 'The same for its start',
    example: ['? REMLEFT("00120", "0")', '120'],
    run: stripping(true, false),
  },
  'REMRIGHT(text, [character])': {
    help: 'The same for its end',
    example: ['? REMRIGHT("00120", "0")', '0012'],
    run: stripping(false, true),
  },
  'PADLEFT(text, length, [character])': {
    help: 'Text that is filled or cut at its start',
    example: ['? PADLEFT("12", 4, "0"), PADLEFT("abc", 2)', '0012 bc'],
    run(_, text, length, character) {
      const count = Math.max(0, asWhole(length));
      const filled = repeated(characterOr(character, ' '), count) + asText(text);
      return filled.slice(filled.length - count);
    },
  },
  'PADRIGHT(text, length, [character])': {
    help: 'The same at its end',
    example: ['? PADRIGHT("12", 4, ".")', '12..'],
    run(_, text, length, character) {
      const count = Math.max(0, asWhole(length));
      return (asText(text) + repeated(characterOr(character, ' '), count)).slice(0, count);
    },
  },
  'CENTER(text, [length], [character], [both sides])': {
    help: 'Text with enough before it to stand in the middle of a line',
    example: ['? CENTER("ab", 6, "."), CENTER("ab", 6, ".", .T.)', '..ab ..ab..'],
    run({ machine: { output } }, given, length, ...more) {
      const width = Math.max(0, wholeOr(length, output.screen.whole.right + 1 - 2 * output.screen.column));
      const [text, fill] = [asText(given).trimEnd().slice(0, width), characterOr(more[0], ' ')];
      const start = repeated(fill, Math.floor((width - text.length) / 2)) + text;
      return [length, ...more].some((one) => one?.value === true) ? start.padEnd(width, fill) : start;
    },
  },
  'LENNUM(number)': {
    help: 'The length of a number without its leading blanks',
    example: ['? LENNUM(12.5)', '4'],
    *steps(runtime, number) {
      return asText(yield* runtime.callByName('STR', [number ?? null])).trim().length;
    },
  },
  'RANDOM([signed])': {
    help: 'A whole number by chance, from 0 to 65535, or from -32768 to 32767',
    example: ['n := RANDOM(); ? n >= 0 .AND. n <= 65535 .AND. n == INT(n)', '.T.'],
    run: (_, isSigned) => Math.floor(Math.random() * 65_536) - (isSigned?.value === true ? 32_768 : 0),
  },
  'ADDMONTH([date], count)': {
    help: 'The date so many months later',
    example: ['? ADDMONTH(CTOD("01/31/92"), 1)', '02/29/92'],
    steps: (runtime, first, count) =>
      runtime.callByName('GOMONTH', [{ type: 'D', value: dayOrToday(first) }, count ?? first ?? null]),
  },
  'BOM([date])': {
    help: 'The first day of the month',
    example: ['? BOM(CTOD("02/10/92"))', '02/01/92'],
    run: dayInMonth(() => 1),
  },
  'EOM([date])': {
    help: 'Its last day',
    example: ['? EOM(CTOD("02/10/92"))', '02/29/92'],
    run: dayInMonth((length) => length),
  },
  'LASTDAYOM([date or month])': {
    help: 'Its number of days. February, given as 2, has 28',
    example: ['? LASTDAYOM(CTOD("02/10/92")), LASTDAYOM(4)', '29 30'],
    run: lengthOfMonth,
  },
  'SECS(time)': {
    synonyms: ['TIMETOSEC'],
    help: 'The seconds from midnight to a time',
    example: ['? INT(SECS("01:02:03"))', '3723'],
    run: (_, time) => (time ? secondsOf(time) : now() % SECONDS_A_DAY),
  },
  'TSTRING(seconds)': {
    synonyms: ['SECTOTIME'],
    help: 'The time that is so many seconds after midnight',
    example: ['? TSTRING(3723)', '01:02:03'],
    run: (_, seconds) => timeOf(asNumber(seconds)),
  },
  'ELAPTIME(start, end)': {
    help: 'The time from one time to another, which may be after midnight',
    example: ['? ELAPTIME("23:59:00", "00:01:30")', '00:02:30'],
    run: (_, start, end) => timeOf(secondsOf(end) - secondsOf(start)),
  },
  'DAYS(seconds)': {
    help: 'The whole days in so many seconds',
    example: ['? DAYS(200000)', '2'],
    run: (_, seconds) => Math.trunc(asNumber(seconds) / SECONDS_A_DAY),
  },
  'AMPM(time)': {
    help: 'A time by the twelve-hour clock',
    example: ['? AMPM("13:05:00"), AMPM("00:10:00")', '1:05:00 pm 12:10:00 am'],
    run(_, time) {
      const [text, hour] = [asText(time), parseInt(asText(time)) || 0];
      const shown = hour > 12 || hour === 0 ? String(hour % 12 || 12).padStart(2) + text.slice(2) : text;
      return `${shown} ${hour % 24 < 12 ? 'am' : 'pm'}`;
    },
  },
});
