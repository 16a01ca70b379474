// The floor for Node: counts AMOUNT >= 10000 .AND. .NOT. PAID, knowing the layout of the demo's orders.
import { openSync, readSync } from 'node:fs';

const [HEADER, RECORD, AMOUNT_AT, AMOUNT_LENGTH, PAID_AT] = [354, 114, 60, 10, 70];

function countBlock(block, size) {
  let count = 0;
  for (let record = 0; record + RECORD <= size; record += RECORD) {
    let cents = 0;
    for (let at = record + AMOUNT_AT; at < record + AMOUNT_AT + AMOUNT_LENGTH; at++) {
      if (block[at] >= 0x30) cents = 10 * cents + (block[at] - 0x30);
    }
    if (cents >= 1_000_000 && block[record + PAID_AT] !== 0x54 && block[record] !== 0x2a) count++;
  }
  return count;
}

const file = openSync(process.argv[2], 'r');
const block = Buffer.alloc(2048 * RECORD);
let total = 0;
for (
  let position = HEADER, size;
  (size = readSync(file, block, 0, block.length, position)) > 0;
  position += size
) {
  total += countBlock(block, size);
}
console.log(total);
