// These commands print a stream of text, and ask questions on its next line.
import { attempt, UserError } from '../../base/user-error.ts';
import { reasonOf } from '../../query/expression-error.ts';
import { linesOf } from '../../query/functions/text-search.ts';
import { pictured } from '../../query/values/picture.ts';
import { repeated } from '../../query/values/text.ts';
import { commandTable, withoutClauses, type Command } from '../command.ts';
import { optionalText, optionalValue, type Formula } from '../expressions/formula.ts';
import { store, type Target } from '../expressions/target.ts';
import { nextKey, typedLine } from '../input/keyboard.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asNumber, asText, numberDatum, plainText, printedText, type Datum } from '../values/datum.ts';
import { merged, printMerged } from './merged-text.ts';

/** Evaluates the PICTURE and FUNCTION clauses, and joins them into one picture. */
export function* pictureOf({
  PICTURE,
  FUNCTION,
}: {
  readonly PICTURE?: Formula;
  readonly FUNCTION?: Formula;
}): Steps<string> {
  const [picture = '', codes] = [yield* optionalText(PICTURE), yield* optionalText(FUNCTION)];
  return codes ? joinedPicture(codes, picture) : picture;
}

/** Adds function codes, such as ! or Z, to the @ part of a picture. */
export function joinedPicture(codes: string, picture: string): string {
  const [, own = '', template = picture] = /^@(\S*) ?(.*)$/s.exec(picture) ?? [];
  return codes.trim() === '' ? picture : `@${codes.trim().replace('@', '')}${own} ${template}`;
}

/** Gives a value's text as ? and @ SAY show it: by its picture, or else by SET FIXED and the usual width. */
export function shownValue({ settings, switches }: Machine, value: Datum, picture = ''): string {
  if (picture !== '' && value && value.type !== 'O') return pictured(value, picture, settings);
  const isFixed = value?.type === 'N' && switches.get('FIXED');
  return printedText(isFixed ? numberDatum(asNumber(value), settings.decimals) : value, settings);
}

function readItem(reader: Reader): { value: Formula; PICTURE?: Formula; FUNCTION?: Formula; AT?: Formula } {
  const item = { value: reader.formula() };
  for (let word; (word = reader.word('PICTURE', 'FUNCTION', 'AT', 'STYLE'));)
    Object.assign(item, { [word]: reader.formula() });
  return item;
}

/** One value of a ?, with its column and with the further lines that it is wrapped to. */
interface Part {
  readonly text: string;
  readonly lines: string[] | undefined;
  readonly at: number | undefined;
}

/** Wraps text whose picture has V and a width. With I it is centred, with J it is set right, and with ; a semicolon ends a line. */
function columnLines(value: Datum, picture: string): string[] | undefined {
  const codes = /^@\S*/.exec(picture)?.[0].toUpperCase() ?? '';
  const width = Math.min(Number(/V(\d+)/.exec(codes)?.[1]), 255);
  if (value?.type !== 'C' || !(width > 0)) return undefined;
  const text = asText(value).trimEnd();
  const lines = linesOf(codes.includes(';') ? text.replaceAll(';', '\r\n') : text, width);
  return (lines.length > 0 ? lines : ['']).map((line) => {
    const spare = Math.max(0, width - line.trimEnd().length);
    const indent = codes.includes('I') ? spare >> 1 : codes.includes('J') ? spare : 0;
    return (' '.repeat(indent) + line.trimEnd()).padEnd(width);
  });
}

/** Prints the values of a ? where lines are counted, and where boxes and wrapped columns may share the line. */
function* printOnPage(
  { page, output, switches }: Machine,
  isNewLine: boolean,
  parts: readonly Part[],
): Steps {
  if (isNewLine) yield* page.feed();
  for (const [index, { text, lines, at }] of parts.entries()) {
    output.print(
      at === undefined ? (index > 0 && switches.get('SPACE') ? ' ' : '') : page.blanksTo(Math.min(at, 255)),
    );
    if (lines) page.overflows.push({ column: output.column, lines });
    output.print(text);
  }
  page.setNumber('_PCOLNO', output.column);
}

/** Makes the reader of ? or ??. Every value is evaluated before any is printed, since a function may print too. */
function printing(lead: string): Command['read'] {
  return (reader, machine) => {
    const items = reader.isDone
      ? []
      : reader
          .list(() => (reader.isDone ? undefined : readItem(reader)))
          .filter((item) => item !== undefined);
    return function* () {
      const { output, switches } = machine;
      const parts: Part[] = [];
      for (const item of items) {
        const [value, picture] = [yield* item.value.steps(), yield* pictureOf(item)];
        const lines = machine.page.isCounted ? columnLines(value, picture) : undefined;
        const text = lines?.shift() ?? shownValue(machine, value, picture);
        parts.push({ text, lines, at: item.AT && (yield* item.AT.asWhole()) });
      }
      if (machine.page.isCounted) return yield* printOnPage(machine, lead !== '', parts);
      output.print(lead);
      for (const [index, { text, at }] of parts.entries())
        output.print(
          (at === undefined
            ? index > 0 && switches.get('SPACE')
              ? ' '
              : ''
            : repeated(' ', at - output.column)) + text,
        );
    };
  };
}

