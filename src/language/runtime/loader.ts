import { basename, dirname, join } from 'node:path';
import type { ProgramDialect } from '../dialects/program-dialect.ts';
import { classLibraryFolder } from '../files/class-library.ts';
import { withoutAlias, type Folders } from '../files/folders.ts';
import type { ProgramFile, Routine } from '../source/program-file.ts';
import type { Sources } from '../source/sources.ts';
import type { CallStack } from './call-stack.ts';
import type { SiblingSources } from './sibling-sources.ts';

/** The extensions that are tried, in this order, for a file of source that is named without one. */
export const PROGRAM_EXTENSIONS = ['.prg', '.wfm', '.mnu', '.cc', '.cfm', '.dmd'];

/** The extensions of compiled programs, each with that of the source that runs in its place. */
const SOURCES_OF_COMPILED: Readonly<Record<string, string>> = {
  '.fxp': '.prg', '.fox': '.prg', '.dbo': '.prg', '.spx': '.spr', '.mpx': '.mpr', '.qpx': '.qpr', '.fmo': '.fmt', '.prx': '.fmt',
}; // prettier-ignore

/** Gives the name of the source of a compiled program. Any other name comes back as it is. */
export function sourceName(name: string): string {
  return name.replace(/\.\w+$/, (extension) => SOURCES_OF_COMPILED[extension.toLowerCase()] ?? extension);
}

/** Finds the file of the class library that has this name, whatever alias stands before it. */
export function libraryFile(
  folders: Folders,
  name: string,
  extensions: readonly string[],
): string | undefined {
  return folders.find(join(classLibraryFolder(), withoutAlias(name)), extensions);
}

/** Finds files of source and the routines in them, as seen from the running routine. */
export class Loader {
  /** The files that SET PROCEDURE named. Change them with `setLibraries`. */
  libraries: readonly ProgramFile[] = [];
  /** The files whose procedures have been closed or replaced. Their classes can still be used. */
  private closed: readonly ProgramFile[] = [];
  /** The files that an application's INI file lists under [CustomClasses], which are never closed. */
  private customClasses: readonly ProgramFile[] = [];

  /** `onLibrariesChanged` is called when a function's name may have come to mean another routine. */
  constructor(
    readonly sources: Sources,
    private readonly siblings: SiblingSources,
    private readonly folders: Folders,
    private readonly calls: CallStack,
    private readonly dialect: ProgramDialect,
    private readonly onLibrariesChanged: () => void,
  ) {}

  /** The files in which classes are looked for: those that routines come from, and then the libraries that were closed. */
  get loadedFiles(): ProgramFile[] {
    return [...new Set([...this.routineFiles, ...this.closed])];
  }

  /** The files in which routines are looked for: the running file, the libraries, the callers' files and the custom classes. */
  private get routineFiles(): ProgramFile[] {
    const { file, frame } = this.calls;
    const callers = frame.chain.map(({ routine }) => routine.file);
    return [...new Set([file, ...this.libraries, ...callers, ...this.customClasses])];
  }

  /** The files that were loaded at the start of the application. */
  get customClassFiles(): readonly ProgramFile[] {
    return this.customClasses;
  }

  addCustomClasses(file: ProgramFile): void {
    this.customClasses = [...this.customClasses.filter(({ path }) => path !== file.path), file];
    this.onLibrariesChanged();
  }

  /** Loads procedure files. Unless `isAdditive`, they take the place of the others' procedures, but not of their classes. */
  openLibraries(files: readonly ProgramFile[], isAdditive: boolean): void {
    const isOther = ({ path }: ProgramFile): boolean => !files.some((file) => file.path === path);
    this.setLibraries([...files, ...(isAdditive ? this.libraries.filter(isOther) : [])]);
  }

  /** Forgets the procedures of the files that `isClosed` picks, but not their classes. */
  closeLibraries(isClosed: (file: ProgramFile) => boolean): void {
    this.setLibraries(this.libraries.filter((file) => !isClosed(file)));
  }

