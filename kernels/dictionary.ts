// A hash table that gives codes above 0 to keys of one size. The size is a multiple of sixteen, and the last four bytes
// of every key are zeros. A slot is a key with its code in those four bytes, which are 0 while the slot is empty.
//
// One thread adds keys while others look them up. That is safe because no slot changes once it has a code, and the code
// is written last.

/** A table starts with the number of bits in a slot's number. Its slots follow at this offset. */
const SLOTS_AT: usize = 64;
const MULTIPLIER: u64 = 0x9e3779b97f4a7c15;

function hashOf(key: usize, size: usize): u64 {
  let hash: u64 = 0;
  let at: usize = 0;
  do
    hash =
      (rotl<u64>(hash, 29) ^ load<u64>(key + at) ^ rotl<u64>(load<u64>(key + at, 8) * MULTIPLIER, 32)) *
      MULTIPLIER;
  while ((at += 16) < size);
  return hash;
}

function homeOf(table: usize, bits: i32, key: usize, size: usize): usize {
  return table + SLOTS_AT + size * <usize>(hashOf(key, size) >> (<u64>(64 - bits)));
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

function findAll(count: i32, keys: usize, stride: usize, size: usize, table: usize, codes: usize): void {
  const bits = load<i32>(table);
  const end = codes + 4 * count;
  // This loop only fetches the slots. It has no branch to guess, so the processor waits for many of them at once.
  let fetched = 0;
  let key = keys;
  let place = codes;
  do {
    const slot = homeOf(table, bits, key, size);
    fetched |= load<i32>(slot);
    store<i32>(place, <i32>slot);
    key += stride;
  } while ((place += 4) < end);
  store<i32>(end, fetched);
  do {
    let slot = <usize>load<i32>(codes);
    let code = atomic.load<i32>(slot + size - 4);
    while (code != 0 && !holdsKey(slot, keys, size)) {
      slot = slotAfter(table, slot, size);
      code = atomic.load<i32>(slot + size - 4);
    }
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
  else if (size == 16) findAll(count, keys, stride, 16, table, codes);
  else if (size == 32) findAll(count, keys, stride, 32, table, codes);
  else findAll(count, keys, stride, size, table, codes);
}

export function addKey(table: usize, key: usize, size: usize, code: i32): i32 {
  let slot = homeOf(table, load<i32>(table), key, size);
  for (; load<i32>(slot + size - 4) != 0; slot = slotAfter(table, slot, size))
    if (holdsKey(slot, key, size)) return load<i32>(slot + size - 4);
  for (let at: usize = 0; at < size; at += 16) v128.store(slot + at, v128.load(key + at));
  atomic.store<i32>(slot + size - 4, code);
  return code;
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
