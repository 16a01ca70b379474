// These functions describe the running program, its errors and options, and the system.
import { resolve } from 'node:path';
import { now, SECONDS_A_DAY } from '../../base/calendar.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { functionTable } from '../../query/functions/entry.ts';
import { isEmptyValue, OWN_TYPE_LETTERS, typeLetterOf, typeOfField } from '../../query/functions/tests.ts';
import { DATE_STYLES } from '../../query/rules.ts';
import { keyOfLabel } from '../console/key-codes.ts';
import { listedTexts } from '../expressions/listed-names.ts';
import type { Machine, ProgramBody } from '../machine.ts';
import type { CallStack } from '../runtime/call-stack.ts';
import { Frame } from '../runtime/frame.ts';
import { nameAmong } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import type { Areas } from '../tables/areas.ts';
import { asText, asWhole, isTrue, numberDatum, unwrapped, type Datum, type Plain } from '../values/datum.ts';
import { boxed, Callable } from '../values/instance.ts';
import { List } from '../values/list.ts';
import { foxProOptions, system, SYSTEM_NUMBERS } from './system.ts';

function letterOf(value: Datum, { calls }: Machine): string {
  return value === null
    ? calls.file.isModern
      ? 'U'
      : 'L'
    : value.type === 'O'
      ? value.letter
      : typeLetterOf(value);
}

/** Evaluates text, and gives undefined if it has a fault. The fault is not reported, not even to ON ERROR. */
function* valueIfAny(machine: Machine, text: string): Steps<Datum | undefined> {
  const lastError = machine.errors.last;
  machine.errors.tryDepth++;
  try {
    return yield* machine.formula(text).steps();
  } catch (error) {
    if (!machine.errors.catchable(error)) throw error;
    return undefined;
  } finally {
    machine.errors.tryDepth--;
    machine.errors.last = lastError;
  }
}

function fieldTypeIn(areas: Areas, text: string): string | undefined {
  return typeOfField(text, (alias) => (alias ? areas.named(alias) : areas.current)?.table);
}

function* typeOfText(machine: Machine, given: Datum): Steps<string> {
  const ofField = fieldTypeIn(machine.areas, asText(given));
  // A local variable may hide the field, so its type counts only where a value cannot tell it.
  if (ofField && OWN_TYPE_LETTERS.includes(ofField)) return ofField;
  const value = yield* valueIfAny(machine, asText(given));
  if (value === undefined) return 'U';
  return value === null && ofField ? ofField : letterOf(value, machine);
}

function* typeOrShape(machine: Machine, text: Datum, shape?: Datum): Steps<string> {
  const letter = yield* typeOfText(machine, text);
  return shape === undefined || letter === 'A' ? letter : 'U';
}

/** Programs use VARTYPE to test whether a name exists, so an unknown name is no error. Any other fault is. */
function* typeOfValue(machine: Machine, source: Datum, isDeclared?: Datum): Steps<string> {
  const text = asText(source);
  const isName = /^[A-Z_]\w*((\.|->)\w+)*$/i.test(text);
  const value = yield* isName ? valueIfAny(machine, text) : machine.formula(text).steps();
  if (value === undefined) return 'U';
  if (value !== null) return letterOf(value, machine);
  return isDeclared && isTrue(isDeclared)
    ? (fieldTypeIn(machine.areas, text)?.replace('M', 'C') ?? 'L')
    : 'X';
}

function handlerOf({ errors, entries }: Machine, event: Datum, label?: Datum): string {
  const name = nameAmong([asText(event).trim().toUpperCase()], ['ERROR', 'ESCAPE', 'KEY']);
  if (name === 'ERROR' || name === 'ESCAPE') return errors.handlers.get(name) ?? '';
  const key = name && label ? keyOfLabel(asText(label).trim().replace('-', '+')) : undefined;
  return entries.hotKeys.get(key ?? '')?.command ?? '';
}

