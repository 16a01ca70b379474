// The running program, its errors and options, and the system.
import { statfsSync } from 'node:fs';
import { resolve } from 'node:path';
import { dayOf, now, SECONDS_A_DAY } from '../../data/calendar.ts';
import { attempt, UserError } from '../../data/user-error.ts';
import { excerpt } from '../../data/wording.ts';
import { isEmptyValue, OWN_TYPE_LETTERS, typeOfField } from '../../query/functions/tests.ts';
import { runSystemConversion, SYSTEM_CONVERSIONS } from '../../query/values/system-conversions.ts';
import { catchable } from '../interpreter.ts';
import type { Machine, ProgramFunction } from '../machine.ts';
import { nameAmong } from '../source/keywords.ts';
import type { Steps } from '../steps.ts';
import { asTagged, asText, asWhole, numberDatum, type Datum, type Plain } from '../values/datum.ts';
import { boxed, Callable } from '../values/instance.ts';
import { List } from '../values/list.ts';

function letterOf(value: Datum, { file }: Machine): string {
  return value === null ? (file.isModern ? 'U' : 'L') : value.type === 'O' ? value.letter : value.type;
}

/** No fault in the text is an error, not even for ON ERROR. */
function* typeOfText(machine: Machine, given: Datum): Steps<string> {
  const text = asText(given);
  const { areas, lastError } = machine;
  const ofField = typeOfField(text, (alias) => (alias ? areas.named(alias) : areas.current)?.table);
  // A local variable may hide the field, so its type counts only where a value cannot tell it.
  if (ofField && OWN_TYPE_LETTERS.includes(ofField)) return ofField;
  machine.guards++;
  try {
    const value = yield* machine.formula(text).steps();
    return value === null && ofField ? ofField : letterOf(value, machine);
  } catch (error) {
    if (!catchable(machine, error)) throw error;
    return 'U';
  } finally {
    machine.guards--;
    machine.lastError = lastError;
  }
}

function optionOf(machine: Machine, given: Datum): Plain {
  const { switches, settings, output, folders, libraries, areas } = machine;
  const others: Readonly<Record<string, () => Plain>> = {
    DEFAULT: () => resolve(folders.current),
    DEVICE: () => (output.saysToPrinter ? 'PRINT' : 'SCREEN'),
    PROCEDURE: () => libraries.map(({ path }) => path).join(','),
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
  16: ({ file }) => file.path ?? '',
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
    usage: 'TYPE(text)',
    help: 'The type of the expression in the text, or U if it has a fault. A is an array, O an object',
    steps: typeOfText,
  },
  {
    usage: 'VARTYPE(value)',
    synonyms: ['VALTYPE'],
    help: "A value's type, or X for NULL",
    run: (machine, value) => (value === null ? 'X' : letterOf(value, machine)),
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
    run: ({ file }, value) =>
      value === null
        ? file.isModern
        : value instanceof List
          ? value.items.length === 0
          : value.type !== 'O' && isEmptyValue(value.value),
  },
  {
    usage: 'PARAMETERS()',
    synonyms: ['PCOUNT', 'ARGCOUNT'],
    help: 'How many arguments the routine was given',
    run: ({ frame }) => frame.args.length,
  },
  {
    usage: 'ARGVECTOR(number)',
    help: 'One of them',
    run: ({ frame }, number) => frame.args[asWhole(number) - 1]?.value,
  },
  {
    usage: 'PROGRAM([level])',
    synonyms: ['PROCNAME'],
    help: "The running routine's name",
    run: ({ frame }, level) =>
      level?.value ? (frame.chain.at(-asWhole(level))?.routine.name ?? '') : frame.routine.name,
  },
  {
    usage: 'LINENO([kind])',
    synonyms: ['PROCLINE'],
    help: 'The number of the running line, or in a handler of the one that failed',
    run: ({ frame, lastError, isHandling }) => (isHandling ? lastError?.place : frame.line)?.number ?? 0,
  },
  {
    usage: 'ERROR()',
    help: "The last error's number, as FoxPro gives it",
    run: ({ lastError }) => lastError?.code ?? 0,
  },
  {
    usage: 'MESSAGE([kind])',
    help: "The last error's message, or with 1 its line",
    run: ({ lastError }, kind) => (kind?.value === 1 ? lastError?.place.text : lastError?.reason) ?? '',
  },
  {
    usage: 'ON(event)',
    help: 'The command of ON ERROR or ON ESCAPE',
    run: ({ handlers }, event) => handlers.get(/^ERR/i.test(asText(event)) ? 'ERROR' : 'ESCAPE') ?? '',
  },
  { usage: 'SET(option)', help: 'How an option is set', run: optionOf },
  {
    usage: 'SYS(number, [value], [text])',
    help: `FoxPro's facts of these numbers: ${SYSTEM_NUMBERS}`,
    run: system,
  },
  {
    usage: 'FILE(name)',
    help: 'Whether a file exists, here or along the path',
    run: ({ folders }, name) => typeof attempt(() => folders.find(asText(name), [])) === 'string',
  },
  { usage: 'CURDIR()', help: 'The folder of SET DEFAULT', run: ({ folders }) => resolve(folders.current) },
  {
    usage: 'MEMOREAD(file)',
    synonyms: ['FILETOSTR'],
    help: "A text file's content",
    run: ({ folders, sources }, name) =>
      sources.textOf(folders.existing(asText(name), [], 'file')).text.replaceAll('\n', '\r\n'),
  },
  {
    usage: 'GETENV(name)',
    help: 'A variable of the environment',
    run: (_, name) => process.env[asText(name)] ?? '',
  },
  {
    usage: 'SECONDS()',
    help: 'The seconds since midnight, to the thousandth',
    run: () => numberDatum((now() % SECONDS_A_DAY) + (Date.now() % 1000) / 1000, 3),
  },
  { usage: 'NETWORK()', help: 'True, since tables are always shared', run: () => true },
  { usage: 'OS()', help: "The operating system's name", run: () => process.platform },
  { usage: 'VERSION([kind])', help: "This program's name", run: () => 'dbfdesk' },
  {
    usage: 'DISKSPACE()',
    help: 'The free bytes on the disk',
    run({ folders }) {
      const { bavail, bsize } = statfsSync(folders.current);
      return bavail * bsize;
    },
  },
];
