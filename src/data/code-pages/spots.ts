// A guess judges each byte past ASCII by the bytes around it. This file picks those places out of sample text.
import { SOFT_BREAK } from '../field-types/memo-text.ts';

/** A spot is a byte past ASCII together with the two bytes before it and the one after it. */
export const SPOT_BYTES = 4;

/** Holds the parts of a text that a guess scores. */
export interface Sample {
  /** These are the distinct words that hold a byte past ASCII, with one character for each byte. */
  readonly words: readonly string[];
  /** This holds the spots of those words, one after another. */
  readonly spots: Buffer;
  /** This counts the lines and shaded bars that were drawn with the characters of DOS. */
  readonly drawnLines: number;
  /** True if the text has a memo's soft line breaks. That says nothing of its language, but points to DOS. */
  readonly hasSoftBreaks: boolean;
}

/**
 * Matches the bytes that DOS draws lines and shades with: four alike, or the line of a grid. No word has such a run.
 */
const DRAWN_LINES = /([\xb0-\xb2\xc4\xcd\xdb])\1{3,}|([\xc4\xcd])\2\2[\xc1-\xd8]\2\2|([\xdc\xdf])\3{7,}/g;
const DRAWING = /[\xb0-\xdf]+/g;
const FRAME_PIECE = /[\xb0-\xb3\xba]|[\xc4\xcd]{3}|^[\xdb-\xdf]+$/;
const HIGH_BYTE = /[\x80-\xff]/g;
/** No double-byte page uses any of these as a second byte, so a split here never cuts a character. */
const BETWEEN_WORDS = /[\0- "(),;]+/;
const LONGEST_WORD = 200;

/** Frames point to DOS, but are much the same in all its pages, and would outnumber the letters. */
function withoutFrames(text: string): string {
  return text.replace(DRAWING, (run) => (FRAME_PIECE.test(run) ? ' ' : run));
}

/**
 * Picks the words and spots out of pieces of text. Each word counts once, so that one value that fills a column does
 * not outweigh the others.
 */
export function sampleOf(pieces: readonly Buffer[], mostSpots: number): Sample {
  const joined = pieces.map((piece) => piece.toString('latin1')).join('  ');
  const softBreak = SOFT_BREAK.toString('latin1');
  const drawnLines = joined.match(DRAWN_LINES)?.length ?? 0;
  const text = (drawnLines > 0 ? withoutFrames(joined) : joined).replaceAll(softBreak, '\n');
  const words: string[] = [];
  const spots: string[] = [];
  for (const whole of new Set(text.split(BETWEEN_WORDS))) {
    if (spots.length >= mostSpots) break;
    const first = whole.search(HIGH_BYTE);
    if (first < 0) continue;
    const word = whole.slice(Math.max(0, first - 2), first + LONGEST_WORD);
    const padded = `  ${word} `;
    words.push(word);
    for (const { index } of word.matchAll(HIGH_BYTE)) spots.push(padded.slice(index, index + SPOT_BYTES));
  }
  const hasSoftBreaks = joined.includes(softBreak);
  return { words, spots: Buffer.from(spots.join(''), 'latin1'), drawnLines, hasSoftBreaks };
}
