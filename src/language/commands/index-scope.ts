// An index can be made of some records only. Its file then holds a condition that picks just those, with no
// variable in it, so that the index can be checked and kept up to date like any other.
import { sortableDate } from '../../base/calendar.ts';
import { UserError } from '../../base/user-error.ts';
import type { Pointer } from '../../engine/navigation/pointer.ts';
import { NATURAL_ORDER } from '../../engine/plans/order.ts';
import { parse } from '../../query/syntax/parser.ts';
import { textLiteral } from '../../query/syntax/print-tree.ts';
import { childrenOf, type Tree } from '../../query/syntax/tree.ts';
import { tagsInOrder } from '../clauses/orders.ts';
import { RANGE, Walker } from '../clauses/walker.ts';
import { Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Read } from '../reader.ts';
import type { Steps } from '../steps.ts';
import { asText, isTrue, needs, type Datum } from '../values/datum.ts';
import { Callable } from '../values/instance.ts';

/** The clauses with which INDEX ON chooses its records, and reports its progress. */
export const INDEX_SCOPE = { ...RANGE, EVAL: FORMULA, EVERY: FORMULA, USECURRENT: FLAG };
type IndexScope = Read<typeof INDEX_SCOPE>;

/** This many runs of record numbers fit in the condition of every kind of index that takes one. */
const MOST_RUNS = 4;

function literalOf(value: Datum): string {
  if (value?.type === 'C') return textLiteral(asText(value));
  if (value?.type === 'L') return value.value ? '.T.' : '.F.';
  if (value?.type === 'N') return Number(value.value) < 0 ? `(${Number(value.value)})` : String(value.value);
  if (value?.type !== 'D') throw needs('Text, a number, a date or a logical value', value);
  return `STOD("${sortableDate(Number(value.value))}")`;
}

function isVariable({ areas, calls }: Machine, tree: Tree): boolean {
  if (tree.kind === 'construct') return tree.form === 'element';
  if (tree.kind !== 'name') return false;
  if (tree.alias !== undefined) return /^(M|MEMVAR)$/i.test(tree.alias);
  return !areas.here.table.fieldNamed(tree.name) && calls.variable(tree.name.toUpperCase()) !== undefined;
}

function namesIn(tree: Tree): Tree[] {
  return tree.kind === 'name' ? [tree] : childrenOf(tree).flatMap(namesIn);
}

/** Gives the text of an expression in `line`, with the present value of each variable in place of its name. */
export function withValuesOfVariables(machine: Machine, line: string, { tree, text }: Formula): string {
  const variablesIn = (part: Tree): Tree[] =>
    isVariable(machine, part) && namesIn(part).every((name) => isVariable(machine, name))
      ? [part]
      : childrenOf(part).flatMap(variablesIn);
  return variablesIn(tree)
    .toSorted((a, b) => b.at - a.at)
    .reduce((result, part) => {
      const literal = literalOf(new Formula(machine, line, part).now());
      return result.slice(0, part.at - tree.at) + literal + result.slice(part.end - tree.at);
    }, text);
}

/** Runs steps over the records in the order of the file, with none of them hidden by a filter. */
function* inFileOrder<T>({ area }: Pointer, work: () => Steps<T>): Steps<T> {
  const { order, filter } = area;
  [area.order, area.filter] = [NATURAL_ORDER, undefined];
  try {
    return yield* work();
  } finally {
    [area.order, area.filter] = [order, filter];
  }
}

/** Goes through the scope, and calls EVAL on the way. Gives the records that FOR takes, and whether EVAL ended the walk. */
function* walk(machine: Machine, scope: IndexScope): Steps<{ recnos: number[]; isCut: boolean }> {
  const { FOR, EVAL, EVERY, ...range } = scope;
  const every = Math.max(1, EVERY ? yield* EVERY.asWhole() : 1);
  const walker = yield* Walker.begin(machine, range, 'all');
  const recnos: number[] = [];
  for (let count = 0, goesOn = true; goesOn && (yield* walker.find()); goesOn = walker.advance()) {
    const recno = walker.pointer.recordNumber;
    if (EVAL && count % every === 0) {
      const given = yield* EVAL.steps();
      const answer = given instanceof Callable ? yield* given.call(undefined, []) : given;
      if (answer?.value === false) return { recnos, isCut: true };
      if (walker.pointer.recordNumber !== recno) walker.pointer.goTo(recno);
    }
    if (!FOR || isTrue(yield* FOR.steps())) recnos.push(recno);
    if (++count % 512 === 0) yield 0;
  }
  return { recnos, isCut: false };
}

