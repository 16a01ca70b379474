import { delimiter } from 'node:path';
import { UserError } from '../data/user-error.ts';
import { excerpt, listed, suggestion } from '../data/wording.ts';
import { DATE_STYLES, DEFAULT_RULES, type Rules } from '../query/rules.ts';

export interface Settings extends Rules {
  /** On, as in SET DELETED ON, hides deleted records. */
  readonly deleted: boolean;
  readonly reprocess: number;
  readonly path: readonly string[];
}

export const DEFAULT_SETTINGS: Settings = { ...DEFAULT_RULES, deleted: true, reprocess: 100, path: [] };

/** How one kind of setting is typed. `read` gives undefined for text that is not such a value. */
interface Kind<T> {
  readonly expects: string;
  readonly read: (text: string) => T | undefined;
}

interface Setting<T> extends Kind<T> {
  readonly help: string;
}

const ON_OR_OFF: Kind<boolean> = {
  expects: 'on or off',
  read: (text) =>
    /^(on|yes|true|1|\.t\.)$/i.test(text) ? true : /^(off|no|false|0|\.f\.)$/i.test(text) ? false : undefined,
};

function wholeNumber(least: number, most: number): Kind<number> {
  return {
    expects: `a whole number from ${least} to ${most}`,
    read: (text) =>
      /^\d+$/.test(text) && Number(text) >= least && Number(text) <= most ? Number(text) : undefined,
  };
}

function oneOf<T extends string>(choices: readonly T[]): Kind<T> {
  return {
    expects: listed(choices),
    read: (text) => choices.find((choice) => choice === text.toLowerCase()),
  };
}

const FOLDERS: Kind<readonly string[]> = {
  expects: 'folders, divided by semicolons',
  read: (text) =>
    text
      .split(new RegExp(`[;,${delimiter}]`))
      .map((folder) => folder.trim())
      .filter(Boolean),
};

export const SETTINGS: { readonly [Name in keyof Settings]: Setting<Settings[Name]> } = {
  date: { ...oneOf(Object.keys(DATE_STYLES) as Rules['date'][]), help: 'How dates are shown and typed' },
  century: { ...ON_OR_OFF, help: 'Show years with four digits' },
  epoch: { ...wholeNumber(100, 9900), help: 'A two-digit year falls in the hundred years from this one' },
  exact: { ...ON_OR_OFF, help: 'Make = compare all of the text, not only its start' },
  deleted: { ...ON_OR_OFF, help: 'Hide records that are marked as deleted' },
  decimals: { ...wholeNumber(0, 18), help: 'Decimals shown for results such as averages' },
  reprocess: {
    ...wholeNumber(1, 32_000),
    help: 'Tries, a tenth of a second apart, while another user is saving',
  },
  path: { ...FOLDERS, help: 'More folders in which to look for tables and query libraries' },
};

export const SETTING_NAMES = Object.keys(SETTINGS) as (keyof Settings)[];

export function withSetting(settings: Settings, typedName: string, text: string): Settings {
  const name = SETTING_NAMES.find((one) => one.toLowerCase() === typedName.trim().toLowerCase());
  if (!name)
    throw new UserError(
      `There is no setting ${excerpt(typedName)}.${suggestion(typedName, SETTING_NAMES, `The settings are ${listed(SETTING_NAMES, 'and')}.`)}`,
    );
  const value = SETTINGS[name].read(text.trim());
  if (value === undefined)
    throw new UserError(`The setting ${name} cannot be "${excerpt(text)}". Give ${SETTINGS[name].expects}.`);
  return { ...settings, [name]: value };
}
