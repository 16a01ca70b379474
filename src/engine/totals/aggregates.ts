// The one set of aggregate functions, which totals on screen, in reports and in programs all use.
import {
  decimalNumber,
  DOUBLE_DIGITS,
  LARGE_NUMBER,
  POWERS_OF_TEN,
  withoutNoise,
} from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { excerpt, listed, suggestion } from '../../base/wording.ts';
import type { ResultColumn } from '../../data/result-table.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { GroupValues, TextStore } from '../keys/group-values.ts';
import { isDecimal, keyComparer, keyOf, type Key } from '../keys/keys.ts';
import type { AggregateCall } from '../plans/plan.ts';
import type { Accumulator, SharedMemory } from './accumulator.ts';
import { DistinctValues } from './distinct-values.ts';
import { ExactSums } from './exact-sum.ts';
import { JoinedTexts } from './joined-texts.ts';

/** An aggregate function. */
export interface AggregateFunction {
  /** The usual name comes first. */
  readonly names: readonly string[];
  readonly takes: 'numbers' | 'text' | 'anything';
  readonly isOnlyInSql?: true;
  /** Says whether the result is like the values, is a whole number, or is a number with any decimals. */
  readonly gives: 'same' | 'count' | 'number';
  readonly start: (
    expression: Expression,
    scope: Scope,
    texts?: TextStore,
    separator?: string,
  ) => Accumulator;
}

/** A call of an aggregate function that is ready to run, with the column that its results make. */
export interface CompiledAggregate extends ResultColumn {
  readonly expression: Expression;
  readonly start: (shared?: SharedMemory) => Accumulator;
}

class Count implements Accumulator {
  protected readonly counts: number[] = [];

  constructor(protected readonly expression: Expression) {}

  add(group: number): void {
    if (this.expression.value() !== null) this.countIn(group);
  }

  addUnits(group: number, _units: number): void;
  addUnits(group: number): void {
    this.countIn(group);
  }

  result(group: number): Key {
    return this.counts[group] ?? 0;
  }

  protected countIn(group: number): number {
    const { counts } = this;
    while (counts.length <= group) counts.push(0);
    return ++counts[group]!;
  }
}

class Sum implements Accumulator {
  protected readonly sums: ExactSums;

  constructor(
    private readonly expression: Expression,
    isCounted = false,
  ) {
    this.sums = new ExactSums(expression.decimals ?? 4, isCounted);
  }

  add(group: number): void {
    const { value: read, exact, decimals = 0 } = this.expression;
    const value = read();
    if (typeof value !== 'number') return;
    if (exact && (Math.abs(value) >= LARGE_NUMBER || decimals > 4)) this.sums.addDecimal(group, exact());
    else this.sums.add(group, value);
  }

  addUnits(group: number, units: number): void {
    this.sums.addUnits(group, units);
  }

  expect(groups: Int32Array, count: number): void {
    this.sums.fetch(groups, count);
  }

  result(group: number): Key {
    const total = this.sums.total(group);
    const isOfQuotients = this.expression.decimals === undefined && isDecimal(total);
    return isOfQuotients && total.scale >= DOUBLE_DIGITS - 5 ? withoutNoise(decimalNumber(total)) : total;
  }
}

class CountedSum extends Sum {
  constructor(expression: Expression) {
    super(expression, true);
  }
}

/** In SQL, the sum of no values is NULL. */
class SqlSum extends CountedSum {
  override result(group: number): Key {
    return this.sums.countOf(group) ? super.result(group) : null;
  }
}

class Average extends CountedSum {
  override result(group: number): Key {
    const [total, count] = [this.sums.total(group), this.sums.countOf(group)];
    return count ? withoutNoise((isDecimal(total) ? decimalNumber(total) : total) / count) : null;
  }
}

/** The variance of the whole population, as in FoxPro. Welford's method does not lose the spread of large numbers. */
class Variance extends Count {
  private readonly means: number[] = [];
  private readonly squares: number[] = [];

  constructor(
    expression: Expression,
    private readonly ofVariance: (variance: number) => number,
    /** This is 1 for the variance of a sample. */
    private readonly lost = 0,
  ) {
    super(expression);
  }

  override add(group: number): void {
    const value = this.expression.value();
    if (typeof value === 'number') this.addNumber(group, value);
  }

  override addUnits(group: number, units: number): void {
    this.addNumber(group, units / POWERS_OF_TEN[this.expression.decimals!]!);
  }

  override result(group: number): Key {
    const count = (this.counts[group] ?? 0) - this.lost;
    return count > 0 ? withoutNoise(this.ofVariance(this.squares[group]! / count)) : null;
  }

  private addNumber(group: number, value: number): void {
    const before = this.means[group] ?? 0;
    const mean = (this.means[group] = before + (value - before) / this.countIn(group));
    this.squares[group] = (this.squares[group] ?? 0) + (value - before) * (value - mean);
  }
}

function extreme(sign: number): AggregateFunction['start'] {
  return (expression, scope, texts = new TextStore()) => {
    const compare = keyComparer(expression, scope);
    const best = new GroupValues(texts, expression.width);
    const offer = (group: number, key: Key): void => {
      const before = best.get(group);
      if (before === null || (key !== null && sign * compare(key, before) > 0)) best.set(group, key);
    };
    return {
      add: (group) => offer(group, keyOf(expression)),
      addUnits(group, units) {
        const [value, before] = [units / POWERS_OF_TEN[expression.decimals!]!, best.get(group)];
        if (typeof before !== 'number' || sign * (value - before) > 0) offer(group, value);
      },
      result: (group) => best.get(group),
    };
  };
}

