import type { Pointer } from '../../engine/navigation/pointer.ts';
import { compileRunnable } from '../../query/compile.ts';
import type { Runnable } from '../../query/generate.ts';
import type { Tree } from '../../query/syntax/tree.ts';
import type { Machine } from '../machine.ts';
import type { Statement } from '../source/blocks.ts';
import { runNow, type Steps } from '../steps.ts';
import { asText, asWhole, type Datum } from '../values/datum.ts';
import type { Evaluable } from '../values/evaluable.ts';
import { liveScope } from './names.ts';

/** An expression in a program. It is parsed once, and compiled once for each work area that it runs in. */
export class Formula implements Evaluable {
  private generation = -1;
  private pointer: Pointer | undefined;
  private runnable: Runnable = {};
  private readonly others = new Map<Pointer | undefined, Runnable>();

  /** `tree` is a part of `line`. */
  constructor(
    private readonly machine: Machine,
    private readonly line: string,
    readonly tree: Tree,
  ) {}

  get text(): string {
    return this.line.slice(this.tree.at, this.tree.end);
  }

  /** A function that evaluates the expression at once. It is undefined if the expression may have to wait. */
  get direct(): (() => Datum) | undefined {
    return this.compiled().now as (() => Datum) | undefined;
  }

  *steps(): Steps<Datum> {
    const { now, steps } = this.compiled();
    return (now ? now() : yield* steps!() as Steps<Datum>) as Datum;
  }

  now(): Datum {
    const { direct } = this;
    return direct ? direct() : runNow(this.steps());
  }

  *asText(): Steps<string> {
    return asText(yield* this.steps());
  }

  *asWhole(): Steps<number> {
    return asWhole(yield* this.steps());
  }

  /**
   * Makes a statement that hands the value to `use`. It needs no generator unless the expression waits, which
   * keeps loops quick.
   */
  into(use: (value: Datum) => void | Steps): Statement {
    const slowly = function* (steps: Steps<Datum>): Steps {
      const more = use(yield* steps);
      if (more) yield* more;
    };
    return () => {
      const { direct } = this;
      return direct ? use(direct()) : slowly(this.steps());
    };
  }

  private compiled(): Runnable {
    const { machine, others } = this;
    const { generation, current } = machine.areas;
    if (generation === this.generation && current === this.pointer) return this.runnable;
    if (generation !== this.generation) others.clear();
    const runnable = others.get(current) ?? compileRunnable(this.line, this.tree, liveScope(machine));
    others.set(current, runnable);
    [this.generation, this.pointer, this.runnable] = [generation, current, runnable];
    return runnable;
  }
}

/** Evaluates a list of expressions from left to right. */
export function* valuesOf(formulas: readonly Evaluable[]): Steps<Datum[]> {
  const values: Datum[] = [];
  for (const formula of formulas) values.push(yield* formula.steps());
  return values;
}

/** Evaluates the expression of a clause that may be left out. */
export function* optionalValue(formula: Evaluable | undefined): Steps<Datum | undefined> {
  return formula && (yield* formula.steps());
}

/** Evaluates the expression of a clause that may be left out, and requires text. */
export function* optionalText(formula: Formula | undefined): Steps<string | undefined> {
  return formula && (yield* formula.asText());
}
