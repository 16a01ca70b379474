// This file decides where each file of a project lies in its build.
import { basename, dirname, isAbsolute, join, relative } from 'node:path';
import { UserError } from '../../base/user-error.ts';
import { EditableText } from '../../data/editable-text.ts';
import { isWithin } from '../../engine/access-paths.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { ApplicationIni } from '../application/application-ini.ts';
import type { ProjectCheck } from './check-project.ts';
import { isFullName, type Project } from './project.ts';

/** Gives each file its name in the build, and sees to it that no two get the same. */
export class Layout {
  /** This is the path of the project's own folder within the build. */
  readonly home: string;
  private readonly root: string;
  private readonly aliases: ReadonlyMap<string, string>;
  private readonly nameOfPath = new Map<string, string>();
  private readonly pathOfName = new Map<string, string>();

  /** A file that is reached as ..\lib\x.prg must keep that place, so the build starts at the folder that holds them all. */
  constructor({ folder, members }: Project, { needed, aliases }: ProjectCheck) {
    this.aliases = aliases;
    const near = members.flatMap(({ name, path }) => (path && !isFullName(name) ? path : []));
    // A source alias of a folder above the project's reaches the project's own files too.
    const above = [...aliases.values()].filter((one) => isWithin(one, folder));
    let root = folder;
    for (const path of [...near, ...needed, ...above]) while (!isWithin(root, path)) root = dirname(root);
    [this.root, this.home] = [root, relative(root, folder)];
  }

  get names(): string[] {
    return [...this.nameOfPath.values()];
  }

  has(path: string): boolean {
    return this.nameOfPath.has(path);
  }

  /** Gives the name of a file that is copied. One from no known folder goes beside the project, where programs find it. */
  place(path: string): string {
    const name = this.keptPlace(path) ?? join(this.home, basename(path));
    return this.nameOfPath.get(path) ?? this.take(name, path);
  }

  /** Gives the name in the build of a source alias's folder, if any of the files that are copied lies in that folder. */
  placeOfAlias(alias: string): string | undefined {
    const folder = this.aliases.get(alias.toUpperCase());
    const isCopied = (path: string): boolean => isAbsolute(path) && isWithin(folder!, path);
    return folder !== undefined && [...this.nameOfPath.keys()].some(isCopied)
      ? this.keptPlace(folder)
      : undefined;
  }

  /** Takes a name for `what`, which is a path or the description of a file that the build writes. */
  take(name: string, what: string): string {
    const other = this.pathOfName.get(name.toUpperCase());
    if (other) throw new UserError(`${other} and ${what} would both be ${name} in the build. Rename one.`);
    this.pathOfName.set(name.toUpperCase(), what);
    this.nameOfPath.set(what, name);
    return name;
  }

  /** Gives the alias, with its folder, that holds a path. Of several it gives the outermost, so that the others stay inside it. */
  private aliasHolding(path: string): [string, string] | undefined {
    return [...this.aliases]
      .filter(([, folder]) => isWithin(folder, path))
      .sort(([, a], [, b]) => a.length - b.length)[0];
  }

  /** A path outside the build's root keeps its place within its source alias, which becomes a folder beside the project. */
  private keptPlace(path: string): string | undefined {
    if (isWithin(this.root, path)) return relative(this.root, path);
    const [alias, folder] = this.aliasHolding(path) ?? [];
    return (
      alias && join(this.home, alias.toLowerCase().replace(/[^\p{L}\p{N}-]/gu, '_'), relative(folder!, path))
    );
  }
}

/**
 * Gives the bytes of the application's INI file with its source aliases led to the build's own copies. Otherwise a build
 * would go on using the project's sources and tables. It gives undefined if no line needs a change.
 */
export function iniOfBuild(
  { access, options }: Workspace,
  path: string,
  main: string,
  layout: Layout,
): Buffer | undefined {
  const changes = new ApplicationIni(access, path, options.encoding)
    .entries('SourcePath')
    .flatMap(({ name, value, line }) => {
      const place = layout.placeOfAlias(name);
      const wanted = place === undefined ? value : relative(dirname(layout.place(main)), place) || '.';
      return wanted === value ? [] : [[line, `${name}=${wanted}`] as const];
    });
  if (changes.length === 0) return undefined;
  const [text, changed] = [
    new EditableText(access.files.readTextBytes(path), options.encoding, path),
    new Map(changes),
  ];
  return text.bytesOf(text.lines.map((line, index) => changed.get(index + 1) ?? line));
}
