// Runs the subqueries in a plan's expressions. One that reads no enclosing row is run once, before the first row. Any
// other is run once for each different set of the values that it reads.
import { decimalNumber, decimalOf, decimalText } from '../../base/decimal.ts';
import { finish, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import type { Value } from '../../base/value.ts';
import type { Expression } from '../../query/compile.ts';
import { conversionOf } from '../../query/match-overload.ts';
import type { Checking } from '../../query/scope.ts';
import { beside, called, compared, comparesShorterSide } from '../../query/sql/sql-comparisons.ts';
import type { EagerOperator, SqlNode } from '../../query/syntax/tree.ts';
import { applied, type Typed } from '../../query/typed.ts';
import { KeyTable } from '../keys/key-table.ts';
import { isDecimal, keyComparer, keyOf, valueKeyReader, type Key, type KeyReader } from '../keys/keys.ts';
import type { Subplan } from '../plans/plan.ts';
import type { OpenOutput } from './project-rows.ts';

/** The answers of a correlated subquery are forgotten once they take this many bytes. */
export const SUBQUERY_LIMITS = { rememberedBytes: 32 * 2 ** 20 };
/** An answer takes about this many bytes besides its text and its members, and an empty set of members this many more. */
const FIXED_BYTES = { answer: 150, set: 2048 };

/** What is kept of a subquery's rows. For a subquery that gives one value, `lowest` is that value. */
interface Answer {
  count: number;
  hasNull: boolean;
  lowest: Key;
  highest: Key;
  readonly members: KeyTable | undefined;
}

/** Estimates the memory that an answer takes while it is remembered under a name. */
function bytesOf(name: string, { lowest, highest, members }: Answer): number {
  const lengthOf = (key: Key): number => (typeof key === 'string' ? key.length : 0);
  const text = 2 * (name.length + lengthOf(lowest) + lengthOf(highest));
  return FIXED_BYTES.answer + text + (members ? FIXED_BYTES.set + 2 * members.byteCount : 0);
}

/** How the tested value of IN and the subquery's values are made into keys that are equal just when they are. */
interface Membership {
  readonly readMember: KeyReader;
  readonly has: (answer: Answer, value: Value) => boolean;
}

function membershipOf(left: Typed, member: Expression, checking: Checking): Membership {
  const [toLeft, toMember] = [
    conversionOf(left.type, member.type),
    conversionOf(member.type, left.type === 'T' ? 'T' : member.type),
  ];
  const lengthOf = (value: Value): number | undefined =>
    typeof value === 'string' ? value.length : undefined;
  const [leftWidth, memberWidth] = [
    left.kind === 'constant' ? lengthOf(left.value) : left.width,
    member.isConstant ? lengthOf(member.value()) : member.width,
  ];
  const width =
    comparesShorterSide(checking.scope) && leftWidth && memberWidth
      ? Math.min(leftWidth, memberWidth)
      : undefined;
  const alike = (value: Value, convert?: (value: number) => number): Value =>
    typeof value === 'string'
      ? value.slice(0, width)
      : typeof value === 'number' && convert
        ? convert(value)
        : value;
  let held: Value = null;
  const readHeld = valueKeyReader({
    ...member,
    value: () => alike(held, member.type === 'T' ? toLeft : undefined),
    exact: left.exact,
  });
  return {
    readMember: valueKeyReader({ ...member, value: () => alike(member.value(), toMember) }),
    has: ({ members }, value) => ((held = value), members!.numberOf(readHeld()!) > 0),
  };
}

function* answerOf(
  { rows, values: [value] }: OpenOutput,
  operator: SqlNode['operator'],
  membership: Membership | undefined,
): Job<Answer> {
  const answer: Answer = {
    count: 0,
    hasNull: false,
    lowest: null,
    highest: null,
    members: membership && new KeyTable(),
  };
  const compare = value && keyComparer(value, rows.scopeOf());
  const take = (): boolean => {
    answer.count++;
    if (!value) return true;
    if (operator === 'SUBQUERY') {
      answer.lowest = value.type === 'C' ? value.value() : keyOf(value);
      return answer.count > 1;
    }
    const key = membership ? membership.readMember() : (keyOf(value) ?? undefined);
    if (key === undefined) answer.hasNull = true;
    else if (membership) answer.members!.numberOf(key as NonNullable<ReturnType<KeyReader>>, 1);
    else {
      if (answer.lowest === null || compare!(key as Key, answer.lowest) < 0) answer.lowest = key as Key;
      if (answer.highest === null || compare!(key as Key, answer.highest) > 0) answer.highest = key as Key;
    }
    return false;
  };
  yield* rows.scan(take, [value]);
  return answer;
}

/** Gives the node that reads a value of the current answer. */
function nodeOf({ type, decimals, width, exact, isAlwaysNull }: Expression, read: () => Key): Typed {
  const value = (): Value => {
    const key = read();
    return isDecimal(key) ? decimalNumber(key) : key;
  };
  const digits = (): ReturnType<typeof decimalOf> => {
    const key = read();
    return isDecimal(key) ? key : decimalOf(Number(key));
  };
  return {
    ...called(isAlwaysNull ? 'null' : type, value, []),
    nullable: true,
    reads: 'anything',
    decimals,
    width,
    exact: exact && digits,
  };
}

/** Checks a subquery whose plan is open. `later` takes a job that is to run before the first row is read. */
export function checkSubquery(
  node: SqlNode,
  parts: readonly Typed[],
  output: OpenOutput,
  later: (job: () => Job) => void,
  checking: Checking,
): Typed {
  const { operator, at } = node;
  const sign = (node.detail as Subplan).sign as EagerOperator | undefined;
  const [value] = output.values;
  const left = sign && beside(parts[0]!, value!.isAlwaysNull ? 'null' : value!.type, checking);
  const outer = sign ? parts.slice(1) : parts;
  // IN is = ANY, and NOT IN is <> ALL.
  const isMembership = operator === 'ANY' ? sign === '=' || sign === '==' : sign === '<>';
  const membership = left && isMembership ? membershipOf(left, value!, checking) : undefined;
  const answers = new Map<string, Answer>();
  let [answer, bytes] = [undefined as Answer | undefined, 0];
  const run = function* (): Job {
    answer = yield* answerOf(output, operator, membership);
  };
  if (outer.length === 0) later(run);
  const find = (...values: Value[]): boolean => {
    if (outer.length === 0) return (answer ?? finish(run()), true);
    const name = JSON.stringify(
      values.map((one, index) =>
        one !== null && outer[index]!.exact ? decimalText(outer[index]!.exact()) : one,
      ),
    );
    if ((answer = answers.get(name))) return true;
    finish(run());
    if (bytes > SUBQUERY_LIMITS.rememberedBytes) {
      for (const { members } of answers.values()) members?.clear();
      answers.clear();
      bytes = 0;
    }
    bytes += bytesOf(name, answer!);
    answers.set(name, answer!);
    return true;
  };
  const found: Typed = { ...called('L', find, outer, true), nullable: false, reads: 'anything' };
  /** Gives a node that finds the answer for the current row, and then evaluates `then`. */
  const after = (then: Typed): Typed => ({
    ...called(then.type, (_: boolean, result: Value) => result, [found, then], true),
    ...{ decimals: then.decimals, width: then.width, exact: then.exact, nullable: then.nullable },
  });
  if (operator === 'EXISTS') return applied('L', () => answer!.count > 0, found);
  if (operator === 'SUBQUERY') return after(nodeOf(value!, () => onlyValue(answer!)));
  const [low, high] = [nodeOf(value!, () => answer!.lowest), nodeOf(value!, () => answer!.highest)];
  // Comparing with the lowest and the highest value is enough for every sign but those of IN. This also checks the types.
  const tests = [low, high].map((end) => compared(sign!, left!, end, at, checking));
  const decisive = operator === 'ANY';
  const verdict = (isDecided: boolean, isUnknown: boolean): Value =>
    isDecided ? decisive : answer!.count > 0 && (isUnknown || answer!.hasNull) ? null : !decisive;
  const test = membership
    ? called(
        'L',
        (own: Value) => verdict(own !== null && membership.has(answer!, own), own === null),
        [left!],
        true,
      )
    : called('L', (a: Value, b: Value) => verdict(a === decisive || b === decisive, a === null), tests, true);
  return after({ ...test, nullable: true });
}

function onlyValue({ count, lowest }: Answer): Key {
  if (count > 1)
    throw new UserError(
      'A subquery that stands for one value gives several rows. Use IN, an aggregate or LIMIT 1.',
    );
  return lowest;
}
