// One source holds too few accented letters to tell its code page by, so all the sources of a folder are asked together.
import { join } from 'node:path';
import { attempt } from '../../base/user-error.ts';
import { guessCodePage } from '../../data/code-pages/guess.ts';
import type { GuardedFiles } from '../../engine/access-files.ts';

const MOST_SOURCES = 80;
/** In every DOS page these bytes are the pieces of boxes. A run of them, or one that touches no letter, is not a word. */
const BOX_PIECES =
  /[\xb0-\xdf]*([\xb0-\xdf])\1\1[\xb0-\xdf]*|(?<![A-Za-z\x80-\xff])[\xb0-\xdf](?![A-Za-z\x80-\xff])/g;
const RULED_LINE = /\xc4{4}|\xcd{4}/;
/** The DOS page of the same languages as each Windows page. */
const DOS_PAGES: Readonly<Record<string, string>> = {
  cp1250: 'cp852', cp1251: 'cp866', cp1252: 'cp850', cp1253: 'cp737', cp1254: 'cp857',
}; // prettier-ignore

/** Guesses the code page of a DOS application's sources. Gives undefined if none of them needs one. */
export function applicationPage(files: GuardedFiles, folder: string): string | undefined {
  const texts = files
    .namesIn(folder)
    .filter((name) => /\.(prg|spr|mpr|fmt|ch)$/i.test(name))
    .slice(0, MOST_SOURCES)
    .flatMap((name) => {
      const read = attempt(() => files.readDecoded(join(folder, name), 'cp437'));
      return read instanceof Error ? [] : (read.codePage?.encode(read.text)?.toString('latin1') ?? []);
    });
  if (texts.length === 0) return undefined;
  const lines = texts
    .flatMap((text) =>
      text
        .replace(/\x8d\n/g, '\n')
        .replace(BOX_PIECES, ' ')
        .split('\n'),
    )
    .filter((line) => /[\x80-\xff]/.test(line));
  if (lines.length === 0) return 'cp437';
  const { name } = guessCodePage([...new Set(lines)].map((line) => Buffer.from(line, 'latin1')));
  if (name === 'utf-8') return undefined;
  return texts.some((text) => RULED_LINE.test(text)) ? (DOS_PAGES[name] ?? name) : name;
}
