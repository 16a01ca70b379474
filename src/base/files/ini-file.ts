// Settings, views and popups are kept as sections of name=value lines. The ini package is not used, because
// it gives no line numbers, merges repeated sections, and takes quotes and semicolons out of values.
import { UserError } from '../user-error.ts';
import { excerpt, listed, suggestion } from '../wording.ts';

/** Holds one name=value line, with its line number for messages. */
export interface IniEntry {
  /** The name is given in lower case. */
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** This is the version that is written into our INI files. A file of a later version is refused. */
export const FORMAT_VERSION = 1;

/** Reads the usual words for on and off, such as yes, 0 and .T., and gives undefined for any other text. */
export function onOrOff(text: string): boolean | undefined {
  return /^(on|yes|true|1|\.t\.)$/i.test(text)
    ? true
    : /^(off|no|false|0|\.f\.)$/i.test(text)
      ? false
      : undefined;
}

/** Trims a value and takes off the quotes around it. People often add them, and they are the way to give a blank. */
export function unquoted(text: string): string {
  return text.trim().replace(/^(["'])(.*)\1$/, '$2');
}

/**
 * Gives a value that is one word or number, without its quotes or a comment after it. Do not use it for free text,
 * which may hold ; or #.
 */
export function bareWord(text: string): string {
  return unquoted(text.replace(/\s+[;#].*/, ''));
}

/** Holds the lines under one [heading], and reads their values with errors that name the file and line. */
export class IniSection {
  readonly entries: IniEntry[] = [];

  /** `name` is in lower case, and is empty for lines above the first heading. */
  constructor(
    readonly path: string,
    readonly name: string,
    readonly line: number,
  ) {}

  /** Makes an error whose message starts with the file and line. */
  fault(message: string, line = this.line): UserError {
    return new UserError(`${this.path}:${line}: ${message}`);
  }

  /** Runs `work`, and puts the file and line in front of the message of any UserError that it throws. */
  at<T>(line: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof UserError ? this.fault(error.message, line) : error;
    }
  }

  /** Gives the line on which a key was last set, or the heading's line if the key is absent. */
  lineOf(name: string): number {
    return this.entries.findLast((one) => one.name === name)?.line ?? this.line;
  }

  /** Throws if the section has a key that is not among `names`. */
  allowOnly(names: readonly string[]): void {
    const stray = this.entries.find(({ name }) => !names.includes(name));
    if (!stray) return;
    throw this.fault(
      `[${this.name}] has no key ${excerpt(stray.name)}.${suggestion(stray.name, names, `Its keys are ${listed(names, 'and')}.`)}`,
      stray.line,
    );
  }

  /**
   * Gives a key's value as converted by `read`, or undefined when the key is absent or empty. If `read` gives
   * undefined, the error tells the user to give what `expects` describes.
   */
  read<T>(name: string, expects: string, read: (text: string) => T | undefined): T | undefined {
    const entry = this.entries.findLast((one) => one.name === name);
    if (!entry?.value) return undefined;
    const value = read(entry.value);
    if (value === undefined)
      throw this.fault(`${name} cannot be "${excerpt(entry.value)}". Give ${expects}.`, entry.line);
    return value;
  }

  text(name: string): string | undefined {
    return this.read(name, 'text', String);
  }

  required(name: string): string {
    const text = this.text(name);
    if (text === undefined) throw this.fault(`[${this.name}] needs a line ${name}=...`);
    return text;
  }

  flag(name: string): boolean | undefined {
    return this.read(name, 'on or off', (text) => onOrOff(bareWord(text)));
  }

  count(name: string): number | undefined {
    return this.read(name, 'a whole number below 1000', (text) =>
      /^\d{1,3}$/.test(bareWord(text)) ? Number(bareWord(text)) : undefined,
    );
  }

  /** Throws if the section's `version` is later than this release can read. */
  checkVersion(newest = FORMAT_VERSION): void {
    if ((this.count('version') ?? FORMAT_VERSION) > newest)
      throw this.fault('This file was saved by a newer dbfdesk. Upgrade to use it.');
  }
}

/**
 * Splits INI text into sections. Lines that start with ; or # are comments. A value is the rest of its line, without
 * blanks at its ends.
 */
export function parseIni(path: string, text: string): IniSection[] {
  const sections = [new IniSection(path, '', 1)];
  for (const [index, raw] of text.split('\n').entries()) {
    const line = raw.trim();
    if (line === '' || /^[;#]/.test(line)) continue;
    const heading = /^\[([^\]]*)\]\s*([;#].*)?$/.exec(line)?.[1];
    const equals = line.indexOf('=');
    const section = sections.at(-1)!;
    if (heading !== undefined) sections.push(new IniSection(path, heading.trim().toLowerCase(), index + 1));
    else if (equals > 0)
      section.entries.push({
        name: line.slice(0, equals).trim().toLowerCase(),
        value: line.slice(equals + 1).trim(),
        line: index + 1,
      });
    else
      throw section.fault(
        `"${excerpt(line)}" is neither a [section] nor name=value. Start a comment with a semicolon.`,
        index + 1,
      );
  }
  return sections.filter(({ name, entries }) => name !== '' || entries.length > 0);
}

/** Reads a file whose first section is `[kind]`. `keys` gives each allowed section's keys, and `newest` is the latest version that the caller reads. */
export function parseIniOfKind(
  path: string,
  text: string,
  kind: string,
  keys: Readonly<Record<string, readonly string[]>>,
  newest = FORMAT_VERSION,
): [IniSection, ...IniSection[]] {
  const [first, ...rest] = parseIni(path, text);
  if (first?.name !== kind)
    throw new UserError(
      `${path}:${first?.line ?? 1}: This is not a ${kind} file, which starts with [${kind}].`,
    );
  first.checkVersion(newest);
  for (const section of [first, ...rest]) {
    const known = Object.keys(keys);
    if (!known.includes(section.name))
      throw section.fault(
        `There is no section [${excerpt(section.name)}].${suggestion(section.name, known, `Use ${listed(known)}.`)}`,
      );
    section.allowOnly(keys[section.name]!);
  }
  return [first, ...rest];
}

/** Writes one section as text. Keys whose value is undefined or false are left out. */
export function iniSection(
  name: string,
  values: Readonly<Record<string, string | number | boolean | undefined>>,
): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined && value !== false);
  const lines = given.map(
    ([key, value]) => `${key}=${value === true ? 'on' : String(value).replace(/[\r\n]/g, ' ')}\n`,
  );
  return `[${name}]\n${lines.join('')}`;
}
