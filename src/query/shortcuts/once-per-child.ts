// A test that reads nothing but one related record is worked out once for each such record, however many
// rows lead to it.
import { attempt } from '../../base/user-error.ts';
import { generateTest } from '../generate.ts';
import type { AreaAccess } from '../operands.ts';
import { logic, type Typed } from '../typed.ts';

const [UNKNOWN, DOUBTFUL, FAILS, HOLDS] = [0, 1, 2, 3];
/** Each remembered test costs a byte for every child record. */
const MOST_REMEMBERED = 8;
/** Once this share of the children has been read one by one, it is quicker to take their neighbours with them. */
const SHARE_OF_SINGLES = 0.002;

function argumentsOf(node: Typed): readonly Typed[] {
  if (node.kind === 'choice') return [...node.cases.flat(), node.otherwise];
  return node.kind === 'call' || node.kind === 'logic' ? node.args : [];
}

/** The related area that is all that a node reads, if there is one. */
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
  const verdicts = new Uint8Array(area.table.recordCount + 1);
  const judge = (number: number): void => void (verdicts[number] = holds() ? HOLDS : FAILS);
  const { visitBlock, table } = area;
  // A fault in a neighbour counts only if a row leads to that record, which is then judged again by itself.
  const judgeAhead = (number: number): void => {
    isSound = true;
    if (verdicts[number] === UNKNOWN && (attempt(() => judge(number)) || !isSound))
      verdicts[number] = DOUBTFUL;
  };
  let isSound = true;
  let singlesLeft = 100 + verdicts.length * SHARE_OF_SINGLES;
  const learn = (number: number): boolean => {
    if (visitBlock && number > 0 && verdicts[number] === UNKNOWN && --singlesLeft < 0)
      table.withFaultsTo(
        () => (isSound = false),
        () => visitBlock(number, judgeAhead),
      );
    const verdict = verdicts[number] ?? UNKNOWN;
    return (verdict >= FAILS ? verdict : (verdicts[number] = holds() ? HOLDS : FAILS)) === HOLDS;
  };
  const run = (): boolean => {
    const number = recno();
    const verdict = verdicts[number] ?? UNKNOWN;
    return verdict < FAILS ? learn(number) : verdict === HOLDS;
  };
  return { kind: 'call', name: '', type: 'L', run, args: [], takesNull: true, nullable: false, reads: area };
}

/** For a whole condition, where NULL counts as false. */
export function oncePerChild(condition: Typed): Typed {
  let left = MOST_REMEMBERED;
  const rewrite = (node: Typed): Typed => {
    const area = left > 0 ? soleChildOf(node) : undefined;
    if (area && left--) return remembered(node, area);
    return node.kind === 'logic' ? logic(node.operator, node.args.map(rewrite)) : node;
  };
  return rewrite(condition);
}
