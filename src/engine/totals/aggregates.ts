import { decimalNumber, DOUBLE_DIGITS, tidied } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import { TYPE_NAMES } from '../../base/value.ts';
import { excerpt, listed, suggestion } from '../../base/wording.ts';
import { compileExpression, type Expression } from '../../query/compile.ts';
import type { Scope } from '../../query/scope.ts';
import { LARGE_NUMBER } from '../../query/shortcuts/index.ts';
import { parse } from '../../query/syntax/parser.ts';
import { keyComparer, keyOf, type Key } from '../keys/keys.ts';
import { withoutNoise, type Heading } from '../rows/columns.ts';
import { ExactSum } from './exact-sum.ts';

/** Gathers one figure over one group of rows. NULL is skipped; a blank number counts as zero. */
export interface Tally {
  /** Takes in the row in hand. */
  add(): void;
  result(): Key;
}

export interface AggregateKind {
  /** The usual name first. */
  readonly names: readonly string[];
  readonly takes: 'numbers' | 'anything';
  /** Whether the result is like the values, a whole number, or a number with any decimals. */
  readonly gives: 'same' | 'count' | 'number';
  readonly tally: (expression: Expression, scope: Scope) => Tally;
}

export interface Aggregate extends Heading {
  readonly expression: Expression;
  readonly tally: () => Tally;
}

class Count implements Tally {
  private count = 0;

  constructor(private readonly expression: Expression) {}

  add(): void {
    if (this.expression.value() !== null) this.count++;
  }

  result(): Key {
    return this.count;
  }
}

class Sum implements Tally {
  protected count = 0;
  protected readonly sum: ExactSum;

  constructor(private readonly expression: Expression) {
    this.sum = new ExactSum(expression.decimals ?? 4);
  }

  add(): void {
    const { value: read, exact, decimals = 0 } = this.expression;
    const value = read();
    if (typeof value !== 'number') return;
    this.count++;
    if (exact && (Math.abs(value) >= LARGE_NUMBER || decimals > 4)) this.sum.addDecimal(exact());
    else this.sum.add(value);
  }

  result(): Key {
    const { total } = this.sum;
    return this.expression.decimals === undefined && total.scale >= DOUBLE_DIGITS - 5
      ? withoutNoise(decimalNumber(total))
      : tidied(total);
  }
}

class Average extends Sum {
  override result(): Key {
    return this.count === 0 ? null : withoutNoise(decimalNumber(this.sum.total) / this.count);
  }
}

/** Welford's method, which does not lose the spread of large numbers. Of the whole population, as in FoxPro. */
class Spread implements Tally {
  private count = 0;
  private mean = 0;
  private squares = 0;

  constructor(
    private readonly expression: Expression,
    private readonly finish: (variance: number) => number,
  ) {}

  add(): void {
    const value = this.expression.value();
    if (typeof value !== 'number') return;
    const step = value - this.mean;
    this.mean += step / ++this.count;
    this.squares += step * (value - this.mean);
  }

  result(): Key {
    return this.count === 0 ? null : withoutNoise(this.finish(this.squares / this.count));
  }
}

function extreme(sign: number): AggregateKind['tally'] {
  return (expression, scope) => {
    const compare = keyComparer(expression, scope);
    let best: Key = null;
    return {
      add() {
        const key = keyOf(expression);
        if (key !== null && (best === null || sign * compare(key, best) > 0)) best = key;
      },
      result: () => best,
    };
  };
}

const AGGREGATE_KINDS: readonly AggregateKind[] = [
  {
    names: ['COUNT', 'CNT'],

    takes: 'anything',
    gives: 'count',
    tally: (expression) => new Count(expression),
  },
  {
    names: ['SUM'],

    takes: 'numbers',
    gives: 'same',
    tally: (expression) => new Sum(expression),
  },
  {
    names: ['AVG', 'AVERAGE'],

    takes: 'numbers',
    gives: 'number',
    tally: (expression) => new Average(expression),
  },
  { names: ['MIN'], takes: 'anything', gives: 'same', tally: extreme(-1) },
  { names: ['MAX'], takes: 'anything', gives: 'same', tally: extreme(1) },
  {
    names: ['STD', 'STDDEV', 'STDEV'],

    takes: 'numbers',
    gives: 'number',
    tally: (expression) => new Spread(expression, Math.sqrt),
  },
  {
    names: ['VAR', 'VARIANCE'],

    takes: 'numbers',
    gives: 'number',
    tally: (expression) => new Spread(expression, Number),
  },
];

/** The name and the argument of `SUM(AMOUNT)`. A count of rows counts a constant. */
function splitCall(text: string): [name: string, argument: string] {
  const counting = /^\s*(COUNT|CNT)\s*(\(\s*\))?\s*$/i.exec(text);
  if (counting) return ['COUNT', '.T.'];
  const tree = parse(text);
  const argument = tree.kind === 'call' && tree.args.length === 1 ? tree.args[0] : undefined;
  if (tree.kind === 'call' && argument) return [tree.name, text.slice(argument.at, argument.end)];
  throw new UserError(`${excerpt(text)} is not an aggregate. Write one like SUM(AMOUNT) or COUNT().`);
}

export function aggregateKind(name: string): AggregateKind {
  const kind = AGGREGATE_KINDS.find(({ names }) => names.includes(name));
  const known = AGGREGATE_KINDS.map(({ names }) => names[0]!);
  if (!kind)
    throw new UserError(
      `There is no aggregate ${excerpt(name)}.${suggestion(name, known, `Use ${listed(known)}.`)}`,
    );
  return kind;
}

export function compileAggregate(text: string, scope: Scope): Aggregate {
  const [name, argument] = splitCall(text);
  const kind = aggregateKind(name);
  const expression = compileExpression(argument, scope);
  if (kind.takes === 'numbers' && expression.type !== 'N') {
    throw new UserError(
      `${name} needs a number, but ${excerpt(argument)} is ${TYPE_NAMES[expression.type]}.`,
    );
  }
  const like =
    kind.gives === 'same'
      ? expression
      : ({ type: 'N', decimals: kind.gives === 'count' ? 0 : undefined } as const);
  return {
    name: text.trim(),
    type: like.type,
    decimals: like.decimals,
    expression,
    tally: () => kind.tally(expression, scope),
  };
}
