// Scores how much a sample looks like words when it is read in a page of one byte to a character.
import type { CodePage } from './code-page.ts';
import { canStandBetween, SCRIPTS, type Language, type Script } from './languages.ts';
import { SPOT_BYTES, type Sample } from './spots.ts';

/** Gives the points that a byte past ASCII earns, by what it turns out to be in the page that is tried. */
export const POINTS = {
  common: 3,
  quote: 2.5,
  rare: 1.5,
  sign: 1,
  foreign: -1,
  misspelt: -1.5,
  junk: -3,
  misplaced: -4,
};

/** Says how well a sample reads in one code page. More points are better. */
export interface Score {
  readonly points: number;
  /** This counts the bytes that gave something that ordinary text does not hold. */
  readonly faults: number;
}

const SIGNS = '°ºª£€¥¢§©®™±×÷²³¹½¼¾µ·«»“”„‘’´–—…•№¿¡\u00a0';
const SIGNS_INSIDE_WORDS = '’´…–—×·\u00a0';
/** These signs stand before or between words, where other pages would read a word of one letter. */
const OPENING_SIGNS = '¿¡│║';
/** These signs never touch the end of a word, where other pages would read its last letter. */
const LEADING_SIGNS = '£¥¢§±¿¡„¼¾÷';
const ONE_LETTER_WORDS = 'àáåèéíøвиксуояаіη';
/** Programs hold these characters alone, to repeat them into a line. */
const LINE_PIECES = '─═░▒▓█';
const BOX_DRAWING = /[\u2500-\u259f]/;

interface Character {
  readonly text: string;
  /** This is the letter in lower case, or a blank for anything that is no letter. */
  readonly letter: string;
  readonly isAscii: boolean;
  readonly isUpper: boolean;
  readonly isLower: boolean;
}

type Spot = readonly [twoBefore: Character, before: Character, own: Character, after: Character];

function characterOf(text: string): Character {
  const isLetter = /[\p{L}\p{M}]/u.test(text) && !'ºªµƒˆ'.includes(text);
  return {
    text,
    letter: !isLetter ? ' ' : text === 'İ' ? text : text.toLowerCase(),
    isAscii: text < '\x80',
    isUpper: isLetter && text !== text.toLowerCase(),
    isLower: isLetter && text !== text.toUpperCase() && text !== 'ß',
  };
}

const isLetter = ({ letter }: Character): boolean => letter !== ' ';
const isAsciiLetter = (character: Character): boolean => character.isAscii && isLetter(character);

function signPoints([twoBefore, before, own, after]: Spot): number {
  const isAfterNumber = /\d/.test(before.text) || (before.letter === 'n' && !isLetter(twoBefore));
  if ('ºª°'.includes(own.text) && isAfterNumber) return POINTS.common + (own.text === 'º' ? 0.5 : 0);
  if (own.text === '×' && /\d/.test(before.text + after.text)) return POINTS.common;
  if (OPENING_SIGNS.includes(own.text) && !isLetter(before) && after.isAscii) return POINTS.common;
  if (own.text === '“' && !isLetter(before) && isLetter(after)) return POINTS.quote;
  if (own.text === '”' && isLetter(before) && !isLetter(after)) return POINTS.quote;
  if (BOX_DRAWING.test(own.text) && !isLetter(before) && !isLetter(after)) {
    const isInFrame = BOX_DRAWING.test(before.text + after.text) || LINE_PIECES.includes(own.text);
    return isInFrame ? POINTS.sign : POINTS.foreign;
  }
  if (!SIGNS.includes(own.text)) return POINTS.junk;
  // The no-break space of Windows is the á of DOS, which is far commoner between two letters.
  if (own.text === '\u00a0' && isLetter(before) && isLetter(after)) return 0;
  if (SIGNS_INSIDE_WORDS.includes(own.text)) return POINTS.sign;
  if (isLetter(before) && isLetter(after)) return POINTS.junk;
  return isLetter(before) && LEADING_SIGNS.includes(own.text) ? POINTS.foreign : POINTS.sign;
}

