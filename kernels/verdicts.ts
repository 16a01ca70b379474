// These kernels work out which records of a batch pass a condition. A verdict is one byte for each record.
import { firstLanes, STAR } from './bytes';

const UNKNOWN: u8 = 0;
const FAILS: u8 = 1;
export const HOLDS: u8 = 2;

export function markLive(count: i32, record: usize, stride: usize, verdicts: usize): void {
  for (let row = 0; row < count; row++, record += stride)
    store<u8>(verdicts + row, HOLDS - <u8>(load<u8>(record) == STAR));
}

/** Gives 1 for each of four numbers that is less than the bound, 2 if it is greater, 3 if it is equal, and 0 for NaN. */
function ordersOf(units: usize, bound: v128): v128 {
  const first = v128.load(units);
  const second = v128.load(units, 16);
  const atMost = i32x4.shuffle(f64x2.le(first, bound), f64x2.le(second, bound), 0, 2, 4, 6);
  const atLeast = i32x4.shuffle(f64x2.ge(first, bound), f64x2.ge(second, bound), 0, 2, 4, 6);
  return v128.or(i32x4.shr_u(atMost, 31), i32x4.shl(i32x4.shr_u(atLeast, 31), 1));
}

export function compareUnits(count: i32, units: usize, wanted: f64, outcomes: i32, verdicts: usize): void {
  // Eight records are compared at a time, so up to seven past the last are too.
  const bound = f64x2.splat(wanted);
  const byOrder = i8x16(
    UNKNOWN,
    <i8>(FAILS + (outcomes & 1)),
    <i8>(FAILS + ((outcomes >> 2) & 1)),
    <i8>(FAILS + ((outcomes >> 1) & 1)),
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
    0,
  );
  const end = verdicts + count;
  do {
    const orders = i16x8.narrow_i32x4_s(ordersOf(units, bound), ordersOf(units + 32, bound));
    v128.store64_lane(verdicts, i8x16.swizzle(byOrder, i8x16.narrow_i16x8_s(orders, orders)), 0);
    units += 64;
  } while ((verdicts += 8) < end);
}

export function lookUpVerdicts(count: i32, codes: usize, known: usize, verdicts: usize): void {
  for (let row = 0; row < count; row++)
    store<u8>(verdicts + row, load<u8>(known + load<i32>(codes + 4 * row)));
}

export function combineVerdicts(
  count: i32,
  first: usize,
  second: usize,
  undecided: u8,
  verdicts: usize,
): void {
  for (let row = 0; row < count; row += 16) {
    const earlier = v128.load(first + row);
    const goesOn = i8x16.eq(earlier, i8x16.splat(undecided));
    v128.store(verdicts + row, v128.bitselect(v128.load(second + row), earlier, goesOn));
  }
}

export function selectRows(count: i32, verdicts: usize, wanted: i32, rows: usize): i32 {
  const isWanted = i8x16.ne(v128.and(i8x16.splat(<i8>wanted), i32x4.splat(0x040201)), i8x16.splat(0));
  let end = rows;
  for (let first = 0; first < count; first += 16) {
    const lanes = v128.and(
      i8x16.swizzle(isWanted, v128.load(verdicts + first)),
      firstLanes(min(16, count - first)),
    );
    for (let bits = i8x16.bitmask(lanes); bits != 0; bits &= bits - 1, end += 4)
      store<i32>(end, first + ctz(bits));
  }
  return (<i32>(end - rows)) >> 2;
}
