// The running program, its errors and options, and the system.
import { resolve } from 'node:path';
import { dayOf, now, SECONDS_A_DAY } from '../../base/calendar.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { isEmptyValue, OWN_TYPE_LETTERS, typeLetterOf, typeOfField } from '../../query/functions/tests.ts';
import { DATE_STYLES } from '../../query/rules.ts';
import { runSystemConversion, SYSTEM_CONVERSIONS } from '../../query/values/system-conversions.ts';
import { keyOfLabel } from '../console/key-codes.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { nameAmong } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole, isTrue, numberDatum, type Datum, type Plain } from '../values/datum.ts';
import { boxed, Callable } from '../values/instance.ts';
import { List } from '../values/list.ts';

function letterOf(value: Datum, { calls }: Machine): string {
  return value === null
    ? calls.file.isModern
      ? 'U'
      : 'L'
    : value.type === 'O'
      ? value.letter
      : typeLetterOf(value);
}

/** Gives undefined if the text has a fault. That is no error, not even for ON ERROR. */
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

function fieldTypeIn({ areas }: Machine, text: string): string | undefined {
  return typeOfField(text, (alias) => (alias ? areas.named(alias) : areas.current)?.table);
}

function* typeOfText(machine: Machine, given: Datum): Steps<string> {
  const ofField = fieldTypeIn(machine, asText(given));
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
  return isDeclared && isTrue(isDeclared) ? (fieldTypeIn(machine, text)?.replace('M', 'C') ?? 'L') : 'X';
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

/** Programs choose what to do by these, so they answer as the run-time of Visual FoxPro 9 in English does. */
const VERSION_FACTS: Readonly<Record<number, Plain>> = { 2: 0, 3: '00', 4: '09.00.0000.0000', 5: 900 };

function optionDetail({ settings }: Machine, name: string, which: number): Plain {
  const details: Readonly<Record<string, Plain>> = {
    'CENTURY, 1': Math.floor(settings.epoch / 100),
    'CENTURY, 2': settings.epoch % 100,
    'CURRENCY, 1': settings.currency,
    'DATE, 1': ['mdy', 'dmy', 'ymd'].indexOf(DATE_STYLES[settings.date].order),
  };
  const detail = details[`${name}, ${which}`];
  if (detail !== undefined) return detail;
  throw new UserError(
    `SET("${name}", ${which}) is not supported. Those that are: ${Object.keys(details).join('; ')}.`,
  );
}

function optionOf(machine: Machine, given: Datum, which?: Datum): Plain {
  const { loader, switches, settings, output, folders, areas } = machine;
  const others: Readonly<Record<string, () => Plain>> = {
    DEFAULT: () => resolve(folders.current),
    DEVICE: () => (output.saysToPrinter ? 'PRINT' : 'SCREEN'),
    PROCEDURE: () => loader.libraries.map(({ path }) => path).join(','),
    FILTER: () => areas.current?.area.filter?.query.condition ?? '',
    ORDER: () => areas.current?.area.order.tag ?? '',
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
  if (name === undefined) throw new UserError(`SET() knows no option ${excerpt(typed)}.`);
  if (which) return optionDetail(machine, name, which.type === 'C' ? 1 : asWhole(which));
  const value =
    switches.get(name) ?? others[name]?.() ?? settings[name.toLowerCase() as (typeof shared)[number]];
  return typeof value === 'boolean'
    ? value
      ? 'ON'
      : 'OFF'
    : Array.isArray(value)
      ? value.join(';')
      : (value as Plain);
}

let uniqueCount = 0;

function uniqueDigits(): string {
  return String((Date.now() * 7 + process.pid + uniqueCount++) % 1e8).padStart(8, '0');
}

const SYSTEM: Readonly<Record<number, (machine: Machine) => string>> = {
  1: () => String(dayOf(now())),
  2: () => String(now() % SECONDS_A_DAY),
  3: uniqueDigits,
  5: () => '',
  13: () => 'READY',
  16: ({ calls }) => calls.file.path ?? '',
  18: ({ entries }) => entries.reading,
  2003: ({ folders }) => resolve(folders.current),
  2015: () => `_R${uniqueDigits()}`,
};

const SYSTEM_NUMBERS = Object.keys({ ...SYSTEM, ...SYSTEM_CONVERSIONS }).join(', ');

function system(machine: Machine, number: Datum, ...values: Datum[]): string {
  const read = SYSTEM[asWhole(number)];
  if (read) return read(machine);
  if (asWhole(number) in SYSTEM_CONVERSIONS)
    return runSystemConversion(asWhole(number), values.map(asTagged), machine.scope);
  throw new UserError(`SYS(${asWhole(number)}) is not supported. Those that are: ${SYSTEM_NUMBERS}.`);
}

export const RUNNING_FUNCTIONS: readonly ProgramFunction[] = [
  {
    usage: 'TYPE(text, [only arrays])',
    help: 'The type of the expression in the text, or U if it has a fault. A is an array, O an object',
    steps: typeOrShape,
  },
  {
    usage: 'VARTYPE(@value, [of null])',
    synonyms: ['VALTYPE'],
    help: "A value's type, X for NULL, or U for a name that does not exist",
    steps: typeOfValue,
  },
  {
    usage: 'EVALUATE(text, ...)',
    synonyms: ['EVAL'],
    help: 'The value of the expression in the text, or of a code block',
    steps: (machine, code, ...args) =>
      code instanceof Callable ? code.call(undefined, boxed(args)) : machine.formula(asText(code)).steps(),
  },
  {
    usage: 'EMPTY(value)',
    help: 'Whether it is blank, zero or false. In a program with classes, NULL is empty too',
    run: ({ calls }, value) =>
      value === null
        ? calls.file.isModern
        : value instanceof List
          ? value.items.length === 0
          : value.type !== 'O' && isEmptyValue(value.value),
  },
  {
    usage: 'PARAMETERS()',
    synonyms: ['PCOUNT', 'ARGCOUNT'],
    help: 'How many arguments the routine was given',
    run: ({ calls }) => calls.frame.args.length,
  },
  {
    usage: 'ARGVECTOR(number)',
    help: 'One of them',
    run: ({ calls }, number) => calls.frame.args[asWhole(number) - 1]?.value,
  },
  {
    usage: 'PROGRAM([level])',
    help: "The running routine's name, that of a level of calls, or with -1 the number of levels",
    run: programAt,
  },
  {
    usage: 'PROCNAME([level])',
    help: 'The same, but level 0 is the running routine',
    run: (machine, level) => programAt(machine, level?.value ? level : undefined),
  },
  {
    usage: 'LINENO([kind])',
    synonyms: ['PROCLINE'],
    help: 'The number of the running line, or in a handler of the one that failed',
    run: ({ calls, errors }) => (errors.isHandling ? errors.last?.place : calls.frame.line)?.number ?? 0,
  },
  {
    usage: 'ERROR()',
    help: "The last error's number, as FoxPro gives it",
    run: ({ errors }) => errors.last?.code ?? 0,
  },
  {
    usage: 'MESSAGE([kind])',
    help: "The last error's message, or with 1 its line",
    run: ({ errors }, kind) => (kind?.value === 1 ? errors.last?.place.text : errors.last?.reason) ?? '',
  },
  {
    usage: 'ON(event, [key])',
    help: 'The command of ON ERROR, ON ESCAPE or ON KEY LABEL',
    run: handlerOf,
  },
  { usage: 'SET(option, [detail])', help: 'How an option is set', run: optionOf },
  {
    usage: 'SYS(number, [value], [text])',
    help: `FoxPro's facts of these numbers: ${SYSTEM_NUMBERS}`,
    run: system,
  },
  {
    usage: 'FILE(name, [flags])',
    help: 'Whether a file exists, here or along the path',
    run: ({ folders }, name) => typeof attempt(() => folders.find(asText(name), [])) === 'string',
  },
  {
    usage: 'CURDIR([drive])',
    help: 'The folder of SET DEFAULT',
    run: ({ folders }) => resolve(folders.current),
  },
  {
    usage: 'MEMOREAD(file)',
    help: "A text file's content",
    run: ({ loader, folders }, name) =>
      loader.sources.textOf(folders.existing(asText(name), [], 'file')).text.replaceAll('\n', '\r\n'),
  },
  {
    usage: 'GETENV(name)',
    help: 'A variable of the environment',
    run({ workspace: { access, warn } }, name) {
      const refused = access.whyNot('readEnvironment');
      if (refused) warn(`${refused} GETENV() gives empty text.`);
      return refused ? '' : (access.environmentVariable(asText(name)) ?? '');
    },
  },
  {
    usage: 'SECONDS()',
    help: 'The seconds since midnight, to the thousandth',
    run: () => numberDatum((now() % SECONDS_A_DAY) + (Date.now() % 1000) / 1000, 3),
  },
  {
    usage: 'RAND([seed])',
    help: 'A random number from 0 up to 1. A seed above 0 starts a series that is the same in every run',
    run: ({ random }, seed) => numberDatum(random.next(seed ? asWhole(seed) : undefined), undefined),
  },
  { usage: 'NETWORK()', help: 'True, since tables are always shared', run: () => true },
  { usage: 'OS()', help: "The operating system's name", run: () => process.platform },
  {
    usage: 'VERSION([kind])',
    help: "This program's name. The kinds 2 to 5 answer as Visual FoxPro 9 does",
    run: (_, kind) => (kind && VERSION_FACTS[asWhole(kind)]) ?? 'dbfdesk',
  },
  {
    usage: 'DISKSPACE([drive], [kind])',
    help: 'The free bytes on the disk of the current folder, or with kind 1 all its bytes',
    run({ folders }, _, kind) {
      const { bavail, blocks, bsize } = folders.files.diskOf(folders.current);
      return (kind?.value === 1 ? blocks : bavail) * bsize;
    },
  },
];
