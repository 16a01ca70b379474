// A folder may have a table that is named like a subcommand of a later release. A command line that opened that table on
// the full screen before still does.
import { ifPossible } from '../base/user-error.ts';
import { Workspace } from '../workspace/workspace.ts';
import { settingsFor } from './open-tables.ts';

/** Each of the later subcommands has the words that tell how to reach it all the same. */
const LATER_COMMANDS: Readonly<Record<string, string>> = {
  find: 'add --format table',
  diff: 'add --format table',
  snapshot: 'name a folder and its copy',
};
const FLAG_WITH_VALUE = /^--(relate|index|procedure|view|encoding|var|setting|config)$/;
const FLAG_ALONE = /^--(relate|index|procedure|view|encoding|var|setting|config)=|^--(read-only|restricted)$/;

/** Tells whether a name leads to a table, here or along the setting `path`. */
function isTable(name: string): boolean {
  const workspace = new Workspace({ settings: settingsFor('.', {}) });
  return ifPossible(() => workspace.findTable(name)) !== undefined && !/\.zip$/i.test(name);
}

/**
 * Gives the greeting for the full screen if all these arguments are tables and flags of the full screen, although the first
 * is also a subcommand. Otherwise it gives undefined.
 */
export function greetingForShadowed([first = '', ...rest]: readonly string[]): string | undefined {
  if (!Object.hasOwn(LATER_COMMANDS, first)) return undefined;
  const names = rest.filter(
    (arg, at) =>
      !FLAG_ALONE.test(arg) && !FLAG_WITH_VALUE.test(arg) && !FLAG_WITH_VALUE.test(rest[at - 1] ?? ''),
  );
  if (!ifPossible(() => [first, ...names].every(isTable))) return undefined;
  return `This opened the table ${first.toUpperCase()}. For the command, ${LATER_COMMANDS[first]}.`;
}
