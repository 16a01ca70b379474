import { basename } from 'node:path';
import { EditableIni } from '../../base/files/editable-ini.ts';
import { isFile, realFileOf } from '../../base/files/find-file.ts';
import { IniSection } from '../../base/files/ini-file.ts';
import { finish, stepless } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import { encodedText } from '../../data/field-types/text.ts';
import type { Access } from '../../engine/access.ts';
import { writeWholeFile } from '../../exchange/export/output-file.ts';
import { fileContent } from '../../exchange/field-files.ts';

const LARGEST_FILE = 1 << 20;
const WRITE_PERMISSIONS = 0o222;
const BYTE_ORDER_MARK = Buffer.of(0xef, 0xbb, 0xbf);

/** An application's INI file, which need not exist yet. */
export class ApplicationIni extends EditableIni {
  private readonly bytes: Buffer;
  private readonly codePage: CodePage | undefined;
  /** True if there is text after a Ctrl+Z, which ends what is read. */
  private readonly hasHiddenText: boolean;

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
    const bytes = exists ? fileContent(access, path) : Buffer.of();
    // Decoding may have changed the line ends, so the text is given those of the file.
    const lineEnd = bytes.includes('\r\n') ? '\r\n' : '\n';
    super(text.replace(/\r\n?|\n/g, lineEnd), lineEnd);
    this.bytes = bytes;
    this.codePage = decoded?.codePage;
    this.hasHiddenText = /[^\cZ\s]/.test(decoded?.text.slice(text.length) ?? '');
    this.checkVersion();
  }

  /** Changes an entry, or adds it. A new section gets a blank line before it, as the usual ones have. */
  override set(section: string, name: string, value: string): void {
    this.addSection(section);
    super.set(section, name, value);
  }

  /**
   * Writes the changes, in the file's own code page and line ends. A file that may be something else than an INI file is
   * left alone, as is one in UTF-16 or that is write-protected, and so is every file for a user who may save nothing.
   * A link stays a link, since several applications may share one file by it.
   */
  save(): void {
    const { access, bytes, codePage, text } = this;
    if (!this.isChanged || this.strayLines.length > 0 || this.hasHiddenText || bytes.includes(0)) return;
    if (!access.allows('saveOwnFiles')) return;
    const path = realFileOf(this.path);
    const stats = access.files.stats(path);
    if (stats && (stats.mode & WRITE_PERMISSIONS) === 0) return;
    const mark = bytes.subarray(0, 3).equals(BYTE_ORDER_MARK) ? '\ufeff' : '';
    const written = codePage ? encodedText(text, codePage) : Buffer.from(mark + text);
    finish(writeWholeFile(access, path, true, (output) => stepless(() => output.add(written))));
  }

  private checkVersion(): void {
    const version = this.entry('dbfdesk', 'version');
    const section = new IniSection(this.path, 'dbfdesk', version?.line ?? 1);
    if (version) section.entries.push({ ...version, name: 'version' });
    section.checkVersion();
  }
}
