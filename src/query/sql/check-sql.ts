// Gives the type checker the meaning of what only SQL can say.
import { UserError } from '../../base/user-error.ts';
import type { Value } from '../../base/value.ts';
import { findArea } from '../find-name.ts';
import { ARGUMENT_LIMIT } from '../limits.ts';
import { conversionOf, typeName } from '../match-overload.ts';
import { MOST_DECIMALS } from '../overload.ts';
import type { Checking } from '../scope.ts';
import { callTree, chainTree } from '../syntax/build-tree.ts';
import {
  PRECEDENCE,
  precedenceOf,
  type Call,
  type EagerOperator,
  type SqlNode,
  type Tree,
} from '../syntax/tree.ts';
import { applied, constant, logic, type Typed } from '../typed.ts';
import { wholeComparer } from '../values/compare.ts';
import { joined } from '../values/text.ts';
import { checkArithmetic } from './sql-arithmetic.ts';
import { asText, checkSqlCast } from './sql-casts.ts';
import { beside, called, compared, inList, likeTest, sqlArgument } from './sql-comparisons.ts';
import { chosenDigits } from './sql-digits.ts';
import { checkSqlFunction } from './sql-functions.ts';

const NULL = constant('null', null);

/** Brings values to one type, or throws. NULL fits every type, and a date fits a date-time. */
function ofOneType(nodes: readonly Typed[], what: string, checking: Checking): Typed[] {
  const known = nodes.filter(({ type }) => type !== 'null');
  const model =
    known.find(({ type }) => type === 'T') ??
    known.find(({ kind, type }) => kind !== 'constant' || type !== 'C') ??
    known[0];
  return nodes.map((given) => {
    const node = beside(given, model?.type ?? 'null', checking);
    if (node.type === 'null' || node.type === model!.type) return node;
    const conversion = model!.type === 'T' ? conversionOf(node.type, 'T') : undefined;
    if (conversion) return applied('T', conversion, node);
    throw new UserError(
      `${what} gives ${typeName(model!.type)} here, but also ${typeName(node.type)}. Use CAST to make them alike.`,
    );
  });
}

function factsOf(nodes: readonly Typed[]): Pick<Typed, 'type' | 'decimals'> {
  const known = nodes.filter(({ type }) => type !== 'null');
  const type = known[0]?.type ?? 'null';
  return { type, ...(type === 'N' && MOST_DECIMALS.facts?.(known)) };
}

function choice(
  conditions: readonly Typed[],
  given: readonly Typed[],
  what: string,
  checking: Checking,
): Typed {
  const wrong = conditions.find(({ type }) => type !== 'L' && type !== 'null');
  if (wrong)
    throw new UserError(`WHEN needs true or false, not ${typeName(wrong.type)}. Compare it with something.`);
  const results = ofOneType(given, what, checking);
  const otherwise = results[conditions.length] ?? NULL;
  const cases = conditions.map((condition, index) => [condition, results[index]!] as const);
  return {
    kind: 'choice',
    ...factsOf(results),
    nullable: [...results, otherwise].some(({ nullable }) => nullable),
    exact: chosenDigits(conditions, (value) => value === true, results),
    cases,
    otherwise,
  };
}

function nullTest(run: (...values: Value[]) => boolean, args: readonly Typed[]): Typed {
  return { ...called('L', run, args, true), nullable: false };
}

function checkNode(node: SqlNode, checking: Checking): Typed {
  const { operator, parts, at } = node;
  const { scope } = checking;
  if (operator === 'IS NULL' && scope.sql!.blanks === 'tested')
    return checking.check(chainTree('.OR.', [callTree('ISNULL', parts[0]!), callTree('ISBLANK', parts[0]!)]));
  if (operator === 'RECNO' || operator === 'DELETED') {
    const area = findArea(scope, node.detail as string);
    const read = (): Value =>
      area.locate().isPastEnd ? null : operator === 'RECNO' ? area.locate().recno : area.locate().isDeleted;
    checking.areas.add(area);
    return {
      ...called(operator === 'RECNO' ? 'N' : 'L', read, []),
      nullable: true,
      decimals: 0,
      reads: area,
    };
  }
  const all = parts.map((part) => checking.check(part));
  const [left = NULL, ...others] = all;
  const test = (sign: EagerOperator, right: Typed): Typed => compared(sign, left, right, at, checking);
  const everyOther = (nodes: readonly Typed[], start: number): Typed[] =>
    nodes.filter((_, index) => index % 2 === start && index + 1 - start < nodes.length);
  const resultsOf = (nodes: readonly Typed[]): Typed[] => [
    ...everyOther(nodes, 1),
    ...(nodes.length % 2 === 1 ? nodes.slice(-1) : []),
  ];
  switch (operator) {
    case 'IS NULL':
      return nullTest((value) => value === null, [left]);
    case 'IS TRUE':
    case 'IS FALSE':
      return nullTest((value) => value === true, [test('=', constant('L', operator === 'IS TRUE'))]);
    case 'IS DISTINCT FROM':
      return nullTest(
        (a, b, isSame) => (a === null || b === null ? a !== b : !isSame),
        [...all, test('=', others[0]!)],
      );
    case 'BETWEEN':
      return logic('.AND.', [test('>=', others[0]!), test('<=', others[1]!)]);
    case 'LIKE':
    case 'ILIKE':
      return likeTest(all, operator === 'ILIKE', checking);
    case 'IN':
      return inList(left, others, at, checking);
    case '||':
      return all
        .map((part) => asText(part, checking))
        .reduce((text, more) => called('C', joined, [text, more]));
    case 'CASE':
      return choice(everyOther(all, 0), resultsOf(all), 'CASE', checking);
    case 'CASE OF':
      return choice(
        everyOther(others, 0).map((value) => test('=', value)),
        resultsOf(others),
        'CASE',
        checking,
      );
    case 'SUBQUERY':
    case 'EXISTS':
    case 'ANY':
    case 'ALL':
      if (scope.checkSubquery) return scope.checkSubquery(node, all, checking);
      throw new UserError('A subquery cannot stand here.');
    case 'CALL':
    case 'PARAMETER':
      throw new UserError('This cannot stand here.');
  }
}

