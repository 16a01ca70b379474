// Old programs call on DOS to change folder and to copy, delete and rename files. These commands do that with no shell.
import { basename, dirname, extname } from 'node:path';
import { isFolder, stemOf } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { isPrinterName } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import type { Steps } from '../steps.ts';
import { copyFile, printFile, removeFile, renameFile } from './files.ts';

interface DosCommand {
  /** The least and the most number of names that follow the command. */
  readonly counts: readonly [number, number];
  /** Throws if the command is sure to be refused, whatever files there are. */
  readonly check?: (...names: string[]) => void;
  readonly run: (machine: Machine, ...names: string[]) => void | Steps;
}

/** As in DOS, a name that fits no file does not stop the program. It is noted among the warnings. */
function sourcesOf({ folders, workspace }: Machine, pattern: string): string[] {
  const paths = folders.fitting(isFolder(folders.pathOf(pattern)) ? `${pattern}\\*.*` : pattern);
  if (paths.length === 0) workspace.warn(`RUN found no file ${excerpt(pattern)}, and the program went on.`);
  return paths;
}

/** Gives the name that a file takes under a pattern such as *.BAK, where * and ? keep the file's own letters. */
function nameByPattern(path: string, pattern: string): string {
  const filled = (own: string, part: string): string =>
    part.replace(/\*.*|\?/g, (sign, at: number) => (sign === '?' ? own.charAt(at) : own.slice(at)));
  if (!/[*?]/.test(pattern)) return pattern;
  const [stem = '', extension = ''] = pattern.split('.');
  return `${filled(stemOf(path), stem)}.${filled(extname(path).slice(1), extension)}`.replace(/\.$/, '');
}

function* printFiles(machine: Machine, pattern: string): Steps {
  for (const path of sourcesOf(machine, pattern)) yield* printFile(machine, path);
}

function* copy(machine: Machine, pattern: string, target = '.'): Steps {
  if (isPrinterName(target)) return yield* printFiles(machine, pattern);
  const { folders } = machine;
  const place = folders.pathOf(target);
  const pairs = sourcesOf(machine, pattern).map((from) => {
    const [folder, name] = isFolder(place) ? [place, '*.*'] : [dirname(place), basename(place)];
    return { from, to: folders.pathOf(nameByPattern(from, name), folder) };
  });
  if (new Set(pairs.map(({ to }) => to)).size < pairs.length)
    throw new UserError(`COPY would put several files into ${target}. If that is a folder, make it first.`);
  for (const { from, to } of pairs) yield* copyFile(machine, from, to);
}

function emptiesFolder(pattern: string): UserError {
  return new UserError(
    `DEL ${pattern} would empty a whole folder, so it is refused. Name the files, as in *.TMP.`,
    'unsupported',
  );
}

function refuseAllFiles(pattern: string): void {
  if (/(^|[\\/:])\*(\.\*)?$/.test(pattern)) throw emptiesFolder(pattern);
}

function remove(machine: Machine, pattern: string): void {
  const { folders } = machine;
  if (isFolder(folders.pathOf(pattern))) throw emptiesFolder(pattern);
  for (const one of folders.fitting(pattern)) removeFile(machine, one);
}

function rename(machine: Machine, pattern: string, target: string): void {
  for (const from of sourcesOf(machine, pattern))
    renameFile(machine, from, machine.folders.pathOf(nameByPattern(from, target), dirname(from)));
}

function changeFolder({ folders, output }: Machine, name?: string): void {
  if (name === undefined) output.printLine(folders.dosPath);
  else folders.changeTo(name);
}

function makeFolder({ folders }: Machine, name: string): void {
  const path = folders.pathOf(name);
  if (!isFolder(path)) folders.files.makeFolder(path);
}

const COMMANDS: Readonly<Record<string, DosCommand>> = {
  CD: { counts: [0, 1], run: changeFolder },
  MD: { counts: [1, 1], run: makeFolder },
  COPY: { counts: [1, 2], run: copy },
  DEL: { counts: [1, 1], check: refuseAllFiles, run: remove },
  REN: { counts: [2, 2], run: rename },
  CLS: { counts: [0, 0], run: ({ output }) => output.drawn().clear() },
  PRINT: { counts: [1, 1], run: printFiles },
};

const SPELLINGS: Readonly<Record<string, string>> = { CHDIR: 'CD', MKDIR: 'MD', ERASE: 'DEL', RENAME: 'REN' };

/** Gives the work of a DOS command line that needs no shell, or undefined if the line is any other. Throws if it is always refused. */
export function dosCommandIn(line: string): ((machine: Machine) => void | Steps) | undefined {
  const text = line
    .trim()
    // FoxPro's RUN takes the memory to set aside, as in RUN /0 COPY.
    .replace(/^\/\w+\s+/, '')
    .replace(/\s*>>?\s*NUL+:?\s*$/i, '')
    // MODE with a screen of 80 columns only clears it.
    .replace(/^MODE\s+(CO|BW)?80$/i, 'CLS')
    .replace(/^TYPE\s+(\S+?)\s*>\s*(PRN|LPT\d):?$/i, 'PRINT $1');
  if (/^[A-Z]:$/i.test(text)) return ({ folders }) => folders.changeTo(text);
  const [, word = '', rest = ''] = /^([A-Z]+)((?:[\s.\\].*)?)$/i.exec(text) ?? [];
  const name = SPELLINGS[word.toUpperCase()] ?? word.toUpperCase();
  const command = Object.hasOwn(COMMANDS, name) ? COMMANDS[name] : undefined;
  // These switches ask for a binary copy, a check or no question, and none of them changes the outcome.
  const names = rest.replace(/\s*\/[BVYQ](?=\s|\/|$)/gi, '').match(/\S+/g) ?? [];
  if (!command || /[|<>+"]|&&|\s[-/]\w(\s|$)/.test(` ${names.join(' ')}`)) return undefined;
  if (names.length < command.counts[0] || names.length > command.counts[1]) return undefined;
  command.check?.(...names);
  return (machine) => command.run(machine, ...names);
}
