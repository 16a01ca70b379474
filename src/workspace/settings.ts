import { onOrOff, unquoted } from '../base/files/ini-file.ts';
import { UserError } from '../base/user-error.ts';
import { excerpt, listed, suggestion } from '../base/wording.ts';
import { COLLATION_NAMES } from '../data/collations/names.ts';
import { LOCK_SCHEME_NAMES } from '../data/locks/schemes.ts';
import type { EngineSettings } from '../engine/connection.ts';
import { DIALECT_NAMES, PROGRAM_DIALECT_NAMES, type ProgramDialectName } from '../query/dialects.ts';
import { DATE_STYLES, DEFAULT_RULES, unusualRules, type Rules } from '../query/rules.ts';

/** All the settings that a user can change. `SETTINGS` describes each of them. */
export interface Settings extends EngineSettings {
  readonly headings: boolean;
  readonly path: readonly string[];
  readonly exclude: readonly string[];
  readonly display: 'auto' | 'color' | 'mono';
  readonly colors: 'auto' | '8' | '16' | '256';
  readonly color: string;
  readonly mono: string;
  readonly charset: 'auto' | 'unicode' | 'ascii';
  readonly paper: 'letter' | 'a4';
  readonly printer: string;
  readonly printas: 'pdf' | 'text';
  readonly run: boolean;
  readonly drives: readonly string[];
  readonly dialect: ProgramDialectName | '';
  readonly keymap: string;
  readonly escapedelay: number;
  readonly recent: number;
  readonly errorlog: string;
  readonly errorlogsize: number;
  readonly inifile: string;
}

/** The name of a setting, as it is typed. */
export type SettingName = keyof Settings;

/** The value that each setting has until the user changes it. */
export const DEFAULT_SETTINGS: Settings = {
  ...DEFAULT_RULES,
  deleted: true,
  collate: '',
  keyrules: 'auto',
  trusttags: false,
  headings: true,
  longnames: false,
  triggers: 'warn',
  reprocess: 100,
  locks: 'auto',
  path: [],
  exclude: [],
  display: 'auto',
  colors: 'auto',
  color: 'W+/B,N/BG,B',
  mono: 'W/N,N/W,N',
  charset: 'auto',
  paper: 'letter',
  printer: '',
  printas: 'pdf',
  run: false,
  drives: [],
  dialect: '',
  keymap: '',
  escapedelay: 100,
  recent: 5,
  errorlog: '',
  errorlogsize: 100,
  inifile: '',
};

/** How one kind of setting is typed. `read` returns undefined for text that is not such a value. */
interface Kind<T> {
  readonly expects: string;
  readonly read: (text: string) => T | undefined;
  readonly choices?: readonly string[];
}

/** The description of one setting: how it is typed, and its line of help. */
export interface Setting<T> extends Kind<T> {
  readonly help: string;
  /** The setting's name in dBASE's own INI file, where that differs. */
  readonly synonym?: string;
  /**
   * Matches the only values that a data folder's settings may give. Settings that name a file or a command
   * have this.
   */
  readonly sharedValues?: RegExp;
}

const ON_OR_OFF: Kind<boolean> = { expects: 'on or off', choices: ['on', 'off'], read: onOrOff };

