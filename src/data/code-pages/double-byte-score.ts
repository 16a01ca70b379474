// Scores how much a sample looks like Chinese, Japanese or Korean. Almost any two bytes are a character in those
// pages, so being valid counts for nothing: the characters must be everyday ones, and must not stand in Latin words.
import { POINTS, type Score } from './alphabet-score.ts';
import type { CodePage } from './code-page.ts';
import type { Sample } from './spots.ts';

/** Describes how a double-byte code page divides bytes into characters, and which characters are common. */
export interface DoubleByteLayout {
  /** Matches one character of two bytes, or else one byte past ASCII. Text is given one byte to a character. */
  readonly character: RegExp;
  /** Matches the codes of the characters that are in daily use. */
  readonly everyday: RegExp;
  /** Matches a byte past ASCII that is a letter by itself. */
  readonly single?: RegExp;
  readonly frequent: string;
}

/** Gives the points for a character of two bytes. They are comparable with those of two letters of an alphabet. */
const PAIR_POINTS = { frequent: 7, everyday: 4.4, unusual: -1, inLatinWord: -4, broken: -6 };
/** A sample needs this share of everyday characters, or else so many that chance cannot have made them. */
const LEAST_EVERYDAY = { share: 0.6, count: 200 };

const isAsciiLetter = (character = ''): boolean => /[a-z]/i.test(character);
const isHigh = (character = ''): boolean => character >= '\x80';

/**
 * Scores a sample as read in a double-byte page. `page` is called only if the bytes fit the layout, because the tables
 * of these pages are slow to load.
 */
export function doubleByteScore({ words }: Sample, layout: DoubleByteLayout, page: () => CodePage): Score {
  const everyday: string[] = [];
  let [points, faults, singles] = [0, 0, 0];
  for (const word of words) {
    let previousEnd = -1;
    for (const { 0: code, index } of word.matchAll(layout.character)) {
      const end = index + code.length;
      const isAlone = previousEnd !== index && !isHigh(word[end]);
      previousEnd = end;
      // An accented letter and the plain one after it often make a valid pair, but one that stands alone.
      const latinSides = [word[index - 1], word[end]].filter((side) => isAsciiLetter(side)).length;
      const isInLatinWord = isAlone && latinSides >= (isHigh(code[1]) ? 2 : 1);
      const isDrawnLine = code[0] === code[1] && code[0] === word[end];
      const isEveryday = code.length === 2 && !isInLatinWord && !isDrawnLine && layout.everyday.test(code);
      if (code.length === 1 && !isAlone && layout.single?.test(code)) singles++;
      else if (isEveryday) everyday.push(code);
      else {
        faults++;
        // The end of a field may cut a character in two.
        const isCut = code.length === 1 && end === word.length && !isAlone;
        const fault = code.length === 1 && !isCut ? 'broken' : isInLatinWord ? 'inLatinWord' : 'unusual';
        points += PAIR_POINTS[fault];
      }
    }
  }
  const needed = Math.min(LEAST_EVERYDAY.share * (everyday.length + faults), LEAST_EVERYDAY.count);
  if (everyday.length === 0 || everyday.length < needed) return { points: -Infinity, faults };
  const bytes = Buffer.from(everyday.join(''), 'latin1');
  for (const character of page().decode(bytes, 0, bytes.length))
    points += layout.frequent.includes(character) ? PAIR_POINTS.frequent : PAIR_POINTS.everyday;
  return { points: points + singles * POINTS.sign, faults };
}
