// This file joins the text of a project to the files on disk.
import { basename, dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { findFile, keepingListings, stemOf } from '../../base/files/find-file.ts';
import { unquoted } from '../../base/files/ini-file.ts';
import { refuseExisting } from '../../base/files/new-files.ts';
import { finish, stepless } from '../../base/job.ts';
import { ifPossible, UserError } from '../../base/user-error.ts';
import { EditableText } from '../../data/editable-text.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { checkedTarget } from '../../exchange/export/target.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { CHECKED_EXTENSIONS } from '../check.ts';
import { programDialect } from '../dialects/program-dialect.ts';
import { Folders, withExtension } from '../files/folders.ts';
import { PROJECT_EXTENSION, ProjectText, type ListedFile, type ProjectSetting } from './project-file.ts';
import { sourceAliasesIn } from './source-aliases.ts';

/** Is a file that a project lists. `path` is absolute, and is undefined if there is no such file. */
export interface ProjectMember extends ListedFile {
  readonly path: string | undefined;
}

/** Tells whether a name in a project is given from a drive, from the root or from a source alias. */
export function isFullName(name: string): boolean {
  return isAbsolute(name) || /^([a-z]:|:|\\)/i.test(name);
}

/** Tells whether a file holds a program's source, by its name. */
export function isSource(path: string): boolean {
  return CHECKED_EXTENSIONS.includes(extname(path).toLowerCase());
}

function save(workspace: Workspace, path: string, bytes: Uint8Array, replaces: boolean): void {
  workspace.access.check('saveOwnFiles', 'No project can be saved');
  const target = checkedTarget(workspace, path, replaces);
  finish(writeWholeFile(workspace.access, target, replaces, (output) => stepless(() => output.add(bytes))));
}

/** Holds a project as its file was when it was read. A change reads the file anew, so it undoes nobody else's. */
export class Project {
  /** This is the absolute path of the folder that the names in the project start from. */
  readonly folder: string;
  readonly text: ProjectText;
  readonly members: readonly ProjectMember[];
  private readonly folders: Folders;

  constructor(
    private readonly workspace: Workspace,
    readonly path: string,
  ) {
    this.folder = resolve(dirname(path));
    this.folders = new Folders(workspace, this.folder, programDialect(workspace.settings.dialect));
    for (const [alias, place] of sourceAliasesIn(workspace, this.folder))
      this.folders.aliases.set(alias.toUpperCase(), place);
    const { text } = workspace.access.files.readDecoded(path, workspace.options.encoding);
    this.text = new ProjectText(path, text);
    const found = (): ProjectMember[] =>
      this.text.files.map((file) => ({ ...file, path: this.find(file.name) }));
    this.members = finish(keepingListings(stepless(found)));
  }

  /** Reads the project of this name, to which .prj may have to be added. */
  static named(workspace: Workspace, name: string): Project {
    const path = findFile(withExtension(name, PROJECT_EXTENSION));
    if (!path) throw new UserError(`There is no project ${name}. Check the name and the folder.`, 'noFile');
    return new Project(workspace, path);
  }

  /** Makes a project that has no files yet. It throws if the path is taken. */
  static create(workspace: Workspace, path: string): Project {
    refuseExisting(path);
    save(workspace, path, Buffer.from(ProjectText.empty(path, stemOf(path)).text), false);
    return new Project(workspace, path);
  }

  get name(): string {
    return unquoted(this.text.setting('name')) || stemOf(this.path);
  }

  /** This lists the files that exist, each once. */
  get paths(): string[] {
    return [...new Set(this.members.flatMap(({ path }) => path ?? []))];
  }

  /** This is the path of the main program, or undefined if none is named or its file is missing. */
  get main(): string | undefined {
    const name = unquoted(this.text.setting('main'));
    if (name === '') return undefined;
    const names = extname(name) === '' ? [`${name}.prg`, `${name}.wfm`] : [name];
    const isNamed = (path: string): boolean =>
      names.some((one) => one.toUpperCase() === basename(path).toUpperCase());
    return names.map((one) => this.find(one)).find(Boolean) ?? this.paths.find(isNamed);
  }

  /** This lists the main program's parameters, which blanks or commas divide unless they stand in quotes. */
  get parameters(): string[] {
    return (this.text.setting('parameters').match(/"[^"]*"|'[^']*'|[^\s,]+/g) ?? []).map(unquoted);
  }

  /** This lists the folders that hold the project's files. A running project finds a file in any of them by its bare name. */
  get places(): string[] {
    return [...new Set([this.folder, ...this.paths.map((path) => dirname(path))])];
  }

  /** Gives the path of the main program, or throws an error that says how to name one. */
  existingMain(): string {
    const [{ main }, name] = [this, this.text.setting('main')];
    if (main) return main;
    const file = basename(this.path);
    throw new UserError(
      name === ''
        ? `${file} names no main program. Pick one with Project, Main in the navigator, or write main=NAME under [Project].`
        : `${file}:${this.text.lineOf('main')}: The main program ${name} does not exist. Name another.`,
      'noFile',
    );
  }

  /** Gives the name by which the project would list a file. */
  nameFor(path: string): string {
    return relative(this.folder, path);
  }

  /** Adds those of the files that are not listed yet. */
  add(paths: readonly string[]): void {
    this.change((now) => {
      const known = new Set([...now.paths, resolve(this.path)]);
      const fresh = new Set(paths.map((path) => resolve(path)).filter((path) => !known.has(path)));
      return now.text.withFiles([...fresh].map((path) => this.nameFor(path)));
    });
  }

  /** Takes a file off the list, and leaves it on the disk. */
  remove({ name, path }: Pick<ProjectMember, 'name' | 'path'>): void {
    this.change(({ text, members, main }) => {
      const rest = text.without(members.filter((one) => (path ? one.path === path : one.name === name)));
      return path && path === main ? rest.withSetting('main', '') : rest;
    });
  }

  set(name: ProjectSetting, value: string): void {
    this.change(({ text }) => text.withSetting(name, value));
  }

  /** Saves a change. The lines that it leaves alone keep their bytes. */
  private change(edit: (now: Project) => ProjectText): void {
    const { workspace, path } = this;
    const now = new Project(workspace, path);
    const { text } = edit(now);
    if (text === now.text.text) return;
    const stored = new EditableText(
      workspace.access.files.readTextBytes(path),
      workspace.options.encoding,
      path,
    );
    save(workspace, path, stored.bytesOf(text.split('\n')), true);
  }

  /** dBASE writes full names from another computer, so the longest end of one that fits under the project's folder counts too. */
  private find(name: string): string | undefined {
    const at = (one: string): string | undefined => ifPossible(() => findFile(this.folders.pathOf(one)));
    const parts = isFullName(name) ? name.split(/[\\/:]/).filter(Boolean) : [];
    const found =
      (name === '' ? undefined : at(name)) ??
      parts.map((_, index) => at(join(...parts.slice(index)))).find(Boolean);
    return found && resolve(found);
  }
}
