// Nearly all that a report prints has one cell for each character, and needs neither measuring nor wrapping.
import { widthOf } from '../widgets/text-width.ts';

/** Matches Latin, Greek and Cyrillic text without control characters, the soft hyphen and combining accents. */
const SIMPLE = /^[ -~\u00a0-\u00ac\u00ae-\u02ff\u0370-\u0482]*$/;

/** Says whether each character of a text takes exactly one cell. */
export function isSimpleText(text: string): boolean {
  return SIMPLE.test(text);
}

/** Gives the same as `widthOf`, but is quicker for letters that are not ASCII. */
export function cellCount(text: string): number {
  return SIMPLE.test(text) ? text.length : widthOf(text);
}

/** True if the text is sure to stand unchanged on one line of this width. */
export function fitsAsItIs(text: string, width: number): boolean {
  return text.length <= width && SIMPLE.test(text);
}
