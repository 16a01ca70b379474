// This file gives a row about each field of a table: its blanks, its different values, its extremes and its commonest value.
import { stage, type Job } from '../../base/job.ts';
import { BLANK, fullName, type Field } from '../../data/field.ts';
import type { ResultColumn, ResultValue } from '../../data/result-table.ts';
import { parseAggregate } from '../../engine/plans/build-plan.ts';
import type { AggregateCall, Plan, UnlimitedPlan } from '../../engine/plans/plan.ts';
import { shownCell, type Column } from '../../engine/rows/columns.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import { tableOfRows } from '../results.ts';
import { columnAt, formula, Stages } from './stages.ts';
import type { SummaryRows } from './totals-rows.ts';

const text = (name: string): ResultColumn => ({ name, type: 'C' });
const count = (name: string): ResultColumn => ({ name, type: 'N', decimals: 0 });

const COLUMNS = [
  text('Field'),
  count('Blank'),
  count('Different'),
  text('Lowest'),
  text('Highest'),
  text('Commonest'),
  count('Times'),
  text('Type'),
];
const COUNT = parseAggregate('COUNT()');
const [VALUE, TIMES] = [0, 1];

function callOn(name: string, column: number): AggregateCall {
  return { name, function: name, argument: columnAt(column) };
}

function* figuresOf(stages: Stages, input: Plan, aggregates: AggregateCall[]): Job<readonly Column[]> {
  return (yield* stages.listing({ kind: 'aggregate', input, groups: [], aggregates })).at(0);
}

/** Gives the columns from Blank to Times. A memo or a binary field has only the first of them. */
function* factsOf(
  stages: Stages,
  records: UnlimitedPlan,
  field: Field,
  rowCount: number,
): Job<ResultValue[]> {
  const { name, kind } = field;
  const conditions = [parsed(`.NOT. (ISNULL(${name}) .OR. ISBLANK(${name}))`)];
  const input = { kind: 'filter', input: records, conditions } as const;
  if (kind.isMemo || kind.isBinary)
    return [rowCount - (yield* stages.open(input).count()), BLANK, '', '', '', BLANK];
  const byValue = { kind: 'aggregate', input, groups: [parsed(name)], aggregates: [COUNT] } as const;
  const values = yield* stage(0, 0.8, stages.stored(byValue));
  const calls = [
    COUNT,
    callOn('SUM', TIMES),
    callOn('MAX', TIMES),
    callOn('MIN', VALUE),
    callOn('MAX', VALUE),
  ];
  const figures = yield* stage(0.8, 0.9, figuresOf(stages, values, calls));
  const [different = 0, filled = 0, most = 0] = figures.slice(0, 3).map(({ cell }) => Number(cell()));
  const shown = (column: Column): string => shownCell(column.cell(), column, stages.connection.settings);
  const facts = [rowCount - filled, different, ...figures.slice(3).map(shown)];
  if (most < 2) return [...facts, '', BLANK];
  const commonest = {
    kind: 'filter',
    input: values,
    conditions: [formula(`TIMES = ${most}`, { TIMES })],
  } as const;
  const [first] = yield* stage(0.9, 1, figuresOf(stages, commonest, [callOn('MIN', VALUE)]));
  return [...facts, shown(first!), most];
}

/** Describes the fields of some records. NULL counts as blank, and blanks are left out of the other columns. */
export function* describedFields(stages: Stages, records: UnlimitedPlan): Job<SummaryRows> {
  const selection = stages.open(records);
  const { fields } = selection.row.area.table;
  const rowCount = yield* stage(0, 0, selection.count());
  const rows: ResultValue[][] = [];
  for (const [index, field] of fields.entries()) {
    // Each field has stages of its own, so that only the values of one field are held at a time.
    const own = new Stages(stages.connection, selection.row.variables);
    try {
      const job = factsOf(own, records, field, rowCount);
      const facts = yield* stage(index / fields.length, (index + 1) / fields.length, job);
      rows.push([fullName(field), ...facts, field.kind.title]);
    } finally {
      own.close();
    }
  }
  return {
    plan: stages.adopt(tableOfRows(COLUMNS, rows)),
    columns: COLUMNS.map(({ name, type }, index) => ({
      name,
      value: columnAt(index),
      role: type === 'N' ? 'count' : 'text',
    })),
  };
}
