import type { Command } from 'commander';
import { parseAggregate, rowsOf, totalsOf } from '../../engine/plans/build-plan.ts';
import { execute } from '../../engine/plans/execute.ts';
import { isDescending } from '../../engine/plans/order.ts';
import { listingOf } from '../../engine/rows/listing.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { requestedCriteria } from '../../workspace/row-request.ts';
import { withExamples } from '../examples.ts';
import { rowPrinter, withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { openRequest, withRowOptions, type RowOptions } from '../select-rows.ts';

interface CalcOptions extends RowOptions, FormatOptions {
  readonly by?: string;
}

async function calc(table: string, typed: string[], options: CalcOptions, command: Command): Promise<void> {
  const aggregates = typed.flatMap(splitList);
  const expressions = [
    ...aggregates.map((text) => parseAggregate(text).name),
    ...(options.by ? [options.by] : []),
  ];
  const { workspace, area, request } = await openRequest(table, options, command, expressions);
  const { variables, ...criteria } = await requestedCriteria(workspace, area, request);
  const plan = totalsOf(rowsOf(area, criteria), aggregates, options.by, isDescending(request.order));
  const totals = execute(workspace, plan, variables);
  const listing = await runJob(recordsOf('Adding up', area.table), listingOf(totals));
  const printer = rowPrinter(listing.columns, options, workspace.settings);
  for (let line = 0; line < listing.length; line++) printer.row(listing.at(line).map(({ cell }) => cell()));
  printer.end();
}

function onlyOnce(command: Command): (value: string, earlier: string | undefined) => string {
  return (value, earlier) =>
    earlier === undefined
      ? value
      : command.error("error: give --by once. To group by two things, join them as text: 'STATE + CITY'");
}

/** Adds the subcommand "calc". */
export function addCalc(program: Command): void {
  const command = program.command('calc');
  command
    .description('print totals, in all or by group')
    .argument('<table>')
    .argument('<aggregate...>', 'COUNT(), or SUM, AVG, MIN, MAX, STD or VAR of an expression')
    .option('--by <expression>', 'a line for each value of this, in order', onlyOnce(command))
    .action(calc);
  withExamples(
    withRowOptions(withFormatOptions(command)),
    "dbfdesk calc orders 'SUM(AMOUNT)' 'COUNT()' --by ITEM",
    "dbfdesk calc orders 'AVG(SHIPPED - ORDERED)' --for '.NOT. EMPTY(SHIPPED)'",
  );
}
