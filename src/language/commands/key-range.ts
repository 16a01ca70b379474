// SET KEY TO limits a work area to one key, or to a range of keys, of the tag that orders it.
import type { Pointer } from '../../engine/navigation/pointer.ts';
import type { Tagged } from '../../query/operands.ts';
import { literalOf } from '../../query/syntax/print-tree.ts';
import { tagsInOrder } from '../clauses/orders.ts';
import type { Formula } from '../expressions/formula.ts';
import type { Machine } from '../machine.ts';
import { FLAG, FORMULA, type Reader } from '../reader.ts';
import type { Statement } from '../source/blocks.ts';
import type { Steps } from '../steps.ts';
import { asTagged } from '../values/datum.ts';
import { pointerIn, readArea } from './opening.ts';

type Ends = readonly [low: Formula | undefined, high: Formula | undefined];

/** Reads `low, high`, of which either may be left out. */
function readEnds(reader: Reader): Ends {
  const low = reader.ahead.startsWith(',') ? undefined : reader.formula();
  const hasHigh = reader.sign(',') && !/^($|IN\s|EXCL\w*(\s|$))/i.test(reader.ahead);
  return [low, hasHigh ? reader.formula() : undefined];
}

function* keyOf(formula: Formula | undefined): Steps<Tagged | undefined> {
  return formula && asTagged(yield* formula.steps());
}

/** Words an area's range of keys as a condition, for the browse window, which does not move by the record pointer. */
export function keyRangeCondition(machine: Machine, pointer: Pointer): string | undefined {
  const { keyRange, area } = pointer;
  if (!keyRange) return undefined;
  const { key, isDescending } = tagsInOrder(machine, pointer).find(({ name }) => name === area.order.tag)!;
  const { low, high, isExact, excludesEnds } = keyRange;
  const isBackwards = isDescending && low && high && low.value > high.value;
  const test = (end: Tagged | undefined, sign: string): string[] => {
    if (!end) return [];
    const compared =
      typeof end.value === 'string' && !isExact ? `LEFT(${key}, ${end.value.length})` : `(${key})`;
    return [`${compared} ${sign}${excludesEnds ? '' : '='} ${literalOf(end.type, end.value)}`];
  };
  return [...test(isBackwards ? high : low, '>'), ...test(isBackwards ? low : high, '<')].join(' .AND. ');
}

/** Reads what follows SET KEY TO. */
export function readKeyRange(reader: Reader, machine: Machine): Statement {
  const { RANGE, LOW, HIGH, EXCLUDE, IN, operand } = reader.clauses({
    RANGE: readEnds,
    LOW: () => {
      const low = reader.formula();
      reader.sign(',');
      return low;
    },
    HIGH: FORMULA,
    EXCLUDE: FLAG,
    IN: readArea,
    operand: FORMULA,
  });
  if ([RANGE, LOW ?? HIGH, operand].filter(Boolean).length > 1)
    throw reader.fault('SET KEY TO takes a key, or RANGE, or LOW and HIGH. Keep one of them.', 'syntax');
  const ends: Ends = RANGE ?? [operand ?? LOW, operand ?? HIGH];
  return function* () {
    const [low, high] = [yield* keyOf(ends[0]), yield* keyOf(ends[1])];
    if (!low && !high && !IN && !machine.areas.current) return;
    const pointer = yield* pointerIn(machine, IN);
    if (!low && !high) return pointer.limitKeys(undefined);
    pointer.limitKeys({ low, high, isExact: machine.settings.exact, excludesEnds: Boolean(EXCLUDE) });
    pointer.goToEdge(1);
  };
}
