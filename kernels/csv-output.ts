// This kernel writes records as lines of CSV. It must agree with src/exchange/export/plain-bytes.ts on every value that
// it takes. Each function gives the end of what it wrote, or 0 if it leaves the value to the ordinary code.
import { bitsOf, digitLanes, firstLanes, MINUS, QUOTE, SPACE, unprintableBits, ZERO } from './bytes';
import { ALL_LANES, fieldEnd, isDate, isUsualNumber, startsBlank } from './digits';
import { HOLDS } from './verdicts';

/** A column is four numbers: its field's type letter, offset, length and decimals. */
const COLUMN_SIZE = 16;
const TEXT = 0x43;
const DATE = 0x44;
const LOGICAL = 0x4c;
const EIGHT_BLANKS: u64 = 0x2020202020202020;
const TRUE_WORD: u64 = 0x65757274;
const FALSE_WORD: u64 = 0x65736c6166;

function putText(field: usize, length: i32, to: usize, separator: u8): usize {
  let used = 0;
  let unusual = 0;
  let separators = 0;
  for (let at = 0; at < length; at += 16) {
    const bytes = v128.bitselect(v128.load(field + at), i8x16.splat(SPACE), firstLanes(min(16, length - at)));
    const content = bitsOf(bytes, SPACE) ^ ALL_LANES;
    used = select(at + 32 - clz(content), used, content != 0);
    unusual |= unprintableBits(bytes) | bitsOf(bytes, QUOTE);
    separators |= bitsOf(bytes, separator);
    v128.store(to + at, bytes);
  }
  // Text that starts with one of these may need quotes, or a guard against being run as a formula.
  const oddStarts = i8x16(
    0x20,
    0x27,
    0x3d,
    0x2b,
    0x2d,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
    0x40,
  );
  if ((unusual | select(bitsOf(oddStarts, load<u8>(field)), 0, used > 0)) != 0) return 0;
  if (separators == 0) return to + used;
  store<u8>(to, QUOTE);
  for (let at = 0; at < used; at += 16) v128.store(to + 1 + at, v128.load(field + at));
  store<u8>(to + 1 + used, QUOTE);
  return to + 2 + used;
}

function putNumber(field: usize, length: i32, decimals: i32, to: usize, mark: u8): usize {
  const bytes = fieldEnd(field, length);
  const blankBits = bitsOf(bytes, SPACE);
  if (!startsBlank(field, length) || decimals > 14) return 0;
  if (blankBits == ALL_LANES) return to;
  if (!isUsualNumber(bytes, decimals)) return 0;
  const used = 16 - popcnt(blankBits);
  const start = field + length - used;
  const signs = <i32>(load<u8>(start) == MINUS);
  const wholeDigits = used - signs - (decimals > 0 ? decimals + 1 : 0);
  if (wholeDigits == 0 || (load<u8>(start + signs) == ZERO && signs + wholeDigits > 1)) return 0;
  v128.store(to, v128.load(start));
  if (decimals > 0) store<u8>(to + used - decimals - 1, mark);
  return to + used;
}

function putDate(field: usize, to: usize): usize {
  if (load<u64>(field) == EIGHT_BLANKS) return to;
  if (<u8>i8x16.bitmask(digitLanes(v128.load(field))) != 0xff || !isDate(field, field + 4, field + 6))
    return 0;
  v128.store(
    to,
    i8x16.shuffle(v128.load(field), i8x16.splat(MINUS), 0, 1, 2, 3, 16, 4, 5, 16, 6, 7, 0, 0, 0, 0, 0, 0),
  );
  return to + 10;
}

function putLogical(field: usize, to: usize): usize {
  const letter = load<u8>(field);
  if (letter == SPACE) return to;
  store<u64>(to, select(TRUE_WORD, FALSE_WORD, letter == 0x54));
  return select(
    to + 5 - <usize>(letter == 0x54),
    0,
    ((<i32>(letter == 0x54)) | (<i32>(letter == 0x46))) != 0,
  );
}

function putField(record: usize, column: usize, to: usize, separator: u8, mark: u8): usize {
  const type = load<i32>(column);
  const field = record + load<i32>(column, 4);
  if (type == TEXT) return putText(field, load<i32>(column, 8), to, separator);
  if (type == DATE) return putDate(field, to);
  if (type == LOGICAL) return putLogical(field, to);
  return putNumber(field, load<i32>(column, 8), load<i32>(column, 12), to, mark);
}

export function writeLines(
  count: i32,
  record: usize,
  stride: usize,
  verdicts: usize,
  columns: usize,
  columnCount: i32,
  separator: u8,
  mark: u8,
  hasReturn: bool,
  text: usize,
  gaps: usize,
): void {
  let end = text;
  let gap = gaps;
  for (let row = 0; row < count; row++, record += stride) {
    if (load<u8>(verdicts + row) != HOLDS) continue;
    let to = end;
    for (let column = 0; column < columnCount; column++) {
      to = putField(record, columns + COLUMN_SIZE * column, to, separator, mark);
      if (to == 0) break;
      store<u8>(to++, separator);
    }
    if (to == 0) {
      store<i32>(gap, <i32>(end - text));
      store<i32>(gap, row, 4);
      gap += 8;
    } else {
      store<u16>(to - 1, hasReturn ? 0x0a0d : 0x0a);
      end = to + <usize>hasReturn;
    }
  }
  store<i32>(gap, <i32>(end - text));
  store<i32>(gap, -1, 4);
}
