// This file carries out the navigator's actions, and keeps its folder and its project from one visit to the next.
import { basename, dirname, extname, resolve } from 'node:path';
import { isFile, speltAsOnDisk } from '../../base/files/find-file.ts';
import { refuseExisting } from '../../base/files/new-files.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import type { ProjectRequest } from '../../language/console/stage.ts';
import { Project } from '../../language/projects/project.ts';
import { sourceAliasesIn } from '../../language/projects/source-aliases.ts';
import type { Item } from '../../widgets/list-popup.ts';
import type { FileVerb, ProjectVerb } from '../actions/navigator-actions.ts';
import type { Desk, Navigation, Programs } from '../desk/desk.ts';
import { browseFolders } from '../folder/ask-folder.ts';
import { browseCurrent } from '../program/desk-screens.ts';
import { FILE_KINDS, PAGES, PROJECT_KIND, verbsOf, verbTitle, type FileKind } from './file-kinds.ts';
import { FileList, filesIn, filesOf } from './file-list.ts';
import type { FileHost } from './file-uses.ts';
import { NavigatorWindow, type NavigatorView } from './navigator-window.ts';
import { OpenProject } from './open-project.ts';
import { askAndBuild, checkMain, chooseFilesToAdd, editProjectSettings, showCheck } from './project-flows.ts';

const NO_FILE = 'Put the cursor on a file first.';
const CHANGING: readonly ProjectVerb[] = ['add', 'remove', 'main', 'settings'];

/** Lists the files of a folder or of a project, and leads to the screens that use them. */
export class Navigator implements Navigation, NavigatorView, FileHost {
  readonly list = new FileList();
  folder: string;
  isUnderProgram = false;
  close: () => void = () => undefined;
  private opened: OpenProject | undefined;
  /** This is the project whose files are listed. It is undefined while those of a folder are. */
  private listed: Project | undefined;
  /** This counts the programs that were running when the window opened, one of which may have opened it. */
  private programsBelow = 0;

  constructor(
    readonly desk: Desk,
    private readonly programs: Programs,
  ) {
    this.folder = resolve(desk.folder);
    programs.optionsFor = (path) => this.opened?.runOptionsFor(resolve(path)) ?? {};
  }

  get place(): string {
    return this.listed ? `the project ${this.listed.name} (${resolve(this.listed.path)})` : this.folder;
  }

  get projectPath(): string | undefined {
    return this.opened?.path;
  }

  async show(folder?: string, file?: string): Promise<void> {
    if (folder !== undefined) this.showFolder(folder);
    else if (this.list.rows.length === 0) this.showFolder(this.desk.folder);
    else this.refresh();
    if (file !== undefined) await this.openProject(file);
    await this.showWindow(false);
  }

  async showProject({ folder, path, isNew }: ProjectRequest): Promise<void> {
    this.showFolder(folder);
    this.list.turnTo('Projects');
    const named = path ?? (isNew ? await this.askName(PROJECT_KIND) : undefined);
    if (isNew && named === undefined) return;
    if (named !== undefined)
      await (isNew || !isFile(named) ? this.makeProject(named) : this.openProject(named));
    await this.showWindow(true);
  }

  open(): Promise<void> {
    const { row, file } = this.list;
    if (file) return this.useFile(verbsOf(file.kind)[0] ?? 'run');
    return row === 'New...' ? this.makeNew() : row === 'Add...' ? this.useProject('add') : this.lookIn();
  }

  whyNotFile(verb: FileVerb): string | undefined {
    const { file } = this.list;
    if (!file) return NO_FILE;
    if (file.path === undefined) return `${file.name} does not exist.`;
    if (file.kind[verb])
      return verb === 'debug' ? this.desk.workspace.access.whyNot('debugPrograms') : undefined;
    if (verb === 'design' && file.kind.edit) return `${file.name} has no designer. Edit opens its text.`;
    const others = verbsOf(file.kind).map((one) => verbTitle(file.kind, one).toLowerCase());
    return `You cannot ${verb} ${file.name}.${others.length > 0 ? ` You can ${others.join(' or ')} it.` : ''}`;
  }

