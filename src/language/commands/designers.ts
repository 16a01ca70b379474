// CREATE and MODIFY open a file in the designer for its kind. A kind that has no designer opens in the source editor.
import { basename, extname } from 'node:path';
import { isFile } from '../../base/files/find-file.ts';
import { UserError } from '../../base/user-error.ts';
import { isDataFile } from '../../exchange/export/target.ts';
import { ExpressionError } from '../../query/expression-error.ts';
import type { Example } from '../../query/functions/entry.ts';
import { EXTENSIONS, OLD_EXTENSIONS } from '../../reports/design.ts';
import { commandTable, ignored, type Command, type CommandEntry } from '../command.ts';
import type { Screens } from '../console/stage.ts';
import { withExtension } from '../files/folders.ts';
import type { Machine } from '../machine.ts';
import { optionalName } from '../reader.ts';
import { orNewTable } from './creating.ts';
import { checkMayDesign } from './options.ts';
import { TEXT_WINDOW } from './viewers.ts';

/** A kind of file that CREATE and MODIFY open. */
interface FileKind {
  /** A new file gets the first of these, and a name with no extension is tried with each. */
  readonly extensions: readonly string[];
  readonly open: (screens: Screens, path: string) => Promise<void>;
  /** True if the designer shows the rows of the selected table, so that one must be open. */
  readonly needsTable?: boolean;
}

const inSourceEditor: FileKind['open'] = (screens, path) => screens.editText(path, 1);

function printedKind(kind: 'report' | 'label'): FileKind {
  return {
    extensions: [EXTENSIONS[kind], ...OLD_EXTENSIONS[kind].slice(0, 2)],
    open: (screens, path) => screens.designReport(path, kind),
    needsTable: true,
  };
}

const KINDS = {
  COMMAND: { extensions: ['.prg'], open: inSourceEditor },
  FILE: { extensions: ['.txt'], open: inSourceEditor },
  FORM: { extensions: ['.wfm', '.cfm'], open: inSourceEditor },
  MENU: { extensions: ['.mnu'], open: inSourceEditor },
  POPUP: { extensions: ['.pop'], open: inSourceEditor },
  DATAMODULE: { extensions: ['.dmd', '.cdm'], open: inSourceEditor },
  QUERY: { extensions: ['.sql'], open: (screens, path) => screens.designQuery(path) },
  REPORT: printedKind('report'),
  LABEL: printedKind('label'),
} satisfies Record<string, FileKind>;

/** These files of the later dBASE's designers, and of dBASE IV's query designer, are programs. */
const WRITTEN_AS_SOURCE = /\.(rep|lab|crp|qbe)$/i;

/** Gives the path of a file named untitled, with a number added if that name is taken. */
function untitledPath({ folders }: Machine, extension: string): string {
  for (let number = 1; ; number++) {
    const path = folders.pathOf(`untitled${number === 1 ? '' : number}${extension}`);
    if (!isFile(path)) return path;
  }
}

function pathToOpen(machine: Machine, { extensions }: FileKind, name: string | undefined): string {
  const { folders } = machine;
  if (name === undefined || name === '?') return untitledPath(machine, extensions[0]!);
  const found = extensions.map((one) => folders.find(withExtension(name, one), [])).find(Boolean);
  const path = found ?? folders.pathOf(withExtension(name, extensions[0]!));
  if (isDataFile(path))
    throw new UserError(`${basename(path)} is named like a table's file. Leave out the ${extname(path)}.`);
  return path;
}

function opening(verb: string, keyword: keyof typeof KINDS): Command['read'] {
  const kind: FileKind = KINDS[keyword];
  return (reader, machine) => {
    const name = reader.isDone ? undefined : reader.named();
    const { NOEDIT, NOMODIFY } = reader.clauses(TEXT_WINDOW);
    if (NOEDIT ?? NOMODIFY) reader.noEffect('The clause NOEDIT');
    return function* () {
      checkMayDesign(machine);
      if (!name && keyword === 'COMMAND')
        return yield* machine.user.onScreens('CREATE COMMAND', (screens) => screens.editText(undefined, 1));
      const path = pathToOpen(machine, kind, yield* optionalName(name));
      const isSource = WRITTEN_AS_SOURCE.test(path);
      if (kind.needsTable && !isSource && !machine.areas.current)
        throw new UserError(
          `${verb} ${keyword} needs a table to show. Open one with USE first.`,
          'emptyArea',
        );
      const open = isSource ? inSourceEditor : kind.open;
      yield* machine.user.onScreens(`${verb} ${keyword}`, (screens) => open(screens, path));
    };
  };
}