function wholeNumber(least: number, most: number): Kind<number> {
  return {
    expects: `a whole number from ${least} to ${most}`,
    read: (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined,
  };
}

function oneOf<T extends string>(...choices: T[]): Kind<T> {
  return {
    expects: listed(choices),
    choices,
    read: (text) => choices.find((choice) => choice === text.toLowerCase()),
  };
}

function matching(pattern: RegExp, expects: string): Kind<string> {
  return { expects, read: (text) => (pattern.test(text) ? text : undefined) };
}

function listOf(what: string): Kind<readonly string[]> {
  return {
    expects: `${what}, divided by semicolons or commas`,
    read: (text) =>
      text
        .split(/[;,]/)
        .map((item) => item.trim())
        .filter(Boolean),
  };
}

const FILE = matching(/^/, "a file's path");
const COLORS = matching(
  /^[NBGRWUI+* ]*(\/[NBGRWUI+* ]*)?(,[NBGRWUI+* ]*(\/[NBGRWUI+* ]*)?){0,6}$/i,
  'pairs of colours, such as W+/B,W+/BG,B',
);

/** The description of every setting. */
export const SETTINGS: { readonly [Name in SettingName]: Setting<Settings[Name]> } = {
  date: { ...oneOf(...(Object.keys(DATE_STYLES) as Rules['date'][])), help: 'How dates are shown and typed' },
  mark: {
    ...matching(/^[/.-]?$/, 'one of / . - or nothing'),
    help: "What stands between a date's parts, if not the usual",
  },
  century: { ...ON_OR_OFF, help: 'Show years with four digits' },
  epoch: { ...wholeNumber(100, 9900), help: 'A two-digit year falls in the hundred years from this one' },
  exact: { ...ON_OR_OFF, help: 'Make = compare all of the text, not only its start' },
  deleted: { ...ON_OR_OFF, help: 'Hide records that are marked as deleted' },
  decimals: { ...wholeNumber(0, 18), help: 'Decimals shown for results such as averages' },
  point: {
    ...matching(/^[.,]$/, 'a point or a comma'),
    help: 'The decimal point on screen; never in CSV or JSON',
  },
  separator: {
    ...matching(/^[.,' ]$/, "one of . , ' or a blank in quotes"),
    help: 'The thousands separator in typed numbers and pictures',
  },
  currency: {
    ...matching(/^[^\d.,+-]{1,9}$/, 'a sign of up to nine characters'),
    help: 'The currency sign in typed numbers and pictures',
  },
  currencyside: {
    ...oneOf('left', 'right'),
    help: 'The side of a number on which a picture puts the currency sign',
  },
  headings: { ...ON_OR_OFF, help: 'Print the names of the columns above a list' },
  longnames: { ...ON_OR_OFF, help: "Head columns with a database's long field names" },
  reprocess: {
    ...wholeNumber(0, 32_000),
    help: 'Tries, a tenth of a second apart, while something is locked',
  },
  locks: { ...oneOf(...LOCK_SCHEME_NAMES), help: "Whose locks to take and heed; auto is every program's" },
  keyrules: {
    ...oneOf('auto', ...DIALECT_NAMES),
    help: "Whose rules index keys follow; auto goes by the tag's keys",
  },
  triggers: { ...oneOf('warn', 'refuse'), help: "What to do if a database's trigger cannot be run" },
  path: { ...listOf('folders'), help: 'More folders to search for tables, libraries and views' },
  exclude: { ...listOf('aliases'), help: 'Work areas to keep out of the field popups' },
  display: { ...oneOf('auto', 'color', 'mono'), help: 'Which scheme to use; auto heeds NO_COLOR and TERM' },
  colors: {
    ...oneOf('auto', '8', '16', '256'),
    help: 'How many colours the terminal has; auto goes by TERM',
  },
  color: { ...COLORS, help: 'The colour scheme' },
  mono: { ...COLORS, help: 'The monochrome scheme' },
  charset: { ...oneOf('auto', 'unicode', 'ascii'), help: 'What the terminal can draw; auto goes by LANG' },
  paper: { ...oneOf('letter', 'a4'), help: 'The paper of reports whose design names none' },
  printer: {
    ...matching(/^/, 'a command, such as lp -d office'),
    sharedValues: /^$/,
    help: 'The command that is given a report to print',
  },
  printas: { ...oneOf('pdf', 'text'), help: 'What the print command is given' },
  run: {
    ...ON_OR_OFF,
    sharedValues: /^(off|no|false|0)$/i,
    help: "Let a program's RUN start shell commands",
  },
  keymap: {
    ...FILE,
    sharedValues: /^(classic|vi|emacs|)$/i,
    help: 'classic, vi, emacs, or a keymap file of your own',
  },
  escapedelay: { ...wholeNumber(10, 2000), help: 'Milliseconds to wait for the rest of a key after Esc' },
  recent: { ...wholeNumber(0, 50), synonym: 'listsize', help: 'How many recent tables to remember' },
  errorlog: {
    ...FILE,
    synonym: 'errorlogfile',
    sharedValues: /^([\w-]+\.log)?$/i,
    help: 'A file to which every error is added',
  },
  errorlogsize: {
    ...wholeNumber(0, 1_000_000),
    synonym: 'errorlogmaxsize',
    help: 'Kilobytes at which the log starts anew; 0 for no limit',
  },
  collate: {
    ...oneOf('', ...COLLATION_NAMES),
    expects: `${COLLATION_NAMES.join(', ')} or nothing`,
    help: 'The order of text; dictionary puts Ärger before Zebra',
  },
  dialect: {
    ...oneOf('', ...PROGRAM_DIALECT_NAMES),
    expects: `${PROGRAM_DIALECT_NAMES.join(', ')} or nothing`,
    help: 'The old product whose rules programs run by',
  },
  trusttags: { ...ON_OR_OFF, help: 'Let queries use tags that have not been checked' },
  drives: {
    expects: 'letters with their folders, such as C=/srv/dos;A=floppy',
    read: (text) => {
      const drives = listOf('drives').read(text)!;
      return drives.every((one) => /^[a-z]:?=./i.test(one))
        ? drives.map((one) => one.replace(/^(.):?/, (_, letter: string) => letter.toUpperCase()))
        : undefined;
    },
    help: "The folders that programs' drive letters stand for",
  },
  inifile: {
    ...matching(/^$|\.ini$/i, "a file's name that ends in .ini"),
    sharedValues: /^([\w-]+\.ini)?$/i,
    help: 'The INI file that a program starts with',
  },
};

/** The names of all the settings. */
export const SETTING_NAMES = Object.keys(SETTINGS) as SettingName[];

/** Finds a setting by its name or synonym, in any letter case. Throws if there is none. */
export function settingNamed(typed: string): SettingName {
  const wanted = typed.trim().toLowerCase();
  const name = SETTING_NAMES.find((one) => one === wanted || SETTINGS[one].synonym === wanted);
  if (name) return name;
  throw new UserError(
    `There is no setting ${excerpt(typed)}.${suggestion(typed, SETTING_NAMES, `The settings are ${listed(SETTING_NAMES, 'and')}.`)}`,
  );
}

/** Returns the settings with one of them set from typed text. Throws if the text is not a valid value. */
export function withSetting(settings: Settings, name: SettingName, text: string): Settings {
  const value = SETTINGS[name].read(unquoted(text));
  if (value === undefined)
    throw new UserError(`The setting ${name} cannot be "${excerpt(text)}". Give ${SETTINGS[name].expects}.`);
  return { ...settings, [name]: value };
}

/** Returns a setting's value as it is typed. */
export function settingText(settings: Settings, name: SettingName): string {
  const value = settings[name];
  if (typeof value === 'boolean') return value ? 'on' : 'off';
  return typeof value === 'object' ? value.join(';') : value === ' ' ? '" "' : String(value);
}

/** Lists the name and typed value of each expression setting that differs from its default. */
export function unusualRuleTexts(rules: Rules): [name: string, text: string][] {
  return unusualRules(rules).map((name) => [name, settingText({ ...DEFAULT_SETTINGS, ...rules }, name)]);
}
