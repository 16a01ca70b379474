// This file opens a summary in the browse window, and shows the records behind its rows.
import { UserError } from '../../base/user-error.ts';
import { Cursor } from '../../data/cursor.ts';
import { fullName } from '../../data/field.ts';
import { keyOf, type Key } from '../../engine/keys/keys.ts';
import { Link } from '../../engine/relations/link.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import type { Filter, WorkArea } from '../../engine/work-area.ts';
import { compileExpression, fieldExpression } from '../../query/compile.ts';
import { narrowedFilter } from '../../workspace/queries.ts';
import { testsOfValue } from '../../workspace/totals/group-keys.ts';
import { callOf, frequencyQuestion, type SummaryQuestion } from '../../workspace/totals/question.ts';
import {
  summarised,
  summaryIn,
  TOTALS_ALIAS,
  type Asked,
  type Summary,
} from '../../workspace/totals/summary.ts';
import type { SummaryColumn } from '../../workspace/totals/totals-rows.ts';
import type { Desk } from '../desk/desk.ts';

function aliasFor(question: SummaryQuestion): string {
  return question.kind === 'fields' ? 'FIELDS' : question.isDuplicates ? 'DUPLICATES' : TOTALS_ALIAS;
}

/** Gives the number of columns that name a row, which stay in sight while the others scroll. */
function keyCountOf(question: SummaryQuestion): number {
  return question.kind === 'fields' ? 1 : question.keys.length;
}

/** Gives the table whose records a summary is of. Throws if that has been closed since. */
export function baseOf({ workspace }: Desk, { base }: Summary): WorkArea {
  if (workspace.areas.includes(base)) return base;
  throw new UserError(`These totals are of ${base.alias}, which is closed. Open it, and ask for them again.`);
}

/** Gives the column of the current summary that the cursor stands in, unless the user has added that column. */
export function columnAtCursor({ shown, area }: Desk): SummaryColumn | undefined {
  return shown.field && summaryIn(area)?.columns[area.table.fields.indexOf(shown.field)];
}

function valuesOfRow({ alias, table }: WorkArea, recno: number, count: number): Key[] {
  const cursor = new Cursor(table);
  cursor.goTo(recno);
  const access = { alias, table, locate: (): Cursor => cursor };
  return table.fields.slice(0, count).map((field) => keyOf(fieldExpression(access, field)));
}

/** Shows the records behind a row of totals, or behind one cell of a cross-tab. On a field, it shows its values. */
async function showBehind(desk: Desk, recno: number): Promise<void> {
  const { workspace, area } = desk;
  const summary = summaryIn(area)!;
  const [{ question, filter }, base] = [summary.asked, baseOf(desk, summary)];
  if (question.kind === 'fields')
    return showSummary(desk, {
      base,
      filter,
      question: frequencyQuestion(fullName(base.table.fields[recno - 1]!)),
    });
  const scope = new RowScope(workspace, base);
  const values = valuesOfRow(area, recno, question.keys.length);
  const cell = columnAtCursor(desk)?.across;
  const tests = [
    ...question.keys.flatMap((key, index) => testsOfValue(key, values[index]!, scope)),
    ...(cell ? testsOfValue(question.across!, cell.value, scope) : []),
  ];
  const narrowed = tests.reduce(
    (wider: Filter | undefined, test) => narrowedFilter(workspace, wider, test),
    filter,
  );
  const keys = desk.open.columns.slice(0, question.keys.length);
  const isAsMade = !area.layout.columns;
  desk.open.row.cursor.goTo(recno);
  const parts = [
    ...keys.map((column) => `${column.heading} ${column.text() || '(blank)'}`),
    ...(cell ? [desk.open.column!.heading] : []),
    ...(filter ? [`for ${filter.title ?? filter.query.condition}`] : []),
  ];
  const title = isAsMade && tests.length > 0 ? parts.join(', ') : undefined;
  await desk.results.showRecords(base, { filter: narrowed && { ...narrowed, title } });
}

/** Lets Enter on the rows of a summary lead to what is behind them. */
export function offerRecords(desk: Desk, area: WorkArea): void {
  const hint = summaryIn(area)!.asked.question.kind === 'fields' ? 'Values' : 'Records';
  desk.results.setRowAction(area, {
    hint,
    run: (recno) => showBehind(desk, recno),
    renew: () => askAgain(desk),
  });
}

/** Warns of a total of a parent's field, which holds each parent as often as it has rows. */
function warnOfRepeatedParents({ session, workspace }: Desk, { question, base }: Asked): void {
  const scope = new RowScope(workspace, base);
  for (const call of question.kind === 'totals' ? question.figures.map(callOf) : []) {
    const { areas, text } = compileExpression(call.argument, scope);
    const [first] = areas;
    if (first && [...areas].every((area) => area instanceof Link) && ['SUM', 'AVG'].includes(call.function))
      session.notify(
        `${text} is counted once for each row of ${base.alias}. To count each record once, make the totals in ${first.alias}.`,
      );
  }
}

/** Answers a question, and opens the answer as the current work area. */
export async function showSummary(desk: Desk, asked: Asked): Promise<void> {
  const { question } = asked;
  const { table, details } = await desk.session.wait(
    'Working out the totals',
    summarised(desk.workspace, asked),
  );
  const result = { alias: aliasFor(question), title: details.title, table, frozen: keyCountOf(question) };
  offerRecords(desk, await desk.results.show(result, details));
  warnOfRepeatedParents(desk, asked);
}

/** Answers a question about the rows that are on screen. */
export function showSummaryOfRows(desk: Desk, question: SummaryQuestion): Promise<void> {
  return showSummary(desk, { question, base: desk.area, filter: desk.area.filter });
}

/** Answers the question of the current summary again, or a changed one in its place. */
export async function askAgain(desk: Desk, changed?: SummaryQuestion): Promise<void> {
  const { area, workspace, session } = desk;
  const summary = summaryIn(area)!;
  const question = changed ?? summary.asked.question;
  const asked = { ...summary.asked, base: baseOf(desk, summary), question };
  const { table, details } = await session.wait('Working out the totals', summarised(workspace, asked));
  // A list of columns that the user has made would hide the new ones.
  if (changed || summary.isCrossTab)
    area.layout = { ...area.layout, columns: undefined, frozen: keyCountOf(question) };
  const { column } = desk.open.grid;
  await desk.results.replace(table, details, changed ? 0 : area.recno);
  desk.open.moveSideways(column);
  if (changed) warnOfRepeatedParents(desk, asked);
}
