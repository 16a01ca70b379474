// These kernels read one field out of each record of a batch. `field` is its address in the first record, and `stride`
// is the length of a record.
import { bitsOf, digitLanes, firstLanes, laneNumbers, MINUS, SPACE } from './bytes';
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

export function readUnits(
  count: i32,
  field: usize,
  stride: usize,
  length: i32,
  decimals: i32,
  blank: f64,
  units: usize,
): void {
  const withoutPoint = i8x16.add(laneNumbers(), firstLanes(decimals > 0 ? 16 - decimals : 0));
  for (let row = 0; row < count; row++, field += stride) {
    const bytes = fieldEnd(field, length);
    const digits = v128.and(v128.and(bytes, i8x16.splat(0x0f)), digitLanes(bytes));
    const size = numberIn(i8x16.swizzle(digits, withoutPoint));
    let value = bitsOf(bytes, MINUS) != 0 ? 0 - size : size;
    if (!isUsualNumber(bytes, decimals) || size >= SAFE_UNITS)
      value = bitsOf(bytes, SPACE) == ALL_LANES ? blank : NaN;
    if (!startsBlank(field, length)) value = NaN;
    store<f64>(units + 8 * row, value);
  }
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
  const last = (length - 1) & ~15;
  const rest = firstLanes(length - last);
  for (let row = 0; row < count; row++, field += stride, target += targetStride) {
    for (let at = 0; at < last; at += 16) v128.store(target + at, v128.load(field + at));
    v128.store(target + last, v128.and(v128.load(field + last), rest));
  }
}
