import { basename, extname, resolve } from 'node:path';
import { stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { isCharacter, keyNamed } from '../../widgets/keys.ts';
import { macroKeys, saveMacroKeys } from '../../workspace/files/macro-keys.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { askNameToSave } from '../choosers/ask-file-name.ts';
import type { Desk } from '../desk/desk.ts';
import { editMemo } from '../entry/edit-memo.ts';
import { afterPicking, type Menu } from '../session/action.ts';

const EXTENSION = '.keys';
/** A macro can be bound to these keys. Keys that terminals send as others, or keep for flow control, are left out. */
const BINDABLE = [
  ...[5, 6, 7, 8, 9, 11, 12].map((number) => `F${number}`),
  ...[...'ADENOPVXY'].map((letter) => `Ctrl+${letter}`),
  ...[...'123456789'].map((digit) => `Alt+${digit}`),
];

function boundKeys({ access }: Workspace): Map<string, string> {
  return new Map([...macroKeys(access)].map(([key, path]) => [keyNamed(key) ?? key, path]));
}

/** Plays the macro that a key is bound to. Returns false if there is none. */
export function playBound({ session, macros, workspace }: Desk, key: string): boolean {
  const isFree = macros && !session.isDriven && session.layers.length === 1 && !isCharacter(key);
  const path = isFree ? boundKeys(workspace).get(key) : undefined;
  if (path) session.start(() => macros!.play(path));
  return path !== undefined;
}

/** Returns a macro's first comment, which describes it. */
function descriptionOf({ access }: Workspace, path: string): string {
  const text = attempt(() => access.files.readText(path));
  return text instanceof UserError ? text.message : (/^\s*#\s*(.*)/.exec(text)?.[1] ?? '');
}

function chooseMacro({ session, folder, workspace }: Desk, verb: string): Promise<string | undefined> {
  const bound = [...boundKeys(workspace)];
  const paths = [folder, ...workspace.settings.path].flatMap((place) =>
    workspace.access.files
      .namesIn(place)
      .flatMap((name) => (extname(name).toLowerCase() === EXTENSION ? resolve(place, name) : [])),
  );
  const items = [...new Set([...paths, ...bound.map(([, path]) => path)])].map((path) => ({
    label: stemOf(path),
    detail: `${(bound.find(([, one]) => one === path)?.[0] ?? '').padEnd(6)} ${descriptionOf(workspace, path)}`,
    note: path,
    value: path,
  }));
  return session.pickUnderMenu(`${verb} which macro?`, items, {
    help: 'These are the .keys files beside the table, and those that you have bound to a key.',
    leadIfEmpty: 'There are no macros in this folder yet. Macro, Record makes one.',
    enterHint: verb,
  });
}

const withMacro = afterPicking(chooseMacro);

async function bind({ session, workspace }: Desk, path: string): Promise<void> {
  const bound = boundKeys(workspace);
  const free = BINDABLE.filter((key) => session.keymap.actionsFor('browse', key).length === 0);
  const items = [
    { label: 'No key', detail: 'Play it from the Macro menu', value: '' },
    ...free.map((key) => ({
      label: key,
      detail: bound.has(key) ? `Now plays ${stemOf(bound.get(key)!)}` : '',
      value: key,
    })),
  ];
  const key = await session.pickUnderMenu(`A key for ${stemOf(path)}`, items, {
    help: 'The key plays the macro from the browse window, for you alone.',
    startsOn: (one) => bound.get(one) === path,
  });
  if (key === undefined) return;
  const others = [...bound].filter(([, one]) => one !== path);
  if (key || others.length < bound.size)
    await saveMacroKeys(workspace.access, new Map(key ? [...others, [key, path]] : others));
  if (key) session.notify(`${key} plays ${stemOf(path)}.`);
}

async function saveRecording(desk: Desk): Promise<boolean> {
  const { session, folder, macros, workspace } = desk;
  const help = '"dbfdesk run NAME TABLE" plays it with nobody there.';
  // Saving the recording is not a step of it, so the recorder is not told of this write.
  const file = await askNameToSave({ session, folder, macros: undefined }, 'macro', EXTENSION, help);
  if (!file) return false;
  const path = resolve(file.path);
  await workspace.access.files.saveText(path, () => macros!.recorded(basename(path)));
  macros!.stop();
  await bind(desk, path);
  session.notify(`The macro is saved as ${basename(path)}.`);
  return true;
}

/** Asks whether to save or discard the recording. Returns false if the user goes on recording. */
export async function finishRecording(desk: Desk, title: string): Promise<boolean> {
  const items = [
    { label: 'Save', detail: 'Give the macro a name', value: 'save' },
    { label: 'Discard', detail: 'Throw the recording away', value: 'discard' },
  ];
  const choice = await desk.session.pickUnderMenu(title, items, { help: 'Esc goes on recording.' });
  if (choice === 'discard') desk.macros!.stop();
  return choice === 'discard' || (choice === 'save' && (await saveRecording(desk)));
}

function edit({ session, macros, workspace }: Desk, path: string): Promise<void> {
  const keep = async (text: string): Promise<boolean> => {
    const lines = text.replaceAll('\r\n', '\n');
    try {
      macros!.check(path, lines);
      await workspace.access.files.saveText(path, () => lines);
      return true;
    } catch (error) {
      await session.showError(error);
      return false;
    }
  };
  return editMemo(session, {
    title: basename(path),
    kind: 'macro',
    text: workspace.access.files.readText(path),
    keep,
  });
}

function needsPerson({ macros, session }: Desk): string | undefined {
  return macros && !session.isDriven
    ? undefined
    : 'A macro cannot use the Macro menu. It plays another with "include".';
}

function needsSaving(desk: Desk): string | undefined {
  if (desk.macros?.isRecording) return 'A macro is being recorded. End that first, with Macro, Stop.';
  return needsPerson(desk) ?? desk.workspace.access.whyNot('saveOwnFiles', 'No macro can be saved');
}

/** The Macro menu records, plays, binds and edits macros. */
export const MACRO_MENU: Menu<Desk> = {
  title: 'Macro',
  help: 'Record what you do, and play it again',
  items: [
    {
      id: 'macro.record',
      title: 'Record',
      help: 'Start recording what you do',
      details:
        'A recording holds the names of what you pick, so it goes on working when lists grow. Mistakes that were refused are left out.',
      whyNot: needsSaving,
      run: ({ macros, session }) => {
        macros!.record();
        session.notify('Recording. Do the job, then pick Macro, Stop.');
      },
    },
    {
      id: 'macro.stop',
      title: 'Stop',
      help: 'Stop recording, and name the macro',
      whyNot: ({ macros }) => (macros?.isRecording ? undefined : 'Nothing is being recorded.'),
      run: async (desk) => void (await finishRecording(desk, 'Keep the recording?')),
    },
    {
      id: 'macro.play',
      title: 'Play',
      help: 'Play a macro here',
      whyNot: needsPerson,
      run: withMacro('Play', ({ macros }, path) => macros!.play(path)),
    },
    {
      id: 'macro.bind',
      title: 'Bind',
      help: 'Give a macro a key',
      whyNot: needsSaving,
      run: withMacro('Bind', bind),
    },
    {
      id: 'macro.edit',
      title: 'Edit',
      help: "Change a macro's text",
      whyNot: needsSaving,
      run: withMacro('Edit', edit),
    },
  ],
};
