// DOS programs write file names in any letter case, and with backslashes and drive letters.
import { basename, dirname, extname, isAbsolute, join, relative, resolve } from 'node:path';
import { composed } from '../../base/accents.ts';
import { findFile, isFile, isFolder, stemOf } from '../../base/files/find-file.ts';
import { attempt, UserError } from '../../base/user-error.ts';
import { excerpt, suggestion } from '../../base/wording.ts';
import type { GuardedFiles } from '../../engine/access-files.ts';
import { isLike } from '../../query/values/text.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import type { ProgramDialect } from '../dialects/program-dialect.ts';

/** Matches a name that starts with a source alias, and gives the alias and the rest. */
const ALIASED = /^:([^:]+):\\?(.*)$/s;

/** Takes the source alias, if there is one, off the front of a file's name. */
export function withoutAlias(name: string): string {
  return ALIASED.exec(name.trim())?.[2] ?? name;
}

/** Adds an extension to a name that has none. A name that ends in a point asks for no extension. */
export function withExtension(name: string, extension: string): string {
  return extname(name) === '' ? name + extension : name.replace(/\.$/, '');
}

/** Tells whether a file's name is one by which DOS knew a printer. */
export function isPrinterName(name: string): boolean {
  return /^(PRN|LPT\d|COM\d)(:|\.\w*)?$/i.test(name.trim());
}

/** Cuts each part of a path to the eight letters, and the extension of three, that DOS kept. */
function cutForDos(name: string): string {
  return name.replace(
    /([^\\/:.]+)(\.[^\\/:.]*)?/g,
    (_, stem: string, extension: string = '') => stem.slice(0, 8) + extension.slice(0, 4),
  );
}

/** Gives the name that DOS gave to a file: cut short, and with bare capitals for the letters that had no accented one. */
export function dosName(name: string): string {
  return cutForDos(name)
    .toUpperCase()
    .replace(/[ÁÀÂÈÊËÍÌÎÏÓÒÔÚÙÛ]/g, (letter) => letter.normalize('NFD').charAt(0));
}

/** Turns the file names in a program into paths, and searches the program's folders for them. */
export class Folders {
  /** The folder that SET DEFAULT named. */
  current: string;
  /** The folders that are searched last, such as that of the first program. */
  readonly besides: string[] = [];
  /** The folders that an application's INI file names under [ObjectPath], which are searched after all others. */
  objectPath: readonly string[] = [];
  /** The folder of each source alias, by the alias in upper case. */
  readonly aliases = new Map<string, string>();

  /** The long names that this program has used, by their folder and their form in DOS. */
  private readonly longNames = new Map<string, string>();

  constructor(
    private readonly workspace: Workspace,
    readonly home: string,
    private readonly dialect: ProgramDialect,
  ) {
    this.current = home;
  }

  /** Reads and writes files as the user's access allows. */
  get files(): GuardedFiles {
    return this.workspace.access.files;
  }

  /** The current folder as DOS would name it, with the letter of the drive that holds it. */
  get dosPath(): string {
    const path = resolve(this.current);
    const [drive = 'C', root = '/'] = this.driveHolding(path) ?? [];
    return `${drive}:\\${relative(root, path).replaceAll('/', '\\')}`;
  }

  /** The current folder as CURDIR() gives it. */
  get currentText(): string {
    const { folderText } = this.dialect;
    if (folderText === 'system') return resolve(this.current);
    return folderText === 'bare' ? this.dosPath.slice(3) : this.dosPath.slice(2).replace(/\\?$/, '\\');
  }

  /**
   * Gives a file's path as DBF() and its kin report it. Unless `isFull`, the folder is left out and DOS's drive stays, but
   * only if the file is found by that name, since programs open it again by what they were told.
   */
  reportedPath(path: string, isFull: boolean): string {
    const whole = resolve(path);
    if (isFull) return whole;
    const short = (this.dialect.folderText === 'system' ? '' : this.dosPath.slice(0, 2)) + basename(path);
    const found = attempt(() => this.find(short, []));
    return typeof found === 'string' && resolve(found) === whole ? short : whole;
  }

  /** Makes a folder the current one, or throws if it does not exist. */
  changeTo(name: string): void {
    const path = this.pathOf(name);
    if (!isFolder(path))
      throw new UserError(`The folder ${name} does not exist; it would be ${resolve(path)}.`, 'noFile');
    this.current = path;
  }

  /** Gives the path that a name has, or would have if the file were made. */
  pathOf(name: string, folder = this.current): string {
    const [, alias, plain = name.trim()] = ALIASED.exec(name.trim()) ?? [];
    // An alias that is not known here, as in :Forms:base.cfm, is passed over.
    if (alias !== undefined) return this.pathOf(plain, this.aliases.get(alias.toUpperCase()) ?? folder);
    const written = plain.replaceAll('\\', '/');
    const [, drive, rest = written] = /^([a-z]):(.*)$/i.exec(written) ?? [];
    const parts = rest.split('/').filter(Boolean);
    if (drive === undefined && !/^\s*\\/.test(name))
      return parts.reduce(this.inAnyCase, isAbsolute(rest) ? '/' : folder);
    const [present, root] = this.driveHolding(resolve(folder)) ?? [];
    const letter = drive?.toUpperCase() ?? present ?? 'C';
    const mapped = letter === present ? root : this.drives.get(letter);
    if (mapped !== undefined)
      return parts.reduce(this.inAnyCase, letter === present && !rest.startsWith('/') ? folder : mapped);
    const linked = this.inAnyCase(this.home, drive ?? 'C');
    if (isFolder(linked)) return parts.reduce(this.inAnyCase, linked);
    if (/[^c]/i.test(drive ?? ''))
      throw new UserError(
        `There is no drive ${drive}: here. Make a folder or a link named ${drive} in ${resolve(this.home)}, or give --setting drives=${letter}=FOLDER.`,
      );
    return rest.startsWith('/') ? this.fromRoot(parts) : parts.reduce(this.inAnyCase, folder);
  }

