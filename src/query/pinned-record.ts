import { conjunctsOf } from './syntax/build-tree.ts';
import { operandsOf, ungrouped, type Tree } from './syntax/tree.ts';

function pinnedBy(test: Tree): number | undefined {
  if (test.kind !== 'chain' || test.links.length > 1 || !/^==?$/.test(test.links[0]!.operator))
    return undefined;
  const operands = operandsOf(test).map(ungrouped);
  const isRecno = operands.some(
    (one) => one.kind === 'call' && /^RECNO?$/i.test(one.name) && one.args.length === 0,
  );
  const number = operands.find((one) => one.kind === 'number');
  return isRecno && number && /^\d+$/.test(number.digits) ? Number(number.digits) : undefined;
}

/** Gives the one record for which a condition such as `RECNO() = 7` can hold, so that no other need be read. */
export function pinnedRecord(condition: Tree): number | undefined {
  return conjunctsOf(condition)
    .map(pinnedBy)
    .find((recno) => recno !== undefined);
}