  useFile(verb: FileVerb): Promise<void> {
    const { file } = this.list;
    return this.thenRefresh(this.whyNotFile(verb), () => file!.kind[verb]!(this, file!.path!));
  }

  whyNotProject(verb: ProjectVerb): string | undefined {
    const { access } = this.desk.workspace;
    if (!this.opened) return 'No project is open. Open or make one on the page Projects.';
    if (verb === 'build') return access.whyNot('writeFiles');
    const lacksFile = !this.list.file && (verb === 'remove' || verb === 'main');
    const refusal = CHANGING.includes(verb)
      ? access.whyNot('saveOwnFiles', 'No project can be changed')
      : undefined;
    return refusal ?? (lacksFile ? NO_FILE : undefined);
  }

  useProject(verb: ProjectVerb): Promise<void> {
    const { desk, list } = this;
    const { file } = list;
    const read = (): Project => this.opened!.read();
    const flows: Record<ProjectVerb, () => void | Promise<void>> = {
      add: async () => this.addFiles(await chooseFilesToAdd(desk, read(), list.page)),
      remove: () => {
        read().remove(file!);
        desk.session.notify(`${file!.name} is out of the project. It is still on the disk.`);
      },
      main: () => this.setMain(read()),
      settings: () => editProjectSettings(desk, read),
      check: () => showCheck(this, read()),
      build: () => askAndBuild(this, read()),
      execute: () => this.runProgram(read().existingMain(), false),
      close: () => {
        this.closeProject();
        this.showFolder(this.folder);
      },
    };
    return this.thenRefresh(this.whyNotProject(verb), flows[verb]);
  }

  makeNew(): Promise<void> {
    const { desk, list } = this;
    return this.thenRefresh(desk.workspace.access.whyNot('saveOwnFiles', 'No file can be made'), async () => {
      const kinds = FILE_KINDS.filter(
        ({ make, page }) => make && (list.page === PAGES[0] || page === list.page),
      );
      const items = kinds.map((value) => ({ label: value.title, detail: value.extensions[0], value }));
      const help = 'Pick the kind of file to make. It opens in its designer, or else in the source editor.';
      const kind =
        kinds.length === 1 ? kinds[0] : await desk.session.pickUnderMenu('New file', items, { help });
      const path = kind && (kind.isNamedLater ? this.folder : await this.askName(kind));
      if (!kind || path === undefined) return;
      await kind.make!(this, path);
      this.refresh();
      this.goToPath(path);
    });
  }

  async lookIn(): Promise<void> {
    const { desk, opened } = this;
    const folders = new Set(
      [this.folder, desk.folder, ...desk.workspace.settings.path].map((one) => resolve(one)),
    );
    const showFolder = (folder: string | undefined): void =>
      void (folder !== undefined && this.showFolder(folder));
    const items: Item<() => void | Promise<void>>[] = [
      ...(opened
        ? [{ label: basename(opened.path), detail: 'The open project', value: () => this.listProject() }]
        : []),
      ...[...folders].map((folder) => ({
        label: `${basename(folder)}/`,
        detail: folder,
        value: () => showFolder(folder),
      })),
      ...[...sourceAliasesIn(desk.workspace, opened ? dirname(opened.path) : this.folder)].map(
        ([alias, folder]) => ({ label: `:${alias}:`, detail: folder, value: () => showFolder(folder) }),
      ),
      {
        label: 'Another',
        detail: 'Walk through the folders, or type a path',
        value: async () => showFolder(await browseFolders(desk, 'Which folder?', this.folder)),
      },
    ];
    const help = 'Pick the folder or the project whose files the navigator is to list.';
    await (
      await desk.session.pickUnderMenu('Look in', items, { help })
    )?.();
  }

  async find(): Promise<void> {
    const items = this.list.files.map((value) => ({ label: value.name, detail: value.kind.title, value }));
    const help = 'Type a part of the name. Enter puts the cursor on the file.';
    const file = await this.desk.session.pickUnderMenu('Find a file', items, { help });
    if (file) this.list.goTo(file);
  }

  async showRows(): Promise<void> {
    if (this.isUnderProgram) await browseCurrent(this.desk);
    else this.close();
  }

