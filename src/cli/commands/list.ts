import { InvalidArgumentError, type Command } from 'commander';
import { columnsOf, namedApart } from '../../engine/rows/columns.ts';
import { splitList } from '../../query/syntax/split-list.ts';
import { withExamples } from '../examples.ts';
import { printRows, withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { recordsOf } from '../progress/progress-meter.ts';
import { selectRows, withRowOptions, type RowOptions } from '../select-rows.ts';

interface ListOptions extends RowOptions, FormatOptions {
  readonly fields?: string;
  readonly recno?: boolean;
}

/** The columns that --recno adds. */
const MARKS = { _recno: 'RECNO()', _deleted: 'DELETED()' };

function parseLimit(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError('Give a whole number.');
  return Number(text);
}

async function list(table: string | undefined, options: ListOptions, command: Command): Promise<void> {
  const typed = options.fields === undefined ? undefined : splitList(options.fields);
  const { workspace, area, selection } = await selectRows(table, options, command, typed);
  const { row } = selection;
  const marks = (options.recno ? Object.entries(MARKS) : []).map(([name, text]) => ({
    ...columnsOf(row, [text])[0]!,
    name,
  }));
  const asked = namedApart([
    ...marks,
    ...columnsOf(row, typed ?? area.layout.columns?.map(({ expression }) => expression)),
  ]);
  await printRows(recordsOf('Listing', area.table), selection, asked, options, workspace.settings);
}

/** Adds the subcommand "list". */
export function addList(program: Command): void {
  const command = program
    .command('list')
    .description('print rows')
    .argument('[table]')
    .option('--fields <list>', 'the fields or expressions to print, divided by commas')
    .option('--recno', 'add the columns _recno and _deleted')
    .option('--limit <count>', 'print at most this many rows', parseLimit)
    .action(list);
  withExamples(
    withRowOptions(withFormatOptions(command)),
    'dbfdesk list orders --query UNPAID --format csv',
    'dbfdesk list orders --order AMOUNT --descending --limit 10',
    "dbfdesk list orders --order 'ITEM, QTY DESC'",
    "dbfdesk list orders --relate 'CUSTNO INTO customer' --fields 'ORDERNO, customer->NAME'",
  );
}
