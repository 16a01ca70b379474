// Reads a text file of any size, in whatever encoding it was saved, a piece at a time.
import { isAscii, isUtf8 } from 'node:buffer';
import { basename } from 'node:path';
import iconv from 'iconv-lite';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { codePageNamed } from '../../data/code-pages/code-page.ts';
import { guessCodePage } from '../../data/code-pages/guess.ts';
import { faultAt, lineEndsIn, type SourceFile } from './source.ts';

/** A piece of a file's text. `progress` says where it starts, from 0 to 1. */
export interface Piece {
  readonly text: string;
  readonly progress: number;
  readonly isLast: boolean;
}

/** A file is read in pieces of this size. Tests lower it. */
export const PIECE = { bytes: 64 * 1024 };
const MOST_SAMPLES = 500;
/**
 * The encodings that a file's first bytes prove. Without a byte-order mark, UTF-16 shows in the zeros between ASCII
 * letters.
 */
const STARTS: readonly (readonly [RegExp, string])[] = [
  [/^fffe0000/, 'utf-32le'],
  [/^0000feff/, 'utf-32be'],
  [/^efbbbf/, 'utf-8'],
  [/^(fffe|(?!00)..00)/, 'utf-16le'],
  [/^(feff|00(?!00))/, 'utf-16be'],
];

function* blocksOf({ open }: SourceFile): Generator<{ bytes: Buffer; progress: number; isLast: boolean }> {
  const file = open();
  try {
    const { size } = file.stats();
    for (let position = 0, isLast = false; !isLast; position += PIECE.bytes) {
      isLast = position + PIECE.bytes >= size;
      yield { bytes: file.read(position, PIECE.bytes), progress: position / (size || 1), isLast };
    }
  } finally {
    file.close();
  }
}

/** Gives a file's first four bytes in hexadecimal. */
export function startOf(file: SourceFile): string {
  const [first] = blocksOf(file);
  return first!.bytes.toString('hex', 0, 4);
}

/** Gives the number of bytes at the end that may start a UTF-8 character which the next block ends. */
function unfinished(bytes: Buffer): number {
  const back = [1, 2, 3].find((count) => (bytes[bytes.length - count] ?? 0) >= 0xc0);
  return back ?? 0;
}

/**
 * Gives samples of the text that is not ASCII, or undefined if the file is UTF-8. It looks at every byte, since the
 * only accent may be in the last line.
 */
function* samplesUnlessUtf8(file: SourceFile): Job<Buffer[] | undefined> {
  const samples: Buffer[] = [];
  let [isValid, carried]: [boolean, Buffer] = [true, Buffer.alloc(0)];
  for (const { bytes, progress, isLast } of blocksOf(file)) {
    const whole = carried.length > 0 ? Buffer.concat([carried, bytes]) : bytes;
    const end = whole.length - (isLast ? 0 : unfinished(whole));
    isValid &&= isUtf8(whole.subarray(0, end));
    carried = whole.subarray(end);
    const pieces =
      samples.length < MOST_SAMPLES && !isAscii(bytes) ? bytes.toString('latin1').split(/[\n\r\t,;"]/) : [];
    for (const piece of pieces)
      if (/[\x80-\xff]/.test(piece)) samples.push(Buffer.from(piece.slice(0, 500), 'latin1'));
    if (!isValid && samples.length >= MOST_SAMPLES) break;
    yield progress;
  }
  return isValid ? undefined : samples.slice(0, MOST_SAMPLES);
}

/**
 * Says whether a file is UTF-8 with a few stray bytes. Such a file is refused at the first of them, since reading it in
 * a code page would garble all its sound letters.
 */
function isMostlyUtf8(samples: readonly Buffer[]): boolean {
  const letters = samples.join(' ').match(/[\u0080-\uffff]/g) ?? [];
  return letters.filter((letter) => letter === '\ufffd').length <= letters.length / 3;
}

/**
 * Gives the encoding to read a file in: the chosen one, that of its first bytes, UTF-8, or a guess. `usual` is taken in
 * place of a guess.
 */
export function* encodingOf(
  file: SourceFile,
  chosen: string | undefined,
  notes: Set<string>,
  usual?: string,
): Job<string> {
  const start = startOf(file);
  if (chosen !== undefined)
    return /^utf-?(16|32)-?([lb]e)?$/i.test(chosen) ? chosen.toLowerCase() : codePageNamed(chosen).name;
  const marked = STARTS.find(([pattern]) => pattern.test(start))?.[1];
  const samples = marked ? undefined : yield* samplesUnlessUtf8(file);
  if (!samples || isMostlyUtf8(samples)) return marked ?? 'utf-8';
  const { name } = usual && usual !== 'utf-8' ? { name: usual } : guessCodePage(samples);
  notes.add(`The text was read as ${name}. If letters look wrong, name another code page with --encoding.`);
  return name;
}

function decoderOf(encoding: string): (bytes: Buffer, isLast: boolean) => string {
  if (!iconv.encodingExists(encoding))
    return (bytes) => codePageNamed(encoding).decode(bytes, 0, bytes.length);
  const decoder = iconv.getDecoder(encoding);
  return (bytes, isLast) => decoder.write(bytes) + (isLast ? (decoder.end() ?? '') : '');
}

/** Gives a file's text in pieces, without the byte-order mark and the Ctrl+Z with which DOS programs end a file. */
export function* textPieces(file: SourceFile, encoding: string): Generator<Piece> {
  const decode = decoderOf(encoding);
  let line = 1;
  for (const { bytes, progress, isLast } of blocksOf(file)) {
    const text = decode(bytes, isLast);
    // In sound UTF-8 the replacement character is one that was written so, and no fault of the reading.
    const mayBeStray = text.includes('\ufffd') && !(encoding === 'utf-8' && bytes.includes('\ufffd'));
    const stray = mayBeStray ? text.search(/[\0\ufffd]/) : text.indexOf('\0');
    if (
      stray >= 0 &&
      text[stray] === '\0' &&
      line === 1 &&
      progress === 0 &&
      lineEndsIn(text.slice(0, stray)) === 0
    )
      throw new UserError(`${basename(file.path)} is not a text file. Check its name, or save it as CSV.`);
    if (stray >= 0 && text[stray] !== '\0')
      throw faultAt(
        { name: basename(file.path), unit: 'line' },
        line + lineEndsIn(text.slice(0, stray)),
        `This is not ${encoding} text. Name the file's code page with --encoding.`,
      );
    for (let at = text.indexOf('\n'); at >= 0; at = text.indexOf('\n', at + 1)) line++;
    yield { text: isLast && text.endsWith('\x1a') ? text.slice(0, -1) : text, progress, isLast };
  }
}