function readText(reader: Reader, machine: Machine): Statement {
  const { TO, NOSHOW } = reader.clauses({ TO: () => reader.target(), NOSHOW: FLAG });
  const lines = reader.line.textLines ?? [];
  return function* () {
    if (!TO && machine.switches.get('TEXTMERGE')) {
      for (const line of lines) yield* printMerged(machine, line, true);
      return;
    }
    const texts: string[] = [];
    for (const line of TO ? lines : []) texts.push(yield* merged(machine, line));
    if (TO) yield* store(TO, texts.join('\r\n'));
    if (!NOSHOW) for (const line of lines) machine.output.printLine(line);
  };
}

function readQuestion(reader: Reader): { prompt: Formula | undefined; target: Target } {
  const { operand, TO } = reader.clauses({ operand: FORMULA, TO: () => reader.target() });
  if (!TO) throw reader.missing('TO and a variable');
  return { prompt: operand, target: TO };
}

function readAccept(reader: Reader, machine: Machine): Statement {
  const { prompt, target } = readQuestion(reader);
  return function* () {
    yield* store(target, yield* typedLine(machine, (yield* optionalText(prompt)) ?? ''));
  };
}

/** Reads INPUT. As in the old programs the user types an expression, and one that fails is asked for again. */
function readInput(reader: Reader, machine: Machine): Statement {
  const { prompt, target } = readQuestion(reader);
  return function* () {
    for (;;) {
      const typed = yield* typedLine(machine, (yield* optionalText(prompt)) ?? '');
      if (typed.trim() === '' && machine.entries.lastKey === 27) return;
      const value = attempt(() => machine.formula(typed).now());
      if (!(value instanceof UserError)) return yield* store(target, value);
      if (machine.stage.pipedLine) throw value;
      machine.output.printLine(reasonOf(value));
    }
  };
}

function readWait(reader: Reader, machine: Machine): Statement {
  const window = (): Formula | true =>
    reader.isDone || /^(NOWAIT|TIME\w*|TO)\b/i.test(reader.ahead) ? true : reader.formula();
  const {
    operand,
    WINDOWS: WINDOW,
    TO,
    TIMEOUT,
    NOWAIT,
    CLEAR,
  } = reader.clauses({
    operand: FORMULA,
    WINDOWS: window,
    TO: () => reader.target(),
    TIMEOUT: FORMULA,
    NOWAIT: FLAG,
    CLEAR: FLAG,
  });
  return function* () {
    const { output, stage, entries } = machine;
    const given = yield* optionalValue(operand ?? (WINDOW === true ? undefined : WINDOW));
    const prompt = given === undefined ? 'Press any key to continue...' : plainText(given, machine.settings);
    const { desktop } = output;
    desktop.waitWindowText = undefined;
    if (CLEAR) return;
    const isInWindow = WINDOW && stage.draw(desktop);
    if (isInWindow) desktop.waitWindowText = prompt;
    else output.printLine(prompt);
    if (NOWAIT) return;
    const piped = entries.typedAhead.length === 0 && !TIMEOUT ? stage.pipedLine?.() : undefined;
    const stroke =
      piped === undefined
        ? yield* nextKey(machine, TIMEOUT ? asNumber(yield* TIMEOUT.steps()) || 0.01 : Infinity)
        : undefined;
    const character = piped?.charAt(0) ?? stroke?.text ?? '';
    desktop.waitWindowText = undefined;
    if (!isInWindow) output.print(character);
    if (TO) yield* store(TO, character);
  };
}

/** The commands that print text and ask simple questions. */
export const PRINTING = commandTable({
  '?': {
    usage: '[value [PICTURE picture] [AT column], ...]',
    help: 'Prints values on a new line',
    example: ['? ITEM, QTY * 1000 PICTURE "9,999"', 'Mask 2,000'],
    read: printing('\n'),
  },
  '??': {
    usage: 'value, ...',
    help: 'Prints values on the same line',
    example: ['? "a"; ?? "b"', 'ab'],
    read: printing(''),
  },
  '???': {
    usage: 'codes',
    help: 'Sends text to the printer alone, if there is one',
    example: ['SET PRINTER TO p; ??? "E"; CLOSE PRINTER; ? "Sent"; TYPE p.txt', 'Sent E'],
    read: (reader, { output }) => reader.formula().into((codes) => output.printCodes(asText(codes))),
  },
  TEXT: {
    usage: '[TO variable] [NOSHOW]',
    help: 'Prints the lines up to ENDTEXT as they stand',
    example: ['TEXT\nDear customer,\nENDTEXT', 'Dear customer,'],
    read: readText,
  },
  WAIT: {
    usage: '[prompt] [TO variable] [WINDOW] [NOWAIT] [TIMEOUT seconds]',
    help: 'Waits for a key',
    example: ['WAIT "Sure? " TO k; ? UPPER(k)', 'Sure? y Y', 'y'],
    read: readWait,
  },
  ACCEPT: {
    usage: '[prompt] TO variable',
    help: 'Asks for a line of text',
    example: ['ACCEPT "Name: " TO n; ? UPPER(n)', 'Name: Ann ANN', 'Ann{Enter}'],
    read: readAccept,
  },
  INPUT: {
    usage: '[prompt] TO variable',
    help: 'Asks for an expression, and stores its value',
    example: ['INPUT "Sum: " TO n; ? n * 2', 'Sum: 3+4 14', '3+4{Enter}'],
    read: readInput,
  },
  EJECT: {
    help: 'Starts a new page on the printer',
    example: ['SET PRINTER TO p; EJECT; CLOSE PRINTER; ? ASC(FILETOSTR("p.txt"))', '12'],
    read: withoutClauses(({ output, page }) => {
      page.finishColumns();
      output.printer.eject();
      if (page.isCounted) page.turn();
    }),
  },
});
