import { InvalidArgumentError, Option, type Command } from 'commander';
import { DATE_ORDERS, DECIMAL_MARKS } from '../../exchange/sources/source.ts';
import { TEXT_FORMATS } from '../../exchange/text-formats.ts';
import { parseColumnType } from '../column-types.ts';
import { withExamples } from '../examples.ts';
import { dialectOption, separatorOption } from '../exchange-options.ts';
import type { ImportOptions } from '../import-file.ts';
import { collect, withSettingOptions } from '../open-tables.ts';
import { withDryRun } from '../run-change.ts';

function parseLine(text: string): number {
  if (/^\d+$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give the number of a line, or 0.');
}

async function run(file: string, table: string, options: ImportOptions, command: Command): Promise<void> {
  if (options.key === undefined && options.only) command.error('error: --only needs --key');
  if (options.format && (options.key === undefined || !options.dryRun))
    command.error('error: --format needs --key and --dry-run');
  await (await import('../import-file.ts')).importFile(file, table, options);
}

/** Adds the subcommand "import". */
export function addImport(program: Command): void {
  const command = program
    .command('import')
    .description("make a table of a file's rows, add them to one, or update one by key")
    .argument('<file>', 'ending in .csv, .tsv, .txt, .json, .jsonl, .xlsx, .dbf or .sdf')
    .argument('<table>')
    .option('--append', 'add the rows to a table that exists')
    .addOption(
      new Option(
        '--key <fields>',
        'update a table: change the records that have these keys, and add the other rows',
      ).conflicts('append'),
    )
    .addOption(
      new Option('--only <half>', 'with --key, only change records or only add them').choices([
        'change',
        'add',
      ]),
    )
    .addOption(
      new Option('--format <format>', 'with --key and --dry-run, print every change as rows').choices([
        'table',
        ...Object.keys(TEXT_FORMATS),
      ]),
    )
    .addOption(dialectOption().conflicts(['append', 'key']))
    .option('--code-page <name>', "the table's code page")
    .option('--index <file>', 'with --append or --key, an index to keep up to date', collect)
    .option('--read-only', 'change no table')
    .action(run);
  withSettingOptions(withDryRun(command))
    .optionsGroup('Where detection is not enough:')
    .addOption(new Option('--dates <order>', 'how dates such as 01/02/2003 are meant').choices(DATE_ORDERS))
    .addOption(new Option('--decimal <mark>', 'how numbers such as 1,234 are meant').choices(DECIMAL_MARKS))
    .option('--encoding <name>', "the file's encoding, such as cp850 or utf-16")
    .addOption(separatorOption())
    .option('--header <line>', 'the line of the headings, or 0 if there are none', parseLine)
    .option('--type <column=type>', 'read a column as text, number, date or logical', parseColumnType)
    .option('--keep-rows', 'make records of empty rows and repeated headings')
    .option('--sheet <name>', 'the sheet of a workbook, if not the first')
    .option('--raw', 'keep the apostrophe that guards a formula in CSV');
  withExamples(
    command,
    'dbfdesk export rep rep.csv',
    'dbfdesk import rep.csv newrep --dry-run',
    'dbfdesk import rep.csv rep --key REPNO --dry-run',
    'dbfdesk import rep.csv rep --append --dates dmy',
  );
}
