import type { Command } from 'commander';
import { calculate } from '../../engine/totals/calculate.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { withExamples } from '../examples.ts';
import { rowPrinter, withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { selectRows, withRowOptions, type RowOptions } from '../select-rows.ts';

interface CalcOptions extends RowOptions, FormatOptions {
  readonly by?: string;
}

async function calc(table: string, typed: string[], options: CalcOptions, command: Command): Promise<void> {
  const aggregates = typed.flatMap(splitList).map((text) => text.replace(/\(\s*\*\s*\)$/, '()'));
  const { workspace, area, selection } = await selectRows(table, options, command, [
    ...aggregates,
    ...(options.by ? [options.by] : []),
  ]);
  const figures = await runJob(
    recordsOf('Adding up', area.table),
    calculate(selection, aggregates, options.by),
  );
  const printer = rowPrinter(figures.headings, options, workspace.settings);
  for (let line = 0; line < figures.length; line++) printer.row(figures.cellsAt(line));
  printer.end();
}

function onlyOnce(command: Command): (value: string, earlier: string | undefined) => string {
  return (value, earlier) =>
    earlier === undefined
      ? value
      : command.error("error: give --by once. To group by two things, join them as text: 'STATE + CITY'");
}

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
