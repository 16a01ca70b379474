import { decimalNumber, decimalOf } from '../../base/decimal.ts';
import { finish, stage, type Job } from '../../base/job.ts';
import { chosenCodePage } from '../../data/code-pages/choice.ts';
import { Cursor } from '../../data/cursor.ts';
import { ResultTable } from '../../data/result-table.ts';
import { fieldExpression, type Expression } from '../../query/compile.ts';
import { KeyTable, shareOf } from '../keys/key-table.ts';
import {
  combinedKeyReader,
  isDecimal,
  keyOf,
  storedKeyReader,
  valueKeyReader,
  type Key,
  type KeyReader,
} from '../keys/keys.ts';
import { scan } from '../rows/scan.ts';
import type { Accumulator } from './accumulator.ts';

/** Values are held in memory up to so many bytes. Further ones are shared out among tables that spill to disk. */
export const DISTINCT_LIMITS = { bytes: 30 * 2 ** 20, shares: 32, shareBytes: 128 * 1024 };

/** Lets an accumulator see each different value only once in each group. */
export class DistinctValues implements Accumulator {
  private readonly accumulator: Accumulator;
  private readonly groupKey = { bytes: Buffer.alloc(4), start: 0, end: 4 };
  private readonly readKey: KeyReader;
  private readonly seen = new KeyTable();
  private readonly mostBytes: number;
  private count = 0;
  private readonly shares: (ResultTable | undefined)[] = [];
  /** While a share is read, this is the value that the accumulator sees in place of the current row's. */
  private stored: Key | undefined;

  /** `start` makes the accumulator for an expression like this one. More than two `calls` in a job share the memory of two. */
  constructor(
    private readonly expression: Expression,
    start: (expression: Expression) => Accumulator,
    calls: number,
  ) {
    this.mostBytes = DISTINCT_LIMITS.bytes / Math.max(1, calls / 2);
    const { value, exact } = expression;
    this.readKey = this.keyReaderOf(storedKeyReader(expression) ?? valueKeyReader(expression));
    this.accumulator = start({
      ...expression,
      value: () =>
        this.stored === undefined
          ? value()
          : isDecimal(this.stored)
            ? decimalNumber(this.stored)
            : this.stored,
      exact:
        exact &&
        (() =>
          this.stored === undefined
            ? exact()
            : isDecimal(this.stored)
              ? this.stored
              : decimalOf(Number(this.stored))),
    });
  }

  add(group: number): void {
    this.groupKey.bytes.writeUInt32LE(group);
    const key = this.readKey()!;
    const number = this.seen.numberOf(key, this.seen.byteCount < this.mostBytes ? this.count + 1 : 0);
    if (number === 0) this.setAside(group, shareOf(key, DISTINCT_LIMITS.shares, 0));
    if (number <= this.count) return;
    this.count++;
    this.accumulator.add(group);
  }

  *finish(): Job {
    const { shares } = this;
    try {
      for (const share of shares) if (share) yield* stage(1, 1, this.addShare(share));
    } finally {
      for (const share of shares.splice(0)) share?.close();
      this.stored = undefined;
    }
  }

  result(group: number): Key {
    if (this.shares.length > 0) finish(this.finish());
    return this.accumulator.result(group);
  }

  private keyReaderOf(readValue: KeyReader): KeyReader {
    return combinedKeyReader([() => this.groupKey, readValue]);
  }

  private setAside(group: number, number: number): void {
    const { type, decimals, exact, source } = this.expression;
    const value = {
      name: 'VALUE',
      type,
      decimals,
      isExact: exact !== undefined,
      isBinary: source?.field.kind.isBinary,
    };
    const share = (this.shares[number] ??= new ResultTable(
      [{ name: 'GROUP', type: 'N' }, value],
      chosenCodePage('cp1252'),
      DISTINCT_LIMITS.shareBytes,
    ));
    share.set(0, group);
    share.set(1, keyOf(this.expression));
    share.addRow();
  }

  /** No value of a share is in memory, or in another share. */
  private addShare(share: ResultTable): Job {
    const cursor = new Cursor(share);
    const area = { alias: 'RESULT', table: share, locate: () => cursor };
    const [groups, values] = share.fields.map((field) => fieldExpression(area, field)) as [
      Expression,
      Expression,
    ];
    const readKey = this.keyReaderOf(valueKeyReader(values));
    this.seen.clear();
    const visit = (): void => {
      const group = Number(groups.value());
      this.groupKey.bytes.writeUInt32LE(group);
      if (this.seen.numberOf(readKey()!, cursor.recno) !== cursor.recno) return;
      this.stored = keyOf(values);
      this.accumulator.add(group);
    };
    return scan({ cursor, hidesDeleted: false, visit });
  }
}
