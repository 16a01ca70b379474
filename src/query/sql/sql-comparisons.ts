// Comparisons in SQL, which differ from xBase's in how they treat text, blanks and NULL.
import { BLANK_DATE } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { trimBlanks, type Value, type ValueType } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import type { Callee } from '../callee.ts';
import { checkCall } from '../check-call.ts';
import { plainValue, typingAdvice } from '../conditions/plain-value.ts';
import type { Checking } from '../scope.ts';
import { parse } from '../syntax/parser.ts';
import type { EagerOperator, Tree } from '../syntax/tree.ts';
import {
  applied,
  constant,
  logic,
  type Runner,
  type StaticType,
  type Typed,
  type TypedCall,
} from '../typed.ts';
import { isLike } from '../values/text.ts';

/** A list of more constants than this is looked up in a set. */
const FEW_VALUES = 8;

/** Makes a call of several arguments. NULL passes through it, unless it `takesNull`. */
export function called(type: StaticType, run: Runner, args: readonly Typed[], takesNull = false): TypedCall {
  return {
    kind: 'call',
    name: '',
    type,
    run,
    args,
    takesNull,
    nullable: args.some(({ nullable }) => nullable),
  };
}

/** Checks a call with overloads of SQL's own, none of which evaluates text as an expression. */
export function overloaded(callee: Callee, args: readonly Typed[], { scope }: Checking): Typed {
  const compile = (): never => {
    throw new Error(`${callee.name} cannot evaluate text.`);
  };
  return checkCall(callee, args, { scope, compile });
}

/** Gives the constant that text spells, or throws if it spells no value of the type. */
export function literalOfText(text: string, type: ValueType, { scope: { rules } }: Checking): Tree {
  const literal = plainValue(text, type, rules) ?? (type === 'D' ? plainValue(text, 'T', rules) : undefined);
  if (literal !== undefined) return parse(literal);
  throw new UserError(`"${excerpt(text)}" will not do in the SQL. Write ${typingAdvice(type, rules)}.`);
}

/** Converts constant text to the type of what it meets, in the dialects that do so. */
export function beside(node: Typed, type: StaticType, checking: Checking): Typed {
  if (!checking.scope.sql!.convertsText || node.kind !== 'constant' || typeof node.value !== 'string')
    return node;
  if (type === 'C' || type === 'null' || type === 'varies') return node;
  return checking.check(literalOfText(node.value, type, checking));
}

/** A blank date is neither before nor after any other. */
function withBlankAsNull(node: Typed): Typed {
  if (node.kind !== 'field' || (node.type !== 'D' && node.type !== 'T')) return node;
  return {
    ...applied(node.type, (date: number) => (date === BLANK_DATE ? null : date), node),
    nullable: true,
  };
}

/**
 * Checks an argument of a function that xBase lacks. No released rowset calls one, so a rowset passes it a field as the
 * standard dialect reads it: without trailing blanks, and with a blank date as NULL.
 */
export function sqlArgument(tree: Tree, checking: Checking): Typed {
  const node = checking.check(tree);
  if (checking.scope.sql!.blanks !== 'tested') return node;
  const isPadded = node.type === 'C' && node.kind !== 'constant' && node.width !== undefined;
  return isPadded ? applied('C', trimBlanks, node) : withBlankAsNull(node);
}

/** Tells whether = stops at the end of the shorter text, as it does in FoxPro's SQL with ANSI off. */
export function comparesShorterSide({ sql, isAnsi }: Checking['scope']): boolean {
  return sql?.textEquals === 'ansi' && !isAnsi;
}

/** Checks one comparison. */
export function compared(
  operator: EagerOperator,
  left: Typed,
  right: Typed,
  at: number,
  checking: Checking,
): Typed {
  const [a, b] = [beside(left, right.type, checking), beside(right, left.type, checking)];
  if (
    comparesShorterSide(checking.scope) &&
    a.type === 'C' &&
    b.type === 'C' &&
    operator !== '==' &&
    operator !== '$'
  ) {
    const cut = (text: Typed, other: Typed): Typed => {
      const length = other.kind === 'constant' ? String(other.value).length : other.width;
      const own = text.kind === 'constant' ? String(text.value).length : text.width;
      const isKept = length !== undefined && own !== undefined && own <= length;
      return isKept
        ? text
        : called('C', (one: string, two: string) => one.slice(0, two.length), [text, other]);
    };
    return checking.binary(operator, cut(a, b), cut(b, a), at);
  }
  if (operator === '=' || operator === '==') return checking.binary('=', a, b, at);
  const isTested = checking.scope.sql!.blanks === 'tested';
  return checking.binary(operator, isTested ? withBlankAsNull(a) : a, isTested ? withBlankAsNull(b) : b, at);
}

/** Checks `left IN (values)`. */
export function inList(left: Typed, given: readonly Typed[], at: number, checking: Checking): Typed {
  if (given.length === 0) return constant('L', false);
  const values = given.map((value) => beside(value, left.type, checking));
  const isPlain = (value: Typed): boolean =>
    value.kind === 'constant' && !value.exact && (value.type === left.type || value.type === 'null');
  const isText = left.type === 'C';
  const isSet =
    values.every(isPlain) && !(isText && (comparesShorterSide(checking.scope) || checking.scope.comparesBy));
  if (!isSet || (left.kind === 'field' && values.length <= FEW_VALUES))
    return logic(
      '.OR.',
      values.map((value) => compared('=', left, value, at, checking)),
    );
  const bare = (value: Value): Value => (typeof value === 'string' ? trimBlanks(value) : value);
  const set = new Set(values.map((value) => (value.kind === 'constant' ? bare(value.value) : null)));
  const otherwise = set.has(null) ? null : false;
  return { ...called('L', (value: Value) => set.has(bare(value)) || otherwise, [left]), nullable: true };
}

/** Private-use characters stand for the wildcards, so that escaped % and _ are plain characters. */
const WILDCARDS = '\uf8f0\uf8f1';

function wildPattern(pattern: string, escape: string): string {
  let isEscaped = false;
  return pattern.replace(/[^]/g, (character) => {
    const wasEscaped = isEscaped;
    isEscaped = !wasEscaped && character === escape;
    return isEscaped ? '' : wasEscaped ? character : (WILDCARDS['%_'.indexOf(character)] ?? character);
  });
}

/** Checks `text LIKE pattern ESCAPE character`. As in PostgreSQL, the standard dialect escapes by a backslash. */
export function likeTest(args: readonly Typed[], ignoresCase: boolean, checking: Checking): Typed {
  if (args.some(({ type }) => type !== 'C' && type !== 'null'))
    throw new UserError('LIKE needs text on both sides. Use CAST to make text of a number or a date.');
  const isStandard = checking.scope.sql!.blanks === 'null';
  const tidy = (text: string): string => {
    const bare = isStandard ? text : trimBlanks(text);
    return ignoresCase ? bare.toLowerCase() : bare;
  };
  let last = { pattern: '', escape: '', wild: '' };
  const run = (text: string, pattern: string, escape = isStandard ? '\\' : ''): boolean => {
    if (last.pattern !== pattern || last.escape !== escape)
      last = { pattern, escape, wild: tidy(wildPattern(pattern, escape)) };
    return isLike(last.wild, tidy(text), WILDCARDS);
  };
  return called('L', run, args);
}
