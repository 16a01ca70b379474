// This file reads the source of programs from disk.
import { basename, dirname, resolve } from 'node:path';
import { composed } from '../../base/accents.ts';
import { UserError } from '../../base/user-error.ts';
import type { CodePage } from '../../data/code-pages/code-page.ts';
import type { DecodedText } from '../../data/text-file.ts';
import type { ProgramDialect } from '../dialects/program-dialect.ts';
import type { Folders } from '../files/folders.ts';
import { applicationPage } from './application-page.ts';
import { ClipperPreprocessor } from './clipper/preprocessor.ts';
import { logicalLines } from './lines.ts';
import { closeAtEnd } from './open-blocks.ts';
import { Preprocessor } from './preprocess.ts';
import { ProgramFile } from './program-file.ts';

/** A file in which more than this share of the characters are NUL is not a source. */
const MOST_NULS = 0.01;

/** Some editors fill the end of a line or of the file with NUL, and a run there counts as one. */
function isText(source: string): boolean {
  const trimmed = source.replace(/\0+/g, (run, at: number) =>
    /^[\r\n\cZ]?$/.test(source.charAt(at + run.length)) ? '\0' : run,
  );
  return trimmed.length - trimmed.replaceAll('\0', '').length <= MOST_NULS * trimmed.length;
}

/** Joins the long lines that dBASE's own editor wraps with the byte 0x8D and a line feed. */
function unwrapped(text: string, codePage: CodePage | undefined): string {
  return codePage ? text.replaceAll(codePage.decode(Buffer.of(0x8d, 0x0a), 0, 2), ';\n') : text;
}

/** Gives the text before the Ctrl+Z that ends it. One in quotes is the picture of an arrow, and ends nothing. */
function beforeEndMark(text: string, isAnywhere: boolean): string {
  const source = text.replace(/(^|\n)[ \t]*\cZ[^]*$/, '$1').replace(/\cZ[^\n]*\n?$/, '');
  const inLine = source.includes('\x1a') && /^(?:[^"'[*&/\n\cZ]|"[^"\n]*"|'[^'\n]*')*\cZ/m.exec(source);
  return inLine && (isAnywhere || source.includes('\0'))
    ? source.slice(0, inLine.index + inLine[0].length - 1)
    : source;
}

/** Reads each file of source once, and again whenever it has been changed. */
export class Sources {
  private readonly known = new Map<string, { readonly stamp: string; readonly file: ProgramFile }>();
  private readonly pages = new Map<string, string | undefined>();
  private readonly announced = new Set<string>();

  constructor(
    private readonly folders: Folders,
    /** The code page of sources that are not Unicode. Without it, the code page is guessed. */
    private readonly encoding: string | undefined,
    private readonly warn: (warning: string) => void,
    private readonly dialect: ProgramDialect,
  ) {}

  read(path: string): ProgramFile {
    const stats = this.folders.files.stats(path);
    const stamp = `${stats?.mtimeMs} ${stats?.size}`;
    const known = this.known.get(resolve(path));
    if (known?.stamp === stamp) return known.file;
    const { text, codePage } = this.textOf(path);
    const preprocessor = new (this.dialect.isClipper ? ClipperPreprocessor : Preprocessor)((name, from) => {
      const included = this.folders.existing(name, ['.h', '.ch'], 'file', [dirname(from.path!)]);
      return logicalLines(included, this.textOf(included).text);
    });
    const file = new ProgramFile(
      path,
      preprocessor.run(logicalLines(path, unwrapped(text, codePage))),
      codePage,
      this.dialect.isClipper,
    );
    if (this.dialect.closesBlocksAtEnd) for (const { lines } of file.parts) closeAtEnd(lines);
    this.known.set(resolve(path), { stamp, file });
    return file;
  }

  /** Reads a text file. What follows a final Ctrl+Z is dropped, as DOS editors leave the rest of the last sector there. */
  textOf(path: string): DecodedText {
    const { text, codePage } = this.folders.files.readDecoded(path, this.encoding ?? this.pageOfFolder(path));
    const source = beforeEndMark(text, this.dialect.endsAtControlZ);
    if (codePage && this.encoding === undefined) this.announce(path, unwrapped(source, codePage), codePage);
    if (!isText(source))
      throw new UserError(`${basename(path)} is not text, and may be a compiled program. Give its source.`);
    // A NUL in quotes is a code for the printer. Any other is an editor's slip, and counts as a blank.
    const tidied = source.includes('\0')
      ? source.replace(/("[^"\n]*"|'[^'\n]*')|\0/g, (_, quoted?: string) => quoted ?? ' ')
      : source;
    return { text: composed(tidied), codePage };
  }

  private pageOfFolder(path: string): string | undefined {
    const folder = resolve(dirname(path));
    if (this.dialect.sharesCodePage && !this.pages.has(folder))
      this.pages.set(folder, applicationPage(this.folders.files, folder));
    return this.pages.get(folder);
  }

  /**
   * Warns of a guessed code page, once for each page, as an application has many files. Box characters read alike
   * in every DOS page, and need no warning, and nor do comments.
   */
  private announce(path: string, text: string, { name }: CodePage): void {
    if (this.announced.has(name) || !/[^\0-\x7f\u2500-\u25a0]/.test(text.replace(/^[ \t]*\*.*/gm, '')))
      return;
    this.announced.add(name);
    this.warn(
      `${basename(path)} is not in UTF-8, so ${name} is a guess. If letters look wrong, choose another with --encoding.`,
    );
  }
}
