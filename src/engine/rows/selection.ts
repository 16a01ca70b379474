import { GrowingList } from '../../base/growing-list.ts';
import { stage, type Job } from '../../base/job.ts';
import type { CodePageChoice } from '../../data/code-pages/choice.ts';
import { compileCondition, compileExpression, type Condition, type Expression } from '../../query/compile.ts';
import { pinnedRecord } from '../../query/pinned-record.ts';
import { DEFAULT_RULES } from '../../query/rules.ts';
import type { Scope } from '../../query/scope.ts';
import type { Typed } from '../../query/typed.ts';
import { scanInBatches, takesBatches, type BatchVisit } from '../batches/batch-scan.ts';
import type { OwnTest } from '../batches/batch-test.ts';
import { dependOnFieldsAlone } from '../batches/deciding-fields.ts';
import type { Connection } from '../connection.ts';
import { TagOrder } from '../indexes/tag-order.ts';
import { recordsUnderKey } from '../navigation/tag-sequence.ts';
import type { Limit, OrderKey, PlanExpression, Scan, Seek } from '../plans/plan.ts';
import type { WorkArea } from '../work-area.ts';
import type { RowScope } from './row-scope.ts';
import { RowSorter, RUN, type SortKey } from './row-sorter.ts';
import { scan, visitRecords, type Visit } from './scan.ts';
import { TagShortlist } from './tag-shortlist.ts';

/** The nodes of a plan that work on the rows of one table. */
export interface Pipeline {
  readonly area: WorkArea;
  readonly scan?: Scan | undefined;
  /** For a table that holds the result of a lower node, this puts the rows in it. */
  readonly fill?: (() => Job) | undefined;
  /** True if the table must be filled again for each reading, because it depends on the row of an enclosing query. */
  readonly refills?: boolean | undefined;
  /** This does the work that the plan's subqueries need before any row is read. */
  readonly prepare?: (() => Job) | undefined;
  readonly sought?: Seek['sought'] | undefined;
  readonly conditions: readonly PlanExpression[];
  readonly keys: readonly OrderKey[];
  readonly limit?: Omit<Limit, 'kind' | 'input'> | undefined;
}

/** Rows that can be visited, be they the records of one table or the combinations of a join. */
export interface RowStream {
  /** The code page that orders the rows' text. */
  readonly encoding: CodePageChoice;
  /** Gives the scope in which an expression reads the current row. */
  scopeOf(context?: PlanExpression['context']): Scope;
  /** The rows go either to `visit` or, in batches, to `batchVisit`. */
  scan(visit: Visit, uses?: readonly (Expression | undefined)[], batchVisit?: BatchVisit): Job;
  each(visit: Visit, uses?: readonly (Expression | undefined)[]): Job;
}

/** The share of a job's progress that goes to filling a result table. */
const FILLING = 0.9;

/**
 * A plan that is ready to give its rows, each of which is a record of one table. To read their values, compile
 * expressions in `row`, whose cursor stands on each row as it is visited.
 */
export class Selection implements RowStream {
  private readonly conditions: Condition[];
  private readonly tests: readonly (() => boolean)[];
  private readonly hidesDeleted: boolean;
  private readonly tagOrder: TagOrder | undefined;
  private readonly keys: readonly SortKey[];
  private fill: Pipeline['fill'];
  private wasSoughtInTag = false;

  constructor(
    private readonly connection: Connection,
    readonly row: RowScope,
    private readonly pipeline: Pipeline,
  ) {
    const { deleted, tag: name, isInTagOrder } = pipeline.scan ?? {};
    this.conditions = pipeline.conditions.map((expression) =>
      compileCondition(expression, row.with(expression.context)),
    );
    const tag = name === undefined ? undefined : new TagOrder(connection, pipeline.area.table, name);
    if (tag?.condition)
      this.conditions.push(compileCondition(tag.condition, row.with({ rules: DEFAULT_RULES })));
    this.tests = [
      ...(tag?.isOwnJudge ? [() => tag.lists(row.cursor.recno)] : []),
      ...(deleted === 'only' ? [() => row.cursor.isDeleted] : []),
      ...this.conditions.map(({ holds }) => holds),
    ];
    this.hidesDeleted = deleted ? deleted === 'hidden' : row.hidesDeleted;
    this.tagOrder = isInTagOrder ? tag : undefined;
    this.keys = pipeline.keys.map((key) => ({
      ...key,
      expression: compileExpression(key, row.with(key.context)),
    }));
    this.fill = pipeline.fill;
  }

