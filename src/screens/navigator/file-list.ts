// This file holds what the navigator lists, and the cursor's place in it.
import { join, resolve } from 'node:path';
import { isFile } from '../../base/files/find-file.ts';
import { ifPossible } from '../../base/user-error.ts';
import type { GuardedFiles } from '../../engine/access-files.ts';
import { isProjectText } from '../../language/projects/project-file.ts';
import type { Project } from '../../language/projects/project.ts';
import type { Places } from '../../widgets/layer.ts';
import { PAGE_MARK } from '../../widgets/list-popup.ts';
import { Scroller } from '../../widgets/scroller.ts';
import { kindOf, OTHER_KIND, PAGES, PROJECT_KIND, type FileKind, type PageName } from './file-kinds.ts';

/** Is a file in the navigator. `path` is absolute, and is undefined for a project's file that is missing. */
export interface FileRow {
  readonly name: string;
  readonly path: string | undefined;
  readonly kind: FileKind;
  readonly isMain?: boolean;
}

/** These entries stand above the files of a page. Only a project has Add. */
export type Command = 'Look in...' | 'New...' | 'Add...';

/** Is one line of a page. */
export type Row = FileRow | Command;

/** Lists the files of a folder. A map's .prj file is no project, and so counts among the other files. */
export function filesIn(files: GuardedFiles, folder: string): FileRow[] {
  return files.namesIn(folder).flatMap((name) => {
    const path = resolve(join(folder, name));
    if (name.startsWith('.') || !isFile(path)) return [];
    const isForeign = kindOf(name) === PROJECT_KIND && !ifPossible(() => isProjectText(files.readText(path)));
    return { name, path, kind: isForeign ? OTHER_KIND : kindOf(name) };
  });
}

/** Lists the files of a project, by their names. */
export function filesOf(project: Project): FileRow[] {
  const { main } = project;
  return project.members
    .map(({ name, path }) => ({
      name,
      path,
      kind: kindOf(name),
      isMain: path !== undefined && path === main,
    }))
    .sort((a, b) => (a.name.toUpperCase() < b.name.toUpperCase() ? -1 : 1));
}

/** Holds the pages of files, and the cursor. */
export class FileList {
  readonly scroller = new Scroller(() => this.rows.length);
  page: PageName = PAGES[0];
  files: readonly FileRow[] = [];
  private commands: readonly Command[] = [];
  private pages = new Map<PageName, readonly Row[]>();

  get rows(): readonly Row[] {
    return this.pages.get(this.page) ?? [];
  }

  get row(): Row | undefined {
    return this.rows[this.scroller.index];
  }

  /** This is the file under the cursor, if it is on one. */
  get file(): FileRow | undefined {
    return typeof this.row === 'object' ? this.row : undefined;
  }

  countOn(page: PageName): number {
    return (this.pages.get(page)?.length ?? 0) - this.commands.length;
  }

  /** Takes new files. The cursor stays on its file if that is still there. */
  fill(files: readonly FileRow[], commands: readonly Command[]): void {
    const name = this.file?.name;
    // A folder's first page leaves out memo files, indexes and the like. A project lists no file without a reason.
    const isOn = ({ kind }: FileRow, page: PageName): boolean =>
      page === PAGES[0] ? kind !== OTHER_KIND || commands.includes('Add...') : kind.page === page;
    [this.files, this.commands] = [files, commands];
    this.pages = new Map(
      PAGES.map((page) => [page, [...commands, ...files.filter((file) => isOn(file, page))]]),
    );
    const index = this.rows.findIndex((row) => typeof row === 'object' && row.name === name);
    this.scroller.moveTo(index < 0 ? this.scroller.index : index);
  }

  /** Shows a page, with the cursor on its first file, or on New if it has none. */
  turnTo(page: PageName): void {
    this.page = page;
    this.scroller.moveTo(this.commands.length);
  }

  turnBy(step: number): void {
    this.turnTo(PAGES.at((PAGES.indexOf(this.page) + step) % PAGES.length)!);
  }

  /** Puts the cursor on a file, and turns to the file's own page if this one lacks it. */
  goTo(file: FileRow): void {
    if (!this.rows.includes(file)) this.page = file.kind.page;
    this.scroller.moveTo(this.rows.indexOf(file));
  }

  /** A macro names a file by its name alone, on any page. An entry such as New is named with its page. */
  places(): Places {
    const { files, commands, file, row, page } = this;
    const entries = PAGES.flatMap((on) => commands.map((command) => ({ on, command })));
    const entry = entries.findIndex(({ on, command }) => on === page && command === row);
    return {
      names: [
        ...files.map(({ name }) => name),
        ...entries.map(({ on, command }) => on + PAGE_MARK + command),
      ],
      index: file ? files.indexOf(file) : files.length + entry,
      moveTo: (index) => {
        if (index < files.length) return this.goTo(files[index]!);
        const { on, command } = entries[index - files.length]!;
        this.page = on;
        this.scroller.moveTo(commands.indexOf(command));
      },
    };
  }
}
