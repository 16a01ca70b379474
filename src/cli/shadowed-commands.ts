// A folder may have a table or a sub-folder that is named like a subcommand of a later release. A command line that opened it on
// the full screen before still does.
import { isFolder } from '../base/files/find-file.ts';
import { ifPossible } from '../base/user-error.ts';
import { namesFolder } from '../folder/folder-tables.ts';
import { Workspace } from '../workspace/workspace.ts';
import { settingsFor } from './open-tables.ts';

/** Each of the later subcommands has the words that tell how to reach it all the same. */
const LATER_COMMANDS: Readonly<Record<string, string>> = {
  find: 'add --format table',
  diff: 'add --format table',
  build: 'name a project with its .prj',
  snapshot: 'name a folder and its copy',
};
const FLAG_WITH_VALUE = /^--(relate|index|procedure|view|encoding|var|setting|config)$/;
const FLAG_ALONE = /^--(relate|index|procedure|view|encoding|var|setting|config)=|^--(read-only|restricted)$/;

/** Tells whether the full screen would open all these names. The first may be a folder, in which the others may lie. */
function opensAll(first: string, others: readonly string[]): boolean {
  const workspace = new Workspace({ settings: settingsFor('.', {}) });
  const isTable = (name: string): boolean =>
    !/\.zip$/i.test(name) && ifPossible(() => workspace.findTable(name, ['.', first])) !== undefined;
  return (isFolder(first) || isTable(first)) && others.every(isTable);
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
  if (!ifPossible(() => opensAll(first, names))) return undefined;
  return `This opened the ${namesFolder(first) ? 'folder' : 'table'} ${first.toUpperCase()}. For the command, ${LATER_COMMANDS[first]}.`;
}