/** Gives a condition on RECNO() that picks the records, if they lie in few enough runs. */
function byRecordNumbers(recnos: readonly number[]): string | undefined {
  const sorted = recnos.toSorted((a, b) => a - b);
  const firsts = sorted.filter((recno, at) => sorted[at - 1] !== recno - 1);
  const lasts = sorted.filter((recno, at) => sorted[at + 1] !== recno + 1);
  if (firsts.length > MOST_RUNS) return undefined;
  return firsts.map((first, at) => `RECNO()>=${first}.AND.RECNO()<=${lasts[at]}`).join('.OR.') || '.F.';
}

/** Gives conditions for lying between the first and the last of the records, in the order in which they were visited. */
function boundsOf(machine: Machine, recnos: readonly number[]): string[] {
  const pointer = machine.areas.here;
  const tag = tagsInOrder(machine, pointer).find(({ name }) => name === pointer.area.order.tag);
  const key = tag?.key ?? 'RECNO()';
  const [first, last] = [recnos[0]!, recnos.at(-1)!].map((recno) => {
    pointer.goTo(recno);
    return literalOf(machine.formula(key).now());
  });
  const [least, most] = tag?.isDescending ? [last, first] : [first, last];
  const range = least === most ? `${key}==${least}` : `${key}>=${least}.AND.${key}<=${most}`;
  return tag?.condition ? [range, tag.condition] : [range];
}

function* picksExactly(machine: Machine, condition: string, recnos: readonly number[]): Steps<boolean> {
  const wanted = new Set(recnos);
  const FOR = new Formula(machine, condition, (machine.frontEnd?.parse ?? parse)(condition));
  const found = yield* inFileOrder(machine.areas.here, () => walk(machine, { FOR }));
  return found.recnos.length === wanted.size && found.recnos.every((recno) => wanted.has(recno));
}

function allOf(conditions: readonly (string | undefined)[]): string {
  return conditions.flatMap((one) => (one ? `(${one})` : [])).join('.AND.');
}

/**
 * Carries out the scope and EVAL of INDEX ON, and gives the condition to store in the index. `stored` gives an
 * expression's text as it is to be stored. Throws if no condition picks just the records of the scope.
 */
export function* conditionOfScope(
  machine: Machine,
  scope: IndexScope,
  stored: (formula: Formula) => string,
): Steps<string | undefined> {
  const { FOR, WHILE, REST, NEXT, RECORD, EVAL, USECURRENT } = scope;
  const condition = FOR && stored(FOR);
  const isPartial = Boolean(WHILE ?? REST ?? NEXT ?? RECORD ?? USECURRENT);
  if (!isPartial && !EVAL) return condition;
  const pointer = machine.areas.here;
  const { showsDeleted } = pointer;
  pointer.showsDeleted = true;
  try {
    const steps = (): ReturnType<typeof walk> => walk(machine, scope);
    const { recnos, isCut } = yield* isPartial ? steps() : inFileOrder(pointer, steps);
    if (!isPartial && !isCut) return condition;
    const byNumbers = byRecordNumbers(recnos);
    if (byNumbers) return byNumbers;
    const bounds = isPartial ? boundsOf(machine, recnos) : [`RECNO()<=${recnos.at(-1)}`];
    for (const candidate of [
      allOf([...bounds, condition]),
      allOf([...bounds, condition, WHILE && stored(WHILE)]),
    ])
      if (yield* picksExactly(machine, candidate, recnos)) return candidate;
    throw new UserError(
      'No condition picks just the records in the scope of this INDEX, so they cannot be indexed. Choose them with FOR.',
      'unsupported',
    );
  } finally {
    pointer.showsDeleted = showsDeleted;
  }
}
