// The one evaluator: text is parsed, checked against the scope, and compiled to a function.
import type { Decimal } from '../base/decimal.ts';
import { UserError } from '../base/user-error.ts';
import type { Value, ValueType } from '../base/value.ts';
import { excerpt } from '../base/wording.ts';
import type { Field } from '../data/field.ts';
import type { CallContext } from './callee.ts';
import { TypeChecker, typedField, type Refiner } from './check-types.ts';
import { ExpressionError } from './expression-error.ts';
import { generateRunnable, generateTest, generateValue, type Runnable } from './generate.ts';
import { LimitError } from './limits.ts';
import { typeName } from './match-overload.ts';
import type { AreaAccess, Opaque, Tagged } from './operands.ts';
import type { Scope } from './scope.ts';
import { shortcutsIn } from './shortcuts/index.ts';
import { oncePerChild } from './shortcuts/once-per-child.ts';
import { parsed, type Parsed } from './syntax/parsed.ts';
import { parse, withinStack } from './syntax/parser.ts';
import type { Tree } from './syntax/tree.ts';
import { applied, tagged, type Typed } from './typed.ts';

/** An expression of one type, ready to run on whichever records the scope's cursors stand on. */
export interface Expression {
  readonly text: string;
  readonly type: ValueType;
  readonly value: () => Value;
  /** This is the checked tree that `value` was compiled from. */
  readonly node: Typed;
  readonly areas: ReadonlySet<AreaAccess>;
  readonly isConstant: boolean;
  /** True if it is NULL in every row, so that its type means nothing. */
  readonly isAlwaysNull?: boolean | undefined;
  /** True if it names a program's variable or function, which may read anything. */
  readonly usesProgram?: boolean | undefined;
  /** True if it calls a function that reads more than its arguments, as RECNO does. */
  readonly isVolatile?: boolean | undefined;
  /** True if it reads a field that is declared to take NULL. */
  readonly readsNullable: boolean;
  /** This is set when the expression is a field and nothing more. */
  readonly source?: { readonly area: AreaAccess; readonly field: Field } | undefined;
  readonly width?: number | undefined;
  readonly decimals?: number | undefined;
  readonly exact?: (() => Decimal) | undefined;
  /** Tells whether a calculated value is blank. A field's own reader says that of a field. */
  readonly isBlank?: (() => boolean) | undefined;
}

/** An expression that is ready to say whether a row passes. */
export interface Condition {
  readonly text: string;
  /** Gives true if the condition is true. NULL counts as false. */
  readonly holds: () => boolean;
  /** This is the checked tree that `holds` was compiled from. */
  readonly node: Typed;
  readonly usesProgram: boolean;
  readonly isVolatile: boolean;
  readonly areas: ReadonlySet<AreaAccess>;
}

/** Choices that only tests make. */
export interface CompileOptions {
  /** Leaves out every shortcut. Tests compare the two ways. */
  readonly isPlain?: boolean;
}

const EVALUATE_DEPTH_LIMIT = 32;
const MOST_REMEMBERED = 100;
const asChecked: Refiner = (node) => node;

/** Compiles for TYPE and EVALUATE, whose text may come from a field and may even evaluate itself. */
function contextOf(scope: Scope): CallContext {
  const compiled = new Map<string, () => Tagged | null>();
  let depth = 0;
  const compile = (text: string) => (): Tagged | null => {
    if (depth >= EVALUATE_DEPTH_LIMIT)
      throw new LimitError(
        `EVALUATE is nested past the limit of ${EVALUATE_DEPTH_LIMIT} levels. It may be calling itself.`,
      );
    if (compiled.size >= MOST_REMEMBERED) compiled.clear();
    if (!compiled.has(text)) compiled.set(text, taggedIn(text, context));
    depth++;
    try {
      return compiled.get(text)!();
    } finally {
      depth--;
    }
  };
  const context = { scope, compile };
  return context;
}

function checkerOf(text: string, context: CallContext, { isPlain }: CompileOptions = {}): TypeChecker {
  return new TypeChecker(text, context, isPlain ? asChecked : shortcutsIn(context.scope));
}

