// These functions work on the names of files. Paths in old tables are DOS paths, so both kinds of slash divide them.
import { resolve, win32 } from 'node:path';
import { findFile } from '../../base/files/find-file.ts';
import { overload, overloadAt, TYPED_ONLY, type Overload } from '../overload.ts';
import { functionTable, type ProgramScope } from './entry.ts';

/** Splits a path into its parts. One that ends in a slash names a folder, and has no file name. */
function partsOf(path: string): ReturnType<typeof win32.parse> {
  if (!/[\\/]$/.test(path.trim())) return win32.parse(path.trim());
  return { ...win32.parse(`${path.trim()}file`), base: '', name: '', ext: '' };
}

function pathPart(pick: (parts: ReturnType<typeof win32.parse>) => string): Overload[] {
  return [overload('C -> C', (path) => pick(partsOf(path)))];
}

function fullPath({ scope }: { readonly scope: ProgramScope }): (path: string) => string {
  return (path) => resolve(scope.defaultFolder?.() ?? '.', path.trim());
}

function exists(path: string): boolean {
  return findFile(path.trim().replaceAll('\\', '/')) !== undefined;
}

/** Adds a slash to the end of a path. A path that is written with forward slashes keeps to them. */
function withEndingSlash(given: string): string {
  const path = given.trim();
  if (path === '' || /[\\/]$/.test(path)) return path;
  return path + (path.includes('/') && !path.includes('\\') ? '/' : '\\');
}

function withExtension(given: string, extension: string): string {
  const [path, bare] = [given.trim(), extension.trim().replace(/^\./, '')];
  const stem = path.slice(0, path.length - partsOf(path).ext.length);
  return stem === '' || bare === '' ? stem : `${stem}.${bare}`;
}

/** The functions for files and their paths. */
export const PATHS = functionTable({
  'FILE(path, [flags])': {
    help: 'Whether a file exists, in any letter case',
    example: ['FILE(DBF())', '.T.'],
    overloads: [overload('C -> L', exists), overload('C N -> L', exists, TYPED_ONLY)],
  },
  'FULLPATH(path)': {
    help: 'A path from the top of the disk. In a program it starts from the folder of SET DEFAULT',
    example: ['FULLPATH(".") == CURDIR()', '.T.'],
    overloads: [overloadAt('C -> C', fullPath)],
  },
  'CURDIR()': {
    help: 'The current folder',
    example: ['EMPTY(CURDIR())', '.F.'],
    overloads: [overload('-> C', () => process.cwd())],
  },
  'JUSTFNAME(path)': {
    help: "A path's file name",
    example: ['JUSTFNAME("C:\\APP\\T.DBF")', '"T.DBF"'],
    overloads: pathPart(({ base }) => base),
  },
  'JUSTSTEM(path)': {
    help: "A path's file name without its extension",
    example: ['JUSTSTEM("C:\\APP\\T.DBF")', '"T"'],
    overloads: pathPart(({ name }) => name),
  },
  'JUSTEXT(path)': {
    help: "A path's extension",
    example: ['JUSTEXT("C:\\APP\\T.DBF")', '"DBF"'],
    overloads: pathPart(({ ext }) => ext.slice(1)),
  },
  'JUSTPATH(path)': {
    help: "A path's folder",
    example: ['JUSTPATH("C:\\APP\\T.DBF")', '"C:\\APP"'],
    overloads: pathPart(({ dir }) => dir),
  },
  'JUSTDRIVE(path)': {
    help: "A path's drive",
    example: ['JUSTDRIVE("C:\\APP\\T.DBF")', '"C:"'],
    isOverridable: true,
    overloads: pathPart(({ root }) => /^[A-Z]:/i.exec(root)?.[0] ?? ''),
  },
  'ADDBS(path)': {
    help: "A folder's path with a slash at its end",
    example: ['ADDBS("C:\\APP")', '"C:\\APP\\"'],
    isOverridable: true,
    overloads: [overload('C -> C', withEndingSlash)],
  },
  'FORCEEXT(path, extension)': {
    help: 'A path with another extension',
    example: ['FORCEEXT("T.DBF", "CDX")', '"T.CDX"'],
    isOverridable: true,
    overloads: [overload('C C -> C', withExtension)],
  },
  'DEFAULTEXT(path, extension)': {
    help: 'A path with this extension, if it has none',
    example: ['DEFAULTEXT("T", "DBF")', '"T.DBF"'],
    isOverridable: true,
    overloads: [
      overload('C C -> C', (path, extension) =>
        partsOf(path).ext ? path.trim() : withExtension(path, extension),
      ),
    ],
  },
  'FORCEPATH(path, folder)': {
    help: 'The same file name in another folder',
    example: ['FORCEPATH("C:\\APP\\T.DBF", "D:\\OLD")', '"D:\\OLD\\T.DBF"'],
    isOverridable: true,
    overloads: [overload('C C -> C', (path, folder) => withEndingSlash(folder) + partsOf(path).base)],
  },
});
