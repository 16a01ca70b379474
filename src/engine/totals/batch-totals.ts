import type { Expression } from '../../query/compile.ts';
import type { Typed } from '../../query/typed.ts';
import type { BatchVisit } from '../batches/batch-scan.ts';
import type { RecordBatches } from '../batches/record-batches.ts';
import type { Accumulator } from './accumulator.ts';

/** How rows are put in groups. `groupOfRow` depends only on `keys`, and is negative for a row that is in no group. */
export interface Grouping {
  readonly keys: readonly Typed[];
  readonly groupOfRow: () => number;
}

/** An accumulator, with the expression whose values it takes. */
export interface Total {
  readonly accumulator: Accumulator;
  readonly expression: Expression;
}

/** Numbers with more decimals than money has are added in the ordinary way. */
const MOST_DECIMALS = 4;

function adderOf({ accumulator, expression }: Total, batches: RecordBatches): (groups: Int32Array) => void {
  const { source, node, decimals = Infinity } = expression;
  const units = accumulator.addUnits && decimals <= MOST_DECIMALS ? batches.unitsOf(source) : undefined;
  const needsNoRow = node.kind === 'constant';
  return (groups) => {
    const { rows, count } = batches;
    const values = units?.values;
    accumulator.expect?.(groups, count);
    for (let index = 0; index < count; index++) {
      const group = groups[index]!;
      if (group < 0) continue;
      const value = values === undefined ? NaN : values[rows[index]!]!;
      if (!Number.isNaN(value)) {
        accumulator.addUnits!(group, value);
        continue;
      }
      if (!needsNoRow) batches.goToRow(rows[index]!);
      accumulator.add(group);
    }
  };
}

/** Gives the visit that adds whole batches of rows to totals. Without a grouping, all rows are in group 0. */
export function totalsInBatches(totals: readonly Total[], grouping: Grouping | undefined): BatchVisit {
  return {
    uses: [...(grouping?.keys ?? []), ...totals.map(({ expression }) => expression.node)],
    start(batches) {
      const groupsOfRows = grouping && batches.numbering(grouping.keys, grouping.groupOfRow);
      const oneGroup = new Int32Array(batches.blockRecords);
      const adders = totals.map((total) => adderOf(total, batches));
      return () => {
        const groups = groupsOfRows?.() ?? oneGroup;
        for (const add of adders) add(groups);
      };
    },
  };
}
