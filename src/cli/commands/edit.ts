// Defines replace, delete and recall, which differ only in what they do to each row.
import { Option, type Command } from 'commander';
import { outcomeText } from '../../engine/changes/edit-rows.ts';
import { requestedEdit } from '../../workspace/change-request.ts';
import { withExamples } from '../examples.ts';
import { withOpenOptions } from '../open-tables.ts';
import { print } from '../output.ts';
import { recordsOf } from '../progress/progress-meter.ts';
import {
  loadOption,
  runChange,
  sampleLine,
  setOption,
  settingsOf,
  withDryRun,
  type ChangeOptions,
} from '../run-change.ts';
import { openFiltered, withFilterOptions, type RowOptions } from '../select-rows.ts';

type Kind = 'replace' | 'delete' | 'recall';

interface EditOptions extends ChangeOptions, RowOptions {
  readonly all?: boolean;
}

async function edit(kind: Kind, table: string, options: EditOptions, command: Command): Promise<void> {
  if (kind === 'replace' && !options.set && !options.load)
    command.error('error: say what to put in the fields, with --set or --load');
  if (!options.for && !options.query && !options.all)
    command.error(`error: say which rows to ${kind}, with --for, --query or --all`);
  const { workspace, area, chosen } = await openFiltered(table, options);
  const { edit, job } = await requestedEdit(workspace, area, kind, {
    ...chosen,
    settings: settingsOf(options, workspace),
    isTrial: options.dryRun,
  });
  const outcome = await runChange(recordsOf('Changing', area.table), job);
  if (options.dryRun) outcome.samples.map(sampleLine).forEach(print);
  print(outcomeText(outcome, edit, options.dryRun));
}

function addEdit(program: Command, kind: Kind, description: string, ...examples: string[]): void {
  const command = program
    .command(kind)
    .description(description)
    .argument('<table>')
    .action((table: string, options: EditOptions) => edit(kind, table, options, command));
  if (kind === 'replace') command.addOption(setOption()).addOption(loadOption());
  withFilterOptions(withDryRun(command)).addOption(
    new Option('--all', 'every row').conflicts(['for', 'query']),
  );
  if (kind === 'replace') command.option('--deleted', 'include the records that are marked as deleted');
  withExamples(withOpenOptions(command), ...examples);
}

/** Adds the subcommand "replace". */
export function addReplace(program: Command): void {
  addEdit(
    program,
    'replace',
    'put new values in fields',
    "dbfdesk replace orders --set PAID=.T. --for 'ORDERNO = 1003'",
    "dbfdesk replace customer --set 'CREDIT=ROUND(CREDIT * 1.1, 2)' --all --dry-run",
  );
}

/** Adds the subcommand "delete". */
export function addDelete(program: Command): void {
  addEdit(program, 'delete', 'mark rows as deleted', "dbfdesk delete orders --for 'QTY > 98'");
}

/** Adds the subcommand "recall". */
export function addRecall(program: Command): void {
  addEdit(program, 'recall', 'bring deleted rows back', 'dbfdesk recall orders --all');
}
