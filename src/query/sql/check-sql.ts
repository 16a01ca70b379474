// Gives the type checker the meaning of what only SQL can say.
import { isoDate, isoDateTime } from '../../base/calendar.ts';
import { numberText } from '../../base/decimal.ts';
import { UserError } from '../../base/user-error.ts';
import type { Value } from '../../base/value.ts';
import { findArea } from '../find-name.ts';
import { conversionOf, typeName } from '../match-overload.ts';
import { MOST_DECIMALS } from '../overload.ts';
import type { Checking } from '../scope.ts';
import { callTree, chainTree } from '../syntax/build-tree.ts';
import {
  PRECEDENCE,
  precedenceOf,
  type Call,
  type Chain,
  type EagerOperator,
  type SqlNode,
  type Tree,
} from '../syntax/tree.ts';
import { applied, constant, logic, type Typed } from '../typed.ts';
import { modulo } from '../values/numbers.ts';
import { joined } from '../values/text.ts';
import { beside, called, compared, inList, likeTest } from './sql-comparisons.ts';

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
    cases,
    otherwise,
  };
}

/** Gives a value as text, as it is exported. */
export function asText(node: Typed): Typed {
  if (node.type === 'C' || node.type === 'null') return node;
  const spellings = {
    N: (value: number) => numberText(value, node.decimals ?? 0),
    D: isoDate,
    T: isoDateTime,
    L: String,
  };
  if (node.type !== 'varies') return applied('C', spellings[node.type], node);
  throw new UserError('This can give values of different types. Use TRANSFORM() to make them all text.');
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
      return all.map(asText).reduce((text, more) => called('C', joined, [text, more]));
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

/** Checks the functions that choose among values of one type. */
function checkChoosingCall({ name, args, at }: Call, checking: Checking): Typed | undefined {
  if (name === 'NULLIF' && args.length === 2) {
    const [value, other] = args.map((arg) => checking.check(arg)) as [Typed, Typed];
    const run = (own: Value, isSame: Value): Value => (isSame === true ? null : own);
    return {
      ...called(value.type, run, [value, compared('=', value, other, at, checking)], true),
      decimals: value.decimals,
      nullable: true,
    };
  }
  if (name !== 'COALESCE' || args.length === 0) return undefined;
  const values = ofOneType(
    args.map((arg) => checking.check(arg)),
    name,
    checking,
  );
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
  };
}

/** As in PostgreSQL, a remainder has the sign of the dividend, and text beside a number stands for one. */
function arithmetic(chain: Chain, checking: Checking): Typed {
  return chain.links.reduce((before, { operator, operand, at }) => {
    const given = checking.check(operand);
    const asNumber = (node: Typed, other: Typed): Typed =>
      other.type === 'N' ? beside(node, 'N', checking) : node;
    const [left, right] = [asNumber(before, given), asNumber(given, before)];
    const result = checking.binary(operator as EagerOperator, left, right, at);
    if (operator !== '%' || result.type !== 'N') return result;
    const run = (a: number, b: number): number => Math.sign(a) * modulo(Math.abs(a), Math.abs(b)) + 0;
    return { ...called('N', run, [left, right]), decimals: result.decimals };
  }, checking.check(chain.first));
}

/** Checks a part of a tree that means something else in SQL. It gives undefined for any other part. */
export function checkSql(tree: Tree, checking: Checking): Typed | undefined {
  if (tree.kind === 'sql') return checkNode(tree, checking);
  if (tree.kind === 'call') return checkChoosingCall(tree, checking);
  if (tree.kind !== 'chain' || precedenceOf(tree) < PRECEDENCE['=']) return undefined;
  if (precedenceOf(tree) > PRECEDENCE['='])
    return checking.scope.sql!.blanks === 'null' ? arithmetic(tree, checking) : undefined;
  return tree.links.reduce(
    (left, { operator, operand, at }) =>
      compared(operator as EagerOperator, left, checking.check(operand), at, checking),
    checking.check(tree.first),
  );
}
