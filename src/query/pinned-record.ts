import { parse } from './syntax/parser.ts';
import { operandsOf, ungrouped, type Tree } from './syntax/tree.ts';

function pinnedIn(grouped: Tree): number | undefined {
  const tree = ungrouped(grouped);
  if (tree.kind !== 'chain') return undefined;
  const operands = operandsOf(tree).map(ungrouped);
  const operators = tree.links.map(({ operator }) => operator);
  if (operators.every((operator) => operator === '.AND.'))
    return operands.map(pinnedIn).find((recno) => recno !== undefined);
  const isRecno = operands.some(
    (one) => one.kind === 'call' && /^RECNO?$/i.test(one.name) && one.args.length === 0,
  );
  const number = operands.find((one) => one.kind === 'number');
  return isRecno && number && /^==?$/.test(operators.join(' ')) && /^\d+$/.test(number.digits)
    ? Number(number.digits)
    : undefined;
}

/** The one record for which a condition such as `RECNO() = 7` can hold, so that no other need be read. */
export function pinnedRecord(condition: string): number | undefined {
  return /RECN/i.test(condition) ? pinnedIn(parse(condition)) : undefined;
}
