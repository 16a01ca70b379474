// Defines the flags of every command that opens a table, and opens the tables as they ask.
import { dirname } from 'node:path';
import type { Command } from 'commander';
import { findFile, isFile, isFolder } from '../base/files/find-file.ts';
import { UserError } from '../base/user-error.ts';
import { Access, STARTUP_FILES } from '../engine/access.ts';
import { openIndexes } from '../engine/indexes/table-tags.ts';
import type { WorkArea } from '../engine/work-area.ts';
import { loadSettings } from '../workspace/files/settings-files.ts';
import { findView, openView, type ViewQuery } from '../workspace/files/view-file.ts';
import { relateByClause } from '../workspace/relations/relate.ts';
import { DEFAULT_SETTINGS, type Settings } from '../workspace/settings.ts';
import { parseAssignments, type GivenValues } from '../workspace/variables.ts';
import { Workspace } from '../workspace/workspace.ts';
import { printWarning } from './output.ts';

/** The values of the flags that `withSettingOptions` adds. */
export interface SettingOptions {
  readonly setting?: readonly string[];
  readonly config?: string;
  readonly var?: readonly string[];
}

/** The values of the flags that `withOpenOptions` adds. */
export interface OpenOptions extends SettingOptions {
  readonly relate?: readonly string[];
  readonly index?: readonly string[];
  readonly procedure?: readonly string[] | undefined;
  readonly encoding?: string;
  readonly view?: string;
  readonly readOnly?: boolean;
  readonly restricted?: boolean;
  /** The values of the settings that no file or flag gives. A program's dialect has its own. */
  readonly defaults?: Settings;
}

/** What a command starts with. `folder` is the data folder, and `given` holds the values of --var. */
export interface Opened {
  readonly workspace: Workspace;
  readonly folder: string;
  readonly given: GivenValues;
  /** The queries of the view, if one was named. They are not in use yet. */
  readonly queries: readonly ViewQuery[];
}

/** The settings that were last loaded, and the access that says whether the error log may be written. */
export let loadedSettings: { readonly access: Access; readonly settings: Settings } | undefined;

/** Collects the values of a flag that may be given more than once. */
export function collect(value: string, earlier: readonly string[] = []): string[] {
  return [...earlier, value];
}

/** Adds the flags for variables and settings to a command. */
export function withSettingOptions(command: Command): Command {
  return command
    .option('--var <name=value>', 'give a value that a query, a condition or a macro asks for', collect)
    .option('--setting <name=value>', 'change a setting, such as date=british', collect)
    .option('--config <file>', 'read more settings from this file');
}

/** Adds the flags for opening tables to a command, with those for variables and settings. */
export function withOpenOptions(command: Command): Command {
  command
    .optionsGroup('Opening tables:')
    .option('--relate <relation>', "relate a table: 'KEY INTO TABLE [ALIAS NAME] [ON KEY]'", collect)
    .option(
      '--index <file>',
      'open an index and keep it up to date; one with a single key sets the order',
      collect,
    )
    .option('--procedure <file>', "let expressions and index keys call a program's functions", collect)
    .option('--view <name>', 'open the tables, query, order and columns of a saved view')
    .option('--encoding <name>', 'read text in this code page, such as cp850 or utf-8')
    .option('--read-only', 'change no table, and save no query, view or setting')
    .option('--restricted', 'read-only, with no file written and no way to a shell');
  return withSettingOptions(command);
}

/** Gives the access that the flags ask for, with the data folder and the file of --config admitted. */
export function accessFor(dataFolder: string, options: OpenOptions): Access {
  const access = new Access(options.restricted ? 'restricted' : options.readOnly ? 'read-only' : 'full');
  access.admit(dataFolder);
  if (options.config !== undefined) access.admit(options.config);
  return access;
}

