import type { Command } from 'commander';
import { withExamples } from '../examples.ts';
import { print } from '../output.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { selectRows, withRowOptions, type RowOptions } from '../select-rows.ts';

async function count(table: string | undefined, options: RowOptions, command: Command): Promise<void> {
  const { area, selection } = await selectRows(table, options, command);
  print(String(await runJob(recordsOf('Counting', area.table), selection.count())));
}

/** Adds the subcommand "count". */
export function addCount(program: Command): void {
  withExamples(
    withRowOptions(
      program.command('count').description('print the number of rows').argument('[table]').action(count),
    ),
    "dbfdesk count orders --for 'AMOUNT >= 10000 .AND. .NOT. PAID'",
    'dbfdesk count orders --query SINCE --var START=2024-01-01',
  );
}
