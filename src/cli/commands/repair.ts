import { Option, type Command } from 'commander';
import { findFile } from '../../base/files/find-file.ts';
import { hasInterruption, repairTable } from '../../engine/repair/repair-table.ts';
import { TEXT_FORMATS } from '../../exchange/text-formats.ts';
import { withExamples } from '../examples.ts';
import { emptyWorkspaceFor, withOpenOptions } from '../open-tables.ts';
import { print } from '../output.ts';
import type { DamageOptions } from '../repair-damage.ts';
import { runChange, withDryRun } from '../run-change.ts';

interface RepairOptions extends DamageOptions {
  readonly keep?: boolean;
  readonly undo?: boolean;
}

const SHADOWED = 'This opened the table REPAIR. For the command, add --dry-run or --yes.';

async function repair(names: string[], options: RepairOptions, command: Command): Promise<void> {
  const { yes, keep, undo, dryRun, like, codePage, format } = options;
  // A folder may have a table called repair, which this same line has always opened on the full screen.
  if (!(yes ?? keep ?? undo ?? dryRun ?? like ?? codePage ?? format) && findFile('repair.dbf')) {
    const { showFullScreen } = await import('../full-screen.ts');
    return showFullScreen(['repair', ...names], options, { greeting: SHADOWED });
  }
  const [name] = names;
  if (name === undefined || names.length > 1) command.error('error: name one table to repair');
  const { workspace, path } = await emptyWorkspaceFor(name, options);
  if (!keep && !undo && !hasInterruption(path))
    return (await import('../repair-damage.ts')).repairDamage(workspace, path, options);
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
    .description('mend a damaged table, or decide about a change that was interrupted')
    .argument('[table...]')
    .usage('[options] <table>')
    .option('--yes', 'go ahead; a backup is made first')
    .option('--like <table>', 'take the header and the tags from this sound table with the same fields')
    .option('--code-page <name>', 'make the header name this code page; no text is changed')
    .addOption(
      new Option('--format <format>', 'print the findings as rows').choices([
        'table',
        ...Object.keys(TEXT_FORMATS),
      ]),
    )
    .addOption(
      new Option('--keep', 'after an interrupted change, leave the records as they are').conflicts('undo'),
    )
    .option('--undo', 'take the interrupted change back')
    .action(repair);
  withExamples(withOpenOptions(withDryRun(command)), 'dbfdesk repair orders', 'dbfdesk repair orders --yes');
}
