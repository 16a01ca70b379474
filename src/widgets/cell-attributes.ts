// blessed keeps a cell's flags, foreground and background in one number, which it calls the attributes.
import type { Look } from './color-scheme.ts';

/** Says how many colours a terminal can show. */
export type ColorDepth = 8 | 16 | 256;

const [BOLD, UNDERLINE, INVERSE] = [1 << 18, 2 << 18, 8 << 18];
const FOREGROUND_SHIFT = 9;
const OWN_COLOR = 0x1ff;
const BRIGHT = 8;
/**
 * These are the nearest of the 256 colours to a PC's eight. Themes repaint the first sixteen, often with a blue too
 * pale for a background.
 */
const PC_COLORS = [16, 124, 34, 130, 19, 127, 37, 250];

/** Packs a look into blessed's attributes, for a terminal with this many colours. */
export function attributesOf(look: Look, depth: ColorDepth): number {
  const isBold = look.isBright && (depth === 8 || look.foreground === undefined);
  const numberOf = (color: number | undefined, added: number): number =>
    color === undefined ? OWN_COLOR : depth === 256 && added === 0 ? PC_COLORS[color]! : color + added;
  return (
    (isBold ? BOLD : 0) |
    (look.isUnderlined ? UNDERLINE : 0) |
    (look.isInverse ? INVERSE : 0) |
    (numberOf(look.foreground, look.isBright && !isBold ? BRIGHT : 0) << FOREGROUND_SHIFT) |
    numberOf(look.background, 0)
  );
}

/** Tells whether a blank looks the same under both attributes, so that no change of colour need be sent for it. */
export function sameWhenBlank(a: number, b: number): boolean {
  return (
    a === b || (a >= 0 && b >= 0 && ((a | b) & (UNDERLINE | INVERSE)) === 0 && ((a ^ b) & OWN_COLOR) === 0)
  );
}
