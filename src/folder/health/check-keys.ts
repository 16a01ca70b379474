// This file finds duplicate keys, and records that have no parent. Deleted records and blank keys do not count.
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt, grouped } from '../../base/wording.ts';
import type { Table } from '../../data/table.ts';
import type { KeyBytes } from '../../engine/keys/key-bytes.ts';
import { KeyTable } from '../../engine/keys/key-table.ts';
import { combinedKeyReader, keyOf, valueKeyReader } from '../../engine/keys/keys.ts';
import { columnsOf, type Column } from '../../engine/rows/columns.ts';
import { recordScope, type RecordScope } from '../../engine/rows/record-scope.ts';
import { scan } from '../../engine/rows/scan.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import type { Problem } from './findings.ts';

/** One key of one table, which is a list of fields or expressions. */
export class TableKey {
  private readonly scope: RecordScope;
  private readonly columns: readonly Column[];

  constructor(
    readonly table: Table,
    readonly text: string,
  ) {
    this.scope = recordScope(table);
    this.columns = columnsOf(this.scope, splitList(text));
  }

  /** Gives the first record of each key. `onRepeat` is told of each later one. */
  *firstRecords(onRepeat?: (problem: Problem) => void): Job<KeyTable> {
    const known = new KeyTable(this.table.recordCount);
    yield* this.eachKey((key, recno) => {
      const first = known.numberOf(key, recno);
      if (onRepeat && first !== recno && this.isFilled())
        onRepeat(this.problem(`${this.text} is ${this.shown()}, as in record ${grouped(first)}.`));
    });
    return known;
  }

  /** Reports each record whose key the parent lacks. A zero is how most applications say "none", and needs no parent. */
  *findOrphans(parent: TableKey, report: (problem: Problem) => void): Job {
    const [own, theirs] = [this, parent].map(({ columns }) => columns.map(({ type }) => type).join());
    if (own !== theirs)
      throw new UserError(
        `${this.text} and ${parent.text} of ${parent.table.fileName} are not of the same types.`,
      );
    const known = yield* stage(0, 0.5, parent.firstRecords());
    const isNone = ({ cell }: Column): boolean => /^(0+(\.0+)?)?$/.test(cell() ?? '');
    const look = (key: KeyBytes): void => {
      if (known.numberOf(key) === 0 && this.isFilled() && !this.columns.every(isNone))
        report(
          this.problem(`${parent.table.fileName} has no record whose ${parent.text} is ${this.shown()}.`),
        );
    };
    yield* stage(0.5, 1, this.eachKey(look));
  }

  private eachKey(take: (key: KeyBytes, recno: number) => void): Job {
    const { cursor } = this.scope;
    const read = combinedKeyReader(this.columns.map(({ expression }) => valueKeyReader(expression)));
    const visit = (): void => {
      const key = read();
      if (key) take(key, cursor.recno);
    };
    return scan({ cursor, hidesDeleted: true, visit });
  }

  private isFilled(): boolean {
    return (
      this.columns.every(({ expression }) => keyOf(expression) !== null) &&
      this.columns.some(({ cell }) => cell())
    );
  }

  private shown(): string {
    return excerpt(this.columns.map(({ cell }) => cell()?.trim() ?? '').join(', '));
  }

  private problem(text: string): Problem {
    const { recno } = this.scope.cursor;
    return {
      text: `Record ${grouped(recno)}: ${text}`,
      recno,
      field: this.columns[0]?.expression.source?.field.label,
    };
  }
}