function taggedIn(text: string, context: CallContext, options?: CompileOptions): () => Tagged | null {
  return withinStack(() =>
    generateValue(tagged(checkerOf(text, context, options).check(parse(text)))),
  ) as () => Tagged | null;
}

/** Compiles an expression whose type need not be the same each time. */
export function compileTagged(text: string, scope: Scope, options?: CompileOptions): () => Tagged | null {
  const run = taggedIn(text, contextOf(scope), options);
  return () => {
    const result = run();
    return result && { type: result.type, value: result.value };
  };
}

function expressionOf(
  text: string,
  node: Typed,
  {
    areas,
    readsNullable,
    usesProgram,
    isVolatile,
  }: Pick<Expression, 'areas' | 'readsNullable' | 'usesProgram' | 'isVolatile'>,
): Expression {
  if (node.type === 'varies') {
    throw new ExpressionError(
      'This can give values of different types, but one type is needed here. Use TRANSFORM() to make them all text.',
      text,
      0,
      'mixedTypes',
    );
  }
  const { width, decimals, exact, isBlank } = node;
  const source = node.kind === 'field' ? node : undefined;
  const value = source ? fieldValue(source.area, source.field) : (generateValue(node) as () => Value);
  return {
    text,
    type: node.type === 'null' ? 'L' : node.type,
    value,
    node,
    areas,
    readsNullable,
    usesProgram,
    isVolatile,
    isAlwaysNull: node.type === 'null',
    isConstant: node.kind === 'constant',
    source,
    width,
    decimals,
    exact,
    isBlank,
  };
}

function fieldValue({ locate }: AreaAccess, { reader: { value } }: Field): () => Value {
  return () => value(locate());
}

/** Gives the expression that reads one field. */
export function fieldExpression(area: AreaAccess, field: Field): Expression {
  return expressionOf(field.name, typedField(area, field), {
    areas: new Set([area]),
    readsNullable: field.isNull !== undefined,
  });
}

/** A user's function does not declare its type. As in xBase, it is tried once, and must keep to what it gave. */
function ofSampledType(node: Typed, text: string): Typed {
  const sample = generateValue(node)() as Tagged | Opaque | null;
  if (!sample || sample.type === 'O') return node;
  const untag = ({ type, value }: Tagged): Value => {
    if (type === sample.type) return value;
    throw new UserError(
      `${excerpt(text)} gives ${typeName(type)} here, but ${typeName(sample.type)} elsewhere. Make it give one type.`,
    );
  };
  return { ...applied(sample.type, untag, node), decimals: sample.decimals };
}

/** Compiles an expression that has the same type in every row. */
export function compileExpression(expression: string | Parsed, scope: Scope): Expression {
  const { text, tree } = parsed(expression);
  const checker = checkerOf(text, contextOf(scope));
  return withinStack(() => {
    const node = checker.check(tree);
    // The text of SQL is that of a whole script.
    const own = scope.sql ? text.slice(tree.at, tree.end) : text;
    return expressionOf(
      own,
      node.type === 'varies' && checker.usesProgram ? ofSampledType(node, own) : node,
      checker,
    );
  });
}

/** Compiles an expression of a program, which may give anything and may have to wait. `tree` is a part of `text`. */
export function compileRunnable(text: string, tree: Tree, scope: Scope): Runnable {
  return withinStack(() => generateRunnable(tagged(checkerOf(text, contextOf(scope)).check(tree))));
}

/** Compiles an expression that must be true or false. */
export function compileCondition(
  condition: string | Parsed,
  scope: Scope,
  options?: CompileOptions,
): Condition {
  const { text, tree } = parsed(condition);
  const checker = checkerOf(text, contextOf(scope), options);
  const shorten = options?.isPlain ? (node: Typed): Typed => node : oncePerChild;
  const node = withinStack(() => checker.condition(tree, 'A condition'));
  const holds = withinStack(() => generateTest(shorten(node)));
  const { areas, usesProgram, isVolatile } = checker;
  return { text, holds, node, areas, usesProgram, isVolatile };
}