function creating(keyword: keyof typeof KINDS, help: string, example: Example): Record<string, CommandEntry> {
  const read = orNewTable(keyword, opening('CREATE', keyword));
  return { [`CREATE ${keyword}`]: { usage: '[file]', help, example, read } };
}

/** Makes the entries of CREATE and MODIFY for one kind. `exampleOf` is given the command's name. */
function pair(
  keyword: keyof typeof KINDS,
  help: string,
  exampleOf: (command: string) => Example,
): Record<string, CommandEntry> {
  const [name, read] = [`MODIFY ${keyword}`, opening('MODIFY', keyword)];
  return {
    ...creating(keyword, help, exampleOf(`CREATE ${keyword}`)),
    [name]: { usage: '[file]', help: `The same as CREATE ${keyword}`, example: exampleOf(name), read },
  };
}

function sourcePair(keyword: keyof typeof KINDS, what: string): Record<string, CommandEntry> {
  const [extension] = KINDS[keyword].extensions;
  return pair(keyword, `Opens the ${extension} file of ${what} in the source editor`, (command) => [
    `${command} new; TYPE new${extension}`,
    '* Soon',
    '* Soon{Ctrl+W}',
  ]);
}

function printedPair(keyword: 'REPORT' | 'LABEL'): Record<string, CommandEntry> {
  const [extension] = KINDS[keyword].extensions;
  return pair(
    keyword,
    `Opens a ${extension} file in the report designer, on the selected table`,
    (command) =>
      keyword === 'REPORT'
        ? [`${command} new; ? FILE("new${extension}")`, '.T.', '/S/Q']
        : [`${command} new; ? "back"`, 'back', '/Q'],
  );
}

/** The commands that open a file in its designer, or in the source editor. */
export const DESIGNERS = commandTable({
  ...creating('COMMAND', 'Opens a program in the source editor', [
    'CREATE COMMAND seven; DO seven',
    '7',
    '? 7{Ctrl+W}',
  ]),
  ...creating('FILE', 'Opens a text file in the source editor', [
    'CREATE FILE new; TYPE new.txt',
    'Soon',
    'Soon{Ctrl+W}',
  ]),
  ...sourcePair('FORM', 'a form'),
  ...sourcePair('MENU', 'a menu'),
  ...sourcePair('POPUP', 'a popup menu'),
  ...sourcePair('DATAMODULE', 'a data module'),
  ...pair('QUERY', 'Opens a .sql file in the SQL designer', (command) => [
    `=STRTOFILE("SELECT ITEM FROM stock", "q.sql"); ${command} q; ? "back"`,
    'back',
    '/Q',
  ]),
  ...printedPair('REPORT'),
  ...printedPair('LABEL'),
});

function refused(keyword: string, instead: string): Command {
  const name = `CREATE ${keyword}`;
  const read: Command['read'] = (reader) => {
    throw new ExpressionError(
      `The command ${name} is not supported. ${instead}`,
      reader.text,
      0,
      'unsupported',
    );
  };
  return { name, help: '', read: orNewTable(keyword, read) };
}

/** A form of dBASE 5 starts with this command, to have work areas of its own. Here all forms share them. */
export const CREATE_SESSION: Command = {
  name: 'CREATE SESSION',
  help: '',
  read: orNewTable('SESSION', ignored),
};

/** The old products' other designers are refused, so that their commands never make a table. */
export const MISSING_DESIGNERS: readonly Command[] = [
  refused('SCREEN', 'Write a format file with MODIFY COMMAND, or a form with CREATE FORM.'),
  refused('APPLICATION', 'Write its first program with CREATE COMMAND.'),
  refused('CATALOG', 'A project lists the files of an application.'),
];
