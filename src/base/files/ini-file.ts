// Settings, views and popups are kept as sections of name=value lines. The ini package is not used, because
// it gives no line numbers, merges repeated sections, and takes quotes and semicolons out of values.
import { UserError } from '../user-error.ts';
import { excerpt, listed, suggestion } from '../wording.ts';

export interface IniEntry {
  /** In lower case. */
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

export const FORMAT_VERSION = 1;

export function onOrOff(text: string): boolean | undefined {
  return /^(on|yes|true|1|\.t\.)$/i.test(text)
    ? true
    : /^(off|no|false|0|\.f\.)$/i.test(text)
      ? false
      : undefined;
}

/** People put values in quotes, which is also the way to give a blank. */
export function unquoted(text: string): string {
  return text.trim().replace(/^(["'])(.*)\1$/, '$2');
}

/** A value that is one word or number can be followed by a comment. Free text cannot, as it may hold ; or #. */
export function bareWord(text: string): string {
  return unquoted(text.replace(/\s+[;#].*/, ''));
}

export class IniSection {
  readonly entries: IniEntry[] = [];

  /** `name` is in lower case, and is empty for lines above the first heading. */
  constructor(
    readonly path: string,
    readonly name: string,
    readonly line: number,
  ) {}

  fault(message: string, line = this.line): UserError {
    return new UserError(`${this.path}:${line}: ${message}`);
  }

  /** Runs `work`, and puts the line in front of any error that it has for the user. */
  at<T>(line: number, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof UserError ? this.fault(error.message, line) : error;
    }
  }

  lineOf(name: string): number {
    return this.entries.findLast((one) => one.name === name)?.line ?? this.line;
  }

  allowOnly(names: readonly string[]): void {
    const stray = this.entries.find(({ name }) => !names.includes(name));
    if (!stray) return;
    throw this.fault(
      `[${this.name}] has no key ${excerpt(stray.name)}.${suggestion(stray.name, names, `Its keys are ${listed(names, 'and')}.`)}`,
      stray.line,
    );
  }

  /** Undefined when the key is absent or empty. `read` gives undefined for a value that will not do. */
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

  checkVersion(): void {
    if ((this.count('version') ?? FORMAT_VERSION) > FORMAT_VERSION)
      throw this.fault('This file was saved by a newer dbfdesk. Upgrade to use it.');
  }
}

/** Lines that start with ; or # are comments. A value is the rest of its line, without blanks at its ends. */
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

/** Reads a file whose first section is `[kind]`. `keys` gives each allowed section's keys. */
export function parseIniOfKind(
  path: string,
  text: string,
  kind: string,
  keys: Readonly<Record<string, readonly string[]>>,
): [IniSection, ...IniSection[]] {
  const [first, ...rest] = parseIni(path, text);
  if (first?.name !== kind)
    throw new UserError(
      `${path}:${first?.line ?? 1}: This is not a ${kind} file, which starts with [${kind}].`,
    );
  first.checkVersion();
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

/** Keys whose value is undefined or false are left out. */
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
