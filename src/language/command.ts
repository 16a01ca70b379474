import type { Example } from '../query/functions/entry.ts';
import type { Machine } from './machine.ts';
import type { Reader } from './reader.ts';
import type { Statement } from './source/blocks.ts';
import type { Steps } from './steps.ts';

export interface Command {
  /** Its keywords, such as SET FILTER. Where a name cut short fits several, the first in the table wins. */
  readonly name: string;
  readonly synonyms?: readonly string[];
  /** What follows the name. Parts in brackets may be left out. */
  readonly usage?: string;
  readonly help: string;
  /** Reads what follows the name, and gives what to do. It must not do anything yet. */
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

/** For a command that has nothing after its name. */
export function withoutClauses(run: (machine: Machine) => void | Steps): Command['read'] {
  return (_, machine) => () => run(machine);
}

/** For one that has nothing to act on here. */
export const ignored: Command['read'] = (reader) => {
  reader.rest();
  return () => undefined;
};
