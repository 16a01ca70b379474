// Holds what the subcommands that work on a whole folder share.
import type { Command } from 'commander';
import { isFolder } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { someOf, tablesOf, type FolderTables, type UnreadTable } from '../folder/folder-tables.ts';
import type { Workspace } from '../workspace/workspace.ts';
import { openTables, withSettingOptions, type OpenOptions } from './open-tables.ts';
import { printMessage, printWarning } from './output.ts';
import type { Work } from './progress/progress-meter.ts';

/** The values of the flags that `withFolderOptions` adds. */
export interface FolderOptions extends OpenOptions {
  readonly subfolders?: boolean;
}

/** Adds the flag --subfolders to a command. */
export function withSubfolders(command: Command): Command {
  return command.option('--subfolders', 'take in the tables of the sub-folders too');
}

/** Adds --subfolders to a command, and those flags for opening tables that make sense for many tables at once. */
export function withFolderOptions(command: Command): Command {
  withSubfolders(command)
    .optionsGroup('Opening tables:')
    .option('--encoding <name>', 'read the text of every table in this code page, such as cp850')
    .option('--read-only', 'change no table, not even to recover from a crash')
    .option('--restricted', 'read-only, with no file written');
  return withSettingOptions(command);
}

/** Refuses flags that make sense only for the other kind of argument, as wrong usage. `kind` is the one that they are for. */
export function refuseFlags(command: Command, flags: readonly string[], kind: string): void {
  const given = flags.find((flag) => command.getOptionValueSource(flag) === 'cli');
  if (given) command.error(`error: --${given} is only for ${kind}`);
}

/** Lists the tables of a folder, and says which sub-folders with tables are left out. */
export function listTables({ access }: Workspace, name: string, { subfolders }: FolderOptions): FolderTables {
  access.admit(name);
  const listing = tablesOf(access.files, name, subfolders);
  if (listing.leftOut.length > 0)
    printMessage(
      `Note: The tables in ${someOf(listing.leftOut.map((one) => `${one}/`))} are left out. --subfolders takes them in.`,
    );
  if (listing.backups.length > 0) printMessage(`Note: Backups are left out: ${someOf(listing.backups)}.`);
  return listing;
}

/** Makes a workspace with the settings of a folder, and lists the folder's tables. */
export async function openFolder(
  name: string,
  options: FolderOptions,
): Promise<FolderTables & { workspace: Workspace }> {
  if (!isFolder(name)) throw new UserError(`There is no folder ${name}. Check the name.`);
  const { workspace } = await openTables([`${name}/`], options);
  return { workspace, ...listTables(workspace, name, options) };
}

/** Describes work on many tables for the progress line. */
export function folderWork(title: string): Work {
  return { title, total: 100, unit: 'percent' };
}

/** Prints a warning for each table that could not be read to its end. */
export function warnOfUnread(unread: readonly UnreadTable[]): void {
  for (const { name, reason } of unread) printWarning(`${name}: ${reason}`);
}
