// This kernel cuts CSV into rows and cells. A cell is two addresses: its start and its end, within any quotes.
import { bitsOf, QUOTE, SPACE } from './bytes';

const CELL_SIZE: usize = 8;
const LINE_FEED: u8 = 0x0a;
const RETURN: u8 = 0x0d;
const APOSTROPHE: u8 = 0x27;
const EQUALS: u8 = 0x3d;

/** Gives the address of the first line end or `byte` from `at` on. There must be one. */
function nextStop(at: usize, byte: u8): usize {
  let stops = 0;
  for (at -= 16; stops == 0;) {
    const bytes = v128.load((at += 16));
    stops = bitsOf(bytes, byte) | bitsOf(bytes, LINE_FEED) | bitsOf(bytes, RETURN);
  }
  return at + ctz(stops);
}

export function splitRows(
  text: usize,
  end: usize,
  separator: u8,
  initials: usize,
  columnCount: i32,
  cells: usize,
  rows: usize,
): i32 {
  store<u8>(end, LINE_FEED);
  let count = 0;
  for (let at = text; at < end; count++) {
    let isPlain = true;
    let isRecord = 0;
    let column = 0;
    for (let stop = separator; stop == separator; column++, cells += CELL_SIZE) {
      const isQuoted = load<u8>(at) == QUOTE;
      const start = at + <usize>isQuoted;
      at = nextStop(start, isQuoted ? QUOTE : separator);
      while (isQuoted && at < end && (load<u8>(at) != QUOTE || load<u8>(at, 1) == QUOTE)) {
        isPlain = false;
        at = nextStop(at + 1 + <usize>(load<u8>(at) == QUOTE), QUOTE);
      }
      store<i32>(cells, <i32>start);
      store<i32>(cells, <i32>at, 4);
      const initial = select<u8>(load<u8>(start), 0, at > start);
      if (initial == APOSTROPHE || initial == EQUALS) isPlain = false;
      // A cell that starts with a visible character, other than its heading does, shows that the row is a record.
      isRecord |=
        (<i32>(<i8>initial > <i8>SPACE)) & (<i32>(initial != load<u8>(initials + min(column, columnCount))));
      at += <usize>isQuoted;
      if (at >= end) return count;
      stop = load<u8>(at++);
      if (stop != separator && stop != LINE_FEED && stop != RETURN) return count;
      if (stop == RETURN && at < end && load<u8>(at) == LINE_FEED) at++;
    }
    store<i32>(rows + 8 * count, isPlain && isRecord != 0 && column == columnCount ? column : -column);
    store<i32>(rows + 8 * count, <i32>at, 4);
  }
  return count;
}
