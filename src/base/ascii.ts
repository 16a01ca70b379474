// The bundler writes constants into the loops that use them only if their file imports nothing.
export const SPACE = 0x20;
export const QUOTE = 0x22;
export const STAR = 0x2a;
export const MINUS = 0x2d;
export const POINT = 0x2e;
export const ZERO = 0x30;
export const NINE = 0x39;
export const QUESTION_MARK = 0x3f;
export const DELETE = 0x7f;

/** Times a byte, this is a word of four such bytes. */
export const EACH_BYTE = 0x01010101;
export const HIGH_BITS = ~0x7f7f7f7f;
/** What they are when read as a double. */
export const EIGHT_BLANKS = 6.013470016999068e-154;
