// DOS programs write file names in any letter case, and with backslashes and drive letters.
import { basename, dirname, extname, isAbsolute, join, resolve } from 'node:path';
import { composed } from '../../base/accents.ts';
import { findFile, isFile, isFolder, stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { GuardedFiles } from '../../engine/access-files.ts';
import { isLike } from '../../query/values/text.ts';
import type { Workspace } from '../../workspace/workspace.ts';

/** Adds an extension to a name that has none. A name that ends in a point asks for no extension. */
export function withExtension(name: string, extension: string): string {
  return extname(name) === '' ? name + extension : name.replace(/\.$/, '');
}

/** Turns the file names in a program into paths, and searches the program's folders for them. */
export class Folders {
  /** The folder that SET DEFAULT named. */
  current: string;
  /** The folders that are searched last, such as that of the first program. */
  readonly besides: string[] = [];

  constructor(
    private readonly workspace: Workspace,
    readonly home: string,
  ) {
    this.current = home;
  }

  /** Reads and writes files as the user's access allows. */
  get files(): GuardedFiles {
    return this.workspace.access.files;
  }

  /** Gives the path that a name has, or would have if the file were made. */
  pathOf(name: string, folder = this.current): string {
    // dBASE's source aliases, as in :Forms:base.cfm, name folders that only its own settings know.
    const written = name
      .trim()
      .replace(/^:[^:]+:/, '')
      .replaceAll('\\', '/');
    const [, drive, rest = written] = /^([a-z]):(.*)$/i.exec(written) ?? [];
    const parts = rest.split('/').filter(Boolean);
    if (drive === undefined && !/^\s*\\/.test(name))
      return parts.reduce(this.inAnyCase, isAbsolute(rest) ? '/' : folder);
    const linked = this.inAnyCase(this.home, drive ?? 'C');
    if (isFolder(linked)) return parts.reduce(this.inAnyCase, linked);
    if (/[^c]/i.test(drive ?? ''))
      throw new UserError(
        `There is no drive ${drive}: here. Make a folder or a link named ${drive} in ${resolve(this.home)}.`,
      );
    return rest.startsWith('/') ? this.fromRoot(parts) : parts.reduce(this.inAnyCase, folder);
  }

  find(name: string, extensions: readonly string[], more: readonly string[] = []): string | undefined {
    const names =
      extname(name.trim()) === ''
        ? [...extensions, ''].map((one) => name.trim() + one)
        : [name.replace(/\.$/, '')];
    for (const folder of new Set([this.current, ...more, ...this.workspace.settings.path, ...this.besides])) {
      const found = names.map((one) => findFile(this.pathOf(one, folder))).find(Boolean);
      if (found) return found;
    }
    return undefined;
  }

  /** Lists the paths of the files that fit a pattern such as DATA\*.DBF, in any letter case. */
  fitting(pattern: string, withFolders = false): string[] {
    const path = this.pathOf(pattern);
    const wanted = basename(path)
      .toUpperCase()
      .replace(/^\*\.\*$/, '*');
    return this.files
      .namesIn(dirname(path))
      .filter((name) => isLike(composed(wanted), composed(name).toUpperCase()))
      .map((name) => join(dirname(path), name))
      .filter((one) => isFile(one) || (withFolders && isFolder(one)))
      .sort();
  }

  /** Finds a file, or throws an error in which `kind` says what sort of file is missing. */
  existing(name: string, extensions: readonly string[], kind: string, more?: readonly string[]): string {
    const path = this.find(name, extensions, more);
    if (path) return path;
    const others = this.files
      .namesIn(this.current)
      .filter((one) => extensions.includes(extname(one).toLowerCase()));
    throw new UserError(
      `There is no ${kind} ${excerpt(name.trim())}.${suggestion(stemOf(name), others.map(stemOf), 'Check the name and the folder.')}`,
    );
  }

  private readonly inAnyCase = (folder: string, name: string): string => {
    const path = join(folder, name);
    if (isFile(path) || isFolder(path)) return path;
    const wanted = composed(name).toUpperCase();
    return join(
      folder,
      this.files.namesIn(folder).find((one) => composed(one).toUpperCase() === wanted) ?? name,
    );
  };

  /** C:\SHOP\DATA is looked for from the starting folder, which stands for C:\SHOP if it is named so. */
  private fromRoot(parts: readonly string[]): string {
    const names = resolve(this.home).toUpperCase().split('/');
    const at = names.lastIndexOf(parts[0]?.toUpperCase() ?? '/');
    return parts.reduce(
      this.inAnyCase,
      at < 0 ? this.home : join(this.home, '../'.repeat(names.length - at)),
    );
  }
}
