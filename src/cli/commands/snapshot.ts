import type { Command } from 'commander';
import { headingsOf } from '../../folder/overview/overview-grids.ts';
import { describeSnapshot, takeSnapshot } from '../../folder/snapshot/take-snapshot.ts';
import { withExamples } from '../examples.ts';
import { folderWork, openFolder, withFolderOptions, type FolderOptions } from '../folder-options.ts';
import { print } from '../output.ts';
import { printGrid } from '../print-grid.ts';
import { withFormatOptions, type FormatOptions } from '../print-rows.ts';
import { runJob } from '../progress/progress-meter.ts';
import { stoppable } from '../stop-signal.ts';

interface SnapshotOptions extends FolderOptions, FormatOptions {
  readonly overwrite?: boolean;
}

async function snapshot(
  folder: string,
  copy: string,
  options: SnapshotOptions,
  command: Command,
): Promise<void> {
  const { workspace, ...listing } = await openFolder(folder, options);
  const job = takeSnapshot(workspace, listing, copy, Boolean(options.overwrite));
  const taken = await stoppable('Stopped. No snapshot was made.', (signal) =>
    runJob(folderWork('Copying'), job, signal),
  );
  if (command.getOptionValueSource('format') !== 'cli') return print(describeSnapshot(taken, copy));
  const rows = taken.files.map(({ name, bytes }) => [name, bytes]);
  printGrid({ headings: headingsOf(['file', 'bytes'], ['bytes']), rows }, options, workspace.settings);
}

/** Adds the subcommand "snapshot". */
export function addSnapshot(program: Command): void {
  const command = program
    .command('snapshot')
    .description("copy a folder's tables, memos and indexes under locks, while their application runs")
    .argument('<folder>')
    .argument('<copy>', 'a new or empty folder, or a name that ends in .zip')
    .option('--overwrite', 'replace a zip file that exists')
    .action(snapshot);
  withExamples(
    withFolderOptions(withFormatOptions(command)),
    'dbfdesk snapshot . monday.zip',
    'dbfdesk snapshot . backup --format csv',
  );
}
