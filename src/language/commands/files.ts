// These commands work on whole files. No file is changed while this program or another has it open.
import { basename, resolve } from 'node:path';
import { findCompanion, findFile, isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { guardShapes, type RecordsChange } from '../../data/shapefile.ts';
import { isSameFile } from '../../engine/connection.ts';
import { isDataFile, refuseBusyFile } from '../../exchange/export/target.ts';
import { DESTINATION, mayOverwrite, sentTo } from '../clauses/destination.ts';
import { commandTable, type Command } from '../command.ts';
import { isPrinterName, withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import { optionalName, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { TEXT_WINDOW, viewFile } from './viewers.ts';

function checkRemovable({ workspace }: Machine, path: string, change: RecordsChange = 'move'): void {
  workspace.access.checkWrite(path);
  guardShapes(change, path);
  refuseBusyFile(workspace, path);
}

/** Reads ERASE. A missing file is no error, as programs erase their work files just in case. */
function readErase(reader: Reader, machine: Machine): Statement {
  const name = reader.named();
  return function* () {
    const path = machine.folders.pathToChange(yield* name());
    if (/[*?]/.test(basename(path)))
      throw new UserError('ERASE takes one file, and no pattern. Name each.', 'unsupported');
    if (!findFile(path)) return machine.talk(`There is no file ${basename(path)}.`);
    removeFile(machine, path);
  };
}

/** Removes a file that nobody has open. */
export function removeFile(machine: Machine, path: string): void {
  checkRemovable(machine, path);
  machine.folders.files.remove(path);
}

/** Erases the tables that were opened with NOSAVE and are now closed, with their memos and production indexes. */
export function eraseUnsavedTables(machine: Machine, closesThem = false): void {
  const { areas, unsavedTables } = machine;
  for (const path of unsavedTables) {
    const open = areas.open.filter(({ table }) => isSameFile(table.path, path));
    if (open.length > 0 && !closesThem) continue;
    for (const pointer of open) areas.close(pointer);
    unsavedTables.delete(path);
    for (const extension of ['.dbt', '.fpt', '.mdx', '.cpg', '.dbf']) {
      const file = findCompanion(path, extension);
      if (file) removeFile(machine, file);
    }
  }
}

function twoFiles(run: (machine: Machine, from: string, to: string) => void | Steps): Command['read'] {
  return (reader, machine) => {
    const source = reader.named();
    reader.expect('TO');
    const target = reader.named();
    return function* () {
      const { folders } = machine;
      const steps = run(
        machine,
        folders.existing(yield* source(), [], 'file'),
        folders.pathToChange(yield* target()),
      );
      if (steps) yield* steps;
    };
  };
}

/** Renames a file that nobody has open. */
export function renameFile(machine: Machine, from: string, to: string): void {
  checkRemovable(machine, from);
  machine.folders.files.rename(from, to);
}

function checkCopyTarget(machine: Machine, to: string): void {
  machine.workspace.access.checkWrite(to);
  if (isFile(to)) checkRemovable(machine, to, 'replace');
}

function* copyIfAllowed(machine: Machine, from: string, to: string): Steps {
  if (isPrinterName(basename(to))) return yield* printFile(machine, from);
  checkCopyTarget(machine, to);
  if (yield* mayOverwrite(machine, to)) yield* copyFile(machine, from, to);
}

/** Sends a text file to the printer as a job of its own. */
export function* printFile({ output, loader }: Machine, path: string): Steps {
  output.flush();
  const { text } = loader.sources.textOf(path);
  // SET PRINTER TO a file does not redirect this, and the file may be the very one that is printed.
  const { printFile: redirected } = output;
  output.printFile = undefined;
  try {
    output.printer.print(text);
    yield* output.endPrinting();
  } finally {
    output.printFile = redirected;
  }
}

/** Copies a file without asking. It may replace a file that nobody has open. */
export function* copyFile(machine: Machine, from: string, to: string): Steps {
  const { workspace, areas, output } = machine;
  checkCopyTarget(machine, to);
  areas.commit();
  output.flush();
  const files = workspace.access.files.newFiles(true);
  try {
    yield* files.addCopy(to, from);
    files.publish();
  } finally {
    files.close();
  }
}

function readType(reader: Reader, machine: Machine): Statement {
  const name = reader.named();
  const destination = reader.clauses(DESTINATION);
  return () =>
    sentTo(machine, destination, function* () {
      machine.output.flush();
      machine.output.printLine(
        machine.loader.sources
          .textOf(machine.folders.existing(yield* name(), [], 'file'))
          .text.replace(/\n$/, ''),
      );
    });
}

/** Makes the reader of MODIFY COMMAND or MODIFY FILE. With no name, it edits the program that last failed. */
function editing(extension: string): Command['read'] {
  return (reader, machine) => {
    const name = reader.isDone ? undefined : reader.named();
    const clauses = reader.clauses(TEXT_WINDOW);
    return function* () {
      if (name && (clauses.NOEDIT ?? clauses.NOMODIFY))
        return yield* viewFile(machine, yield* name(), extension, clauses);
      const { folders } = machine;
      const lastError = machine.errors.last;
      const typed = yield* optionalName(name);
      const path =
        typed === undefined
          ? lastError?.place.path
          : (folders.find(typed, [extension]) ?? folders.pathOf(withExtension(typed, extension)));
      if (path === undefined) throw new UserError('Name the program to edit, as in MODIFY COMMAND menu.');
      if (isDataFile(path)) throw new UserError(`${basename(path)} is a table's file, and not text.`);
      const isFailed = lastError?.place.path !== undefined && resolve(lastError.place.path) === resolve(path);
      machine.output.flush();
      yield* machine.user.onScreens('MODIFY COMMAND', (screens) =>
        screens.editText(path, isFailed ? lastError.place.number : 1),
      );
    };
  };
}

/** The commands that erase, rename, copy, print and edit files. */
export const FILES = commandTable({
  ERASE: {
    synonyms: ['DELETE FILE'],
    usage: 'file',
    help: 'Removes a file',
    example: ['ERASE note.txt; ? FILE("note.txt")', '.F.'],
    read: readErase,
  },
  RENAME: {
    usage: 'file TO name',
    help: 'Renames a file',
    example: ['RENAME note.txt TO old.txt; ? FILE("note.txt"), FILE("old.txt")', '.F. .T.'],
    read: twoFiles(renameFile),
  },
  'COPY FILE': {
    usage: 'file TO name',
    help: 'Copies a file',
    example: ['COPY FILE note.txt TO old.txt; TYPE old.txt', 'one two'],
    read: twoFiles(copyIfAllowed),
  },
  TYPE: {
    usage: 'file [output]',
    help: 'Prints a text file',
    example: ['TYPE note.txt', 'one two'],
    read: readType,
  },
  'MODIFY COMMAND': {
    usage: '[program]',
    help: 'Edits a program, starting at the line of its last error',
    example: ['MODIFY COMMAND seven; DO seven', '7', '? 7{Ctrl+W}'],
    read: editing('.prg'),
  },
  'MODIFY FILE': {
    usage: 'file',
    help: 'Edits a text file',
    example: ['MODIFY FILE note; TYPE note.txt', 'phone two', 'ph{Ctrl+W}'],
    read: editing('.txt'),
  },
});
