// DO QQUERY, DO QQREAD, DO QQDEMO and DO QQDMEDIT open the screens that took the place of the old query program.
import { basename, join, resolve } from 'node:path';
import { isFile, stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { relateByClause } from '../../workspace/relations/relate.ts';
import { DEFAULT_SETTINGS, withSetting, type Settings } from '../../workspace/settings.ts';
import { readMemoryFile } from '../files/memory-file.ts';
import { provideQuerySettings, QUERY_SETTINGS_FILE, USUAL_QUERY_SETTINGS } from '../files/query-settings.ts';
import type { Machine } from '../machine.ts';
import { awaited, type Steps } from '../steps.ts';
import { asText, datumOf } from '../values/datum.ts';

type Manager = 'full' | 'read' | 'demo' | 'popups';

const MANAGERS: Readonly<Record<string, Manager>> = {
  QQUERY: 'full',
  QQREAD: 'read',
  QQDEMO: 'demo',
  QQDMEDIT: 'popups',
};
const COLOR_PARTS = ['NRML', 'BOLD', 'BLNK', 'HLPB', 'HLPT'];
const DEMO_FOLDER = 'dbfdesk-demo';
const DEMO_ALIASES = ['ORDERS', 'CUSTOMER', 'REP'];

/** Tells which part of the old query program a program's name stands for, if any. */
export function queryManagerNamed(name: string): Manager | undefined {
  return MANAGERS[stemOf(name).toUpperCase()];
}

/** Gives the part that DO opens for a name. A procedure of that name wins, and so does a file named QQDEMO or QQDMEDIT. */
export function queryManagerToOpen({ loader, folders }: Machine, name: string): Manager | undefined {
  const manager = queryManagerNamed(name);
  if (!manager || loader.findRoutine(name.toUpperCase())) return undefined;
  return (manager === 'demo' || manager === 'popups') && folders.find(name, ['.prg']) ? undefined : manager;
}

/** Converts one of the two sets of five colours in QQUERY.QSM into a colour scheme. A set that nobody has changed leaves the user's own scheme in force. */
function schemeIn(
  text: (name: string) => string | undefined,
  set: string,
  name: 'color' | 'mono',
): Partial<Settings> {
  const variables = COLOR_PARTS.map((part) => `QQS${set}${part}`);
  const [normal, bold = '', blinking = '', helpBorder = '', helpText = ''] = variables.map((one) =>
    text(one)?.replace(/[\sX]/gi, ''),
  );
  if (normal === undefined || variables.every((one) => text(one) === USUAL_QUERY_SETTINGS[one])) return {};
  const [standard = '', enhanced = '', border = ''] = normal.split(',');
  const first = (pairs: string): string => pairs.split(',')[0]!;
  const scheme = [
    standard,
    enhanced,
    border,
    first(bold),
    first(helpText),
    first(helpBorder),
    first(blinking),
  ].join(',');
  return { [name]: withSetting(DEFAULT_SETTINGS, name, scheme)[name] };
}

/**
 * Reads the settings in QQUERY.QSM. Without /FLDPOP, the popups offer only the current table. A list of aliases
 * after it counts only between a colon and an asterisk.
 */
function settingsOfOldFile(machine: Machine): Partial<Settings> {
  const path = machine.folders.find(QUERY_SETTINGS_FILE, []);
  if (!path) return {};
  const variables = readMemoryFile(machine.workspace.access, path, machine.codePage);
  const text = (name: string): string | undefined => {
    const value = variables.get(name);
    return value?.type === 'C' ? asText(value) : undefined;
  };
  const options = (text('QQSCOPTION') ?? '/FLDPOP').toUpperCase();
  const excluded = options.includes('/FLDPOP')
    ? (/\/FLDPOP:([^*]*)\*/.exec(options)?.[1]?.match(/\w+/g) ?? [])
    : machine.areas.open.map(({ alias }) => alias);
  const colors = attempt(() => ({ ...schemeIn(text, 'COL', 'color'), ...schemeIn(text, 'CRN', 'mono') }));
  if (colors instanceof UserError)
    machine.workspace.warn(`The colours of ${basename(path)} are not used. ${colors.message}`);
  return {
    ...(colors instanceof UserError ? {} : colors),
    exclude: [...machine.settings.exclude, ...excluded],
  };
}

/** Makes the demo's tables in a folder of their own, unless they are there, and opens them in free work areas. */
function* openDemo({ workspace, folders, areas }: Machine): Steps {
  const { DEMO_RELATIONS, makeDemo } = yield* awaited(() => import('../../demo/make-demo.ts'));
  const folder = folders.pathOf(DEMO_FOLDER);
  const pathOf = (alias: string): string => join(folder, `${alias.toLowerCase()}.dbf`);
  const open = DEMO_ALIASES.flatMap((alias) => areas.named(alias) ?? []);
  const other = open.find(({ alias, table }) => resolve(table.path) !== resolve(pathOf(alias)));
  if (other)
    throw new UserError(
      `The demo needs the alias ${other.alias}, which is in use. Type CLOSE DATABASES first.`,
    );
  if (!isFile(pathOf('ORDERS'))) {
    workspace.access.check('createTables', 'The demo cannot be made');
    yield* awaited(() => makeDemo(folder));
  }
  for (const pointer of open) areas.close(pointer);
  const orders = areas.add(workspace.open(pathOf('ORDERS')), areas.freeNumber);
  areas.select(orders.number);
  for (const clause of DEMO_RELATIONS) relateByClause(workspace, orders.area, clause);
  areas.adoptTables();
}

/** Opens the query manager, and stores the chosen query in the public variables QQNAME, QQDESC and QQUERY. */
export function* manageQueries(machine: Machine, kind: Manager): Steps {
  const { calls, areas, workspace, folders, stage, user } = machine;
  if (kind === 'popups') {
    workspace.access.check('saveOwnFiles', 'No field popup can be changed');
    return yield* user.onScreens('DO QQDMEDIT', (screens) => screens.designFieldPopup());
  }
  // Without a screen this throws, before any file has been made.
  yield* user.wait(() => stage.screens(kind === 'demo' ? 'DO QQDEMO' : 'DO QQUERY'));
  if (kind === 'demo') yield* openDemo(machine);
  if (kind === 'full') provideQuerySettings(workspace, folders);
  const request = { isReadOnly: kind === 'read', settings: settingsOfOldFile(machine) };
  const query = yield* machine.user.onScreens('DO QQUERY', (screens) => screens.manageQueries(request));
  const values = { QQNAME: query?.name, QQDESC: query?.description, QQUERY: query?.condition };
  for (const [name, value = ''] of Object.entries(values)) calls.memory.setPublic(name, datumOf(value));
  if (query) areas.current?.goToEdge(1);
}