/** PROGRAM(-1) gives the depth of calls. Levels 0 and 1 are both the outermost program. */
function programAt({ calls }: Machine, level?: Datum): Plain {
  if (!level) return calls.frame.routine.name;
  if (asWhole(level) < 0) return calls.frame.chain.length;
  return calls.frame.chain.at(-Math.max(1, asWhole(level)))?.routine.name ?? '';
}

/** Clipper counts levels outwards from the running routine, which is level 0. */
function callerAt({ frame }: CallStack, level?: Datum): Frame | undefined {
  return level?.value ? frame.chain[asWhole(level)] : frame;
}

function lineNumber({ calls, errors }: Machine): number {
  return (errors.isHandling ? errors.last?.place : calls.frame.line)?.number ?? 0;
}

/**
 * The answers of VERSION(2) to VERSION(5). Programs branch on them, so they are those of the English run-time of
 * Visual FoxPro 9.
 */
const VERSION_FACTS: Readonly<Record<number, Plain>> = { 2: 0, 3: '00', 4: '09.00.0000.0000', 5: 900 };

function optionDetail(machine: Machine, name: string, which: number): Plain {
  const { settings } = machine;
  const details: Readonly<Record<string, Plain>> = {
    'CENTURY, 1': Math.floor(settings.epoch / 100),
    'CENTURY, 2': settings.epoch % 100,
    'FIELDS, 1': listedTexts(machine).join(', '),
    'FIELDS, 2': 'LOCAL',
    'CURRENCY, 1': settings.currency,
    'DATE, 1': ['mdy', 'dmy', 'ymd'].indexOf(DATE_STYLES[settings.date].order),
  };
  const detail = details[`${name}, ${which}`];
  if (detail !== undefined) return detail;
  throw new UserError(
    `SET("${name}", ${which}) is not supported. Those that are: ${Object.keys(details).join('; ')}.`,
    'unsupported',
  );
}

function optionOf(machine: Machine, given: Datum, which?: Datum): Plain {
  const { loader, switches, settings, output, folders, areas } = machine;
  const others: Readonly<Record<string, () => Plain>> = {
    ...foxProOptions(machine),
    DEFAULT: () => resolve(folders.current),
    DIRECTORY: () => resolve(folders.current),
    DEVICE: () => (output.saysToPrinter ? 'PRINT' : 'SCREEN'),
    PROCEDURE: () => loader.libraries.map(({ path }) => path).join(','),
    FILTER: () => areas.current?.area.filter?.query.condition ?? '',
    ORDER: () => areas.current?.area.order.tag ?? '',
    // dBASE IV lists the colours of text, entries and the border, and then those of five kinds of its own messages.
    ATTRIBUTES: () => `${output.screen.standard || 'W/N'},N/W,N/N && W/N,W/N,W/N,N/W,N/W`,
    COLOR: () => output.screen.standard,
    MEMOWIDTH: () => machine.memoWidth,
    MARGIN: () => output.printer.margin,
    DATE: () => settings.date.toUpperCase(),
    COLLATE: () => settings.collate.toUpperCase() || 'MACHINE',
  };
  const shared = [
    'exact',
    'deleted',
    'century',
    'headings',
    'mark',
    'epoch',
    'decimals',
    'point',
    'separator',
    'currency',
    'reprocess',
    'path',
  ] as const;
  const typed = asText(given).trim().toUpperCase();
  const name = nameAmong(
    [typed],
    [...Object.keys(others), ...shared.map((one) => one.toUpperCase()), ...switches.keys()],
  );
  if (name === undefined) throw new UserError(`SET() knows no option ${excerpt(typed)}.`, 'unsupported');
  if (which) return optionDetail(machine, name, which.type === 'C' ? 1 : asWhole(which));
  const value =
    others[name]?.() ?? switches.get(name) ?? settings[name.toLowerCase() as (typeof shared)[number]];
  return typeof value === 'boolean'
    ? value
      ? 'ON'
      : 'OFF'
    : Array.isArray(value)
      ? value.join(';')
      : (value as Plain);
}

