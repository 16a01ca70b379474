// These functions are about the running program: its options, its errors and its blocks.
import { isOfKind, UserError } from '../../../base/user-error.ts';
import { functionTable } from '../../../query/functions/entry.ts';
import { datePattern } from '../../../query/values/dates.ts';
import { boxesOf } from '../../expressions/nodes.ts';
import { SET_OPTIONS } from '../../source/clipper/standard-headers.ts';
import type { Steps } from '../../steps.ts';
import { asText, asWhole, datumOf, needs, type Plain } from '../../values/datum.ts';
import { Callable } from '../../values/instance.ts';
import { colorList, setColorList } from '../colors.ts';
import { Break, newError } from '../error-objects.ts';
import { fieldIn, placeBlock, variablePlace } from '../places.ts';
import type { ClipperBody, Runtime } from '../runtime.ts';
import { letterOf, listOf, textOr, type Argument } from '../values.ts';

/** The options that nothing here acts on, or only the library itself, each with its value at the start. */
const KEPT: Readonly<Record<string, Plain>> = {
  CANCEL: true, DEBUG: false, TYPEAHEAD: 50, INSERT: false, EXIT: false, DELIMCHARS: '::', MCENTER: false,
  SCROLLBREAK: true, EVENTMASK: 128, BLINK: true, ALTFILE: '', PRINTFILE: 'PRN', DEFAULT: '',
}; // prettier-ignore

/** The options that are set by another command than SET and their name. */
const COMMANDS: Readonly<Record<string, string>> = {
  DATEFORMAT: 'SET DATE FORMAT (_1)',
  ALTFILE: 'SET ALTERNATE TO (_1)',
  PRINTFILE: 'SET PRINTER TO (_1)',
  DEFAULT: 'SET DEFAULT TO (_1)',
};

function optionValue(runtime: Runtime, name: string): Plain {
  const { settings, switches, output, entries } = runtime.machine;
  const values: Readonly<Record<string, Plain>> = {
    EXACT: settings.exact,
    DELETED: settings.deleted,
    CENTURY: settings.century,
    DECIMALS: settings.decimals,
    EPOCH: settings.epoch,
    DATEFORMAT: datePattern(settings)
      .toLowerCase()
      .replace(/y+/, settings.century ? 'yyyy' : 'yy'),
    PATH: settings.path.join(';'),
    SOFTSEEK: switches.get('NEAR'),
    COLOR: colorList(runtime),
    CURSOR: Number(switches.get('CURSOR')),
    DEVICE: output.saysToPrinter ? 'PRINTER' : 'SCREEN',
    MARGIN: output.printer.margin,
    MESSAGE: entries.messageRow,
  };
  const value =
    name in KEPT ? (runtime.options.get(name) ?? KEPT[name]) : (values[name] ?? switches.get(name));
  if (value !== undefined) return value;
  throw new UserError(`The option ${name} of SET() is not supported.`, 'unsupported');
}

/** Gives an option's value, and then sets the new one, if there is any. */
function* option(runtime: Runtime, name: string, value: Argument, isAdditive?: Argument): Steps<Plain> {
  const old = optionValue(runtime, name);
  if (!value) return old;
  if (name in KEPT)
    runtime.options.set(
      name,
      typeof old === 'boolean' ? datumOf(value.value === true || value.value === 'ON') : value,
    );
  if (name in COMMANDS)
    yield* runtime.command(COMMANDS[name]! + (isAdditive?.value === true ? ' ADDITIVE' : ''), value);
  else if (name === 'COLOR') setColorList(runtime, asText(value));
  else if (name === 'CURSOR') runtime.machine.switches.set(name, Boolean(value.value));
  else if (name === 'DEVICE')
    yield* runtime.command(`SET DEVICE TO ${/^PRIN/i.test(asText(value)) ? 'PRINTER' : 'SCREEN'}`);
  else if (name in KEPT) return old;
  else if (typeof old === 'boolean')
    yield* runtime.command(
      `SET ${name} ${value.value === true || /^ON$/i.test(textOr(value, '')) ? 'ON' : 'OFF'}`,
    );
  else yield* runtime.command(`SET ${name} TO (_1)`, value);
  return old;
}

function optionNamed(name: string): ClipperBody['steps'] {
  return (runtime, value) => option(runtime, name, value);
}

