// The one place that decides what a user may do. docs/safety.md describes the three kinds of access.
import { spawn } from 'node:child_process';
import { basename, dirname, extname } from 'node:path';
import { isFile, isFolder, stemOf } from '../base/files/find-file.ts';
import { checkNotInZip } from '../base/files/zip-file.ts';
import { PlacedError, UserError } from '../base/user-error.ts';
import { findTable } from '../data/find-table.ts';
import { openTable, type OpenOptions } from '../data/open-table.ts';
import type { Table } from '../data/table.ts';
import { GuardedFiles, type FilePolicy, type ReadableFiles } from './access-files.ts';
import {
  DATA_FILES,
  hasReservedName,
  INDEX_FILES,
  isTable,
  isWithin,
  linksIn,
  realPathOf,
} from './access-paths.ts';
import { ScratchTables } from './scratch-tables.ts';

/** The kinds of access, each of which allows less than the one before. */
const LEVELS = ['full', 'read-only', 'restricted'] as const;

/** A kind of access. The two that are not full are named after their flags. */
export type AccessLevel = (typeof LEVELS)[number];

/** Each right names the first level that lacks it, and the usual words for refusing it. */
const RIGHTS = {
  changeTables: { lostAt: 'read-only', refusal: 'No table can be changed' },
  createTables: { lostAt: 'read-only', refusal: 'A new table cannot be saved' },
  saveOwnFiles: { lostAt: 'read-only', refusal: 'Nothing can be saved' },
  writeFiles: { lostAt: 'restricted', refusal: 'No file can be written' },
  readAnyFile: { lostAt: 'restricted', refusal: 'Not every file can be read' },
  debugPrograms: { lostAt: 'restricted', refusal: 'No program can be debugged or suspended' },
  readEnvironment: { lostAt: 'restricted', refusal: 'The environment cannot be read' },
  startProcesses: { lostAt: 'restricted', refusal: 'No other program can be started' },
} as const satisfies Record<string, { lostAt: AccessLevel; refusal: string }>;

/** Something that a user may or may not do. "Own files" are views, popups, queries, designs, macros and settings. */
export type Right = keyof typeof RIGHTS;

/** Decides what one user may do. Tables, files, the environment and other programs are reached only through it. */
export class Access implements FilePolicy {
  /** Reads and writes the files that are not opened as tables. */
  readonly files: GuardedFiles = new GuardedFiles(this);
  /** Holds the user's scratch tables, which every kind of access may make and change. */
  readonly scratch = new ScratchTables();
  /** This is told of each file that is about to be written, which the write may still fail to make. */
  onWrite: ((path: string) => void) | undefined;
  /** The real paths that `admit` was given, each with the extensions that it was limited to. */
  private readonly admitted = new Map<string, { place: string; extensions: readonly string[] | undefined }>();

  constructor(private readonly level: AccessLevel = 'full') {}

  allows(right: Right): boolean {
    return LEVELS.indexOf(this.level) < LEVELS.indexOf(RIGHTS[right].lostAt);
  }

  /** Gives the reason why a right is lacking, or undefined if it is not. `refusal` is how the sentence starts. */
  whyNot(right: Right, refusal: string = RIGHTS[right].refusal): string | undefined {
    return this.allows(right) ? undefined : `${refusal}, because of --${this.level}.`;
  }

  /** Throws the reason that `whyNot` gives, if there is one. */
  check(right: Right, refusal?: string): void {
    if (!this.allows(right))
      throw new UserError(this.whyNot(right, refusal), this.level === 'read-only' ? 'readOnly' : undefined);
  }

  /** Throws unless the table or index at this path may be changed. */
  checkChange(path: string): void {
    if (!this.allows('changeTables') && !this.scratch.has(path)) this.check('changeTables');
    checkNotInZip(path);
  }

  /** Throws unless a table may be made at this path. */
  checkNewTable(path: string): void {
    this.check('createTables');
    this.onWrite?.(path);
  }

  /** Gives the same access without the right to change anything. */
  asReadOnly(): Access {
    return this.level === 'full' ? new Access('read-only') : this;
  }

  /**
   * Records a file or folder that whoever started dbfdesk has chosen. A restricted user may read it and all that lies under
   * it, or with `extensions` only files of those kinds.
   */
  admit(path: string, extensions?: readonly string[]): void {
    if (this.level === 'full') return;
    const place = realPathOf(path);
    this.admitted.set(`${place}\0${extensions?.join()}`, { place, extensions });
  }

