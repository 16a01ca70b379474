import { isAsciiRange, isAsciiText } from '../../base/ascii.ts';
import type { Header } from '../header.ts';
import { codePageNamed, compareByRank, type CodePage } from './code-page.ts';
import { evidenceBeside } from './folder-evidence.ts';
import { guessCodePage, guessWindowsPage } from './guess.ts';
import { ANSI_MARK, pageInCpg, pageInHeader } from './stated-page.ts';

/** Holds a table's code page, and says how it was found. */
export interface CodePageChoice {
  readonly page: CodePage;
  /** For a table that is marked as ANSI, this turns from `header` to `guess` when its text proves not to be 1252. */
  readonly source: 'chosen' | 'cpg' | 'header' | 'driver' | 'guess';
  /** Gives the page's name, or undefined if it must be guessed and only ASCII text has been read so far. */
  readonly nameSoFar: () => string | undefined;
  /** Makes the guess now, unless the whole table is ASCII. */
  readonly resolve: () => void;
}

/** Holds everything from which a table's code page can be told. */
export interface CodePageClues {
  readonly path: string;
  readonly header: Header;
  readonly chosen: string | undefined;
  /** Gives pieces of the table's text that are not ASCII. */
  readonly samples: () => Buffer[];
  readonly warn: (warning: string) => void;
  /** Gives the page of the application that uses the table, if one is running. It is asked only for a guess. */
  readonly applicationPage?: (() => CodePage | undefined) | undefined;
}

/** A running application's page counts for as much as this many files that lie beside the table. */
const APPLICATION_WEIGHT = 20;
const ADVICE = 'If letters look wrong, choose another with --encoding or View, Encoding.';

/** Gives the choice of a code page that needs no guess. */
export function stated(page: CodePage, source: CodePageChoice['source']): CodePageChoice {
  return { page, source, nameSoFar: () => page.name, resolve: () => undefined };
}

/** Guessing means reading the table, so it waits for the first character on which code pages differ. */
function guessedWhenNeeded(
  samples: () => Buffer[],
  guessFrom: (pieces: Buffer[], isPlainTable: boolean) => CodePage,
): CodePageChoice {
  let guess: CodePage | undefined;
  // Every command must make the same guess, so the bytes being decoded count only if the samples show nothing.
  const guessOrSeen = (pieces: Buffer[], seen: Buffer[]): CodePage =>
    pieces.length > 0 ? guessFrom(pieces, false) : guessFrom(seen, true);
  const guessed = (...seen: Buffer[]): CodePage => (guess ??= guessOrSeen(samples(), seen));
  const page: CodePage = {
    get name() {
      return guessed().name;
    },
    decode: (bytes, start, end) =>
      isAsciiRange(bytes, start, end)
        ? bytes.toString('latin1', start, end)
        : (guess ?? guessed(bytes.subarray(start, end))).decode(bytes, start, end),
    encode: (text) => (isAsciiText(text) ? Buffer.from(text, 'latin1') : guessed().encode(text)),
    compare: (a, b) =>
      guess || !(isAsciiText(a) || isAsciiText(b)) ? guessed().compare(a, b) : compareByRank(a, b, Number),
    rankOf: (codePoint) => guessed().rankOf(codePoint),
  };
  const resolve = (): void => {
    const pieces = guess ? [] : samples();
    if (pieces.length > 0) guess = guessFrom(pieces, false);
  };
  return { page, source: 'guess', nameSoFar: () => guess?.name, resolve };
}

function unstated({ path, header, samples, warn, applicationPage }: CodePageClues): CodePageChoice {
  const cause =
    header.codePageMark === 0
      ? 'No code page is stated'
      : `The code page mark 0x${header.codePageMark.toString(16)} is unknown`;
  return guessedWhenNeeded(samples, (pieces, isPlainTable) => {
    const usual = applicationPage?.();
    const evidence = usual
      ? () => [{ pages: [usual.name], weight: APPLICATION_WEIGHT }]
      : evidenceBeside(path);
    const page = usual && isPlainTable ? usual : guessCodePage(pieces, evidence);
    warn(`${cause}, so ${page.name} is a guess. ${ADVICE}`);
    return page;
  });
}

/**
 * Chooses the page of a table that is marked as ANSI. It counts as stating 1252 for as long as its text reads well in
 * that page.
 */
function markedAsAnsi({ path, samples, warn }: CodePageClues): CodePageChoice {
  let isAmbiguous = false;
  const choice = guessedWhenNeeded(samples, (pieces) => {
    const { page, isPlainlyWestern } = guessWindowsPage(pieces, evidenceBeside(path));
    isAmbiguous = !isPlainlyWestern;
    if (isAmbiguous)
      warn(
        `The mark 0x57 does not say which Windows code page is meant, so ${page.name} is a guess. ${ADVICE}`,
      );
    return page;
  });
  return {
    ...choice,
    get source() {
      return isAmbiguous ? 'guess' : 'header';
    },
    nameSoFar: () => choice.nameSoFar() ?? 'cp1252',
  };
}

/**
 * Chooses a table's code page from the first of these that names one: the user's choice, a `.cpg` file, the header's
 * driver name or mark, and a guess.
 */
export function chooseCodePage(clues: CodePageClues): CodePageChoice {
  const { chosen, path, header, warn } = clues;
  if (chosen !== undefined) return stated(codePageNamed(chosen), 'chosen');
  const inCpg = pageInCpg(path, warn);
  if (inCpg) return stated(inCpg, 'cpg');
  const inHeader = pageInHeader(header);
  if (!inHeader) return unstated(clues);
  const isAnsi = inHeader.source === 'header' && header.codePageMark === ANSI_MARK;
  return isAnsi ? markedAsAnsi(clues) : stated(inHeader.page, inHeader.source);
}

/** Gives the choice of a code page by its name, for rows that come from no table. */
export function chosenCodePage(name: string): CodePageChoice {
  return stated(codePageNamed(name), 'chosen');
}
