import { Option, type Command } from 'commander';
import { describeTable, factsOf } from '../../engine/table-facts.ts';
import { jsonText } from '../../exchange/text-formats.ts';
import { namesFolder } from '../../folder/folder-tables.ts';
import { withExamples } from '../examples.ts';
import { refuseFlags, withSubfolders } from '../folder-options.ts';
import { openOneTable, withOpenOptions } from '../open-tables.ts';
import { print, write } from '../output.ts';
import { withFormatOptions } from '../print-rows.ts';
import { recordsOf, runJob } from '../progress/progress-meter.ts';
import { folderInfo, type FolderInfoOptions } from './info-folder.ts';

async function info(name: string, options: FolderInfoOptions, command: Command): Promise<void> {
  if (namesFolder(name) && options.view === undefined) {
    refuseFlags(command, ['relate', 'index'], 'one table');
    return folderInfo(name, options);
  }
  refuseFlags(command, ['out', 'overwrite', 'subfolders', 'format', 'raw'], 'a folder');
  const { workspace, area } = await openOneTable(name, options);
  const { table } = area;
  const facts = await runJob(recordsOf('Counting', table), factsOf(workspace, table));
  if (options.json) write(`${jsonText(facts, 2)}\n`);
  else print(describeTable(table, facts));
}

/** Adds the subcommand "info". */
export function addInfo(program: Command): void {
  const command = program
    .command('info')
    .description(
      'describe a table: dialect, code page, files and fields; or the tables and links of a folder',
    )
    .argument('<table>', 'a table, a folder or a zip file')
    .option('--json', 'for programs to read')
    .addOption(
      new Option('--out <file>', "write a folder's data dictionary to a .md or .html file").conflicts([
        'json',
        'format',
      ]),
    )
    .option('--overwrite', 'replace that file if it exists');
  withExamples(
    withOpenOptions(withSubfolders(withFormatOptions(command.action(info)))),
    'dbfdesk info orders',
    'dbfdesk info customer --json',
    'dbfdesk info .',
    'dbfdesk info . --out dictionary.html',
  );
}
