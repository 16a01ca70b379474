import { isAscii, isUtf8 } from 'node:buffer';
import { findFile, realFileOf } from '../../base/files/find-file.ts';
import { unquoted } from '../../base/files/ini-file.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { fileContent } from '../../exchange/field-files.ts';
import { bytesDecoder, encodedWithLoneBytes } from '../../query/values/bytes.ts';
import { outputPath } from '../clauses/destination.ts';
import type { Machine } from '../machine.ts';
import { asText, datumOf, type Datum } from '../values/datum.ts';
import { Instance, type Members } from '../values/instance.ts';
import { List } from '../values/list.ts';

/** One line of the file with its line end. The names are in capitals, and only a name=value line has an entry. */
interface IniLine {
  readonly text: string;
  readonly section: string | undefined;
  readonly isHeading: boolean;
  readonly entry: string | undefined;
}

/** A file's lines, and the way to turn changed text back into bytes of the same encoding. */
interface IniText {
  readonly lines: readonly IniLine[];
  readonly encoded: (text: string) => Buffer;
}

const keyOf = (name: string): string => name.trim().toUpperCase();

/** Windows passes over any line that it does not understand, so unlike dbfdesk's own files, these have no faults. */
function linesIn(content: string): IniLine[] {
  let section: string | undefined;
  return (content.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? []).map((text) => {
    const heading = /^\s*\[([^\]]*)\]/.exec(text)?.[1];
    const entry = heading === undefined ? /^\s*([^;=\s][^=]*)=/.exec(text)?.[1] : undefined;
    if (heading !== undefined) section = keyOf(heading);
    return { text, section, isHeading: heading !== undefined, entry: entry && keyOf(entry) };
  });
}

function iniTextOf(bytes: Buffer): IniText {
  const unicode =
    bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf16le' : !isAscii(bytes) && isUtf8(bytes) && 'utf8';
  if (unicode)
    return { lines: linesIn(bytes.toString(unicode)), encoded: (text) => Buffer.from(text, unicode) };
  const ansi = codePageNamed('cp1252');
  // A file of plain ASCII becomes UTF-8 only if it is given a letter that Windows' own code page lacks.
  const encoded = (text: string): Buffer =>
    isAscii(bytes) ? (ansi.encode(text) ?? Buffer.from(text)) : encodedWithLoneBytes(text, ansi);
  return { lines: linesIn(bytesDecoder(ansi)(bytes)), encoded };
}

/** Gives the file's text with one value set. A new entry follows the last one of its section. */
function withValue(lines: readonly IniLine[], section: string, entry: string, value: string): string {
  const ending = /\r\n?|\n/.exec(lines[0]?.text ?? '')?.[0] ?? '\r\n';
  const texts = lines.map(({ text }) => (/[\r\n]$/.test(text) ? text : text + ending));
  const isInSection = (line: IniLine): boolean => line.section === keyOf(section);
  const old = lines.findIndex((line) => isInSection(line) && line.entry === keyOf(entry));
  if (old >= 0) return texts.with(old, texts[old]!.replace(/=[^]*/, '=') + value + ending).join('');
  const last = lines.findLastIndex(
    (line) => isInSection(line) && (line.isHeading || line.entry !== undefined),
  );
  const added = `${entry.trim()}=${value}${ending}`;
  return (
    last < 0 ? [...texts, `[${section.trim()}]${ending}`, added] : texts.toSpliced(last + 1, 0, added)
  ).join('');
}

function checkedPart(datum: Datum | undefined, forbidden: RegExp, noun: string): string {
  const text = asText(datum);
  if (!forbidden.test(text)) return text;
  throw new UserError(
    `"${excerpt(text)}" cannot be ${noun} in an INI file, as it would be read back as something else.`,
  );
}

/**
 * The class IniFile, on which INI.CC builds. It reads its file anew for each call, and a change replaces the file whole
 * or not at all, and keeps its comments, order, line ends and encoding.
 */
export class IniFileObject extends Instance {
  constructor(
    private readonly machine: Machine,
    name: Datum | undefined,
  ) {
    super('INIFILE');
    this.put({ iniFile: name ?? '' });
  }

  protected override members(): Members {
    return {
      ...super.members(),
      readEntry: (section, entry) => {
        const line = this.entriesOf(asText(section)).find((one) => one.entry === keyOf(asText(entry)));
        return line && unquoted(line.text.slice(line.text.indexOf('=') + 1));
      },
      readSection: (section) =>
        new List(
          this.entriesOf(asText(section)).map(({ text }) => datumOf(text.trim().replace(/\s*=\s*/, '='))),
        ),
      writeEntry: (section, entry, value) =>
        this.change((lines) =>
          withValue(
            lines,
            checkedPart(section, /[\]\r\n]/, "a section's name"),
            checkedPart(entry, /[=\r\n]|^\s*([;[]|$)/, "an entry's name"),
            checkedPart(value, /[\r\n]/, 'a value'),
          ),
        ),
      removeEntry: (section, entry) =>
        this.remove(asText(section), (line) => line.entry === keyOf(asText(entry))),
      removeSection: (section) => this.remove(asText(section), () => true),
    };
  }

  private get name(): string {
    const name = this.text('iniFile').trim();
    if (name === '') throw new UserError('This INI object has no file. Give new Ini() the name of one.');
    return name;
  }

  private read(): IniText {
    const { folders, workspace } = this.machine;
    const path = findFile(folders.pathOf(this.name));
    return iniTextOf(path === undefined ? Buffer.alloc(0) : fileContent(workspace.access, path));
  }

  private entriesOf(section: string): IniLine[] {
    return this.read().lines.filter((line) => line.section === keyOf(section) && line.entry !== undefined);
  }

  private remove(section: string, goes: (line: IniLine) => boolean): void {
    const stays = (line: IniLine): boolean => line.section !== keyOf(section) || !goes(line);
    // A byte-order mark belongs to the file, and not to its first line.
    const mark = (lines: readonly IniLine[]): string =>
      lines[0]?.text.startsWith('\ufeff') && !stays(lines[0]) ? '\ufeff' : '';
    this.change(
      (lines) =>
        mark(lines) +
        lines
          .filter(stays)
          .map(({ text }) => text)
          .join(''),
    );
  }

  private change(edit: (lines: readonly IniLine[]) => string): void {
    const { files } = this.machine.folders;
    const { lines, encoded } = this.read();
    const text = edit(lines);
    if (text === lines.map((line) => line.text).join('')) return;
    const path = realFileOf(outputPath(this.machine, this.name, ''));
    const replacement = files.newFiles(true);
    try {
      replacement.add(path, files.stats(path)).write(0, encoded(text));
      replacement.publish();
    } finally {
      replacement.close();
    }
  }
}
