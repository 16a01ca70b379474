import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { codePageNamed, isAsciiText, REPLACEMENT, type CodePage } from '../code-pages/code-page.ts';
import { guessCodePage } from '../code-pages/guess.ts';
import { fileError, UserError } from '../user-error.ts';
import { changeFile } from './change-file.ts';
import { OpenFile } from './open-file.ts';

const SIZE_LIMIT_MB = 4;
const MOST_SAMPLES = 200;
const ATTEMPTS = 100;
/** The €, £, ¥ and § of Windows, which DOS would read as letters that never stand alone. */
const LONE_SIGNS = /(?<![a-z\x80-\xff])[\x80\xa3\xa5\xa7](?![a-z\x80-\xff])/gi;

function decodeUtf16(bytes: Buffer, isBigEndian: boolean): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (isBigEndian ? whole.swap16() : whole).toString('utf16le');
}

export interface DecodedText {
  readonly text: string;
  /** Absent for Unicode. */
  readonly codePage?: CodePage | undefined;
}

/** Editors save UTF-8 with or without a mark, UTF-16, or a code page, which is guessed unless it is given. */
function decoded(bytes: Buffer, encoding: string | undefined): DecodedText {
  const start = bytes.toString('hex', 0, 2);
  if (start === 'fffe' || /^(?!00)..00$/.test(start)) return { text: decodeUtf16(bytes, false) };
  if (start === 'feff' || /^00(?!00)..$/.test(start)) return { text: decodeUtf16(bytes, true) };
  const text = bytes.toString('utf8');
  const broken = text.split(REPLACEMENT).length - 1;
  const isMostlyUtf8 = text.replace(/[\0-\x7f\ufffd]+/g, '').length > 2 * broken;
  if (broken === 0 || isMostlyUtf8) return { text };
  const lines = [...new Set(bytes.toString('latin1').split('\n'))]
    .filter((line) => !isAsciiText(line))
    .slice(0, MOST_SAMPLES);
  const hasOnlySigns = lines.every((line) => isAsciiText(line.replace(LONE_SIGNS, '')));
  const codePage =
    encoding === undefined && !hasOnlySigns
      ? guessCodePage(lines.map((line) => Buffer.from(line.slice(0, 500), 'latin1')))
      : codePageNamed(encoding ?? 'cp1252');
  return { text: codePage.decode(bytes, 0, bytes.length), codePage };
}

/** Its lines are ended by \n, whatever system saved it. DOS editors end a file with Ctrl+Z. */
function tidiedText(text: string): string {
  return text.replace(/^\ufeff|\cZ$/g, '').replace(/\r\n?/g, '\n');
}

export function decodeTextFile(bytes: Buffer): string {
  return tidiedText(decoded(bytes, undefined).text);
}

export function readDecoded(path: string, encoding?: string): DecodedText {
  const file = new OpenFile(path);
  try {
    const { size } = file.stats();
    if (size > SIZE_LIMIT_MB * 1024 * 1024)
      throw new UserError(
        `${path} is larger than the limit of ${SIZE_LIMIT_MB} MB. Check that it is the right file.`,
      );
    const { text, codePage } = decoded(file.read(0, size), encoding);
    return { text: tidiedText(text), codePage };
  } finally {
    file.close();
  }
}

/** A macro, a settings file or the like. */
export function readTextFile(path: string): string {
  return readDecoded(path).text;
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
  await changeFile(path, { attempts: ATTEMPTS, like }, (draft, exists) =>
    writeFile(draft, edit(exists ? readTextFile(draft) : undefined)),
  );
}
