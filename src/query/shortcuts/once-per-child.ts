// A test that reads nothing but one related record is evaluated once for each such record, however many rows
// lead to it.
import { attempt } from '../../base/user-error.ts';
import { generateTest } from '../generate.ts';
import type { AreaAccess } from '../operands.ts';
import { argumentsOf, logic, type Typed } from '../typed.ts';

const [UNKNOWN, RETEST, FAILS, HOLDS] = [0, 1, 2, 3];
/** Each remembered test costs a byte for every child record. */
const MOST_REMEMBERED = 8;
/**
 * Once this share of the child records has been read one by one, it is quicker to test whole blocks of them.
 */
const SHARE_OF_SINGLES = 0.002;

/** Returns the related area that a node reads, if the node reads nothing else. */
function soleChildOf(node: Typed): AreaAccess | undefined {
  let sole: AreaAccess | undefined;
  const pending = [node];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const reads = next.kind === 'field' ? next.area : next.kind === 'call' ? next.reads : undefined;
    if (
      next.kind === 'pause' ||
      reads === 'anything' ||
      (reads && (!reads.recno || (sole ??= reads) !== reads))
    )
      return undefined;
    for (const argument of argumentsOf(next)) pending.push(argument);
  }
  return sole;
}

function remembered(node: Typed, area: AreaAccess): Typed {
  const holds = generateTest(node);
  const recno = area.recno!;
  const results = new Uint8Array(area.table.recordCount + 1);
  const evaluate = (number: number): void => void (results[number] = holds() ? HOLDS : FAILS);
  const { visitBlock, table } = area;
  // An error in a neighbouring record counts only if a row leads to that record, which is then tested again.
  const evaluateAhead = (number: number): void => {
    isSound = true;
    if (results[number] === UNKNOWN && (attempt(() => evaluate(number)) || !isSound))
      results[number] = RETEST;
  };
  let isSound = true;
  let singlesLeft = 100 + results.length * SHARE_OF_SINGLES;
  const learn = (number: number): boolean => {
    if (visitBlock && number > 0 && results[number] === UNKNOWN && --singlesLeft < 0)
      table.withFaultsTo(
        () => (isSound = false),
        () => visitBlock(number, evaluateAhead),
      );
    const result = results[number] ?? UNKNOWN;
    return (result >= FAILS ? result : (results[number] = holds() ? HOLDS : FAILS)) === HOLDS;
  };
  const run = (): boolean => {
    const number = recno();
    const result = results[number] ?? UNKNOWN;
    return result < FAILS ? learn(number) : result === HOLDS;
  };
  return { kind: 'call', name: '', type: 'L', run, args: [], takesNull: true, nullable: false, reads: area };
}

/**
 * Rewrites a condition so that its tests on one related record are cached. It must be given a whole
 * condition, where NULL counts as false.
 */
export function oncePerChild(condition: Typed): Typed {
  let left = MOST_REMEMBERED;
  const rewrite = (node: Typed): Typed => {
    const area = left > 0 ? soleChildOf(node) : undefined;
    if (area && left--) return remembered(node, area);
    return node.kind === 'logic' ? logic(node.operator, node.args.map(rewrite)) : node;
  };
  return rewrite(condition);
}
