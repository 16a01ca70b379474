// Names for bytes, and steps on sixteen bytes at a time. A load may reach sixteen bytes past the data at either end, so
// the caller leaves that much room around every buffer.
export const SPACE: u8 = 0x20;
export const QUOTE: u8 = 0x22;
export const STAR: u8 = 0x2a;
export const MINUS: u8 = 0x2d;
export const POINT: u8 = 0x2e;
export const ZERO: u8 = 0x30;

/** Gives a vector that holds the numbers 0 to 15. */
export function laneNumbers(): v128 {
  return i8x16(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
}

/** Gives a mask of the first `count` lanes, for a count from 0 to 16. */
export function firstLanes(count: i32): v128 {
  return i8x16.lt_s(laneNumbers(), i8x16.splat(<i8>count));
}

/** Gives a number with one bit for each lane, which is set where the lane holds `byte`. */
export function bitsOf(bytes: v128, byte: u8): i32 {
  return i8x16.bitmask(i8x16.eq(bytes, i8x16.splat(byte)));
}

/** Gives a mask of the lanes that hold a digit. */
export function digitLanes(bytes: v128): v128 {
  return i8x16.le_u(i8x16.sub(bytes, i8x16.splat(ZERO)), i8x16.splat(9));
}

/** Gives a bit for each lane that holds a control character, or a byte past ASCII. */
export function unprintableBits(bytes: v128): i32 {
  return i8x16.bitmask(i8x16.gt_u(i8x16.sub(bytes, i8x16.splat(SPACE)), i8x16.splat(0x7e - SPACE)));
}
