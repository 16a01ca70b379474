import { Option, type Command } from 'commander';
import { findFile } from '../../base/files/find-file.ts';
import { repairTable } from '../../engine/repair/repair-table.ts';
import { withExamples } from '../examples.ts';
import { emptyWorkspaceFor, withOpenOptions } from '../open-tables.ts';
import { print } from '../output.ts';
import { runChange, withDryRun, type ChangeOptions } from '../run-change.ts';

interface RepairOptions extends ChangeOptions {
  readonly yes?: boolean;
  readonly keep?: boolean;
  readonly undo?: boolean;
}

const SHADOWED = 'This opened the table REPAIR. For the command, add --dry-run or --yes.';

async function repair(names: string[], options: RepairOptions, command: Command): Promise<void> {
  const { yes, keep, undo, dryRun } = options;
  // A folder may have a table called repair, which this same line has always opened on the full screen.
  if (!(yes ?? keep ?? undo ?? dryRun) && findFile('repair.dbf')) {
    const { showFullScreen } = await import('../full-screen.ts');
    return showFullScreen(['repair', ...names], options, { greeting: SHADOWED });
  }
  const [name] = names;
  if (name === undefined || names.length > 1) command.error('error: name one table to repair');
  const { workspace, path } = await emptyWorkspaceFor(name, options);
  const request = {
    choice: keep ? 'keep' : undo ? 'undo' : undefined,
    isTrial: !yes || Boolean(dryRun),
    say: print,
  } as const;
  await runChange(
    { title: 'Making a backup', total: 100, unit: 'percent' },
    repairTable(workspace, path, request),
  );
}

/** Adds the subcommand "repair". */
export function addRepair(program: Command): void {
  const command = program
    .command('repair')
    .description('decide about a change that was interrupted and could not be undone by itself')
    .argument('[table...]')
    .usage('[options] <table>')
    .option('--yes', 'go ahead; a backup is made first')
    .addOption(new Option('--keep', 'leave the records as they are').conflicts('undo'))
    .option('--undo', 'take the interrupted change back')
    .action(repair);
  withExamples(withOpenOptions(withDryRun(command)), 'dbfdesk repair orders', 'dbfdesk repair orders --yes');
}
