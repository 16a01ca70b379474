// This file tests for ASCII text, and names the codes that loops over record bytes test for. It must import nothing,
// because only then does the bundler write its constants into those loops.
/** This is the blank, which pads text and number fields. */
export const SPACE = 0x20;
/** This is the double quotation mark. */
export const QUOTE = 0x22;
/** This is the asterisk, which marks a deleted record and fills a number that overflowed. */
export const STAR = 0x2a;
/** This is the minus sign. */
export const MINUS = 0x2d;
/** This is the decimal point. */
export const POINT = 0x2e;
/** This is the digit 0. Subtract it from a digit's code to get the digit's value. */
export const ZERO = 0x30;
/** This is the digit 9. */
export const NINE = 0x39;
/** This is the control character DEL, the highest code in ASCII. */
export const DELETE = 0x7f;

/** Multiplying a byte by this gives a 32-bit word that holds the byte four times. */
export const EACH_BYTE = 0x01010101;
/** This mask selects the top bit of each byte of a 32-bit word. All four are clear in ASCII text. */
export const HIGH_BITS = ~0x7f7f7f7f;
/** Eight blanks have this value when they are read as a double, so one comparison tests them all. */
export const EIGHT_BLANKS = 6.013470016999068e-154;

/** Tells whether all the bytes from `start` up to `end` are ASCII. */
export function isAsciiRange(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if (bytes[at]! >= 0x80) return false;
  return true;
}

/** Tells whether all the characters of a text are ASCII. */
export function isAsciiText(text: string): boolean {
  // Starting a pattern costs more than going through a short text.
  if (text.length > 40) return !/[\u0080-\uffff]/.test(text);
  for (let index = 0; index < text.length; index++) if (text.charCodeAt(index) >= 0x80) return false;
  return true;
}