  /** True if the rows are all the records of the table, apart from deleted ones. */
  get isWholeTable(): boolean {
    const { sought, fill, limit } = this.pipeline;
    return this.tests.length === 0 && !sought && !fill && limit === undefined;
  }

  /** True if `scan` already visits the rows in their order. */
  get isInScanOrder(): boolean {
    return this.keys.length === 0 && this.isReadForwards;
  }

  get encoding(): CodePageChoice {
    return this.row.cursor.table.encoding;
  }

  scopeOf(context?: PlanExpression['context']): Scope {
    return this.row.with(context);
  }

  /** Puts the rows of a lower node in the table, if they are not there yet. Every reading does this by itself. */
  *fillTable(): Job {
    const { fill, pipeline } = this;
    if (pipeline.prepare) yield* stage(0, 0, pipeline.prepare());
    if (!fill) return;
    yield* fill();
    this.row.forget();
    if (!pipeline.refills) this.fill = undefined;
  }

  /** Tells whether the record that the cursor stands on meets the plan's conditions. */
  passes(): boolean {
    return !(this.hidesDeleted && this.row.cursor.isDeleted) && this.tests.every((holds) => holds());
  }

  /** Visits the rows in whatever order is quickest. `uses` are the expressions that `visit` will evaluate. */
  scan(visit: Visit, uses: readonly (Expression | undefined)[] = [], batchVisit?: BatchVisit): Job {
    return this.pipeline.limit === undefined ? this.read(visit, uses, batchVisit) : this.each(visit, uses);
  }

  /**
   * Hands the rows that also pass `more` to `batchVisit`, or else gives undefined. Where a tag shows the records, or the system runs no
   * kernels, all rows go to `visit`.
   */
  scanBatches(visit: Visit, more: readonly (Typed | OwnTest)[], batchVisit: BatchVisit): Job | undefined {
    const tests = [...this.conditions.map(({ node }) => node), ...more];
    const isFit =
      this.readsAllRecords &&
      !this.pipeline.limit &&
      takesBatches({ cursor: this.row.cursor, tests, batchVisit });
    return isFit ? this.read(visit, [], batchVisit, more) : undefined;
  }

  /** Visits the rows in their order. */
  *each(visit: Visit, uses: readonly (Expression | undefined)[] = [], batchVisit?: BatchVisit): Job {
    const { limit } = this.pipeline;
    if (limit?.count === 0) return;
    if (this.isInScanOrder && !limit) return yield* this.read(visit, uses, batchVisit);
    if (this.isInScanOrder && limit && !limit.isPercent) {
      let place = -(limit.offset ?? 0);
      return yield* this.read(() => place++ >= 0 && (visit() === true || place === limit.count), uses);
    }
    const recnos = yield* stage(0, 0.5, this.recnos());
    yield* stage(0.5, 0.5, this.row.prepare(uses));
    yield* stage(0.5, 1, visitRecords(this.row.cursor, recnos, visit));
  }

  *count(): Job<number> {
    let count = 0;
    yield* this.scan(() => void count++, [], {
      uses: [],
      start: (batches) => () => void (count += batches.count),
    });
    return count;
  }

  /** Gives the record numbers of the rows, in their order. */
  *recnos(): Job<Uint32Array> {
    const { row, keys } = this;
    if (keys.length === 0) return this.limited(yield* this.unsorted());
    const sorter = new RowSorter(keys, row, RUN, this.rowsNeeded);
    const add = (): void => sorter.add(row.cursor.recno);
    const uses = keys.map(({ expression }) => expression);
    const adding = this.isReadForwards
      ? this.read(add, uses, sorter.batchVisit)
      : this.visitUnsorted(add, uses);
    return this.limited(yield* sorter.sorted(adding));
  }

  private get isReadForwards(): boolean {
    return !this.tagOrder && !this.pipeline.scan?.isReversed;
  }

