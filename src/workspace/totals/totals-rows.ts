// This file answers a question for totals. The screens, views and "calc" all come here.
import { stage, type Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { excerpt } from '../../base/wording.ts';
import { withoutRepeats } from '../../data/build-fields.ts';
import type { Key } from '../../engine/keys/keys.ts';
import type { Plan, PlanExpression, UnlimitedPlan } from '../../engine/plans/plan.ts';
import type { Cell } from '../../engine/rows/columns.ts';
import { compileAggregate } from '../../engine/totals/aggregates.ts';
import type { Scope } from '../../query/scope.ts';
import { parsed } from '../../query/syntax/parsed.ts';
import { comparedGroups, type ComparedGroups } from './compare-groups.ts';
import { checkFirstRecords, crossTabOf, type AcrossValue } from './cross-tab.ts';
import { keyExpression, keyHeading } from './group-keys.ts';
import { canRollUp, readOnce, rolledUp, totalledBy, type Totalled } from './grouped-rows.ts';
import { addsUp, callOf, type TotalsQuestion } from './question.ts';
import { columnAt, formula, type Stages } from './stages.ts';

/** Describes one column of a summary. */
export interface SummaryColumn {
  readonly name: string;
  /** This reads the column from the rows of the summary's plan. */
  readonly value: PlanExpression;
  readonly role: 'key' | 'figure' | 'share' | 'running' | 'bar' | 'rank' | 'count' | 'text';
  /** This is the index of the key or the figure that the column belongs to. */
  readonly index?: number;
  /** In a cross-tab, the column's figures are of the records whose key across has this value. */
  readonly across?: { readonly value: Key };
  /** This is the column's cell in the row of totals. */
  readonly total?: Cell | undefined;
}

/** Holds the answer to a question. Its plan can be run until its stages are closed. */
export interface SummaryRows {
  readonly plan: Plan;
  readonly columns: readonly SummaryColumn[];
}

/** Holds a row for each group, whose columns start with the keys and the figures. */
interface Groups {
  readonly rows: UnlimitedPlan;
  /** This is defined for a cross-tab. */
  readonly values?: readonly AcrossValue[];
  /** This gives the same totals as the records do, and is quicker to read where that is possible. */
  readonly source: Totalled;
}

/** Throws if the parts of a question do not go together, or do not suit the table. */
function checkQuestion({ keys, figures, top }: TotalsQuestion, scope: Scope): void {
  for (const figure of figures) {
    const call = callOf(figure);
    const { type } = compileAggregate(call, scope);
    if ((figure.share || figure.running) && !addsUp(call))
      throw new UserError(
        `A ${figure.share ? 'share' : 'running total'} needs a count or a sum, but ${excerpt(call.name)} is neither.`,
      );
    if (figure.bar && type !== 'N')
      throw new UserError(`A bar needs numbers, but ${excerpt(call.name)} is not a number.`);
  }
  if (top && keys.length < (top.isWithinGroups ? 2 : 1))
    throw new UserError(
      top.isWithinGroups
        ? 'The top within each group needs two keys: one for the groups, and one for what is ranked in them.'
        : 'The top needs groups to rank. Give a key to group by.',
    );
}

/** Leaves out the rows in which all the keys are blank or NULL, since those are not duplicates of each other. */
function withSomeKey(input: UnlimitedPlan, question: TotalsQuestion, scope: Scope): UnlimitedPlan {
  const tests = question.keys.map((key) => {
    const text = key.by === 'loose' || key.by === 'letters' ? keyExpression(key, scope) : key.expression;
    return `.NOT. (ISNULL(${text}) .OR. ISBLANK(${text}))`;
  });
  return { kind: 'filter', input, conditions: [parsed(tests.join(' .OR. '))] };
}

function* groupsOf(
  stages: Stages,
  records: UnlimitedPlan,
  question: TotalsQuestion,
  scope: Scope,
): Job<Groups> {
  const { keys, across, figures, isDuplicates } = question;
  const totalled: Totalled = {
    input: isDuplicates ? withSomeKey(records, question, scope) : records,
    keys: [...keys, ...(across ? [across] : [])].map((key) => parsed(keyExpression(key, scope))),
    calls: figures.map(callOf),
  };
  if (across) {
    yield* stage(0, 0, checkFirstRecords(stages, totalled));
    const source = yield* stage(0, 0.8, readOnce(stages, totalled));
    return { ...(yield* stage(0.8, 1, crossTabOf(stages, source))), source };
  }
  const input = yield* stages.stored(totalledBy(totalled));
  const conditions = [formula('RECORDS > 1', { RECORDS: keys.length })];
  return {
    rows: isDuplicates ? { kind: 'filter', input, conditions } : input,
    source: canRollUp(totalled) ? rolledUp(totalled, input) : totalled,
  };
}

/** Lists the columns in the order in which they are shown. `totals` has the figures of all rows together, if they are wanted. */
function columnsOfTotals(
  { keys, figures }: TotalsQuestion,
  scope: Scope,
  values: Groups['values'],
  { rank, beside }: ComparedGroups,
  totals: readonly Cell[] | undefined,
): SummaryColumn[] {
  const names = figures.map((figure) => callOf(figure).name);
  const headed = (heading: string, index: number): string =>
    figures.length > 1 ? `${heading} ${names[index]}` : heading;
  const cells = (values ?? []).flatMap(({ value, heading, totals: own }, place) =>
    figures.map((_, index): SummaryColumn => ({
      name: headed(heading, index),
      value: columnAt(keys.length + (place + 1) * figures.length + index),
      role: 'figure',
      index,
      across: { value },
      total: totals && own[index],
    })),
  );
  const ownColumns = beside.flatMap(({ share, running, bar }, index) => {
    const name = values ? headed('Total', index) : names[index]!;
    const columns = [
      { name, role: 'figure', value: columnAt(keys.length + index), total: totals?.[index] },
      { name: 'Percent', role: 'share', value: share },
      { name: 'Running total', role: 'running', value: running },
      { name: 'Bar', role: 'bar', value: bar },
    ] as const;
    return columns.flatMap(({ value, ...column }) => (value ? { ...column, value, index } : []));
  });
  const columns: SummaryColumn[] = [
    ...keys.map((key, index) => ({
      name: keyHeading(key, scope),
      value: columnAt(index),
      role: 'key' as const,
      index,
    })),
    ...(rank ? [{ name: 'Rank', value: rank, role: 'rank' as const }] : []),
    ...cells,
    ...ownColumns,
  ];
  const apart = withoutRepeats(columns.map(({ name }) => name));
  return columns.map((column, index) => ({ ...column, name: apart[index]! }));
}

/**
 * Works out the totals of some records. With `wantsTotalsRow`, the columns also get the figures of all rows together,
 * unless only some of the groups stay or there is just the one.
 */
export function* totalsRows(
  stages: Stages,
  records: UnlimitedPlan,
  question: TotalsQuestion,
  wantsTotalsRow: boolean,
): Job<SummaryRows> {
  const { keys, figures, top, isDuplicates } = question;
  const scope = stages.open(records).row;
  checkQuestion(question, scope);
  const { rows, values, source } = yield* stage(0, 0.9, groupsOf(stages, records, question, scope));
  const hasTotalsRow = wantsTotalsRow && keys.length > 0 && !top && !isDuplicates;
  const whole = hasTotalsRow ? yield* stage(0.9, 1, stages.listing(totalledBy(source, []))) : undefined;
  const totals = whole?.at(0).map(({ cell }) => cell());
  const width = keys.length + figures.length * (1 + (values?.length ?? 0));
  const compared = comparedGroups(rows, width, question);
  return { plan: compared.plan, columns: columnsOfTotals(question, scope, values, compared, totals) };
}
