import { basename } from 'node:path';
import { Option, type Command } from 'commander';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import { columnsOf } from '../../engine/rows/columns.ts';
import { contentOf, saveContent } from '../../exchange/field-files.ts';
import { findField } from '../../query/find-name.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { withExamples } from '../examples.ts';
import { dialectOption, familyNamed, separatorOption, type ExchangeOptions } from '../exchange-options.ts';
import { print } from '../output.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { selectRows, withRowOptions, type RowOptions } from '../select-rows.ts';
import { stoppable } from '../stop-signal.ts';

interface ExportOptions extends RowOptions, ExchangeOptions {
  readonly fields?: string;
  readonly content?: string;
  readonly overwrite?: boolean;
  readonly excel?: boolean;
}

const FLAGS = {
  excel: '--excel',
  separator: '--separator',
  family: '--dialect',
  codePage: '--code-page',
} as const;

/** Saves one record's memo or binary field as a file of its own. */
async function exportContent(
  table: string | undefined,
  file: string,
  options: ExportOptions,
  command: Command,
): Promise<void> {
  const { workspace, area, selection } = await selectRows(table, options, command);
  const { row } = selection;
  const field = findField(row, row.current, options.content!);
  const work = recordsOf('Exporting', area.table);
  const recnos = await runJob(work, selection.recnos());
  if (recnos.length !== 1)
    throw new UserError(
      `A file holds the content of one row, but ${counted(recnos.length, 'row')} were chosen. Choose one, as with --for 'RECNO() = 1'.`,
    );
  row.cursor.goTo(recnos[0]!);
  const content = contentOf(area.table, field, row.cursor);
  await runJob(work, saveContent(workspace, content, file, options.overwrite ?? false));
  print(`${counted(content.length, 'byte')} written to ${basename(file)}.`);
}

async function exportTable(
  first: string,
  second: string | undefined,
  options: ExportOptions,
  command: Command,
): Promise<void> {
  if (second === undefined && options.view === undefined)
    command.error("error: missing required argument 'file'");
  const [table, file] = second === undefined ? [undefined, first] : [first, second];
  if (options.content !== undefined) return exportContent(table, file, options, command);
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

/** Adds the subcommand "export". */
export function addExport(program: Command): void {
  const command = program
    .command('export')
    .description('write rows to a file, in the format that its name gives')
    .usage('[options] <table> <file>')
    .argument('<table>', 'leave this out to write the rows of --view')
    .argument('[file]', 'ending in .csv, .tsv, .json, .jsonl, .xlsx, .html, .md, .sdf, .dbf or .sql')
    .option('--fields <list>', 'the fields or expressions to write, divided by commas')
    .addOption(
      new Option(
        '--content <field>',
        "write only the bytes in one row's memo or binary field, to a file of any name",
      ).conflicts(['fields', 'raw', 'excel', 'separator', 'dialect', 'codePage']),
    )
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
