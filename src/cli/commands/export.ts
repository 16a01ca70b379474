import { basename } from 'node:path';
import type { Command } from 'commander';
import { counted } from '../../data/wording.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { columnsOf } from '../../workspace/columns.ts';
import { withExamples } from '../examples.ts';
import { dialectOption, familyNamed, separatorOption, type ExchangeOptions } from '../exchange-options.ts';
import { print } from '../output.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { selectRows, withRowOptions, type RowOptions } from '../select-rows.ts';
import { stoppable } from '../stop-signal.ts';

interface ExportOptions extends RowOptions, ExchangeOptions {
  readonly fields?: string;
  readonly overwrite?: boolean;
  readonly excel?: boolean;
}

const FLAGS = {
  excel: '--excel',
  separator: '--separator',
  family: '--dialect',
  codePage: '--code-page',
} as const;

async function exportTable(
  table: string,
  file: string,
  options: ExportOptions,
  command: Command,
): Promise<void> {
  const { exportFormatOf, exportRows } = await import('../../exchange/export/export-rows.ts');
  const { takes = [], title } = exportFormatOf(file);
  const choices = { ...options, family: familyNamed(options) };
  for (const [choice, flag] of Object.entries(FLAGS) as [keyof typeof FLAGS, string][])
    if (choices[choice] !== undefined && !takes.includes(choice))
      command.error(`error: ${flag} has no meaning for the format ${title}`);
  const typed = options.fields === undefined ? undefined : splitList(options.fields);
  const { workspace, area, selection } = await selectRows(table, options, command, typed);
  const columns = columnsOf(selection.row, typed ?? area.layout.columns?.map(({ expression }) => expression));
  const job = await exportRows(workspace, selection, columns, file, choices);
  const count = await stoppable('Stopped. No file was written.', (signal) =>
    runJob(recordsOf('Exporting', area.table), job, signal),
  );
  print(`${counted(count, 'row')} written to ${basename(file)}.`);
}

export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write rows to a file, in the format that its name gives')
    .argument('<table>')
    .argument('<file>', 'ending in .csv, .tsv, .json, .jsonl, .xlsx, .html, .md, .sdf, .dbf or .sql')
    .option('--fields <list>', 'the fields or expressions to write, divided by commas')
    .option('--overwrite', 'replace the file if it exists')
    .option('--raw', 'in CSV and TSV, leave alone text that a spreadsheet would run as a formula')
    .option('--excel', 'write CSV as Excel expects it; with ; also decimal commas')
    .addOption(separatorOption())
    .addOption(dialectOption())
    .option('--code-page <name>', 'that of a new table or an SDF file')
    .action(exportTable);
  withExamples(
    withRowOptions(command),
    'dbfdesk export orders unpaid.xlsx --query UNPAID --order AMOUNT',
    "dbfdesk export customer customer.csv --excel --separator ';'",
    'dbfdesk export orders orders.sql --overwrite',
  );
}
