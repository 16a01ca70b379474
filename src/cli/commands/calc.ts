import { InvalidArgumentError, Option, type Command } from 'commander';
import { tagsOf } from '../../engine/indexes/table-tags.ts';
import { rowsOf } from '../../engine/plans/build-plan.ts';
import { isDescending, type Order } from '../../engine/plans/order.ts';
import { columnOf } from '../../engine/rows/columns.ts';
import { RowScope } from '../../engine/rows/row-scope.ts';
import { compileExpression } from '../../query/compile.ts';
import { requestedCriteria } from '../../workspace/row-request.ts';
import type { SummaryQuestion, TotalsOrder } from '../../workspace/totals/question.ts';
import { Stages } from '../../workspace/totals/stages.ts';
import { summaryRows } from '../../workspace/totals/summary.ts';
import { expressionsOf, questionOf, totalsOrderOf, type QuestionOptions } from '../calc-question.ts';
import { withExamples } from '../examples.ts';
import { collect } from '../open-tables.ts';
import { rowPrinter, withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { openRequest, withRowOptions, type RowOptions } from '../select-rows.ts';

interface CalcOptions extends RowOptions, FormatOptions, QuestionOptions {}

const TOTALS_FLAGS = ['by', 'across', 'top', 'bottom', 'within', 'share', 'running', 'bar'];

/**
 * Gives a question its order. That is `asked`, if --order names columns of the totals. Otherwise the keys run in the
 * direction of the records' order, which --descending or a view may have turned round.
 */
function inOrder(
  question: SummaryQuestion,
  asked: readonly TotalsOrder[] | undefined,
  ofRecords: Order,
  descending = false,
): SummaryQuestion {
  if (question.kind === 'fields') return question;
  if (asked) {
    const turns = descending && !asked[0]!.isDescending;
    return { ...question, order: asked.map((key) => ({ ...key, isDescending: key.isDescending !== turns })) };
  }
  if (question.order || question.top || !isDescending(ofRecords)) return question;
  return { ...question, order: question.keys.map((_, column) => ({ column, isDescending: true })) };
}

function checkUsage(aggregates: readonly string[], options: CalcOptions, command: Command): void {
  const takesNone = options.describe || options.duplicates !== undefined;
  if (aggregates.length === 0 && !takesNone) command.error("error: missing required argument 'aggregate'");
  if (aggregates.length > 0 && takesNone)
    command.error('error: --duplicates and --describe take no aggregate');
  if (options.within && (options.top ?? options.bottom) === undefined)
    command.error('error: --within needs --top or --bottom');
}

async function calc(table: string, typed: string[], options: CalcOptions, command: Command): Promise<void> {
  checkUsage(typed, options, command);
  const unordered = questionOf(typed, options);
  const { order: orderText, descending } = options;
  const asked =
    orderText !== undefined && unordered.kind === 'totals' ? totalsOrderOf(orderText, unordered) : undefined;
  const rowOptions = asked ? { ...options, order: undefined } : options;
  const { workspace, area, request } = await openRequest(
    table,
    rowOptions,
    command,
    expressionsOf(unordered),
  );
  const { variables, filters, order } = await requestedCriteria(workspace, area, request);
  if (orderText !== undefined && !asked && order.keys.length > 0) {
    for (const key of order.keys) compileExpression(key, new RowScope(workspace, area, variables));
    workspace.warn(`--order ${orderText} names no column of the totals, so only its direction counts.`);
  }
  // A tag chooses records too, where it has a condition. That holds even if its name is also that of a key.
  const isKeyName = asked && unordered.kind === 'totals' && asked[0]!.column < unordered.keys.length;
  const tags = isKeyName ? tagsOf(workspace, area.table) : [];
  const within = tags.find(({ name }) => name === orderText!.trim().toUpperCase())?.name ?? order.tag;
  const question = inOrder(unordered, asked, order, descending);
  const wantsTotalsRow = options.format === 'table' && options.across !== undefined;

  const stages = new Stages(workspace, variables);
  const work = recordsOf('Adding up', area.table);
  const summary = await runJob(
    work,
    summaryRows(stages, rowsOf(area, { filters, within }), question, wantsTotalsRow),
  );
  const rows = stages.open(summary.plan);
  const columns = summary.columns.map(({ name, value }) => ({
    ...columnOf(compileExpression(value, rows.row)),
    name,
  }));
  const printer = rowPrinter(columns, options, workspace.settings);
  await runJob(
    work,
    rows.each(() => printer.row(columns.map(({ cell }) => cell()))),
  );
  printer.totals?.(summary.columns.map(({ total }) => total));
  printer.end();
}

function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError('Give a whole number above 0.');
  return Number(text);
}

/** Adds the subcommand "calc". */
export function addCalc(program: Command): void {
  const command = program.command('calc');
  const once = (value: string, earlier: string | undefined): string =>
    earlier === undefined ? value : command.error('error: give --across once. Use --by for further keys');
  command
    .description('print totals, in all, by group or as a cross-tab')
    .argument('<table>')
    .argument(
      '[aggregate...]',
      'COUNT(), or SUM, AVG, MIN, MAX, STD or VAR of an expression; AS NAME gives a heading',
    )
    .option(
      '--by <expression>',
      "a line for each value of this, or as in 'ORDERED BY MONTH' or 'AMOUNT BY 100'",
      collect,
    )
    .option('--across <expression>', 'a column for each value of this, and one for their total', once)
    .option('--top <count>', 'only the groups whose first aggregate is highest', parseCount)
    .addOption(
      new Option('--bottom <count>', 'only those whose first aggregate is lowest')
        .argParser(parseCount)
        .conflicts('top'),
    )
    .option('--within', 'rank the values of the last --by within each group of the others')
    .option('--share', "add each group's percentage of the first aggregate")
    .option('--running', 'add a running total of the first aggregate')
    .option('--bar', 'add a bar for the first aggregate')
    .addOption(
      new Option(
        '--duplicates <list>',
        "the values that these fields repeat; 'NAME BY LOOSE' ignores case and blanks",
      ).conflicts([...TOTALS_FLAGS, 'describe']),
    )
    .addOption(
      new Option(
        '--describe',
        'a line about each field: blanks, different values, lowest, highest, commonest',
      ).conflicts([...TOTALS_FLAGS, 'order']),
    )
    .action(calc);
  withExamples(
    withRowOptions(withFormatOptions(command)),
    "dbfdesk calc orders 'SUM(AMOUNT)' 'COUNT()' --by ITEM",
    "dbfdesk calc orders 'AVG(SHIPPED - ORDERED)' --for '.NOT. EMPTY(SHIPPED)'",
    "dbfdesk calc orders 'SUM(AMOUNT)' --by 'ORDERED BY YEAR' --across ITEM",
    "dbfdesk calc orders 'SUM(AMOUNT) AS SALES' --by CUSTNO --top 10 --share",
  );
}
