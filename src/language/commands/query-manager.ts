// DO QQUERY and DO QQREAD open the query manager, as they did in the old query program.
import { basename } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { DEFAULT_SETTINGS, withSetting, type Settings } from '../../workspace/settings.ts';
import { readMemoryFile } from '../files/memory-file.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { asText, datumOf } from '../values/datum.ts';

const MANAGERS: Readonly<Record<string, 'full' | 'read'>> = { QQUERY: 'full', QQREAD: 'read' };

/** Tells which query manager a program's name stands for, if any. */
export function queryManagerNamed(name: string): 'full' | 'read' | undefined {
  return MANAGERS[stemOf(name).toUpperCase()];
}

/** Converts one of the two sets of five colours in QQUERY.QSM into a colour scheme. */
function schemeIn(
  text: (name: string) => string | undefined,
  set: string,
  name: 'color' | 'mono',
): Partial<Settings> {
  const [normal, bold = '', blinking = '', helpBorder = '', helpText = ''] = [
    'NRML',
    'BOLD',
    'BLNK',
    'HLPB',
    'HLPT',
  ].map((part) => text(`QQS${set}${part}`)?.replace(/[\sX]/gi, ''));
  if (normal === undefined) return {};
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
  const path = machine.folders.find('QQUERY.QSM', []);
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

/** Opens the query manager, and stores the chosen query in the public variables QQNAME, QQDESC and QQUERY. */
export function* manageQueries(machine: Machine, kind: 'full' | 'read'): Steps {
  const { calls, areas } = machine;
  const request = { isReadOnly: kind === 'read', settings: settingsOfOldFile(machine) };
  const query = yield* machine.user.onScreens('DO QQUERY', (screens) => screens.manageQueries(request));
  const values = { QQNAME: query?.name, QQDESC: query?.description, QQUERY: query?.condition };
  for (const [name, value = ''] of Object.entries(values)) calls.memory.setPublic(name, datumOf(value));
  if (query) areas.current?.goToEdge(1);
}