  /** True if each record of the table is tested, and by nothing but the conditions. */
  private get readsAllRecords(): boolean {
    const { sought, conditions } = this.pipeline;
    return (
      !sought &&
      this.tests.length === this.conditions.length &&
      !conditions.some(({ tree }) => pinnedRecord(tree))
    );
  }

  /** The rows after so many are cut off by the limit. */
  private get rowsNeeded(): number {
    const { count = Infinity, offset = 0, isPercent } = this.pipeline.limit ?? {};
    return isPercent ? Infinity : offset + count;
  }

  private limited(recnos: Uint32Array): Uint32Array {
    const { count = Infinity, offset = 0, isPercent } = this.pipeline.limit ?? {};
    return recnos.subarray(offset, offset + (isPercent ? Math.ceil((recnos.length * count) / 100) : count));
  }

  private *visitUnsorted(visit: Visit, uses: readonly Expression[]): Job {
    const recnos = yield* stage(0, 0.5, this.unsorted());
    yield* stage(0.5, 0.5, this.row.prepare(uses));
    yield* stage(0.5, 1, visitRecords(this.row.cursor, recnos, visit));
  }

  /** Gives the rows in the order that the scan node asks for, before any sort. */
  private *unsorted(): Job<Uint32Array> {
    const recnos = new GrowingList();
    const enough = this.isInScanOrder ? this.rowsNeeded : Infinity;
    yield* this.read(() => (recnos.push(this.row.cursor.recno), recnos.length === enough), []);
    if (!this.wasSoughtInTag && this.tagOrder) yield* this.tagOrder.arrange(recnos.filled);
    return this.pipeline.scan?.isReversed ? recnos.filled.reverse() : recnos.filled;
  }

  /** Visits the records that meet the conditions, in the order of the file or of a seek. */
  private *read(
    visit: Visit,
    uses: readonly (Expression | undefined)[],
    batchVisit?: BatchVisit,
    more: readonly (Typed | OwnTest)[] = [],
  ): Job {
    const { row, conditions, tests, hidesDeleted, pipeline, fill } = this;
    const { cursor } = row;
    yield* stage(0, FILLING, this.fillTable());
    yield* stage(0, 0, row.prepare([...conditions, ...uses]));
    const holds = tests.length < 2 ? tests[0] : () => tests.every((test) => test());
    const only = pipeline.conditions.map(({ tree }) => pinnedRecord(tree)).find(Boolean);
    const last = Math.min(only ?? Infinity, cursor.table.recordCount);
    const sought = this.soughtRecords() ?? this.shortlist();
    const pass = { cursor, hidesDeleted, holds, visit };
    const reading = sought
      ? visitRecords(cursor, sought, () => this.passes() && visit())
      : this.readsAllRecords
        ? scanInBatches({
            ...pass,
            areas: [row.current],
            tests: [...conditions.map(({ node }) => node), ...more],
            batchVisit,
          })
        : scan(pass, last, (only ?? 1) - 1);
    yield* fill ? stage(FILLING, 1, reading) : reading;
  }

  /** Gives a few records among which all the wanted rows are, if a tag that can be trusted shows them. */
  private shortlist(): Uint32Array | undefined {
    const {
      connection,
      row,
      conditions,
      keys: [key],
      pipeline,
    } = this;
    const nodes = conditions.map(({ node }) => node);
    if (
      !this.readsAllRecords ||
      !TagShortlist.mayHelp(connection, row.current) ||
      !dependOnFieldsAlone(nodes)
    )
      return undefined;
    const shortlist = new TagShortlist(connection, row.current);
    // Under a collation, texts that differ in their bytes can be equal.
    const isByBytes = pipeline.conditions.every(({ context }) => context?.comparesBy === undefined);
    row.cursor.forget();
    return (
      (isByBytes ? shortlist.forConditions(nodes) : undefined) ??
      (key && shortlist.forHighest(key, this.rowsNeeded, () => this.passes()))
    );
  }

  private soughtRecords(): Uint32Array | undefined {
    const { area, scan, sought } = this.pipeline;
    if (!sought || sought instanceof Uint32Array) return sought;
    const recnos = recordsUnderKey(this.connection, area.table, scan!.tag!, sought);
    this.wasSoughtInTag = recnos !== undefined;
    return recnos;
  }
}
