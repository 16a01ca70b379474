// These kernels work out which records of a batch pass a condition. A verdict is one byte for each record.
import { firstLanes, STAR } from './bytes';

const UNKNOWN: u8 = 0;
const FAILS: u8 = 1;
export const HOLDS: u8 = 2;

export function markLive(count: i32, record: usize, stride: usize, verdicts: usize): void {
  for (let row = 0; row < count; row++, record += stride)
    store<u8>(verdicts + row, HOLDS - <u8>(load<u8>(record) == STAR));
}

export function compareUnits(count: i32, units: usize, wanted: f64, outcomes: i32, verdicts: usize): void {
  for (let row = 0; row < count; row++) {
    const value = load<f64>(units + 8 * row);
    const order = <i32>(value >= wanted) + <i32>(value > wanted);
    store<u8>(verdicts + row, isNaN(value) ? UNKNOWN : FAILS + <u8>((outcomes >> order) & 1));
  }
}

export function recallVerdicts(count: i32, codes: usize, known: usize, verdicts: usize): void {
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
