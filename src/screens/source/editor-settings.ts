// This file reads the source editor's settings, which stand under [BriefEditor] in dbfdesk.ini as they do in dBASE's own file.
import { userFolder } from '../../base/environment.ts';
import { isFile } from '../../base/files/find-file.ts';
import { bareWord, onOrOff, parseIni } from '../../base/files/ini-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { STARTUP_FILES } from '../../engine/access.ts';
import { USUAL_TAB_WIDTH } from '../../widgets/code-area.ts';
import { settingsFileIn } from '../../workspace/files/settings-files.ts';
import type { Desk } from '../desk/desk.ts';

/** Says how the source editor indents and shows a text. Where a value is undefined, the text's own habit is followed. */
export interface EditorSettings {
  readonly indentsItself: boolean;
  readonly tabWidth: number;
  readonly indentWidth?: number | undefined;
  readonly usesTabs?: boolean | undefined;
  readonly rightMargin?: number | undefined;
}

/** These hold where no file gives others. */
export const USUAL_EDITOR_SETTINGS: EditorSettings = { indentsItself: true, tabWidth: USUAL_TAB_WIDTH };

/** Describes the values that an entry may have. `read` gives undefined for any other. */
interface ValueKind {
  readonly advice: string;
  readonly read: (text: string) => number | boolean | undefined;
}

function upTo(most: number): ValueKind {
  return {
    advice: `Give a number from 1 to ${most}.`,
    read: (text) =>
      /^\d+$/.test(text) && Number(text) >= 1 && Number(text) <= most ? Number(text) : undefined,
  };
}

const SWITCH: ValueKind = { advice: 'Give 1 or 0.', read: onOrOff };
const ENTRIES = new Map<string, readonly [keyof EditorSettings, ValueKind]>([
  ['autoindent', ['indentsItself', SWITCH]],
  ['indentsize', ['indentWidth', upTo(16)]],
  ['tabsize', ['tabWidth', upTo(16)]],
  ['usetabchar', ['usesTabs', SWITCH]],
  ['rightmargin', ['rightMargin', upTo(1024)]],
]);

/**
 * Reads the user's own file, and then the data folder's. A value that cannot be used gives a notice. A macro must type the
 * same file for every user, so one that is played or recorded gets the usual settings.
 */
export function editorSettingsOf({ workspace, folder, session, options, macros }: Desk): EditorSettings {
  let settings = USUAL_EDITOR_SETTINGS;
  if (options.isUnattended || macros?.isRecording) return settings;
  const sources = [
    { path: settingsFileIn(userFolder()), files: STARTUP_FILES },
    { path: settingsFileIn(folder), files: workspace.access.files },
  ];
  for (const { path, files } of sources.filter((one) => isFile(one.path))) {
    const sections = ifPossible(() => parseIni(path, files.readText(path))) ?? [];
    const entries = sections.flatMap((one) =>
      one.name.replaceAll(' ', '') === 'briefeditor' ? one.entries : [],
    );
    for (const { name, value, line } of entries.filter((one) => ENTRIES.has(one.name) && one.value !== '')) {
      const [setting, { read, advice }] = ENTRIES.get(name)!;
      const chosen = read(bareWord(value));
      if (chosen !== undefined) settings = { ...settings, [setting]: chosen };
      else session.notify(`${path}:${line}: "${excerpt(value)}" is not used. ${advice}`);
    }
  }
  return settings;
}

/** Gives the step of indenting that the settings ask for. `own` is the step that the text uses most. */
export function chosenStep({ usesTabs, indentWidth, tabWidth }: EditorSettings, own: string): string {
  const width = indentWidth ?? (usesTabs || own === '\t' ? tabWidth : own.length);
  return (usesTabs ?? own === '\t') && width === tabWidth ? '\t' : ' '.repeat(width);
}
