// This is the one table of the kinds of file, and of what can be done with each. A new designer is one `design` entry here.
import { extname } from 'node:path';
import { PROJECT_EXTENSION } from '../../language/projects/project-file.ts';
import { EXTENSIONS, OLD_EXTENSIONS } from '../../reports/design.ts';
import { VIEW_EXTENSION } from '../../workspace/files/view-file.ts';
import type { FileVerb } from '../actions/navigator-actions.ts';
import {
  browseTable,
  debugSource,
  designReport,
  designSql,
  designTable,
  editFile,
  newReport,
  newSql,
  newTable,
  newText,
  openSavedView,
  runReport,
  runSource,
  runSql,
  type FileUse,
} from './file-uses.ts';
import { STARTING_TEXTS } from './starting-texts.ts';

/** These are the navigator's pages, in their order. */
export const PAGES = [
  'All files',
  'Projects',
  'Forms and menus',
  'Reports and labels',
  'Programs',
  'Tables',
  'SQL',
  'Data modules',
  'Other files',
] as const;

/** Names one of the navigator's pages. */
export type PageName = (typeof PAGES)[number];

/** Describes a kind of file. A verb that it has no entry for is not offered. */
export interface FileKind extends Partial<Record<FileVerb, FileUse>> {
  readonly title: string;
  readonly page: PageName;
  /** These are in lower case. A new file gets the first. */
  readonly extensions: readonly string[];
  /** This is the word for running such a file, where "Run" would mislead. */
  readonly runTitle?: string;
  /** This makes a new file at a path that is free. */
  readonly make?: FileUse;
  /** This is true if `make` needs no name, because the designer asks for one when it saves. */
  readonly isNamedLater?: boolean;
}

const TEXT = { edit: editFile };
const PROGRAM = { ...TEXT, run: runSource, debug: debugSource };
const REPORT = { page: 'Reports and labels', run: runReport, design: designReport } as const;

/** This is the kind of a project's own file. */
export const PROJECT_KIND: FileKind = {
  title: 'Project',
  page: 'Projects',
  extensions: [PROJECT_EXTENSION],
  runTitle: 'Open',
  ...TEXT,
  run: (host, path) => host.openProject(path),
  make: (host, path) => host.makeProject(path),
};

/** This is the kind of every file that no other kind has. */
export const OTHER_KIND: FileKind = { title: 'File', page: 'Other files', extensions: [] };

/** These are all the kinds of file, in the order in which New offers them. */
export const FILE_KINDS: readonly FileKind[] = [
  {
    title: 'Program',
    page: 'Programs',
    extensions: ['.prg', '.spr', '.mpr', '.qpr'],
    ...PROGRAM,
    make: newText(() => ''),
  },
  {
    title: 'Form',
    page: 'Forms and menus',
    extensions: ['.wfm'],
    ...PROGRAM,
    make: newText(STARTING_TEXTS.form),
  },
  {
    title: 'Menu',
    page: 'Forms and menus',
    extensions: ['.mnu'],
    ...PROGRAM,
    make: newText(STARTING_TEXTS.menu),
  },
  { title: 'Popup menu', page: 'Forms and menus', extensions: ['.pop'], ...TEXT },
  { title: 'Custom form', page: 'Forms and menus', extensions: ['.cfm'], ...TEXT },
  { title: 'Format', page: 'Forms and menus', extensions: ['.fmt'], ...TEXT },
  {
    title: 'Report',
    extensions: [EXTENSIONS.report],
    ...REPORT,
    ...TEXT,
    make: newReport('report'),
    isNamedLater: true,
  },
  {
    title: 'Labels',
    extensions: [EXTENSIONS.label],
    ...REPORT,
    ...TEXT,
    make: newReport('label'),
    isNamedLater: true,
  },
  { title: 'Old report', extensions: OLD_EXTENSIONS.report, ...REPORT },
  { title: 'Old labels', extensions: OLD_EXTENSIONS.label, ...REPORT },
  { title: 'Report class', page: 'Reports and labels', extensions: ['.rep', '.lab', '.crp'], ...TEXT },
  { title: 'Classes', page: 'Programs', extensions: ['.cc'], ...TEXT },
  { title: 'Header', page: 'Programs', extensions: ['.h', '.ch'], ...TEXT },
  {
    title: 'Table',
    page: 'Tables',
    extensions: ['.dbf'],
    runTitle: 'Browse',
    run: browseTable,
    design: designTable,
    make: newTable,
  },
  {
    title: 'View',
    page: 'Tables',
    extensions: [VIEW_EXTENSION],
    runTitle: 'Browse',
    run: openSavedView,
    ...TEXT,
  },
  {
    title: 'SQL query',
    page: 'SQL',
    extensions: ['.sql'],
    run: runSql,
    design: designSql,
    ...TEXT,
    make: newSql,
    isNamedLater: true,
  },
  {
    title: 'Data module',
    page: 'Data modules',
    extensions: ['.dmd', '.cdm'],
    ...TEXT,
    make: newText(STARTING_TEXTS.dataModule),
  },
  PROJECT_KIND,
  {
    title: 'Text',
    page: 'Other files',
    extensions: [
      '.txt',
      '.ini',
      '.keys',
      '.rules',
      '.popup',
      '.qbe',
      '.log',
      '.md',
      '.csv',
      '.json',
      '.bat',
      '.sh',
    ],
    ...TEXT,
    make: newText(() => ''),
  },
];

const BY_EXTENSION = new Map(
  FILE_KINDS.flatMap((kind) => kind.extensions.map((one) => [one, kind] as const)),
);

/** Gives the kind of a file, by its extension. */
export function kindOf(path: string): FileKind {
  return BY_EXTENSION.get(extname(path).toLowerCase()) ?? OTHER_KIND;
}

/** Gives the word for doing something with a kind of file. */
export function verbTitle(kind: FileKind, verb: FileVerb): string {
  return { run: kind.runTitle ?? 'Run', edit: 'Edit', design: 'Design', debug: 'Debug' }[verb];
}

/** Lists what can be done with a kind of file. Enter does the first. */
export function verbsOf(kind: FileKind): FileVerb[] {
  return (['run', 'edit', 'design', 'debug'] as const).filter((verb) => kind[verb]);
}
