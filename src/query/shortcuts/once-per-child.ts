// A test that reads nothing but one related record is worked out once for each such record, however many
// rows lead to it.
import { generateTest } from '../generate.ts';
import type { AreaAccess } from '../operands.ts';
import { logic, type Typed } from '../typed.ts';

const [UNKNOWN, FAILS, HOLDS] = [0, 1, 2];
/** Each remembered test costs a byte for every child record. */
const MOST_REMEMBERED = 8;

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
  const run = (): boolean => {
    const number = recno();
    const verdict = verdicts[number] ?? UNKNOWN;
    return (verdict === UNKNOWN ? (verdicts[number] = holds() ? HOLDS : FAILS) : verdict) === HOLDS;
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