/** Gives U for a name that is unknown, UE for another fault, and UI for a call of the program's own function. */
function* typeOfText(runtime: Runtime, given: Argument): Steps<string> {
  const { machine } = runtime;
  const { errors, areas, loader } = machine;
  const text = asText(given).trim().toUpperCase();
  const [, alias, name = ''] = /^(?:(\w+)->)?(\w+)$/.exec(text) ?? [];
  if (fieldIn(alias ? areas.named(alias) : areas.current, name)?.kind.isMemo) return 'M';
  if (text.match(/\w+(?=\s*\()/g)?.some((one) => loader.findRoutine(one))) return 'UI';
  errors.tryDepth++;
  try {
    return letterOf(yield* runtime.evaluate(text && asText(given)));
  } catch (error) {
    if (!(error instanceof UserError) || !errors.catchable(error)) throw error;
    return isOfKind(error, 'noVariable', 'noAlias', 'noFunction') ? 'U' : 'UE';
  } finally {
    errors.tryDepth--;
  }
}

/** Clipper's functions about the running program. */
export const RUNNING_FUNCTIONS = functionTable<ClipperBody>({
  'EVAL(block, ...)': {
    help: 'Calls a code block',
    example: ['? EVAL({|a, b| a * b}, 2, 3)', '6'],
    steps(_, block, ...args) {
      if (!(block instanceof Callable)) throw needs('A code block', block);
      return block.call(undefined, boxesOf(args.map(datumOf)));
    },
  },
  'TYPE(text)': {
    help: "The letter of an expression's type. Local variables are not seen",
    example: ['? TYPE("QTY"), TYPE("none"), TYPE("1 +")', 'N U UE'],
    steps: typeOfText,
  },
  'MEMVARBLOCK(name)': {
    help: 'A block that gives a private or public variable, or stores to it',
    example: ['n := 1; EVAL(MEMVARBLOCK("n"), 7); ? n', '7'],
    run(runtime, given) {
      const name = asText(given).trim().toUpperCase();
      return runtime.machine.calls.memory.valueOf(name) === undefined
        ? null
        : placeBlock(() => variablePlace(runtime, name, true));
    },
  },
  '__MCLEAR()': {
    help: 'Removes every private and public variable, as CLEAR MEMORY does',
    example: ['n := 1; __MCLEAR(); ? TYPE("n")', 'U'],
    run({ machine: { calls } }) {
      calls.memory.clear();
      calls.memory.setPublic('GETLIST', listOf([]));
    },
  },
  'ERRORBLOCK([block])': {
    help: 'The block that is given each error, before it sets another',
    example: ['ERRORBLOCK({|e| e:genCode}); n := 0; ? 1 / n', '5'],
    run(runtime, block) {
      const old = runtime.errorBlock ?? runtime.usualErrorBlock;
      if (block instanceof Callable)
        runtime.errorBlock = block === runtime.usualErrorBlock ? undefined : block;
      return old;
    },
  },
  'ERRORNEW()': { help: 'A new Error object', example: ['? ERRORNEW():genCode', '0'], run: newError },
  'BREAK([value])': {
    synonyms: ['__BREAK'],
    help: 'Leaves the innermost BEGIN SEQUENCE',
    example: ['BEGIN SEQUENCE; BREAK(7); RECOVER USING n; ? n; END', '7'],
    run(_, value) {
      throw new Break(value ?? null);
    },
  },
  'SET(option, [value])': {
    help: "An option's value, before it sets another",
    example: ['? SET(_SET_DECIMALS, 4), SET(_SET_DECIMALS)', '2 4'],
    steps: (runtime, number, value, isAdditive) =>
      option(
        runtime,
        SET_OPTIONS.split(' ')[asWhole(number) - 1] ?? String(asWhole(number)),
        value,
        isAdditive,
      ),
  },
  '__SETCENTURY([state])': {
    help: 'The same for SET CENTURY',
    example: ['__SETCENTURY(.T.); ? CTOD("08/01/91")', '08/01/1991'],
    steps: optionNamed('CENTURY'),
  },
  'READEXIT([state])': {
    help: 'The same for whether Up and Down can end a READ',
    example: ['? READEXIT(.T.), READEXIT()', '.F. .T.'],
    steps: optionNamed('EXIT'),
  },
  'READINSERT([state])': {
    help: 'The same for whether typing inserts',
    example: ['? READINSERT(.T.), READINSERT()', '.F. .T.'],
    steps: optionNamed('INSERT'),
  },
  'SETCANCEL([state])': {
    help: 'The same for Alt+C, which has no effect here',
    example: ['? SETCANCEL(.F.), SETCANCEL()', '.T. .F.'],
    steps: optionNamed('CANCEL'),
  },
  'SETBLINK([state])': {
    help: 'The same for blinking, which has no effect here',
    example: ['? SETBLINK(.F.), SETBLINK()', '.T. .F.'],
    steps: optionNamed('BLINK'),
  },
  'ERRORLEVEL([number])': {
    help: 'The number that was last given. It does not become the exit status',
    example: ['ERRORLEVEL(2); ? ERRORLEVEL()', '2'],
    run: ({ options }, number) =>
      [options.get('LEVEL') ?? 0, number && options.set('LEVEL', number)][0] as Plain,
  },
  'DOSERROR()': {
    help: "The last file function's error, as FERROR() gives it",
    example: ['FOPEN("none"); ? DOSERROR()', '2'],
    run: ({ machine }) => machine.files.error,
  },
  'MEMORY([kind])': {
    help: 'The free memory in kilobytes, which is always 640',
    example: ['? MEMORY(0)', '640'],
    run: () => 640,
  },
  'NETNAME()': {
    help: "Empty text, as on a computer that has no network's name",
    example: ['? LEN(NETNAME())', '0'],
    run: () => '',
  },
});
