// Tests of numbers and dates in digits, which several kernels share.
import { bitsOf, digitLanes, firstLanes, MINUS, POINT, SPACE, ZERO } from './bytes';

export const ALL_LANES = 0xffff;
const LAST_LANE = 0x8000;

/** Gives the last sixteen bytes of a field. Whatever lies before a shorter field is taken as blanks. */
export function fieldEnd(field: usize, length: i32): v128 {
  return v128.bitselect(i8x16.splat(SPACE), v128.load(field + length - 16), firstLanes(max(0, 16 - length)));
}

/** Tells whether a field has only blanks before its last sixteen bytes. */
export function startsBlank(field: usize, length: i32): bool {
  for (let index = 0; index < length - 16; index++) if (load<u8>(field + index) != SPACE) return false;
  return true;
}

/** Tells whether bytes are a run of blanks, perhaps a minus, and then digits with the point in its place. */
export function isUsualNumber(bytes: v128, decimals: i32): bool {
  const pointBit = decimals > 0 ? LAST_LANE >> decimals : 0;
  const digitBits = i8x16.bitmask(digitLanes(bytes));
  const blankBits = bitsOf(bytes, SPACE);
  const minusBit = bitsOf(bytes, MINUS) & (blankBits + 1);
  const faults =
    (blankBits & (blankBits + 1)) |
    ((blankBits | minusBit | digitBits | pointBit) ^ ALL_LANES) |
    (pointBit & ~bitsOf(bytes, POINT)) |
    (LAST_LANE & ~digitBits);
  return faults == 0;
}

/** Gives the number that two digits spell. */
export function twoDigits(at: usize): i32 {
  return 10 * <i32>load<u8>(at) + <i32>load<u8>(at, 1) - 11 * <i32>ZERO;
}

/** Tells whether the digits at these addresses are a day of the years 1000 to 9999. */
export function isDate(yearAt: usize, monthAt: usize, dayAt: usize): bool {
  const century = twoDigits(yearAt);
  const year = twoDigits(yearAt + 2);
  const month = twoDigits(monthAt);
  const isLeap = ((year == 0 ? century : year) & 3) == 0;
  const days = month == 2 ? 28 + <i32>isLeap : 30 + ((month + (month >> 3)) & 1);
  return century >= 10 && <u32>(month - 1) < 12 && <u32>(twoDigits(dayAt) - 1) < <u32>days;
}
