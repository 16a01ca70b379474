import { BestValues } from '../../base/best-values.ts';
import type { Expression } from '../../query/compile.ts';
import type { RecordBatches } from '../batches/record-batches.ts';
import type { KeyBytes } from '../keys/key-bytes.ts';
import { compareSortBytes } from '../keys/sort-bytes.ts';

/** Tells a sorter, of which only the first few rows are wanted, which rows cannot be among them. */
export class TopRows {
  private readonly best: BestValues<KeyBytes>;
  private readonly direction: number;

  constructor(
    private readonly wanted: number,
    isDescending: boolean,
  ) {
    const direction = (this.direction = isDescending ? -1 : 1);
    this.best = new BestValues(wanted, (a, b) => direction * compareSortBytes(a, b));
  }

  /** Tells whether a row with these sortable bytes is among the first so far. Of equal keys, the earlier row wins. */
  admits(key: KeyBytes): boolean {
    const { worst } = this.best;
    if (worst && this.direction * compareSortBytes(key, worst) >= 0) return false;
    const length = key.end - key.start;
    const bytes = worst && worst.bytes.length >= length ? worst.bytes : Buffer.allocUnsafe(length);
    for (let at = 0; at < length; at++) bytes[at] = key.bytes[key.start + at]!;
    this.best.add({ bytes, start: 0, end: length });
    return true;
  }

  /** Gives a function that offers the likely rows of a batch to `add`, which tells whether it has admitted the current row. */
  inBatches(
    batches: RecordBatches,
    keys: readonly { expression: Expression; isDescending: boolean }[],
    add: () => boolean,
  ): () => void {
    const units = batches.unitsOf(keys[0]!.expression.source);
    if (!units) {
      // A key that was refused once will be refused again, so that is remembered.
      return batches.numbering(
        keys.map(({ expression }) => expression.node),
        () => (add() ? -1 : 0),
      );
    }
    const sign = keys[0]!.isDescending ? -1 : 1;
    const lowest = new BestValues<number>(this.wanted, (a, b) => a - b);
    return () => {
      const [{ rows, count }, { values }] = [batches, units];
      let bound = lowest.worst ?? Infinity;
      let likely = 0;
      // Rows often come in the reverse of the wanted order, as when the latest are asked for.
      for (let index = count - 1; index >= 0; index--) {
        const value = sign * values[rows[index]!]!;
        if (value > bound) continue;
        likely++;
        if (!(value < bound)) continue;
        lowest.add(value);
        bound = lowest.worst ?? Infinity;
      }
      for (let index = 0; likely > 0 && index < count; index++) {
        if (sign * values[rows[index]!]! > bound) continue;
        batches.goToRow(rows[index]!);
        add();
      }
    };
  }
}
