// This file finds and reads dbfdesk.ini, and writes single settings back to it.
import { dirname, join, resolve } from 'node:path';
import { userFolder } from '../../base/environment.ts';
import { findFile } from '../../base/files/find-file.ts';
import {
  bareWord,
  FORMAT_VERSION,
  iniSection,
  parseIni,
  unquoted,
  type IniEntry,
  type IniSection,
} from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { ReadableFiles } from '../../engine/access-files.ts';
import { STARTUP_FILES, type Access } from '../../engine/access.ts';
import {
  DEFAULT_SETTINGS,
  settingNamed,
  SETTINGS,
  settingText,
  withSetting,
  type SettingName,
  type Settings,
} from '../settings.ts';

const FILE_NAME = 'dbfdesk.ini';
const OWN_SECTION = 'dbfdesk';

/**
 * These sections hold settings. Those of dBASE's own INI file are included, so that a copy of it can be used.
 */
const READ_SECTIONS = [
  '',
  OWN_SECTION,
  'settings',
  'commandsettings',
  'onoffcommandsettings',
  'errorhandling',
  'recentfiles',
];

/** The rest of dBASE's file concerns its Windows designers. */
const IGNORED_SECTIONS =
  `install sourcepath directories customclasses toolbars inspector formdesigner desktop commandwindow
  navigator database recentprojects imageviewer oleviewer briefeditor editor methodeditor texteditor reportdesigner project
  projectextensions projectexplorer reportviewer dialogs components customcolors projectcustomfolders menudesigner
  componenttypes grid idapi defaultfonts objectpath`.split(/\s+/);

/** These options of dBASE have no meaning here. */
const IGNORED_KEYS =
  `ldriver editor alternate refresh dbtype iblock mblock typeahead bell precision margin language dbsystem
  ldcheck lock exclusive autonullfields autosave near encryption confirm cuaenter escape fullpath space coverage development
  design safety talk title erroraction errorhtmfile`.split(/\s+/);

/** Returns the path of a folder's dbfdesk.ini, which need not exist. */
export function settingsFileIn(folder: string): string {
  return findFile(join(folder, FILE_NAME)) ?? join(folder, FILE_NAME);
}

function isIgnored(section: IniSection, { name }: IniEntry): boolean {
  if (section.name === 'recentfiles') return /^\d+$/.test(name);
  return (
    name === 'version' ||
    IGNORED_KEYS.includes(name) ||
    (section.name === 'onoffcommandsettings' && name === 'currency')
  );
}

/**
 * Resolves the paths in a setting against the folder of its file. An error log that a data folder's file
 * names is kept in the user's own folder.
 */
function anchored(settings: Settings, name: SettingName, folder: string, isShared: boolean): Settings {
  if (name === 'path')
    return { ...settings, path: settings.path.map((one) => resolve(folder, one.replaceAll('\\', '/'))) };
  if (name === 'drives')
    return {
      ...settings,
      drives: settings.drives.map((one) => one.slice(0, 2) + resolve(folder, one.slice(2))),
    };
  if (name === 'errorlog' && settings.errorlog)
    return { ...settings, errorlog: resolve(isShared ? userFolder() : folder, settings.errorlog) };
  const isKeymapFile = name === 'keymap' && !SETTINGS.keymap.sharedValues?.test(settings.keymap);
  return isKeymapFile ? { ...settings, keymap: resolve(folder, settings.keymap) } : settings;
}

/**
 * Throws if a data folder's settings may not give this value. Anyone who can write to that folder could
 * otherwise make other users' programs read or write any file.
 */
export function checkShared(name: SettingName, text: string): void {
  if (SETTINGS[name].sharedValues?.test(unquoted(text)) === false) {
    throw new UserError(
      `A data folder's ${FILE_NAME} may not give ${name} this value. Put that line in ${join(userFolder(), FILE_NAME)}.`,
    );
  }
}

