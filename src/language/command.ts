import type { Example } from '../query/functions/entry.ts';
import type { Machine } from './machine.ts';
import type { Reader } from './reader.ts';
import type { Statement } from './source/blocks.ts';
import type { Steps } from './steps.ts';

/** One command of the language, with its help and the code that reads it. */
export interface Command {
  /** The command's keywords, such as SET FILTER. Where an abbreviation fits several, the first in the table wins. */
  readonly name: string;
  readonly synonyms?: readonly string[];
  /** The syntax of what follows the name. Parts in brackets may be left out. */
  readonly usage?: string;
  readonly help: string;
  /** Reads what follows the name, and gives the statement to run. Reading must have no effect, as `--check` reads too. */
  readonly read: (reader: Reader, machine: Machine) => Statement;
}

/** A command that HELP and the reference offer. It must have an example, which a test runs. */
export interface ListedCommand extends Command {
  readonly example: Example;
}

/** A command as it is written in a table, whose key is its name. */
export type CommandEntry = Omit<ListedCommand, 'name'>;

/** Lists the entries of a table of commands, in their order. */
export function commandTable(table: Readonly<Record<string, CommandEntry>>): ListedCommand[] {
  return Object.entries(table).map(([name, entry]) => ({ name, ...entry }));
}

/** Makes the reader of a command that has nothing after its name. */
export function withoutClauses(run: (machine: Machine) => void | Steps): Command['read'] {
  return (_, machine) => () => run(machine);
}

/** Reads a keyword that only marks a place in a block, such as ENDTRY, and skips the rest of its line. */
export const blockMark: Command['read'] = (reader) => {
  reader.rest();
  return () => undefined;
};

/** Reads a command that has no effect here, and skips the rest of its line. The dot prompt and `--check` say so. */
export const ignored: Command['read'] = (reader, machine) => {
  reader.noEffect();
  return blockMark(reader, machine);
};