  setLibraries(files: readonly ProgramFile[]): void {
    const isSame =
      files.length === this.libraries.length && files.every((file) => this.libraries.includes(file));
    const withClasses = this.libraries.filter(({ classes }) => classes.size > 0);
    this.closed = [...withClasses, ...this.closed].filter(
      ({ path }) => !files.some((file) => file.path === path),
    );
    this.libraries = files;
    if (!isSame) this.onLibrariesChanged();
  }

  /** Finds a procedure or function by its name in upper case: in the loaded files, and then as the dialect links. */
  findRoutine(name: string): Routine | undefined {
    return this.loadedRoutine(name) ?? (this.dialect.linksFunctions ? this.linkedRoutine(name) : undefined);
  }

  /** Finds a routine in the sources beside the running file and beside the first program. */
  linkedRoutine(name: string): Routine | undefined {
    const { file, frame } = this.calls;
    const first = frame.chain.at(-1)?.routine.file ?? file;
    const places = [file, first].flatMap(({ path }) => (path === undefined ? [] : dirname(path)));
    return this.siblings.find(name, [...new Set(places)], first);
  }

  private loadedRoutine(name: string): Routine | undefined {
    return (
      this.calls.file.routines.get(name) ??
      this.routineFiles
        .find(({ routines }) => routines.has(name) && !routines.get(name)!.isStatic)
        ?.routines.get(name) ??
      this.routineStartingAs(name)
    );
  }

  /** Finds a routine whose name is the same in the letters that count. */
  private routineStartingAs(name: string): Routine | undefined {
    const { nameLength } = this.dialect;
    if (name.length < nameLength) return undefined;
    const isSame = (other: string): boolean => other.slice(0, nameLength) === name.slice(0, nameLength);
    return this.routineFiles.flatMap(({ routines }) => [...routines]).find(([other]) => isSame(other))?.[1];
  }

  /** Gives the loaded procedure of this name, the program in the file of this name, or else a routine of a sibling source. */
  routineNamed(name: string): Routine {
    return (
      this.loadedRoutine(name.toUpperCase()) ??
      (this.folders.find(name, ['.prg']) ? undefined : this.linkedRoutine(name.toUpperCase())) ??
      this.entryOf(this.load(name))
    );
  }

  /** Gives the routine at which a file starts. */
  entryOf(file: ProgramFile): Routine {
    const { entry, routines, parts } = file;
    return this.dialect.startsAtFirstRoutine && entry === routines.get('MAIN') && file.main.name !== 'MAIN'
      ? parts[1]!
      : entry;
  }

  /** Reads a file of source, which may also lie beside the running one. :dbfdesk:NAME always names a file of the class library. */
  load(written: string, extensions: readonly string[] = ['.prg'], kind = 'program'): ProgramFile {
    const name = sourceName(written);
    const { folders, sources, calls } = this;
    const shipped = /^:dbfdesk:(.*)/i.exec(name)?.[1];
    if (shipped)
      return sources.read(folders.existing(join(classLibraryFolder(), shipped), extensions, 'program'));
    const beside = calls.file.path === undefined ? [] : [dirname(calls.file.path)];
    const path =
      folders.find(name, extensions, beside) ??
      (folders.aliases.size > 0 ? libraryFile(folders, name, extensions) : undefined) ??
      folders.existing(name, extensions, kind, [classLibraryFolder()]);
    return sources.read(this.isIniClassForWindows(path) ? join(classLibraryFolder(), 'ini.cc') : path);
  }

  /** Applications bring a copy of INI.CC that calls Windows, and so cannot run here. The class library's stands in for it. */
  private isIniClassForWindows(path: string): boolean {
    return (
      basename(path).toLowerCase() === 'ini.cc' &&
      /^[ \t]*extern\s[^]{0,200}?PrivateProfile/im.test(this.sources.textOf(path).text)
    );
  }
}
