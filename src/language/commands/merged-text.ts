// Text merge prints lines in which each <<expression>> is replaced by its value.
import { UserError } from '../../base/user-error.ts';
import { encodedText } from '../../data/field-types/text.ts';
import { mayOverwrite, outputPath } from '../clauses/destination.ts';
import { commandTable, type Command } from '../command.ts';
import { valuesOf } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, NAMED, optionalName, type Named, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asText, asWhole, datumOf, plainText, printedText, type Datum } from '../values/datum.ts';

/** _TEXT holds this when merged text goes to no file. */
export const NO_FILE = -1;

/** Gives a line with its expressions replaced, if SET TEXTMERGE is on. */
export function* merged(machine: Machine, line: string): Steps<string> {
  const [open, close] = machine.entries.textMerge.delimiters;
  let [done, at] = ['', 0];
  while (machine.switches.get('TEXTMERGE')) {
    const start = line.indexOf(open, at);
    const end = start < 0 ? -1 : line.indexOf(close, start + open.length);
    if (end < 0) break;
    const value = yield* machine.formula(line.slice(start + open.length, end)).steps();
    done +=
      line.slice(at, start) +
      (value?.type === 'N'
        ? printedText(value, machine.settings).trim()
        : plainText(value, machine.settings));
    at = end + close.length;
  }
  return done + line.slice(at);
}

function handleOf({ calls }: Machine): number {
  const handle = calls.variable('_TEXT');
  return handle?.type === 'N' ? asWhole(handle) : NO_FILE;
}

/** Merges a line, and sends it to the screen and to the file that _TEXT holds. */
export function* printMerged(machine: Machine, line: string, startsLine: boolean): Steps {
  const { textMerge } = machine.entries;
  const lead = startsLine ? machine.calls.variable('_PRETEXT') : undefined;
  const text = (lead?.type === 'C' ? asText(lead) : '') + (yield* merged(machine, line));
  const handle = handleOf(machine);
  if (textMerge.isShown) machine.output.print(startsLine ? `\n${text}` : text);
  if (handle !== NO_FILE)
    machine.files.write(handle, encodedText(startsLine ? `\r\n${text}` : text, machine.codePage));
}

/** Closes the file of the text merge, and opens the one that is named, if any. */
function* directTo(machine: Machine, name: string | undefined, isAdditive: boolean): Steps {
  const { calls, files, language } = machine;
  if (handleOf(machine) !== NO_FILE) files.close(handleOf(machine));
  calls.memory.setPublic('_TEXT', datumOf(NO_FILE));
  if (name === undefined) return;
  const path = outputPath(machine, name, '.txt');
  const isAdded = isAdditive && machine.folders.find(path, []) !== undefined;
  if (!isAdded && !(yield* mayOverwrite(machine, path))) return;
  const run = (builtIn: string, ...args: (string | number)[]): Datum =>
    datumOf(language.functions.required(builtIn).run!(machine, ...args.map(datumOf)));
  const handle = asWhole(isAdded ? run('FOPEN', path, 2) : run('FCREATE', path));
  if (handle < 0) throw new UserError(`${name} cannot be written. Check its folder, or choose another name.`);
  if (isAdded) run('FSEEK', handle, 0, 2);
  calls.memory.setPublic('_TEXT', datumOf(handle));
}

function readSetTextMerge(reader: Reader, machine: Machine): Statement {
  const { textMerge } = machine.entries;
  if (reader.word('DELIMITERS')) {
    reader.word('TO');
    const signs = reader.isDone ? [] : reader.formulas();
    return function* () {
      const [open, close] = (yield* valuesOf(signs)).map(asText);
      textMerge.delimiters = open ? [open, close || open] : ['<<', '>>'];
    };
  }
  const file = (): { name: Named | undefined } => ({
    name: /^((NO)?SHOW|ON|OFF|$)(\s|$)/i.test(reader.ahead) ? undefined : NAMED(reader),
  });
  const { ON, OFF, TO, ADDITIVE, SHOW, NOSHOW } = reader.clauses({
    ON: FLAG,
    OFF: FLAG,
    TO: file,
    ADDITIVE: FLAG,
    SHOW: FLAG,
    NOSHOW: FLAG,
  });
  return function* () {
    if (ON ?? OFF) machine.switches.set('TEXTMERGE', !OFF);
    if (SHOW ?? NOSHOW) textMerge.isShown = !NOSHOW;
    if (TO) yield* directTo(machine, yield* optionalName(TO.name), Boolean(ADDITIVE));
  };
}

function mergedLine(startsLine: boolean): Command['read'] {
  return (reader, machine) => {
    const typed = reader.rest();
    return () => printMerged(machine, reader.line.textLines?.[0] ?? typed, startsLine);
  };
}

/** The commands of text merge. */
export const MERGED_TEXT = commandTable({
  'SET TEXTMERGE': {
    usage: '[ON | OFF] [TO [file] [ADDITIVE]] [SHOW | NOSHOW] | DELIMITERS TO [open, close]',
    help: 'Has TEXT and the next two commands replace each <<expression>> by its value, and sends their lines to a file',
    example: [
      'SET TEXTMERGE ON TO m NOSHOW\nTEXT\n<<QTY>> left\nENDTEXT\nSET TEXTMERGE TO; TYPE m.txt',
      '2 left',
    ],
    read: readSetTextMerge,
  },
  '\\': {
    usage: 'text',
    help: 'Prints the rest of the line on a new line',
    example: ['SET TEXTMERGE ON\n\\Only <<QTY>>', 'Only 2'],
    read: mergedLine(true),
  },
  '\\\\': {
    usage: 'text',
    help: 'Prints it on the same line',
    example: ['\\a\n\\\\b', 'ab'],
    read: mergedLine(false),
  },
});
