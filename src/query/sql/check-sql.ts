// Gives the type checker the meaning of what only SQL can say, and of comparisons, which differ from xBase's.
import { BLANK_DATE } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import { trimBlanks } from '../../base/value.ts';
import { excerpt } from '../../base/wording.ts';
import { plainValue, typingAdvice } from '../conditions/plain-value.ts';
import type { Checking } from '../scope.ts';
import { callTree, chainTree } from '../syntax/build-tree.ts';
import { parse } from '../syntax/parser.ts';
import { PRECEDENCE, precedenceOf, type EagerOperator, type SqlNode, type Tree } from '../syntax/tree.ts';
import { applied, constant, logic, type Typed } from '../typed.ts';
import { isLike } from '../values/text.ts';

/** Text beside a date, a number or a logical stands for one. */
function beside(node: Typed, { type }: Typed, checking: Checking): Typed {
  const { rules } = checking.scope;
  if (node.kind !== 'constant' || typeof node.value !== 'string') return node;
  if (type === 'C' || type === 'null' || type === 'varies') return node;
  const literal = plainValue(node.value, type, rules);
  if (literal !== undefined) return checking.check(parse(literal));
  throw new UserError(`"${excerpt(node.value)}" will not do in the SQL. Write ${typingAdvice(type, rules)}.`);
}

/** A blank date is NULL to SQL, and so is neither before nor after any other. */
function withBlankAsNull(node: Typed): Typed {
  if (node.kind !== 'field' || (node.type !== 'D' && node.type !== 'T')) return node;
  return {
    ...applied(node.type, (date: number) => (date === BLANK_DATE ? null : date), node),
    nullable: true,
  };
}

function compared(operator: EagerOperator, left: Typed, right: Typed, at: number, checking: Checking): Typed {
  const [a, b] = [beside(left, right, checking), beside(right, left, checking)];
  return operator === '=' || operator === '=='
    ? checking.binary('=', a, b, at)
    : checking.binary(operator, withBlankAsNull(a), withBlankAsNull(b), at);
}

function likeTest([text, pattern]: readonly Typed[]): Typed {
  if ([text, pattern].some((node) => node!.type !== 'C' && node!.type !== 'null'))
    throw new UserError('LIKE needs text on both sides. Use CAST to make text of a number or a date.');
  const run = (one: string, wanted: string): boolean => isLike(trimBlanks(wanted), trimBlanks(one), '%_');
  return {
    ...applied('L', run, text!),
    args: [text!, pattern!],
    nullable: text!.nullable || pattern!.nullable,
  };
}

function checkNode({ operator, parts, at }: SqlNode, checking: Checking): Typed {
  if (operator === 'IS NULL')
    return checking.check(chainTree('.OR.', [callTree('ISNULL', parts[0]!), callTree('ISBLANK', parts[0]!)]));
  const [left = constant('null', null), ...others] = parts.map((part) => checking.check(part));
  const test = (sign: EagerOperator, right: Typed): Typed => compared(sign, left, right, at, checking);
  if (operator === 'BETWEEN') return logic('.AND.', [test('>=', others[0]!), test('<=', others[1]!)]);
  if (operator === 'LIKE') return likeTest([left, ...others]);
  return logic(
    '.OR.',
    others.map((value) => test('=', value)),
  );
}

/** Checks a part of a tree that means something else in SQL. It gives undefined for any other part. */
export function checkSql(tree: Tree, checking: Checking): Typed | undefined {
  if (tree.kind === 'sql') return checkNode(tree, checking);
  if (tree.kind !== 'chain' || precedenceOf(tree) !== PRECEDENCE['=']) return undefined;
  return tree.links.reduce(
    (left, { operator, operand, at }) =>
      compared(operator as EagerOperator, left, checking.check(operand), at, checking),
    checking.check(tree.first),
  );
}
