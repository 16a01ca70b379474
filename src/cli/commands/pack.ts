import type { Command } from 'commander';
import { pack, packText } from '../../engine/structure/copy-records.ts';
import { withExamples } from '../examples.ts';
import { openOneTable, withOpenOptions } from '../open-tables.ts';
import { print } from '../output.ts';
import { recordsOf } from '../progress/progress-meter.ts';
import { runChange, withDryRun, type ChangeOptions } from '../run-change.ts';

async function packTable(
  table: string,
  options: ChangeOptions & { readonly yes?: boolean },
  command: Command,
): Promise<void> {
  if (!options.yes && !options.dryRun)
    command.error(
      'error: a pack removes the deleted records for good; add --yes, or --dry-run to see what would go',
    );
  const { workspace, area } = await openOneTable(table, options);
  const outcome = await runChange(recordsOf('Packing', area.table), pack(workspace, area, options.dryRun));
  print(packText(outcome, options.dryRun));
}

/** Adds the subcommand "pack". */
export function addPack(program: Command): void {
  const command = program
    .command('pack')
    .description('remove deleted records and unused memos for good')
    .argument('<table>')
    .option('--yes', 'go ahead; a backup is kept')
    .action(packTable);
  withExamples(
    withOpenOptions(withDryRun(command)),
    'dbfdesk pack orders --dry-run',
    'dbfdesk pack orders --yes',
  );
}
