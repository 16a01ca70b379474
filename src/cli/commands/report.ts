import { Option, type Command } from 'commander';
import { withExamples } from '../examples.ts';
import { collect } from '../open-tables.ts';
import type { ReportOptions } from '../print-report.ts';
import { withRowOptions } from '../select-rows.ts';

async function report(table: string | undefined, options: ReportOptions, command: Command): Promise<void> {
  const { convertDesign, printReport } = await import('../print-report.ts');
  await (options.convert === undefined
    ? printReport(table, options, command)
    : convertDesign(options.convert, options));
}

/** Adds the subcommand "report". */
export function addReport(program: Command): void {
  const command = program
    .command('report')
    .description('lay rows out as a report or as labels')
    .argument('[table]')
    .addOption(
      new Option(
        '--form <name>',
        'a saved report or label design, or an old .frm, .lbl, .frx or .lbx',
      ).conflicts(['fields', 'by', 'total']),
    )
    .option('--fields <list>', 'the columns, divided by commas')
    .option('--by <expression>', 'group the rows; give it again for groups inside', collect)
    .option('--total <aggregate>', 'such as SUM(AMOUNT), for each group and overall', collect)
    .option('--out <file>', 'write a .pdf, .html or .txt file')
    .option('--print', 'send it to the command in the setting printer')
    .addOption(
      new Option(
        '--convert <name>',
        'save the old design of --form as one of ours, and print nothing',
      ).conflicts(['out', 'print']),
    )
    .action(report);
  withExamples(
    withRowOptions(command),
    'dbfdesk report orders --query UNPAID --form bystate --out unpaid.pdf',
    "dbfdesk report orders --fields ORDERNO,AMOUNT --by ITEM --total 'SUM(AMOUNT)'",
  );
}
