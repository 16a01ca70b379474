// This file reads and changes the text of a project (.prj). It works line by line, so that whatever dBASE's own Project Explorer
// wrote, and has no meaning here, stays as it was. `parseIni` is not used, because a line of [Contents] is not name=value.
import { extname } from 'node:path';
import { FORMAT_VERSION, unquoted } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';

/** The extension of a project's file. */
export const PROJECT_EXTENSION = '.prj';

/** These are a project's settings. `spelt` matches the keys that mean one, once their blanks and signs are taken out. */
export const PROJECT_SETTINGS = {
  name: { title: 'Name', spelt: /^(project)?name$/, help: 'The name of the application' },
  main: {
    title: 'Main program',
    spelt: /^(main|startup|mainstartup)(prog(ram)?)?(file(name)?)?$/,
    help: 'The program or form that starts the application',
  },
  parameters: {
    title: 'Parameters',
    spelt: /^(main(prog(ram)?)?)?param(eter)?s$/,
    help: 'Words for the main program. Put quotes around one that has blanks',
  },
  log: {
    title: 'Log file',
    spelt: /^log(file)?(name)?$/,
    help: 'The name of a file in the build that lists its faults and files',
  },
  author: { title: 'Author', spelt: /^author$/, help: 'Who wrote the application' },
  description: { title: 'Description', spelt: /^description$/, help: 'What the application is for' },
} as const;

/** Names one of a project's settings. */
export type ProjectSetting = keyof typeof PROJECT_SETTINGS;

/** Is a file that a project lists, under the name that is written there. `line` is counted from 1. */
export interface ListedFile {
  readonly name: string;
  readonly line: number;
}

/** Is a line that is no blank, comment or heading, with the section that it stands in. */
interface Entry {
  readonly section: string;
  readonly text: string;
  readonly index: number;
}

const HEADING = /^\s*\[([^\]]*)\]\s*([;#].*)?$/;
/** Settings are read from these sections alone, since those for an installer have a name and a description of their own. */
const SETTING_SECTIONS = /^(|project.*|general|settings|options|properties|build.*)$/;
/** Matches the numbers that follow a file's name, which are dBASE's options for building it. */
const BUILD_OPTIONS = /(\s*,\s*-?\d+){2}(\s*,.*)?$|\s*,\s*\d*$/;

/** Tells whether a file is named like a project. */
export function isProjectName(path: string): boolean {
  return extname(path).toLowerCase() === PROJECT_EXTENSION;
}

function headingOf(line: string): string | undefined {
  return HEADING.exec(line)?.[1]!.trim().toLowerCase();
}

/** Tells whether a text is that of a project. A map's projection and other tools' files have the same extension. */
export function isProjectText(text: string): boolean {
  return text.split('\n').some((line) => headingOf(line) === 'contents');
}

/** Holds the text of a project. Each change gives a new one. */
export class ProjectText {
  private readonly lines: readonly string[];
  private readonly entries: Entry[] = [];

  /** Throws if the text is not a project that this release can read. */
  constructor(
    private readonly path: string,
    readonly text: string,
  ) {
    if (!isProjectText(text))
      throw new UserError(
        `${path} is not a project, since it has no line [Contents]. Check the file's name.`,
      );
    this.lines = text.replace(/\n$/, '').split('\n');
    let section = '';
    for (const [index, line] of this.lines.entries()) {
      const heading = headingOf(line);
      if (heading !== undefined) section = heading;
      else if (!/^\s*(;|#(\s|$)|$)/.test(line)) this.entries.push({ section, text: line.trim(), index });
    }
    this.checkVersion();
  }

  /** Gives the text of a project that has no files yet. */
  static empty(path: string, name: string): ProjectText {
    const text = `[dbfdesk]\nversion=${FORMAT_VERSION}\n\n[Project]\n\n[Contents]\n`;
    return new ProjectText(path, text).withSetting('name', name);
  }

  get files(): ListedFile[] {
    return this.entries
      .filter(({ section }) => section === 'contents')
      .map(({ text, index }) => ({ name: unquoted(text.replace(BUILD_OPTIONS, '')), line: index + 1 }));
  }

  /** Gives a setting's value, or the empty text if it has none. */
  setting(name: ProjectSetting): string {
    const text = this.entryOf(name)?.text ?? '';
    return text.slice(text.indexOf('=') + 1).trim();
  }

  /** Gives the number of the line that holds a setting, or 1 if none does. */
  lineOf(name: ProjectSetting): number {
    return (this.entryOf(name)?.index ?? 0) + 1;
  }

  withSetting(name: ProjectSetting, value: string): ProjectText {
    const [entry, oneLine] = [this.entryOf(name), value.replace(/[\r\n]+/g, ' ').trim()];
    if (!entry) return this.withAdded('Project', [`${name}=${oneLine}`]);
    const key = entry.text.slice(0, entry.text.indexOf('=') + 1);
    return this.withLines(this.lines.with(entry.index, key + oneLine));
  }

  withFiles(names: readonly string[]): ProjectText {
    const unfit = names.find((name) => /["\r\n]/.test(name));
    if (unfit) throw new UserError(`A project cannot list ${excerpt(unfit)}. Give the file a plainer name.`);
    const written = names.map((name) => (/^[\s;#[']|\s$|,/.test(name) ? `"${name}"` : name));
    return this.withAdded(
      'Contents',
      written.map((name) => `${name},0,0`),
    );
  }

  without(files: readonly ListedFile[]): ProjectText {
    const gone = new Set(files.map(({ line }) => line));
    return this.withLines(this.lines.filter((_, index) => !gone.has(index + 1)));
  }

  private checkVersion(): void {
    const entry = this.entryWith(/^dbfdesk$/, /^version$/);
    if (entry && Number.parseInt(unquoted(entry.text.replace(/^.*?=/, ''))) > FORMAT_VERSION)
      throw new UserError(
        `${this.path}:${entry.index + 1}: This file was saved by a newer dbfdesk. Upgrade to use it.`,
      );
  }

  private entryOf(name: ProjectSetting): Entry | undefined {
    return this.entryWith(SETTING_SECTIONS, PROJECT_SETTINGS[name].spelt);
  }

  private entryWith(sections: RegExp, keys: RegExp): Entry | undefined {
    const keyOf = (text: string): string =>
      text
        .slice(0, Math.max(0, text.indexOf('=')))
        .toLowerCase()
        .replace(/[^a-z]/g, '');
    return this.entries.findLast(({ section, text }) => sections.test(section) && keys.test(keyOf(text)));
  }

  /** Adds lines at the end of a section, which is made if there is none. */
  private withAdded(section: string, added: readonly string[]): ProjectText {
    const { lines } = this;
    const heading = lines.findLastIndex((line) => headingOf(line) === section.toLowerCase());
    if (heading < 0) return this.withLines([...lines, '', `[${section}]`, ...added]);
    const next = lines.findIndex((line, index) => index > heading && headingOf(line) !== undefined);
    const end = lines.slice(0, next < 0 ? undefined : next).findLastIndex((line) => line.trim() !== '') + 1;
    return this.withLines([...lines.slice(0, end), ...added, ...lines.slice(end)]);
  }

  private withLines(lines: readonly string[]): ProjectText {
    return new ProjectText(this.path, `${lines.join('\n')}\n`);
  }
}
