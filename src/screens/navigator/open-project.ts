// This file keeps the project that is open, and adds to it the files that the user makes meanwhile.
import { dirname, resolve } from 'node:path';
import { isFile } from '../../base/files/find-file.ts';
import { attempt } from '../../base/user-error.ts';
import { isWithin } from '../../engine/access-paths.ts';
import { Project } from '../../language/projects/project.ts';
import { enterProject } from '../../language/projects/run-project.ts';
import type { Desk, RunOptions } from '../desk/desk.ts';
import { kindOf } from './file-kinds.ts';

/** Is the project that is open. It stays so, in the navigator and outside it, until `close` is called. */
export class OpenProject {
  private readonly made = new Set<string>();

  /** `isProgramRunning` tells whether a write is a running program's. Its work files are no part of the project. */
  constructor(
    private readonly desk: Desk,
    readonly path: string,
    private readonly isProgramRunning: () => boolean,
  ) {
    desk.workspace.access.onWrite = (written) => this.noteWrite(resolve(written));
  }

  /** Reads the project as its file is now. */
  read(): Project {
    this.addMade();
    return new Project(this.desk.workspace, this.path);
  }

  /** Says how a file is to be run. One of the project's runs in the project's folder, and the main program with its parameters. */
  runOptionsFor(path: string): RunOptions {
    const project = this.read();
    const isMain = project.main === path;
    if (!isMain && !project.paths.includes(path)) return {};
    const args = isMain ? project.parameters : [];
    return { folder: project.folder, args, prepare: (machine) => enterProject(machine, project) };
  }

  close(): void {
    this.addMade();
    this.desk.workspace.access.onWrite = undefined;
  }

  /** Exports, logs and the like do not join, and nor does a file outside the project's folder. */
  private noteWrite(path: string): void {
    const isPart = !['Other files', 'Projects'].includes(kindOf(path).page);
    if (!isPart || !isWithin(resolve(dirname(this.path)), path) || isFile(path) || this.isProgramRunning())
      return;
    this.made.add(path);
    void this.desk.session.idle().then(() => this.addMade());
  }

  /** Adds the files whose writing has ended well. One that does not exist yet may still be on its way. */
  private addMade(): void {
    const { workspace } = this.desk;
    const paths = [...this.made].filter(isFile);
    if (paths.length === 0) return;
    for (const path of paths) this.made.delete(path);
    const error = attempt(() => new Project(workspace, this.path).add(paths));
    if (error) workspace.onWarning(`A new file could not be added to the project. ${error.message}`);
  }
}