/** Gives an accumulator that keeps the last value of each group. */
function lastValue(expression: Expression, texts: TextStore): Accumulator {
  const values = new GroupValues(texts, expression.width);
  return {
    add(group) {
      const key = keyOf(expression);
      if (key !== null) values.set(group, key);
    },
    result: (group) => values.get(group),
  };
}

const SPREAD = { takes: 'numbers', gives: 'number', isOnlyInSql: true } as const;

const AGGREGATE_FUNCTIONS: readonly AggregateFunction[] = [
  { names: ['COUNT', 'CNT'], takes: 'anything', gives: 'count', start: (of) => new Count(of) },
  { names: ['SUM'], takes: 'numbers', gives: 'same', start: (of, { sql }) => new (sql ? SqlSum : Sum)(of) },
  { names: ['AVG', 'AVERAGE'], takes: 'numbers', gives: 'number', start: (of) => new Average(of) },
  { names: ['MIN'], takes: 'anything', gives: 'same', start: extreme(-1) },
  { names: ['MAX'], takes: 'anything', gives: 'same', start: extreme(1) },
  {
    names: ['STD', 'STDDEV', 'STDEV'],
    takes: 'numbers',
    gives: 'number',
    start: (of) => new Variance(of, Math.sqrt),
  },
  { names: ['VAR', 'VARIANCE'], takes: 'numbers', gives: 'number', start: (of) => new Variance(of, Number) },
  { ...SPREAD, names: ['STDDEV_POP'], start: (of) => new Variance(of, Math.sqrt) },
  { ...SPREAD, names: ['STDDEV_SAMP'], start: (of) => new Variance(of, Math.sqrt, 1) },
  { ...SPREAD, names: ['VAR_POP'], start: (of) => new Variance(of, Number) },
  { ...SPREAD, names: ['VAR_SAMP'], start: (of) => new Variance(of, Number, 1) },
  { names: ['BOOL_AND', 'EVERY'], takes: 'anything', gives: 'same', isOnlyInSql: true, start: extreme(-1) },
  { names: ['BOOL_OR'], takes: 'anything', gives: 'same', isOnlyInSql: true, start: extreme(1) },
  {
    names: ['ANY_VALUE'],
    takes: 'anything',
    gives: 'same',
    isOnlyInSql: true,
    start: (of, _, texts = new TextStore()) => lastValue(of, texts),
  },
  {
    names: ['STRING_AGG', 'GROUP_CONCAT'],
    takes: 'text',
    gives: 'same',
    isOnlyInSql: true,
    start: (of, _, texts = new TextStore(), separator = ',') => new JoinedTexts(of, texts, separator),
  },
];

/** Finds an aggregate function of SQL by its name in capitals. */
export function sqlAggregateNamed(name: string): AggregateFunction | undefined {
  return AGGREGATE_FUNCTIONS.find(({ names }) => names.includes(name));
}

/** Finds an aggregate function by its name in capitals, or throws. Those that only SQL has are not found. */
export function aggregateNamed(name: string): AggregateFunction {
  const found = sqlAggregateNamed(name);
  if (found && !found.isOnlyInSql) return found;
  const known = AGGREGATE_FUNCTIONS.flatMap(({ names, isOnlyInSql }) => (isOnlyInSql ? [] : names[0]!));
  throw new UserError(
    `There is no aggregate ${excerpt(name)}.${suggestion(name, known, `Use ${listed(known)}.`)}`,
  );
}

/** Checks the call of an aggregate function, and compiles its argument in a scope. */
export function compileAggregate(call: AggregateCall, outer: Scope): CompiledAggregate {
  const { argument, isDistinct, separator } = call;
  const scope = { ...outer, ...argument.context };
  const { takes, gives, start } =
    (scope.sql && sqlAggregateNamed(call.function)) ?? aggregateNamed(call.function);
  const expression = compileExpression(argument, scope);
  const { type, isAlwaysNull } = expression;
  const wanted = takes === 'numbers' ? 'N' : takes === 'text' ? 'C' : type;
  if (type !== wanted && !(isAlwaysNull && scope.sql)) {
    const text = argument.text.slice(argument.tree.at, argument.tree.end);
    throw new UserError(
      `${call.function} needs ${TYPE_NAMES[wanted]}, but ${excerpt(text)} is ${TYPE_NAMES[type]}.`,
    );
  }
  return {
    name: call.name,
    type: gives === 'same' ? wanted : 'N',
    decimals: { same: expression.decimals, count: 0, number: undefined }[gives],
    isExact: gives === 'same' && wanted === 'N',
    isAlwaysNull: gives === 'same' && takes === 'anything' && isAlwaysNull,
    expression,
    start({ texts, distinctCalls } = { texts: new TextStore(), distinctCalls: 1 }) {
      const startOn = (own: Expression): Accumulator => start(own, scope, texts, separator);
      return isDistinct ? new DistinctValues(expression, startOn, distinctCalls) : startOn(expression);
    },
  };
}