/** Gives the greatest or the least of some values. As in PostgreSQL, it passes over NULL. */
function extreme(values: readonly Typed[], sign: number, { scope }: Checking): Typed {
  const facts = factsOf(values);
  if (facts.type === 'null') return NULL;
  if (facts.type === 'varies')
    throw new UserError('These values can differ in type. Use CAST to make them alike.');
  const compare = wholeComparer(facts.type, scope);
  const run = (...all: Value[]): Value =>
    all.reduce((best, next) =>
      best === null || (next !== null && sign * compare(next, best) > 0) ? next : best,
    );
  return { ...called(facts.type, run, values, true), ...facts };
}

/** Checks CONCAT and CONCAT_WS, which pass over NULL where || gives NULL. */
function checkJoiningCall({ name, args }: Call, checking: Checking): Typed | undefined {
  if (name !== 'CONCAT' && name !== 'CONCAT_WS') return undefined;
  const texts = args.map((arg) => asText(sqlArgument(arg, checking), checking));
  const all = name === 'CONCAT' ? [constant('C', ''), ...texts] : texts;
  if (all.length < 2)
    throw new UserError(`${name} takes ${name === 'CONCAT' ? '' : 'a divider and '}one value or more.`);
  const run = (divider: string | null, ...parts: (string | null)[]): string | null => {
    const [first = '', ...others] = parts.filter((part) => part !== null);
    return divider === null ? null : others.reduce((text, more) => joined(text, divider + more), first);
  };
  return { ...called('C', run, all, true), nullable: all[0]!.nullable };
}

/** Checks the functions that choose among values of one type. */
function checkChoosingCall({ name, args, at }: Call, checking: Checking): Typed | undefined {
  if (name === 'NULLIF' && args.length === 2) {
    const [value, other] = args.map((arg) => checking.check(arg)) as [Typed, Typed];
    const run = (own: Value, isSame: Value): Value => (isSame === true ? null : own);
    return {
      ...called(value.type, run, [value, compared('=', value, other, at, checking)], true),
      decimals: value.decimals,
      exact: value.exact,
      nullable: true,
    };
  }
  if (!/^(NULLIF|COALESCE|IFNULL|GREATEST|LEAST)$/.test(name)) return undefined;
  const takesTwo = name === 'NULLIF' || name === 'IFNULL';
  if (takesTwo ? args.length !== 2 : args.length === 0)
    throw new UserError(`${name} takes ${takesTwo ? 'two values' : 'one value or more'}.`);
  const values = ofOneType(
    args.map((arg) => (name === 'COALESCE' ? checking.check(arg) : sqlArgument(arg, checking))),
    name,
    checking,
  );
  if (name === 'GREATEST' || name === 'LEAST') return extreme(values, name === 'LEAST' ? -1 : 1, checking);
  // Each value is evaluated once, and only if those before it are NULL.
  let held: Value = null;
  const conditions = values.map((value) => nullTest((found) => (held = found) !== null, [value]));
  const kept = {
    ...called(factsOf(values).type, () => held, []),
    ...factsOf(values),
    reads: 'anything' as const,
  };
  return {
    ...choice(
      conditions,
      values.map(() => kept),
      name,
      checking,
    ),
    nullable: values.every(({ nullable }) => nullable),
    exact: chosenDigits(values, (value) => value !== null, values),
  };
}

function checkCallInSql(call: Call, checking: Checking): Typed | undefined {
  if (call.args.length > ARGUMENT_LIMIT) return undefined;
  return (
    checkChoosingCall(call, checking) ?? checkJoiningCall(call, checking) ?? checkSqlFunction(call, checking)
  );
}

/** Checks a part of a tree that means something else in SQL. It gives undefined for any other part. */
export function checkSql(tree: Tree, checking: Checking): Typed | undefined {
  if (tree.kind === 'sql') return checkNode(tree, checking);
  if (tree.kind === 'call') return checkCallInSql(tree, checking);
  if (tree.kind === 'cast' && tree.target === 'INTERVAL')
    throw new UserError(
      "An interval can only be added to a date or taken from one, as in ordered + INTERVAL '30 days'.",
    );
  if (tree.kind === 'cast') return checkSqlCast(tree, checking);
  // As in SQLite and MySQL, a plus sign before any value leaves it as it is.
  if (tree.kind === 'prefix' && tree.operator === '+' && checking.scope.sql!.blanks === 'null')
    return checking.check(tree.operand);
  if (tree.kind !== 'chain' || precedenceOf(tree) < PRECEDENCE['=']) return undefined;
  if (precedenceOf(tree) > PRECEDENCE['=']) return checkArithmetic(tree, checking);
  return tree.links.reduce(
    (left, { operator, operand, at }) =>
      compared(operator as EagerOperator, left, checking.check(operand), at, checking),
    checking.check(tree.first),
  );
}
