// This file answers the CHILD functions: an aggregate over all the records that a relation gives the current row.
import { decimalNumber, decimalOf, type Decimal } from '../../base/decimal.ts';
import { finish, type Job } from '../../base/job.ts';
import { BLANK_VALUES, type Value } from '../../base/value.ts';
import { compileCondition, type Condition } from '../../query/compile.ts';
import type { AreaAccess } from '../../query/operands.ts';
import type { Checking, ChildCall } from '../../query/scope.ts';
import type { Typed } from '../../query/typed.ts';
import { KeyTable } from '../keys/key-table.ts';
import { isDecimal, type Key } from '../keys/keys.ts';
import { compileAggregate, type CompiledAggregate } from '../totals/aggregates.ts';
import { totalsInBatches } from '../totals/batch-totals.ts';
import { ChildRows } from './child-rows.ts';
import { Link } from './link.ts';

/** Once this many rows have asked for a total that was not prepared, one pass is likely to be the quicker way. */
const MANY_ROWS = 1000;

/** The totals of at most so many keys are held. With more keys, each row's total is worked out from its own children. */
export const CHILD_LIMITS = { keys: 2_100_000 };

/**
 * One call of a CHILD function. It counts among the areas that its expression reads, so that whoever prepares those
 * areas prepares it too.
 */
export class ChildTotal implements AreaAccess {
  readonly alias: string;
  readonly table: AreaAccess['table'];
  readonly locate: AreaAccess['locate'];
  /** These areas of the outer scope must be in place when the call is evaluated. */
  readonly needs: readonly AreaAccess[];
  /** The call cannot do without the relations to these areas of the outer scope. */
  readonly reaches: readonly AreaAccess[];
  readonly aggregate: CompiledAggregate;
  readonly usesProgram: boolean;
  readonly isVolatile: boolean;

  private readonly rows: ChildRows;
  private readonly condition: Condition | undefined;
  /** These are the areas that the call's own expressions read, each after those that it needs. */
  private readonly reads: readonly AreaAccess[];
  /** True if a child adds the same to the total whichever row it is seen from. */
  private readonly isIndependent: boolean;
  private rowsAsked = 0;
  private hasTooManyKeys = false;
  private lookUp: (() => Key) | undefined;

  constructor({ tree, aggregate, alias, value, condition }: ChildCall, { scope, text }: Checking) {
    const rows = (this.rows = new ChildRows(scope, alias));
    const { firstLink, replaced, steps } = rows;
    ({ alias: this.alias, table: this.table, locate: this.locate } = firstLink);
    const argument = {
      text,
      tree: value ?? { kind: 'logical' as const, value: true, at: tree.at, end: tree.end },
    };
    this.aggregate = compileAggregate({ function: aggregate, name: tree.name, argument }, rows.scope);
    this.condition = condition && compileCondition({ text, tree: condition }, rows.scope);

    const parts = [this.aggregate.expression, ...(this.condition ? [this.condition] : [])];
    const laterKeys = steps.slice(1).flatMap(({ link }) => link.needs);
    this.reads = withNeeds([...laterKeys, ...parts.flatMap(({ areas }) => [...areas])]);
    const outer = this.reads.filter((area) => !replaced.has(area) && !(area instanceof ChildTotal));
    this.usesProgram = parts.some(({ usesProgram }) => usesProgram);
    this.isVolatile = parts.some(({ isVolatile }) => isVolatile);
    this.isIndependent = outer.length === 0 && !this.usesProgram && !this.isVolatile;
    this.needs = [...firstLink.needs, ...outer];
    this.reaches = [...steps, ...this.reads]
      .flatMap((area) => (area instanceof ChildTotal ? area.reaches : area))
      .map((area) => replaced.get(area) ?? area);
  }

