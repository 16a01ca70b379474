// These kernels read one field out of each record of a batch. `field` is its address in the first record, and `stride`
// is the length of a record.
import { bitsOf, digitLanes, firstLanes, laneNumbers, MINUS, POINT, SPACE } from './bytes';
import { ALL_LANES, fieldEnd, isUsualNumber, startsBlank } from './digits';

const SAFE_UNITS: f64 = 1e15;

/** Gives the number that sixteen lanes spell, each of which holds a value from 0 to 9. */
function numberIn(digits: v128): f64 {
  const tens = i16x8.mul(v128.and(digits, i16x8.splat(0xff)), i16x8.splat(10));
  const twos = i16x8.add(tens, i16x8.shr_u(digits, 8));
  const fours = i32x4.dot_i16x8_s(twos, i32x4.splat(100 | (1 << 16)));
  const eights = i32x4.dot_i16x8_s(i16x8.narrow_i32x4_s(fours, fours), i32x4.splat(10000 | (1 << 16)));
  return <f64>(<i64>i32x4.extract_lane(eights, 0) * 100_000_000 + <i64>i32x4.extract_lane(eights, 1));
}

/** Reads a number that is not plain digits after blanks. `size` is what its digits spell. */
function otherUnits(field: usize, length: i32, decimals: i32, blank: f64, size: f64): f64 {
  const bytes = fieldEnd(field, length);
  if (!startsBlank(field, length)) return NaN;
  if (bitsOf(bytes, SPACE) == ALL_LANES) return blank;
  if (!isUsualNumber(bytes, decimals) || size >= SAFE_UNITS) return NaN;
  return bitsOf(bytes, MINUS) != 0 ? 0 - size : size;
}

export function readUnits(
  count: i32,
  field: usize,
  stride: usize,
  length: i32,
  decimals: i32,
  blank: f64,
  units: usize,
): void {
  // The field's last sixteen bytes are moved together over the point, and blanks fill the lanes before them.
  const hasPoint = <i32>(decimals > 0);
  const padded = firstLanes(max(0, 16 - length) + hasPoint);
  const places = v128.or(i8x16.add(laneNumbers(), firstLanes(hasPoint * (16 - decimals))), padded);
  const padding = v128.and(padded, i8x16.splat(SPACE));
  // No value is plain if it can have too many digits, or has a blank in its last digit or its decimals.
  const mostBlanks = length > 15 + hasPoint ? -1 : ALL_LANES >> max(1, decimals);
  const end = units + 8 * count;
  do {
    const bytes = v128.or(i8x16.swizzle(v128.load(field + length - 16), places), padding);
    const isDigit = digitLanes(bytes);
    const blankBits = bitsOf(bytes, SPACE);
    const size = numberIn(v128.and(v128.and(bytes, i8x16.splat(0x0f)), isDigit));
    const faults =
      (blankBits & (blankBits + 1)) |
      ((blankBits | i8x16.bitmask(isDigit)) ^ ALL_LANES) |
      (<i32>(blankBits > mostBlanks)) |
      (hasPoint & (<i32>(load<u8>(field + length - decimals - 1) != POINT)));
    store<f64>(units, size);
    if (faults != 0) store<f64>(units, otherUnits(field, length, decimals, blank, size));
    field += stride;
  } while ((units += 8) < end);
}

export function readByteCodes(count: i32, field: usize, stride: usize, codes: usize): void {
  for (let row = 0; row < count; row++, field += stride)
    store<i32>(codes + 4 * row, <i32>load<u8>(field) + 1);
}

export function packBytes(
  count: i32,
  field: usize,
  stride: usize,
  length: i32,
  target: usize,
  targetStride: usize,
): void {
  // Each pass copies sixteen bytes of every record.
  for (let at = 0; at < length; at += 16) {
    const lanes = firstLanes(min(16, length - at));
    const end = field + at + stride * count;
    let from = field + at;
    let to = target + at;
    do {
      v128.store(to, v128.and(v128.load(from), lanes));
      to += targetStride;
    } while ((from += stride) < end);
  }
}
