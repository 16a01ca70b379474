// These kernels survey the cells of one column, and put them in records. `cell` is the column's cell in the first row,
// and `stride` is the distance to that in the next. src/exchange/reading/cell-shapes.ts says what a shape is.
import { digitLanes, firstLanes, MINUS, POINT, SPACE, unprintableBits, ZERO } from './bytes';
import { isDate } from './digits';

/** A shape is one of these kinds, plus a detail below 0x400. */
const OTHER = 0;
const TEXT = 0x400;
const WORD = 0x800;
const NUMBER = 0xc00;
const DATE = 0x1000;
const KIND = 0x1c00;
/** The details of a number, besides the count of its whole digits and sixteen times that of its decimals. */
const NEGATIVE = 0x100;
const ZERO_FIRST = 0x200;
/** The details of a date. One with the year last also has its separator's code, less that of a minus, times sixteen. */
const ISO = 0x100;
const ONLY_DIGITS = 0x200;
const MONTH_FIRST = 1;
const DAY_FIRST = 2;
const SYMMETRIC = 4;
const MOST_DIGITS = 15;

function trimmedLength(cell: usize): i32 {
  const start = <usize>load<i32>(cell);
  let end = <usize>load<i32>(cell, 4);
  while (end > start && load<u8>(end - 1) == SPACE) end--;
  return <i32>(end - start);
}

function isPrintable(start: usize, length: i32): bool {
  let unusual = 0;
  for (let at = 0; at < length; at += 16)
    unusual |= unprintableBits(v128.load(start + at)) & ((1 << min(16, length - at)) - 1);
  return unusual == 0;
}

/** `words` holds eight bytes for each word, which are its small letters and then zeros. A word of zeros ends them. */
function wordShape(start: usize, length: i32, words: usize): i32 {
  if (length > 7 || !isPrintable(start, length)) return OTHER;
  const bytes = v128.and(v128.load(start), firstLanes(length));
  const isCapital = i8x16.le_u(i8x16.sub(bytes, i8x16.splat(0x41)), i8x16.splat(25));
  const word = i64x2.extract_lane(v128.or(bytes, v128.and(isCapital, i8x16.splat(0x20))), 0);
  for (let index = 0; load<i64>(words + 8 * index) != 0; index++)
    if (load<i64>(words + 8 * index) == word) return WORD + index;
  return OTHER;
}

/** `others` has a bit for each byte that is no digit. */
function numberShape(start: usize, length: i32, others: i32): i32 {
  const signs = <i32>(load<u8>(start) == MINUS);
  const pointBit = others & ~signs;
  const point = pointBit == 0 ? length : ctz(pointBit);
  const whole = point - signs;
  const decimals = max(0, length - point - 1);
  const isZeroFirst = load<u8>(start + signs) == ZERO;
  if (pointBit != 0 && (popcnt(pointBit) > 1 || load<u8>(start + point) != POINT || decimals == 0))
    return OTHER;
  if (whole == 0 || whole + decimals > MOST_DIGITS || (isZeroFirst && whole > 1)) return OTHER;
  return NUMBER + whole + 16 * decimals + NEGATIVE * signs + ZERO_FIRST * <i32>isZeroFirst;
}

function dateShape(start: usize, length: i32, others: i32): i32 {
  if (length == 8 && others == 0) return isDate(start, start + 4, start + 6) ? DATE + ONLY_DIGITS : OTHER;
  if (length != 10) return OTHER;
  if (others == 0b0010010000 && load<u8>(start, 4) == MINUS && load<u8>(start, 7) == MINUS)
    return isDate(start, start + 5, start + 8) ? DATE + ISO : OTHER;
  const separator = <u32>load<u8>(start, 2) - MINUS;
  if (others != 0b0000100100 || separator > 2 || load<u8>(start, 5) != load<u8>(start, 2)) return OTHER;
  const orders =
    MONTH_FIRST * <i32>isDate(start + 6, start, start + 3) +
    DAY_FIRST * <i32>isDate(start + 6, start + 3, start);
  const isSymmetric = load<u16>(start) == load<u16>(start, 3);
  return orders == 0 ? OTHER : DATE + orders + SYMMETRIC * <i32>isSymmetric + 16 * separator;
}

function otherBits(start: usize, length: i32): i32 {
  return ~i8x16.bitmask(digitLanes(v128.load(start))) & ((1 << length) - 1);
}

function shapeOf(start: usize, length: i32, words: usize): i32 {
  if (length > 16) return OTHER;
  const others = otherBits(start, length);
  if (length == 1 && load<u8>(start) <= ZERO + 1) return wordShape(start, length, words);
  // Codes such as 007 have shapes of their own, but for those of eight digits, which may be early dates.
  if (others == 0 && load<u8>(start) == ZERO && length != 8 && length <= MOST_DIGITS)
    return NUMBER + ZERO_FIRST + length;
  let shape = dateShape(start, length, others);
  if (shape == OTHER) shape = numberShape(start, length, others);
  return shape == OTHER ? wordShape(start, length, words) : shape;
}

