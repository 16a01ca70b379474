import type { Command } from 'commander';
import { counted } from '../../base/wording.ts';
import type { Heading } from '../../engine/rows/columns.ts';
import { findValue } from '../../folder/find/find-value.ts';
import { SoughtValue } from '../../folder/find/sought-value.ts';
import { namesFolder, tableFileOf, type TableFile } from '../../folder/folder-tables.ts';
import { numberCell, textCell } from '../../folder/typed-cell.ts';
import type { Workspace } from '../../workspace/workspace.ts';
import { withExamples } from '../examples.ts';
import {
  folderWork,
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

const HEADINGS: readonly Heading[] = [
  { name: 'table', type: 'C' },
  { name: 'recno', type: 'N', decimals: 0 },
  { name: 'field', type: 'C' },
  { name: 'value', type: 'C' },
];

async function tablesNamed(
  name: string,
  options: FolderOptions,
): Promise<{ workspace: Workspace; tables: readonly TableFile[] }> {
  if (namesFolder(name)) return openFolder(name, options);
  const { workspace, path } = await emptyWorkspaceFor(name, options);
  return { workspace, tables: [tableFileOf(path)] };
}

async function find(text: string, name: string, options: FolderOptions & FormatOptions): Promise<void> {
  const { workspace, tables } = await tablesNamed(name, options);
  const sought = new SoughtValue(text, workspace.settings);
  const printer = typedRowPrinter(HEADINGS, options, workspace.settings);
  const isForPeople = options.format === 'table';
  let count = 0;
  const job = findValue(workspace, tables, sought, ({ table, recno, field, value }) => {
    count++;
    const shown = isForPeople ? sought.shortened(value) : value;
    printer.row([textCell(table.name), numberCell(recno), textCell(field), shown]);
  });
  const unread = await runJob(folderWork('Searching'), job);
  printer.end();
  flush();
  warnOfUnread(unread);
  if (count === 0 && isForPeople)
    printMessage(`Nothing was found in ${counted(tables.length - unread.length, 'table')}.`);
}

/** Adds the subcommand "find". */
export function addFind(program: Command): void {
  const command = program
    .command('find')
    .description('look for a text, a number or a date in every field and memo of every table')
    .argument('<text>')
    .argument('[folder]', 'a folder, a zip file or one table', '.')
    .action(find);
  withExamples(
    withFolderOptions(withFormatOptions(command)),
    'dbfdesk find toledo',
    'dbfdesk find 1250.00 . --format csv',
  );
}