/** Loads the settings for a data folder, and remembers them for the error log. */
export function settingsFor(dataFolder: string, options: OpenOptions): Settings {
  const access = accessFor(dataFolder, options);
  const { config, defaults = DEFAULT_SETTINGS, setting: assignments } = options;
  const settings = loadSettings({ dataFolder, files: access.files, defaults, config, assignments });
  loadedSettings = { access, settings };
  return settings;
}

/** Gives the folder whose settings apply. It is the first table's own, even when PATH is what leads to the table. */
function dataFolderOf(first: string | undefined, options: OpenOptions): string {
  if (first !== undefined && isFolder(first) && !findFile(`${first}.dbf`)) return first;
  const here = new Workspace({ settings: settingsFor(dirname(first ?? options.view ?? '.'), options) });
  if (first !== undefined) return dirname(here.findTable(first));
  return options.view === undefined
    ? '.'
    : dirname(findView(STARTUP_FILES, options.view, ['.', ...here.settings.path]));
}

async function workspaceFor(
  folder: string,
  options: OpenOptions,
  onWarning: (warning: string) => void,
): Promise<Workspace> {
  const settings = settingsFor(folder, options);
  const workspace = new Workspace({
    settings,
    access: accessFor(folder, options),
    encoding: options.encoding,
    procedures: options.procedure,
    onWarning,
  });
  if (isFile(settings.keymap)) workspace.access.admit(settings.keymap);
  if (options.procedure)
    (await import('./programs/procedure-files.ts')).loadProcedureFiles(workspace, folder, options.procedure);
  return workspace;
}

/** Finds a table without opening it, since opening it would start a recovery. */
export async function emptyWorkspaceFor(
  name: string,
  options: OpenOptions,
): Promise<{ workspace: Workspace; path: string }> {
  const workspace = await workspaceFor(dataFolderOf(name, options), options, printWarning);
  return { workspace, path: workspace.findTable(name) };
}

/**
 * Opens `names`, which are tables or one folder, as the flags ask. The first table becomes the current area, and
 * --relate starts from it.
 */
export async function openTables(
  names: readonly string[],
  options: OpenOptions,
  onWarning = printWarning,
): Promise<Opened> {
  const folder = dataFolderOf(names[0], options);
  const workspace = await workspaceFor(folder, options, onWarning);
  const { settings } = workspace;
  const places = [folder, '.', ...settings.path];
  const view = options.view === undefined ? undefined : findView(STARTUP_FILES, options.view, places);
  if (view) workspace.access.admit(view);
  const queries = view ? await openView(workspace, view) : [];
  const tables = names[0] === folder ? names.slice(1) : names;
  const areas = tables.map((name, index) => {
    const path = workspace.findTable(
      name,
      index === 0 ? [dirname(name) === '.' ? folder : '.'] : ['.', folder],
    );
    const inView = workspace.areaOfFile(path);
    if (!inView && index === 0 && options.view !== undefined)
      throw new UserError(`The view ${options.view} does not hold ${name}. Leave the table's name out.`);
    return inView ?? workspace.open(path);
  });
  workspace.current = areas[0] ?? workspace.current;
  if (options.index && !workspace.current) throw new UserError('--index needs a table. Name one.');
  if (options.index) openIndexes(workspace, workspace.current!, options.index);
  for (const clause of options.relate ?? []) {
    if (!workspace.current) throw new UserError('--relate needs a table to start from. Name one.');
    relateByClause(workspace, workspace.current, clause);
  }
  return { workspace, folder, given: parseAssignments(options.var ?? []), queries };
}

/** Opens the table of a command that works on just one. With --view, its name may be left out. */
export async function openOneTable(
  name: string | undefined,
  options: OpenOptions,
): Promise<Opened & { readonly area: WorkArea }> {
  const opened = await openTables(name === undefined ? [] : [name], options);
  if (!opened.workspace.current) throw new UserError(`${name} is a folder. Name a table in it.`);
  return { ...opened, area: opened.workspace.current };
}