function withEntry(
  settings: Settings,
  { name: typed, value }: IniEntry,
  folder: string,
  isShared: boolean,
): Settings {
  const name = settingNamed(typed);
  const text = SETTINGS[name].choices || typeof settings[name] === 'number' ? bareWord(value) : value;
  if (isShared) checkShared(name, text);
  return anchored(withSetting(settings, name, text), name, folder, isShared);
}

/** `sharedFiles` is given for a data folder's file, which others may have written or linked to any other file. */
function withFile(start: Settings, path: string, sharedFiles?: ReadableFiles): Settings {
  const isShared = sharedFiles !== undefined;
  let settings = start;
  for (const section of parseIni(path, (sharedFiles ?? STARTUP_FILES).readText(path))) {
    const name = section.name.replaceAll(' ', '');
    if (IGNORED_SECTIONS.includes(name)) continue;
    if (!READ_SECTIONS.includes(name))
      throw section.fault(
        `There is no section [${excerpt(name)}].${suggestion(name, READ_SECTIONS, `Use [${OWN_SECTION}].`)}`,
      );
    section.checkVersion();
    for (const entry of section.entries.filter((one) => !isIgnored(section, one))) {
      settings = section.at(entry.line, () => withEntry(settings, entry, dirname(path), isShared));
    }
  }
  return settings;
}

/** The places from which settings are read, besides the user's own file. */
export interface SettingSources {
  readonly dataFolder: string;
  /** Reads the data folder's file. */
  readonly files?: ReadableFiles;
  /** The values of the settings that no source gives. */
  readonly defaults?: Settings;
  readonly config?: string | undefined;
  /** The values of --setting, each of the form NAME=VALUE. */
  readonly assignments?: readonly string[] | undefined;
}

/**
 * Reads the settings. Each source overrides those before it: the user's file, the data folder's, --config,
 * --setting.
 */
export function loadSettings({
  dataFolder,
  files = STARTUP_FILES,
  defaults = DEFAULT_SETTINGS,
  config,
  assignments = [],
}: SettingSources): Settings {
  const [own, shared] = [userFolder(), dataFolder].map((folder) => findFile(join(folder, FILE_NAME)));
  let settings = own ? withFile(defaults, own) : defaults;
  if (shared && resolve(shared) !== own) settings = withFile(settings, shared, files);
  if (config !== undefined) settings = withFile(settings, config);
  for (const assignment of assignments) {
    const [, name, value] = /^([^=]+)=(.*)$/s.exec(assignment) ?? [];
    if (name === undefined || value === undefined)
      throw new UserError(
        `"${excerpt(assignment)}" is not a setting. Write it as NAME=VALUE, such as date=british.`,
      );
    settings = withSetting(settings, settingNamed(name), value);
  }
  return settings;
}

/**
 * Saves one setting. It changes the setting's own line, or adds one, and leaves the rest of the file as it
 * is.
 */
export async function saveSetting(
  { files }: Access,
  path: string,
  settings: Settings,
  name: SettingName,
): Promise<void> {
  const line = `${name}=${settingText(settings, name)}`;
  await files.saveText(path, (before = '') => {
    const sections = parseIni(path, before).filter((section) => READ_SECTIONS.includes(section.name));
    const isIt = (section: IniSection, entry: IniEntry): boolean =>
      [name, SETTINGS[name].synonym].includes(entry.name) && !isIgnored(section, entry);
    const entry = sections.flatMap((section) => section.entries.filter((one) => isIt(section, one))).at(-1);
    const own = sections.find((section) => section.name === OWN_SECTION);
    const lines = before.split('\n');
    if (entry) return lines.with(entry.line - 1, line).join('\n');
    if (own) return lines.toSpliced(own.entries.at(-1)?.line ?? own.line, 0, line).join('\n');
    return `${before.trim() && `${before.trimEnd()}\n\n`}${iniSection(OWN_SECTION, { version: FORMAT_VERSION })}${line}\n`;
  });
}