  /**
   * Gives the path of a file that is to be replaced or erased, and warns if a long name has led to a table with a short
   * one. A name such as CUSTOMER_OLD is kept whole, since it is more likely meant for a copy of CUSTOMER.
   */
  pathToChange(name: string): string {
    const path = this.pathOf(name);
    const [typed, found] = [name.trim().replace(/^.*[\\/:]|\.$/g, ''), basename(path)];
    if (composed(typed).length <= composed(found).length) return path;
    const isCopy = /^[^.]{8}[_-]/.test(typed);
    if (isCopy)
      this.workspace.warn(`${found} was left alone, although DOS would have taken ${typed} to mean it.`);
    else if (/\.dbf$/i.test(found))
      this.workspace.warn(`${typed} was taken to mean ${found}, as DOS kept eight letters of a name.`);
    return isCopy ? join(dirname(path), typed) : path;
  }

  /** Looks for a file with each of the extensions, in the current folder, in `more`, and along the path. */
  find(name: string, extensions: readonly string[], more: readonly string[] = []): string | undefined {
    const names =
      extname(name.trim()) === ''
        ? [...extensions, ''].map((one) => name.trim() + one)
        : [name.replace(/\.$/, '')];
    const places = [
      this.current,
      ...more,
      ...this.workspace.settings.path,
      ...this.besides,
      ...this.objectPath,
    ];
    for (const folder of new Set(places)) {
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
    const patterns =
      this.dialect.cutsFileNames && /^[^*?.]{9,}\..*[*?]/.test(wanted)
        ? [wanted, cutForDos(wanted)]
        : [wanted];
    return this.files
      .namesIn(dirname(path))
      .filter((name) => patterns.some((one) => isLike(composed(one), composed(name).toUpperCase())))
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
      kind === 'table' ? 'noTable' : kind === 'index' ? 'noIndex' : 'noFile',
    ).about(name.trim());
  }

  private get drives(): Map<string, string> {
    return new Map(this.workspace.settings.drives.map((one) => [one.charAt(0), resolve(one.slice(2))]));
  }

  /** Gives the letter and the folder of the innermost mapped drive that a path lies in. */
  private driveHolding(path: string): [string, string] | undefined {
    return [...this.drives]
      .filter(([, root]) => `${path}/`.startsWith(join(root, '/')))
      .sort(([, a], [, b]) => b.length - a.length)[0];
  }

  /** Finds one part of a path in any letter case. In DOS, a long name and its cut form mean the same file. */
  private readonly inAnyCase = (folder: string, name: string): string => {
    const found = this.asSpelt(folder, name);
    if (found !== undefined || !this.dialect.cutsFileNames) return found ?? join(folder, name);
    const short = dosName(name);
    const key = resolve(folder, short);
    const isLong = cutForDos(name) !== name;
    // Only a long name of the program's own stands for a short one, since CUSTOMER_OLD.DBF is surely somebody's copy.
    const others = isLong || /[^ -~]/.test(name) ? [cutForDos(name), short] : [];
    const known = this.longNames.get(key);
    const isKnownThere = known !== undefined && this.asSpelt(folder, known) !== undefined;
    if (isLong && !isKnownThere) this.longNames.set(key, name);
    if (!isLong && isKnownThere) others.push(known);
    return others.map((one) => this.asSpelt(folder, one)).find(Boolean) ?? join(folder, name);
  };

  private asSpelt(folder: string, name: string): string | undefined {
    const path = join(folder, name);
    if (isFile(path) || isFolder(path)) return path;
    const wanted = composed(name).toUpperCase();
    const found = this.files.namesIn(folder).find((one) => composed(one).toUpperCase() === wanted);
    return found && join(folder, found);
  }

  /** C:\SHOP\DATA is looked for from the starting folder, which stands for C:\SHOP if it is named so. */
  private fromRoot(parts: readonly string[]): string {
    const names = resolve(this.home).toUpperCase().split('/');
    // A path that CURDIR() gave starts at the system's own root.
    if (parts.length > 1 && parts.slice(0, 2).every((part, index) => part.toUpperCase() === names[index + 1]))
      return parts.reduce(this.inAnyCase, '/');
    const at = names.lastIndexOf(parts[0]?.toUpperCase() ?? '/');
    return parts.reduce(
      this.inAnyCase,
      at < 0 ? this.home : join(this.home, '../'.repeat(names.length - at)),
    );
  }
}
