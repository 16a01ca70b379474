import { mkdir, writeFile } from 'node:fs/promises';
import { basename, dirname } from 'node:path';
import { isAsciiText } from '../base/ascii.ts';
import { changeFile } from '../base/files/change-file.ts';
import { withOpenFile, type OpenFile } from '../base/files/open-file.ts';
import { fileError, UserError } from '../base/user-error.ts';
import { codePageNamed, REPLACEMENT, type CodePage } from './code-pages/code-page.ts';
import { evidenceBeside } from './code-pages/folder-evidence.ts';
import { guessCodePage } from './code-pages/guess.ts';
import { lineSamples } from './code-pages/text-samples.ts';

const SIZE_LIMIT_MB = 4;
const ATTEMPTS = 100;
/** Matches the €, £, ¥ and § of Windows, which DOS would read as letters that never stand alone. */
const LONE_SIGNS = /(?<![a-z\x80-\xff])[\x80\xa3\xa5\xa7](?![a-z\x80-\xff])/gi;

function decodeUtf16(bytes: Buffer, isBigEndian: boolean): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (isBigEndian ? whole.swap16() : whole).toString('utf16le');
}

/** Holds the text of a file, with the code page that it was read in. */
export interface DecodedText {
  readonly text: string;
  /** The code page is absent for Unicode. */
  readonly codePage?: CodePage | undefined;
}

function guessedPage(bytes: Buffer, path: string | undefined): CodePage {
  const lines = lineSamples(bytes);
  const hasOnlySigns = lines.every((line) => isAsciiText(line.toString('latin1').replace(LONE_SIGNS, '')));
  if (hasOnlySigns && lines.length > 0) return codePageNamed('cp1252');
  return guessCodePage(lines, path === undefined ? undefined : evidenceBeside(path));
}

/** Gives the byte order of a text file in UTF-16, or undefined if it is in another encoding. */
export function utf16OrderOf(bytes: Buffer): 'little' | 'big' | undefined {
  const start = bytes.toString('hex', 0, 2);
  if (start === 'fffe' || /^(?!00)..00$/.test(start)) return 'little';
  return start === 'feff' || /^00(?!00)..$/.test(start) ? 'big' : undefined;
}

/** Decodes UTF-8 with or without a mark, UTF-16, or a code page, which is guessed unless it is given. */
export function decoded(bytes: Buffer, encoding?: string, path?: string): DecodedText {
  const order = utf16OrderOf(bytes);
  if (order) return { text: decodeUtf16(bytes, order === 'big') };
  const text = bytes.toString('utf8');
  const broken = text.split(REPLACEMENT).length - 1;
  const isMostlyUtf8 = text.replace(/[\0-\x7f\ufffd]+/g, '').length > 2 * broken;
  if (broken === 0 || isMostlyUtf8) return { text };
  const codePage = encoding === undefined ? guessedPage(bytes, path) : codePageNamed(encoding);
  return { text: codePage.decode(bytes, 0, bytes.length), codePage };
}

/**
 * Ends lines with \n, whatever system saved them, and drops a byte-order mark and the Ctrl+Z with which DOS editors end
 * a file.
 */
function tidiedText(text: string): string {
  return text.replace(/^\ufeff|\cZ$/g, '').replace(/\r\n?/g, '\n');
}

/** Decodes the bytes of a text file, guessing its encoding, and ends its lines with \n. */
export function decodeTextFile(bytes: Buffer): string {
  return tidiedText(decoded(bytes).text);
}

/** Reads the bytes of a text file of at most 4 MB. */
export function textBytesOf(file: OpenFile): Buffer {
  const { size } = file.stats();
  if (size > SIZE_LIMIT_MB * 1024 * 1024)
    throw new UserError(
      `${file.path} is larger than the limit of ${SIZE_LIMIT_MB} MB. Check that it is the right file.`,
    );
  return file.read(0, size);
}

/** Reads a text file of at most 4 MB, and ends its lines with \n. `encoding` applies only if it is not Unicode. */
export function readDecoded(path: string, encoding?: string): DecodedText {
  const { text, codePage } = decoded(withOpenFile(path, textBytesOf), encoding, path);
  return { text: tidiedText(text), codePage };
}

/** Reads a macro, a settings file or the like. `warn` is told when its code page had to be guessed. */
export function readTextFile(path: string, warn?: (warning: string) => void): string {
  const { text, codePage } = readDecoded(path);
  if (codePage)
    warn?.(
      `${basename(path)} is not in UTF-8, so ${codePage.name} is a guess. If letters look wrong, save the file as UTF-8.`,
    );
  return text;
}

/** Writes a text file whole or not at all. `edit` is given the text that is there, if any. A new file is shared as `like` is. */
export async function saveTextFile(
  path: string,
  edit: (before: string | undefined) => string,
  like?: string,
): Promise<void> {
  await mkdir(dirname(path), { recursive: true }).catch((error: unknown) => {
    throw fileError(error, 'write', path);
  });
  await changeFile(path, { attempts: ATTEMPTS, like }, (temporary, exists) =>
    writeFile(temporary, edit(exists ? readTextFile(temporary) : undefined)),
  );
}
