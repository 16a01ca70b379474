import type { Command } from 'commander';
import { UserError } from '../../base/user-error.ts';
import { counted, listed } from '../../base/wording.ts';
import { repairAdvice } from '../../data/journal/recover.ts';
import { checkTable } from '../../engine/check-table.ts';
import type { IndexFault } from '../../engine/indexes/check-indexes.ts';
import { quietFaults } from '../../engine/table-facts.ts';
import { namesFolder } from '../../folder/folder-tables.ts';
import { withExamples } from '../examples.ts';
import { refuseFlags, withSubfolders, type FolderOptions } from '../folder-options.ts';
import { openOneTable, withOpenOptions } from '../open-tables.ts';
import { print, printWarning } from '../output.ts';
import { withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { folderCheck } from './check-folder.ts';

async function check(name: string, options: FolderOptions & FormatOptions, command: Command): Promise<void> {
  if (namesFolder(name) && options.view === undefined) {
    refuseFlags(command, ['relate', 'index'], 'one table');
    return folderCheck(name, options);
  }
  refuseFlags(command, ['subfolders', 'format', 'raw'], 'a folder');
  const { workspace, area } = await openOneTable(name, options);
  const { table } = area;
  for (const remark of quietFaults(table)) printWarning(`${table.fileName}: ${remark}`);
  let faults = 0;
  const indexes = new Set<string>();
  let isInRecords = false;
  const report = (fault: string, about?: IndexFault): void => {
    faults++;
    if (about?.isRebuildable) indexes.add(about.index);
    isInRecords ||= !about;
    print(fault);
  };
  const note = (text: string): void => print(`Note: ${text}`);
  const tags = await runJob(recordsOf('Checking', table), checkTable(workspace, table, report, note));
  const read = `${table.fileName}: ${counted(table.recordCount, 'record')}${tags > 0 ? ` and ${counted(tags, 'tag')}` : ''} read`;
  if (faults === 0) return print(`${read}, no fault found.`);
  const advice =
    indexes.size > 0
      ? `"dbfdesk reindex" builds ${listed([...indexes], 'and')} again.`
      : isInRecords
        ? `${repairAdvice(table.path)} Mend the rest with replace.`
        : 'Each line above says what to do.';
  throw new UserError(`${read}, ${counted(faults, 'fault')} found. Nothing was changed. ${advice}`);
}

/** Adds the subcommand "check". */
export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .description(
      'read every record, memo and index key, and list each fault; in a folder, check rules and keys too',
    )
    .argument('<table>', 'a table, a folder or a zip file')
    .action(check);
  withExamples(
    withOpenOptions(withSubfolders(withFormatOptions(command))),
    'dbfdesk check orders',
    'dbfdesk check .',
  );
}
