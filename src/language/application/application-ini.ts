// An application's INI file is shared with Windows and with the program itself, so it is read as Windows reads one,
// and a change leaves every other line as it is.
import { basename } from 'node:path';
import { isFile, realFileOf } from '../../base/files/find-file.ts';
import { parseIni, type IniSection } from '../../base/files/ini-file.ts';
import { finish, stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { encodedText } from '../../data/field-types/text.ts';
import type { Access } from '../../engine/access.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { fileContent } from '../../exchange/field-files.ts';

const LARGEST_FILE = 1 << 20;
const WRITE_PERMISSIONS = 0o222;
const READABLE_LINE = /^\s*($|[;#]|\[[^\]]*\]\s*([;#].*)?$|[^=\s][^=]*=)/;
const BYTE_ORDER_MARK = Buffer.of(0xef, 0xbb, 0xbf);

/** One name=value line. The name is as it was written. */
export interface WrittenEntry {
  readonly name: string;
  readonly value: string;
  readonly line: number;
}

/** The text of an application's INI file, which need not exist yet. */
export class ApplicationIni {
  /** The numbers of the lines that are neither a heading, an entry nor a comment. */
  readonly strayLines: readonly number[];
  private readonly lines: string[];
  private readonly bytes: Buffer;
  private readonly codePage: CodePage | undefined;
  /** True if there is text after a Ctrl+Z, which ends what is read. */
  private readonly hasHiddenText: boolean;
  private sections: readonly IniSection[] = [];
  private isChanged = false;

  /** Throws if the file cannot be read, or is of a later version. */
  constructor(
    private readonly access: Access,
    readonly path: string,
    encoding: string | undefined,
  ) {
    const exists = isFile(path);
    if (exists && access.files.stats(path)!.size > LARGEST_FILE)
      throw new UserError(`${basename(path)} is larger than the limit of 1 MB for an INI file. Shorten it.`);
    const decoded = exists ? access.files.readDecoded(path, encoding) : undefined;
    const text = decoded?.text.replace(/\cZ[^]*/, '') ?? '';
    this.bytes = exists ? fileContent(access, path) : Buffer.of();
    this.codePage = decoded?.codePage;
    this.lines = text.split(/\r\n?|\n/);
    while (this.lines.at(-1) === '') this.lines.pop();
    this.hasHiddenText = /[^\cZ\s]/.test(decoded?.text.slice(text.length) ?? '');
    this.strayLines = this.lines.flatMap((line, index) => (READABLE_LINE.test(line) ? [] : index + 1));
    this.parse();
    for (const section of this.named('dbfdesk')) section.checkVersion();
  }

  /** Gives the entries of a section. As in Windows, the first of two with one name counts. */
  entries(section: string): WrittenEntry[] {
    const found = new Map<string, WrittenEntry>();
    for (const { name, value, line } of this.named(section).flatMap(({ entries }) => entries))
      if (!found.has(name))
        found.set(name, { name: this.lines[line - 1]!.split('=')[0]!.trim(), value, line });
    return [...found.values()];
  }

  entry(section: string, name: string): WrittenEntry | undefined {
    return this.entries(section).find((one) => one.name.toLowerCase() === name.toLowerCase());
  }

  /** Adds a section if it is missing, and gives the number of its last line. */
  addSection(section: string): number {
    const found = this.named(section)[0];
    if (found) return found.entries.at(-1)?.line ?? found.line;
    this.splice(this.lines.length, 0, ...(this.lines.length > 0 ? [''] : []), `[${section}]`);
    return this.lines.length;
  }

  /** Changes an entry, or adds it. */
  set(section: string, name: string, value: string): void {
    const old = this.entry(section, name);
    const text = `${old?.name ?? name}=${value.replace(/[\r\n]/g, ' ')}`;
    if (!old) this.splice(this.addSection(section), 0, text);
    else if (old.value !== value) this.splice(old.line - 1, 1, text);
  }

  /**
   * Writes the changes, in the file's own code page and line ends. A file that may be something else than an INI file is
   * left alone, as is one in UTF-16 or that is write-protected, and so is every file for a user who may save nothing.
   * A link stays a link, since several applications may share one file by it.
   */
  save(): void {
    const { access, bytes, codePage } = this;
    if (!this.isChanged || this.strayLines.length > 0 || this.hasHiddenText || bytes.includes(0)) return;
    if (!access.allows('saveOwnFiles')) return;
    const path = realFileOf(this.path);
    const stats = access.files.stats(path);
    if (stats && (stats.mode & WRITE_PERMISSIONS) === 0) return;
    const lineEnd = bytes.includes('\r\n') ? '\r\n' : '\n';
    const text = this.lines.join(lineEnd) + lineEnd;
    const mark = bytes.subarray(0, 3).equals(BYTE_ORDER_MARK) ? '\ufeff' : '';
    const written = codePage ? encodedText(text, codePage) : Buffer.from(mark + text);
    finish(writeWholeFile(access, path, true, (output) => stepless(() => output.add(written))));
  }

  private named(section: string): IniSection[] {
    return this.sections.filter(({ name }) => name === section.toLowerCase());
  }

  private splice(at: number, removed: number, ...added: string[]): void {
    this.lines.splice(at, removed, ...added);
    this.isChanged = true;
    this.parse();
  }

  private parse(): void {
    const readable = this.lines.map((line) => (READABLE_LINE.test(line) ? line : ''));
    this.sections = parseIni(this.path, readable.join('\n'));
  }
}