/** Words do not change case in the middle or mix scripts, and Latin ones are mostly plain letters. */
function isMisplaced([twoBefore, before, own, after]: Spot, script: Script): boolean {
  if (own.isUpper && before.isLower) return true;
  if (own.letter === before.letter && own.letter === after.letter) return true;
  if (script !== 'latin') return isAsciiLetter(before) || isAsciiLetter(after);
  const isAccented = (one: Character): boolean => isLetter(one) && !one.isAscii;
  return isAccented(before) && isAccented(after) && !isAsciiLetter(twoBefore);
}

/** Gives the part of its points that a letter earns in this place, or the points for a fault if that is negative. */
function letterShare(spot: Spot, script: Script): number {
  const [twoBefore, before, own, after] = spot;
  // Codes and abbreviations such as кВт start with one small letter.
  const isPrefixed = own.isLower
    ? !isLetter(before) && after.isUpper
    : before.isLower && !isLetter(twoBefore);
  if (script === 'cyrillic' && isPrefixed && !isAsciiLetter(before) && !isAsciiLetter(after)) return 0.5;
  if (isMisplaced(spot, script)) return POINTS.misplaced;
  if (!isLetter(before) && !isLetter(after)) {
    if (ONE_LETTER_WORDS.includes(own.letter)) return 0.5;
    return script === 'latin' ? POINTS.foreign : 0.2;
  }
  if (!canStandBetween(before.letter, own.letter, after.letter)) return POINTS.misspelt;
  if (own.isLower && (after.isUpper || (before.isUpper && twoBefore.isUpper))) {
    // Many programs make capitals of A to Z only, which leaves words such as MECáNICA.
    return script === 'latin' && !before.isLower ? 0.7 : POINTS.misplaced;
  }
  if (script !== 'latin') return 1;
  if (own.isUpper && before.isUpper && after.isLower) return 0.25;
  return isAsciiLetter(before) || isAsciiLetter(after) ? 1 : 0.5;
}

/** `letters` holds a count for each letter together with the one that follows it. */
function pointsIn(
  { common, rare, weight, followers }: Language,
  letters: Map<string, number>,
  known: string,
): number {
  let points = 0;
  for (const [pair, count] of letters) {
    const letter = pair.charAt(0);
    const isOwn = followers?.[letter]?.includes(pair.charAt(1)) ?? true;
    // Names from neighbouring countries are usual in business data.
    const ofOthers = known.includes(letter) ? POINTS.sign / 2 : POINTS.foreign;
    const own = common.includes(letter) ? POINTS.common : rare.includes(letter) ? POINTS.rare : ofOthers;
    points += count * (isOwn ? own : ofOthers);
  }
  return points * weight;
}

/**
 * Scores a sample as read in a single-byte page. The score depends only on the text that is read, so two pages that
 * read a sample alike get the same.
 */
export function alphabetScore({ spots }: Sample, page: CodePage, script: Script): Score {
  const characters: Character[] = [];
  const at = (index: number): Character =>
    (characters[spots[index]!] ??= characterOf(page.decode(spots, index, index + 1)));
  const letters = new Map<string, number>();
  let [points, faults] = [0, 0];
  for (let start = 0; start < spots.length; start += SPOT_BYTES) {
    const spot: Spot = [at(start), at(start + 1), at(start + 2), at(start + 3)];
    const [, , own, after] = spot;
    const pair = own.letter + after.letter;
    const earned = isLetter(own) ? letterShare(spot, script) : signPoints(spot);
    if (earned < 0) faults++;
    if (earned < 0 || !isLetter(own)) points += earned;
    else letters.set(pair, (letters.get(pair) ?? 0) + earned);
  }
  const languages = SCRIPTS[script];
  const known = languages.map(({ common, rare }) => common + rare).join('');
  return { points: points + Math.max(...languages.map((one) => pointsIn(one, letters, known))), faults };
}