  /** Opens a table, and admits its folder once that has worked. Without the right to change it, it is not even recovered. */
  openTable(name: string, options: OpenOptions = {}): Table {
    const longNames = this.scratch.longNamesOf(name);
    if (longNames) return openTable(name, { ...options, encoding: undefined, longNames });
    if (this.level === 'full') return openTable(name, options);
    const path = findTable(name);
    const real = realPathOf(path);
    if (!this.mayRead(real) && !isTable(real)) throw this.readRefusal(path);
    const folders = [realPathOf(dirname(path)), dirname(real)];
    if (!this.allows('readAnyFile')) this.checkCompanions(folders, [stemOf(path), stemOf(real)]);
    const table = openTable(path, { ...options, isReadOnly: true });
    // A query library may lie anywhere along the path, where the user has opened no table.
    if (!/\.qdb$/i.test(path) && isTable(real)) for (const folder of folders) this.admit(folder);
    return table;
  }

  /** Gives a variable of the environment. It throws without the right to read one. */
  environmentVariable(name: string): string | undefined {
    this.check('readEnvironment');
    return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
  }

  /** Gives the function that starts another program. It throws without the right to start one. */
  spawner(): typeof spawn {
    this.check('startProcesses');
    return spawn;
  }

  maySee(path: string): boolean {
    if (this.allows('readAnyFile')) return true;
    const real = realPathOf(path);
    return this.mayRead(real) || isFolder(real) || INDEX_FILES.test(real) || isTable(real);
  }

  checkRead(path: string, purpose?: 'index' | 'facts'): void {
    if (this.allows('readAnyFile')) return;
    const real = realPathOf(path);
    if (purpose === 'index' ? INDEX_FILES.test(real) : purpose === 'facts' && this.maySee(real)) return;
    if (!this.mayRead(real)) throw this.readRefusal(path);
  }

  checkWrite(path: string, hasOtherNames = false): void {
    this.check('writeFiles');
    checkNotInZip(path);
    if (this.allows('saveOwnFiles')) return this.onWrite?.(path);
    const real = realPathOf(path);
    if (DATA_FILES.test(path) || DATA_FILES.test(real) || isTable(real)) this.check('changeTables');
    if (hasOtherNames || hasReservedName(path) || this.isReserved(real))
      this.check('saveOwnFiles', `${basename(path)} cannot be changed`);
  }

  /** A file is reserved by its own name, by that of a link to it, or by being in use as settings or as a keymap. */
  private isReserved(real: string): boolean {
    const places = [...this.admitted.values()].flatMap(({ place, extensions }) => (extensions ? [] : place));
    if (hasReservedName(real) || (places.includes(real) && (isFile(real) || !isFolder(real)))) return true;
    return [...new Set([dirname(real), ...places])]
      .flatMap(linksIn)
      .some((link) => hasReservedName(link) && realPathOf(link) === real);
  }

  private mayRead(real: string): boolean {
    if (this.allows('readAnyFile') || this.scratch.has(real)) return true;
    // The environment is a file under /proc, which an admitted root folder would otherwise include.
    if (isWithin('/proc', real)) return false;
    return [...this.admitted.values()].some(
      ({ place, extensions }) =>
        isWithin(place, real) && (extensions?.includes(extname(real).toLowerCase()) ?? true),
    );
  }

  /**
   * A table's memo file, indexes and rules are read without further checks, so none may be a link to a file of another kind
   * elsewhere. The rules of the other tables in its folder are read too, since they may name it as a parent.
   */
  private checkCompanions(folders: readonly string[], stems: readonly string[]): void {
    const isCompanion = (link: string): boolean =>
      /\.rules$/i.test(link) ||
      (hasReservedName(link) && stems.some((stem) => stem.toUpperCase() === stemOf(link).toUpperCase()));
    for (const link of [...new Set(folders)].flatMap(linksIn).filter(isCompanion)) {
      const real = realPathOf(link);
      const isSameKind = extname(real).toLowerCase() === extname(link).toLowerCase();
      if (isSameKind || isTable(real) || folders.some((folder) => isWithin(folder, real))) continue;
      this.checkRead(link);
    }
  }

  private readRefusal(path: string): UserError {
    const reason = this.whyNot('readAnyFile', `${path} cannot be read`);
    return new PlacedError(`${reason} Only files in the folders of the open tables can.`);
  }
}

/**
 * Reads the files that the user of a session cannot choose: those named on the command line, and the fixed ones in the
 * user's own folder. Never give it a name that was typed on a screen, or that a program, macro or view holds.
 */
export const STARTUP_FILES: ReadableFiles = new Access('read-only').files;