export function skipShapes(
  count: i32,
  cell: usize,
  stride: usize,
  isText: bool,
  words: usize,
  known: usize,
  found: usize,
): i32 {
  let filled = 0;
  let row = 0;
  for (; row < count; row++, cell += stride) {
    const start = <usize>load<i32>(cell);
    const length = trimmedLength(cell);
    if (length == 0) continue;
    let shape = OTHER;
    if (!isText) shape = shapeOf(start, length, words);
    else if (length < TEXT && isPrintable(start, length)) shape = TEXT + length;
    store<i32>(found, shape, 4);
    if (load<u8>(known + shape) == 0) break;
    filled++;
  }
  store<i32>(found, filled);
  return row;
}

/** Copies bytes, and leaves those after them as they were. */
function copyBytes(from: usize, to: usize, length: i32): void {
  for (let at = 0; at < length; at += 16)
    v128.store(
      to + at,
      v128.bitselect(v128.load(from + at), v128.load(to + at), firstLanes(min(16, length - at))),
    );
}

function putText(start: usize, length: i32, field: usize, width: i32): bool {
  if (length > width || !isPrintable(start, length)) return false;
  copyBytes(start, field, length);
  return true;
}

function putNumber(
  start: usize,
  length: i32,
  field: usize,
  width: i32,
  decimals: i32,
  takesPoint: bool,
): bool {
  const shape = length > 16 ? OTHER : numberShape(start, length, otherBits(start, length));
  const own = (shape >> 4) & 15;
  // The digits are followed by so many bytes, which are any point and zeros that they lack.
  const added = decimals - own + <i32>(decimals > 0 && own == 0);
  const mayBeMinusZero = (shape & (NEGATIVE | ZERO_FIRST)) == (NEGATIVE | ZERO_FIRST);
  if (shape == OTHER || mayBeMinusZero || own > (takesPoint ? decimals : 0) || length + added > width)
    return false;
  copyBytes(start, field + width - added - length, length);
  for (let at = width - added; at < width; at++)
    store<u8>(field + at, at == width - decimals - 1 ? POINT : ZERO);
  return true;
}

function putDate(start: usize, length: i32, field: usize, order: i32): bool {
  const shape = length > 16 ? OTHER : dateShape(start, length, otherBits(start, length));
  if (shape == DATE + ONLY_DIGITS) return putDigits(field, start, start + 4, start + 6);
  if (shape == DATE + ISO) return putDigits(field, start, start + 5, start + 8);
  if ((shape & order) == 0) return false;
  return order == MONTH_FIRST
    ? putDigits(field, start + 6, start, start + 3)
    : putDigits(field, start + 6, start + 3, start);
}

function putDigits(field: usize, year: usize, month: usize, day: usize): bool {
  store<u32>(field, load<u32>(year));
  store<u16>(field, load<u16>(month), 4);
  store<u16>(field, load<u16>(day), 6);
  return true;
}

/** The words come in pairs, with that for true first. */
function putLogical(start: usize, length: i32, field: usize, words: usize): bool {
  const shape = wordShape(start, length, words);
  if (shape != OTHER) store<u8>(field, shape & 1 ? 0x46 : 0x54);
  return (shape & KIND) == WORD;
}

export function repeatRecord(count: i32, blank: usize, length: usize, record: usize): void {
  for (let row = 0; row < count; row++, record += length)
    for (let at: usize = 0; at < length; at += 16) v128.store(record + at, v128.load(blank + at));
}

/** These are the letters of the fields' types. */
const TEXT_FIELD = 0x43;
const NUMBER_FIELD = 0x4e;
const DATE_FIELD = 0x44;
const LOGICAL_FIELD = 0x4c;

export function fillField(
  count: i32,
  cell: usize,
  stride: usize,
  field: usize,
  recordLength: usize,
  type: u8,
  width: i32,
  decimals: i32,
  style: i32,
  left: usize,
): i32 {
  let leftCount = 0;
  for (let row = 0; row < count; row++, cell += stride, field += recordLength) {
    const start = <usize>load<i32>(cell);
    const length = trimmedLength(cell);
    let isDone = false;
    if (length == 0) isDone = type != 0 || <usize>load<i32>(cell, 4) == start;
    else if (type == TEXT_FIELD) isDone = putText(start, length, field, width);
    else if (type == NUMBER_FIELD) isDone = putNumber(start, length, field, width, decimals, style != 0);
    else if (type == DATE_FIELD) isDone = putDate(start, length, field, style);
    else if (type == LOGICAL_FIELD) isDone = putLogical(start, length, field, style);
    if (!isDone) store<i32>(left + 4 * leftCount++, row);
  }
  return leftCount;
}