/** The functions about the running program and the system. */
export const RUNNING_FUNCTIONS = functionTable<ProgramBody>({
  'TYPE(text, [only arrays])': {
    help: 'The type of the expression in the text, or U if it has a fault. A is an array, O an object',
    example: ['a = {7, 8}; ? TYPE("QTY"), TYPE("NOTE"), TYPE("a"), TYPE("none")', 'N M A U'],
    steps: typeOrShape,
  },
  'VARTYPE(@value, [of null])': {
    synonyms: ['VALTYPE'],
    help: "A value's type, X for NULL, or U for a name that does not exist",
    example: ['? VARTYPE(ITEM), VARTYPE(.NULL.), VARTYPE(none)', 'C X U'],
    steps: typeOfValue,
  },
  'EVALUATE(text, ...)': {
    synonyms: ['EVAL'],
    help: 'The value of the expression in the text, or of a code block',
    example: ['? EVALUATE("QTY + 1"), EVALUATE({|n| n * 2}, 4)', '3 8'],
    steps: (machine, code, ...args) =>
      code instanceof Callable ? code.call(undefined, boxed(args)) : machine.formula(asText(code)).steps(),
  },
  'EMPTY(value)': {
    help: 'Whether it is blank, zero or false. In a program with classes, NULL is empty too',
    example: ['? EMPTY(" "), EMPTY(QTY)', '.T. .F.'],
    run({ calls }, given) {
      const value = unwrapped(given);
      if (value === null) return calls.file.isModern;
      return value instanceof List
        ? value.items.length === 0
        : value.type !== 'O' && isEmptyValue(value.value);
    },
  },
  'PARAMETERS()': {
    synonyms: ['PCOUNT', 'ARGCOUNT'],
    help: 'How many arguments the routine was given',
    example: ['DO p WITH 7, 8; PROCEDURE p(a, b, c); ? PARAMETERS()', '2'],
    run: ({ calls }) => calls.frame.args.length,
  },
  'ARGVECTOR(number)': {
    help: 'One of them',
    example: ['DO p WITH 7, 8; PROCEDURE p; ? ARGVECTOR(2)', '8'],
    run: ({ calls }, number) => calls.frame.args[asWhole(number) - 1]?.value,
  },
  'PROGRAM([level])': {
    help: "The running routine's name, that of a level of calls, or with -1 the number of levels",
    example: ['DO p; PROCEDURE p; ? PROGRAM(), PROGRAM(1), PROGRAM(-1)', 'P MAIN 2'],
    run: programAt,
  },
  'PROCNAME([level])': {
    help: "The running routine's name, or that of the caller so many levels out",
    example: ['DO p; PROCEDURE p; DO q; PROCEDURE q; ? PROCNAME(0), PROCNAME(1), PROCNAME(2)', 'Q P MAIN'],
    run: ({ calls }, level) => callerAt(calls, level)?.routine.name ?? '',
  },
  'PROCLINE([level])': {
    help: 'The number of the running line, or of the line that a caller so many levels out is on',
    example: ['DO p\nPROCEDURE p\n? PROCLINE() - PROCLINE(1)', '2'],
    run: (machine, level) =>
      level?.value ? (callerAt(machine.calls, level)?.line?.number ?? 0) : lineNumber(machine),
  },
  'LINENO([kind])': {
    help: 'The number of the running line, or in a handler of the one that failed',
    example: ['n = LINENO()\n? LINENO() - n', '1'],
    run: lineNumber,
  },
  'ERROR()': {
    help: "The last error's number, as FoxPro or the chosen dialect gives it",
    example: ['ON ERROR ? ERROR()\n? none', '12'],
    run: ({ errors: { last }, dialect }) =>
      last ? ((last.kind && dialect.errorNumbers[last.kind]) ?? last.code) : 0,
  },
  'MESSAGE([kind])': {
    help: "The last error's message, or with 1 its line",
    example: ['ON ERROR ? MESSAGE()\nGO 9', 'There is no record 9 in STOCK, which has 3.'],
    run: ({ errors }, kind) => (kind?.value === 1 ? errors.last?.place.text : errors.last?.reason) ?? '',
  },
  'ON(event, [key])': {
    help: 'The command of ON ERROR, ON ESCAPE or ON KEY LABEL',
    example: ['ON ERROR DO mend\n? ON("ERROR")', 'DO mend'],
    run: handlerOf,
  },
  'SET(option, [detail])': {
    help: 'How an option is set',
    example: ['SET EXACT ON; ? SET("EXACT"), SET("MEMOWIDTH")', 'ON 50'],
    run: optionOf,
  },
  'SYS(number, [value], [text])': {
    help: `FoxPro's facts of these numbers: ${SYSTEM_NUMBERS}`,
    example: ['? SYS(13), SYS(11, {^1991-08-01})', 'READY 2448470'],
    run: system,
  },
  'FILE(name, [flags])': {
    help: 'Whether a file exists, here or along the path',
    example: ['? FILE("NOTE.TXT"), FILE("none.txt")', '.T. .F.'],
    run: ({ folders }, name) => typeof attempt(() => folders.find(asText(name), [])) === 'string',
  },
  'CURDIR([drive])': {
    help: 'The folder of SET DEFAULT',
    example: ['SET DEFAULT TO old; ? JUSTFNAME(CURDIR())', 'old'],
    run: ({ folders }) => folders.currentText,
  },
  'MEMOREAD(file)': {
    help: "A text file's content",
    example: ['? MLINE(MEMOREAD("note.txt"), 2)', 'two'],
    run: ({ loader, folders }, name) =>
      loader.sources.textOf(folders.existing(asText(name), [], 'file')).text.replaceAll('\n', '\r\n'),
  },
  'GETENV(name)': {
    help: 'A variable of the environment',
    example: ['? EMPTY(GETENV("PATH")), EMPTY(GETENV("NO_SUCH_NAME"))', '.F. .T.'],
    run({ workspace: { access, warn } }, name) {
      const refused = access.whyNot('readEnvironment');
      if (refused) warn(`${refused} GETENV() gives empty text.`);
      return refused ? '' : (access.environmentVariable(asText(name)) ?? '');
    },
  },
  'SECONDS()': {
    help: 'The seconds since midnight, to the thousandth',
    example: ['? BETWEEN(SECONDS(), 0, 86400)', '.T.'],
    run: () => numberDatum((now() % SECONDS_A_DAY) + (Date.now() % 1000) / 1000, 3),
  },
  'RAND([seed])': {
    help: 'A random number from 0 up to 1. A seed above 0 starts a series that is the same in every run',
    example: ['? RAND(7) = RAND(7), RAND() = RAND()', '.T. .F.'],
    run: ({ random }, seed) => numberDatum(random.next(seed ? asWhole(seed) : undefined), undefined),
  },
  'NETWORK()': {
    help: 'True, since tables are always shared',
    example: ['? NETWORK()', '.T.'],
    run: () => true,
  },
  'OS()': {
    help: "The operating system's name",
    example: ['? OS() $ "linux darwin freebsd openbsd sunos aix win32"', '.T.'],
    run: () => process.platform,
  },
  'VERSION([kind])': {
    help: "This program's name. The kinds 2 to 5 answer as Visual FoxPro 9 does",
    example: ['? VERSION(), VERSION(5)', 'dbfdesk 900'],
    run: (_, kind) => (kind && VERSION_FACTS[asWhole(kind)]) ?? 'dbfdesk',
  },
  'DISKSPACE([drive], [kind])': {
    help: 'The free bytes on the disk of the current folder, or with kind 1 all its bytes',
    example: ['? BETWEEN(DISKSPACE(), 1, DISKSPACE("", 1))', '.T.'],
    run({ folders }, _, kind) {
      const { bavail, blocks, bsize } = folders.files.diskOf(folders.current);
      return (kind?.value === 1 ? blocks : bavail) * bsize;
    },
  },
});
