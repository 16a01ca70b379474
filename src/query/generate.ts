// This file turns a checked tree into one JavaScript function. The generated text holds nothing but
// punctuation and numbered names: every value, name and function reaches it as a bound value.
import type { PausingRunner, RunValue, Typed, TypedCall, TypedChoice, TypedLogic } from './typed.ts';

class CodeWriter {
  readonly bound: unknown[] = [];
  /** Temporaries are used like a stack: code that is given `free` may use that number and all above it. */
  temporaries = 0;
  pauses = false;
  private readonly names = new Map<unknown, string>();

  value(node: Typed, free: number): string {
    switch (node.kind) {
      case 'constant':
        return this.bind(node.value);
      case 'field':
        return `${this.bind(node.field.reader.value)}(${this.bind(node.area.locate)}())`;
      case 'call':
        return this.calls(node, free);
      case 'pause':
        this.pauses = true;
        return `(yield* ${this.bind(node.run)}(${node.args.map((arg) => this.value(arg, free)).join(',')}))`;
      case 'logic':
        return node.nullable
          ? this.threeValued(node, free)
          : this.joined(node, (arg) => this.value(arg, free));
      case 'choice':
        return this.choice(node, free);
    }
  }

  /**
   * Writes code that tests whether a node is true. NULL counts as false here, so .AND. and .OR. need not
   * carry it.
   */
  holds(node: Typed, free: number): string {
    return node.kind === 'logic'
      ? this.joined(node, (arg) => this.holds(arg, free))
      : `${this.value(node, free)}===true`;
  }

  private bind(value: unknown): string {
    if (!this.names.has(value)) this.names.set(value, `k${this.bound.push(value) - 1}`);
    return this.names.get(value)!;
  }

  private temporary(number: number): string {
    this.temporaries = Math.max(this.temporaries, number + 1);
    return `t${number}`;
  }

  private joined({ operator, args }: TypedLogic, write: (arg: Typed) => string): string {
    return `(${args.map(write).join(operator === '.AND.' ? '&&' : '||')})`;
  }

  /**
   * Writes .AND. or .OR. over operands that may be NULL. One operand can decide the result; failing that, any
   * NULL makes it NULL.
   */
  private threeValued({ operator, args }: TypedLogic, free: number): string {
    const deciding = operator === '.OR.';
    const [result, next] = [this.temporary(free), this.temporary(free + 1)];
    const tests = args.map(
      (arg) =>
        `(${next}=${this.value(arg, free + 2)},${next}===null&&(${result}=null),${next}===${deciding})`,
    );
    return `(${result}=${!deciding},${tests.join('||')}?${deciding}:${result})`;
  }

  private choice({ cases, otherwise }: TypedChoice, free: number): string {
    const result = this.temporary(free);
    const steps = cases.map(
      ([condition, value]) =>
        `${this.holds(condition, free + 1)}&&(${result}=${this.value(value, free + 1)},true)`,
    );
    return `(${steps.join('||')}?${result}:${this.value(otherwise, free + 1)})`;
  }

  /** Writes nested calls, such as a + b + c, as a sequence of steps, so that a chain can be of any length. */
  private calls(last: TypedCall, free: number): string {
    const spine = [last];
    for (let first = last.args[0]; first?.kind === 'call'; first = first.args[0]) spine.push(first);
    if (spine.length === 1) return this.call(last, undefined, free);
    const carried = this.temporary(free);
    const steps = spine
      .reverse()
      .map((call, index) => `${carried}=${this.call(call, index > 0 ? carried : undefined, free + 1)}`);
    return `(${steps.join(',')})`;
  }

  private call({ run, args, takesNull }: TypedCall, first: string | undefined, free: number): string {
    const codeOf = (arg: Typed, index: number, from: number): string =>
      index === 0 && first ? first : this.value(arg, from);
    if (takesNull || !args.some((arg) => arg.nullable)) {
      return `${this.bind(run)}(${args.map((arg, index) => codeOf(arg, index, free)).join(',')})`;
    }
    const names = args.map((_, index) => this.temporary(free + index));
    const tests = args.map(
      (arg, index) => `(${names[index]}=${codeOf(arg, index, free + index + 1)})===null`,
    );
    return `(${tests.join('||')}?null:${this.bind(run)}(${names.join(',')}))`;
  }
}

function build<T>(write: (generator: CodeWriter) => string, generator = new CodeWriter()): () => T {
  const body = write(generator);
  const constants = generator.bound.map((_, index) => `k${index}=bound[${index}]`);
  const temporaries = Array.from({ length: generator.temporaries + 1 }, (_, index) => `t${index}`);
  const source = `"use strict";const ${constants.join(',')};return function${generator.pauses ? '*' : ''}(){let ${temporaries.join(',')};return ${body}}`;
  // eslint-disable-next-line @typescript-eslint/no-implied-eval -- compiling is this file's job
  const make = new Function('bound', source) as (bound: readonly unknown[]) => () => T;
  return make(generator.bound);
}

/** Compiles a tree to a function that returns its value. */
export function generateValue(node: Typed): () => RunValue {
  return build((generator) => generator.value(node, 0));
}

/** Compiles a condition to a function that returns true or false. NULL counts as false. */
export function generateTest(node: Typed): () => boolean {
  return build((generator) => generator.holds(node, 0));
}

/**
 * A program's compiled expression. It has `steps` if it may have to wait, as for a key, and otherwise `now`.
 */
export interface Runnable {
  readonly now?: () => RunValue;
  readonly steps?: () => ReturnType<PausingRunner>;
}

/** Compiles a program's expression, which may have to wait for a user's function. */
export function generateRunnable(node: Typed): Runnable {
  const writer = new CodeWriter();
  const run = build<never>((generator) => generator.value(node, 0), writer);
  return writer.pauses ? { steps: run } : { now: run };
}