  /** Works out the totals of all rows in one pass, where they do not depend on the row but for its key. */
  *prepare(): Job {
    const { rows, aggregate, condition } = this;
    if (this.lookUp) return;
    const isGrouped = this.isIndependent && rows.keys !== undefined && !this.hasTooManyKeys;
    for (const { link } of rows.steps.slice(isGrouped ? 1 : 0)) yield* link.prepare();
    yield* prepareAreas(this.reads);
    if (!isGrouped) return;
    const { ofChild, ofParent } = rows.keys;
    const [groups, accumulator] = [new KeyTable(), aggregate.start()];
    // Group 0 stays empty, and stands for every row that has no children.
    let next = 1;
    const groupOfRow = (): number => {
      const key = ofChild();
      const group = key ? groups.numberOf(key, next) : -1;
      if (group === next) next++;
      return group;
    };
    const visit = (): void => {
      const group = groupOfRow();
      if (group >= 0) accumulator.add(group);
    };
    const total = { accumulator, expression: aggregate.expression };
    const batchVisit = totalsInBatches([total], { keys: [rows.keys.key.node], groupOfRow });
    for (const done of rows.scanAll(condition, visit, batchVisit)) {
      if (next > CHILD_LIMITS.keys) break;
      yield done;
    }
    if (next > CHILD_LIMITS.keys) {
      groups.clear();
      this.hasTooManyKeys = true;
      return yield* this.prepare();
    }
    const { parent } = rows.firstLink;
    this.lookUp = () => {
      const key = parent.locate().isPastEnd ? undefined : ofParent();
      return accumulator.result(key ? groups.numberOf(key) : 0);
    };
  }

  /** Gives the total for the current row. It is NULL if there is nothing to take an average or an extreme of. */
  readonly result = (): Key => {
    if (!this.lookUp && ++this.rowsAsked === MANY_ROWS && this.isIndependent) finish(this.prepare());
    if (this.lookUp) return this.lookUp();
    const [accumulator, holds] = [this.aggregate.start(), this.condition?.holds];
    this.rows.each(() => void ((!holds || holds()) && accumulator.add(0)));
    return accumulator.result(0);
  };
}

/** Gives the areas together with all that they need, each after those that it needs. */
export function withNeeds(areas: Iterable<AreaAccess>, found = new Set<AreaAccess>()): AreaAccess[] {
  for (const area of areas) {
    if (found.has(area)) continue;
    if (area instanceof Link || area instanceof ChildTotal) withNeeds(area.needs, found);
    found.add(area);
  }
  return [...found];
}

/** Builds the indexes and the totals that reading these areas takes. For a few rows, a child's index file will do. */
export function* prepareAreas(areas: Iterable<AreaAccess>, isForFew = false): Job {
  for (const area of withNeeds(areas)) {
    if (area instanceof ChildTotal) yield* area.prepare();
    if (!(area instanceof Link)) continue;
    yield* area.prepare(isForFew);
    area.warnOfRepeats();
  }
}

/** Gives the checked node for a call of a CHILD function. */
export function checkChildCall(call: ChildCall, checking: Checking): Typed {
  const total = new ChildTotal(call, checking);
  const { result, aggregate } = total;
  const { type, decimals, expression } = aggregate;
  checking.areas.add(total);
  checking.usesProgram ||= total.usesProgram;
  checking.isVolatile ||= total.isVolatile;
  const run = (): Value => {
    const key = result();
    return isDecimal(key) ? decimalNumber(key) : (key ?? BLANK_VALUES[type]);
  };
  const digits = (key: Key): Decimal => (isDecimal(key) ? key : decimalOf(Number(key)));
  return {
    kind: 'call',
    name: '',
    type,
    run,
    args: [],
    takesNull: true,
    nullable: false,
    reads: 'anything',
    decimals,
    exact: aggregate.isExact && expression.exact ? () => digits(result()) : undefined,
    isBlank: call.aggregate === 'COUNT' || call.aggregate === 'SUM' ? undefined : () => result() === null,
  };
}
