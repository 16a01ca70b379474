// These kernels sort entries of one size by their bytes. They move the entries themselves, and so read memory in order,
// which is several times quicker than following numbers to keys that lie all over it. A size is at least eight bytes.

/** Up to this many entries, counting their bytes costs more than moving them one by one. */
const FEW = 24;
const ENDS_SIZE: usize = 4 * 256;

function copyEntry(from: usize, to: usize, size: usize): void {
  for (let at: usize = 0; at + 8 < size; at += 8) store<u64>(to + at, load<u64>(from + at));
  store<u64>(to + size - 8, load<u64>(from + size - 8));
}

/** The entries agree in their first `depth` bytes. */
function isBefore(entry: usize, other: usize, size: usize, depth: usize): bool {
  for (let at = depth; at < size; at += 16) {
    const differences = i8x16.bitmask(i8x16.ne(v128.load(entry + at), v128.load(other + at)));
    const first = at + ctz(differences);
    if (differences != 0) return first < size && load<u8>(entry + first) < load<u8>(other + first);
  }
  return false;
}

function sortFew(count: i32, entries: usize, size: usize, depth: usize, spare: usize): void {
  for (let next = entries + size; next < entries + size * count; next += size) {
    copyEntry(next, spare, size);
    let at = next;
    for (; at > entries && isBefore(spare, at - size, size, depth); at -= size)
      copyEntry(at - size, at, size);
    copyEntry(spare, at, size);
  }
}

/** Gives the first depth at which some entries differ, or `size` if none do. */
function firstDifference(count: i32, entries: usize, size: usize, depth: usize): usize {
  for (let at = depth; at < size; at += 16) {
    const model = v128.load(entries + at);
    let differences = 0;
    for (let index = 1; index < count && (differences & 1) == 0; index++)
      differences |= i8x16.bitmask(i8x16.ne(model, v128.load(entries + size * index + at)));
    if (differences != 0) return min(size, at + ctz(differences));
  }
  return size;
}

export function splitEntries(
  count: i32,
  entries: usize,
  size: usize,
  depth: usize,
  spare: usize,
  ends: usize,
): usize {
  const at = firstDifference(count, entries, size, depth);
  if (at == size) return size;
  const end = entries + size * count;
  for (let place = ends; place < ends + ENDS_SIZE; place += 16) v128.store(place, i32x4.splat(0));
  for (let entry = entries; entry < end; entry += size) {
    const place = ends + 4 * <usize>load<u8>(entry + at);
    store<i32>(place, load<i32>(place) + 1);
    copyEntry(entry, spare + entry - entries, size);
  }
  for (let place = ends, start = 0; place < ends + ENDS_SIZE; place += 4) {
    const own = load<i32>(place);
    store<i32>(place, start);
    start += own;
  }
  for (let entry = spare; entry < spare + size * count; entry += size) {
    const place = ends + 4 * <usize>load<u8>(entry + at);
    const index = load<i32>(place);
    store<i32>(place, index + 1);
    copyEntry(entry, entries + size * index, size);
  }
  return at;
}

export function sortEntries(
  count: i32,
  entries: usize,
  size: usize,
  depth: usize,
  spare: usize,
  ends: usize,
): void {
  if (count <= FEW) return sortFew(count, entries, size, depth, spare);
  const at = splitEntries(count, entries, size, depth, spare, ends);
  if (at == size) return;
  for (let place = ends, start = 0; start < count; place += 4) {
    const end = load<i32>(place);
    if (end - start > 1)
      sortEntries(end - start, entries + size * start, size, at + 1, spare, ends + ENDS_SIZE);
    start = end;
  }
}