  async runProgram(path: string, isDebugged: boolean): Promise<void> {
    // A project may name a program in a folder that a restricted user cannot read.
    this.desk.workspace.access.checkRead(path);
    await this.programs.runFile(path, { isDebugged });
  }

  openProject(path: string): Promise<void> {
    // A file that is no project must leave the open one open.
    const project = new Project(this.desk.workspace, path);
    this.closeProject();
    this.opened = new OpenProject(
      this.desk,
      project.path,
      () => this.programs.runningCount > this.programsBelow,
    );
    return Promise.resolve(this.listProject());
  }

  makeProject(path: string): Promise<void> {
    return this.openProject(Project.create(this.desk.workspace, path).path);
  }

  private async showWindow(isUnderProgram: boolean): Promise<void> {
    // A program that the navigator runs may open it again.
    const outer = {
      close: this.close,
      isUnderProgram: this.isUnderProgram,
      programsBelow: this.programsBelow,
    };
    this.programsBelow = this.programs.runningCount;
    await this.desk.session.show<void>(
      (close) => new NavigatorWindow(Object.assign(this, { close, isUnderProgram })),
    );
    Object.assign(this, outer);
  }

  private showFolder(folder: string): void {
    const files = filesIn(this.desk.workspace.access.files, folder);
    [this.folder, this.listed] = [resolve(folder), undefined];
    this.list.fill(files, ['Look in...', 'New...']);
    this.list.turnTo(this.list.page);
  }

  private listProject(): void {
    this.listed = this.opened!.read();
    this.folder = this.listed.folder;
    this.refresh();
    this.list.turnTo(PAGES[0]);
  }

  private closeProject(): void {
    this.opened?.close();
    [this.opened, this.listed] = [undefined, undefined];
  }

  /** Lists the files anew. A project that can no longer be read is closed, and its folder is listed in its place. */
  private refresh(): void {
    const { session, workspace } = this.desk;
    const project = this.listed && attempt(() => this.opened!.read());
    if (project instanceof UserError) {
      session.notify(`The project is closed. ${project.message}`);
      this.closeProject();
    } else this.listed = project;
    if (this.listed) this.list.fill(filesOf(this.listed), ['Look in...', 'New...', 'Add...']);
    else this.list.fill(filesIn(workspace.access.files, this.folder), ['Look in...', 'New...']);
  }

  /** Throws `refusal` if there is one. Otherwise it does the work, which may make or change files. */
  private async thenRefresh(refusal: string | undefined, work: () => void | Promise<void>): Promise<void> {
    if (refusal) throw new UserError(refusal);
    try {
      await work();
    } finally {
      if (!this.desk.session.isEnded) this.refresh();
    }
  }

  private goToPath(path: string): void {
    const file = this.list.files.find((one) => one.path === resolve(path));
    if (file) this.list.goTo(file);
  }

  private addFiles(paths: readonly string[]): void {
    if (paths.length === 0) return;
    this.opened!.read().add(paths);
    this.listed ??= this.opened!.read();
    this.folder = this.listed.folder;
    this.refresh();
    this.goToPath(paths[0]!);
  }

  private setMain(project: Project): void {
    const { name, path } = this.list.file!;
    if (path === undefined) throw new UserError(`${name} does not exist.`);
    checkMain(path);
    project.add([path]);
    project.set('main', this.listed ? name : project.nameFor(path));
    this.desk.session.notify(`${name} is the main program.`);
  }

  private askName({ title, extensions }: FileKind): Promise<string | undefined> {
    const noun = title.toLowerCase();
    const prompt = {
      title: `Name of the new ${noun}`,
      help: 'The file is made in the folder that the navigator looks in, unless you type a path.',
      note: `A name such as shop, for a file in ${this.folder}`,
    };
    return this.desk.session.askUnderMenu(prompt, (text) => {
      const name = text.trim();
      if (!/[^\s/.]$/.test(name)) throw new UserError(`Type a name for the ${noun}.`);
      const whole = extensions.includes(extname(name).toLowerCase()) ? name : name + extensions[0]!;
      const path = speltAsOnDisk(resolve(this.folder, whole));
      refuseExisting(path);
      return path;
    });
  }
}
