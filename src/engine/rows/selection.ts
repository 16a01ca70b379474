import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import { compileCondition, compileExpression, type Condition, type Expression } from '../../query/compile.ts';
import { pinnedRecord } from '../../query/pinned-record.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Variables } from '../../query/scope.ts';
import type { Connection } from '../connection.ts';
import { TagOrder } from '../indexes/tag-order.ts';
import { NATURAL_ORDER, type Filter, type Order, type WorkArea } from '../work-area.ts';
import { RowScope } from './row-scope.ts';
import { RowSorter } from './row-sorter.ts';
import { scan, visitRecords, type Scan } from './scan.ts';

export interface Criteria {
  /** A row must pass them all. */
  readonly filters?: readonly (Filter | undefined)[];
  readonly order?: Order;
  /** For the order's key, and for whatever else is compiled in the selection's row. */
  readonly variables?: Variables;
  /** A tag that may leave records out, for where the order is not its own. */
  readonly within?: string | undefined;
  /** Takes only the records that are marked as deleted, whatever the setting. */
  readonly isOfDeleted?: boolean | undefined;
  readonly showsDeleted?: boolean | undefined;
  /** Takes only these records, which keep their order unless another is asked for. */
  readonly among?: Uint32Array | undefined;
}

/** The rows of a work area that pass some filters, in some order. Making one checks all its expressions. */
export class Selection {
  readonly row: RowScope;
  readonly order: Order;
  private readonly conditions: Condition[];
  private readonly tests: readonly (() => boolean)[];
  private readonly hidesDeleted: boolean;
  private readonly among: Uint32Array | undefined;
  private readonly tag: TagOrder | undefined;
  private readonly key: Expression | undefined;

  constructor(
    connection: Connection,
    area: WorkArea,
    {
      filters = [],
      order = NATURAL_ORDER,
      variables,
      isOfDeleted,
      showsDeleted,
      among,
      within = order.tag,
    }: Criteria,
  ) {
    const row = new RowScope(connection, area, variables);
    this.row = row;
    this.order = order;
    this.conditions = filters.flatMap((filter) =>
      filter
        ? compileCondition(
            filter.query.condition,
            row.with({
              rules: filter.query.rules,
              variables: filter.variables,
              comparesBy: filter.comparesBy,
            }),
          )
        : [],
    );
    const tag = within === undefined ? undefined : new TagOrder(connection, area.table, within);
    this.tag = order.tag === undefined ? undefined : tag;
    if (tag?.condition)
      this.conditions.push(compileCondition(tag.condition, row.with({ rules: DEFAULT_RULES })));
    this.tests = [
      ...(tag?.isOwnJudge ? [() => tag.lists(row.cursor.recno)] : []),
      ...(isOfDeleted ? [() => row.cursor.isDeleted] : []),
      ...this.conditions.map(({ holds }) => holds),
    ];
    this.hidesDeleted = row.hidesDeleted && !isOfDeleted && !showsDeleted && !among;
    this.among = among;
    this.key = order.key === undefined ? undefined : compileExpression(order.key, row);
  }

  get isFiltered(): boolean {
    return this.tests.length > 0;
  }

  get isInRecordOrder(): boolean {
    return !this.key && !this.tag && !this.order.isDescending;
  }

  /** Whether the record that the cursor stands on is one of the rows. */
  passes(): boolean {
    return !(this.hidesDeleted && this.row.cursor.isDeleted) && this.tests.every((holds) => holds());
  }

  /** Visits the rows in record order, whatever the selection's order. `uses` are what `visit` will evaluate. */
  *scan(visit: Scan['visit'], uses: readonly (Expression | undefined)[] = []): Job {
    const { row, conditions, tests, hidesDeleted } = this;
    yield* stage(0, 0, row.prepare([...conditions, ...uses]));
    const holds = tests.length < 2 ? tests[0] : () => tests.every((test) => test());
    if (this.among) return yield* visitRecords(row.cursor, this.among, () => this.passes() && visit());
    const { recordCount } = row.cursor.table;
    const only = conditions.map(({ text }) => pinnedRecord(text)).find(Boolean);
    yield* scan(
      { cursor: row.cursor, hidesDeleted, holds, visit },
      Math.min(only ?? Infinity, recordCount),
      (only ?? 1) - 1,
    );
  }

  *count(): Job<number> {
    let count = 0;
    yield* this.scan(() => void count++);
    return count;
  }

  /** The rows' record numbers, in order. */
  *recnos(): Job<Uint32Array> {
    const { row, key, order } = this;
    if (key) {
      const sorter = new RowSorter(key, row, order.isDescending);
      return yield* sorter.sorted(this.scan(() => sorter.add(row.cursor.recno), [key]));
    }
    const recnos = new GrowingList();
    yield* this.scan(() => recnos.push(row.cursor.recno));
    this.tag?.arrange(recnos.filled);
    return order.isDescending ? recnos.filled.reverse() : recnos.filled;
  }

  /** Visits the rows in order. */
  *each(visit: Scan['visit'], uses: readonly Expression[] = []): Job {
    if (this.isInRecordOrder) return yield* this.scan(visit, uses);
    const { cursor } = this.row;
    const recnos = yield* stage(0, 0.5, this.recnos());
    yield* stage(0.5, 0.5, this.row.prepare(uses));
    yield* stage(0.5, 1, visitRecords(cursor, recnos, visit));
  }
}
