// This file turns a line's text into a statement. Substitutions come first, and then the command or the assignment is read.
import { attempt, UserError } from '../base/user-error.ts';
import { excerpt, suggestion } from '../base/wording.ts';
import { ExpressionError } from '../query/expression-error.ts';
import { ClipperFrontEnd } from './clipper/front-end.ts';
import type { Command } from './command.ts';
import { readAssignment } from './commands/assignment.ts';
import { COMMANDS } from './commands/index.ts';
import { UNSUPPORTED } from './commands/unsupported.ts';
import type { Machine } from './machine.ts';
import { tellNoEffect } from './no-effect.ts';
import { Reader } from './reader.ts';
import type { Line, Statement } from './source/blocks.ts';
import { isKeyword, leadingWords, nameAmong, QUOTED } from './source/keywords.ts';
import { substituted } from './source/substitution.ts';
import type { Datum } from './values/datum.ts';

const MOST_EXPANSIONS = 256;
const COMMENT = new RegExp(`${QUOTED}|&&.*`, 'g');

const BY_NAME = new Map<string, Command>();
for (const command of COMMANDS)
  for (const name of [command.name, ...(command.synonyms ?? [])])
    if (!BY_NAME.has(name)) BY_NAME.set(name, command);
/** The names and synonyms of all commands. */
export const COMMAND_NAMES = [...BY_NAME.keys()];
const KNOWN_NAMES = [...COMMAND_NAMES, ...Object.values(UNSUPPORTED).flat()];

const SIGNS = /^(\?\?\??|\?|@|=|!|\\\\?)/;

function commandIn(reader: Reader): Command | undefined {
  const { text, machine, line } = reader;
  const sign = reader.match(SIGNS);
  if (sign) return BY_NAME.get(sign);
  // A word before a comma starts a list, as in RELEASE menu, total.
  const words = leadingWords(text).slice(0, /^\w+\s+\w+\s*,/.test(text) ? 1 : undefined);
  // NAME(...) is the user's own routine or array, even where a command starts so.
  const isOwn =
    !line.role &&
    /^\w+\(/.test(text) &&
    (machine.loader.findRoutine(words[0] ?? '') ?? /^\w+\([^"']*\)\s*=[^=]/.test(text));
  const names = /^\w+\s*\(/.test(text) ? COMMAND_NAMES : KNOWN_NAMES;
  const name =
    isOwn && !/^RETU/i.test(text)
      ? undefined
      : nameAmong(
          words,
          names.filter((one) => one.startsWith(words[0] ?? ' ')),
        );
  if (name !== undefined && !BY_NAME.has(name))
    throw new ExpressionError(`The command ${name} is not supported.`, text, 0, 'unsupported');
  for (let left = name?.split(' ').length ?? 0; left > 0; left--) reader.match(/^\w+/);
  const command = name === undefined ? undefined : BY_NAME.get(name);
  const endsBlock = name === 'END' || (name === 'END TRANSACTION' && line.role !== undefined);
  return endsBlock ? BY_NAME.get(line.role ?? 'END') : command;
}

function unknownCommand(reader: Reader): UserError {
  const words = leadingWords(reader.text);
  const isFamily = COMMAND_NAMES.some(
    (name) => name.includes(' ') && isKeyword(words[0] ?? '', name.split(' ')[0]!),
  );
  const typed = words.slice(0, isFamily ? 2 : 1).join(' ') || excerpt(reader.text);
  return new ExpressionError(
    `There is no command ${typed}.${suggestion(typed, COMMAND_NAMES, 'HELP lists them.')}`,
    reader.text,
    0,
    'noCommand',
  );
}

/** Reads a whole statement. Throws if the text is not understood. */
export function readStatement(reader: Reader): Statement {
  const { fault, role } = reader.line;
  if (fault !== undefined) throw new UserError(fault, 'unreadable');
  const { frontEnd } = reader.machine;
  const own = frontEnd instanceof ClipperFrontEnd && frontEnd.read(reader);
  if (own) return own;
  if (role || !/^\w+\s*\(.*\)$/.test(reader.text)) return readCommand(reader);
  // A line such as Scroll(0, 0) starts like a command, but is a call if it cannot be read as one.
  const command = attempt(() => readCommand(reader));
  if (!(command instanceof UserError)) return command;
  reader.restart();
  const call = attempt(() => readAssignment(reader));
  if (typeof call !== 'function' || !reader.isDone) throw command;
  return call;
}

function readCommand(reader: Reader): Statement {
  const command = commandIn(reader);
  const isCommandLike = /^\w+(\s+[\w&"']|\s*$)/.test(reader.text) && !/^NEW\s/i.test(reader.text);
  const statement = command ? command.read(reader, reader.machine) : !isCommandLike && readAssignment(reader);
  if (!statement) throw unknownCommand(reader);
  reader.end();
  return statement;
}

/** The text that a macro brings in may end in a comment, as that of dBASE IV's SET("ATTRIBUTES") does. */
function withoutComment(text: string): string {
  return text.includes('&&') ? text.replace(COMMENT, (part) => (part.startsWith('&&') ? '' : part)) : text;
}

/** Reads a statement. One that was typed at the dot prompt first says which of its parts have no effect. */
function readAndTell(reader: Reader): Statement {
  const { machine, line, text, ineffective } = reader;
  const statement = readStatement(reader);
  if (line.path !== undefined || !machine.calls.isAtPrompt) return statement;
  let isTold = false;
  return () => {
    if (!isTold) tellNoEffect(machine, text, ineffective);
    isTold = true;
    return statement();
  };
}

/** Makes the statement of a line. A line with & is read when it runs, once for each text that it expands to. */
export function statementOf(machine: Machine, line: Line, text: string): Statement {
  const { frontEnd } = machine;
  if (!text.includes('&') || line.fault || frontEnd?.substitutesIn(line, text) === false)
    return readAndTell(new Reader(machine, line, text));
  // FoxPro sees a keyword before the macro that follows it.
  const written = machine.dialect.partsKeywordFromMacro
    ? text.replace(/(?<=\s(?:COLOR|PICTURE|FIELDS|FOR|TO))&/gi, ' &')
    : text;
  const known = new Map<string, Statement>();
  const valueOf = (name: string): Datum | undefined => machine.calls.variable(name);
  return () => {
    const expanded =
      frontEnd?.expanded(written) ??
      withoutComment(substituted(written, valueOf, !machine.calls.file.isModern)).trim();
    if (known.size >= MOST_EXPANSIONS) known.clear();
    const statement =
      known.get(expanded) ?? (expanded === '' ? undefined : readAndTell(new Reader(machine, line, expanded)));
    if (statement) known.set(expanded, statement);
    return statement?.();
  };
}
