import { resolve } from 'node:path';
import { userFolder } from '../../base/environment.ts';
import { attempt } from '../../base/user-error.ts';
import { checkShared, saveSetting, settingsFileIn } from '../../workspace/files/settings-files.ts';
import {
  SETTING_NAMES,
  SETTINGS,
  settingText,
  withSetting,
  type SettingName,
  type Settings,
} from '../../workspace/settings.ts';
import { pickCollation } from '../choosers/pick-collation.ts';
import { settingCommand } from '../desk/command-history.ts';
import type { Desk } from '../desk/desk.ts';
import { keymapOfSetting } from '../session/keymap.ts';

async function askSetting(desk: Desk, name: SettingName): Promise<Settings | undefined> {
  const { session, workspace } = desk;
  const { choices, help, expects } = SETTINGS[name];
  const present = settingText(workspace.settings, name);
  const placement = session.underMenu();
  const read = (text: string): Settings => {
    const settings = withSetting(workspace.settings, name, text);
    if (name === 'keymap')
      session.keymap = keymapOfSetting(settings.keymap, session.keymap.actions, workspace.access.files);
    // A saved path is relative to the settings file's folder, so the typed folders are made absolute.
    return name === 'path' ? { ...settings, path: settings.path.map((folder) => resolve(folder)) } : settings;
  };
  if (!choices)
    return session.ask(
      {
        title: name,
        help: `${help}.`,
        proposed: present,
        placement,
        note: `${help}. Give ${expects}.`,
      },
      read,
    );
  const items = choices.map((choice) => ({ label: choice, value: choice }));
  const choice = await (name === 'collate'
    ? pickCollation(session, present)
    : session.pickFrom(name, items, {
        help: `${help}.`,
        lead: help,
        placement,
        current: present,
      }));
  return choice === undefined ? undefined : read(choice);
}

async function offerToSave({ session, workspace, folder }: Desk, name: SettingName): Promise<void> {
  const { settings } = workspace;
  const mayShare = attempt(() => checkShared(name, settingText(settings, name))) === undefined;
  const [own, shared] = [settingsFileIn(userFolder()), settingsFileIn(folder)];
  const items = [
    { label: 'Me', detail: 'Whenever I use dbfdesk', note: own, value: own },
    ...(mayShare
      ? [
          {
            label: 'Folder',
            detail: 'For everyone who works in this folder',
            note: resolve(shared),
            value: shared,
          },
        ]
      : []),
    { label: 'Now', detail: 'Only until I leave', note: 'No file is changed', value: '' },
  ];
  const help = "The change holds already. A data folder's settings win over your own.";
  const path = await session.pickUnderMenu(`Keep ${name}=${settingText(settings, name)} for`, items, {
    help,
  });
  if (path) await saveSetting(workspace.access, path, settings, name);
}

/** Asks for a setting's new value, applies it and offers to keep it. Gives false if the user backs out. */
export async function editSetting(desk: Desk, name: SettingName): Promise<boolean> {
  const { workspace } = desk;
  const settings = await askSetting(desk, name);
  if (!settings) return false;
  workspace.settings = settings;
  desk.commands.add(settingCommand(settings, name));
  await desk.shown.refresh();
  if (workspace.access.allows('saveOwnFiles')) await offerToSave(desk, name);
  return true;
}

/** Lists the settings, and lets the user change them one at a time. */
export async function editSettings(desk: Desk): Promise<void> {
  const { session, workspace } = desk;
  const help =
    'Pick a setting to change it. You are then asked where to keep it. Saved queries are not affected: each runs under the settings that it was written with.';
  for (let name: SettingName | undefined; ;) {
    const items = SETTING_NAMES.map((one) => ({
      label: one,
      detail: settingText(workspace.settings, one),
      note: SETTINGS[one].help,
      value: one,
    }));
    name = await session.pickUnderMenu('Settings', items, {
      help,
      current: name,
      enterHint: 'Change',
    });
    if (!name) return;
    await editSetting(desk, name);
  }
}
