import type { Command, Option } from 'commander';

/** Gives a command, followed by all its subcommands at any depth. */
export function commandsUnder(command: Command): Command[] {
  return [command, ...command.commands.flatMap(commandsUnder)];
}

/** Gives the words that call a command, starting with "dbfdesk". */
export function pathOf(command: Command): string[] {
  return [...(command.parent ? pathOf(command.parent) : []), command.name()];
}

/** Gives the subcommands that a command's help lists. */
export function subcommandsOf(command: Command): Command[] {
  return command.createHelp().visibleCommands(command);
}

/** Gives the options that a command's help lists. */
export function optionsOf(command: Command): Option[] {
  return command.createHelp().visibleOptions(command);
}
