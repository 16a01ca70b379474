import { basename } from 'node:path';
import { findCompanion } from '../files/find-file.ts';
import { OpenFile } from '../files/open-file.ts';
import type { Header } from '../header.ts';
import {
  codePageNamed,
  compareByRank,
  findCodePage,
  isAsciiRange,
  isAsciiText,
  type CodePage,
} from './code-page.ts';
import { guessCodePage } from './guess.ts';
import { pageOfDriver, pageOfMark } from './marks.ts';

export interface CodePageChoice {
  readonly page: CodePage;
  readonly source: 'chosen' | 'cpg' | 'header' | 'driver' | 'guess';
  /** The page's name, or undefined for as long as ASCII text has made a guess needless. */
  readonly nameSoFar: () => string | undefined;
  /** Makes the guess now, unless the whole table is ASCII. */
  readonly settle: () => void;
}

export interface CodePageClues {
  readonly path: string;
  readonly header: Header;
  readonly chosen: string | undefined;
  /** Pieces of the table's text that are not ASCII. */
  readonly samples: () => Buffer[];
  readonly warn: (warning: string) => void;
}

const LONGEST_CPG = 200;

function stated(page: CodePage, source: CodePageChoice['source']): CodePageChoice {
  return { page, source, nameSoFar: () => page.name, settle: () => undefined };
}

function pageInCpg({ path, warn }: CodePageClues): CodePage | undefined {
  const cpgPath = findCompanion(path, '.cpg');
  if (!cpgPath) return undefined;
  const file = new OpenFile(cpgPath);
  try {
    // A name is letters and digits, so byte-order marks and the NULs of UTF-16 fall away with the punctuation.
    const firstLine =
      file
        .read(0, LONGEST_CPG)
        .toString('latin1')
        .replace(/^[^a-z\d]+/i, '')
        .split(/[\r\n]/)[0] ?? '';
    const page = findCodePage(firstLine);
    if (!page)
      warn(
        `${basename(cpgPath)} names no known code page, and is ignored. Write a name such as 1252 or UTF-8 in it.`,
      );
    return page;
  } finally {
    file.close();
  }
}

/** Guessing means reading the table, so it waits for the first character on which code pages differ. */
function guessedWhenNeeded({ samples, header, warn }: CodePageClues): CodePageChoice {
  let guess: CodePage | undefined;
  const guessFrom = (pieces: Buffer[]): CodePage => {
    const page = guessCodePage(pieces);
    const mark =
      header.codePageMark === 0
        ? 'No code page is stated'
        : `The code page mark 0x${header.codePageMark.toString(16)} is unknown`;
    warn(
      `${mark}, so ${page.name} is a guess. If letters look wrong, choose another with --encoding or View, Encoding.`,
    );
    return page;
  };
  // Every command must make the same guess, so the bytes in hand count only if the samples show nothing.
  const orSeen = (pieces: Buffer[], seen: Buffer[]): Buffer[] => (pieces.length > 0 ? pieces : seen);
  const settled = (...seen: Buffer[]): CodePage => (guess ??= guessFrom(orSeen(samples(), seen)));
  const page: CodePage = {
    get name() {
      return settled().name;
    },
    decode: (bytes, start, end) =>
      isAsciiRange(bytes, start, end)
        ? bytes.toString('latin1', start, end)
        : (guess ?? settled(bytes.subarray(start, end))).decode(bytes, start, end),
    encode: (text) => (isAsciiText(text) ? Buffer.from(text, 'latin1') : settled().encode(text)),
    compare: (a, b) =>
      guess || !(isAsciiText(a) || isAsciiText(b)) ? settled().compare(a, b) : compareByRank(a, b, Number),
    rankOf: (codePoint) => settled().rankOf(codePoint),
  };
  const settle = (): void => {
    const pieces = guess ? [] : samples();
    if (pieces.length > 0) guess = guessFrom(pieces);
  };
  return { page, source: 'guess', nameSoFar: () => guess?.name, settle };
}

/** In order: the user's choice, a `.cpg` file, the header's driver name or mark, and a guess. */
export function chooseCodePage(clues: CodePageClues): CodePageChoice {
  if (clues.chosen !== undefined) return stated(codePageNamed(clues.chosen), 'chosen');
  const inCpg = pageInCpg(clues);
  if (inCpg) return stated(inCpg, 'cpg');
  const names = [
    ['driver', pageOfDriver(clues.header.driverName)],
    ['header', pageOfMark(clues.header.codePageMark)],
  ] as const;
  for (const [source, name] of names) {
    const page = name && findCodePage(name);
    if (page) return stated(page, source);
  }
  return guessedWhenNeeded(clues);
}
