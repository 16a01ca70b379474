// This file makes a folder or a zip file of a project, with a script that starts it. The tables are copied as a snapshot copies them.
import { basename, dirname, extname, join, relative, resolve } from 'node:path';
import { findCompanion, findFile, isFolder, keepingListings, stemOf } from '../../base/files/find-file.ts';
import { unquoted } from '../../base/files/ini-file.ts';
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { checkedTarget } from '../../exchange/export/target.ts';
import { someOf } from '../../folder/folder-tables.ts';
import { roleOf, type SourceFile } from '../../folder/snapshot/plan-snapshot.ts';
import { isZipName, openSnapshotTarget } from '../../folder/snapshot/snapshot-target.ts';
import { companionsOf, filesOfTables } from '../../folder/snapshot/table-files.ts';
import { copyGroups } from '../../folder/snapshot/take-snapshot.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { iniOfBuild, Layout } from './build-layout.ts';
import { verdictOf, type ProjectCheck } from './check-project.ts';
import { ProjectText, type ProjectSetting } from './project-file.ts';
import type { Project } from './project.ts';

/** The name of the script that starts a build. */
export const START_SCRIPT = 'start.sh';
const CARRIED_SETTINGS: readonly ProjectSetting[] = ['parameters', 'author', 'description'];

/**
 * Gives the path to build at, or throws if the build may not go there. A folder must be new or empty, since the tables of an
 * earlier build may have been worked in. A zip file that exists causes `FileExists`, unless it may be replaced.
 */
export function checkedBuildPath(workspace: Workspace, path: string, mayOverwrite: boolean): string {
  const { access } = workspace;
  if (isZipName(path)) return checkedTarget(workspace, path, mayOverwrite);
  access.check('createTables', 'No folder can be built');
  access.checkWrite(path);
  if (access.files.stats(path) && !(isFolder(path) && access.files.namesIn(path).length === 0))
    throw new UserError(
      `${path} exists already, and its tables may hold newer records than the project's. Name a new or an empty folder.`,
    );
  return path;
}

/** Lists the files to copy. A table and the files that it brings are one group, so they are locked together. */
function* groupsOf(workspace: Workspace, paths: readonly string[], layout: Layout): Job<SourceFile[][]> {
  const tables = paths.filter((path) => extname(path).toLowerCase() === '.dbf');
  const brought = yield* filesOfTables(workspace, tables);
  const groupOf = (first: string): SourceFile[] =>
    [first, ...(brought.get(first) ?? companionsOf(first))]
      .map((path) => resolve(path))
      .flatMap((path) =>
        layout.has(path) ? [] : { path, name: layout.place(path), role: roleOf(path) ?? 'other' },
      );
  return [...tables, ...paths].map(groupOf).filter((group) => group.length > 0);
}

/** The shell reads nothing between single quotes, so a name can never become a command. */
function shellWord(text: string): string {
  return `'${text.replaceAll("'", `'\\''`)}'`;
}

function startScript({ settings, options }: Workspace, projectName: string): string {
  const flags = Object.entries({ '--dialect': settings.dialect, '--encoding': options.encoding });
  const words = flags.flatMap(([flag, value]) => (value ? [flag, shellWord(value)] : []));
  return `#!/bin/sh
# This starts the application, from any folder. It needs dbfdesk on the PATH.
cd -- "$(dirname -- "$(readlink -f -- "$0")")"/${shellWord(dirname(projectName))} || exit 1
exec ${['dbfdesk do', ...words, shellWord(`./${basename(projectName)}`)].join(' ')} "$@"
`;
}

/** Gives the project as the build holds it, with the names that its files have there. */
function builtProject(project: Project, paths: readonly string[], layout: Layout): string {
  const nameOf = (path: string): string => relative(layout.home, layout.place(path));
  const start = ProjectText.empty(project.path, project.name).withSetting(
    'main',
    nameOf(project.existingMain()),
  );
  return CARRIED_SETTINGS.filter((name) => project.text.setting(name) !== '')
    .reduce((text, name) => text.withSetting(name, project.text.setting(name)), start)
    .withFiles(paths.map(nameOf)).text;
}

/** Tells the user which files a build takes although the project does not list them, and which tables it lacks. */
export function notesOn({ needed, unlistedTables }: ProjectCheck, project: Project): string[] {
  const named = (paths: readonly string[]): string => someOf(paths.map((path) => project.nameFor(path)));
  return [
    ...(needed.length > 0
      ? [`Not in the project, but needed, so a build takes them: ${named(needed)}.`]
      : []),
    ...(unlistedTables.length > 0
      ? [`Opened by the programs, but not in the project, so a build lacks them: ${named(unlistedTables)}.`]
      : []),
  ];
}

/**
 * Copies a checked project to a new folder or a zip file, and gives a sentence that says so. Nothing is written anywhere else,
 * and if the job fails or is stopped, nothing of the build is left.
 */
export function* buildProject(
  workspace: Workspace,
  project: Project,
  check: ProjectCheck,
  name: string,
  mayOverwrite: boolean,
): Job<string> {
  if (workspace.transaction.isOpen)
    throw new UserError('A transaction is open. Commit it or roll it back first.');
  const path = checkedBuildPath(workspace, name, mayOverwrite);
  const [main, layout] = [project.existingMain(), new Layout(project, check)];
  const settingFiles = [
    findFile(join(project.folder, 'dbfdesk.ini')),
    findCompanion(main, '.ini'),
    findCompanion(project.path, '.ini'),
  ];
  const paths = [
    ...new Set([
      main,
      ...project.paths,
      ...check.needed,
      ...settingFiles.flatMap((one) => (one ? resolve(one) : [])),
    ]),
  ].filter((one) => one !== resolve(project.path));
  const script = layout.take(START_SCRIPT, 'the start script');
  const own = layout.take(join(layout.home, basename(project.path)), 'the project');
  const groups = yield* stage(0, 0.05, keepingListings(groupsOf(workspace, paths, layout)));
  const logName = unquoted(project.text.setting('log')).replace(/^.*[\\/:]/s, '');
  const log = stemOf(logName).replaceAll('.', '') === '' ? undefined : layout.take(logName, 'the log file');
  const iniPath = check.iniPath && resolve(check.iniPath);
  const ini = iniPath && layout.has(iniPath) ? iniOfBuild(workspace, iniPath, main, layout) : undefined;
  const copied = groups.filter(([first]) => !ini || first!.path !== iniPath);
  const target = openSnapshotTarget(workspace.access, path, mayOverwrite);
  try {
    yield* stage(0.05, 0.95, copyGroups(workspace, copied, target));
    if (ini) yield* target.addText(layout.place(iniPath!), ini);
    yield* target.addText(own, builtProject(project, paths, layout));
    yield* target.addText(script, startScript(workspace, own), true);
    const logged = [
      verdictOf(check, project),
      ...check.faults,
      ...check.notes,
      ...notesOn(check, project),
      '',
      ...layout.names,
      '',
    ];
    if (log) yield* target.addText(log, logged.join('\n'));
    yield* stage(0.95, 1, target.publish());
  } catch (error) {
    throw error instanceof UserError ? new UserError(`${error.message} Nothing was built.`) : error;
  } finally {
    target.close();
  }
  return `${basename(path)} is built, with ${counted(layout.names.length, 'file')}. ${START_SCRIPT} in it starts ${project.name}.`;
}
