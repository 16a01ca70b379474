// This is the entry point of a smaller bundle, for the commands whose time is mostly start-up.
import { programWith, type AddCommand } from './command-line.ts';
import { addCalc } from './commands/calc.ts';
import { addCount } from './commands/count.ts';
import { addList } from './commands/list.ts';
import { runCommand } from './run-command.ts';

const COMMANDS: Readonly<Record<string, AddCommand>> = {
  count: addCount,
  calc: addCalc,
  list: addList,
};

/** Runs count, calc or list, whichever the first argument names. */
export function main(args: readonly string[]): Promise<void> {
  return runCommand(programWith([COMMANDS[args[0]!]!]), args);
}
