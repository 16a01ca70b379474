// This file asks the questions of the Project menu.
import { basename, join, resolve } from 'node:path';
import { findFile, isFolder } from '../../base/files/find-file.ts';
import { attempt, ifPossible, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { FileExists } from '../../exchange/export/target.ts';
import { formClasses } from '../../forms/form-classes.ts';
import { buildProject, checkedBuildPath, notesOn } from '../../language/projects/build-project.ts';
import { checkProject, verdictOf, type ProjectCheck } from '../../language/projects/check-project.ts';
import { PROJECT_SETTINGS, type ProjectSetting } from '../../language/projects/project-file.ts';
import type { Project } from '../../language/projects/project.ts';
import { newMachine } from '../../language/run.ts';
import type { Item } from '../../widgets/list-popup.ts';
import { clipped } from '../../widgets/text-width.ts';
import { Workspace } from '../../workspace/workspace.ts';
import type { Desk } from '../desk/desk.ts';
import { mayWrite } from '../desk/replace-file.ts';
import { DeskStage } from '../program/desk-stage.ts';
import { kindOf, OTHER_KIND, PROJECT_KIND, type PageName } from './file-kinds.ts';
import { filesIn } from './file-list.ts';
import { editFile, type FileHost } from './file-uses.ts';

const BUILD_ANYWAY = 'Build anyway';

/** Lets the user pick one file, or all of those that the page would show, from any folder. Gives their paths. */
export async function chooseFilesToAdd(
  { session, workspace }: Desk,
  project: Project,
  page: PageName,
): Promise<string[]> {
  const { files } = workspace.access;
  const known = new Set(project.paths);
  for (let { folder } = project; ;) {
    const offered = filesIn(files, folder).filter(
      ({ path, kind }) =>
        !known.has(path!) &&
        kind !== PROJECT_KIND &&
        (page === 'All files' ? kind !== OTHER_KIND : kind.page === page),
    );
    const folders = files
      .namesIn(folder)
      .filter((name) => !/^\.|\.zip$/i.test(name) && isFolder(join(folder, name)));
    const all = {
      label: 'All of these',
      detail: counted(offered.length, 'file'),
      value: offered.map(({ path }) => path!),
    };
    const items: Item<string | string[]>[] = [
      ...offered.map(({ name, path, kind }) => ({ label: name, detail: kind.title, value: [path!] })),
      ...[...folders, '..'].map((name) => ({
        label: `${name}/`,
        detail: 'Folder',
        value: resolve(folder, name),
      })),
    ];
    const fallback = (typed: string): Item<string | string[]> | undefined => {
      const path = resolve(folder, typed);
      const file = workspace.access.maySee(path) ? ifPossible(() => findFile(path)) : undefined;
      return file
        ? { label: file, value: [file] }
        : isFolder(path)
          ? { label: path, value: path }
          : undefined;
    };
    const choice: string | string[] | undefined = await session.pickUnderMenu(
      'Add to the project',
      offered.length > 0 ? [all, ...items] : items,
      {
        lead: `You are in ${folder}`,
        help: 'These files are not in the project yet. Pick a folder to go into it, or type a path. A table brings its memo file and indexes.',
        enterHint: 'Add',
        fallback,
      },
    );
    if (typeof choice !== 'string') return choice ?? [];
    folder = choice;
  }
}

/** Throws unless a file can start an application. */
export function checkMain(path: string): void {
  if (!kindOf(path).debug)
    throw new UserError(`${basename(path)} cannot start an application. Pick a program or a form.`);
}

/** Lets the user change the settings one after another. Each is saved at once. */
export async function editProjectSettings({ session }: Desk, read: () => Project): Promise<void> {
  for (let current: ProjectSetting | undefined; ;) {
    const project = read();
    const items = (Object.keys(PROJECT_SETTINGS) as ProjectSetting[]).map((value) => ({
      label: PROJECT_SETTINGS[value].title,
      detail: clipped(project.text.setting(value), 44),
      note: PROJECT_SETTINGS[value].help,
      value,
    }));
    const help = 'Enter changes a setting, which is saved at once.';
    current = await session.pickUnderMenu('Settings of the project', items, {
      help,
      current,
      enterHint: 'Change',
    });
    if (current === undefined) return;
    const { title, help: note } = PROJECT_SETTINGS[current];
    const value = await session.askUnderMenu(
      { title, help: note, note, proposed: project.text.setting(current) },
      String,
    );
    if (value !== undefined) project.set(current, value);
  }
}

/** The check has a workspace of its own, so that it leaves the open tables and the dot prompt's variables alone. */
function check(desk: Desk, project: Project): Promise<ProjectCheck> {
  const { options, settings, access, onWarning } = desk.workspace;
  const workspace = new Workspace({ ...options, settings, access, onWarning });
  const stage = new DeskStage(desk);
  const machine = newMachine(
    workspace,
    stage,
    project.folder,
    formClasses(() => stage.formScreen),
  );
  return desk.session.wait('Checking', checkProject(machine, project));
}

/** Lists the faults, and opens the editor at the one that is picked. Gives true if the user chooses to build all the same. */
async function showFaults(
  host: FileHost,
  project: Project,
  found: ProjectCheck,
  offersBuild: boolean,
): Promise<boolean> {
  const { session } = host.desk;
  const items: Item<number>[] = found.faults.map((text, value) => {
    const { path, number } = found.places[value]!;
    const reason = text.replace(/^.*?:\d+: /, '');
    return {
      label: `${project.nameFor(path!)}:${number}`,
      detail: clipped(reason.split('\n')[0]!, 52),
      note: reason,
      value,
    };
  });
  const anyway = {
    label: BUILD_ANYWAY,
    note: 'A line with a fault stops the application when it is reached.',
    value: -1,
  };
  const index = await session.pickFrom('Faults', offersBuild ? [...items, anyway] : items, {
    lead: `${verdictOf(found, project)} Enter opens one in the editor.`,
    help: 'These lines would stop the application, and these files are missing or cannot be read.',
    enterHint: 'Pick',
  });
  const place = found.places[index ?? -1];
  if (place) await editFile(host, place.path!, place.number, items[index!]!.note!.split('\n')[0]);
  return index === anyway.value;
}

/** Checks the project, and says what was found. */
export async function showCheck(host: FileHost, project: Project): Promise<void> {
  const found = await check(host.desk, project);
  if (found.faults.length > 0) await showFaults(host, project, found, false);
  else host.desk.session.notify([verdictOf(found, project), ...notesOn(found, project)].join('\n'));
}

/** Checks the project, asks where to build it, and builds it. A macro that does not expect faults stops at their list. */
export async function askAndBuild(host: FileHost, project: Project): Promise<void> {
  const { desk } = host;
  const { session, workspace } = desk;
  project.existingMain();
  const found = await check(desk, project);
  if (found.faults.length > 0 && !(await showFaults(host, project, found, true))) return;
  const prompt = {
    title: 'Name of the build',
    help: "A name that ends in .zip makes a zip file, and any other makes a new folder. It is made in the project's folder, unless you type a path.",
    proposed: basename(project.path).replace(/\.\w*$/, '.zip'),
    note: `A zip file or a new folder, in ${project.folder}`,
  };
  const path = await session.askUnderMenu(prompt, (text) => {
    if (text.trim() === '') throw new UserError('Type a name for the build.');
    return checkedBuildPath(workspace, resolve(project.folder, text.trim()), true);
  });
  if (path === undefined) return;
  const exists = attempt(() => checkedBuildPath(workspace, path, false)) instanceof FileExists;
  if (!(await mayWrite(desk, basename(path), exists))) return;
  const outcome = await session.wait('Building', buildProject(workspace, project, found, path, exists));
  session.notify([outcome, ...notesOn(found, project)].join('\n'));
}
