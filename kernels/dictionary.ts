// A hash table that gives codes above 0 to keys of one size. The size is a multiple of sixteen, and the last four bytes
// of every key are zeros. A slot is a key with its code in those four bytes, which are 0 while the slot is empty.
//
// One thread adds keys while others look them up. That is safe because no slot changes once it has a code, and the code
// is written last.
//
// V8 does not inline one WebAssembly function into another, so `inline.always` has the compiler do it.

/** A table starts with the number of bits in a slot's number. Its slots follow at this offset, and then one that stays empty. */
const SLOTS_AT: usize = 64;
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

function hashOf(key: usize, size: usize): u64 {
  let hash = (load<u64>(key) ^ rotl<u64>(load<u64>(key, 8) * MULTIPLIER, 32)) * MULTIPLIER;
  for (let at: usize = 16; at < size; at += 8)
    hash = (rotl<u64>(hash, 29) ^ load<u64>(key + at)) * MULTIPLIER;
  // Keys that count upwards in digits would crowd together without this second round.
  return (hash ^ (hash >> 32)) * MULTIPLIER;
}

function homeOf(table: usize, bits: i32, key: usize, size: usize): usize {
  return table + SLOTS_AT + size * <usize>(inline.always(hashOf(key, size)) >> (<u64>(64 - bits)));
}

function holdsKey(slot: usize, key: usize, size: usize): bool {
  const last = size - 16;
  let differences = i32x4.replace_lane(v128.xor(v128.load(slot + last), v128.load(key + last)), 3, 0);
  for (let at: usize = 0; at < last; at += 16)
    differences = v128.or(differences, v128.xor(v128.load(slot + at), v128.load(key + at)));
  return !v128.any_true(differences);
}

function slotAfter(table: usize, slot: usize, size: usize): usize {
  const first = table + SLOTS_AT;
  return slot + size < first + (size << load<i32>(table)) ? slot + size : first;
}

/** Puts the address of each key's first slot in `places`, which has room for one more, and fetches those slots. */
function fetchSlots(count: i32, key: usize, stride: usize, size: usize, table: usize, places: usize): void {
  const bits = load<i32>(table);
  const end = places + 4 * count;
  for (let place = places; place < end; place += 4, key += stride)
    store<i32>(place, <i32>inline.always(homeOf(table, bits, key, size)));
  // This loop is so short that the processor waits for many slots at once.
  let fetched = 0;
  for (let place = places; place < end; place += 4) fetched |= load<i32>(load<u32>(place));
  store<i32>(end, fetched);
}

/** Gives a slot's code if it holds the key, and otherwise 0. */
function codeIn(slot: usize, key: usize, size: usize): i32 {
  const code = atomic.load<i32>(slot + size - 4);
  return code & -(<i32>inline.always(holdsKey(slot, key, size)));
}

function findAll(count: i32, keys: usize, stride: usize, size: usize, table: usize, codes: usize): void {
  const end = codes + 4 * count;
  inline.always(fetchSlots(count, keys, stride, size, table, codes));
  do {
    let slot = <usize>load<i32>(codes);
    // Nearly every key is in one of its first two slots, and trying both is quicker than a branch.
    let code = inline.always(codeIn(slot, keys, size)) | inline.always(codeIn(slot + size, keys, size));
    if (code == 0)
      while ((code = atomic.load<i32>(slot + size - 4)) != 0 && !inline.always(holdsKey(slot, keys, size)))
        slot = slotAfter(table, slot, size);
    store<i32>(codes, code);
    keys += stride;
  } while ((codes += 4) < end);
}

export function findKeys(
  count: i32,
  keys: usize,
  stride: usize,
  size: usize,
  root: usize,
  codes: usize,
): void {
  const table = <usize>atomic.load<i32>(root);
  // The usual sizes get loops of their own, in which the size is a constant.
  if (table == 0) memory.fill(codes, 0, 4 * count);
  else if (size == 16) inline.always(findAll(count, keys, stride, 16, table, codes));
  else if (size == 32) inline.always(findAll(count, keys, stride, 32, table, codes));
  else inline.always(findAll(count, keys, stride, size, table, codes));
}

export function addKey(table: usize, key: usize, size: usize, code: i32): i32 {
  let slot = homeOf(table, load<i32>(table), key, size);
  for (; load<i32>(slot + size - 4) != 0; slot = slotAfter(table, slot, size))
    if (inline.always(holdsKey(slot, key, size))) return load<i32>(slot + size - 4);
  for (let at: usize = 0; at < size; at += 16) v128.store(slot + at, v128.load(key + at));
  atomic.store<i32>(slot + size - 4, code);
  return code;
}

export function addKeys(
  count: i32,
  keys: usize,
  stride: usize,
  size: usize,
  table: usize,
  codes: usize,
  scratch: usize,
): void {
  inline.always(fetchSlots(count, keys, stride, size, table, scratch));
  for (let row = 0; row < count; row++, keys += stride) {
    const code = load<i32>(codes + 4 * row);
    if (code != 0) addKey(table, keys, size, code);
  }
}

export function copyKeys(from: usize, to: usize, size: usize, scratch: usize): void {
  const end = from + SLOTS_AT + (size << load<i32>(from));
  for (let slot = from + SLOTS_AT; slot < end; slot += size) {
    const code = load<i32>(slot + size - 4);
    if (code == 0) continue;
    for (let at: usize = 0; at < size; at += 16) v128.store(scratch + at, v128.load(slot + at));
    store<i32>(scratch + size - 4, 0);
    addKey(to, scratch, size, code);
  }
}
