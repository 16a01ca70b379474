import type { Command, Option } from 'commander';

/** The command itself first. */
export function commandsUnder(command: Command): Command[] {
  return [command, ...command.commands.flatMap(commandsUnder)];
}

export function pathOf(command: Command): string[] {
  return [...(command.parent ? pathOf(command.parent) : []), command.name()];
}

export function subcommandsOf(command: Command): Command[] {
  return command.createHelp().visibleCommands(command);
}

export function optionsOf(command: Command): Option[] {
  return command.createHelp().visibleOptions(command);
}
