import type { Command } from 'commander';
import type { Job } from '../../base/job.ts';
import { UserError } from '../../base/user-error.ts';
import { counted } from '../../base/wording.ts';
import type { Heading } from '../../engine/rows/columns.ts';
import {
  diffFolders,
  diffTables,
  pairTables,
  type Matching,
  type ReportPaired,
} from '../../folder/diff/diff-folders.ts';
import { shortValuesOf, subjectOf } from '../../folder/diff/difference.ts';
import { namesFolder, tableFileOf, type UnreadTable } from '../../folder/folder-tables.ts';
import { textCell } from '../../folder/typed-cell.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { withExamples } from '../examples.ts';
import {
  folderWork,
  listTables,
  openFolder,
  warnOfUnread,
  withFolderOptions,
  type FolderOptions,
} from '../folder-options.ts';
import { emptyWorkspaceFor } from '../open-tables.ts';
import { flush, printMessage } from '../output.ts';
import { withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { typedRowPrinter } from '../print-typed-rows.ts';
import { runJob } from '../progress/progress-meter.ts';

interface DiffOptions extends FolderOptions, FormatOptions, Matching {
  readonly exitCode?: boolean;
}

const COLUMNS = ['change', 'key', 'field', 'old', 'new'];

/** Prints the rows that `compare` reports. A comparison of folders has the column `table` in front. */
async function printDifferences(
  workspace: Workspace,
  options: DiffOptions,
  hasTables: boolean,
  compare: (report: ReportPaired) => Job<UnreadTable[]>,
): Promise<void> {
  const headings = [...(hasTables ? ['table'] : []), ...COLUMNS].map((name): Heading => ({
    name,
    type: 'C',
  }));
  const printer = typedRowPrinter(headings, options, workspace.settings);
  const isForPeople = options.format === 'table';
  let count = 0;
  const job = compare((difference, pair) => {
    const { change, key = isForPeople ? textCell(subjectOf(difference)) : undefined, field } = difference;
    const values = isForPeople ? shortValuesOf(difference) : [difference.old, difference.new];
    const cells = [textCell(change), key, textCell(field), ...values];
    printer.row(hasTables ? [textCell(pair.name), ...cells] : cells);
    count++;
  });
  const unread = await runJob(folderWork('Comparing'), job);
  printer.end();
  flush();
  warnOfUnread(unread);
  if (unread.length > 0)
    throw new UserError(
      `${counted(unread.length, 'table')} could not be compared in full. "dbfdesk check" says what to do.`,
    );
  if (count === 0 && isForPeople) printMessage('No differences.');
  if (count > 0 && options.exitCode) process.exitCode = 1;
}

async function compareFolders(old: string, fresh: string, options: DiffOptions): Promise<void> {
  const { workspace, tables } = await openFolder(fresh, options);
  const pairs = pairTables(listTables(workspace, old, options).tables, tables);
  await printDifferences(workspace, options, true, (report) =>
    diffFolders(workspace, pairs, options, report),
  );
}

/** If one of the two names is a folder, it stands for its table of the same name as the other. */
async function compareTables(old: string, fresh: string, options: DiffOptions): Promise<void> {
  const { workspace, path } = await emptyWorkspaceFor(namesFolder(fresh) ? old : fresh, options);
  const table = tableFileOf(path);
  const pathOf = (name: string): string =>
    namesFolder(name)
      ? workspace.findTable(table.name, [listTables(workspace, name, {}).folder])
      : workspace.findTable(name);
  const pair = { ...table, old: pathOf(old), new: pathOf(fresh) };
  await printDifferences(workspace, options, false, (report) => diffTables(workspace, pair, options, report));
}

function diff(old: string, fresh: string, options: DiffOptions): Promise<void> {
  return (namesFolder(old) && namesFolder(fresh) ? compareFolders : compareTables)(old, fresh, options);
}

/** Adds the subcommand "diff". */
export function addDiff(program: Command): void {
  const command = program
    .command('diff')
    .description('compare two tables or two folders, and list what was added, removed and changed')
    .argument('<old>', 'a table, a folder or a zip file')
    .argument('<new>')
    .option('--key <fields>', 'match records by these fields, and not by their numbers')
    .option('--own-keys', "match records by the key that each table's database, rules or index declare")
    .option('--exit-code', 'exit with 1 if there is a difference')
    .action(diff);
  withExamples(
    withFolderOptions(withFormatOptions(command)),
    'dbfdesk snapshot . monday.zip',
    'dbfdesk diff monday.zip orders --key ORDERNO',
    'dbfdesk diff monday.zip . --exit-code',
  );
}
