// This file checks every file of a project, and finds what its programs need that it does not list.
import { basename, dirname, extname, relative, resolve } from 'node:path';
import type { Job } from '../../base/job.ts';
import { attempt, ifPossible, UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { parseSql } from '../../query/sql/sql-parser.ts';
import { EXTENSIONS, isOldDesign, readDesign } from '../../reports/design.ts';
import { readOldDesign } from '../../reports/old/read-old-design.ts';
import { checkFiles, type CheckReport } from '../check.ts';
import type { Fault } from '../check/summary.ts';
import { classLibraryFolder } from '../files/class-library.ts';
import type { Machine } from '../machine.ts';
import { isSource, type Project } from './project.ts';
import { enterProject } from './run-project.ts';

/** Holds what a check of a project found. */
export interface ProjectCheck extends CheckReport {
  /** These are the sources, headers and designs that the programs name and the project does not list. A build takes them too. */
  readonly needed: readonly string[];
  /** These are the tables that the programs open and the project does not list. A build leaves them out. */
  readonly unlistedTables: readonly string[];
  /** This is the INI file that the application starts with, which need not exist. */
  readonly iniPath: string | undefined;
  /** This holds the folder of each of that file's source aliases, by the alias in upper case. */
  readonly aliases: ReadonlyMap<string, string>;
}

const INCLUDE = /^[ \t]*#[ \t]*include[ \t]+["'<[]?([^"'>\]\n]+?)(?:["'>\]]|[ \t]*$)/gim;
const NAMED_TABLE = /^[ \t]*USE[ \t]+["']?([\w$.\\/:-]+)|\b(?:FROM|JOIN)[ \t]+["']?([\w$.\\/-]+)/gim;

/** Reads a file that is no program, and throws if it could not be used. A file of an unknown kind passes. */
function readOther({ workspace }: Machine, path: string): void {
  const extension = extname(path).toLowerCase();
  if (extension === '.dbf') workspace.access.openTable(path, { isReadOnly: true }).close();
  else if (extension === '.sql') parseSql(workspace.access.files.readText(path), 'standard');
  else if (isOldDesign(path)) readOldDesign(workspace, path);
  else if (Object.values<string>(EXTENSIONS).includes(extension)) readDesign(workspace, path);
}

function* faultsOfListing(machine: Machine, project: Project): Job<Fault[]> {
  const { text, members, path: own } = project;
  const faults: Fault[] = [];
  for (const { name, line, path } of members) {
    const error = path
      ? attempt(() => readOther(machine, path))
      : new UserError('This file does not exist. Put it back, or take it out of the project.', 'noFile');
    if (error) faults.push({ line: { path: own, number: line, text: name }, error });
    yield 0;
  }
  const main = attempt(() => project.existingMain());
  if (!(main instanceof UserError)) return faults;
  const line = { path: own, number: text.lineOf('main'), text: `main=${text.setting('main')}` };
  return [{ line, error: new UserError(main.message.replace(/^.*?:\d+: /, ''), main.kind) }, ...faults];
}

/** Gives the files that a pattern finds the names of in a source. */
function filesNamedIn(machine: Machine, path: string, pattern: RegExp, extensions: string[]): string[] {
  const text =
    isSource(path) || /\.(h|ch|sql)$/i.test(path)
      ? ifPossible(() => machine.loader.sources.textOf(path).text)
      : '';
  const names = new Set(Array.from((text ?? '').matchAll(pattern), ([, one, other]) => one ?? other!));
  return [...names].flatMap((name) => {
    const found = ifPossible(() => machine.folders.find(name, extensions, [dirname(path)]));
    return found ? resolve(found) : [];
  });
}

/** Checks the sources as `do --check` does, and reads the tables, designs and SQL. The machine must start in the project's folder. */
export function* checkProject(machine: Machine, project: Project): Job<ProjectCheck> {
  const { main, paths, folder } = project;
  const listed = new Set(paths);
  enterProject(machine, project, true);
  const classFiles = machine.loader.customClassFiles.map(({ path }) => resolve(path!));
  const sources = [...new Set([...(main ? [main] : []), ...paths.filter(isSource), ...classFiles])];
  const report = yield* checkFiles(machine, sources, folder, yield* faultsOfListing(machine, project));
  const used = new Set([...paths, ...report.paths.map((path) => resolve(path))]);
  // A header may include another, and the loop reaches those that are added on the way.
  for (const path of used)
    for (const one of filesNamedIn(machine, path, INCLUDE, ['.h', '.ch'])) used.add(one);
  const isShipped = (path: string): boolean => !relative(classLibraryFolder(), path).startsWith('..');
  const tables = new Set([...used].flatMap((path) => filesNamedIn(machine, path, NAMED_TABLE, ['.dbf'])));
  return {
    ...report,
    iniPath: machine.application.iniPath,
    aliases: machine.folders.aliases,
    needed: [...used].filter((path) => !listed.has(path) && !isShipped(path)),
    unlistedTables: [...tables].filter((path) => /\.dbf$/i.test(path) && !listed.has(path)),
  };
}

/** Sums a check up in one sentence. */
export function verdictOf({ faults }: ProjectCheck, project: Project): string {
  const name = basename(project.path);
  return faults.length > 0
    ? `${name} has ${counted(faults.length, 'fault')}.`
    : `${name} has no fault in its ${counted(project.paths.length, 'file')}.`;
}
