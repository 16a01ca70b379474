// The one set of aggregate functions, which totals on screen, in reports and in programs all use.
import { decimalNumber, DOUBLE_DIGITS } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { excerpt, listed, suggestion } from '../../base/wording.ts';
import type { ResultColumn } from '../../data/result-table.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { LARGE_NUMBER } from '../../query/shortcuts/index.ts';
import { isDecimal, keyComparer, keyOf, type Key } from '../keys/keys.ts';
import type { AggregateCall } from '../plans/plan.ts';
import { withoutNoise } from '../rows/columns.ts';
import { ExactSums } from './exact-sum.ts';

/** Works out one aggregate for groups of rows, numbered from 0. NULL is skipped, and a blank number counts as zero. */
export interface Accumulator {
  /** Takes the current row into a group. */
  add(group: number): void;
  result(group: number): Key;
}

/** An aggregate function. */
export interface AggregateFunction {
  /** The usual name comes first. */
  readonly names: readonly string[];
  readonly takes: 'numbers' | 'anything';
  /** Says whether the result is like the values, is a whole number, or is a number with any decimals. */
  readonly gives: 'same' | 'count' | 'number';
  readonly start: (expression: Expression, scope: Scope) => Accumulator;
}

/** A call of an aggregate function that is ready to run, with the column that its results make. */
export interface CompiledAggregate extends ResultColumn {
  readonly expression: Expression;
  readonly start: () => Accumulator;
}

class Count implements Accumulator {
  protected readonly counts: number[] = [];

  constructor(protected readonly expression: Expression) {}

  add(group: number): void {
    if (this.expression.value() !== null) this.countIn(group);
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

class Sum extends Count {
  protected readonly sums = new ExactSums(this.expression.decimals ?? 4);

  override add(group: number): void {
    const { value: read, exact, decimals = 0 } = this.expression;
    const value = read();
    if (typeof value !== 'number') return;
    this.countIn(group);
    if (exact && (Math.abs(value) >= LARGE_NUMBER || decimals > 4)) this.sums.addDecimal(group, exact());
    else this.sums.add(group, value);
  }

  override result(group: number): Key {
    const total = this.sums.total(group);
    const isOfQuotients = this.expression.decimals === undefined && isDecimal(total);
    return isOfQuotients && total.scale >= DOUBLE_DIGITS - 5 ? withoutNoise(decimalNumber(total)) : total;
  }
}

class Average extends Sum {
  override result(group: number): Key {
    const [total, count] = [this.sums.total(group), this.counts[group]];
    return count ? withoutNoise((isDecimal(total) ? decimalNumber(total) : total) / count) : null;
  }
}

/** The variance of the whole population, as in FoxPro. Welford's method does not lose the spread of large numbers. */
class Variance extends Count {
  private readonly means: number[] = [];
  private readonly squares: number[] = [];

  constructor(
    expression: Expression,
    private readonly finish: (variance: number) => number,
  ) {
    super(expression);
  }

  override add(group: number): void {
    const value = this.expression.value();
    if (typeof value !== 'number') return;
    const before = this.means[group] ?? 0;
    const mean = (this.means[group] = before + (value - before) / this.countIn(group));
    this.squares[group] = (this.squares[group] ?? 0) + (value - before) * (value - mean);
  }

  override result(group: number): Key {
    const count = this.counts[group];
    return count ? withoutNoise(this.finish(this.squares[group]! / count)) : null;
  }
}

function extreme(sign: number): AggregateFunction['start'] {
  return (expression, scope) => {
    const compare = keyComparer(expression, scope);
    const best: Key[] = [];
    return {
      add(group) {
        const key = keyOf(expression);
        const before = best[group] ?? null;
        if (before === null || (key !== null && sign * compare(key, before) > 0)) best[group] = key;
      },
      result: (group) => best[group] ?? null,
    };
  };
}

const AGGREGATE_FUNCTIONS: readonly AggregateFunction[] = [
  { names: ['COUNT', 'CNT'], takes: 'anything', gives: 'count', start: (of) => new Count(of) },
  { names: ['SUM'], takes: 'numbers', gives: 'same', start: (of) => new Sum(of) },
  { names: ['AVG', 'AVERAGE'], takes: 'numbers', gives: 'number', start: (of) => new Average(of) },
  { names: ['MIN'], takes: 'anything', gives: 'same', start: extreme(-1) },
  { names: ['MAX'], takes: 'anything', gives: 'same', start: extreme(1) },
  { names: ['STD', 'STDDEV', 'STDEV'], takes: 'numbers', gives: 'number', start: (of) => new Variance(of, Math.sqrt) },
  { names: ['VAR', 'VARIANCE'], takes: 'numbers', gives: 'number', start: (of) => new Variance(of, Number) },
];

/** Finds an aggregate function by its name in capitals, or throws. */
export function aggregateNamed(name: string): AggregateFunction {
  const found = AGGREGATE_FUNCTIONS.find(({ names }) => names.includes(name));
  if (found) return found;
  const known = AGGREGATE_FUNCTIONS.map(({ names }) => names[0]!);
  throw new UserError(`There is no aggregate ${excerpt(name)}.${suggestion(name, known, `Use ${listed(known)}.`)}`);
}

/** Checks the call of an aggregate function, and compiles its argument in a scope. */
export function compileAggregate(call: AggregateCall, scope: Scope): CompiledAggregate {
  const { takes, gives, start } = aggregateNamed(call.function);
  const expression = compileExpression(call.argument, { ...scope, ...call.argument.context });
  if (takes === 'numbers' && expression.type !== 'N')
    throw new UserError(
      `${call.function} needs a number, but ${excerpt(expression.text)} is ${TYPE_NAMES[expression.type]}.`,
    );
  return {
    name: call.name,
    type: gives === 'same' ? expression.type : 'N',
    decimals: { same: expression.decimals, count: 0, number: undefined }[gives],
    isExact: gives === 'same' && expression.type === 'N',
    expression,
    start: () => start(expression, scope),
  };
}
