import { mkdir, writeFile } from 'node:fs/promises';
import { dirname } from 'node:path';
import { changeFile } from './change-file.ts';
import { codePageNamed, REPLACEMENT } from './code-page.ts';
import { OpenFile } from './open-file.ts';
import { fileError, UserError } from './user-error.ts';

const SIZE_LIMIT_MB = 4;
const ATTEMPTS = 100;

function decodeUtf16(bytes: Buffer, isBigEndian: boolean): string {
  const whole = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  return (isBigEndian ? whole.swap16() : whole).toString('utf16le');
}

/** Editors on Windows save UTF-8 with or without a mark, UTF-16, or code page 1252. */
function decoded(bytes: Buffer): string {
  const start = bytes.toString('hex', 0, 2);
  if (start === 'fffe' || /^(?!00)..00$/.test(start)) return decodeUtf16(bytes, false);
  if (start === 'feff' || /^00(?!00)..$/.test(start)) return decodeUtf16(bytes, true);
  const text = bytes.toString('utf8');
  return text.includes(REPLACEMENT) ? codePageNamed('cp1252').decode(bytes, 0, bytes.length) : text;
}

/** Text with its lines ended by \n, whatever system saved it. DOS editors end a file with Ctrl+Z. */
export function decodeTextFile(bytes: Buffer): string {
  const text = decoded(bytes)
    .replace(/^\ufeff/, '')
    .replace(/\r\n?/g, '\n');
  return text.endsWith('\x1a') ? text.slice(0, -1) : text;
}

/** A macro, a settings file or the like. */
export function readTextFile(path: string): string {
  const file = new OpenFile(path);
  try {
    const { size } = file.stats();
    if (size > SIZE_LIMIT_MB * 1024 * 1024)
      throw new UserError(
        `${path} is larger than the limit of ${SIZE_LIMIT_MB} MB. Check that it is the right file.`,
      );
    return decodeTextFile(file.read(0, size));
  } finally {
    file.close();
  }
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
